//! What a server needs in production: middleware, hooks, limits and exact results.

use std::pin::pin;
use std::sync::{Arc, Mutex};
use std::task::{Context, Poll, Waker};

use schemaglot_telepact::{Api, Call, Server, ServerBuilder, Value, compile};

const SCHEMA: &str = r#"[
  {"union.Auth_": [{"Key": {"secret": "string"}}]},
  {"struct.File": {"data": "bytes", "thumb!": "bytes"}},
  {"fn.give": {"result": "any"}, "->": [{"Ok_": {"files!": ["struct.File"], "name!": "string"}}]}
]"#;
const KEY: &str = r#""@auth_": {"Key": {"secret": "hush"}}"#;

fn builder() -> ServerBuilder<u32> {
    Server::builder_with_auth(Api::new(&compile(SCHEMA).unwrap()).unwrap(), async |_: Value| Ok(7))
        .with_handler("fn.give", async |call: Call<u32>, arguments: Value| {
            assert!(!format!("{call:?}").contains("hush"));
            call.header::<String>("@trace")?
                .into_iter()
                .for_each(|it| call.set_header("@seen", it));
            Ok(Value::object([("Ok_", arguments["result"].clone())]))
        })
}

fn process(server: &Server, request: &[u8]) -> String {
    let poll = pin!(server.process(request)).poll(&mut Context::from_waker(Waker::noop()));
    let Poll::Ready(response) = poll else { panic!("no handler here waits") };
    String::from_utf8(response).unwrap().replace('"', "")
}

fn request(headers: &str, result: &str) -> Vec<u8> {
    format!(r#"[{{{headers}}}, {{"fn.give": {{"result": {result}}}}}]"#).into_bytes()
}

#[test]
fn the_first_middleware_is_the_outermost() {
    let adding = |builder: ServerBuilder<u32>, letter: &'static str| {
        builder.with_middleware(move |call, next| async move {
            assert_eq!(*call.caller(), Some(7));
            let trace = call.header::<String>("@trace")?.unwrap_or_default() + letter;
            next.run(call.with_header("@trace", trace)).await
        })
    };
    let server = adding(adding(builder(), "a"), "b").build().unwrap();
    assert_eq!(process(&server, &request(KEY, "{}")), "[{@seen:ab},{Ok_:{}}]");
}

#[test]
fn a_middleware_sees_only_admitted_calls_and_its_own_result_is_checked() {
    let server = builder()
        .with_middleware(async |_, _| Ok(r#"{"Ok_": {"name!": 1}}"#.parse::<Value>()?.into()))
        .build()
        .unwrap();
    assert!(process(&server, &request("", "{}")).contains("ErrorUnauthenticated_"));
    assert!(process(&server, &request(KEY, "null")).contains("ErrorInvalidRequestBody_"));
    assert!(process(&server, &request(KEY, "{}")).contains("ErrorInvalidResponseBody_"));
}

#[test]
fn the_hooks_hear_of_refusals_too() {
    let log = Arc::new(Mutex::new(Vec::new()));
    let (requests, responses) = (Arc::clone(&log), Arc::clone(&log));
    let server = builder()
        .with_request_hook(move |it| requests.lock().unwrap().push(format!("{it:?}")))
        .with_response_hook(move |it| responses.lock().unwrap().push(it.tag().to_owned()))
        .build()
        .unwrap();
    for request in [request(KEY, "{}"), request("", "{}"), b"[".to_vec()] {
        process(&server, &request);
    }
    let call = r#"Incoming { function: "fn.give", .. }"#;
    assert_eq!(
        *log.lock().unwrap(),
        [call, "Ok_", call, "ErrorUnauthenticated_", "ErrorParseFailure_"]
    );
}

#[test]
fn a_fixed_caller_drops_the_hook() {
    let server = builder().with_fixed_caller(0).build().unwrap();
    assert_eq!(process(&server, &request("", "{}")), "[{},{Ok_:{}}]");
}

#[test]
fn each_limit_can_be_set() {
    let request = request(KEY, r#"{"files!": [{"data": ""}]}"#);
    let answer = |builder: ServerBuilder<u32>| process(&builder.build().unwrap(), &request);
    assert!(answer(builder().with_max_request_bytes(request.len())).contains("Ok_"));
    assert!(answer(builder().with_max_depth(6)).contains("Ok_"));
    for (tight, words) in [
        (builder().with_max_request_bytes(50), "over the limit of 50 bytes"),
        (builder().with_max_header_bytes(20), "at most 20 bytes"),
        (builder().with_max_depth(5), "ErrorParseFailure_"),
    ] {
        let answer = answer(tight);
        assert!(answer.contains("ErrorParseFailure_") && answer.contains(words), "{answer}");
    }
}

#[test]
fn the_limit_on_headers_is_not_blamed_for_another_fault() {
    let server = builder().with_max_header_bytes(20).build().unwrap();
    let padding = " ".repeat(30);
    for request in ["[{}, {}]", "[{}, {", "[{,}, {}]", "<html>"] {
        let answer = process(&server, format!("{request}{padding}").as_bytes());
        assert!(answer.contains("ErrorParseFailure_") && !answer.contains("headers"), "{answer}");
    }
}

#[test]
fn a_stranger_cannot_make_it_take_much_memory() {
    let server = builder().build().unwrap();
    let many = |count| format!("[{}0]", "[0],".repeat(count));
    for (request, tag) in [
        (request("", &many(500_000)), "ErrorUnauthenticated_"),
        (request(&format!(r#""@id_": {}"#, many(16_000)), &many(484_000)), "ErrorUnauthenticated_"),
        (request(&format!(r#""@x": {}"#, many(500_000)), "0"), "ErrorParseFailure_"),
    ] {
        let counts =
            allocation_counter::measure(|| assert!(process(&server, &request).contains(tag)));
        println!("{} bytes take {}", request.len(), counts.bytes_max);
        assert!(request.len() > 2_000_000 && counts.bytes_max < 8_000_000, "{counts:?}");
    }
}

#[test]
fn only_paths_that_every_element_has_are_marked_as_bytes() {
    let server = builder().build().unwrap();
    for (second, paths) in [
        (r#"{"data": ""}"#, "{data:true}"),
        (r#"{"data": "", "thumb!": ""}"#, "{data:true,thumb!:true}"),
    ] {
        let result = format!(r#"{{"files!": [{{"data": "", "thumb!": ""}}, {second}]}}"#);
        let answer = process(&server, &request(KEY, &result));
        assert!(
            answer.starts_with(&format!("[{{@base64_:{{Ok_:{{files!:{{*:{paths}}}")),
            "{answer}"
        );
    }
}

#[test]
fn a_null_in_an_optional_field_is_reported_and_a_none_is_left_out() {
    let answer = process(&builder().build().unwrap(), &request(KEY, r#"{"name!": null}"#));
    assert!(answer.contains("ErrorInvalidResponseBody_:{cases:[{path:[Ok_,name!]"), "{answer}");

    let map = |key, value| std::collections::BTreeMap::from([(key, value)]);
    let typed = builder().with_handler("fn.give", move |_, _: Value| async move {
        Ok(std::collections::BTreeMap::from([("Ok_", map("name!", None::<String>))]))
    });
    assert_eq!(process(&typed.build().unwrap(), &request(KEY, "0")), "[{},{Ok_:{}}]");
}

#[test]
fn a_handler_gets_the_last_of_a_repeated_key() {
    let request = request(KEY, r#"{"name!": "first", "name!": "last"}"#);
    assert_eq!(process(&builder().build().unwrap(), &request), "[{},{Ok_:{name!:last}}]");
}
