//! Generated code compiles under clippy, and every valid document comes back from it unchanged.
//! `cargo xtask generated` runs this, since it builds a crate of its own.

use std::fs;
use std::path::Path;
use std::process::Command;

use fastrand::Rng;
use schemaglot::ir::{Source, Sources};
use schemaglot::json_schema::{Draft, JsonSchema};
use schemaglot::{Loader, Validator};
use schemaglot_codegen::{Generator, Style};
use schemaglot_tests::{documents, json_schemas, schemas};
use serde_json::{Value, json};

use crate::corpora::{bytes, groups};
use crate::support::repository;

/// About how much code goes into one program, which keeps the compiler's memory low.
const PROGRAM_BYTES: usize = 1 << 20;
const ODD_NAMES: [&str; 28] = [
    "",
    " ",
    "type",
    "Self",
    "self",
    "crate",
    "_",
    "1",
    "1a",
    "a",
    "A",
    "a_",
    "a-b",
    "aB",
    "a_b",
    "URL",
    "名前",
    "Ж",
    "😀",
    "gen",
    "others",
    "Value",
    "Option",
    "Result",
    "None",
    "new",
    "\"]\u{202E}",
    "*/ \r\n ```",
];

struct Case {
    loader: Loader,
    sources: Sources,
    documents: Vec<Vec<u8>>,
}

fn case(dialect: &str, text: String) -> Case {
    Case {
        loader: Loader::new().with_dialect(dialect),
        sources: Source::new("schema", text).into(),
        documents: Vec::new(),
    }
}

fn odd_names() -> Case {
    let text = ODD_NAMES.join("\n")
        + "\n\n    panic!();\n~~~\npanic!();\n~~~\n- a\nb\n1. [c]: <d> http://e";
    let each = |schema: &dyn Fn(&str) -> Value| {
        Value::from_iter(ODD_NAMES.map(|name| (name, schema(name))))
    };
    let variant =
        |name: &str| json!({"properties": {"x": {"ref": name}}, "metadata": {"description": text}});
    let definitions = each(
        &|name| json!({"optionalProperties": {name: {"enum": ODD_NAMES}}, "additionalProperties": true}),
    );
    let mut root = json!({"optionalProperties": each(&|name| json!({"ref": name})), "definitions": definitions});
    root["properties"] = json!({"tagged": {"discriminator": "\"", "mapping": each(&variant), "metadata": {"description": text}}});
    case("jtd", root.to_string())
}

fn from_corpora(folder: &Path) -> Vec<Case> {
    let top =
        fs::read_dir(folder).unwrap().map(|it| it.unwrap().file_name().into_string().unwrap());
    let mut files: Vec<String> = top.filter(|it| it.ends_with(".jsonl")).collect();
    files.extend(
        ["jtd/suite.jsonl", "json-schema/suite.jsonl", "json-schema/schemastore.jsonl"]
            .map(String::from),
    );
    files.sort();
    let mut cases = Vec::new();
    for group in files.iter().flat_map(|file| groups(file)).filter(|it| it["compiles"] == true) {
        let checks_formats =
            group["options"].as_array().is_some_and(|all| all.contains(&"--formats".into()));
        let dialect = JsonSchema::new()
            .with_resources("http://localhost:1234/", folder.join("json-schema/remotes"))
            .with_formats(checks_formats);
        let loader = Draft::ALL
            .iter()
            .fold(Loader::new(), |all, &it| all.register(dialect.clone().with_draft(it)))
            .with_dialect(group["dialect"].as_str().unwrap());
        let sources: Sources = group["files"]
            .as_object()
            .unwrap()
            .iter()
            .map(|(name, it)| Source::new(name, bytes(it)))
            .collect();
        let mut listed: Vec<&Value> = group["cases"].as_array().unwrap().iter().collect();
        listed.sort_by_key(|it| it["type"].as_str());
        let by_type = listed
            .chunk_by(|a, b| a["type"] == b["type"])
            .chain(listed.is_empty().then_some(&[][..]));
        cases.extend(by_type.map(|listed| {
            Case {
                loader: listed
                    .first()
                    .and_then(|it| it["type"].as_str())
                    .into_iter()
                    .fold(loader.clone(), Loader::with_entry),
                sources: sources.clone(),
                documents: listed.iter().map(|it| bytes(&it["json"])).collect(),
            }
        }));
    }
    cases
}

#[test]
#[ignore = "it builds a crate; run `cargo xtask generated`"]
fn generated_code_is_clean_and_loses_nothing() {
    let only = std::env::var("SCHEMAGLOT_STYLE").ok();
    for (name, style) in [("native", Style::Native), ("exact", Style::Exact)] {
        if only.as_deref().is_none_or(|only| only == name) {
            build_and_run(style);
        }
    }
}

