//! The rulings, references to files, and the errors that documents get.

use std::fs;
use std::io::Read;

use schemaglot_json_schema::ir::Source;
use schemaglot_json_schema::value::Value;
use schemaglot_json_schema::{
    Dialect, Draft, JsonSchema, Limits, SchemaError, Validator, compile, load,
};
use schemaglot_test_kit::assert_verdicts;

fn code<T: std::fmt::Debug>(outcome: Result<T, SchemaError>) -> &'static str {
    outcome.unwrap_err().diagnostics()[0].code()
}

/// Each error as its code, its pointer and its schema pointer.
fn errors(schema: &str, document: &str) -> Vec<String> {
    let report = Validator::new(&compile(schema).unwrap())
        .unwrap()
        .validate(document.as_bytes())
        .unwrap_err();
    report
        .violations()
        .iter()
        .map(|it| {
            format!("{} {} {}", it.code(), it.pointer(), it.schema_pointer().unwrap_or_default())
        })
        .collect()
}

#[test]
fn numbers_are_exact_and_equal_by_value() {
    for (schema, valid, invalid) in [
        (r#"{"multipleOf": 0.01}"#, "19.99 | 1e999999999", "19.999 | 1e-999999999"),
        (r#"{"exclusiveMaximum": 1e400}"#, "9.99e399", "1e400 | 1e999999999"),
        (
            r#"{"const": {"a": [1, "é"], "b": null}}"#,
            r#"{"b": null, "a": [1.0, "\u00e9"]}"#,
            r#"{"a": [1, "é"]}"#,
        ),
        (r#"{"type": "integer", "enum": [1, 2.5, "3"]}"#, "1 | 1.0", r#"2.5 | "3""#),
        (
            r#"{"uniqueItems": true}"#,
            "[1, true, [1], {}]",
            r#"[1e2, 100] | [{"a": 1, "b": 2}, {"b": 2, "a": 1}]"#,
        ),
    ] {
        assert_verdicts(&compile(schema).unwrap(), valid, invalid);
    }
}

#[test]
fn the_draft_comes_from_the_schema_or_else_the_dialect() {
    let old = JsonSchema::new().with_draft(Draft::V4);
    assert_verdicts(&old.compile_str("type: integer").unwrap(), "1", "1.0");
    let declared = r#"{"$schema": "http://json-schema.org/draft-07/schema#", "type": "integer"}"#;
    assert_verdicts(&old.compile_str(declared).unwrap(), "1.0", "1.5");
}

#[test]
fn patterns_are_ecma_262s() {
    for (pattern, valid, invalid) in [
        (r"^\\d\\w\\s.$", r#""1_\u00a0😀""#, r#""٣a a" | "1é a" | "1a \n" | "1a a\n""#),
        (r"^[\\w-.]+{x}]$", r#""a-.{x}]""#, r#""a,{x}]""#),
        (r"^(?!a)\\b(?<q>['x])?\\k<q>z", r#""xxz" | "z""#, r#""az" | "xz""#),
        (r"^\\uD83D\\uDE00[^]\\p{Lu}", r#""😀\nÉ""#, r#""😀\né""#),
        ("^(a+)+$", r#""aaaa""#, &format!("\"{}b\"", "a".repeat(100_000))),
    ] {
        assert_verdicts(
            &compile(&format!(r#"{{"pattern": "{pattern}"}}"#)).unwrap(),
            valid,
            invalid,
        );
    }
    for pattern in
        ["(", "a**", "[b-a]", r"\\A", r"\\2()", "a(?i)b", "(?ii:a)", "a{2,1}", r"\\p{Nope}"]
    {
        assert_eq!(
            code(compile(&format!(r#"{{"pattern": "{pattern}"}}"#))),
            "json-schema-invalid-pattern"
        );
    }
}

#[test]
fn patterns_get_ecma_262s_verdicts() {
    let (long, path) = ("é".repeat(800), "a".repeat(100_000));
    for (pattern, valid, invalid) in [
        (r"^\p{L}{1,800}$", &*long, &*format!("{long}é")),
        ("^(?:((a{999}){999}){999}|b)$", "b", "aaa"),
        ("^(?s:.).$", "\na", "a\n"),
        ("(?m:^b$)", "a\rb\u{2028}c", "ab"),
        ("^(?i:a(?-i:b)k)$", "Ab\u{212A}", "ABk"),
        ("(?i)^abort$", "ABORT", "warn"),
        ("^(?:(?!b))?a", "a", "b"),
        (r".*(?<!\.js)$", &path, &format!("{path}.js")),
        (r"^(?!x)(a+)+$", &path, &format!("{path}b")),
        // Each round of a repetition starts with its groups empty.
        (r"^(?:(a)|b)*\1$", "abb", "aba"),
        (r"^(?i:(é)\1)$", "éÉ", "ée"),
        // A look-behind reads from right to left.
        (r"(?<=^\1(a+))b", "aab", "ab"),
        (r"^(?:(?<x>a)|(?<x>b))\k<x>$", "bb", "b"),
        (r"^[^\u{0}-\u{D7FF}\u{E000}-\u{FFFF}]$", "😀", "\u{E000}"),
    ] {
        let schema = Value::object([("pattern", pattern)]).to_string();
        let [valid, invalid] = [valid, invalid].map(|it| Value::from(it).to_string());
        assert!(
            Validator::new(&compile(&schema).unwrap()).unwrap().is_valid(valid.as_bytes()),
            "{pattern}"
        );
        assert_eq!(errors(&schema, &invalid), ["unmatched-string  /pattern"], "{pattern}");
    }
}

#[test]
fn a_pattern_at_its_step_limit_is_an_error_under_not_too() {
    let costly = format!("\"{}\"", "a".repeat(60));
    assert_eq!(
        errors(r#"{"not": {"pattern": "^(a|aa)+(?=\\1)b"}}"#, &costly),
        ["pattern-too-costly  "]
    );
}

#[test]
fn a_repeated_key_is_refused_where_a_parser_could_choose() {
    let twice = r#"{"a": 1, "a": "x"}"#;
    for schema in [
        r#"{"not": {"properties": {"a": {"type": "string"}}}}"#,
        r#"{"minProperties": 2}"#,
        r#"{"if": {"properties": {"a": {"const": 1}}}, "then": false}"#,
    ] {
        assert!(errors(schema, twice)[0].starts_with("repeated-key"), "{schema}");
    }
    assert_verdicts(
        &compile(r#"{"properties": {"a": {"minimum": 1}}}"#).unwrap(),
        twice,
        r#"{"a": 0, "a": 1}"#,
    );
}

#[test]
fn an_error_names_its_one_cause_and_its_keyword() {
    let pets = r##"{"allOf": [{"$ref": "#/$defs/pet"}], "unevaluatedProperties": false,
        "oneOf": [{"properties": {"kind": {"const": "cat"}, "lives": {"maximum": 9}}}, {"properties": {"kind": {"const": "dog"}}}],
        "$defs": {"pet": {"type": "object", "required": ["kind"], "properties": {"name": {"type": "string"}}}}}"##;
    for (document, error) in [
        (
            r#"{"lives": 10, "kind": "cat"}"#,
            "number-out-of-range /lives /oneOf/0/properties/lives/maximum",
        ),
        (r#"{"kind": "dog", "lives": 1}"#, "unknown-field /lives /unevaluatedProperties"),
        (r#"{"kind": "cta"}"#, "unlisted-string /kind /oneOf"),
        (r#"{"kind": "cat", "name": 1}"#, "wrong-type /name /$defs/pet/properties/name/type"),
        ("{}", "missing-field  /$defs/pet/required/0"),
        ("[]", "wrong-type  /$defs/pet/type"),
    ] {
        assert_eq!(errors(pets, document), [error]);
    }

    // The tag is first, so each row is read once and nothing is held.
    let rows = r##"{"items": {"$ref": "urn:pets"}}"##;
    let dialect = JsonSchema::new().with_resolver(move |_| Ok(Source::new("pets", pets)));
    let validator = Validator::new(&dialect.compile_str(rows).unwrap())
        .unwrap()
        .with_limits(Limits::new().with_max_held_bytes(1000));
    let long = br#"[{"kind": "cat", "name": ""#.chain(std::io::repeat(b'a').take(1 << 20)).chain(&br#""}]"#[..]);
    validator.validate_reader(long).unwrap();
}

#[test]
fn a_long_list_is_checked_for_repeats() {
    let numbers: Vec<String> = (0..200_000).map(|it| it.to_string()).collect();
    assert_eq!(
        errors(r#"{"uniqueItems": true}"#, &format!("[{},7e0]", numbers.join(","))),
        ["equal-elements /200000 /uniqueItems"]
    );
}

#[test]
fn only_what_the_entry_reaches_must_resolve() {
    let api = "openapi: 3.1.0\ncomponents: {schemas: {Pet: {type: string}, Bad: {type: text}}}\n$defs: {a: {$ref: gone.json}, b: {const: 1}}";
    let entry = |name| {
        JsonSchema::new().compile_entry(&Source::new("api.yaml", api).into(), &Limits::new(), name)
    };
    assert_verdicts(&entry("#/components/schemas/Pet").unwrap(), r#""a""#, "1");
    assert_verdicts(&JsonSchema::new().entry(&entry("#").unwrap(), "b").unwrap(), "1", "2");
    assert_eq!(
        ["a", "c", "#/components/schemas/Bad"].map(|it| code(entry(it))),
        ["json-schema-unresolved-reference", "unknown-entry", "json-schema-invalid"]
    );
    assert_eq!(
        code(compile(r##"{"anyOf": [{"type": "null"}, {"$ref": "#"}]}"##)),
        "circular-definition"
    );
}

#[test]
fn files_are_read_beside_a_file_and_under_a_folder_only() {
    let top = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| {
        let path = top.path().join(name);
        fs::create_dir_all(path.parent().unwrap())
            .and_then(|()| fs::write(&path, text))
            .map(|()| path)
            .unwrap()
    };
    let secret = write("secret.json", "true");
    write("open/a b.yaml", "type: string");
    write("open/up.json", r#"{"$ref": "../secret.json"}"#);
    let main =
        write("main.json", r#"{"$id": "https://example.com/main", "$ref": "open/a%20b.yaml"}"#);
    assert_verdicts(&load(&main).unwrap(), r#""a""#, "1");

    let unresolved = "json-schema-unresolved-reference";
    let from_memory = Source::new(main.to_str().unwrap(), r#"{"$ref": "secret.json"}"#);
    assert_eq!(code(JsonSchema::new().compile(&from_memory.into(), &Limits::new())), unresolved);
    assert_eq!(
        code(load(write(
            "absolute.json",
            &format!(r#"{{"$ref": "file://{}"}}"#, secret.display())
        ))),
        unresolved
    );
    let dialect = JsonSchema::new().with_resources("https://example.com/", top.path().join("open"));
    let refer =
        |path: &str| dialect.compile_str(&format!(r#"{{"$ref": "https://example.com/{path}"}}"#));
    assert!(refer("a%20b.yaml").is_ok());
    for path in ["../secret.json", "..%2Fsecret.json", "up.json"] {
        assert_eq!(code(refer(path)), unresolved, "{path}");
    }
}

#[test]
fn formats_are_checked_on_request() {
    let schema = r#"{"prefixItems": [{"format": "date"}, {"format": "email"}, {"format": "idn-hostname"}, {"format": "duration"}]}"#;
    let invalid = r#"["2023-02-29"] | [0, "a..b@example.com"] | [0, 0, "a·b"] | [0, 0, 0, "P1H"]"#;
    assert_verdicts(&compile(schema).unwrap(), invalid, "");
    let checked = JsonSchema::new().with_formats(true).compile_str(schema).unwrap();
    assert_verdicts(&checked, r#"["2024-02-29", "a@[192.0.2.1]", "l·l", "PT1H"]"#, invalid);
}

#[test]
fn each_error_is_shown_as_in_its_snapshot() {
    let strict = r#"{"$vocabulary": {"https://example.com/vocab/units": true}}"#;
    let dialect = JsonSchema::new().with_formats(true).with_resolver(move |uri| match uri {
        "urn:strict" => Ok(Source::new("strict", strict)),
        _ => Err("it is not at hand".to_owned()),
    });
    schemaglot_test_kit::snapshot_errors(&dialect, env!("CARGO_MANIFEST_DIR"));
}

/// The conversion to JSON Schema without its `$schema`, and the annotations that it gives advice on.
fn converted(schema: &str) -> (String, Vec<String>) {
    let conversion = schemaglot_json_schema::write(&compile(schema).unwrap());
    compile(conversion.text()).unwrap();
    let output: Value = conversion.text().parse().unwrap();
    let lost =
        conversion.findings().iter().map(|it| it.message().split('`').nth(1).unwrap().to_owned());
    (Value::object(output.as_object().unwrap()[1..].to_vec()).to_string(), lost.collect())
}

#[test]
fn annotations_are_written_as_they_were_read() {
    for schema in [
        r#"{"$id":"urn:a","title":"A","description":" b ","default":{"$ref":1},"examples":[1],"deprecated":true}"#,
        r#"{"format":"email","readOnly":true,"$comment":"c","x-own":[1],"type":"string"}"#,
        r#"{"title":"Whole","allOf":[{"title":"Part","type":"null"}]}"#,
    ] {
        assert_eq!(converted(schema), (schema.to_owned(), Vec::new()));
    }
    let old = r#"{"$schema":"http://json-schema.org/draft-04/schema","id":"urn:a","type":"null"}"#;
    assert_eq!(converted(old).0, r#"{"$id":"urn:a","type":"null"}"#);
}

#[test]
fn an_annotation_that_is_left_out_gets_advice() {
    let in_draft_7 = r#""$schema":"http://json-schema.org/draft-07/schema""#;
    for (members, lost) in [
        (r#""items":{"$id":"urn:inner"}"#, "$id"),
        (r#""deprecated":"use another""#, "deprecated"),
        (r#""type":"string","enum":[null,"a"],"enumNames":["None","A"]"#, "enumNames"),
        (r##""items":{"$ref":"#","format":"email"}"##, "format beside $ref"),
        (r##""x-link":{"$ref":"#/definitions/a"}"##, "x-link"),
        (r#""prefixItems":[{"type":"null"}]"#, "prefixItems"),
        (r#""type":"string","properties":{"a":{"title":"A"}}"#, "properties"),
    ] {
        assert_eq!(converted(&format!("{{{in_draft_7},{members}}}")).1, [lost]);
    }
}

#[test]
fn an_id_starts_a_resource_under_any_base() {
    for (outer, inner) in
        [("urn:example:root", "inner"), ("tag:a,2026:b/c", "./d"), ("urn:a", "http://[")]
    {
        let inner = format!(
            r##"{{"$id": "{inner}", "$ref": "#/$defs/m", "$defs": {{"m": {{"type": "integer"}}}}}}"##
        );
        let schema = format!(
            r##"{{"$id": "{outer}", "allOf": [{inner}], "$defs": {{"m": {{"type": "string"}}}}}}"##
        );
        assert_verdicts(&compile(&schema).unwrap(), "1", r#""a""#);
    }
}

#[test]
fn no_id_hides_the_file_beside_a_schema() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("n.json"), r#"{"type": "number"}"#).unwrap();
    for id in ["/schemas/s.json", "schemas/s.json", "urn:example:s", "file:///elsewhere/s.json"] {
        fs::write(folder.path().join("s.json"), format!(r#"{{"$id": "{id}", "$ref": "n.json"}}"#))
            .unwrap();
        let schema = load(folder.path().join("s.json")).unwrap();
        assert_verdicts(&schema, "1", "null");
        assert_eq!(schemaglot_json_schema::documents(&schema)[0].0, "s.json");
    }
}

#[test]
fn a_message_has_the_whole_of_a_url() {
    let url = format!("https://example.com/{}address.json", "long/".repeat(30));
    assert!(compile(&format!(r#"{{"$ref": "{url}"}}"#)).unwrap_err().to_string().contains(&url));
}

#[test]
fn draft_5_is_draft_4() {
    let schema = r#"{"$schema": "http://json-schema.org/draft-05/schema#", "type": "integer"}"#;
    assert_verdicts(&compile(schema).unwrap(), "1", "1.0");
}

#[test]
fn formats_keep_to_their_standards() {
    let email: [&[&str]; 2] = [
        &[
            "a@xn--a.com",
            "a@[ipv6:::1]",
            "a@[127.0.0.001]",
            "a@[IPv6:::ffff:1.2.3.04]",
            r#""\\\""@a"#,
        ],
        &["a@[IPv6:1:2:3:4:5:6::7]", "a@[1.2.3.+4]", "a@[x:1]", r#""\\"a"@a"#, r#""a\"@a"#, "é@a"],
    ];
    for (format, [valid, invalid]) in [
        ("email", email),
        ("idn-email", [&["é@é.com"], &[r#""\é"@a"#, "a@é\u{3002}com"]]),
        (
            "idn-hostname",
            [
                &["bücher.Example"],
                &["bÜcher", "ａ.com", "a\u{AD}b", "e\u{301}", "a\u{20D0}", "\u{1100}"],
            ],
        ),
        (
            "regex",
            [
                &["(?s-i:.)", "a{99999999999}", "(?<a>x)|(?<a>y)", r"(?<\u0061>x)\k<a>", r"\p{Cs}"],
                &["(?i)a", "(?<a>x)(?<a>y)", "(?-:a)", "a{2,1}"],
            ],
        ),
    ] {
        let schema = JsonSchema::new()
            .with_formats(true)
            .compile_str(&format!(r#"{{"format": "{format}"}}"#));
        let validator = Validator::new(&schema.unwrap()).unwrap();
        for text in valid.iter().chain(invalid) {
            let is_valid = validator.is_valid(Value::from(*text).to_string().as_bytes());
            assert_eq!(is_valid, valid.contains(text), "{format}: {text}");
        }
    }
}

#[test]
fn the_host_names_of_two_drafts_are_two_checks() {
    let in_draft = |number: u8| {
        format!(
            r#"{{"$id": "urn:{number}", "$schema": "http://json-schema.org/draft-0{number}/schema", "format": "hostname"}}"#
        )
    };
    for [first, second] in [[6, 7], [7, 6]] {
        let both = format!(r#"{{"allOf": [{}, {}]}}"#, in_draft(first), in_draft(second));
        let schema = JsonSchema::new().with_formats(true).compile_str(&both).unwrap();
        assert_verdicts(&schema, r#""a.com""#, r#""xn--a.com""#);
    }
}

#[test]
fn leading_flags_are_written_as_ecma_262_has_them() {
    assert!(converted(r#"{"type": "string", "pattern": "(?i)a|b"}"#).0.contains("(?i:a|b)"));
}

#[test]
fn a_slip_for_an_own_keyword_or_format_gets_a_warning() {
    let dialect = JsonSchema::new()
        .with_format("sku", |_| true)
        .with_format("dates", |_| true)
        .with_keyword("x-max-words", |_| Ok(|_: &Value| Ok(())))
        .with_keyword("palindrome", |_| Ok(|_: &Value| Ok(())));
    let helps = |schema: &str| -> Vec<String> {
        let schema = dialect.compile_str(schema).unwrap();
        schema.warnings().iter().map(|warning| warning.help().unwrap().to_owned()).collect()
    };
    for (schema, meant) in [
        (r#"{"x-max-word": 2}"#, "x-max-words"),
        (r#"{"x-maxWords": 2}"#, "x-max-words"),
        (r#"{"type": "string", "pallindrom": true}"#, "palindrome"),
        (r#"{"format": "skus"}"#, "sku"),
    ] {
        assert_eq!(helps(schema), [format!("did you mean `{meant}`?")], "{schema}");
    }
    for schema in [r#"{"x-min-words": 2}"#, r#"{"format": "date"}"#, r#"{"format": "colour"}"#] {
        assert!(helps(schema).is_empty(), "{schema}");
    }
}
