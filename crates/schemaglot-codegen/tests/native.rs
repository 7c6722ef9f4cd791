//! The types, through a module that is kept in the repository.

#[rustfmt::skip]
#[allow(unreachable_pub)]
#[path = "fixtures/zoo.rs"]
mod zoo;

use schemaglot::ir::Source;
use schemaglot::json_schema::JsonSchema;
use schemaglot::{Error, Loader, SchemaError, Value};
use schemaglot_codegen::Generator;
use zoo::{
    Animal, AnimalBird, Level, Outcome, Zoo, ZooKeepersEntryOrOther as Keeper, ZooPath, ZooZone,
};

const ZOO: &str = include_str!("fixtures/zoo.schema.json");

fn native() -> Generator {
    Generator::new()
}

fn generate(generator: &Generator, name: &str, text: &str) -> Result<String, SchemaError> {
    generator.generate(&Source::new(name, text).into())
}

fn code(generator: &Generator, text: &str) -> String {
    generate(generator, "zoo.schema.json", text).unwrap()
}

/// `INSTA_UPDATE=always` rewrites the file, as it does snapshots.
#[test]
fn the_kept_module_is_what_is_generated() {
    let (code, path) =
        (code(&native(), ZOO), concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/zoo.rs"));
    if std::env::var("INSTA_UPDATE").is_ok_and(|it| it == "always") {
        std::fs::write(path, &code).unwrap();
    }
    assert!(std::fs::read_to_string(path).unwrap() == code, "{path} is out of date");
}

#[test]
fn a_value_is_built_with_new_and_setters() {
    let zoo = Zoo::new("Artis")
        .with_gate((1.5, "east".to_owned()))
        .with_animals(vec![AnimalBird::new("Kiwi", 2).into()]);
    let json = r#"{"name":"Artis","visitors":100,"zone":"C","gate":[1.5,"east"],"animals":[{"name":"Kiwi","wings":2}]}"#;
    assert_eq!(zoo.to_json().unwrap(), json);
    assert_eq!(Zoo::from_json(json.as_bytes()).unwrap(), zoo);
    assert_eq!(serde_json::from_str::<Zoo>(json).unwrap(), zoo);

    let bare = Zoo::from_json(br#"{"name": "a", "name": "b", "owner": 7}"#).unwrap();
    assert_eq!((&*bare.name, bare.visitors, bare.visitors_or_default()), ("b", None, 100));
    assert_eq!(bare.to_json().unwrap(), r#"{"name":"b","owner":7}"#);
}

#[test]
fn an_enumeration_is_shown_and_parsed() {
    assert_eq!("Etc/GMT-1".parse(), Ok(ZooZone::EtcGmtMinus1));
    assert_eq!([ZooZone::CSharp, ZooZone::default()].map(|it| it.to_string()), ["C#", "C"]);
    assert!("D".parse::<ZooZone>().unwrap_err().to_string().contains("`C#`"));
    assert_eq!(
        (Level::from_json(b"2.0").unwrap(), Level::Low.to_string()),
        (Level::High, "1".to_owned())
    );
}

#[test]
fn the_schema_chooses_the_variant() {
    // It has a bird's keys and would fit that struct, but only the other alternative takes it.
    let fish = Animal::from_json(br#"{"name": "x", "wings": 0, "fins": 2}"#).unwrap();
    assert!(matches!(fish, Animal::Fins(fish) if fish.others.len() == 2));
    let keepers = Zoo::from_json(br#"{"name": "", "keepers": {"a": {"name": "A"}, "B": {}}}"#)
        .unwrap()
        .keepers
        .unwrap();
    assert!(matches!((&keepers["a"], &keepers["B"]), (Keeper::Named(_), Keeper::Other(_))));
    assert_eq!(Outcome::from_json(br#"{"ok": false}"#).unwrap(), Outcome::Failure);
    assert_eq!(
        Outcome::from_json(br#"{"count": 1, "ok": true}"#).unwrap().to_json().unwrap(),
        r#"{"ok":true,"count":1}"#
    );
}

#[test]
fn a_number_that_does_not_fit_is_an_error_at_its_place() {
    for (member, pointer, column) in [
        (r#""visitors": 2147483648"#, "/visitors", 26),
        (r#""area": 9007199254740993"#, "/area", 22),
        (r#""area": 1e-999"#, "/area", 22),
        (r#""animals": [{"fins": 1e30}]"#, "/animals/0/fins", 35),
    ] {
        let Err(Error::Serde(error)) =
            Zoo::from_json(format!(r#"{{"name": "", {member}}}"#).as_bytes())
        else {
            panic!("{member} fits")
        };
        assert_eq!(
            (error.pointer().to_string(), error.location().unwrap().column()),
            (pointer.to_owned(), column)
        );
    }
}

#[test]
fn what_would_be_written_wrongly_is_an_error() {
    let mut zoo = Zoo::new("a");
    zoo.others.insert("name".to_owned(), Value::from("b"));
    assert!(zoo.to_json().unwrap_err().to_string().contains("`name` belongs to a field"));
    assert!(
        Zoo::new("a")
            .with_path(ZooPath(None, vec![1]))
            .to_json()
            .unwrap_err()
            .to_string()
            .contains("left out")
    );
}

#[test]
fn the_settings_change_the_types() {
    for (generator, expected) in [
        (native().with_exact_numbers(true), "pub area: Option<Number>"),
        (native().with_implied_types(true), "pub owner: Option<ZooOwner>"),
        (native().with_derive("my::Trait"), "Hash, PartialOrd, Ord, my::Trait)]"),
        (native().with_rename("ZooZone", "Zone"), "pub zone: Option<Zone>"),
        (native().with_replacement("Animal", "crate::Beast"), "pub type Animal = crate::Beast;"),
        (native().with_format_type("int32", "crate::Count"), "pub visitors: Option<crate::Count>"),
    ] {
        assert!(code(&generator, ZOO).contains(expected), "{expected}");
    }
    assert!(
        !code(&native().with_replacement("Animal", "crate::Beast"), ZOO).contains("AnimalBird")
    );
    for (generator, expected) in [
        (native().with_rename("Zooo", "A"), "unknown-generated-type"),
        (native().with_rename("Zoo", "Level"), "invalid-generator-setting"),
        (native().with_derive("not a path"), "invalid-generator-setting"),
        (native().with_only("Nothing"), "unknown-entry"),
    ] {
        assert_eq!(
            generate(&generator, "zoo.schema.json", ZOO).unwrap_err().diagnostics()[0].code(),
            expected
        );
    }
}

#[test]
fn only_what_the_roots_reach_is_there() {
    let telepact = r#"[{"struct.Animal": {"a": "struct.Named"}}, {"struct.Named": {}}, {"struct.Zoo": {"visitors": "integer"}}]"#;
    let jtd = r#"{"ref": "Zoo", "definitions": {"Animal": {"elements": {"ref": "Named"}}, "Named": {}, "Zoo": {"enum": ["visitors"]}}}"#;
    for (name, text, only) in [
        ("a.schema.json", ZOO, "Animal"),
        ("a.telepact.json", telepact, "struct.Animal"),
        ("a.jtd.json", jtd, "Animal"),
    ] {
        let code = generate(&native().with_only(only), name, text).unwrap();
        assert!(
            code.contains("Named") && !code.contains("Zoo") && !code.contains("visitors"),
            "{code}"
        );
    }
}

#[test]
fn a_root_that_refers_to_a_definition_is_that_definition() {
    let code = code(
        &native(),
        r##"{"title": "Order", "$ref": "#/$defs/Order", "$defs": {"Order": {"type": "object", "required": ["id"]}}}"##,
    );
    assert_eq!(
        Vec::from_iter(
            code.lines()
                .filter(|line| line.starts_with("pub struct") || line.starts_with("pub type"))
        ),
        ["pub struct Order {"]
    );
}

#[test]
fn a_broken_definition_that_the_root_does_not_reach_gets_a_warning() {
    let schema = schemaglot::json_schema::compile(
        r##"{"type": "string", "$defs": {"A": {"$ref": "#/gone"}, "B": {"enum": ["b"]}}}"##,
    );
    let generated = native().generate_with_warnings(&schema.unwrap()).unwrap();
    assert!(generated.code().contains("pub enum B"));
    assert_eq!(
        Vec::from_iter(generated.warnings().iter().map(|it| it.code())),
        ["skipped-definition"]
    );
}

#[test]
fn a_format_of_the_users_needs_a_loader_at_run_time() {
    let generator = native()
        .with_loader(Loader::new().register(JsonSchema::new().with_format("sku", |_| true)));
    let text = r#"{"type": "string", "format": "sku", "$defs": {"A": {}}}"#;
    assert_eq!(
        generate(&generator, "a.schema.json", text).unwrap_err().diagnostics()[0].code(),
        "not-embeddable"
    );
    assert!(
        code(&generator.with_runtime_loader("crate::loader"), text).contains("crate::loader()")
    );
}
