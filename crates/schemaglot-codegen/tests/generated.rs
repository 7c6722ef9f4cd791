//! Generated code that is kept in the repository: it is up to date, and it loses nothing.

#[rustfmt::skip]
#[allow(unreachable_pub)]
#[path = "fixtures/shop.rs"]
mod shop;

use std::fs;
use std::path::Path;

use schemaglot::ir::{Source, Sources};
use schemaglot::teleport::{Registry, Teleport};
use schemaglot::{Limits, Loader};
use schemaglot_codegen::{Generator, Style};

fn read(path: &Path) -> Sources {
    Sources::read(path, &Limits::new()).unwrap()
}

/// `INSTA_UPDATE=always` rewrites the files, as it does snapshots.
#[test]
fn the_kept_modules_are_what_is_generated() {
    for (schema, module, style) in [
        ("examples/server/notes.telepact.yaml", "api.rs", Style::Native),
        ("tests/fixtures/shop.schema.json", "shop.rs", Style::Exact),
    ] {
        let schema = Path::new(env!("CARGO_MANIFEST_DIR")).join(schema);
        let (code, module) = (
            Generator::new().with_style(style).generate(&read(&schema)).unwrap(),
            schema.with_file_name(module),
        );
        if std::env::var("INSTA_UPDATE").is_ok_and(|it| it == "always") {
            fs::write(&module, &code).unwrap();
        }
        assert!(
            fs::read_to_string(&module).unwrap() == code,
            "{} is out of date",
            module.display()
        );
    }
}

#[test]
fn nothing_is_lost() {
    for document in [
        r#"{"id":1,"payment":{"method":"cash"}}"#,
        r#"{"id":1,"payment":{"method":"card","fee":1e999},"type":"","note":null,"labels":["a"],"x":[0.1,0.10000000000000000001]}"#,
        r#"{"id":1,"payment":{"method":"cash"},"replaces":{"id":2,"payment":{"method":"card"},"note":"","labels":"a"}}"#,
    ] {
        assert_eq!(
            shop::Order::from_json(document.as_bytes()).unwrap().to_json().unwrap(),
            document
        );
    }
    assert!(shop::Order::from_json(br#"{"id":1,"payment":{"method":"cash","fee":1}}"#).is_err());
}

#[test]
fn a_key_is_not_written_twice() {
    let mut order = shop::Order::from_json(br#"{"id":1,"payment":{"method":"cash"}}"#).unwrap();
    order.others.insert("id".to_owned(), 2.into());
    assert!(order.to_json().unwrap_err().to_string().contains("`id`"));
}

#[test]
fn the_exact_style_refuses_what_would_break_its_promise() {
    let sources = Source::new("a.jtd.json", r#"{"type": "string"}"#).into();
    let exact = || Generator::new().with_style(Style::Exact);
    for generator in [
        exact().with_implied_types(true),
        exact().with_replacement("Root", "u8"),
        exact().with_format_type("uuid", "u8"),
    ] {
        let error = generator.generate(&sources).unwrap_err();
        assert_eq!(error.diagnostics()[0].code(), "invalid-generator-setting");
    }
    assert!(exact().with_derive("Ord").with_rename("Root", "Name").generate(&sources).is_ok());
}

/// `cargo xtask generated` compiles this module too.
#[test]
fn a_declared_type_keeps_its_name() {
    let schema = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/clashes.telepact.yaml");
    let code = Generator::new().generate(&read(&schema)).unwrap();
    for name in ["Order", "OrderInput", "Request", "Service", "Value", "Option", "String", "Call"] {
        assert!(code.contains(&format!("\npub struct {name} {{")), "{name}: {code}");
    }
    assert!(code.contains("\npub enum Result {") && code.contains("\n    pub struct Request("));
    assert!(code.contains("order: super::Order,") && code.contains("input: &rpc::OrderInput,"));
}

#[test]
fn the_files_that_a_schema_refers_to_are_carried_without_their_folder() {
    let top = tempfile::tempdir().unwrap();
    fs::create_dir(top.path().join("a")).unwrap();
    fs::write(top.path().join("a/main.schema.json"), r#"{"$ref": "../main.schema.json"}"#).unwrap();
    fs::write(top.path().join("main.schema.json"), r#"{"type": "string"}"#).unwrap();
    let code = Generator::new().generate(&read(&top.path().join("a/main.schema.json"))).unwrap();
    assert!(
        code.contains(r#""a/main.schema.json""#)
            && code.contains(r#"{"type":"string"}"#)
            && !code.contains(top.path().to_str().unwrap()),
        "{code}"
    );
}

#[test]
fn a_custom_type_needs_a_loader_at_run_time() {
    let registry = Registry::new().with_generic("Fixed", |_, _| Err("it is never used".into()));
    let named = registry.with_definition("Name", Source::new("name", r#""String""#));
    let generator =
        Generator::new().with_loader(Loader::new().register(Teleport::new().with_registry(named)));
    let sources = Source::new("a.teleport.json", r#"{"Array": "Name"}"#).into();
    assert!(generator.generate(&sources).unwrap().contains("with_references"));
    assert!(
        generator
            .with_runtime_loader("crate::loader")
            .generate(&sources)
            .unwrap()
            .contains("crate::loader()")
    );
}

#[test]
fn types_that_double_at_each_level_stay_small() {
    let code = |levels: usize| {
        let level = |it: usize| {
            format!(
                r#""d{it}": {{"properties": {{"a": {{"ref": "d{0}"}}, "b": {{"ref": "d{0}"}}}}}},"#,
                it + 1
            )
        };
        let definitions: String = (0..levels).map(level).collect();
        let text = format!(
            r#"{{"ref": "d0", "definitions": {{{definitions} "d{levels}": {{"type": "string"}}}}}}"#
        );
        Generator::new().generate(&Source::new("a.jtd.json", text).into()).unwrap()
    };
    assert_eq!([6, 12, 20].map(|levels| code(levels).matches("pub a: Box<").count()), [0, 1, 2]);
}

#[test]
fn a_compiled_schema_gives_the_module_that_its_text_gives() {
    let text = r##"{"items": {"$ref": "#/$defs/Tag"}, "$defs": {"Tag": {"enum": ["a", "b"]}}}"##;
    let sources = Sources::from(Source::new("tags", text));
    let loader = Loader::new().with_dialect("json-schema");
    let schema = loader.compile(&sources).unwrap();
    let from_text = |loader| Generator::new().with_loader(loader).generate(&sources).unwrap();
    let compiled = |schema| Generator::new().generate_compiled(schema).unwrap();

    assert_eq!(compiled(&schema), from_text(loader.clone()));
    assert_eq!(compiled(&schema.entry("Tag").unwrap()), from_text(loader.with_entry("Tag")));
}

#[test]
fn a_schema_with_no_text_is_refused() {
    let mut builder = schemaglot::ir::Builder::new();
    let root = builder.add(schemaglot::ir::Shape::ANY);
    let error = Generator::new().generate_compiled(&builder.finish(root).unwrap()).unwrap_err();
    assert_eq!(error.diagnostics()[0].code(), "not-embeddable");
}
