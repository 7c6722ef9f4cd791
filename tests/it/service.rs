//! A generated service and its client, over HTTP and against a mock.

#[rustfmt::skip]
#[allow(unreachable_pub)]
#[path = "../../crates/schemaglot-codegen/examples/server/api.rs"]
mod api;

use std::net::SocketAddr;
use std::sync::Arc;
use std::time::{Duration, Instant};

use api::{
    AddError, AddInput, AddOk, AddOutput, Auth, ListInput, ListOk, ListOutput, Mark, SharedError,
};
use axum::extract::ConnectInfo;
use axum::http::request::Parts;
use schemaglot::Value;
use schemaglot::telepact::{
    Api, Call, CallError, Denial, HandlerError, Outcome, Server, StandardError,
};
use schemaglot::telepact_sdk::{AsyncHttpTransport, Client, HttpTransport, MockServer, Transport};

const SCHEMA: &str =
    include_str!("../../crates/schemaglot-codegen/examples/server/notes.telepact.yaml");

struct Notes;

impl api::Service for Notes {
    type Caller = String;

    async fn authenticate(&self, Auth::Token { secret }: Auth) -> Result<String, HandlerError> {
        if secret == "key" { Ok("Ada".to_owned()) } else { Err(Denial::new("no").into()) }
    }

    async fn add(&self, call: Call<String>, input: AddInput) -> Result<AddOutput, HandlerError> {
        let peer =
            call.context::<Parts>().and_then(|it| it.extensions.get::<ConnectInfo<SocketAddr>>());
        assert!(peer.unwrap().ip().is_loopback() && call.caller() == "Ada");
        assert!(call.deadline().unwrap() <= Instant::now() + Duration::from_secs(5));
        if input.title == "slow" {
            std::future::pending::<()>().await;
        }
        call.set_headers(&api::ResponseHeaders::new().with_cost(7))?;
        Ok(AddOk {}.into())
    }

    async fn list(&self, _: Call<String>, _: ListInput) -> Result<ListOutput, HandlerError> {
        unreachable!("the middleware answers")
    }
}

fn client(transport: impl Transport + 'static) -> api::client::Client<Client> {
    api::client::Client(Client::new(transport).boxed())
        .with_credentials(&Auth::Token { secret: "key".into() })
}

fn note(title: &str) -> AddInput {
    AddInput::new(title, vec![1, 2])
}

/// The server shares the test's one thread, so a transport that blocked it would never be answered.
#[tokio::test]
async fn both_transports_call_a_route_of_axum() {
    let server = api::server(Arc::new(Notes)).with_max_request_bytes(200).with_middleware(
        async |call, next| match call.function() {
            "fn.list" => Outcome::of(&SharedError::ErrorUnauthorized { message: None }),
            _ => next.run(call).await,
        },
    );
    let app = axum::Router::new().route_service("/api", server.build().unwrap());
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let url = format!("http://{}/api", listener.local_addr().unwrap());
    let service = app.into_make_service_with_connect_info::<SocketAddr>();
    tokio::spawn(axum::serve(listener, service).into_future());

    for notes in [client(HttpTransport::new(&url)), client(AsyncHttpTransport::new(&url))] {
        let (output, headers) = notes.call_with_headers(&note("Map")).await.unwrap();
        assert_eq!((output.into_result(), headers.cost), (Ok(AddOk {}), Some(7)));

        let refusal = notes.list(&ListInput {}).await.unwrap().into_result();
        assert_eq!(refusal, Err(SharedError::ErrorUnauthorized { message: None }.into()));

        let too_large = notes.add(&note(&"x".repeat(200))).await;
        assert!(matches!(too_large, Err(CallError::Standard(StandardError::ParseFailure { .. }))));

        let hasty = api::client::Client(notes.0.clone().with_timeout(Duration::from_millis(50)));
        assert!(matches!(hasty.add(&note("slow")).await, Err(CallError::TimedOut(_))));
    }
    let elsewhere = client(AsyncHttpTransport::new(&format!("{url}/x"))).add(&note("")).await;
    assert!(elsewhere.unwrap_err().to_string().contains("404"));
}

