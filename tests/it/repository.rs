//! `validate --auto`, and the advice for people who edit configs.

use crate::support::Desk;

const PORT: &str = r#"{"$schema": "https://json-schema.org/draft/2020-12/schema", "type": "object",
    "properties": {"port": {"type": "integer"}}, "required": ["port"], "additionalProperties": false}"#;

fn desk() -> Desk {
    Desk::new().with("schemas/app.json", PORT)
}

/// The file and the code of each finding.
fn findings(desk: &Desk, args: &str) -> (i32, Vec<String>) {
    let run = desk.run(&format!("validate --auto --format json {args}"));
    (run.status, run.rows(&["file", "code"]))
}

#[test]
fn a_rule_comes_before_a_files_own_word_and_that_before_a_catalog() {
    let catalog = r#"{"schemas": [
        {"name": "Wide", "fileMatch": ["*.yml", "!skip.yml", ".apprc"], "url": "schemas/app.json"},
        {"name": "Narrow", "fileMatch": ["ci/*.yml"], "url": "schemas/app.json#/properties/port"}]}"#;
    let desk = desk()
        .with(
            "schemaglot.toml",
            "catalogs = ['catalog.json']\n[[files]]\nmatch = 'a.*'\nschema = 'schemas/app.json'\n",
        )
        .with("catalog.json", catalog)
        .with(".apprc", "port: 1")
        .with("a.yml", "# yaml-language-server: $schema=gone.json\nport: 1")
        .with("b.yml", "$schema: schemas/app.json\nport: 1")
        .with("c.toml", "#:schema schemas/app.json\nport = 1")
        .with("d.yml", "port: 1")
        .with("deep/ci/e.yml", "1")
        .with("notes.txt", "$schema")
        .with("skip.yml", "");
    let run = desk.run("validate --auto --verbose");
    let expected = "\
.apprc: schemas/app.json, by the catalog's entry `Wide`
a.yml: schemas/app.json, by the rule on line 3 of schemaglot.toml
b.yml: schemas/app.json, by its `$schema`
c.toml: schemas/app.json, by a comment in the file
catalog.json: no schema
d.yml: schemas/app.json, by the catalog's entry `Wide`
deep/ci/e.yml: schemas/app.json (#/properties/port), by the catalog's entry `Narrow`
schemaglot.toml: schemaglot.schema.json, by its name
schemas/app.json: schemas/app.json, by its `$schema`, as a schema
skip.yml: no schema
8 documents: 8 valid, 0 invalid; 8 files checked, 2 with no schema; skipped 1 other file
";
    assert_eq!((run.status, &*run.out, &*run.err), (0, expected, ""));
}

