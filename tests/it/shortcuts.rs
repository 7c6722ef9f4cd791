//! The engine's shortcuts, at the edges of what they pass.

use schemaglot_tests::properties::engine_agrees;

use crate::support::validator;

/// Each document has its verdict, however it is read and laid out.
fn check(dialect: &str, schema: &str, valid: &[&str], invalid: &[&str]) {
    let validator = validator(dialect, schema);
    for (documents, verdict) in [(valid, true), (invalid, false)] {
        for compact in documents {
            for text in [compact.to_string(), compact.replace(",\"", ", \"").replace("\":", "\": ")]
            {
                assert_eq!(engine_agrees(&validator, text.as_bytes(), [1, 7]), verdict, "{text}");
            }
        }
    }
}

#[test]
fn a_row_of_numbers_is_judged_number_by_number() {
    let validator =
        validator("json-schema", r#"{"items": {"maxItems": 3, "items": {"type": "number"}}}"#);
    let good = ["0", "-0", "7", "-1.5", "1e5", "2.5E-3", "12345678901234567890.123456789"];
    let bad = ["", "-", "01", "-01", "1.", ".5", "1e", "1e+", "+1", "1.2.3", "1-2", "--1", "1 2"];
    // The padding moves the last number across the end of the mask.
    for padding in (1..70).map(|length| "9".repeat(length)) {
        for (numbers, verdict) in [(&good[..], true), (&bad[..], false)] {
            for number in numbers {
                for row in [format!("{padding},-1,{number}"), format!("{padding},{number},0")] {
                    assert_eq!(
                        validator.is_valid(format!("[[{row}]]").as_bytes()),
                        verdict,
                        "{row}"
                    );
                }
            }
        }
        assert!(!validator.is_valid(format!("[[{padding},1,2,3]]").as_bytes()));
    }
}

#[test]
fn each_row_of_a_matrix_keeps_its_rule() {
    let pairs = r#"{"type": "array", "minItems": 2, "maxItems": 2, "items": {"type": "number"}}"#;
    let pairs = format!(r#"{{"minItems": 40, "maxItems": 40, "items": {pairs}}}"#);
    let pairs = validator("json-schema", &pairs);
    let integers = r#"[{"struct.M": {"m": [["integer"]]}}]"#;
    let integers = validator("telepact", integers).entry("struct.M").unwrap();
    for (row, is_pair, has_integers) in [
        ("[0,-12]", true, true),
        ("[ 0 ,\n-12 ]", true, true),
        ("[1.5,2]", true, false),
        ("[1,2e-3]", true, false),
        ("[1,9223372036854775807]", true, true),
        ("[1,9223372036854775808]", true, false),
        ("[]", false, true),
        ("[1]", false, true),
        ("[1,2,3]", false, true),
        ("[1,2],[1,2]", false, true),
        ("[1,[2]]", false, false),
        ("[1,02]", false, false),
        ("[1,2.]", false, false),
        ("[1,2][1,2]", false, false),
        ("[1,2],", false, false),
        ("1,2", false, false),
    ] {
        for (place, comma) in (0..40).flat_map(|place| [(place, ","), (place, ", ")]) {
            let mut rows = vec![format!("[10{comma}-7]"); 40];
            rows[place] = row.to_owned();
            let text = format!("[{}]", rows.join(comma));
            assert_eq!(engine_agrees(&pairs, text.as_bytes(), [200, 7]), is_pair, "{text}");
            let text = format!(r#"{{"m":{text}}}"#);
            assert_eq!(engine_agrees(&integers, text.as_bytes(), [200, 7]), has_integers, "{text}");
        }
    }
}

#[test]
fn a_list_that_is_too_long_gets_one_report_however_it_is_read() {
    let short = r#"{"type": "array", "maxItems": 1}"#;
    let strings = r#"{"type": "array", "prefixItems": [true], "items": {"type": "string"}}"#;
    for all in [[short, strings], [strings, short]] {
        let validator = validator("json-schema", &format!(r#"{{"anyOf": [{}]}}"#, all.join(",")));
        for text in ["[1,2,3]", "[1,    2]", r#"[1,"a",3,4]"#, "[1,2 x]", "[1, x]"] {
            assert!(!engine_agrees(&validator, format!("{text:200}").as_bytes(), 1..70), "{text}");
        }
    }
}

#[test]
fn only_the_true_tag_chooses_a_variant() {
    check(
        "jtd",
        r#"{"elements": {"discriminator": "t", "mapping": {
            "a": {"properties": {"x": {"type": "string"}, "y": {"type": "boolean"}}},
            "b": {"properties": {"x": {"type": "string"}}, "optionalProperties": {"q\"t": {"type": "string"}}}}}}"#,
        &[
            r#"[{"t":"a","x":"","y":true},{"x":"","t":"a","y":true},{"x":"","y":true,"t":"a"}]"#,
            r#"[{"x":"","q\"t":"a","t":"b"},{"t":"b","x":"","t":"b"}]"#,
        ],
        &[
            r#"[{"x":"","q\"t":"b"}]"#,
            r#"[{"t":"b","x":"","t":"a"}]"#,
            r#"[{"x":"","y":true},{"t":"a","x":"","y":true}]"#,
            r#"[{"x":"","t":"a"}]"#,
            r#"[{"t":"b",}]"#,
            r#"[{"x":"""t":"b"}]"#,
        ],
    );
}

#[test]
fn a_tag_may_be_optional_or_open() {
    check(
        "json-schema",
        r#"{"anyOf": [
            {"properties": {"t": {"const": "a"}, "x": {"type": "string"}}},
            {"properties": {"t": {"const": "b"}, "x": {"type": "null"}}},
            {"properties": {"t": {"const": "c"}, "x": false}},
            {"properties": {"x": {"type": "boolean"}}}]}"#,
        &[r#"{"x":null}"#, r#"{"t":"b","x":null}"#, r#"{"t":"b","x":true}"#, r#"{"t":1,"x":true}"#],
        &[r#"{"x":1}"#, r#"{"t":"a","x":null}"#, r#"{"t":"z","x":null}"#],
    );
}

#[test]
fn lists_of_checked_strings_keep_every_rule() {
    let many = |last: usize| {
        format!("{{\"a\":{:?}}}", Vec::from_iter((0..20).chain([last]).map(|it| format!("x{it}"))))
    };
    check(
        "json-schema",
        r#"{"additionalProperties": {"type": "array", "uniqueItems": true, "minItems": 1,
            "items": {"type": "string", "anyOf": [{"enum": ["a", "b"]}, {"pattern": "^x"}]}}}"#,
        &[r#"{"a":["a","b","x1"],"b":["\u0061"]}"#, &many(20)],
        &[
            r#"{"a":[]}"#,
            r#"{"a":["a","a"]}"#,
            r#"{"a":["a","\u0061"]}"#,
            r#"{"a":["c"]}"#,
            r#"{"a":["a",]}"#,
            &many(3),
        ],
    );
}

#[test]
fn a_condition_minds_a_repeat_of_its_own_key_only() {
    let schema = r#"{"if": {"properties": {"t": {"const": "a"}, "u": {"properties": {"v": {"const": 1}}}}},
        "then": {"properties": {"x": {"type": "string"}}}}"#;
    let validator = validator("json-schema", schema);
    let code =
        |json: &str| validator.validate(json.as_bytes()).err().map(|it| it.violations()[0].code());
    assert_eq!(code(r#"{"t":"b","x":1,"x":2}"#), None);
    assert_eq!(code(r#"{"t":[],"x":1,"x":2}"#), None);
    assert_eq!(code(r#"{"t":"b","t":"a","x":1}"#), Some("repeated-key"));
    assert_eq!(code(r#"{"u":{"v":2,"v":1},"x":1}"#), Some("repeated-key"));
    assert_eq!(code(r#"{"t":"a","x":1}"#), Some("wrong-type"));
}

#[test]
fn logic_that_absent_keys_satisfy_still_binds_present_ones() {
    check(
        "json-schema",
        r#"{"properties": {"n": {"type": "number"}}, "additionalProperties": {"not": {"type": "null"}},
            "dependentSchemas": {"a": {"properties": {"n": {"maximum": 1}}}}}"#,
        &[r#"{"n":2}"#, r#"{"a":0,"n":1}"#, r#"{"a":0}"#],
        &[r#"{"n":""}"#, r#"{"a":0,"n":2}"#, r#"{"a":null}"#, r#"{"b":null}"#],
    );
}

#[test]
fn a_long_choice_among_constants_takes_each_in_any_spelling() {
    let cases = [
        ("N", ["7", "7.0", "0.7e1"], ["7.5", "70", "\"7\""]),
        ("N.5", ["7.5", "7.50", "75e-1"], ["7", "70.5", "-7.5"]),
        (
            r#"[N,"a"]"#,
            [r#"[7,"a"]"#, r#"[7.0,"\u0061"]"#, r#"[0,"a"]"#],
            [r#"["a",7]"#, "[7]", r#"[7,"a",1]"#],
        ),
        (
            r#"{"n":N,"on":[true]}"#,
            [r#"{"n":7,"on":[true]}"#, r#"{"on":[true],"n":7e0}"#, r#"{"n":7,"on":[true],"n":7}"#],
            [r#"{"n":7,"on":[false]}"#, r#"{"n":7}"#, r#"{"n":7,"on":[true],"n":8}"#],
        ),
    ];
    for (form, valid, invalid) in cases {
        for count in [9, 60] {
            let constants = Vec::from_iter((0..count).map(|n| form.replace('N', &n.to_string())));
            let listed = format!(r#"{{"enum": [{}]}}"#, constants.join(","));
            let one_of =
                format!(r#"{{"oneOf": [{{"const": {}}}]}}"#, constants.join(r#"}, {"const": "#));
            for schema in [listed, one_of] {
                check("json-schema", &schema, &valid[..2], &invalid);
                let validator = validator("json-schema", &format!(r#"{{"items": {schema}}}"#));
                for (values, verdict) in [(valid, true), (invalid, false)] {
                    for text in values.map(|value| format!("[{value}]")) {
                        assert_eq!(
                            engine_agrees(&validator, text.as_bytes(), [3]),
                            verdict,
                            "{text}"
                        );
                    }
                }
            }
        }
    }
    let literals = format!(r#"{{"type": "integer", "enum": {:?}}}"#, Vec::from_iter(0..20));
    check("json-schema-4", &literals, &["7"], &["7.0", "20"]);
}