#[tokio::test]
async fn an_old_client_reads_a_new_tag_a_new_error_and_a_new_field() {
    let newer = SCHEMA
        .replace("    - Star: {}", "    - Star: {}\n    - Pin:\n        rank: \"integer\"")
        .replace("    - Free: {}", "    - Free: {}\n    - Paid: {}")
        .replace("    - ErrorNoTitle: {}", "    - ErrorNoTitle: {}\n    - ErrorFull: {}")
        .replace("    author: \"string\"", "    author: \"string\"\n    words: \"integer\"");
    let listed = r#"{"Ok_": {"notes": [{"author": "", "words": 3, "title": "", "attachment": "AQ==",
        "marks": [{"Pin": {"rank": 1}}, {"Star": {}}]}]}}"#;
    let server = Server::builder(Api::new(&schemaglot::compile(&newer).unwrap()).unwrap())
        .without_auth()
        .with_handler("fn.add", async |call, _: Value| {
            call.set_header("@plan", r#"{"Paid": {}}"#.parse::<Value>()?);
            Ok(r#"{"ErrorFull": {}}"#.parse::<Value>()?)
        })
        .with_handler("fn.list", async |_, _: Value| Ok(listed.parse::<Value>()?));
    let notes = client(server.build().unwrap());

    let ListOk { notes: all } = notes.list(&ListInput {}).await.unwrap().into_result().unwrap();
    let [Mark::Unknown(pin), Mark::Star {}] = &all[0].marks[..] else { panic!("{all:?}") };
    assert!(pin.tag == "Pin" && pin.fields["rank"] == 1 && all[0].attachment == vec![1].into());

    let (output, headers) = notes.call_with_headers(&note("Map")).await.unwrap();
    assert!(matches!(headers.plan, Some(api::Plan::Unknown(it)) if it.tag == "Paid"));
    let error = output.clone().into_result().unwrap_err();
    assert_eq!((error.to_string(), error.clone().into()), ("ErrorFull {}".to_owned(), output));
    assert!(matches!(error, AddError::Shared(SharedError::Unknown(it)) if it.tag == "ErrorFull"));
}

#[tokio::test]
async fn a_fault_beside_a_new_tag_is_still_refused() {
    let answer = br#"[{}, {"Ok_": {"notes": [{"marks": [{"Pin": {}}]}]}}]"#;
    let outcome = client(async |_| Ok(answer.to_vec())).list(&ListInput {}).await;
    assert!(matches!(outcome, Err(CallError::InvalidResult(_))));
}

#[tokio::test]
async fn stubs_and_verifications_are_typed_and_fail_loudly() {
    let mock = MockServer::builder(api::validator().schema()).build().unwrap();
    mock.stub_any::<AddInput>(AddOk {}).unwrap();
    mock.stub(&note(""), AddOutput::ErrorNoTitle {}).unwrap();

    let notes = client(mock.clone());
    assert_eq!(notes.add(&note("")).await.unwrap().into_result(), Err(AddError::ErrorNoTitle {}));
    assert_eq!(notes.add(&note("Map")).await.unwrap(), AddOutput::Ok {});
    assert!(mock.verify(&note("Map"), 1..2).is_ok() && mock.verify(&note("Map"), 2..).is_err());
    assert!(mock.verify(&note("Atlas"), ..1).is_ok() && mock.verify(&note(""), ..1).is_err());

    let faulty = r#"{"stub": {"fn.add": {"titel": ""}, "->": {"Ok_": {}}}}"#.parse().unwrap();
    assert!(matches!(notes.0.call("fn.createStub_", &faulty).await, Err(CallError::Mock(_))));
}
