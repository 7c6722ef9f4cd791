//! The server: its order of checks, its hooks, and many calls at once.

use std::pin::{Pin, pin};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};
use std::task::{Context, Poll, Waker};

use schemaglot_telepact::value::Object;
use schemaglot_telepact::{
    Api, Call, FailureKind, HandlerError, Server, ServerBuilder, Value, compile,
};

const SCHEMA: &str = r#"[
  {"union.Auth_": [{"Key": {"name": "string"}}]},
  {"struct.File": {"name": "string", "data": "bytes"}},
  {"fn.run": {"result!": "any", "fault!": "string"}, "->": [{"Ok_": {"files": ["struct.File"], "owner!": "struct.File?"}}]},
  {"fn.who": {}, "->": [{"Ok_": {"name": "string"}}]},
  {"fn.open": {}, "$authenticated": false, "->": [{"Ok_": {}}]}
]"#;
const KEY: &str = r#""@auth_": {"Key": {"name": "ada"}}"#;

fn api() -> Api {
    Api::new(&compile(SCHEMA).unwrap()).unwrap()
}

async fn run(call: Call<String>, arguments: Value) -> Result<Value, HandlerError> {
    tokio::task::yield_now().await;
    match arguments["fault!"].as_str() {
        Some("error") => return Err("a secret".into()),
        // Unlike `panic!`, this prints nothing, which the test harness would keep in memory.
        Some("panic") => std::panic::resume_unwind(Box::new("a secret")),
        Some("hang") => std::future::pending().await,
        Some(header) => call.set_header(header, 1),
        None => {}
    }
    Ok(arguments["result!"].clone())
}

fn builder() -> ServerBuilder<String> {
    let hook = async |credentials: Value| match credentials["Key"]["name"].as_str() {
        Some("ada") => Ok("Ada".to_owned()),
        Some("panic") => panic!("a secret"),
        Some("down") => Err("a secret".into()),
        _ => Err(schemaglot_telepact::Denial::new("an unknown key").into()),
    };
    let ok = |fields: Vec<(&str, Value)>| Value::object([("Ok_", Value::object(fields))]);
    Server::builder_with_auth(api(), hook)
        .with_handler("fn.run", run)
        .with_handler("fn.who", move |call, _: Value| async move {
            Ok(ok(vec![("name", call.caller().as_str().into())]))
        })
        .with_public_handler("fn.open", move |call, _: Value| async move {
            call.caller().iter().for_each(|name| call.set_header("@name", name.as_str()));
            Ok(ok(Vec::new()))
        })
}

fn wait<T>(future: impl Future<Output = T>) -> T {
    let mut future = pin!(future);
    loop {
        if let Poll::Ready(output) = future.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            return output;
        }
    }
}

fn ask(server: &Server, headers: &str, body: &str) -> String {
    let request = format!("[{{{headers}}}, {{{body}}}]").replace("KEY", KEY);
    String::from_utf8(wait(server.process(request.as_bytes()))).unwrap().replace('"', "")
}

