//! The tools on corpora from outside the repository.

use std::fs;

use base64::prelude::*;
use schemaglot::analysis::{Comparer, Mode, Verdict};
use schemaglot::documents::Notation;
use schemaglot::ir::{Source, Sources};
use schemaglot::json_schema::JsonSchema;
use schemaglot::{Loader, Validator};
use schemaglot_tests::{json_schemas, properties, schemas};
use serde_json::Value;

pub(crate) fn bytes(content: &Value) -> Vec<u8> {
    content.as_str().map_or_else(
        || BASE64_STANDARD.decode(content["base64"].as_str().unwrap()).unwrap(),
        |text| text.into(),
    )
}

/// Those of every corpus that has schemas and their documents.
pub(crate) fn all_groups() -> Vec<Value> {
    let folder = std::path::PathBuf::from(std::env::var("SCHEMAGLOT_CORPORA").unwrap());
    let folders = ["", "json-schema", "jtd", "kubernetes", "notations"].map(|it| folder.join(it));
    let paths =
        folders.iter().flat_map(|it| fs::read_dir(it).unwrap().map(|it| it.unwrap().path()));
    let mut paths =
        Vec::from_iter(paths.filter(|it| it.extension().is_some_and(|it| it == "jsonl")));
    paths.sort();
    let lines = String::from_iter(paths.iter().map(|it| fs::read_to_string(it).unwrap()));
    lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

pub(crate) fn sources(group: &Value) -> Sources {
    let files = group["files"].as_object().unwrap();
    files.iter().map(|(name, it)| Source::new(name, bytes(it))).collect()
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
        let sources = sources(&group);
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
            let (ours, theirs) = (
                crate::support::warm_validator(&schema),
                jsonschema::validator_for(&output).unwrap(),
            );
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

pub(crate) fn groups(file: &str) -> Vec<Value> {
    let path = std::path::Path::new(&std::env::var("SCHEMAGLOT_CORPORA").unwrap()).join(file);
    fs::read_to_string(path)
        .unwrap()
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

/// Every tool on each schema of a corpus. It gives the shares, in percent, that have a sample and
/// whose comparison with an edit of one keyword is decided.
fn run_tools(file: &str) -> [usize; 2] {
    let remotes = std::path::Path::new(&std::env::var("SCHEMAGLOT_CORPORA").unwrap())
        .join("json-schema/remotes");
    let dialect = JsonSchema::new().with_resources("http://localhost:1234/", remotes);
    let (mut schemas, mut sampled, mut edits, mut decided) = (0, 0, 0, 0);
    for (index, group) in groups(file).iter().enumerate().filter(|it| it.1["compiles"] == true) {
        let id = group["dialect"].as_str().unwrap();
        let loader = Loader::new().register(dialect.clone()).with_dialect(id);
        let text =
            String::from_utf8(bytes(group["files"].as_object().unwrap().values().next().unwrap()))
                .unwrap();
        let compile = |text: &str| loader.compile(&Source::new("schema.json", text).into());
        let (schema, started) = (compile(&text).unwrap(), std::time::Instant::now());
        let mut samples = properties::samples_hold(&schema, 0);
        (schemas, sampled) = (schemas + 1, sampled + usize::from(!samples.is_empty()));
        let cases = group["cases"].as_array().unwrap().iter().map(|case| bytes(&case["json"]));
        let documents: Vec<Vec<u8>> =
            cases.chain(samples.iter().map(|it| it.clone().into_bytes())).collect();
        // The corpus's runner gives the command too few documents to reach the product.
        let [cold, validator] = Validator::new(&schema).unwrap().cold_and_warm();
        for text in &documents {
            assert_eq!(validator.is_valid(text), cold.is_valid(text), "{}", group["name"]);
        }
        samples.extend(
            documents
                .iter()
                .filter(|it| validator.is_valid(it))
                .map(|it| String::from_utf8_lossy(it).into_owned()),
        );
        for target in ["json-schema", schemas::DIALECTS[index % schemas::DIALECTS.len()]] {
            properties::conversion_holds(&schema, target, &samples);
        }
        assert_eq!(
            properties::comparison_holds(&schema, &compile(&text).unwrap(), &[]),
            Verdict::Compatible,
            "{}",
            group["name"]
        );
        let edited = json_schemas::edited(
            &serde_json::from_str(text.trim_start_matches('\u{FEFF}')).unwrap(),
            &mut fastrand::Rng::with_seed(index as u64),
        );
        if let Ok(edited) = compile(&edited.to_string()) {
            for [old, new] in [[&schema, &edited], [&edited, &schema]] {
                edits += 1;
                let verdict = properties::comparison_holds(old, new, &documents);
                decided += usize::from(verdict != Verdict::Undecided);
            }
        }
        if started.elapsed().as_secs() > 3 {
            println!("{} took {:?}", group["name"], started.elapsed());
        }
    }
    println!(
        "{file}: {sampled} of {schemas} have a sample; {decided} of {edits} comparisons are decided"
    );
    [100 * sampled / schemas, 100 * decided / edits]
}

#[test]
#[ignore = "needs a directory of corpora in SCHEMAGLOT_CORPORA"]
fn every_tool_holds_on_the_json_schema_suite() {
    run_tools("json-schema/suite.jsonl");
    run_tools("jtd/suite.jsonl");
}

#[test]
#[ignore = "needs a directory of corpora in SCHEMAGLOT_CORPORA"]
fn most_real_json_schemas_are_sampled_and_compared() {
    assert!(run_tools("json-schema/schemastore.jsonl").iter().all(|&share| share >= 90));
}

/// Holds a schema that has no telling name to the verdicts of its group, and gives its dialect.
fn detect_and_check(group: &Value, text: &[u8]) -> Result<String, schemaglot::SchemaError> {
    let schema = Loader::new().compile(&Source::new("s.json", text).into())?;
    let validator = Validator::new(&schema)?;
    for case in group["cases"].as_array().unwrap() {
        let (text, limits) = (bytes(&case["json"]), validator.limits());
        let notation =
            Notation::of_file(format!("d{}", case["suffix"].as_str().unwrap_or(".json")));
        let is_valid = match notation {
            Some(it) => {
                it.read(&text, limits).all(|it| it.is_ok_and(|it| validator.is_valid(it.json())))
            }
            None => validator.is_valid(&text),
        };
        assert_eq!(is_valid, case["valid"], "{}: {case}", group["name"]);
    }
    Ok(schema.provenance().unwrap().dialect().to_owned())
}

fn only_file(group: &Value) -> Vec<u8> {
    bytes(group["files"].as_object().unwrap().values().next().unwrap())
}

#[test]
#[ignore = "needs a directory of corpora in SCHEMAGLOT_CORPORA"]
fn a_real_json_schema_needs_no_marker() {
    let (mut passed, mut refused) = (0, 0);
    for group in groups("json-schema/schemastore.jsonl") {
        let mut schema: schemaglot::Value =
            String::from_utf8(only_file(&group)).unwrap().parse().unwrap();
        if !schema["$schema"].as_str().is_some_and(|uri| uri.contains("2020-12")) {
            continue;
        }
        schema.as_object_mut().unwrap().retain(|key, _| key != "$schema");
        match detect_and_check(&group, schema.to_string().as_bytes()) {
            Ok(dialect) => passed += usize::from(dialect == "json-schema"),
            Err(error) => {
                println!("{}: {error}", group["name"]);
                assert!(
                    error.diagnostics().iter().all(|it| it.code() == "json-schema-unknown-keyword")
                );
                refused += 1;
            }
        }
    }
    println!("With no `$schema`, {passed} schemas give their verdicts and {refused} are refused.");
    assert!(passed > 10 * refused);
}

#[test]
#[ignore = "needs a directory of corpora in SCHEMAGLOT_CORPORA"]
fn teleport_is_told_from_its_text() {
    let (mut as_teleport, mut as_either) = (0, 0);
    let all = ["teleport-spec.jsonl", "teleport-random.jsonl"].into_iter().flat_map(groups);
    for group in all.filter(|it| it["compiles"] == true) {
        let (text, edition) = (only_file(&group), group["dialect"].as_str().unwrap());
        let detected = Loader::new().compile(&Source::new("s.json", text.clone()).into()).unwrap();
        if detected.provenance().unwrap().dialect() == "teleport" {
            // The draft alone is stricter about times, and only its id asks for that.
            if edition != "teleport-2016" {
                detect_and_check(&group, &text).unwrap();
            }
            as_teleport += 1;
        } else {
            let named =
                Loader::new().with_dialect(edition).compile(&Source::new("s.json", text).into());
            let comparison =
                Comparer::new().with_mode(Mode::Full).compare(&detected, &named.unwrap());
            assert_eq!(comparison.verdict(), Verdict::Compatible, "{}", group["name"]);
            as_either += 1;
        }
    }
    println!(
        "{as_teleport} schemas are detected as Teleport, and {as_either} mean the same as JSON Schema."
    );
    assert!(as_teleport > 100);
}