#[test]
fn a_malformed_file_that_names_its_schema_is_not_skipped() {
    let desk = desk()
        .with("a.json", r#"{"port": 1,, "$schema": "schemas/app.json"}"#)
        .with("b.yml", "$schema: schemas/app.json\nport: [")
        .with("c.json", "{");
    let (status, rows) = findings(&desk, "");
    assert_eq!(
        (status, Vec::from_iter(rows.iter().map(|row| &row[..5]))),
        (1, vec!["a.jso", "b.yml"])
    );
}

#[test]
fn each_document_of_a_yaml_file_may_name_a_schema() {
    let line = "# yaml-language-server: $schema=schemas/app.json";
    let desk = desk().with(
        "a.yml",
        format!("{line}\nport: 1\n---\nport: x\n---\n{line}#/properties/port\n2\n---\nx"),
    );
    assert_eq!(
        desk.run("validate --auto a.yml --format json").rows(&["line", "pointer"]),
        ["4 /port", "9 "]
    );
}

#[test]
fn the_member_that_names_the_schema_is_not_held_against_the_file_or_for_it() {
    let desk = desk()
        .with("needs.json", r#"{"type": "object", "required": ["$schema", "port"]}"#)
        .with("a.json", r#"{"$schema": "schemas/app.json", "port": "x"}"#)
        .with("b.json", r#"{"$schema": "needs.json", "port": 1}"#)
        .with("c.json", r#"{"$schema": "needs.json"}"#);
    assert_eq!(
        findings(&desk, ""),
        (1, vec!["a.json wrong-type".to_owned(), "c.json missing-field".to_owned()])
    );
    assert!(
        desk.run("validate --auto a.json")
            .out
            .contains(r#"{"$schema": "schemas/app.json", "port": "x"}"#)
    );
}

#[test]
fn a_schema_that_cannot_be_loaded_is_told_of_once_and_stops_nothing() {
    let mut desk =
        desk().with("bad.medea", "$schema\n").with("z.json", r#"{"$schema": "schemas/app.json"}"#);
    for name in ["a", "b/c"] {
        desk = desk.with(
            &format!("{name}.json"),
            format!(r#"{{"$schema": "{}bad.medea"}}"#, "../".repeat(name.len() / 2)),
        );
    }
    let (status, rows) = findings(&desk, "");
    assert_eq!(
        (status, &rows[1..]),
        (2, &["z.json missing-field", "a.json unusable-schema"].map(String::from)[..])
    );
    assert!(desk.run("validate --auto --quiet").err.contains("bad.medea:1"));
}

#[test]
fn only_the_repositorys_own_ignore_files_count() {
    let bad = r#"{"$schema": "../../schemas/app.json"}"#;
    let desk = desk()
        .with(".gitignore", "*")
        .with("r/.git/HEAD", "")
        .with("r/.gitignore", "b*/")
        .with("r/build/a.json", bad)
        .with("r/.ci/a.json", bad);
    assert_eq!(findings(&desk, "r"), (1, vec!["r/.ci/a.json missing-field".to_owned()]));
    assert_eq!(findings(&desk, "r/build/a.json").0, 1);
}

#[test]
fn a_schema_that_refers_to_the_web_is_not_refused_for_it() {
    let schema = r#"{"$schema": "http://json-schema.org/draft-07/schema#", "items": {"$ref": "https://example.invalid/a"}}"#;
    assert_eq!(
        findings(&Desk::new().with("a.json", schema), ""),
        (0, vec!["a.json json-schema-unresolved-reference".to_owned()])
    );
}

#[test]
fn every_format_works() {
    let rule = "[[files]]\nmatch = '*.call.json'\nschema = 'api.telepact.yaml'";
    let desk = desk()
        .with("schemaglot.toml", rule)
        .with("api.telepact.yaml", "- struct.A: {}")
        .with("a.call.json", r#"[{}, {"fn.gone": {}}]"#)
        .with("b.json", r#"{"$schema": "schemas/app.json"}"#);
    for (format, words) in
        [("sarif", "missing-field"), ("junit", "failures=\"2\""), ("telepact", "FunctionUnknown")]
    {
        let run = desk.run(&format!("validate --auto --format {format}"));
        assert!(run.status == 1 && run.out.contains(words), "{run:?}");
    }
}

#[test]
fn a_folder_of_schemas_is_known_by_their_ids() {
    let desk = Desk::new()
        .with("s.schema.json", r#"{"$ref": "https://example.invalid/s/a"}"#)
        .with("lib/one.yaml", "$id: https://example.invalid/s/a#\n$ref: plain.json")
        .with("lib/plain.json", r#"{"type": "string"}"#);
    assert_eq!(
        [&b"1"[..], b"\"\""]
            .map(|it| desk.feed("validate s.schema.json --resources lib", it).status),
        [1, 0]
    );
    let desk = desk.with("lib/two.json", r#"{"$id": "https://example.invalid/s/a"}"#);
    assert!(
        desk.feed("validate s.schema.json --resources lib", b"1")
            .err
            .contains("both lib/one.yaml and lib/two.json")
    );
}

fn advice(schema: &str, document: &str) -> Vec<String> {
    let desk = Desk::new().with("s.json", schema).with("d.yaml", document);
    desk.run("validate s.json d.yaml --dialect json-schema --format json")
        .rows(&["code", "line", "pointer"])
}

#[test]
fn only_a_sure_slip_is_called_a_misspelling() {
    let schema = r#"{"allOf": [{"properties": {"timeout": {}, "logLevel": {}, "port1": {}, "name": {}}}],
        "if": {"required": ["never"]}, "then": {"properties": {"timeouts": {}}}, "patternProperties": {"^timeo$": {"type": "null"}}}"#;
    assert_eq!(
        advice(schema, "a: 1\nlog_level: 1\ntimeuot: 1"),
        ["misspelt-key 2 /log_level", "misspelt-key 3 /timeuot"]
    );
    assert_eq!(
        advice(schema, "{port2: 1, same: 1, timeouts: 1, _name: 1, logLevel: 1, loglevel: 1}"),
        [""; 0]
    );
}

#[test]
fn a_field_is_deprecated_only_in_the_alternative_that_applies() {
    let schema = r##"{"items": {"oneOf": [{"properties": {"v": {"const": 1}, "a": {"$ref": "#/$defs/old"}}}, {"properties": {"v": {"const": 2}}}]},
        "$defs": {"old": {"deprecationMessage": "Use b"}}}"##;
    assert_eq!(advice(schema, "- {v: 2, a: 1}\n- {v: 1, a: 1}"), ["deprecated-field 2 /1/a"]);
}

#[test]
fn an_authors_words_are_shown_as_text() {
    let schema = r#"{"required": ["z"], "errorMessage": {"required": {"z": "Give z"}}, "properties": {
        "a": {"pattern": "^a", "description": "Starts\nwith \u001b[31ma"}, "b": {"pattern": "^b", "patternErrorMessage": "B", "errorMessage": "No"},
        "c": {"type": "null", "description": "Unsaid"}, "d": {"oneOf": [{"type": "null"}, {"type": "array"}], "errorMessage": "D"}}}"#;
    let run = Desk::new().with("s.json", schema).feed(
        "validate s.json --dialect json-schema --format json",
        br#"{"a": "", "b": "", "c": 1, "d": 1}"#,
    );
    let mut remarks = run.rows(&["remark"]);
    remarks.sort();
    assert_eq!(remarks, ["B", "D", "Give z", "Starts with \\u{1b}[31ma", "null"]);
}

#[test]
fn a_telepact_file_is_checked_as_a_part_of_its_directory() {
    let desk = Desk::new()
        .with("api/a.telepact.yaml", "- struct.A: {b: struct.B}")
        .with("api/b.telepact.yaml", "- struct.B: {a!: struct.A}");
    let args = "check api/a.telepact.yaml api/b.telepact.yaml";
    assert_eq!(
        (desk.run(args).status, &*desk.run(&format!("{args} --parts")).out),
        (1, "api: no errors\n")
    );
}

#[test]
fn a_slip_beside_the_member_that_names_the_schema_is_found() {
    for text in [
        r#"{"$schema": "schemas/app.json" "port": 1}"#,
        r#"{"port": 1 "$schema": "schemas/app.json"}"#,
        r#"{"$schema" "schemas/app.json", "port": 1}"#,
        r#"{"\u0024schema": "schemas/app.json", "port": "x"}"#,
    ] {
        assert_eq!(findings(&desk().with("a.json", text), "").0, 1, "{text}");
    }
}

#[test]
fn a_comment_names_the_schema_in_each_spelling_and_never_from_inside_a_string() {
    for (text, status) in [
        ("  # yaml-language-server: $schema = schemas/app.json\nport: x", 1),
        ("# $schema: schemas/app.json\nport: x", 1),
        ("# $schema: schemas/app.json\n$schema: schemas/app.json\nport: 1", 0),
        ("file: |\n  # yaml-language-server: $schema=schemas/app.json\n  port: 1", 0),
    ] {
        assert_eq!(findings(&desk().with("a.yml", text), "").0, status, "{text}");
    }
}

#[test]
fn the_settings_of_an_inner_folder_hold_for_its_files() {
    let rules = "[[files]]\nmatch = 'sub/*.json'\nschema = '../schemas/app.json'";
    let desk = desk().with("c/schemaglot.toml", rules).with("c/sub/b.json", "{}");
    assert_eq!(["c", "", "c/sub/b.json"].map(|path| findings(&desk, path).0), [1; 3]);

    let outer = "[[files]]\nmatch = 'b.json'\nschema = 'any.teleport.json'";
    let desk = desk.with("schemaglot.toml", outer).with("any.teleport.json", r#""JSON""#);
    assert_eq!(findings(&desk, "").0, 0);
    let emptied = Desk::new().with("c/schemaglot.toml", rules).with("c/other.json", "{}");
    assert!(findings(&emptied, "").1[0].contains("unused-rule"));

    let desk = desk.with("c/schemaglot.toml", "files = 1").with("c/other.json", "{}");
    assert_eq!(findings(&desk, "c/other.json").0, 2);
}

#[cfg(unix)]
#[test]
fn a_rule_matches_a_path_that_leads_through_a_link() {
    let rules = "[[files]]\nmatch = 'sub/*.json'\nschema = 'schemas/app.json'";
    let (desk, other) =
        (desk().with("schemaglot.toml", rules).with("sub/b.json", "{}"), Desk::new());
    std::os::unix::fs::symlink(desk.path(""), other.path("link")).unwrap();
    assert_eq!(findings(&desk, other.path("link/sub").to_str().unwrap()).0, 1);
}

#[test]
fn the_settings_alone_do_not_make_a_run_worth_passing() {
    let rule = "[[files]]\nmatch = ['deploy/*.json', 'stagin/*.json', 'deploy/*.yml']\nschema = 'a.teleport.json'\n";
    let desk = Desk::new().with("schemaglot.toml", rule).with("a.teleport.json", r#""Integer""#);
    let run = desk.run("validate --auto --deny-empty");
    assert!(run.status == 1 && run.out.contains("no-documents"), "{}{}", run.err, run.out);

    let desk = desk.with("deploy/a.json", "1").with("staging/a.json", "true");
    assert_eq!(desk.run("validate --auto --deny-empty").status, 0);
    let run = desk.run("validate --auto --pedantic --format json");
    assert_eq!((run.status, run.rows(&["code", "column"])), (1, vec!["unused-rule 27".to_owned()]));
}

/// The status, and each message with its help, for a rule that has `globs` and one that matches.
fn pedantic_run(globs: &str) -> (i32, Vec<String>) {
    let rule = format!("[[files]]\nmatch = ['top.json', {globs}]\nschema = 'a.teleport.json'");
    let mut desk =
        Desk::new().with("schemaglot.toml", rule).with("a.teleport.json", r#""Integer""#);
    for file in ["top.json", "apps/web/config/a.json", "apps/[id]/a.json", "staging/b.json"] {
        desk = desk.with(file, "1");
    }
    let run = desk.run("validate --auto --pedantic --format json");
    (run.status, run.rows(&["message", "help"]))
}

#[test]
fn a_glob_that_matches_no_file_is_named_though_its_rule_is_used() {
    let for_a_folder = "a glob matches files; for all those in a folder, end it with `/**`";
    for (glob, choice, help) in [
        ("stagin/*.json", "stagin/*.json", "there is no folder `stagin`"),
        ("{apps,stagin}/**/*.json", "{stagin}/**/*.json", "there is no folder `stagin`"),
        ("**/confg/*.{json,yml}", "**/confg/*.{json,yml}", "null"),
        ("{./apps,staging}/**", "{./apps}/**", "null"),
        ("{.,staging}/*.json", "{.}/*.json", "null"),
        ("staging/{b,c}.js*", "staging/{c}.js*", "null"),
        ("apps/*/confg/**", "apps/*/confg/**", "null"),
        ("apps/[id]/*.json", "apps/[id]/*.json", "null"),
        ("apps//web/**", "apps//web/**", "null"),
        ("*.jsno", "*.jsno", "null"),
        ("staging", "staging", for_a_folder),
        ("apps/*/config/", "apps/*/config/", for_a_folder),
    ] {
        let finding = format!("the glob `{choice}` matches no file {help}");
        assert_eq!(pedantic_run(&format!("'{glob}'")), (1, vec![finding]));
    }
}

#[test]
fn globs_need_not_match_in_every_extension_or_combination() {
    for globs in [
        "'staging/*.yml', 'staging/*.json'",
        "'{apps,staging}/**/*.json', '{apps,staging}/**/*.{yml,yaml}'",
        "'staging/{b.json,b.yml}'",
        "'{apps,staging}/**/{a,b}.{json,yml}'",
        "'{,apps/web/}{staging,config}/*.json'",
        r"'apps/\[id\]/*', '!drafts/**'",
    ] {
        assert_eq!(pedantic_run(globs), (0, Vec::new()), "{globs}");
    }
}

#[test]
fn a_choice_in_braces_may_be_empty() {
    let rule = "[[files]]\nmatch = 'app{,.local}.json'\nschema = 'a.teleport.json'";
    let desk = Desk::new().with("schemaglot.toml", rule).with("a.teleport.json", r#""Integer""#);
    let desk = desk.with("app.json", "true").with("app.local.json", "1");
    assert_eq!(findings(&desk, ""), (1, vec!["app.json wrong-type".to_owned()]));
}
