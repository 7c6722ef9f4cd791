//! The mock: stubs, verifying, generated answers and its memory.

use schemaglot_telepact_sdk::telepact::compile;
use schemaglot_telepact_sdk::{MockBuilder, MockServer, block_on};

const SCHEMA: &str = r#"[
  {"fn.find": {"id": "integer", "deep!": "boolean"}, "->": [{"Ok_": {"name": "string", "age": "integer"}}, {"ErrorGone": {}}]}
]"#;
const OK: &str = "[{},{Ok_:{}}]";

fn builder() -> MockBuilder {
    MockServer::builder(&compile(SCHEMA).unwrap())
}

/// Single quotes stand for double ones, and the answer has none.
fn ask(mock: &MockServer, body: &str) -> String {
    let request = format!("[{{}}, {{{body}}}]").replace('\'', "\"");
    String::from_utf8(block_on(mock.process(request.as_bytes()))).unwrap().replace('"', "")
}

#[test]
fn the_newest_stub_that_fits_answers_until_it_is_used_up() {
    let mock = builder().with_stubs_only(true).build().unwrap();
    for stub in [
        "'stub': {'fn.find': {}, '->': {'ErrorGone': {}}}",
        "'stub': {'fn.find': {'id': 1}, '->': {'Ok_': {'name': 'Ada'}}}, 'count!': 1",
    ] {
        assert_eq!(ask(&mock, &format!("'fn.createStub_': {{{stub}}}")), OK);
    }
    let find = |id| ask(&mock, &format!("'fn.find': {{'id': {id}, 'deep!': true}}"));
    assert_eq!(find(2), "[{},{ErrorGone:{}}]");
    assert!(find(1).starts_with("[{},{Ok_:{name:Ada,age:"));
    assert_eq!(find(1), "[{},{ErrorGone:{}}]");
    assert_eq!(ask(&mock, "'fn.clearStubs_': {}"), OK);
    assert_eq!(find(1), "[{},{ErrorNoMatchingStub_:{}}]");
}

#[test]
fn stubs_and_calls_are_held_to_the_schema() {
    let mock = builder().build().unwrap();
    for (body, path) in [
        ("'fn.createStub_': {'stub': {'fn.fnid': {}, '->': {}}}", "stub,fn.fnid]"),
        ("'fn.createStub_': {'stub': {'fn.find': {}, '->': {'Ok_': {'age': ''}}}}", "->,Ok_,age]"),
        ("'fn.verify_': {'call': {'fn.find': {'id': ''}}}", "call,fn.find,id]"),
    ] {
        let answer = ask(&mock, body);
        assert!(answer.contains("ErrorInvalidRequestBody_") && answer.contains(path), "{answer}");
    }
}

#[test]
fn calls_are_verified() {
    let mock = builder().build().unwrap();
    ask(&mock, "'fn.find': {'id': 1}");
    let verify =
        |id| ask(&mock, &format!("'fn.verify_': {{'call': {{'fn.find': {{'id': {id}}}}}}}"));
    assert!(verify(2).contains("TooFewMatchingCalls"));
    assert!(ask(&mock, "'fn.verifyNoMoreInteractions_': {}").contains("[{fn.find:{id:1}}]"));
    assert_eq!(verify(1), OK);
    assert_eq!(ask(&mock, "'fn.verifyNoMoreInteractions_': {}"), OK);
}

#[test]
fn generated_answers_repeat_with_the_seed() {
    let answers = |mock: &MockServer| [0; 5].map(|_| ask(mock, "'fn.find': {'id': 1}"));
    let (seeded, other) = (builder().with_seed(3).build().unwrap(), builder().build().unwrap());
    let first = answers(&seeded);
    assert!(first.iter().all(|it| it.starts_with("[{},{Ok_:")));
    assert_ne!(answers(&other), first);
    ask(&other, "'fn.setRandomSeed_': {'seed': 3}");
    assert_eq!(answers(&other), first);
}

#[test]
fn a_mock_that_has_forgotten_calls_verifies_nothing() {
    let mock = builder().with_max_memory_bytes(1000).build().unwrap();
    assert!((0..20).all(|_| ask(&mock, "'fn.find': {'id': 1}").contains("Ok_")));
    let verify = || ask(&mock, "'fn.verifyNoMoreInteractions_': {}");
    assert!(verify().contains("more calls than it can remember"));
    ask(&mock, "'fn.clearCalls_': {}");
    assert_eq!(verify(), OK);
}
