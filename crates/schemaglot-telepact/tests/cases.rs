//! The examples of Telepact's guide in both editions, the rulings, and messages.

use schemaglot_telepact::ir::Source;
use schemaglot_telepact::{
    Api, Dialect, Edition, Limits, Refusal, Schema, SchemaError, Telepact, Validator, load,
};
use schemaglot_test_kit::assert_verdicts;

fn dialect(id: &str) -> Telepact {
    let editions = [Edition::V2025, Edition::V2026].map(|it| Telepact::new().with_edition(it));
    editions.into_iter().find(|it| it.id() == id).unwrap_or_default()
}

fn compile(id: &str, text: &str) -> Result<Schema, SchemaError> {
    dialect(id).compile_str(text)
}

fn entry(id: &str, text: &str, name: &str) -> Schema {
    dialect(id).compile_entry(&Source::new("schema", text).into(), &Limits::new(), name).unwrap()
}

fn first_code(id: &str, text: &str) -> &'static str {
    compile(id, text).unwrap_err().diagnostics()[0].code()
}

const GUIDE: &str = r#"[
  {"struct.One": {"field": ["boolean"], "anotherField": ["array", ["string"]]}},
  {"struct.Two": {"optionalField!": ["boolean"], "anotherOptionalField!": ["integer"]}},
  {"union.One": [{"Tag": {"field": ["integer"]}}, {"EmptyTag": {}}]},
  {"union.Two": [{"Tag": {"optionalField!": ["string"]}}]},
  {"fn.one": {"field": ["integer"], "optionalField!": ["string"]}, "->": [{"Ok_": {"field": ["boolean"]}}]},
  {"fn.two": {}, "->": [{"Ok_": {}}, {"Error": {"field": ["string"]}}]},
  {"errors.One": [{"Error1": {"field": ["integer"]}}, {"Error2": {}}]},
  {"headers.One": {"@requestHeader": ["boolean"], "@anotherRequestHeader": ["integer"]}, "->": {"@responseHeader": ["string"]}}
]"#;

const SHOP: &str = r#"
- info.Shop: {}
- ///: |
    Something for sale.
  struct.Item: {name: string, price: number}
- union.Stock:
    - Plenty: {count: integer, shelf: string}
    - Gone: {}
- ///: Looks an item up.
  fn.get: {id: integer}
  ->:
    - Ok_: {item: struct.Item, stock: union.Stock}
"#;

