//! Telepact's binary encoding, on sound messages and on damaged ones.

use schemaglot::telepact::Api;
use schemaglot::telepact_sdk::{Client, block_on};
use schemaglot_tests::echo::{self, Echo};

use crate::support::seeds;

#[test]
fn values_come_back_the_same_in_every_encoding() {
    let schema = schemaglot::compile(echo::SCHEMA).unwrap();
    let (api, json) = (Api::new(&schema).unwrap(), Client::new(echo::server(&schema)));
    let function = api.function("fn.echo").unwrap();
    for client in [json.clone(), json.clone().with_binary(true), json.with_packing(true)] {
        for sent in echo::arguments(&api, 7).take(200) {
            let result: schemaglot::Value = block_on(function.call(&client, &sent)).unwrap();
            assert!(echo::is_same(&result["Ok_"], &sent), "{sent} came back as {result}");
        }
    }
}

#[test]
fn a_damaged_message_is_answered() {
    let echo = Echo::default();
    for mut random in seeds(1000) {
        let mut message = echo.message(&mut random);
        let place = random.usize(..message.len());
        match random.u8(..3) {
            0 => message.truncate(place),
            1 => message[place] = random.u8(..),
            _ => message.insert(place, random.u8(..)),
        }
        echo.survives(&message);
    }
}

#[test]
fn deep_nesting_is_a_parse_failure() {
    let echo = Echo::default();
    let body = [&b"\x81\xa7fn.echo\x81\xa4load"[..], &[0x91; 100_000], b"\xc0"].concat();
    let answer = String::from_utf8(echo.answer(&echo.with_body(&body))).unwrap();
    assert!(answer.contains("ErrorParseFailure_"), "{answer}");
}
