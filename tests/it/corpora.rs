//! JSON Schema output against another validator, on corpora from outside the repository.

use std::fs;

use base64::prelude::*;
use schemaglot::ir::{Source, Sources};
use schemaglot::{Loader, Validator};
use serde_json::Value;

fn bytes(content: &Value) -> Vec<u8> {
    content.as_str().map_or_else(
        || BASE64_STANDARD.decode(content["base64"].as_str().unwrap()).unwrap(),
        |text| text.into(),
    )
}

/// Whether `value`, which another parser made of `text`, is still the same document. It has
/// dropped any repeated keys and rounded the numbers.
fn is_faithful(validator: &Validator, text: &[u8], value: &Value) -> bool {
    validator.is_valid(text) == validator.is_valid_value(value)
}

#[test]
#[ignore = "needs a directory of corpora in SCHEMAGLOT_CORPORA"]
fn json_schema_output_agrees_on_the_corpora() {
    let paths = fs::read_dir(std::env::var("SCHEMAGLOT_CORPORA").unwrap())
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let lines: String = paths
        .filter(|it| it.extension().is_some_and(|it| it == "jsonl"))
        .map(|it| fs::read_to_string(it).unwrap())
        .collect();
    let (mut exact, mut lossy, mut unparsed, mut changed) = (0, 0, 0, 0);
    for group in lines
        .lines()
        .map(|line| serde_json::from_str::<Value>(line).unwrap())
        .filter(|it| it["compiles"] == true)
    {
        let sources: Sources = group["files"]
            .as_object()
            .unwrap()
            .iter()
            .map(|(name, it)| Source::new(name, bytes(it)))
            .collect();
        let loader = Loader::new().with_dialect(group["dialect"].as_str().unwrap());
        let mut cases: Vec<&Value> = group["cases"].as_array().unwrap().iter().collect();
        cases.sort_by_key(|case| case["type"].as_str());
        for cases in cases.chunk_by(|a, b| a["type"] == b["type"]) {
            let schema = cases[0]["type"]
                .as_str()
                .map_or(loader.clone(), |it| loader.clone().with_entry(it))
                .compile(&sources)
                .unwrap();
            let conversion = schemaglot::json_schema::write(&schema);
            let output = serde_json::from_str(conversion.text()).unwrap();
            assert!(jsonschema::meta::is_valid(&output), "{}", group["name"]);
            let (ours, theirs) =
                (Validator::new(&schema).unwrap(), jsonschema::validator_for(&output).unwrap());
            for text in cases.iter().map(|case| bytes(&case["json"])) {
                match serde_json::from_slice(&text) {
                    Err(_) => unparsed += 1,
                    Ok(value)
                        if conversion.warnings().is_empty()
                            && !is_faithful(&ours, &text, &value) =>
                    {
                        changed += 1
                    }
                    Ok(value) if conversion.warnings().is_empty() => {
                        assert_eq!(
                            theirs.is_valid(&value),
                            ours.is_valid(&text),
                            "{}: {value}",
                            group["name"]
                        );
                        exact += 1;
                    }
                    Ok(value) => {
                        assert!(
                            theirs.is_valid(&value) || !ours.is_valid(&text),
                            "{}: {value}",
                            group["name"]
                        );
                        lossy += 1;
                    }
                }
            }
        }
    }
    println!(
        "{exact} exact, {lossy} lossy, {unparsed} that serde_json refuses, {changed} that it changes"
    );
    assert!(exact > 0 && lossy > 0);
}
