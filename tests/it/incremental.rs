//! `Validator::incremental`. The property tests also hold it to `validate`.

use schemaglot::{Limits, Validator};
use schemaglot_tests::properties::pieces_agree;

use crate::corpora::{all_groups, bytes, sources};
use crate::support::{seeds, validator};

const SCHEMA: &str = r##"{
  "type": "object", "required": ["id"], "additionalProperties": false,
  "properties": {
    "id": {"type": "integer", "minimum": 10},
    "names": {"type": "array", "items": {"type": "string", "maxLength": 2}, "maxItems": 2},
    "set": {"uniqueItems": true, "items": {"type": "integer"}},
    "next": {"$ref": "#"},
    "shape": {"oneOf": [
      {"properties": {"kind": {"const": "disc"}, "size": {"type": "number"}}, "required": ["kind"]},
      {"properties": {"kind": {"const": "box"}, "size": {"type": "array"}}, "required": ["kind"]}
    ]}
  }
}"##;

#[test]
fn a_fault_is_refused_as_soon_as_its_value_has_ended() {
    let validator = validator("json-schema", SCHEMA);
    for (start, code) in [
        (r#"{"id": 1,"#, "number-out-of-range"),
        (r#"{"id": "é""#, "wrong-type"),
        (r#"{"next": {"next": {"di":"#, "unknown-field"),
        (r#"{"next": {"names": []}"#, "missing-field"),
        (r#"{"names": ["a", "b\"c""#, "wrong-string-length"),
        (r#"{"names": ["a", "b", "c"]"#, "wrong-length"),
        (r#"{"set": [1, 1, 2]"#, "equal-elements"),
        (r#"{"shape": {"a": 1, "kind": "disc", "size": true,"#, "wrong-type"),
        (r#"{"id": 10 1,"#, "unexpected-character"),
        ("\u{FEFF} [] ", "wrong-type"),
        (r#"{"id": 10} {"#, "trailing-content"),
    ] {
        let (mut check, text) = (validator.incremental(), start.trim_end().as_bytes());
        let (last, others) = text.split_last().unwrap();
        others.iter().for_each(|&byte| check.feed(&[byte]).expect(start));
        for outcome in [check.feed(&[*last]), validator.incremental().feed(text)] {
            let report = outcome.expect_err(start);
            assert_eq!(Vec::from_iter(report.into_iter().map(|it| it.code())), [code], "{start}");
        }
    }
}

#[test]
fn it_keeps_to_the_limits() {
    let limits = Limits::new().with_max_held_bytes(2000);
    let any = validator("teleport", r#""JSON""#).with_limits(limits);
    let mut check = any.incremental();
    assert!(check.feed(&[b' '; 2000]).is_ok() && check.feed(b"1").is_err());
    assert_eq!(check.finish().unwrap_err().violations()[0].code(), "too-large");
    for depth in [512, 513] {
        let text = ["[".repeat(depth), "]".repeat(depth)].concat().into_bytes();
        for size in [1, 100, 513] {
            pieces_agree(&any, &text, size, &any.validate(&text));
        }
    }
}

#[test]
fn a_check_moves_between_threads() {
    let mut check = validator("json-schema", SCHEMA).incremental();
    check.feed(br#"{"id": 1"#).unwrap();
    let mut check = std::thread::spawn(move || check.feed(b"0").map(|()| check)).join().unwrap();
    check.as_mut().unwrap().feed(b"}").unwrap();
    assert_eq!(check.unwrap().finish().unwrap(), br#"{"id": 10}"#);
}

#[test]
#[ignore = "needs a directory of corpora in SCHEMAGLOT_CORPORA"]
fn the_corpora_get_the_same_reports_in_pieces() {
    let (mut random, mut count) = (seeds(1).next().unwrap(), 0);
    for group in all_groups().iter().filter(|it| it["compiles"] == true) {
        let loader = schemaglot::Loader::new().with_dialect(group["dialect"].as_str().unwrap());
        // A few need files that only the command's options name.
        let Ok(schema) = loader.compile(&sources(group)) else { continue };
        for case in group["cases"].as_array().unwrap() {
            let entry = case["type"].as_str().map(|it| loader.clone().with_entry(it));
            let schema = entry.map_or(schema.clone(), |it| it.compile(&sources(group)).unwrap());
            let (validator, text) = (Validator::new(&schema).unwrap(), bytes(&case["json"]));
            for size in [1, random.usize(2..9), random.usize(1..=text.len().max(1))] {
                pieces_agree(&validator, &text, size, &validator.validate(&text));
            }
            count += 1;
        }
    }
    println!("{count} documents");
    assert!(count > 0);
}

#[test]
fn a_telepact_request_is_refused_early_and_its_selection_at_the_end() {
    let api = validator("telepact-2026", r#"[{"fn.get": {"id": "integer"}, "->": [{"Ok_": {}}]}]"#);
    assert!(api.incremental().feed(br#"[{}, {"fn.get": {"id": "7""#).is_err());
    let selecting = br#"[{"@select_": {"->": {"Ok_": ["age"]}}}, {"fn.get": {"id": 1}}]"#;
    assert!(!api.is_valid(selecting));
    pieces_agree(&api, selecting, 5, &api.validate(selecting));
}
