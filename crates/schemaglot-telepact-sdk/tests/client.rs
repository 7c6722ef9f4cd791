//! The client: negotiation, time-outs and errors.

use std::net::TcpListener;
use std::sync::Mutex;
use std::time::Duration;

use schemaglot_telepact_sdk::telepact::{Api, CallError, Server, StandardError, Value, compile};
use schemaglot_telepact_sdk::{Binary, Client, HttpTransport, block_on};

const SCHEMA: &str = r#"[{"fn.echo": {"a": "integer", "b": "bytes"}, "->": [{"Ok_": {"a": "integer", "b": "bytes"}}]}]"#;
const ARGUMENTS: &str = r#"{"a":1,"b":"AP8="}"#;

fn api(text: &str) -> Api {
    Api::new(&compile(text).unwrap()).unwrap()
}

fn server(text: &str, speaks_binary: bool) -> Server {
    let builder = Server::builder(api(text))
        .with_handler("fn.echo", async |_, it: Value| Ok(Value::object([("Ok_", it)])));
    if speaks_binary { builder.with_encoding(Binary::new) } else { builder }.build().unwrap()
}

fn value(text: &str) -> Value {
    text.parse().unwrap()
}

#[test]
fn it_follows_a_server_through_a_new_schema_and_the_loss_of_binary() {
    let changed = SCHEMA.replace(r#"{"a""#, r#"{"added!": "any", "a""#);
    let servers = [server(SCHEMA, true), server(&changed, true), server(SCHEMA, false)];
    let (current, log) = (Mutex::new(0), Mutex::new(String::new()));
    let client = Client::new(async |request: Vec<u8>| {
        let server = &servers[*current.lock().unwrap()];
        let response = server.process(&request).await;
        for message in [&request, &response] {
            let is_binary = message[0] == 0x92;
            assert!(!is_binary || message.ends_with(b"\xc4\x02\x00\xff"), "bytes are raw");
            log.lock().unwrap().push(if is_binary { 'b' } else { 'j' });
        }
        Ok(response)
    });
    let (client, api) = (client.with_binary(true), api(SCHEMA));
    for (index, exchanges) in [(0, "jb"), (0, "bb"), (1, "bjjb"), (1, "bb"), (2, "bjjj"), (2, "jj")]
    {
        *current.lock().unwrap() = index;
        let result: Value =
            block_on(api.function("fn.echo").unwrap().call(&client, &value(ARGUMENTS))).unwrap();
        assert_eq!(result["Ok_"].to_string(), ARGUMENTS);
        assert_eq!(std::mem::take(&mut *log.lock().unwrap()), exchanges);
    }
}

#[test]
fn a_binary_request_gets_the_errors_of_its_json() {
    let json = Client::new(server(SCHEMA, true));
    let binary = json.clone().with_binary(true);
    block_on(binary.call("fn.ping_", &value("{}"))).unwrap();
    let [json, binary] = [json, binary]
        .map(|it| block_on(it.call("fn.echo", &value(r#"{"a": 1.0, "c": 2}"#))).unwrap());
    assert_eq!(json, binary);
    let Some(StandardError::InvalidRequestBody(cases)) = json.standard_error() else { panic!() };
    let paths = Vec::from_iter(cases.iter().map(|it| it.path().to_string()));
    assert_eq!(paths, ["/fn.echo", "/fn.echo/a", "/fn.echo/c"]);
}

#[test]
fn a_length_reserves_nothing() {
    let (server, checksum) = (server(SCHEMA, true), Binary::new(&api(SCHEMA)).checksum());
    let start = [&b"\x92\x81\xa5@bin_\x91\xd3"[..], &checksum.to_be_bytes()].concat();
    // Of bytes, an extension, a string, an array and a map.
    for marker in [0xc6, 0xc9, 0xdb, 0xdd, 0xdf] {
        let huge = [marker, 0xff, 0xff, 0xff, 0xff, 0];
        let in_body = [&start[..], b"\x81\xa7fn.echo\x81\xa1a", &huge].concat();
        for request in [in_body, [&b"\x92\x81\xa2@x"[..], &huge].concat()] {
            let counts = allocation_counter::measure(|| {
                let response = String::from_utf8(block_on(server.process(&request))).unwrap();
                assert!(response.contains("ErrorParseFailure_"), "{response}");
            });
            assert!(counts.bytes_max < 8_000, "{counts:?}");
        }
    }
}

#[test]
fn headers_go_with_every_call_and_not_into_debug() {
    let client = Client::new(server(SCHEMA, false))
        .with_header("@id_", "hush")
        .with_selection(value(r#"{"->": {"Ok_": ["a"]}}"#));
    let response = block_on(client.call("fn.echo", &value(ARGUMENTS))).unwrap();
    assert_eq!(response.result().to_string(), r#"{"Ok_":{"a":1}}"#);
    assert_eq!(response.headers()["@id_"], "hush");
    assert!(!format!("{client:?} {response:?}").contains("hush"));
}

#[test]
fn a_silent_server_times_out() {
    let (time, nothing) = (Duration::from_millis(20), value("{}"));
    let waiting = Client::new(async |request: Vec<u8>| {
        assert!(request.starts_with(br#"[{"@time_":20}"#));
        std::future::pending().await
    });
    let error = block_on(waiting.with_timeout(time).call("fn.ping_", &nothing)).unwrap_err();
    assert!(matches!(error, CallError::TimedOut(_)), "{error}");

    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let transport = HttpTransport::new(&format!("http://{}", listener.local_addr().unwrap()));
    let blocking = Client::new(transport).with_timeout(time);
    let error = block_on(blocking.call("fn.ping_", &nothing)).unwrap_err();
    assert!(matches!(error, CallError::TimedOut(_)), "{error}");
}

#[test]
fn a_typed_call_names_what_went_wrong() {
    let api = api(SCHEMA);
    let call = |arguments: &str, response: &'static str| {
        let client = Client::new(async move |_| Ok(response.into()));
        block_on(api.function("fn.echo").unwrap().call::<Value, _, _>(&client, &value(arguments)))
            .map_or_else(|error| error.to_string(), |result| result.to_string())
    };
    assert!(call("{}", "").starts_with("the input is invalid"));
    for (response, start) in [
        (
            r#"[{"@warn_": ["too large"]}, {"ErrorParseFailure_": {"reasons": [{"JsonInvalid": {}}]}}]"#,
            "the server could not parse the request: JsonInvalid; too large",
        ),
        ("<html>", "the response is no Telepact message"),
        (r#"[{}, {"ErrorUnknown_": {"caseId": "7"}}]"#, "the server failed, as case 7"),
        (r#"[{}, {"Ok_": {"a": 1}}]"#, "the result is invalid"),
        (r#"[{}, {"ErrorNew": {}}]"#, r#"{"?":{"tag":"ErrorNew""#),
        (r#"[{}, {"Ok_": {"a": 1, "b": "", "new": 1}}]"#, r#"{"Ok_":{"a":1,"b":""}}"#),
    ] {
        let outcome = call(ARGUMENTS, response);
        assert!(outcome.starts_with(start), "{response}: {outcome}");
    }
}

#[test]
fn a_hook_sees_the_headers_of_a_typed_call() {
    let (sender, ids) = std::sync::mpsc::channel();
    let client = Client::new(server(SCHEMA, false))
        .with_header("@id_", 7)
        .with_response_hook(move |it| sender.send(it.headers()["@id_"].clone()).unwrap());
    let api = api(SCHEMA);
    let _: Value =
        block_on(api.function("fn.echo").unwrap().call(&client, &value(ARGUMENTS))).unwrap();
    assert_eq!(ids.try_recv().unwrap(), 7);
}

#[test]
fn binary_rounds_no_number() {
    let client = Client::new(server(&SCHEMA.replace("integer", "any"), true)).with_binary(true);
    for (number, fits) in [
        ("0.1", true),
        ("0.30000000000000004", true),
        ("1.50E+300", true),
        ("0.1234567890123456789012", false),
        ("9007199254740993.0", false),
        ("1e-400", false),
        ("1e400", false),
        ("18446744073709551616", false),
    ] {
        let sent = value(&format!(r#"{{"a": {number}, "b": ""}}"#));
        let response = block_on(client.call("fn.echo", &sent)).unwrap();
        let back = response.result()["Ok_"]["a"].as_number().unwrap();
        assert_eq!(Some(back), sent["a"].as_number(), "{number} became {back}");
        assert_eq!(response.headers().get("@bin_").is_some(), fits, "{number}");
    }
}
