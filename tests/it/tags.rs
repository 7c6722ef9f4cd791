//! Objects that a field tells apart, and the tools on ranges.

use std::io::Read;

use schemaglot::analysis::{Sampler, Verdict, compare};
use schemaglot::{Limits, Loader, Schema};

use crate::support::{compile, medea, validator};

fn events() -> String {
    let variant = |name: &str, field: &str| {
        format!(
            "||$schema {name}|>$properties|>>$property-name \"id\"|>>$property-schema $string|>>$property-name \"type\"|>>$property-schema is-{name}\
             |>>$property-name \"{field}\"||$schema is-{name}|>$string-values|>>\"{name}\""
        )
    };
    medea(&format!(
        "$schema $start|>$type|>>login|>>buy{}{}",
        variant("login", "user"),
        variant("buy", "sku")
    ))
}

#[test]
fn the_tag_chooses_the_branch_wherever_it_stands() {
    let validator = validator("medea", &events());
    for (document, error) in [
        (
            r#"{"id":7,"type":"buy","sku":"a"}"#,
            "1:7: error[wrong-type]: expected a string, found a number at /id",
        ),
        (
            r#"{"sku":[{}],"id":7,"\u0074ype":"buy"}"#,
            "1:18: error[wrong-type]: expected a string, found a number at /id",
        ),
        (
            r#"{"id":"a","type":"buyy","sku":"a"}"#,
            r#"1:18: error[unlisted-string]: expected "login" or "buy", found `buyy` at /type (did you mean `buy`?)"#,
        ),
        (
            r#"{"id":"a","sku":"a"}"#,
            "1:1: error[missing-field]: the required field `type` is missing",
        ),
    ] {
        assert_eq!(validator.validate(document.as_bytes()).unwrap_err().to_string(), error);
    }
    let conversion = Loader::new().convert(validator.schema(), "jtd").unwrap();
    assert!(conversion.warnings().is_empty() && conversion.text().contains("discriminator"));
}

#[test]
fn only_what_comes_before_the_tag_is_held() {
    let validator =
        validator("medea", &events()).with_limits(Limits::new().with_max_held_bytes(1000));
    let around = |start: &'static str, end: &'static str| {
        start.as_bytes().chain(std::io::repeat(b'a').take(1 << 20)).chain(end.as_bytes())
    };
    validator.validate_reader(around(r#"{"type":"buy","id":"","sku":""#, r#""}"#)).unwrap();
    let late = validator.validate_reader(around(r#"{"id":"","sku":""#, r#"","type":"buy"}"#));
    assert!(late.unwrap_err().to_string().contains("too-large"));
}

#[test]
fn a_variant_is_read_into_an_enum_and_written_back() {
    #[derive(Debug, PartialEq, serde::Deserialize, serde::Serialize)]
    #[serde(tag = "type")]
    enum Event {
        Buy { count: u8 },
    }
    let validator = validator(
        "jtd",
        r#"{"discriminator": "type", "mapping": {"Buy": {"properties": {"count": {"type": "int8"}}}}}"#,
    );
    assert_eq!(
        validator.deserialize::<Event>(br#"{"count": 2, "type": "Buy"}"#).unwrap(),
        Event::Buy { count: 2 }
    );
    assert_eq!(
        validator.serialize(&Event::Buy { count: 2 }).unwrap(),
        r#"{"type":"Buy","count":2}"#
    );
    assert!(validator.serialize(&Event::Buy { count: 200 }).is_err());
}

fn numbers(keywords: &str) -> Schema {
    compile("json-schema", &format!(r#"{{"type": "number", {keywords}}}"#)).unwrap()
}

#[test]
fn ranges_are_compared_exactly() {
    for (old, new, witness) in [
        (
            r#""minimum": 0, "maximum": 10"#,
            r#""anyOf": [{"maximum": 5}, {"exclusiveMinimum": 5}]"#,
            None,
        ),
        (
            r#""minimum": 0"#,
            r#""anyOf": [{"exclusiveMaximum": 5}, {"exclusiveMinimum": 5}]"#,
            Some("5"),
        ),
        (r#""multipleOf": 6"#, r#""multipleOf": 1.5"#, None),
        (r#""multipleOf": 1, "exclusiveMinimum": 0.5, "maximum": 2.9"#, r#""enum": [1, 2]"#, None),
        (r#""minimum": 1, "maximum": 1.001"#, r#""const": 1"#, Some("1.0001")),
    ] {
        let comparison = compare(&numbers(old), &numbers(new));
        assert_eq!(
            comparison.changes().first().and_then(|it| it.witness()),
            witness,
            "{old} to {new}"
        );
        assert_eq!(
            comparison.verdict() == Verdict::Compatible,
            witness.is_none(),
            "{old} to {new}"
        );
    }
}

#[test]
fn samples_show_both_ends_of_a_range() {
    for (schema, ends) in [
        (compile("jtd", r#"{"type": "int16"}"#).unwrap(), ["-32768", "32767"]),
        (numbers(r#""exclusiveMinimum": 1, "maximum": 2.2, "multipleOf": 0.5"#), ["1.5", "2"]),
    ] {
        let mut sampler = Sampler::new(&schema).unwrap();
        assert_eq!([(); 2].map(|()| sampler.next_valid().unwrap()), ends);
        assert!(sampler.has_covered_all());
    }
}

#[test]
fn a_record_with_two_tags_is_not_exactly_two_variants() {
    let record = |tags: &str| {
        format!(
            r#"{{"type": "object", "properties": {{"t": {{"enum": {tags}}}}}, "required": ["t"]}}"#
        )
    };
    for (tags, warnings) in [(r#"["a"]"#, 0), (r#"["a", "b"]"#, 1)] {
        let text = format!(r#"{{"anyOf": [{}, {}]}}"#, record(tags), record(r#"["c"]"#));
        let schema = crate::support::compile("json-schema", &text).unwrap();
        let conversion = schemaglot::Loader::new().convert(&schema, "jtd").unwrap();
        assert!(conversion.text().contains("discriminator"));
        assert_eq!(conversion.warnings().len(), warnings, "{:?}", conversion.warnings());
    }
}