fn build_and_run(style: Style) {
    let (mut random, is_native) = (Rng::with_seed(0), style == Style::Native);
    let dialects = schemas::DIALECTS.into_iter().chain(json_schemas::DRAFTS).cycle();
    let mut cases: Vec<Case> =
        dialects.take(240).map(|it| case(it, schemas::text(&mut random, it))).collect();
    cases.extend(
        std::env::var_os("SCHEMAGLOT_CORPORA")
            .map(|it| from_corpora(it.as_ref()))
            .into_iter()
            .flatten(),
    );
    random.shuffle(&mut cases);
    cases
        .truncate(std::env::var("SCHEMAGLOT_SCHEMAS").map_or(usize::MAX, |it| it.parse().unwrap()));
    cases.push(odd_names());
    let clashes =
        repository().join("crates/schemaglot-codegen/tests/fixtures/clashes.telepact.yaml");
    cases.push(case("telepact", fs::read_to_string(clashes).unwrap()));

    let project = Path::new(env!("CARGO_TARGET_TMPDIR")).join("generated");
    let _ = fs::remove_dir_all(project.join("src"));
    fs::create_dir_all(project.join("src/bin")).unwrap();
    let write = |name: &str, content: &[u8]| fs::write(project.join(name), content).unwrap();
    let (mut programs, mut counts) = (vec![(0, String::new(), String::new())], (0, 0));
    for (index, Case { loader, sources, documents: listed }) in cases.into_iter().enumerate() {
        let Ok(schema) = loader.compile(&sources) else { continue };
        let generator =
            Generator::new().with_style(style).with_loader(loader).with_root_name("Document");
        let code = generator.generate_compiled(&schema).unwrap_or_else(|error| {
            panic!("{error}\n{}", String::from_utf8_lossy(sources.files()[0].bytes()))
        });
        let validator = Validator::new(&schema).unwrap();
        let mut documents = [listed, documents::around(&schema, &mut random, 12)].concat();
        documents.retain(|document| !document.is_empty() && !document.contains(&0));
        // Each starts with its verdict.
        let verdict = |document: &[u8]| if validator.is_valid(document) { b"+" } else { b"-" };
        let judged: Vec<Vec<u8>> =
            documents.iter().map(|it| [verdict(it), &it[..]].concat()).collect();
        write(&format!("src/m{index}.rs"), code.as_bytes());
        write(&format!("src/m{index}.txt"), &judged.join(&0));
        counts = (counts.0 + 1, counts.1 + judged.len());
        programs
            .extend(programs.last().is_some_and(|it| it.0 > PROGRAM_BYTES).then(Default::default));
        let (size, modules, calls) = programs.last_mut().unwrap();
        *size += code.len();
        *modules += &format!("#[path = \"../m{index}.rs\"] pub mod m{index};\n");
        *calls += &format!(
            "check({index}, include_bytes!(\"../m{index}.txt\"), m{index}::validator(), {is_native}, |it| m{index}::Document::from_json(it)?.to_json());\n"
        );
    }
    for (index, (_, modules, calls)) in programs.iter().enumerate() {
        write(
            &format!("src/bin/p{index}.rs"),
            format!(
                "#![deny(warnings)]\n{modules}use generated::check;\nfn main() {{\n{calls}generated::finish();\n}}\n"
            )
            .as_bytes(),
        );
    }
    write("src/lib.rs", include_bytes!("../fixtures/round_trip.rs"));
    write("Cargo.lock", include_bytes!("../../Cargo.lock"));
    let facade = repository().join("crates/schemaglot");
    let dependencies = format!(
        "schemaglot.path = {facade:?}\nserde = {{ version = \"1\", features = [\"derive\"] }}"
    );
    write("Cargo.toml", format!("[package]\nname = \"generated\"\nedition = \"2024\"\n[workspace]\n[dependencies]\n{dependencies}\n[profile.dev]\ndebug = false\nincremental = false\n").as_bytes());
    let mut build = Command::new(env!("CARGO"));
    build
        .args(["build", "--quiet", "--keep-going", "--target-dir", "target"])
        .env("RUSTC_WORKSPACE_WRAPPER", "clippy-driver");
    assert!(build.current_dir(&project).status().unwrap().success());
    let failures = (0..programs.len()).filter(|it| {
        !Command::new(project.join(format!("target/debug/p{it}"))).status().unwrap().success()
    });
    assert_eq!(failures.count(), 0);
    println!("{style:?}: {} schemas, {} documents", counts.0, counts.1);
}
