//! The rulings on TOML and JSONC.

#![cfg(all(feature = "jsonc", feature = "toml"))]

use schemaglot_documents::{Limits, Notation};
use schemaglot_value::{Coded, Value};

/// Compact JSON, or the code of the error.
fn read(notation: Notation, text: &str) -> String {
    match notation.read(text.as_bytes(), &Limits::new()).next().unwrap() {
        Ok(document) => match str::from_utf8(document.json()).unwrap().parse::<Value>() {
            Ok(value) => value.to_string(),
            Err(error) => error.kind().code().to_owned(),
        },
        Err(problem) => format!("{} {}", problem.kind().code(), problem.location()),
    }
}

#[test]
fn toml_keeps_its_order_and_its_digits() {
    for (text, expected) in [
        ("", "{}"),
        (
            "\u{FEFF}z = 1\na.b = 2\n[[t]]\n[[t]]\nk = {}",
            r#"{"z":1,"a":{"b":2},"t":[{},{"k":{}}]}"#,
        ),
        ("a = [0xff, 0o7, 0b11, +1_000, -0, 1e0_2, +1.50]", r#"{"a":[255,7,3,1000,-0,1e02,1.50]}"#),
        ("a = 1979-05-27 07:32:00.1234567891z", r#"{"a":"1979-05-27T07:32:00.1234567891Z"}"#),
        (
            "a = [1979-05-27, 07:32, 1979-05-27t07:32-07:00]",
            r#"{"a":["1979-05-27","07:32:00","1979-05-27T07:32:00-07:00"]}"#,
        ),
        ("a = -inf", "no-json-form 1:5"),
        ("a = nan", "no-json-form 1:5"),
        ("a = 1\na = 2", "invalid-toml 2:1"),
        ("a = 1979-02-30", "invalid-toml 1:5"),
    ] {
        assert_eq!(read(Notation::Toml, text), expected, "{text}");
    }
}

#[test]
fn deep_toml_is_refused() {
    for text in [format!("a = {}", "[".repeat(100_000)), format!("{}a = 1", "a.".repeat(100_000))] {
        assert!(read(Notation::Toml, &text).starts_with("too-deep"));
    }
}

#[test]
fn jsonc_adds_comments_and_trailing_commas_and_no_more() {
    for (text, expected) in [
        ("// é\r{\"a\": [1, /* ] */], /**/ } // end", r#"{"a":[1]}"#),
        (r#"["//", "\"/*", "\\", ",]"]"#, r#"["//","\"/*","\\",",]"]"#),
        ("[1/**/2]", "unexpected-character"),
        ("[,]", "unexpected-character"),
        ("[1,,]", "unexpected-character"),
        ("{a: 1}", "unexpected-character"),
        ("['a']", "single-quotes"),
        ("// nothing", "empty-input"),
        ("[1] /*/", "unclosed-comment 1:5"),
    ] {
        assert_eq!(read(Notation::Jsonc, text), expected, "{text}");
    }
}

#[test]
fn a_fault_in_toml_names_its_cause() {
    for (text, words) in [
        ("a = \"x", "expected `\"`"),
        ("a = \"C:\\dir\"", "`n`"),
        ("a = test", "needs quotes"),
        ("a = ./src", "needs quotes"),
    ] {
        let problem =
            Notation::Toml.read(text.as_bytes(), &Limits::new()).next().unwrap().unwrap_err();
        assert!(problem.to_string().contains(words), "{problem}");
    }
}
