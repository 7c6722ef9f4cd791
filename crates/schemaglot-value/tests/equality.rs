//! Values are equal, and hash alike, if they mean the same JSON.

use std::collections::HashSet;

use schemaglot_value::Value;

fn value(text: &str) -> Value {
    text.parse().unwrap()
}

#[test]
fn the_spelling_does_not_count() {
    for (left, right) in [
        (value("[1, 0, 1.50]"), value("[1.0, -0e3, 15e-1]")),
        (value(r#"{"a": 2, "b": []}"#), value(r#"{"b": [], "a": 2.0}"#)),
        (value(r#"{"a": 1, "a": [1e1]}"#), value(r#"{"a": [10]}"#)),
        (Value::Bytes(vec![0]), "AA==".into()),
        (Value::custom((), 7), 7.into()),
    ] {
        assert_eq!(left, right);
        assert_eq!(HashSet::from([left, right]).len(), 1);
    }
}

#[test]
fn different_values_differ() {
    for (left, right) in [
        ("[1, 2]", "[2, 1]"),
        ("1", r#""1""#),
        ("null", "false"),
        ("[]", "{}"),
        ("{}", r#"{"a": null}"#),
        ("1", "1.00000000000000000001"),
    ] {
        assert!(value(left) != value(right) && value(right) != value(left));
    }
}

#[test]
fn a_value_compares_with_rusts_own() {
    let all = value(r#"[1.0, 0.1, "a", true, null]"#);
    assert!(all[0] == 1 && 1_u8 == all[0] && all[1] == 0.1 && all[2] == "a" && all[3] == true);
    assert!(all[0] != "1" && all[4] != f64::INFINITY && all[4] != false && all[1] != 0);
}
