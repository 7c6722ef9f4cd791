//! Completion, names and fixes in schemas.

use super::{codes, fixed, labels, open, shown};
use crate::support::{Desk, medea};

fn medea_at(text: &str) -> (schemaglot_lsp::File, usize) {
    open(&Desk::new(), "s.medea", &medea(text))
}

#[test]
fn medea_completes_keywords_and_types() {
    let primitives = "$null $boolean $number $string $array $object";
    for (text, expected) in [
        ("$s‸", "$schema".to_owned()),
        ("$schema $start|>$properties|>>$pr‸", "$property-name $property-schema $optional-property $additional-properties-allowed $additional-property-schema".to_owned()),
        ("$schema $start|>$type|>>‸||$schema size", format!("{primitives} $start size")),
        ("$schema $start|>$element-type s‸||$schema size", format!("{primitives} $start size")),
        ("$schema $start|>$min-length ‸", String::new()),
    ] {
        assert_eq!(labels(medea_at(text)), expected, "{text}");
    }
    assert!(labels(medea_at("$schema $start|>$‸")).starts_with("$type $element-type"));
}

#[test]
fn teleport_and_telepact_complete_their_types() {
    let desk = Desk::new().with("api/a.telepact.yaml", "- struct.Book: {}\n");
    for (name, text, expected) in [
        ("s.teleport.json", r#"{"Array": "I‸"#, "Integer"),
        ("s.teleport.json", r#"{"Struct": {‸}}"#, "required"),
        ("s.teleport.json", r#"{"Struct": {"required": {"a": {‸"#, "Map"),
        ("api/b.telepact.yaml", "- ‸", "fn."),
        ("api/b.telepact.yaml", "- struct.Shelf:\n    top: s‸", "struct.Book"),
        ("api/b.telepact.yaml", "- struct.Shelf:\n    top: \"s‸?\"", "struct.Book?"),
        ("api/b.telepact.json", r#"[{"fn.get": {}, "->": [{‸"#, "Ok_"),
    ] {
        let offered = labels(open(&desk, name, text));
        assert!(offered.split(' ').any(|it| it == expected), "{text}: {offered}");
    }
}

#[test]
fn a_medea_name_is_followed_and_renamed() {
    let (file, cursor) = medea_at("$schema $start|>$tuple|>>si‸ze|>>size||$schema size");
    assert_eq!(file.definitions(cursor)[0].bytes().start, file.text().rfind("size").unwrap());
    assert_eq!(Vec::from_iter(file.references(cursor).iter().map(|it| it.1)), [false, false, true]);
    assert_eq!(file.rename(cursor, "width").unwrap().len(), 3);
    for name in ["$start", "two words", ""] {
        assert!(file.rename(cursor, name).is_err(), "{name}");
    }
    let outline = file.mentions().into_iter().filter(|it| it.definition.is_some());
    assert_eq!(Vec::from_iter(outline.map(|it| it.name)), ["$start", "size"]);
}

#[test]
fn a_telepact_name_is_found_in_its_whole_directory() {
    let desk = Desk::new()
        .with("api/a.telepact.yaml", "- struct.Book:\n    next: struct.Book?\n")
        .with("api/b.telepact.json", "[]");
    let text = r#"[{"struct.Shelf": {"all": ["struct.B‸ook"]}}]"#;
    let (file, cursor) = open(&desk, "api/b.telepact.json", text);
    assert_eq!(codes(&file), [""; 0]);
    assert_eq!(shown(&file.definitions(cursor)[0]), "a.telepact.yaml struct.Book");
    assert_eq!(
        Vec::from_iter(file.rename(cursor, "struct.Tome").unwrap().iter().map(shown)),
        [
            "b.telepact.json struct.Book",
            "a.telepact.yaml struct.Book",
            "a.telepact.yaml struct.Book"
        ]
    );
    assert!(file.rename(cursor, "struct.Shelf").is_err());
    assert!(file.rename(cursor, "union.Book").is_err());
}

#[test]
fn a_ref_is_followed() {
    let desk = Desk::new().with("my parts.yaml", "$defs:\n  a/b: {}\n");
    for (reference, expected) in [
        ("#/$defs/own", "s.schema.json \"own\""),
        ("#here", "s.schema.json \"own\""),
        ("my%20parts.yaml#/$defs/a~1b", "my parts.yaml a/b"),
    ] {
        let text =
            format!(r#"{{"$ref": "‸{reference}", "$defs": {{"own": {{"$anchor": "here"}}}}}}"#);
        let (file, cursor) = open(&desk, "s.schema.json", &text);
        assert_eq!(Vec::from_iter(file.definitions(cursor).iter().map(shown)), [expected]);
    }
}

#[test]
fn the_usual_slips_have_fixes() {
    let desk = Desk::new();
    for (name, text, wrong, right) in [
        ("s.teleport.json", r#"{"Array": "Int"}"#, "Int", "Integer"),
        ("s.teleport.json", r#""Bool""#, "Bool", "Boolean"),
        ("s.teleport.json", r#"{"Arary": "JSON"}"#, "Arary", "Array"),
        ("s.telepact.yaml", "- struct.A:\n    a: \"int?\"\n", "int", "integer"),
        ("s.telepact.yaml", "- struct.Book:\n    a!: struct.Boko\n", "Boko", "Book"),
        ("s.medea", &medea("$schema $start|>$type|>>$integer"), "$integer", "$number"),
        ("s.medea", &medea("$schema $start|>$tpye|>>$null"), "$tpye", "$type"),
        ("s.schema.json", r#"{"type": "strng"}"#, "strng", "string"),
    ] {
        assert_eq!(fixed(open(&desk, name, text)), text.replace(wrong, right));
    }
}

#[test]
fn fields_with_no_struct_around_them_are_named() {
    let (file, _) =
        open(&Desk::new(), "s.teleport.json", r#"{"task": "String", "due": "DateTime"}"#);
    assert!(file.findings()[0].render().contains("Struct"), "{:?}", file.findings());
}
