//! The rulings on YAML.

#![cfg(feature = "yaml")]

use schemaglot_documents::{Limits, Notation};
use schemaglot_value::Coded;

/// Each document as its JSON and the codes of its warnings, or as a code and a place.
fn read(text: &str) -> String {
    let shown = Notation::Yaml.read(text.as_bytes(), &Limits::new()).map(|it| match it {
        Ok(document) => {
            let warnings = document.findings().iter().map(|it| format!(" {}", it.kind().code()));
            String::from_utf8_lossy(document.json()).into_owned() + &warnings.collect::<String>()
        }
        Err(problem) => format!("{} {}", problem.kind().code(), problem.location()),
    });
    shown.collect::<Vec<_>>().join(" | ")
}

#[track_caller]
fn assert_reads(cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        assert_eq!(read(text), *expected, "{text}");
    }
}

#[test]
fn scalars_follow_the_core_schema() {
    assert_reads(&[
        (
            "[no, on, 2001-01-01, 1:30, 1_000, 0b1]",
            r#"["no","on","2001-01-01","1:30","1_000","0b1"]"#,
        ),
        ("[~, Null, TRUE, 'true', tRUE]", r#"[null,null,true,"true","tRUE"]"#),
        ("[0x1F, 0o17, +1, 007, .5, -.5, 1., 1e3, +1.5E-2]", "[31,15,1,7,0.5,-0.5,1.0,1e3,1.5E-2]"),
        ("[0x, ., +, 1e, e1, 1e1 , 1.2.3, -0x1]", r#"["0x",".","+","1e","e1",1e1,"1.2.3","-0x1"]"#),
        ("0x100000000000000000000000000000000", "340282366920938463463374607431768211456"),
        ("0.12345678901234567890123456789", "0.12345678901234567890123456789"),
        (
            "{1: a, true: b, ~: c, 0x1: d, .inf: e}",
            r#"{"1":"a","true":"b","~":"c","0x1":"d",".inf":"e"}"#,
        ),
    ]);
}

#[test]
fn tags_are_obeyed_or_ignored_with_a_warning() {
    assert_reads(&[
        (
            "[!!str 1, !!int '1', !!float 1, !!bool \"true\", !!null '', ! 1]",
            r#"["1",1,1.0,true,null,"1"]"#,
        ),
        ("!<tag:yaml.org,2002:str> 1", r#""1""#),
        ("!!map {a: !!seq []}", r#"{"a":[]}"#),
        ("a: !Ref 1", r#"{"a":1} unknown-yaml-tag"#),
        ("!Sub [!!binary AA==]", r#"["AA=="] unknown-yaml-tag unknown-yaml-tag"#),
        ("!!int 1.5", "invalid-yaml 1:1"),
        ("!!str [1]", "invalid-yaml 1:1"),
    ]);
}

#[test]
fn own_keys_win_over_merged_ones_and_earlier_over_later() {
    assert_reads(&[
        (
            "[&a {x: 1, y: 1}, {<<: [*a, {y: 2, z: 2}], x: 0}]",
            r#"[{"x":1,"y":1},{"y":1,"z":2,"x":0}]"#,
        ),
        ("'<<': {a: 1}", r#"{"<<":{"a":1}}"#),
        ("<<: 1", "invalid-yaml 1:1"),
        ("[&a 0x1, {*a : *a}, {&b 2: *b}]", r#"[1,{"0x1":1},{"2":2}]"#),
    ]);
}

#[test]
fn every_document_counts_but_empty_ones() {
    assert_reads(&[
        ("", "null"),
        ("# nothing\n---\n---\n", "null"),
        ("---\n---\na: 1\n---\n# nothing\n---\nnull\n...\n", r#"{"a":1} | null"#),
        ("a: 1\na: 2\n---\n2\n---\n[\n---\n3", "duplicate-key 2:1 | 2 | invalid-yaml 6:1"),
        ("\u{FEFF}é: 1\ré: 2\r", "duplicate-key 2:1"),
    ]);
}

#[test]
fn what_json_cannot_hold_is_an_error() {
    assert_reads(&[
        ("a: -.inf", "no-json-form 1:4"),
        ("[.NaN]", "no-json-form 1:2"),
        ("[a]: 1", "no-json-form 1:1"),
        ("a: {{ name }}", "template 1:4"),
        (r#"a: "{{ include "x" . }}""#, "template 1:5"),
        ("{# note #}\na: 1", "template 1:1"),
        ("&a [*a]", "invalid-yaml 1:5"),
        ("a: 1\0b", "control-character 1:5"),
    ]);
}

#[test]
fn aliases_count_as_what_they_stand_for() {
    let doubling: String = (0..60).map(|it| format!("- &a{} [*a{it}, *a{it}]\n", it + 1)).collect();
    assert!(read(&format!("- &a0 x\n{doubling}")).starts_with("aliases-too-large"));
    let nesting: String = (0..600).map(|it| format!("- &a{} [*a{it}]\n", it + 1)).collect();
    assert!(read(&format!("- &a0 x\n{nesting}")).starts_with("too-deep"));
    assert!(read(&"- ".repeat(100_000)).starts_with("too-deep"));
}

#[test]
fn what_the_parser_is_strict_about_is_still_read() {
    let long = "k".repeat(2000);
    assert_reads(&[
        ("a: [\n  é,\n]\nb: {\n}\nb: 1", "duplicate-key 6:1"),
        ("a: |\n  ]\nb: [\n]", r#"{"a":"]\n","b":[]}"#),
        ("- '\u{7F}\u{9B}\u{FFFF}'", "[\"\\u007f\\u009b\u{FFFF}\"]"),
        (&format!("{long}: 1"), "invalid-yaml 1:1"),
        ("{: , ~: ~}", r#"{"":null,"~":null}"#),
        (&format!("{{\"{long}\": 1}}"), &format!("{{\"{long}\":1}}")),
    ]);
}

#[test]
fn a_fault_names_its_cause() {
    for (text, words) in [("a: [x,,y]", "expected a value"), ("a: [x, y\nb: 1", "is not closed")] {
        let problem =
            Notation::Yaml.read(text.as_bytes(), &Limits::new()).next().unwrap().unwrap_err();
        assert!(problem.to_string().contains(words), "{problem}");
    }
}

#[test]
fn version_1_1_is_read_as_go_reads_it() {
    let text =
        "{on: [no, Y, 'y', tRue, 0644, 089, 1_0, -0b11, 1.0, 1e3, .5, 1e999, 1:20, !a 1], 0x10: ~}";
    let document = Notation::Yaml11.read(text.as_bytes(), &Limits::new()).next().unwrap().unwrap();
    assert_eq!(
        str::from_utf8(document.json()).unwrap(),
        r#"{"true":[false,true,"y","tRue",420,89,10,-3,1,1000,0.5,"1e999","1:20","1"],"16":null}"#
    );
}
