//! `infer`, and `validate --summary`.

use schemaglot::analysis::{Inferrer, Sampler};
use schemaglot::ir::Source;
use schemaglot::{Loader, Tally, Validator};
use schemaglot_tests::schemas;

use crate::support::{Desk, assert_each, seeds};

fn inferred(documents: impl IntoIterator<Item = String>) -> Validator {
    let mut inferrer = Inferrer::new();
    documents.into_iter().for_each(|it| inferrer.add(it.as_bytes()).unwrap());
    Validator::new(&inferrer.schema()).unwrap()
}

#[test]
fn fields_are_optional_nullable_whole_timed_or_listed() {
    let row = |n: usize| {
        let (level, parent) = (["info", "warn"][n % 2], ["null", "7"][n % 2]);
        let note = if n.is_multiple_of(3) { format!(r#", "note": "n{n}""#) } else { String::new() };
        format!(r#"{{"parent": {parent}, "at": "2026-01-02T03:04:05Z", "level": "{level}"{note}}}"#)
    };
    let other = |from: &str, to: &str| row(1).replace(from, to);
    let invalid = [other("7", "7.5"), other("warn", "wran"), other("Z", ""), other("parent", "x")];
    assert_each(
        &inferred((0..60).map(row)),
        &[&row(999), &other("7", "8")],
        &invalid.each_ref().map(|it| &**it),
    );
}

#[test]
fn keys_that_are_data_make_a_map() {
    for key in [|n| format!("{n}"), |n| format!("user{n}"), |n| format!("a/b{n}")]
        as [fn(usize) -> String; 3]
    {
        let validator = inferred((0..1500).map(|n| format!(r#"{{"{}": [1]}}"#, key(n))));
        assert_each(&validator, &[r#"{"new": [2]}"#], &[r#"{"new": 2}"#]);
    }
}

#[test]
fn a_key_that_decides_the_others_is_a_tag() {
    for key in ["type", "shape"] {
        let shape = |tag: &str, field: &str| format!(r#"{{"{key}": "{tag}", "{field}": 1}}"#);
        let all = [shape("circle", "radius"), shape("square", "side"), shape("cube", "side")];
        let validator = inferred(all.iter().cycle().take(60).cloned());
        assert_each(&validator, &[&all[2]], &[&shape("circle", "side")]);
    }
}

/// Valid documents and near misses of a random schema, and a validator for that.
fn data_set(random: &mut fastrand::Rng) -> Option<(Validator, Vec<String>)> {
    let schema = schemas::graph_with_logic(random);
    let mut sampler = Sampler::new(&schema).ok()?.with_max_work(20_000);
    let next = |n: usize| {
        if n.is_multiple_of(2) { sampler.next_valid() } else { sampler.next_invalid() }.ok()
    };
    Some((Validator::new(&schema).ok()?, (0..40).filter_map(next).collect()))
}

#[test]
fn an_inferred_schema_takes_its_documents_in_every_dialect() {
    for (_, documents) in seeds(60).filter_map(|mut random| data_set(&mut random)) {
        let mut inferrer = Inferrer::new();
        documents.iter().for_each(|it| inferrer.add(it.as_bytes()).unwrap());
        for target in ["json-schema", "jtd", "medea", "telepact", "teleport"] {
            let conversion = Loader::new().infer(&inferrer, target).unwrap();
            let loader = conversion
                .entry()
                .into_iter()
                .fold(Loader::new().with_dialect(target), Loader::with_entry);
            let schema = loader.compile(&Source::new("s", conversion.text()).into()).unwrap();
            let validator = Validator::new(&schema).unwrap();
            for document in &documents {
                assert!(
                    validator.is_valid(document.as_bytes()),
                    "{document}\n{}",
                    conversion.text()
                );
            }
        }
    }
}

#[test]
fn counting_by_footprint_gives_the_groups_that_explaining_each_line_does() {
    let rows = |tally: &Tally| {
        let row = |it: &schemaglot::Group| (it.place(), it.example().code(), it.count(), it.line());
        let mut rows = Vec::from_iter(tally.groups().into_iter().map(row));
        rows.sort();
        (tally.valid(), tally.invalid(), rows)
    };
    for (validator, documents) in seeds(200).filter_map(|mut random| data_set(&mut random)) {
        let (mut fast, mut slow) = (Tally::new(""), Tally::new(""));
        validator.lines(documents.join("\n").as_bytes()).tally(&mut fast).unwrap();
        (1..)
            .zip(&documents)
            .for_each(|(line, it)| slow.add(&validator.validate(it.as_bytes()), line));
        assert_eq!(rows(&fast), rows(&slow), "{documents:?}");
    }
}

#[test]
fn a_summary_counts_documents_and_joins_the_keys_of_a_map() {
    let row =
        |n: usize| format!("{{\"a\": [1, 2], \"m\": {{\"k{n}\": {}}}}}\n", ["1", "\"\""][n % 2]);
    let schema = r#"{"Object": {"required": {"a": {"Array": "String"}, "m": {"Map": "String"}}}}"#;
    let desk = Desk::new()
        .with("s.json", schema)
        .with("d.jsonl", String::from_iter((1..=200).map(row)) + "{\n");
    let run = desk.run("validate s.json d.jsonl --summary --format json");
    let rows = run.rows(&["pointer", "count", "line"]);
    assert_eq!(
        (run.status, rows),
        (1, ["/a/* 200 1", "/m/* 100 2", " 1 201"].map(String::from).into())
    );
}

#[test]
fn infer_refuses_malformed_input_and_none_at_all() {
    let desk = Desk::new().with("a.jsonl", "1\n{\n").with("b.jsonl", "").with("c.json", "1 [2]");
    assert!(desk.run("infer a.jsonl --to jtd").err.contains("a.jsonl:2"));
    assert!(desk.run("infer b.jsonl --to jtd").err.contains("no-documents"));
    assert!(desk.run("infer c.json --input stream --to medea").out.contains("$array"));
}

#[test]
fn a_time_is_no_tag_even_if_the_records_repeat() {
    let rows = [r#"{"at": "Sat 10:00", "a": 1}"#, r#"{"at": "Sun 11:00", "b": 1}"#];
    let validator = inferred(rows.into_iter().cycle().take(60).map(String::from));
    assert_each(&validator, &[r#"{"at": "Mon 12:00", "a": 1}"#], &[r#"{"at": 1}"#]);
}
