//! Reading allocates what the caller's type needs, and a scratch that does not grow with the text.

use allocation_counter::measure;
use schemaglot::Validator;
use serde::Deserialize;

const ROWS: &str = r#"{"Array": {"Object": {"required": {
    "id": "Integer", "name": "String", "at": "DateTime", "rest": "JSON"}}}}"#;

fn rows(count: usize) -> (Validator, String) {
    let row = r#"{"id":7,"name":"A\u00e9","at":"2015-04-05T14:30","rest":{"a\n":[1.5,"b\t"]}}"#;
    let validator = Validator::new(&schemaglot::compile(ROWS).unwrap()).unwrap();
    (validator, format!("[{}]", vec![row; count].join(",")))
}

#[derive(Deserialize)]
struct Row<Name> {
    id: u8,
    name: Name,
    at: chrono::NaiveDateTime,
}

#[test]
fn a_type_that_holds_nothing_costs_only_the_scratch() {
    let (validator, text) = rows(20_000);
    let counted = measure(|| {
        let all: Vec<serde::de::IgnoredAny> = validator.deserialize(text.as_bytes()).unwrap();
        assert_eq!(all.len(), 20_000);
    });
    assert!(counted.bytes_total < 1024, "{counted:?}");
}

#[test]
fn no_more_is_held_than_the_result() {
    let (validator, text) = rows(20_000);
    let mut all: Vec<Row<String>> = Vec::new();
    let counted = measure(|| all = validator.deserialize(text.as_bytes()).unwrap());
    assert_eq!((all[0].id, &*all[0].name), (7, "Aé"));
    assert_eq!(all[0].at.to_string(), "2015-04-05 14:30:00");
    // While a vector doubles, its old half is still there.
    let growing = size_of::<Row<String>>() * all.capacity() / 2;
    let scratch = counted.bytes_max as i64 - counted.bytes_current - growing as i64;
    assert!(scratch < 4096, "{counted:?}");
}

#[test]
fn borrowing_allocates_nothing() {
    #[derive(Deserialize)]
    struct Named<'a> {
        name: &'a str,
    }
    let validator = Validator::new(&schemaglot::compile(r#""JSON""#).unwrap()).unwrap();
    let text = br#"{"skipped": [{"a\n": "b\n"}, 1e3], "name": "Ada"}"#;
    assert!(validator.is_valid(text));
    let counted = measure(|| {
        assert_eq!(validator.deserialize_borrowed::<Named<'_>>(text).unwrap().name, "Ada");
    });
    assert_eq!(counted.count_total, 0);
}

/// Parsing allocates once for each string, so a schema with this many more shows how often it is parsed.
const PADDING: usize = 20_000;

/// How many times `job` parses the file that it is given, which has `PAD` where no rule looks.
fn parses(template: &str, job: &dyn Fn(&std::path::Path)) -> usize {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("s.json");
    std::fs::write(folder.path().join("d.json"), r#"{"$schema": "s.json", "a": "wrong"}"#).unwrap();
    let [_, short, long] = [1, 1, PADDING].map(|count| {
        let strings = Vec::from_iter((0..count).map(|number| format!(r#""{number}""#)));
        std::fs::write(&path, template.replace("PAD", &strings.join(","))).unwrap();
        allocation_counter::measure(|| job(&path)).count_total as usize
    });
    (long - short + PADDING / 2) / PADDING
}

#[test]
fn each_front_end_parses_a_schema_once() {
    use std::path::Path;

    let command = |arguments: &str, schema: &Path| {
        let word = |word: &str| match word {
            "SCHEMA" => schema.into(),
            "DOCUMENT" => schema.with_file_name("d.json").into(),
            other => std::ffi::OsString::from(other),
        };
        schemaglot_cli::run(format!("schemaglot {arguments}").split(' ').map(word));
    };
    let explain = |schema: schemaglot::Schema| {
        let report = Validator::new(&schema).unwrap().validate(br#"{"a": "wrong"}"#).unwrap_err();
        assert!(report.violations()[0].schema_pointer().is_some());
    };
    let generate = |path: &Path| {
        let sources = schemaglot::ir::Sources::read(path, &schemaglot::Limits::new()).unwrap();
        schemaglot_codegen::Generator::new().generate(&sources).unwrap();
    };
    type Job<'a> = &'a dyn Fn(&Path);
    let front_ends: [(&str, usize, Job<'_>); 7] = [
        ("the facade", 1, &|path| explain(schemaglot::load(path).unwrap())),
        ("the checker", 1, &|path| {
            explain(schemaglot_check::load(&schemaglot::Loader::new(), path).unwrap())
        }),
        ("the generator", 1, &generate),
        ("check", 1, &|path| command("check SCHEMA --quiet", path)),
        ("validate", 1, &|path| command("validate SCHEMA DOCUMENT --jobs 1 --format json", path)),
        ("--auto", 1, &|path| command("validate --auto DOCUMENT --jobs 1 --quiet", path)),
        ("compare, for its two files", 2, &|path| command("compare SCHEMA SCHEMA --quiet", path)),
    ];
    for template in [
        r#"{"properties": {"a": {"type": "integer"}}, "$defs": {"a": {"$defs": {"b": {"default": [PAD]}}}}}"#,
        r#"{"Object": {"required": {"a": "Integer"}, "note": [PAD]}}"#,
    ] {
        for (name, expected, job) in front_ends {
            assert_eq!(parses(template, job), expected, "{name}: {template}");
        }
    }
}
