//! Telepact's own test tables, against a server that behaves as its harness does.

use std::path::PathBuf;

use base64::prelude::*;
use schemaglot::Value;
use schemaglot::telepact::{Api, Call, HandlerError, Server, ServerBuilder};
use schemaglot::telepact_sdk::{Binary, MockServer, block_on};
use schemaglot::value::Object;
use serde_json::json;

use crate::corpora::groups;

fn schema(name: &str) -> schemaglot::Schema {
    let folder = PathBuf::from(std::env::var("SCHEMAGLOT_CORPORA").unwrap());
    schemaglot::load(folder.join(format!("telepact-sdk/schemas/{name}.telepact.json"))).unwrap()
}

/// The caller is the headers that the harness's auth hook adds.
async fn handle(call: Call<Value>, _: Value) -> Result<Value, HandlerError> {
    let header = |name: &str| call.caller().get(name).or(call.headers().get(name)).cloned();
    for (name, value) in
        header("@responseHeader").as_ref().and_then(Value::as_object).into_iter().flatten()
    {
        call.set_header(name, value.clone());
    }
    header("@onResponseError_").into_iter().for_each(|it| call.set_header("@onResponseError_", it));
    match ["@ok_", "@result", "@throw", "@error"].into_iter().find_map(|it| Some((it, header(it)?)))
    {
        Some(("@ok_", fields)) => Ok(Value::object([("Ok_", fields)])),
        Some(("@result", result)) => Ok(result),
        Some(("@throw", _)) => Err("as asked".into()),
        Some(_) => Ok(r#"{"ErrorExample2": {"field1": "Boom!"}}"#.parse()?),
        None if header("@override") == Some("new".into()) => Ok(r#"{"Ok_": {}}"#.parse()?),
        None => Ok(r#"{"ErrorUnknown_": {}}"#.parse()?),
    }
}

fn harness(api: &Api, builder: ServerBuilder<Value>) -> Server {
    let own = api.functions().filter(|it| !it.definition().is_standard());
    own.fold(builder, |builder, function| builder.with_handler(function.name(), handle))
        .with_middleware(async |call, next| {
            let throws = call.header("@throwError_")? == Some(true);
            let outcome = next.run(call).await?;
            if throws { Err("as asked".into()) } else { Ok(outcome) }
        })
        .with_request_hook(|it| assert!(it.headers().get("@onRequestError_").is_none()))
        .with_response_hook(|it| assert!(it.headers().get("@onResponseError_").is_none()))
        .with_encoding(Binary::new)
        .build()
        .unwrap()
}

async fn authenticate(credentials: Value) -> Result<Value, HandlerError> {
    match credentials["Token"]["token"].as_str() {
        Some("ok") => Ok(r#"{"@ok_": {}}"#.parse()?),
        Some("unauthorized") => {
            Ok(r#"{"@result": {"ErrorUnauthorized_": {"message!": "a"}}}"#.parse()?)
        }
        _ => Err(schemaglot::telepact::Denial::new("Valid authentication is required.").into()),
    }
}

/// With any case id made the same and, if asked, lists of objects sorted.
fn comparable(value: serde_json::Value, is_unordered: bool) -> serde_json::Value {
    match value {
        serde_json::Value::Object(members) => {
            let member = |(key, it): (String, _)| {
                if key == "caseId" { (key, json!("")) } else { (key, comparable(it, is_unordered)) }
            };
            members.into_iter().filter(|it| it.0 != "@warn_").map(member).collect()
        }
        serde_json::Value::Array(elements) => {
            let mut elements =
                Vec::from_iter(elements.into_iter().map(|it| comparable(it, is_unordered)));
            if is_unordered && elements.iter().all(|it| it.is_object()) {
                elements.sort_by_key(|it| it.to_string());
            }
            elements.into()
        }
        serde_json::Value::Number(number) => json!(number.as_f64()),
        other => other,
    }
}

/// A binary message with its headers in order, and all else as it was written.
fn unpacked(message: &[u8]) -> rmpv::Value {
    let mut value = rmpv::decode::read_value(&mut &*message).unwrap();
    if let rmpv::Value::Array(parts) = &mut value
        && let rmpv::Value::Map(headers) = &mut parts[0]
    {
        headers.sort_by_key(|it| it.0.to_string());
    }
    value
}

/// Upstream lists no `@base64_` for bytes that a handler gave as text. We go by the schema.
fn without_base64(mut reply: serde_json::Value) -> serde_json::Value {
    reply[0].as_object_mut().unwrap().remove("@base64_");
    reply
}

/// Upstream refuses a handler's `[]` for bytes. We take it, since serde writes a `Vec<u8>` so.
fn takes_a_list_for_bytes(wanted: &serde_json::Value, reply: &serde_json::Value) -> bool {
    let cases =
        |it: &serde_json::Value| it[1]["ErrorInvalidResponseBody_"]["cases"].as_array().cloned();
    let Some(mut others) = cases(wanted) else { return false };
    let list = json!({"TypeUnexpected": {"actual": {"Array": {}}, "expected": {"Bytes": {}}}});
    others.retain(|it| it["reason"] != list);
    if others.is_empty() { reply[1].get("Ok_").is_some() } else { cases(reply) == Some(others) }
}

/// Whether a difference is one that the manual lists. Generated values need only be valid.
fn is_ruled(group: &str, wanted: &serde_json::Value, reply: &[u8]) -> bool {
    let Ok(reply) = serde_json::from_slice::<serde_json::Value>(reply) else { return false };
    match group {
        "bytes" => takes_a_list_for_bytes(wanted, &reply) || without_base64(reply) == *wanted,
        "generation" | "resultSuppliesMissingRequiredFields" => reply[1].get("Ok_").is_some(),
        _ => false,
    }
}

/// Each step that gets another reply, with its group.
fn differences(table: &str, server: &Server) -> Vec<(String, String)> {
    let (mut steps, mut ruled, mut found) = (0, 0, Vec::new());
    let decoded = |text: &serde_json::Value| Some(BASE64_STANDARD.decode(text.as_str()?).unwrap());
    for group in groups(&format!("telepact-sdk/{table}.jsonl")) {
        for step in group["steps"].as_array().unwrap() {
            let request = decoded(&step["request_msgpack"])
                .unwrap_or_else(|| step["request"].as_str().unwrap().into());
            let added = Object::from_iter([("@override".to_owned(), "new".into())]);
            let reply = block_on(server.process_with_headers(&request, added));
            let comparable = |it| comparable(it, step["unordered"] == true);
            let is_same = match (decoded(&step["reply_msgpack"]), step.get("reply")) {
                (Some(wanted), _) => {
                    reply.len() == wanted.len() && unpacked(&reply) == unpacked(&wanted)
                }
                (_, Some(wanted)) => serde_json::from_slice(&reply)
                    .is_ok_and(|it| comparable(it) == comparable(wanted.clone())),
                _ => true,
            };
            let shown = || {
                format!(
                    "{} should get {} and not {}",
                    step["request"],
                    step["reply"],
                    String::from_utf8_lossy(&reply)
                )
            };
            let name = group["name"].as_str().unwrap();
            if !is_same && is_ruled(name, &step["reply"], &reply) {
                ruled += 1;
            } else if !is_same {
                found.push((name.to_owned(), shown()));
            }
            steps += 1;
        }
    }
    println!("{table}: {} of {steps}, and {ruled} differ by a ruling", steps - ruled - found.len());
    assert!(steps > 0);
    found
}

#[test]
#[ignore = "needs a directory of corpora in SCHEMAGLOT_CORPORA"]
fn the_tables_pass() {
    let mut found = Vec::new();
    for (table, name) in
        [("server", "example"), ("garbage", "example"), ("binary", "binary"), ("auth", "auth")]
    {
        let api = Api::new(&schema(name)).unwrap();
        let builder = Server::builder_with_auth(api.clone(), authenticate);
        found.extend(differences(
            table,
            &harness(
                &api,
                if table == "auth" { builder } else { builder.with_fixed_caller(Value::Null) },
            ),
        ));
    }
    let mock = MockServer::builder(&schema("example")).with_stubs_only(true).build().unwrap();
    for table in ["mock", "mock-invalid"] {
        found.extend(differences(table, mock.server()));
    }
    found.iter().for_each(|(group, step)| println!("{group}: {step}"));
    assert!(found.is_empty());
}