#[test]
fn type_expressions_in_both_editions() {
    for (in_2025, in_2026, valid, invalid) in [
        (r#"["boolean"]"#, "boolean", "true | false", "null | 0"),
        (
            r#"["integer"]"#,
            "integer",
            "1 | 0 | -1 | -9223372036854775808",
            "null | 0.1 | 1.0 | 9223372036854775808",
        ),
        (r#"["number"]"#, "number", "0.1 | -0.1 | 1e999", r#"null | "0" | 9223372036854775808"#),
        (r#"["string"]"#, r#""string""#, r#""" | "text""#, "null | 0"),
        (r#"["bytes"]"#, "bytes", r#""YQ==""#, r#""YQ""#),
        (r#"["array", ["boolean"]]"#, r#"["boolean"]"#, "[] | [true, false]", "null | 0 | {}"),
        (
            r#"["object", ["integer"]]"#,
            r#"{"string": "integer"}"#,
            r#"{} | {"key1": 0, "key2": 1}"#,
            "null | 0 | []",
        ),
        (r#"["any"]"#, "any", r#"false | 0 | 0.1 | "" | [] | {}"#, "null"),
        (r#"["boolean?"]"#, "boolean?", "null | true | false", "0"),
        (r#"["integer?"]"#, "integer?", "null | 1 | 0 | -1", "0.1"),
        (r#"["number?"]"#, "number?", "null | 0.1 | -0.1", r#""0""#),
        (r#"["string?"]"#, "string?", r#"null | "" | "text""#, "0"),
        (r#"["any?"]"#, "any?", r#"null | false | 0 | 0.1 | "" | [] | {}"#, ""),
        (r#"["_ext.Select_"]"#, "_ext.Select_", r#"{"a": 1}"#, "[]"),
    ] {
        assert_verdicts(&entry("telepact-2025", "[]", in_2025), valid, invalid);
        assert_verdicts(&entry("telepact-2026", "[]", in_2026), valid, invalid);
    }
    assert_verdicts(
        &entry("telepact-2025", "[]", r#"["array?", ["boolean?"]]"#),
        "null | [] | [true, null]",
        "0 | {}",
    );
    assert_verdicts(
        &entry("telepact-2025", "[]", r#"["object?", ["integer?"]]"#),
        r#"null | {} | {"key1": 0}"#,
        "0 | []",
    );
}

#[test]
fn definitions_and_messages_in_both_editions() {
    let migrated = dialect("telepact-2026").write(&compile("telepact", GUIDE).unwrap()).unwrap();
    assert_eq!(migrated.warnings(), []);
    for (name, valid, invalid) in [
        ("struct.One", r#"{"field": true, "anotherField": ["text1", "text2"]}"#, "null | {}"),
        ("struct.Two", r#"{"optionalField!": true} | {}"#, r#"null | {"wrongField": true}"#),
        (
            "union.One",
            r#"{"Tag": {"field": 0}} | {"EmptyTag": {}}"#,
            r#"null | {} | {"EmptyTag": {}, "EmptyTag": {}}"#,
        ),
        ("union.Two", r#"{"Tag": {"optionalField!": "text"}} | {"Tag": {}}"#, "null | {}"),
        (
            "request",
            r#"[{}, {"fn.one": {"field": 1}}] | [{}, {"fn.two": {}}] | [{"@requestHeader": true, "@other": 1}, {"fn.ping_": {}}]"#,
            r#"[{"@requestHeader": 1}, {"fn.ping_": {}}] | [{"@anotherRequestHeader": true}, {"fn.ping_": {}}]"#,
        ),
        (
            "response:fn.one",
            r#"[{}, {"Ok_": {"field": true}}] | [{}, {"Error1": {"field": 1}}]"#,
            r#"[{}, {"Error": {"field": "text"}}]"#,
        ),
        (
            "response:fn.two",
            r#"[{}, {"Error": {"field": "text"}}] | [{}, {"Error2": {}}]"#,
            "[{}, {}]",
        ),
        (
            "response:fn.ping_",
            r#"[{"@responseHeader": "text"}, {"Ok_": {}}] | [{"@unspecifiedHeader": true}, {"Ok_": {}}]"#,
            r#"[{"@responseHeader": 1}, {"Ok_": {}}] | [{}, {"Error2": {}}]"#,
        ),
    ] {
        assert_verdicts(&entry("telepact", GUIDE, name), valid, invalid);
        assert_verdicts(&entry("telepact", migrated.text(), name), valid, invalid);
    }
    assert_verdicts(
        &entry("telepact", GUIDE, "fn.one"),
        r#"{"field": 0} | {"field": 1, "optionalField!": "text"}"#,
        "null | {}",
    );
    assert_verdicts(&entry("telepact", GUIDE, "fn.two"), "{}", r#"null | {"wrongField": 0}"#);
    assert_verdicts(&entry("telepact", migrated.text(), "fn.two"), r#"{"fn.two": {}}"#, "{}");
}

#[test]
fn the_guides_trailing_comma_is_named() {
    assert_eq!(first_code("telepact", r#"[{"fn.f": {}, "->": [{"Ok_": {},}]}]"#), "trailing-comma");
}

#[test]
fn any_unambiguous_expression_decides_the_edition() {
    let with = |other: &str| {
        format!(
            r#"[{{"struct.S": {{"a": ["string"]}}}}, {{"union.U": [{{"A": {{"b": {other}}}}}]}}]"#
        )
    };
    for (other, document, warnings) in [
        (r#"["any"]"#, r#"{"a": ""}"#, 1),
        (r#"["object", ["any"]]"#, r#"{"a": ""}"#, 0),
        (r#"[["any"]]"#, r#"{"a": []}"#, 0),
        (r#""any""#, r#"{"a": []}"#, 0),
    ] {
        let schema = entry("telepact", &with(other), "struct.S");
        assert_verdicts(&schema, document, "");
        assert_eq!(schema.warnings().len(), warnings);
    }
    assert_verdicts(
        &entry("telepact", "- struct.S: {a: [string]}", "struct.S"),
        r#"{"a": []}"#,
        r#"{"a": ""}"#,
    );
}

#[test]
fn the_standard_definitions_follow_the_edition() {
    let (bare, with_id) =
        (r#"[{}, {"ErrorUnknown_": {}}]"#, r#"[{}, {"ErrorUnknown_": {"caseId": ""}}]"#);
    assert_verdicts(&entry("telepact-2025", "[]", "response:fn.api_"), bare, with_id);
    assert_verdicts(&entry("telepact-2026", "[]", "response:fn.api_"), with_id, bare);

    let function = r#"{"fn.f": {}, "->": [{"Ok_": {}}]}"#;
    let refused = r#"[{}, {"ErrorUnauthorized_": {}}]"#;
    for (dialect, auth, header) in [
        ("telepact-2025", r#""struct.Auth_": {}"#, "{}"),
        ("telepact-2026", r#""union.Auth_": [{"Key": {}}]"#, r#"{"Key": {}}"#),
    ] {
        let text = format!("[{function}, {{{auth}}}]");
        assert_verdicts(&entry(dialect, &text, "response:fn.f"), refused, "");
        assert_verdicts(&entry(dialect, &format!("[{function}]"), "response:fn.f"), "", refused);
        for target in ["telepact-2025", "telepact-2026"] {
            let header = match target {
                _ if target == dialect => header,
                "telepact-2025" => "{}",
                _ => r#"{"Credentials": {}}"#,
            };
            let converted = self::dialect(target).write(&compile(dialect, &text).unwrap()).unwrap();
            let request = |header| format!(r#"[{{"@auth_": {header}}}, {{"fn.f": {{}}}}]"#);
            assert_verdicts(
                &compile(target, converted.text()).unwrap(),
                &request(header),
                &request("1"),
            );
        }
    }
}

#[test]
fn a_directory_is_one_schema_with_real_positions() {
    let api = tempfile::tempdir().unwrap();
    let write = |name, text| std::fs::write(api.path().join(name), text).unwrap();
    write("a.telepact.json", r#"[{"struct.A": {"b": "struct.B"}}]"#);
    write("b.telepact.yaml", "# é\n- struct.B: &fields {x: integer}\n- struct.C: *fields\n");
    assert_verdicts(&load(api.path()).unwrap().entry("struct.C").unwrap(), r#"{"x": 1}"#, "{}");
    write("c.telepact.yaml", "- ///: ☕\n  struct.A: {é: integer, y: intger}\n");
    let error = load(api.path()).unwrap_err();
    assert!(error.diagnostics().iter().all(|it| it.file().unwrap().ends_with("c.telepact.yaml")));
    assert_eq!(
        Vec::from_iter(error.diagnostics().iter().map(|it| format!(
            "{} {}",
            it.location().unwrap(),
            it.code()
        ))),
        [
            "2:14 telepact-invalid-name",
            "2:3 telepact-duplicate-definition",
            "2:29 telepact-unknown-type"
        ]
    );
}

fn shop() -> Api {
    Api::new(&compile("telepact", SHOP).unwrap()).unwrap()
}

/// The tag of a reply, and each case as its path and its reason.
fn summary(refusal: Refusal) -> String {
    let (tag, body) = &refusal.reply().as_object().unwrap()[0];
    let cases = body["cases"]
        .as_array()
        .into_iter()
        .flatten()
        .map(|it| format!(" {}{}", it["path"], it["reason"]));
    format!(
        "{tag}{}",
        cases.chain(body.get("reasons").map(|it| format!(" {it}"))).collect::<String>()
    )
    .replace('"', "")
}

#[test]
fn a_bad_request_gets_a_servers_reply() {
    let (api, responses) =
        (shop(), Validator::new(&entry("telepact", SHOP, "response:fn.get")).unwrap());
    for (request, reply) in [
        ("[{}", "ErrorParseFailure_ [{ExpectedJsonArrayOfTwoObjects:{}}]"),
        (
            r#"[{}, {"fn.get": 1}]"#,
            "ErrorParseFailure_ [{ExpectedJsonArrayOfAnObjectAndAnObjectOfOneObject:{}}]",
        ),
        (r#"[{}, {"fn.put": {}}]"#, "ErrorInvalidRequestBody_ [fn.put]{FunctionUnknown:{}}"),
        (
            r#"[{}, {"fn.get": {"id": null}}]"#,
            "ErrorInvalidRequestBody_ [fn.get,id]{TypeUnexpected:{actual:{Null:{}},expected:{Integer:{}}}}",
        ),
        (
            r#"[{}, {"fn.get": {"x": 1}}]"#,
            "ErrorInvalidRequestBody_ [fn.get]{RequiredObjectKeyMissing:{key:id}} [fn.get,x]{ObjectKeyDisallowed:{}}",
        ),
        (
            r#"[{"x": 1}, {"fn.get": {}}]"#,
            "ErrorInvalidRequestHeaders_ [x]{RequiredObjectKeyPrefixMissing:{prefix:@}}",
        ),
        (
            r#"[{"\u0040select_": {"struct.Item": ["size"], "struct.Other": []}}, {"fn.get": {"id": 1}}]"#,
            "ErrorInvalidRequestHeaders_ [@select_,struct.Item,0]{ArrayElementDisallowed:{}} [@select_,struct.Other]{ObjectKeyDisallowed:{}}",
        ),
    ] {
        let refusal = api.check_request(request.as_bytes()).unwrap_err();
        responses.validate(format!("[{{}}, {}]", refusal.reply()).as_bytes()).unwrap();
        assert_eq!(summary(refusal), reply);
    }
}

#[test]
fn a_response_may_lack_what_was_not_selected() {
    let api = shop();
    let select = r#"{"struct.Item": ["name"], "union.Stock": {"Plenty": ["count"]}}"#;
    let request = api
        .check_request(
            format!("\u{FEFF} [{{\"@select_\": {select}}}, {{\"fn.\\u0067et\": {{\"id\": 1}}}}]")
                .as_bytes(),
        )
        .unwrap();
    let partial = br#"[{}, {"Ok_": {"item": {"name": ""}, "stock": {"Plenty": {"count": 1}}}}]"#;
    request.check_response(partial).unwrap();
    assert_eq!(
        request.function().check_response(partial).unwrap_err().report().violations().len(),
        2
    );
    let nameless = request
        .check_response(br#"[{"@id_": null}, {"Ok_": {"item": {}, "stock": {"Gone": {}}}}]"#)
        .unwrap_err();
    assert_eq!(
        summary(nameless),
        "ErrorInvalidResponseBody_ [Ok_,item]{RequiredObjectKeyMissing:{key:name}}"
    );

    let request = api
        .check_request(br#"[{"@select_": {"->": {"Ok_": []}}}, {"fn.get": {"id": 1}}]"#)
        .unwrap();
    assert!(
        summary(request.check_response(br#"[{"x": 1}, {"Ok_": {}}]"#).unwrap_err())
            .starts_with("ErrorInvalidResponseHeaders_")
    );
}

#[test]
fn a_response_body_of_the_wrong_shape_is_not_a_parse_failure() {
    let refusal = shop().function("fn.get").unwrap().check_response(b"[{}, {}]").unwrap_err();
    assert_eq!(serde_json::to_string(refusal.reply()).unwrap(), refusal.reply().to_string());
    assert_eq!(
        summary(refusal),
        "ErrorInvalidResponseBody_ []{ObjectSizeUnexpected:{actual:0,expected:1}}"
    );
}

#[test]
fn yaml_merges_keys() {
    let text = "- struct.A: &a {x: string, y: string}\n- struct.B:\n    <<: *a\n    y: integer\n";
    assert_verdicts(
        &entry("telepact", text, "struct.B"),
        r#"{"x": "", "y": 1}"#,
        r#"{"y": 1} | {"x": "", "y": ""}"#,
    );
}

#[test]
fn functions_types_and_docs_are_listed() {
    let api = shop();
    assert_eq!(
        api.functions().map(|it| it.name()).collect::<Vec<_>>(),
        ["fn.ping_", "fn.api_", "fn.get"]
    );
    let own = api.definitions().filter(|it| it.is_type() && !it.is_standard());
    assert_eq!(
        own.map(|it| (it.name(), it.doc())).collect::<Vec<_>>(),
        [
            ("struct.Item", Some("Something for sale.\n")),
            ("union.Stock", None),
            ("fn.get", Some("Looks an item up."))
        ]
    );
}

fn in_yaml(text: &str) -> Result<Schema, SchemaError> {
    Telepact::new().compile(&Source::new("a.telepact.yaml", text).into(), &Limits::new())
}

#[test]
fn yaml_scalars_mean_what_they_do_to_the_python_package() {
    for (written, json) in [
        ("no", "false"),
        ("Off", "false"),
        ("YES", "true"),
        ("'no'", r#""no""#),
        ("!!str no", r#""no""#),
        ("!!bool 'no'", "false"),
        ("!!str 1", r#""1""#),
        ("0x1F", "31"),
        ("+1", "1"),
        (".5", "0.5"),
    ] {
        let schema = in_yaml(&format!("- struct.S: {{a: any}}\n  $mark: {written}\n")).unwrap();
        assert_eq!(schema.warnings(), [], "{written}");
        let conversion = Telepact::new().write(&schema).unwrap();
        assert!(conversion.text().contains(&format!("\"$mark\": {json}")), "{written}");
    }
}

#[test]
fn yaml_that_the_python_package_reads_otherwise_gets_a_warning() {
    for text in [
        "- struct.S:\n    on: any",
        "- union.U:\n  - Yes: {}",
        "- union.U:\n  - No: {}",
        "- info.I:\n    2020-01-01: a",
        "- info.I:\n    since: 2020-01-01",
        "- info.I:\n    1: a",
        "- info.I: [1e3]",
        "- info.I: [010]",
        "- info.I: [1_000]",
        "- info.I: [1:30]",
        "- info.I: !mine a",
        "- struct.S:\n    a: [string?]",
        "- struct.S:\n    a: &x [string?]",
        "- struct.S:\n    a: \tany",
        "- struct.S:\n    a: any\t# why",
    ] {
        let schema = in_yaml(text).unwrap();
        let codes: Vec<&str> = schema.warnings().iter().map(|it| it.code()).collect();
        assert_eq!(codes, ["telepact-unportable-yaml"], "{text}");
    }
    let plain = "- ///: \"a\tb\" # c\td\n  struct.S:\n    'on': string?\n    b: ['string?']";
    assert_eq!(in_yaml(plain).unwrap().warnings(), []);
}

#[test]
fn each_error_is_shown_as_in_its_snapshot() {
    schemaglot_test_kit::snapshot_errors(&Telepact::new(), env!("CARGO_MANIFEST_DIR"));
}
