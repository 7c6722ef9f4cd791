//! The meaning of each Medea specification, and the rulings.

use schemaglot_medea::{Dialect, Medea, SchemaError, Validator, compile};
use schemaglot_test_kit::{assert_verdicts, medea};

fn first_code(text: &str) -> &'static str {
    compile(text).unwrap_err().diagnostics()[0].code()
}

#[track_caller]
fn check(cases: &[(&str, &str, &str)]) {
    for (body, valid, invalid) in cases {
        assert_verdicts(
            &compile(&medea(&format!("$schema $start{body}"))).unwrap(),
            valid,
            invalid,
        );
    }
}

#[test]
fn types() {
    check(&[
        ("", "null | 1 | [{}]", "undefined"),
        ("|>$type|>>$null|>>$boolean", "null | true", "0"),
        ("|>$type|>>$number|>>$string", r#"1.5 | """#, "null | []"),
        ("|>$type|>>$object|>>$array", r#"{"a": 1} | [1, null]"#, "1"),
        ("|>$type|>>foo||$schema foo", "1 | null", ""),
    ]);
}

#[test]
fn lists_and_tuples() {
    check(&[
        ("|>$element-type $number", "[] | [1]", "[null] | 1"),
        ("|>$element-type|>>$number", "[1]", "[null]"),
        (
            "|>$max-length 2|>$element-type $start|>$min-length 1|>$type|>>$null|>>$array",
            "null | [null, [null]]",
            "[] | [null, null, null]",
        ),
        ("|>$max-length 99999999999999999999999999", "[1]", "{}"),
        ("|>$min-length 99999999999999999999999999", "", "[1]"),
        ("|>$tuple", "[]", "[1]"),
        ("|>$tuple|>>$string|>>$null", r#"["", null]"#, r#"[""] | [null, ""] | ["", null, 1]"#),
    ]);
    assert_eq!(
        first_code(&medea(
            "$schema $start|>$min-length 99999999999999999999999|>$max-length 99999999999999999999998"
        )),
        "medea-min-over-max"
    );
}

#[test]
fn properties() {
    check(&[
        ("|>$properties", "{}", r#"{"a": 1} | []"#),
        ("|>$properties|>>$property-name \"a\"", r#"{"a": null}"#, "{}"),
        (
            "|>$properties|>>$property-name \"a\"|>>$property-schema $number|>>$optional-property",
            r#"{} | {"a": 1}"#,
            r#"{"a": null}"#,
        ),
        ("|>$properties|>>$additional-properties-allowed", r#"{"a": 1}"#, "1"),
        (
            "|>$properties|>>$property-name \"a\"|>>$additional-properties-allowed|>>$additional-property-schema $null",
            r#"{"a": 1, "b": null}"#,
            r#"{"a": 1, "b": 1}"#,
        ),
    ]);
}

#[test]
fn strings_are_verbatim() {
    check(&[(
        "|>$string-values|>>\"a\"b\"|>>\"\\n\"|>>\"\"",
        r#""a\"b" | "\\n" | """#,
        r#""\n" | null"#,
    )]);
}

#[test]
fn a_specification_binds_named_alternatives_of_its_kind() {
    check(&[(
        "|>$type|>>$array|>>numbers|>$max-length 1||$schema numbers|>$element-type $number",
        "[1] | [null]",
        "[1, 2]",
    )]);
    let pair = "$schema $start|>$type|>>$array|>>pair|>$max-length 1||$schema pair|>$tuple|>>$null|>>$null";
    let property =
        |kind: &str| format!("|>$properties|>>$property-name \"foo\"|>>$property-schema {kind}");
    let foo = format!(
        "$schema $start|>$type|>>$object|>>other{}||$schema other{}",
        property("$array"),
        property("$string")
    );
    for text in [pair, &foo] {
        assert_eq!(first_code(&medea(text)), "medea-contradiction");
    }
}

#[test]
fn the_limit_on_identifiers_is_in_bytes() {
    let with = |name: String| medea(&format!("$schema $start|>$type|>>{name}||$schema {name}"));
    assert!(compile(&with("é".repeat(16))).is_ok());
    assert_eq!(first_code(&with("é".repeat(17))), "medea-identifier-too-long");
}

#[test]
fn the_specifications_own_example_has_an_isolated_schema() {
    assert_eq!(first_code("$schema foo\n\n$schema $start\n"), "medea-isolated-schema");
}

#[test]
fn warnings_are_errors_when_strict() {
    for text in ["\u{FEFF}$schema $start\n", "$schema $start", "$schema $start\n\n"] {
        let schema = compile(text).unwrap();
        assert_eq!(SchemaError::deny(schema.warnings()).unwrap_err().diagnostics().len(), 1);
    }
    assert!(compile("$schema $start\r\n    $tuple\r\n").unwrap().warnings().is_empty());
}

#[test]
fn the_writer_puts_the_element_type_on_its_own_line() {
    let schema = compile(&medea("$schema $start|>$element-type $number")).unwrap();
    assert!(
        Medea::new()
            .write(&schema)
            .unwrap()
            .text()
            .contains("    $element-type\n        $number\n")
    );
}

#[test]
fn annotation_names_the_schema_of_each_part() {
    let text = medea(
        "$schema $start|>$element-type shape||$schema shape|>$type|>>dot|>>pair||$schema dot|>$tuple||$schema pair|>$tuple|>>$number|>>dot",
    );
    let shapes = Validator::new(&compile(&text).unwrap()).unwrap();
    let names = |validator: &Validator, json: &[u8]| {
        let annotations = validator.annotate(json).unwrap();
        annotations
            .iter()
            .map(|it| format!("{} {}", it.pointer(), it.names().collect::<Vec<_>>().join(",")))
            .collect::<Vec<_>>()
    };
    assert_eq!(
        names(&shapes, b"[[], [1, []]]"),
        [" $start", "/0 shape,dot", "/1 shape,pair", "/1/1 dot"]
    );
    assert_eq!(names(&shapes.entry("dot").unwrap(), b"[]"), [" dot"]);
}

#[test]
fn each_error_is_shown_as_in_its_snapshot() {
    schemaglot_test_kit::snapshot_errors(&Medea::new(), env!("CARGO_MANIFEST_DIR"));
}
