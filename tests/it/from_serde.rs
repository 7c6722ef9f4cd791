//! Rust types through `schemars` and `convert`: what serde writes is valid, or a warning said why not.

use std::collections::{BTreeMap, BTreeSet};

use schemaglot::ir::Source;
use schemaglot::{Loader, Validator};
use schemars::JsonSchema;
use serde::Serialize;

macro_rules! types {
    ($($item:item)*) => {$(
        #[derive(Serialize, JsonSchema)]
        $item
    )*};
}

types! {
    /// A place on the map.
    struct Point { x: f64, y: f32 }
    struct Small { a: u8, b: i16, c: u32, d: i32, e: i64 }
    struct Large { count: u64 }
    struct Texts { name: String, letter: char, is_on: bool }
    struct Maybe { note: Option<String>, at: Option<Point> }
    struct Skipping { #[serde(skip_serializing_if = "Option::is_none")] note: Option<String> }
    struct Marked { #[serde(rename = "note!", skip_serializing_if = "Option::is_none")] note: Option<String> }
    struct Defaulted { #[serde(default)] count: i32 }
    struct Collections { list: Vec<Point>, set: BTreeSet<i32>, map: BTreeMap<String, Point> }
    struct Pair { both: (i32, String) }
    struct Id(i32);
    struct Tree { name: String, children: Vec<Tree> }
    #[serde(rename_all = "camelCase", deny_unknown_fields)]
    struct Renamed { first_name: String }
    struct Flat { id: i32, #[serde(flatten)] at: Point }
    struct Open { id: i32, #[serde(flatten)] more: BTreeMap<String, serde_json::Value> }
    struct FlatEnum { id: i32, #[serde(flatten)] shape: Outer }
    enum Color { Red, Green }
    enum Outer { /** A round one. */ Circle { radius: f64 }, At(Point) }
    enum WithUnit { Nothing, At(Point) }
    enum WithEmpty { Nothing {}, At(Point) }
    enum WithTuple { One(i32), Two(i32, i32) }
    #[serde(tag = "kind")]
    enum Inner { Dot, Circle { radius: f64 }, At(Point) }
    #[serde(tag = "kind", content = "data")]
    enum Adjacent { Count(i32), Name(String) }
    #[serde(untagged)]
    enum Untagged { Count(i32), At(Point) }
    struct Optional { shape: Option<Outer> }
}

const POINT: Point = Point { x: 1e300, y: 2.0 };

/// The converted text, after checking the values against it. `refusals` are words of the warning that must
/// explain a refusal, for Telepact and for Teleport. Where there are none, every value must be valid.
fn check<T: Serialize + JsonSchema>(values: &[T], refusals: [&str; 2]) -> [String; 2] {
    let text = serde_json::to_string(&schemars::schema_for!(T)).unwrap();
    let schema = schemaglot::compile(&text).unwrap();
    [("telepact-2026", refusals[0]), ("teleport", refusals[1])].map(|(target, refusal)| {
        let conversion = Loader::new().convert_from_serde(&schema, target).unwrap();
        let loader = conversion
            .entry()
            .into_iter()
            .fold(Loader::new().with_dialect(target), Loader::with_entry);
        let converted =
            loader.compile(&Source::new("converted", conversion.text()).into()).unwrap();
        let validator = Validator::new(&converted).unwrap();
        let are_valid =
            values.iter().all(|value| validator.is_valid(&serde_json::to_vec(value).unwrap()));
        let is_explained =
            conversion.warnings().iter().any(|warning| warning.message().contains(refusal));
        assert!(
            are_valid == refusal.is_empty() && (are_valid || is_explained),
            "{text}\n{conversion:#?}"
        );
        conversion.text().split_whitespace().collect()
    })
}

#[test]
fn structs_stay_structs() {
    let [telepact, teleport] = check(&[POINT], ["", ""]);
    assert!(
        telepact.contains(r#""///":"Aplaceonthemap.","struct.Point":{"x":"number","y":"number"}"#),
        "{telepact}"
    );
    assert!(teleport.starts_with(r#"{"Struct":{"required":{"x":"Decimal""#), "{teleport}");
    let [telepact, teleport] =
        check(&[Small { a: 255, b: -1, c: u32::MAX, d: 0, e: i64::MIN }], ["", ""]);
    assert_eq!(
        [telepact.matches("\"integer\"").count(), teleport.matches("Integer").count()],
        [5, 5]
    );

    check(&[Large { count: u64::MAX }], ["`i64`", ""]);
    check(&[Texts { name: String::new(), letter: 'é', is_on: true }], ["", ""]);
    let (list, set, map) = (vec![POINT], [1].into(), [("a".to_owned(), POINT)].into());
    assert!(
        check(&[Collections { list, set, map }], ["", ""])[0]
            .contains(r#""map":{"string":"struct.Point"}"#)
    );
    check(&[Pair { both: (1, String::new()) }], ["", ""]);
    check(&[Id(1)], ["", ""]);
    let leaf = Tree { name: String::new(), children: Vec::new() };
    assert!(
        check(&[Tree { name: String::new(), children: vec![leaf] }], ["", ""])[0]
            .contains(r#"["struct.Tree"]"#)
    );
    check(&[Renamed { first_name: String::new() }], ["", ""]);
    check(&[Flat { id: 1, at: POINT }], ["", ""]);
    check(&[Open { id: 1, more: [("x".to_owned(), 1.into())].into() }], ["", ""]);
    check(&[FlatEnum { id: 1, shape: Outer::At(POINT) }], ["", ""]);
}

#[test]
fn an_option_is_nullable_or_optional() {
    let [telepact, teleport] =
        check(&[Maybe { note: None, at: Some(POINT) }], ["", "must skip a `None`"]);
    assert!(
        telepact.contains(r#""note":"string?""#) && telepact.contains(r#""at":"struct.Point?""#),
        "{telepact}"
    );
    assert!(teleport.contains(r#""note":"String""#), "{teleport}");
    check(&[Skipping { note: None }], ["must not skip `note`", ""]);
    check(&[Marked { note: None }, Marked { note: Some(String::new()) }], ["", ""]);
    check(&[Defaulted { count: 1 }], ["", ""]);
    let [telepact, _] = check(&[Optional { shape: Some(Outer::At(POINT)) }], ["", ""]);
    assert!(telepact.contains(r#""shape":"union.Outer?""#), "{telepact}");
}

#[test]
fn each_form_of_enum_converts() {
    check(&[Color::Red, Color::Green], ["", ""]);
    let [telepact, _] = check(&[Outer::Circle { radius: 1.0 }, Outer::At(POINT)], ["", ""]);
    assert!(
        telepact.contains(r#""union.Outer":[{"///":"Aroundone.","Circle":{"radius":"number"}}"#),
        "{telepact}"
    );
    check(&[WithUnit::Nothing, WithUnit::At(POINT)], ["unit variant", ""]);
    let [telepact, _] = check(&[WithEmpty::Nothing {}, WithEmpty::At(POINT)], ["", ""]);
    assert!(telepact.contains(r#""union.WithEmpty":[{"Nothing":{}}"#), "{telepact}");
    check(&[WithTuple::One(1), WithTuple::Two(1, 2)], ["", ""]);
    let [_, teleport] =
        check(&[Inner::Dot, Inner::Circle { radius: 1.0 }, Inner::At(POINT)], ["", ""]);
    assert!(teleport.contains(r#""required":{"kind":"String"}"#), "{teleport}");
    check(&[Adjacent::Count(1), Adjacent::Name(String::new())], ["", ""]);
    check(&[Untagged::Count(1), Untagged::At(POINT)], ["", ""]);
}
