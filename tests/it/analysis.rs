//! What comparisons, samples and conversions say for schemas with known answers.

use std::collections::BTreeSet;

use schemaglot::analysis::{Comparer, Comparison, Mode, Sampler, Verdict, compare};
use schemaglot::{Limits, Loader, Schema};

use crate::support::{compile, entry, medea};

fn teleport(text: &str) -> Schema {
    compile("teleport", text).unwrap()
}

fn in_medea(body: &str) -> Schema {
    compile("medea", &medea(&format!("$schema $start{body}"))).unwrap()
}

fn changes(comparison: &Comparison) -> Vec<String> {
    comparison
        .changes()
        .iter()
        .map(|it| {
            format!("{} {} {}", it.diagnostic().code(), it.pointer(), it.witness().unwrap_or("-"))
        })
        .collect()
}

#[test]
fn each_break_has_its_path_and_a_small_witness() {
    let old = teleport(
        r#"{"Array": {"Struct": {"required": {"a": "Float"}, "optional": {"b": "Boolean", "c": "String"}}}}"#,
    );
    let new = teleport(
        r#"{"Array": {"Struct": {"required": {"a": "Integer", "c": "String"}, "optional": {}}}}"#,
    );
    assert_eq!(
        changes(&compare(&old, &new)),
        [
            r#"backward-break /0 [{"a":0}]"#,
            r#"backward-break /0/b [{"a":0,"b":false}]"#,
            r#"backward-break /0/a [{"a":0.5}]"#
        ]
    );
    let limited = Comparer::new().with_limits(Limits::new().with_max_errors(1)).compare(&old, &new);
    assert!(limited.changes().len() == 1 && limited.is_truncated());
}