#[test]
fn the_checks_come_in_order() {
    let server = builder().build().unwrap();
    for (headers, body, start) in [
        (r#""@id_": 1"#, "", "[{},{ErrorParseFailure_"),
        (
            r#""@id_": 1, "@time_": """#,
            r#""fn.who": {"x": 1}"#,
            "[{@id_:1},{ErrorInvalidRequestHeaders_",
        ),
        (r#""@id_": 1"#, r#""fn.who": {"x": 1}"#, "[{@id_:1},{ErrorUnauthenticated_"),
        (r#""@auth_": {"Key": {"name": "eve"}}"#, r#""fn.who": {}"#, "[{},{ErrorUnauthenticated_"),
        (r#""@auth_": {"Key": {"name": "panic"}}"#, r#""fn.who": {}"#, "[{},{ErrorUnknown_"),
        (
            r#"KEY, "@auth_": {"Key": {"name": "eve"}}"#,
            r#""fn.who": {}"#,
            "[{},{ErrorUnauthenticated_",
        ),
        (
            "",
            r#""fn.gone": {}"#,
            "[{},{ErrorInvalidRequestBody_:{cases:[{path:[fn.gone],reason:{FunctionUnknown",
        ),
        ("KEY", r#""fn.who": {"x": 1}"#, "[{},{ErrorInvalidRequestBody_"),
        (r#"KEY, "@bin_": []"#, r#""fn.who": {}"#, "[{},{Ok_:{name:Ada}}]"),
        ("", r#""fn.open": {}"#, "[{},{Ok_:{}}]"),
        ("", r#""fn.ping_": {}"#, "[{},{Ok_:{}}]"),
        ("", r#""fn.api_": {}"#, "[{},{Ok_:{api:[{///:Refusals"),
        ("KEY", r#""fn.run": {"result!": {"Ok_": {}}}"#, "[{},{ErrorInvalidResponseBody_"),
        (r#"KEY, "@unsafe_": true"#, r#""fn.run": {"result!": {"Ok_": {}}}"#, "[{},{Ok_:{}}]"),
        (
            r#"KEY, "@unsafe_": true, "@select_": {}"#,
            r#""fn.run": {"result!": {"Ok_": {"stray": 1}, "x": 2}}"#,
            "[{},{Ok_:{}}]",
        ),
        (
            "KEY",
            r#""fn.run": {"result!": {"Ok_": {"files": []}}, "fault!": "@mine"}"#,
            "[{@mine:1},{Ok_",
        ),
        (
            "KEY",
            r#""fn.run": {"result!": {"Ok_": {"files": []}}, "fault!": "@warn_"}"#,
            "[{},{ErrorInvalidResponseHeaders_",
        ),
    ] {
        let response = ask(&server, headers, body);
        assert!(response.starts_with(start), "{headers} {body}: {response}");
    }
    assert!(
        wait(server.process(b"\x92\x80\x80"))
            .ends_with(br#"[{"IncompatibleBinaryEncoding":{}}]}}]"#)
    );
    let headers =
        Object::from_iter([("@auth_".to_owned(), r#"{"Key": {"name": "ada"}}"#.parse().unwrap())]);
    assert!(
        wait(server.process_with_headers(br#"[{"@auth_": 1}, {"fn.who": {}}]"#, headers))
            .ends_with(br#""Ada"}}]"#)
    );
}

#[test]
fn a_denial_is_told_from_a_failure_and_neither_stops_a_public_function() {
    let server = builder().build().unwrap();
    let key = |name: &str| KEY.replace("ada", name);
    let denial = ask(&server, &key("bob"), r#""fn.who": {}"#);
    assert_eq!(denial, "[{},{ErrorUnauthenticated_:{message!:an unknown key}}]");
    for name in ["down", "panic"] {
        let response = ask(&server, &key(name), r#""fn.who": {}"#);
        assert!(response.starts_with("[{},{ErrorUnknown_") && !response.contains("secret"));
    }
    for (name, headers) in [("ada", "@name:Ada"), ("bob", ""), ("down", "")] {
        let response = ask(&server, &key(name), r#""fn.open": {}"#);
        assert_eq!(response, format!("[{{{headers}}},{{Ok_:{{}}}}]"));
    }
    let error = builder().with_handler("fn.open", run).build().unwrap_err();
    assert!(error.to_string().contains("with_public_handler"));
}

#[test]
fn a_selection_is_applied_and_the_bytes_that_are_left_are_marked() {
    let server = builder().build().unwrap();
    let body = r#""fn.run": {"result!": {"Ok_": {"files": [{"name": "a", "data": "AA=="}], "owner!": null}}}"#;
    for (selection, response) in [
        (
            "{}",
            "[{@base64_:{Ok_:{files:{*:{data:true}}}}},{Ok_:{files:[{name:a,data:AA==}],owner!:null}}]",
        ),
        (r#"{"struct.File": ["name"]}"#, "[{},{Ok_:{files:[{name:a}],owner!:null}}]"),
        (r#"{"->": {"Ok_": ["owner!"]}}"#, "[{},{Ok_:{owner!:null}}]"),
    ] {
        assert_eq!(ask(&server, &format!(r#"KEY, "@select_": {selection}"#), body), response);
    }
}

#[test]
fn a_failure_goes_to_the_hook_and_not_to_the_client() {
    let told = Arc::new(Mutex::new(Vec::new()));
    let log = Arc::clone(&told);
    let hook = move |it: &schemaglot_telepact::Failure| {
        log.lock().unwrap().push((it.kind(), it.case_id().to_owned(), it.cause().to_string()));
        panic!("so does the hook");
    };
    let server = builder().with_error_hook(hook).build().unwrap();
    for fault in ["error", "panic"] {
        let response = ask(&server, "KEY", &format!(r#""fn.run": {{"fault!": "{fault}"}}"#));
        let (kind, case_id, cause) = told.lock().unwrap().pop().unwrap();
        assert_eq!(kind, FailureKind::Handler);
        assert_eq!(response, format!("[{{}},{{ErrorUnknown_:{{caseId:{case_id}}}}}]"));
        assert!(cause.ends_with("a secret"));
    }
    let kind_after = |headers, body| {
        ask(&server, headers, body);
        told.lock().unwrap().pop().unwrap().0
    };
    assert_eq!(
        kind_after(r#""@auth_": {"Key": {"name": "bob"}}"#, r#""fn.who": {}"#),
        FailureKind::Authentication
    );
    assert_eq!(kind_after("KEY", r#""fn.run": {"result!": {"Ok_": {}}}"#), FailureKind::Response);
    for result in ["7", "[]", "{}", r#"{"Ok_": 1}"#] {
        let response = ask(&server, "KEY", &format!(r#""fn.run": {{"result!": {result}}}"#));
        assert!(told.lock().unwrap().pop().is_some() && !response.contains("ErrorParseFailure_"));
    }
    let response = ask(&server, r#"KEY, "@unsafe_": true"#, r#""fn.run": {"result!": 7}"#);
    assert!(response.contains("ErrorUnknown_"), "{response}");
}

#[test]
fn a_server_is_whole_or_is_not_built() {
    let all = |builder: ServerBuilder| {
        ["fn.run", "fn.who", "fn.open"]
            .iter()
            .fold(builder, |all, name| all.with_handler(name, async |_, it: Value| Ok(it)))
    };
    let error = |builder: ServerBuilder| builder.build().unwrap_err().to_string();
    assert!(error(all(Server::builder(api()))).contains("telepact-missing-auth-hook"));
    assert!(error(Server::builder(api()).without_auth()).contains("`fn.run` has no handler"));
    assert!(
        error(Server::builder(api()).with_handler("fn.rnu", async |_, it: Value| Ok(it)))
            .contains("did you mean `fn.run`?")
    );
    let open = all(Server::builder(api()).without_auth()).build().unwrap();
    assert!(ask(&open, "", r#""fn.who": {}"#).contains("ErrorInvalidResponseBody_"));
}

#[test]
fn ten_thousand_calls_at_once_get_their_own_replies_and_leave_nothing_behind() {
    const CALLS: usize = 10_000;
    let failures = Arc::new(AtomicUsize::new(0));
    let count = Arc::clone(&failures);
    let server = &builder()
        .with_error_hook(move |_| _ = count.fetch_add(1, Ordering::Relaxed))
        .build()
        .unwrap();
    let all_at_once = |ids: std::ops::Range<usize>| {
        let call = |id: usize| -> Pin<Box<dyn Future<Output = Vec<u8>> + Send>> {
            let fault =
                [r#""fault!": "panic","#, r#""fault!": "hang","#].get(id % 10).unwrap_or(&"");
            let request = format!(
                r#"[{{{KEY}, "@id_": {id}}}, {{"fn.run": {{{fault} "result!": {{"Ok_": {{"files": [{{"name": "{id}", "data": ""}}]}}}}}}}}]"#
            );
            Box::pin(async move { server.process(request.as_bytes()).await })
        };
        let mut calls: Vec<_> = ids.clone().map(call).collect();
        let mut poll =
            |index: usize| calls[index].as_mut().poll(&mut Context::from_waker(Waker::noop()));
        // Every call is inside its handler before any goes on. Those that hang are then dropped.
        assert!((0..ids.len()).all(|index| poll(index).is_pending()));
        for (index, id) in ids.enumerate().rev() {
            let Poll::Ready(response) = poll(index) else {
                assert_eq!(id % 10, 1);
                continue;
            };
            let response: Value = str::from_utf8(&response).unwrap().parse().unwrap();
            assert_eq!(response[0]["@id_"], id);
            let name = response[1]["Ok_"]["files"][0]["name"].as_str();
            assert!(if id % 10 == 0 {
                response[1].get("ErrorUnknown_").is_some()
            } else {
                name == Some(&id.to_string())
            });
        }
    };
    std::thread::scope(|scope| {
        for half in [0..CALLS / 2, CALLS / 2..CALLS] {
            scope.spawn(|| {
                all_at_once(2..3);
                assert_eq!(allocation_counter::measure(|| all_at_once(half)).bytes_current, 0);
            });
        }
    });
    assert_eq!(failures.load(Ordering::Relaxed), CALLS / 10);
}

#[test]
fn a_hook_that_no_call_would_reach_is_an_error() {
    let hook = async |_: Value| Ok(());
    let in_2026 = r#"[{"struct.Auth_": {"key": "string"}}]"#;
    let in_2025 = r#"[{"union.Auth_": [{"Key": {"key": ["string?"]}}]}]"#;
    for (text, needed) in [(in_2026, "`union.Auth_`"), (in_2025, "`struct.Auth_`")] {
        let api = Api::new(&compile(text).unwrap()).unwrap();
        let error = Server::builder_with_auth(api, hook).build().unwrap_err().to_string();
        assert!(error.contains("telepact-unused-auth-hook") && error.contains(needed), "{error}");
    }
}
