//! A run that checks nothing, or less than it seems to, says so.

use schemaglot::{Loader, Validator, analysis};

use crate::support::{Desk, compile};

#[test]
fn a_schema_that_checks_less_than_was_meant_is_refused_unless_its_dialect_is_named() {
    for (dialect, text, help) in [
        ("json-schema", r#"{"$defs": {"User": {"type": "object"}}}"#, "choose `User`"),
        ("json-schema", r#"{"title": "User", "name": {"type": "string"}}"#, "`properties`"),
        ("json-schema", r#"{"id": {"type": "integer"}}"#, "`properties`"),
        ("json-schema", r#"{"id": "Integer"}"#, "no keyword"),
        ("json-schema", r#"{"type": "object", "age": {"type": "integer"}}"#, "`properties`"),
        ("json-schema", r#"{"type": "object", "id": {"type": "integer"}}"#, "`properties`"),
        ("json-schema", r#"{"components": {"schemas": {}}}"#, "a fragment"),
        ("json-schema", r#"{"port": 80}"#, "a document"),
        ("json-schema", r#"{"type": "object", "requried": ["a"]}"#, "`required`"),
        ("json-schema", r#"{"items": {"tpye": "string"}, "minItems": 1}"#, "`type`"),
        ("json-schema", r#"{"type": "array", "item": {"type": "integer"}}"#, "`items`"),
        (
            "json-schema",
            r#"{"type": "object", "additionalProperty": false}"#,
            "`additionalProperties`",
        ),
        ("json-schema", r#"{"type": "object", "dependencies": {"a": ["b"]}}"#, "draft 7"),
        (
            "json-schema",
            r#"{"properties": {"a": {"type": "string"}}, "optionalProperties": {}}"#,
            "`jtd`",
        ),
        ("teleport", r#"{"Object": {"id": "Integer"}}"#, "`required`"),
        ("teleport", r#"{"Array": {"Object": {"required": {}, "optinal": {}}}}"#, "`optional`"),
    ] {
        let schema = schemaglot::compile(text).unwrap();
        let error = Validator::new(&schema).unwrap_err();
        assert!(error.diagnostics()[0].help().unwrap().contains(help), "{text}: {error}");
        assert!(Loader::new().convert(&schema, "medea").is_err(), "{text}");
        assert!(Validator::new(&compile(dialect, text).unwrap()).is_ok(), "{text}");
    }
    for meant in [
        "true",
        r#"{"title": "Anything", "x-own": 1}"#,
        r#"{"type": "null", "$defs": {"a": {}}}"#,
        r#"{"type": "null", "note": "Not `not`", "container": "Not `contains`"}"#,
        r#"{"$schema": "http://json-schema.org/draft-07/schema", "type": "object", "requried": []}"#,
        r#"{"Object": {"required": {"id": "Integer"}, "doc": "A user"}}"#,
        r#"{"Object": {}}"#,
    ] {
        assert!(Validator::new(&schemaglot::compile(meant).unwrap()).is_ok(), "{meant}");
    }
}

#[test]
fn a_file_of_definitions_is_checked_and_compared_by_its_definitions() {
    let file = |user: &str| format!(r#"{{"definitions": {{"User": {user}}}}}"#);
    let desk = Desk::new()
        .with("old.json", file(r#"{"type": "number"}"#))
        .with("new.json", file(r#"{"type": "integer"}"#))
        .with("broken.json", file(r#"{"pattern": "("}"#))
        .with("a.json", r#"{"port": 80}"#);
    let status = |command| desk.run(command).status;
    assert_eq!(["check old.json --strict", "check broken.json"].map(status), [0, 1]);
    let commands = [
        "compare new.json old.json",
        "compare old.json new.json",
        "compare old.json broken.json",
        "compare a.json a.json",
    ];
    assert_eq!(commands.map(status), [0, 1, 2, 2]);
}

#[test]
fn only_a_schema_of_an_api_description_is_an_entry() {
    let api = "openapi: 3.1.0\ncomponents:\n  schemas: {A: {properties: {b: {type: string}}}}\n  \
               responses: {Gone: {description: Gone, content: {text/plain: {schema: {type: string}}}}}";
    let desk = Desk::new().with("api.yaml", api).with("d.json", "1");
    let run = |entry: &str| {
        desk.run(&format!("validate api.yaml d.json --dialect openapi --type {entry}"))
    };
    let body = "#/components/responses/Gone/content/text~1plain/schema";
    assert!(run("#/components/responses/Gone").err.contains(body));
    for (entry, status) in [
        (body, 1),
        ("#/components/schemas/A/properties/b", 1),
        ("#/components/schemas/A/properties", 2),
        ("#/components/schemas", 2),
        ("*", 2),
    ] {
        assert_eq!(run(entry).status, status, "{entry}");
    }
}

#[test]
fn a_bad_schema_is_not_taken_for_swapped_arguments() {
    let desk = Desk::new()
        .with("bad.json", r#"{"pattern": "("}"#)
        .with("good.json", r#"{"required": ["port"]}"#)
        .with("d/a.json", r#"{"port": 80}"#)
        .with("e.json", "{}");
    let code =
        |arguments: &str| desk.run(&format!("validate {arguments} --format json")).rows(&["code"]);
    for documents in ["d", "d/a.json", "e.json", "good.json"] {
        assert_eq!(code(&format!("bad.json {documents}")), ["json-schema-invalid-pattern"]);
    }
    assert_eq!(code("d/a.json good.json"), ["swapped-arguments"]);
}

#[test]
fn a_reference_that_has_lost_its_fragment_is_reported() {
    let desk = Desk::new()
        .with("all.json", r#"{"$defs": {"a": {"required": ["a"]}}}"#)
        .with("s.json", r#"{"$ref": "all.json"}"#);
    assert!(desk.run("check s.json").out.contains("a fragment for `a`"));
}

#[test]
fn a_document_is_not_taken_for_a_schema() {
    let mut desk = Desk::new();
    for (name, text) in [
        ("app.json", r#"{"properties": {"port": {"type": "integer"}}}"#),
        ("meta.json", r#"{"$ref": "https://json-schema.org/draft/2020-12/schema"}"#),
        ("valid.json", r#"{"$schema": "app.json", "port": 80}"#),
        ("invalid.json", r#"{"$schema": "app.json", "port": "x"}"#),
        ("remote.json", r#"{"$schema": "https://example.com/app.json", "port": 80}"#),
        ("schema.json", r#"{"$schema": "meta.json"}"#),
    ] {
        desk = desk.with(name, text);
    }
    for first in ["valid.json", "invalid.json", "remote.json"] {
        let run = desk.run(&format!("validate {first} valid.json"));
        assert!(run.status == 2 && run.err.contains("`--auto`"), "{run:?}");
    }
    assert_eq!(desk.run("validate schema.json valid.json --strict").status, 0);
}

#[test]
fn a_malformed_schema_gets_the_error_of_its_notation() {
    let damaged = Desk::new().with("s.yaml", "type: x\n a: [").run("check s.yaml --format json");
    assert_eq!((damaged.status, damaged.rows(&["code"])), (1, vec!["invalid-yaml".to_owned()]));
}

#[test]
fn a_dialects_settings_hold_under_each_of_its_ids() {
    use schemaglot::json_schema::{Draft, JsonSchema};
    let source =
        schemaglot::ir::Source::new("s.schema.json", r#"{"type": "string", "format": "ipv4"}"#)
            .into();
    let checks = |loader: schemaglot::Loader| {
        !schemaglot::Validator::new(&loader.compile(&source).unwrap()).unwrap().is_valid(br#""x""#)
    };
    let (loader, checking) = (schemaglot::Loader::new, JsonSchema::new().with_formats(true));
    assert!(checks(loader().register(checking.clone()).with_dialect("json-schema-2019")));
    assert!(checks(loader().register(checking.clone().with_draft(Draft::V7))));
    let own = JsonSchema::new().with_draft(Draft::V7).with_formats(false);
    assert!(!checks(loader().register(own).register(checking).with_dialect("json-schema-7")));
}

fn tree() -> Desk {
    let skipped = ["d/.github/b.json", "d/.c.json", "d/.git/e.json", "d/notes.md", "d/a.json~"];
    let desk = Desk::new().with("d/s.teleport.json", r#""Integer""#).with("d/a.json", "1");
    skipped.iter().fold(desk, |desk, name| desk.with(name, "null"))
}

#[test]
fn what_a_folder_or_a_glob_passes_over_is_counted() {
    for (arguments, summary) in [
        (
            "d",
            "1 valid, 0 invalid; skipped 2 hidden files or folders and 2 other files; `--hidden`",
        ),
        (
            "d/**",
            "1 valid, 0 invalid; skipped 2 hidden files or folders and 2 other files; `--hidden`",
        ),
        ("d/**/[ab].json", "1 valid, 0 invalid; skipped 1 hidden file or folder;"),
        ("d --hidden", "1 valid, 2 invalid; skipped 2 other files\n"),
        ("d/a.json", "1 valid, 0 invalid\n"),
    ] {
        let out = tree().run(&format!("validate d/s.teleport.json {arguments}")).out;
        assert!(out.contains(summary), "{arguments}: {out}");
    }
}

#[test]
fn a_run_that_checks_no_document_fails_unless_it_has_an_empty_data_set() {
    let desk = tree().with("e/.a.json", "1").with("none.jsonl", "");
    for command in ["validate", "filter"] {
        let run = |arguments: &str| desk.run(&format!("{command} d/s.teleport.json {arguments}"));
        let empty = run("e");
        assert!(empty.status == 1 && (empty.out + &empty.err).contains("error[no-documents]"));
        assert_eq!(
            ["none.jsonl --pedantic", "none.jsonl --deny-empty"].map(|it| run(it).status),
            [0, 1]
        );
    }
    assert_eq!(desk.run("validate --auto e").status, 1);
}

#[test]
fn a_catalogs_schema_that_checks_nothing_is_no_schema() {
    let desk = Desk::new()
        .with(
            "catalog.json",
            r#"{"schemas": [{"name": "A", "fileMatch": ["a.json"], "url": "all.json"}]}"#,
        )
        .with("all.json", r#"{"definitions": {"A": {"type": "string"}}}"#)
        .with("guessed/a.json", "{}")
        .with("named/b.json", r#"{"$schema": "../all.json"}"#);
    let run = |folder: &str| desk.run(&format!("validate --auto --catalog catalog.json {folder}"));
    assert!(run("guessed").out.contains("0 files checked, 1 with no schema"));
    assert!(run("named").status == 2 && run("named").out.contains("accepts-everything"));
}

#[test]
fn filter_reads_a_folder_of_parts() {
    let desk = tree()
        .with("p/part-00000.json", "1\n2\n")
        .with("p/other.json", "3\n")
        .with("p/_SUCCESS", "");
    let kept = |flag: &str| desk.run(&format!("filter d/s.teleport.json p {flag}")).out;
    assert_eq!([kept(""), kept("--input lines")], ["1\n2\n", "3\n1\n2\n"]);
}

#[test]
fn check_takes_a_folder_of_schemas() {
    let desk = Desk::new()
        .with("all/a.schema.json", r#"{"type": "numbr", "minimum": 1}"#)
        .with("all/api/x.telepact.yaml", "- struct.X: {y: struct.Y}")
        .with("all/api/y.telepact.yaml", "- struct.Y: {}")
        .with("all/b/c.teleport.json", r#""JSON""#)
        .with("all/README.md", "#");
    let run = desk.run("check all");
    assert!(
        run.status == 1
            && run.out.ends_with(
                "all/api: no errors\nall/b/c.teleport.json: no errors\nall: skipped 1 other file\n"
            ),
        "{run:?}"
    );
}

#[test]
fn rejects_never_replace_a_file_that_the_schema_needs() {
    let desk = Desk::new()
        .with(
            "s.json",
            r#"{"$schema": "meta.json", "allOf": [{"$ref": "n.json"}, {"$ref": "urn:r/r.json"}]}"#,
        )
        .with("meta.json", r#"{"$ref": "rules.json"}"#)
        .with("d.jsonl", "1\n");
    let needed = ["n.json", "rules.json", "r/r.json"];
    let desk = needed.iter().fold(desk, |desk, name| desk.with(name, r#"{"not": false}"#));
    for name in needed.into_iter().chain(["s.json", "meta.json"]) {
        let run = desk.run(&format!("filter s.json d.jsonl --resources urn:r/=r --rejects {name}"));
        assert!(run.status == 2 && run.err.contains("same-file"), "{name}: {run:?}");
        assert!(!std::fs::read(desk.path(name)).unwrap().is_empty());
    }
}

#[test]
fn compare_does_not_guess_an_edition_on_which_its_verdict_depends() {
    let api = |name: &str| format!(r#"[{{"fn.f": {{"name": {name}}}, "->": [{{"Ok_": {{}}}}]}}]"#);
    let desk = Desk::new()
        .with("old.telepact.json", api(r#"["string"]"#))
        .with("new.telepact.json", api(r#""string""#))
        .with("other.telepact.json", api(r#""boolean""#));
    let compare = |arguments: &str| desk.run(&format!("compare old.telepact.json {arguments}"));
    let unclear = compare("new.telepact.json");
    assert!(unclear.status == 2 && unclear.out.contains("`--old-dialect`"), "{unclear:?}");
    let [old, new] = ["old", "new"]
        .map(|name| schemaglot::load(desk.path(&format!("{name}.telepact.json"))).unwrap());
    assert_eq!(analysis::compare(&old, &new).verdict(), analysis::Verdict::Undecided);
    assert_eq!(compare("new.telepact.json --old-dialect telepact-2025").status, 0);
    assert_eq!(compare("new.telepact.json --old-dialect telepact-2026").status, 1);
    assert_eq!(compare("other.telepact.json").status, 1);
}

#[test]
fn the_library_compares_the_responses_of_an_api_too() {
    let api =
        |total: &str| format!(r#"[{{"fn.f": {{}}, "->": [{{"Ok_": {{"total": "{total}"}}}}]}}]"#);
    let [old, new] =
        ["integer", "string"].map(|it| schemaglot::telepact::compile(&api(it)).unwrap());
    assert_eq!(analysis::compare(&old, &new).changes()[0].diagnostic().code(), "response-break");
    let [old, new] = [old, new].map(|it| it.entry("request:fn.f").unwrap());
    assert_eq!(analysis::compare(&old, &new).verdict(), analysis::Verdict::Compatible);
}