#[test]
fn the_mode_sets_the_direction() {
    let (narrow, wide) = (teleport(r#""Integer""#), teleport(r#"{"type": "integer"}"#));
    let in_mode = |mode| changes(&Comparer::new().with_mode(mode).compare(&narrow, &wide));
    assert!(in_mode(Mode::Backward).is_empty());
    assert_eq!([in_mode(Mode::Forward), in_mode(Mode::Full)], [["forward-break  1.0"]; 2]);
}

#[test]
fn recursion_is_compared_across_dialects() {
    let node =
        "|>$properties|>>$property-name \"next!\"|>>$property-schema $start|>>$optional-property";
    let unrolled = entry(
        "telepact",
        r#"[{"struct.A": {"next!": "struct.B"}}, {"struct.B": {"next!": "struct.A"}}]"#,
        "struct.A",
    );
    assert_eq!(
        Comparer::new().with_mode(Mode::Full).compare(&in_medea(node), &unrolled).verdict(),
        Verdict::Compatible
    );
    let finite =
        entry("telepact", r#"[{"struct.A": {"next!": "struct.B"}}, {"struct.B": {}}]"#, "struct.A");
    assert_eq!(
        changes(&compare(&unrolled, &finite)),
        [r#"backward-break /next!/next! {"next!":{"next!":{}}}"#]
    );
}

#[test]
fn alternatives_can_cover_a_type_together() {
    let pair = in_medea("|>$tuple|>>either||$schema either|>$type|>>$null|>>$string");
    let split = in_medea("|>$type|>>a|>>b||$schema a|>$tuple|>>$null||$schema b|>$tuple|>>$string");
    assert_eq!(compare(&pair, &split).verdict(), Verdict::Compatible);
    let mixed = in_medea("|>$element-type either||$schema either|>$type|>>$null|>>$string");
    let pure = in_medea(
        "|>$type|>>a|>>b||$schema a|>$element-type $null||$schema b|>$element-type $string",
    );
    assert_eq!(compare(&mixed, &pure).changes()[0].witness(), Some(r#"["x",null]"#));
}

#[test]
fn a_custom_check_is_never_wrongly_compatible() {
    let definitions = teleport(r#""Schema""#);
    assert_eq!(compare(&definitions, &teleport(r#""Schema""#)).verdict(), Verdict::Compatible);
    assert_eq!(compare(&teleport(r#""String""#), &definitions).verdict(), Verdict::Incompatible);
    assert_eq!(
        compare(&in_medea("|>$string-values|>>\"JSON\""), &definitions).verdict(),
        Verdict::Compatible
    );
    let matching = schemaglot::compile(r#"{"type": "string", "pattern": "^JSON$"}"#).unwrap();
    assert_eq!(compare(&matching, &definitions).verdict(), Verdict::Undecided);
}

#[test]
fn apis_are_compared_as_old_clients_see_them() {
    let api = |arguments: &str, result: &str| {
        compile("telepact-2026", &format!(r#"[{{"fn.f": {{{arguments}}}, "->": [{result}]}}]"#))
            .unwrap()
    };
    let old = api(r#""a": "integer""#, r#"{"Ok_": {"b": "number"}}, {"ErrorX": {}}"#);
    for (arguments, result, expected) in [
        (r#""a": "number", "c!": "any""#, r#"{"Ok_": {"b": "integer"}}"#, &[][..]),
        (r#""a": "integer", "c": "any""#, r#"{"Ok_": {"b": "number"}}"#, &["request-break"]),
        (r#""a": "integer""#, r#"{"Ok_": {}}"#, &["response-break"]),
        (
            r#""a": "integer""#,
            r#"{"Ok_": {"b": "number", "c": "any"}}, {"ErrorY": {}}"#,
            &["extended-response"; 2],
        ),
        (
            r#""a": "integer""#,
            r#"{"Ok_": {"c": "any", "b": "number?"}}"#,
            &["response-break", "extended-response"],
        ),
    ] {
        let comparison = Comparer::new().compare_operations(&old, &api(arguments, result)).unwrap();
        assert_eq!(
            comparison.changes().iter().map(|it| it.diagnostic().code()).collect::<Vec<_>>(),
            expected
        );
        assert_eq!(
            comparison.verdict() == Verdict::Incompatible,
            expected.iter().any(|it| it.ends_with("break"))
        );
    }
    assert!(Comparer::new().compare_operations(&old, &teleport(r#""JSON""#)).is_none());
}

#[test]
fn a_response_struct_that_becomes_a_map_is_widened() {
    let api = |result: &str| {
        let text = format!(
            r#"[{{"struct.A": {{"x!": "string"}}}}, {{"fn.f": {{}}, "->": [{{"Ok_": {{"a": {result}}}}}]}}]"#
        );
        compile("telepact", &text).unwrap()
    };
    let comparison = Comparer::new()
        .compare_operations(&api(r#""struct.A""#), &api(r#"{"string": "string"}"#))
        .unwrap();
    assert_eq!(comparison.verdict(), Verdict::Incompatible);
}

#[test]
fn a_migration_changes_only_the_form_of_the_credentials() {
    let old =
        compile("telepact-2025", r#"[{"struct.Auth_": {}}, {"fn.f": {}, "->": [{"Ok_": {}}]}]"#)
            .unwrap();
    let conversion = Loader::new().convert(&old, "telepact-2026").unwrap();
    assert!(conversion.warnings()[0].message().contains("`union.Auth_`"));
    let new = compile("telepact-2026", conversion.text()).unwrap();
    let comparison = Comparer::new().with_mode(Mode::Full).compare(&old, &new);
    assert!(!comparison.changes().is_empty());
    for change in comparison.changes() {
        assert!(change.to_string().contains("uth_"), "{change}");
    }
}

#[test]
fn thousands_of_unchanged_alternatives_are_compatible() {
    let lines = |line: fn(usize) -> String| (0..5000).map(line).collect::<String>();
    let objects = lines(|it| format!("||$schema s{it}|>$properties|>>$property-name \"k{it}\""));
    let wide = in_medea(&format!("|>$type{}{objects}", lines(|it| format!("|>>s{it}"))));
    assert_eq!(compare(&wide, &wide).verdict(), Verdict::Compatible);
}

#[test]
fn samples_cover_every_option_and_repeat_with_their_seed() {
    let tags: Vec<String> = (0..40)
        .map(|it| format!(r#"{{"T{it}": {{"f{it}!": "boolean?", "next!": "union.U"}}}}"#))
        .collect();
    let schema = entry("telepact", &format!(r#"[{{"union.U": [{}]}}]"#, tags.join(",")), "union.U");
    let samples = |seed| {
        let mut sampler = Sampler::new(&schema).unwrap().with_seed(seed);
        std::iter::from_fn(|| (!sampler.has_covered_all()).then(|| sampler.next_valid().unwrap()))
            .collect::<String>()
    };
    let text = samples(1);
    for number in 0..40 {
        let has = |value| text.contains(&format!(r#""f{number}!":{value}"#));
        assert!(has("null") && (has("true") || has("false")), "{number}");
    }
    assert!(text == samples(1) && text != samples(2));
}

#[test]
fn near_misses_have_many_kinds_of_fault() {
    let schema =
        schemaglot::load(crate::support::repository().join("docs/examples/order.medea")).unwrap();
    let (mut sampler, validator) =
        (Sampler::new(&schema).unwrap(), schemaglot::Validator::new(&schema).unwrap());
    let codes: BTreeSet<&str> = (0..300)
        .map(|_| {
            validator.validate(sampler.next_invalid().unwrap().as_bytes()).unwrap_err().violations()
                [0]
            .code()
        })
        .collect();
    assert_eq!(
        Vec::from_iter(codes),
        ["missing-field", "unknown-field", "unlisted-string", "wrong-length", "wrong-type"]
    );
}

#[test]
fn conversions_read_as_a_person_would_write_them() {
    let mut page = String::new();
    for (file, entry) in [
        ("order.medea", None),
        ("todo.teleport.json", None),
        ("library.telepact.yaml", Some("struct.Book")),
        ("library.telepact.yaml", None),
    ] {
        let loader = entry.map_or_else(Loader::new, |entry| Loader::new().with_entry(entry));
        let schema =
            loader.load(crate::support::repository().join("docs/examples").join(file)).unwrap();
        let is_api = file.contains("telepact") && entry.is_none();
        for target in ["medea", "teleport", "teleport-2013", "telepact-2025", "json-schema"]
            .into_iter()
            .filter(|it| !is_api || it.contains("telepact"))
        {
            let conversion = loader.convert(&schema, target).unwrap();
            page += &format!("==== {file} to {target}\n{}", conversion.text());
            page.extend(conversion.warnings().iter().map(|it| format!("! {}\n", it.message())));
        }
    }
    insta::with_settings!({prepend_module_to_snapshot => false, omit_expression => true, snapshot_path => "../snapshots"}, {
        insta::assert_snapshot!("conversions", page);
    });
}

#[test]
fn a_list_that_may_end_early_is_compared_at_each_of_its_typed_elements() {
    for end in [r#""items": false"#, r#""maxItems": 3"#, r#""unevaluatedItems": false"#] {
        let [old, new] = ["string", "array"].map(|last| {
            let text = format!(r#"{{"prefixItems": [true, true, {{"type": "{last}"}}], {end}}}"#);
            crate::support::compile("json-schema", &text).unwrap()
        });
        assert_eq!(Comparer::new().compare(&old, &new).verdict(), Verdict::Incompatible, "{end}");
    }
}
