//! A snapshot of the rendered message for every error code that no dialect's own fixtures show.

use std::collections::BTreeSet;
use std::sync::Arc;

use schemaglot::analysis::Sampler;
use schemaglot::ir::{Builder, Refined, Rejection, Shape, Source, Tag, Tagged};
use schemaglot::telepact::{Api, Server};
use schemaglot::teleport::{Registry, Teleport};
use schemaglot::{Dialect, SchemaError, Value};
use schemaglot_codegen::Generator;
use schemaglot_tests::costly;

use crate::download::{Server as Web, answer};
use crate::kubernetes::{RULE, crd};
use crate::outside_dialect::template::Template;
use crate::support::{Desk, medea, repository};

const API: &str = r#"[
  {"struct.S": {"count!": "integer", "data!": "bytes"}},
  {"fn.get": {"id": "integer"}, "->": [{"Ok_": {"name": "string", "note!": "string"}}]},
  {"fn.top": {}, "->": [{"Ok_": {"t": "struct.T"}}]},
  {"struct.T": {"a": "any"}}
]"#;

/// The arguments of `validate`, and the document.
const DOCUMENTS: &[(&str, &str, &[u8])] = &[
    (
        "aliases-too-large",
        "any.teleport.json --input yaml --max-held-bytes 40",
        b"- &a [1,2,3,4,5,6,7,8]\n- [*a,*a,*a]",
    ),
    ("invalid-toml", "any.teleport.json --input toml", b"a = 1\na = 2"),
    ("invalid-yaml", "any.teleport.json --input yaml", b"a: b: c"),
    ("no-json-form", "any.teleport.json --input yaml", b"limit: .inf"),
    ("invalid-json5", "any.teleport.json --input json5", b"{a: 1 b: 2}"),
    ("no-break-space", "any.teleport.json --input yaml", "a:\n\u{A0}\u{A0}b: 1".as_bytes()),
    ("unclosed-comment", "any.teleport.json --input jsonc", b"[1] /* one"),
    ("unknown-yaml-tag", "any.teleport.json --input yaml", b"a: !Ref b"),
    ("comment", ANY, b"[1] // one"),
    ("control-character", ANY, b"\"a\tb\""),
    ("empty-input", ANY, b""),
    ("invalid-escape", ANY, br#""C:\data""#),
    ("invalid-number", ANY, b"[007]"),
    ("invalid-utf8", ANY, b"\"caf\xE9\""),
    ("lone-surrogate", ANY, br#""\ud83d""#),
    ("multiple-documents", ANY, b"{}\n{}\n"),
    ("non-finite-number", ANY, b"[NaN]"),
    ("single-quotes", ANY, b"{'a': 1}"),
    ("too-deep", "any.teleport.json --max-depth 2", b"[[[]]]"),
    ("too-large", "any.teleport.json --lines --max-held-bytes 4", b"[1, 2, 3]"),
    ("trailing-comma", ANY, b"[1,\n]"),
    ("trailing-content", ANY, b"{}}"),
    ("unexpected-character", ANY, b"[1 2]"),
    ("unexpected-end", ANY, b"{\"a\": [1"),
    ("unsupported-encoding", ANY, b"1\0\0\0"),
    (
        "failed-check",
        REQUEST,
        br#"[{"@select_": {"->": {"Ok_": ["age"]}}}, {"fn.get": {"id": 1}}]"#,
    ),
    ("invalid-base64", STRUCT, br#"{"data!": "abc"}"#),
    ("invalid-timestamp", "time.teleport.json", br#""2023-02-29T00:00:00Z""#),
    ("missing-field", REQUEST, br#"[{}, {"fn.get": {}}]"#),
    ("missing-key-prefix", REQUEST, br#"[{"id": 1}, {"fn.ping_": {}}]"#),
    ("not-an-integer", STRUCT, br#"{"count!": 1.0}"#),
    ("number-out-of-range", STRUCT, br#"{"count!": 9223372036854775808}"#),
    ("unknown-field", STRUCT, br#"{"count": 1}"#),
    ("unknown-tag", REQUEST, br#"[{}, {"fn.gte": {}}]"#),
    ("unlisted-string", "color.medea", br#""gren""#),
    ("wrong-length", REQUEST, b"[{}]"),
    ("wrong-tag-count", REQUEST, b"[{}, {}]"),
    ("wrong-type", STRUCT, br#"{"count!": "1"}"#),
    ("equal-elements", RULES, br#"{"set": [1, 2, 1.0]}"#),
    ("excluded-value", RULES, br#"{"user": "root"}"#),
    ("invalid-key", RULES, br#"{"map": {"Key": 1}}"#),
    ("no-alternative", RULES, br#"{"id": "abc"}"#),
    ("not-a-multiple", RULES, br#"{"price": 19.999}"#),
    ("pattern-too-costly", RULES, br#"{"twice": "aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa"}"#),
    ("repeated-key", RULES, br#"{"map": {"a": 1, "a": 2}}"#),
    ("several-alternatives", RULES, br#"{"size": 6}"#),
    ("unlisted-value", RULES, br#"{"version": [1, 3]}"#),
    ("unmatched-string", RULES, br#"{"code": "ab"}"#),
    ("wrong-boolean", RULES, br#"{"agreed": false}"#),
    ("wrong-fit-count", RULES, br#"{"set": [1]}"#),
    ("wrong-key-count", RULES, br#"{"map": {"a": 1, "b": 2, "c": 3}}"#),
    ("wrong-keys", RULES, br#"{"source": {"url": "", "path": ""}}"#),
    ("wrong-string-length", RULES, br#"{"code": "ABC"}"#),
];
const RULES: &str = "rules.schema.json";
const RULES_TEXT: &str = r#"{"properties": {
  "agreed": {"const": true},
  "code": {"maxLength": 2, "pattern": "^[A-Z]"},
  "id": {"anyOf": [{"pattern": "^[0-9]+$"}, {"maxLength": 2}]},
  "map": {"maxProperties": 2, "propertyNames": {"pattern": "^[a-z]+$"}},
  "price": {"multipleOf": 0.01},
  "set": {"uniqueItems": true, "contains": {"minimum": 2}},
  "size": {"oneOf": [{"multipleOf": 2}, {"multipleOf": 3}]},
  "source": {"oneOf": [{"required": ["url"]}, {"required": ["path"]}]},
  "twice": {"pattern": "^(a|aa)+(?=\\1)b"},
  "user": {"not": {"enum": ["root", "admin"]}},
  "version": {"enum": ["latest", [1, 2], [2, 0]]}
}}"#;
const ANY: &str = "any.teleport.json";
const REQUEST: &str = "api.telepact.json";
const STRUCT: &str = "api.telepact.json --type struct.S";

/// A replacement that turns `API` into the new schema.
const CHANGES: &[(&str, &str, &str)] = &[
    ("changed-decoding", r#""name": "string""#, r#""name": "bytes""#),
    ("needs-credentials", r#"{"struct.T":"#, r#"{"union.Auth_": [{"Key": {}}]}, {"struct.T":"#),
    ("removed-type", "struct.S", "struct.Z"),
    ("type-break", r#""count!": "integer""#, r#""count!": "string""#),
    ("extended-response", r#""note!""#, r#""age": "integer", "note!""#),
    ("narrowed-check", "struct.T", "struct.Renamed"),
    ("removed-function", "fn.get", "fn.fetch"),
    ("removed-response-field", r#", "note!": "string""#, ""),
    ("request-break", r#""id": "integer""#, r#""id": "string""#),
    ("response-break", r#""name": "string""#, r#""name": "string?""#),
];

/// Arguments for the files of `desk`.
const COMMANDS: &[(&str, &str)] = &[
    ("backward-break", "compare time.teleport.json color.medea"),
    ("circular-definition", "check loop.teleport.json --define Loop=loop.teleport.json"),
    ("empty-directory", "check empty"),
    ("expected-one-file", "check flat --dialect medea"),
    ("forward-break", "compare time.teleport.json any.teleport.json --mode forward"),
    ("fetch-failed", "fetch example/api"),
    ("invalid-root-name", "generate color.medea --root 2nd"),
    ("incomplete-samples", "sample many.medea --max-work 5"),
    ("sample-work-limit", "sample color.medea --max-work 0"),
    ("json-schema-is-a-document", "validate own.json own.json"),
    ("lost-annotation", "convert titled.schema.json --to teleport"),
    ("lossy-conversion", "convert color.medea --to teleport"),
    ("nested-directory", "check nested"),
    ("no-documents", "validate color.medea empty --deny-empty"),
    ("no-layout", "fmt any.teleport.json"),
    ("unformatted", "fmt --check crooked.medea"),
    ("no-match", "validate color.medea *.toml"),
    ("no-finite-value", "sample endless.medea --quiet"),
    ("no-invalid-sample", "sample any.teleport.json --invalid"),
    ("same-file", "filter color.medea flat/notes.txt --rejects flat/notes.txt"),
    ("sample-too-large", "sample long.medea"),
    ("schema-too-large", "check color.medea --max-schema-bytes 10"),
    ("swapped-arguments", "validate flat/notes.txt color.medea"),
    ("telepact-file-name", "check misnamed"),
    ("telepact-not-a-message", "validate color.medea --format telepact"),
    ("teleport-redefined-built-in", "check any.teleport.json --define String=any.teleport.json"),
    ("undecided", "compare word.schema.json schema.teleport.json"),
    ("undetected-dialect", "check flat/notes.txt"),
    ("unknown-code", "explain wrong-typ"),
    ("unknown-dialect", "check color.medea --dialect media"),
    ("unknown-entry", "check api.telepact.json --type struct.U"),
    ("unreadable-file", "validate color.medea gone.json"),
    ("invalid-generator-setting", "generate color.medea --style exact --implied-types"),
    ("skipped-definition", "generate zones.schema.json --strict"),
    ("unknown-generated-type", "generate color.medea --rename Rot=Color"),
    ("deprecated-field", "validate open.schema.json old.json"),
    ("misspelt-key", "validate open.schema.json slip.json"),
    ("invalid-default", "check open.schema.json"),
    ("invalid-example", "check example.schema.json"),
    ("required-but-forbidden", "check closed.schema.json"),
    ("no-schema", "validate --auto old.json"),
    ("unavailable", "validate --auto --catalog https://example.com/catalog.json"),
    ("invalid-catalog", "validate --auto --catalog old.json"),
    ("invalid-glob", "validate --auto --catalog catalog.json flat"),
    ("unusable-schema", "validate --auto lost.json"),
    ("unused-option", "validate any.teleport.json any.teleport.json --formats"),
    ("write-failed", "filter color.medea --rejects gone/rejects.jsonl"),
];

fn desk() -> Desk {
    let desk = Desk::new()
        .with("any.teleport.json", r#""JSON""#)
        .with("time.teleport.json", r#""DateTime""#)
        .with("loop.teleport.json", r#""Loop""#)
        .with("api.telepact.json", API)
        .with("own.json", r#"{"$schema": "rules.schema.json", "price": 1}"#)
        .with("titled.schema.json", r#"{"title": "Name", "type": "string"}"#)
        .with(
            "zones.schema.json",
            r##"{"enum": ["GMT+1", "GMT-1"], "$defs": {"Old": {"$ref": "#/gone"}}}"##,
        )
        .with("open.schema.json", r#"{"properties": {"timeout": {"type": "integer", "default": "1s"}, "retry": {"deprecationMessage": "Use `retries`."}}}"#)
        .with("example.schema.json", r#"{"type": "array", "items": {"maximum": 9}, "examples": [[1, 10]]}"#)
        .with("closed.schema.json", r#"{"required": ["id"], "additionalProperties": false}"#)
        .with("old.json", r#"{"retry": true}"#)
        .with("slip.json", r#"{"timeuot": 1}"#)
        .with("lost.json", r#"{"$schema": "gone.json"}"#)
        .with("catalog.json", r#"{"schemas": [{"fileMatch": ["[a"], "url": "a.json"}]}"#)
        .with(RULES, RULES_TEXT)
        .with("color.medea", medea("$schema $start|>$string-values|>>\"red\"|>>\"green\""))
        .with("crooked.medea", "$schema $start\n  $min-length 1\n")
        .with("endless.medea", medea("$schema $start|>$tuple|>>$start"))
        .with("long.medea", medea("$schema $start|>$min-length 9999999"))
        .with(
            "many.medea",
            medea(&(0..40).fold("$schema $start|>$string-values".to_owned(), |text, it| {
                format!("{text}|>>\"{it}\"")
            })),
        )
        .with("word.schema.json", r#"{"type": "string", "pattern": "^JSON$"}"#)
        .with("schema.teleport.json", r#""Schema""#)
        .with("misnamed/api.json", "[]")
        .with("flat/notes.txt", "12\n")
        .with("nested/inner/a.telepact.json", "[]");
    std::fs::create_dir(desk.path("empty")).unwrap();
    desk
}

#[derive(Debug)]
struct ReadOnly;

impl Dialect for ReadOnly {
    fn id(&self) -> &str {
        "read-only"
    }

    fn compile(
        &self,
        _: &schemaglot::ir::Sources,
        _: &schemaglot::Limits,
    ) -> Result<schemaglot::Schema, SchemaError> {
        let mut builder = Builder::new();
        let never_defined = builder.reserve();
        builder.finish(never_defined)
    }
}

/// The codes that only a program can bring about.
fn from_the_library() -> [(&'static str, SchemaError); 12] {
    let serve = |text: &str| {
        Server::builder(Api::new(&schemaglot::compile(text).unwrap()).unwrap()).build().unwrap_err()
    };
    let outside = Generator::new().with_loader(schemaglot::Loader::new().register(Template::new()));
    let mut unsound = Builder::new();
    let variant = unsound.add(Shape::NULL);
    let union = unsound.add(Tagged::new("type", [Tag::new("none", variant)]));
    let mut builder = Builder::new();
    let base = builder.add(Shape::BOOLEAN);
    let root = builder
        .add(Refined::new(base, Arc::new(|_: &Value| Err(Rejection::from("nothing will do")))));
    let picky = builder.finish(root).unwrap();
    let registry = Registry::new().with_generic("Fixed", |_, _| Err("it takes a length".into()));
    [
        ("unfit-value", schemaglot::compile_value(&[f64::NAN]).unwrap_err()),
        ("dangling-node", ReadOnly.compile_str("").unwrap_err()),
        (
            "teleport-invalid-parameter",
            Teleport::new().with_registry(registry).compile_str(r#"{"Fixed": null}"#).unwrap_err(),
        ),
        (
            "json-schema-too-complex",
            schemaglot::json_schema::compile(&costly::dynamic_scopes(24)).unwrap_err(),
        ),
        ("json-schema-invalid-keyword", {
            type Check = fn(&Value) -> Result<(), Rejection>;
            let refuse = |_: &Value| Err::<Check, _>("it takes a count".into());
            let dialect =
                schemaglot::json_schema::JsonSchema::new().with_keyword("x-words", refuse);
            dialect.compile_str(r#"{"x-words": "two"}"#).unwrap_err()
        }),
        ("malformed-variant", unsound.finish(union).unwrap_err()),
        (
            "not-embeddable",
            outside.generate(&Source::new("a.template", "a: string").into()).unwrap_err(),
        ),
        ("telepact-handler-mismatch", serve(API)),
        (
            "telepact-missing-auth-hook",
            serve(&API.replace(
                "struct.S\": {\"count!\": \"integer\", \"data!\": \"bytes\"}",
                "union.Auth_\": [{\"Key\": {}}]",
            )),
        ),
        ("telepact-unused-auth-hook", {
            let api = schemaglot::telepact::Api::new(&schemaglot::compile(API).unwrap()).unwrap();
            let hook = async |_: schemaglot::Value| Ok(());
            schemaglot::telepact::Server::builder_with_auth(api, hook).build().unwrap_err()
        }),
        ("unmet-check", Sampler::new(&picky).unwrap().next_valid().unwrap_err()),
        ("unwritable-dialect", ReadOnly.write(&picky).unwrap_err()),
    ]
}

/// The codes that need a `schemaglot.toml`, an API description or a server.
fn from_a_repository() -> Vec<(String, String)> {
    let with_settings =
        |text: &str| Desk::new().with("schemaglot.toml", text).run("validate --auto");
    let api = |text: &str, args: &str| {
        let run = Desk::new().with("a.yaml", text).run(args);
        run.out + &run.err
    };
    let manifest = |metadata: &str, spec: &str| {
        let text =
            format!("apiVersion: example.com/v1\nkind: Queue\nmetadata: {metadata}\nspec: {spec}");
        Desk::new()
            .with("crd.yaml", crd(RULE))
            .with("m.yaml", text)
            .run("validate crd.yaml m.yaml")
            .out
    };
    let server = Web::start(&answer("200 OK", "", "true"));
    let desk = Desk::new().with("file", "");
    let download = |cache: &str| {
        desk.run(&format!("check {} --download --cache {cache}", server.url))
            .err
            .replace(&server.url, "URL")
    };
    let not_cached = download("file");
    download("cache");
    server.set(&answer("503 Service Unavailable", "", ""));
    let shown = [
        ("no-such-folder", with_settings("[resources]\n'https://example.com/' = 'gone'").err),
        ("unused-rule", with_settings("[[files]]\nmatch = '*.jsno'\nschema = 'a.medea'").out),
        ("template", api("a: {{ b }}", "validate a.yaml a.yaml")),
        (
            "ambiguous-catalog",
            Desk::new()
                .with("c.json", r#"{"schemas": [{"url": "a", "fileMatch": ["c.json"]}, {"url": "b", "fileMatch": ["c.json"]}]}"#)
                .run("validate --auto --catalog c.json")
                .out,
        ),
        ("openapi-invalid", api("{}", "check a.yaml --dialect openapi")),
        (
            "openapi-not-a-schema",
            api("openapi: 3.0.3\ninfo: {title: Pets}", "check a.yaml --type #/info"),
        ),
        (
            "openapi-missing-type",
            api("openapi: 3.0.3\ncomponents: {schemas: {Pet: {}}}", "sample a.yaml"),
        ),
        (
            "openapi-nullable-ignored",
            api("openapi: 3.1.0\ncomponents: {schemas: {Pet: {nullable: true}}}", "check a.yaml"),
        ),
        ("openapi-invalid-operation", api("openapi: 3.0.3\npaths: {/a: {get: {parameters: [name: b]}}}", "check a.yaml")),
        ("kubernetes-no-definitions", api("kind: CustomResourceDefinition", "check a.yaml")),
        ("kubernetes-invalid", api(&crd("maxProperties: many"), "check a.yaml")),
        ("kubernetes-unknown-keyword", api(&crd("requierd: [size]"), "check a.yaml")),
        ("kubernetes-unusable-rule", api(&crd("x-kubernetes-validations: [rule: self.isOdd()]"), "check a.yaml")),
        ("kubernetes-rule", manifest("{name: a}", "{size: 0}")),
        ("kubernetes-repeated-key", manifest("{name: a}", "{ports: [{}, {port: 80}]}")),
        ("kubernetes-metadata", manifest("{}", "{}")),
        (
            "out-of-reach",
            Desk::new()
                .with("old.yaml", crd(""))
                .with("new.yaml", crd("").replace("Namespaced", "Cluster"))
                .run("compare old.yaml new.yaml").out,
        ),
        // Only a value of another language can have it.
        (
            "not-json",
            schemaglot::Report::from(schemaglot::value::SyntaxError::NotJson("NaN".into()))
                .to_string(),
        ),
        (
            "integer-too-long",
            schemaglot::Report::from(schemaglot::value::SyntaxError::IntegerTooLong(100_000))
                .to_string(),
        ),
        (
            "advice-cut-short",
            Desk::new()
                .with("s.json", r#"{"anyOf": [{"properties": {"a": {}}}, {"required": ["b"]}]}"#)
                .with("d.json", format!(r#"{{"a": "{}"}}"#, "x".repeat(500_000)))
                .run("validate s.json d.json --max-held-bytes 1K")
                .out,
        ),
        // The system's own words follow.
        ("not-cached", not_cached.split_once("cache: ").unwrap().0.to_owned()),
        ("stale-copy", download("cache")),
    ];
    shown.map(|(code, text)| (code.to_owned(), text)).into()
}

#[test]
fn every_code_has_a_snapshot() {
    let (desk, mut shown) = (desk(), Vec::new());
    let mut run = |code: &str, (name, content): (&str, &[u8]), args: &str| {
        std::fs::write(desk.path(name), content).unwrap();
        let run = desk.run(args);
        shown.push((
            code.to_owned(),
            format!("$ schemaglot {args}\n{}{}status {}", run.err, run.out, run.status),
        ));
    };
    for (code, args, document) in DOCUMENTS {
        run(code, ("d.json", document), &format!("validate {args} d.json"));
    }
    for (code, from, to) in CHANGES {
        run(
            code,
            ("new.telepact.json", API.replace(from, to).as_bytes()),
            "compare api.telepact.json new.telepact.json",
        );
    }
    for (code, args) in COMMANDS {
        run(code, ("d.json", b""), args);
    }
    shown.extend(from_a_repository());
    let taken = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let port = taken.local_addr().unwrap().port().to_string();
    let refusal = desk.run(&format!("mock api.telepact.json --port {port}")).err;
    // The system's own words follow.
    let (refusal, _) = refusal.split_once("`: ").unwrap();
    shown.push(("cannot-listen".to_owned(), refusal.replace(&port, "PORT")));
    shown.extend(
        from_the_library().map(|(code, error)| (code.to_owned(), error.diagnostics()[0].render())),
    );

    let reference = desk.run("explain").out;
    let codes: BTreeSet<&str> =
        reference.lines().filter_map(|line| line.strip_prefix("## `")?.strip_suffix('`')).collect();
    let folders = std::fs::read_dir(repository().join("crates"))
        .unwrap()
        .filter_map(|it| it.unwrap().path().join("tests/errors").read_dir().ok());
    let fixtures: Vec<String> =
        folders.flatten().map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
    let elsewhere = fixtures.iter().filter_map(|it| it.strip_suffix(".snap"));
    assert_eq!(codes, shown.iter().map(|(code, _)| code.as_str()).chain(elsewhere).collect());
    insta::with_settings!({prepend_module_to_snapshot => false, omit_expression => true, snapshot_path => "../snapshots"}, {
        for (code, text) in &shown {
            let first = text.lines().find(|line| line.starts_with("error[") || line.starts_with("warning["));
            assert!(first.is_some_and(|line| line.contains(&format!("[{code}]"))), "{code}:\n{text}");
            insta::assert_snapshot!(code.as_str(), text);
        }
    });
}

#[test]
fn the_library_names_its_settings_and_no_flag() {
    let any = crate::support::validator("teleport", r#""JSON""#);
    let tight = any.clone().with_limits(schemaglot::Limits::new().with_max_depth(1));
    let ambiguous = crate::support::compile("telepact", r#"[{"struct.A": {"a": ["string"]}}]"#);
    for (message, setting) in [
        (tight.validate(b"[[]]").unwrap_err().to_string(), "`Limits::with_max_depth`"),
        (any.validate(b"{}\n{}").unwrap_err().to_string(), "`Validator::lines`"),
        (schemaglot::compile("12").unwrap_err().to_string(), "`Loader::with_dialect`"),
        (ambiguous.unwrap().warnings()[0].to_string(), "`Telepact::with_edition`"),
    ] {
        assert!(message.contains(setting) && !message.contains("--"), "{message}");
    }
}

#[test]
fn the_command_spells_each_setting_as_its_flag() {
    let number = r#"{"type": "number", "description": "long enough to be over the limit on its own, by far"}"#;
    let desk = Desk::new()
        .with("any.teleport.json", r#""JSON""#)
        .with("web.schema.json", r#"{"$ref": "https://example.com/n.json"}"#)
        .with("near.schema.json", r#"{"$ref": "n.json"}"#)
        .with("n.json", number)
        .with("deep.json", "[[]]")
        .with("two.json", "1 2");
    for (command, flag) in [
        ("validate any.teleport.json deep.json --max-depth 1", "`--max-depth`"),
        ("validate any.teleport.json two.json", "`--input stream`"),
        ("check web.schema.json", "`--resources PREFIX=DIR`"),
        ("check near.schema.json --max-schema-bytes 50", "`--max-schema-bytes`"),
    ] {
        let out = desk.run(&format!("{command} --format json")).out;
        assert!(out.contains(flag) && !out.contains("::"), "{out}");
    }
}

#[test]
fn a_document_that_reads_like_a_setting_is_quoted_as_it_is() {
    let desk = Desk::new().with("s.schema.json", r#"{"enum": ["a"]}"#);
    let run = desk.feed("validate s.schema.json --format json", br#""Validator::lines""#);
    assert!(run.out.contains("`Validator::lines`"), "{}", run.out);
}
