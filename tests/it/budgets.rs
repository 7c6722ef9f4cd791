//! Every tool ends on costly schemas, and says why if it has no answer.

use schemaglot::analysis::{Comparer, Sampler, Verdict, compare};
use schemaglot::{Loader, Schema};
use schemaglot_tests::costly;

use crate::support::{Desk, compile, seeds};

fn medea(text: &str) -> Schema {
    compile("medea", text).unwrap()
}

#[test]
fn a_verdict_does_not_wait_for_its_example() {
    let long = medea(&costly::long_list(900_000, 5000));
    let comparison = compare(&long, &medea(costly::NULL));
    assert_eq!(comparison.verdict(), Verdict::Incompatible);
    assert_eq!(comparison.changes()[0].witness(), None);
    let error = Sampler::new(&long).unwrap().next_valid().unwrap_err();
    assert_eq!(error.diagnostics()[0].code(), "sample-work-limit");
}

#[test]
fn equal_structure_needs_no_search() {
    let idle = Comparer::new().with_max_work(0);
    let cycles = [2000, 1999].map(|length| medea(&costly::cycle(length, None)));
    assert_eq!(idle.compare(&cycles[0], &cycles[1]).verdict(), Verdict::Compatible);
    let open = [10, 10, 11].map(|count| medea(&costly::open_alternatives(count)));
    assert_eq!(idle.compare(&open[0], &open[1]).verdict(), Verdict::Compatible);
    assert_eq!(idle.compare(&open[0], &open[2]).verdict(), Verdict::Compatible);
}

#[test]
fn a_search_that_is_cut_short_is_undecided() {
    let old = medea(&costly::cycle(400, Some("$null")));
    let new = medea(&costly::cycle(399, Some("$null")).replace(
        "        $optional-property\n\n",
        "        $optional-property\n        $additional-properties-allowed\n\n",
    ));
    let comparison = Comparer::new().with_max_work(0).compare(&old, &new);
    assert_eq!(comparison.verdict(), Verdict::Undecided);
    assert!(comparison.changes()[0].to_string().contains("`Comparer::with_max_work`"));
}

#[test]
fn a_small_budget_never_changes_a_verdict() {
    for mut random in seeds(60) {
        let [old, new] = costly::pair(&mut random, 12).map(|text| medea(&text));
        let verdicts = [0, 100_000]
            .map(|work| Comparer::new().with_max_work(work).compare(&old, &new).verdict());
        assert!(verdicts[0] == verdicts[1] || verdicts.contains(&Verdict::Undecided));
        assert!(Loader::new().convert(&old, "telepact").unwrap().text().len() < 16 << 20);
    }
}

#[test]
fn a_schema_type_that_knows_registered_types_is_not_converted_in_silence() {
    let desk =
        Desk::new().with("s.teleport.json", r#""Schema""#).with("t.teleport.json", r#""String""#);
    let run = desk.run("convert s.teleport.json --define Name=t.teleport.json --to teleport");
    assert!(run.err.contains("lossy-conversion") && run.out == "\"JSON\"\n", "{run:?}");
}

#[test]
fn costly_json_schemas_load_validate_and_pass_through_every_tool() {
    let choices = Vec::from_iter((0..60).map(|it| format!(r#""k{it}": "b""#))).join(",");
    let required = Vec::from_iter((0..60).map(|it| format!(r#""b{it}": """#))).join(",");
    for (text, members) in [
        (costly::independent_choices(60), &*choices),
        (costly::doubling("allOf", 60), &required),
        (costly::doubling("anyOf", 60), r#""a59": null"#),
        (costly::doubling("oneOf", 60), r#""a59": null"#),
    ] {
        let schema = schemaglot::compile(&text).unwrap();
        crate::support::assert_verdicts(
            &schema,
            &format!("{{{members}}}"),
            &format!(r#"{{{members}, "end": 0.5}} | {{{members}, "x": 0}}"#),
        );
        let other =
            schemaglot::compile(&text.replace("integer", "number").replace(r#""b"}"#, r#""c"}"#))
                .unwrap();
        assert_ne!(
            Comparer::new().with_max_work(20_000).compare(&other, &schema).verdict(),
            Verdict::Compatible
        );
        let _ = Sampler::new(&schema).map(|it| it.with_max_work(20_000).next_valid());
        for target in ["json-schema", "jtd", "medea"] {
            assert!(Loader::new().convert(&schema, target).unwrap().text().len() < 16 << 20);
        }
    }
}

#[test]
fn a_long_inheritance_is_folded_from_its_near_end() {
    let chain = |kind: &str| {
        let link = |at: usize| {
            let next = at + 1;
            format!(
                r##""T{at}": {{"allOf": [{{"$ref": "#/$defs/T{next}"}}, {{"properties": {{"k{at}": {{"type": "{kind}"}}}}}}]}},"##
            )
        };
        let links = String::from_iter((0..600).map(link));
        schemaglot::compile(&format!(
            r##"{{"$ref": "#/$defs/T0", "$defs": {{{links} "T600": {{"type": "object"}}}}}}"##
        ))
        .unwrap()
    };
    let (old, new) = (chain("number"), chain("integer"));
    let folded = schemaglot::simplify(&new);
    let record = folded[folded.sole_alternative(folded.root()).unwrap()].shape().as_record();
    assert_eq!(record.unwrap().fields().len(), 600);
    assert_eq!(compare(&old, &new).verdict(), Verdict::Incompatible);
    assert_eq!(compare(&new, &old).verdict(), Verdict::Compatible);
}

#[test]
fn one_fault_under_many_alike_choices_is_one_error() {
    let pair = |kind| {
        format!(r##"{{"type": "array", "prefixItems": [{{"$ref": "#"}}, {{"type": "{kind}"}}]}}"##)
    };
    let schema =
        format!(r#"{{"anyOf": [{{"type": "null"}}, {}, {}]}}"#, pair("string"), pair("number"));
    let validator = schemaglot::Validator::new(&schemaglot::compile(&schema).unwrap()).unwrap();
    let text = ["[".repeat(300), "true".into(), ",1]".repeat(300)].concat();
    let report = validator.validate(text.as_bytes()).unwrap_err();
    let pointers = Vec::from_iter(report.violations().iter().map(|it| it.pointer().to_string()));
    assert_eq!(pointers, ["/0".repeat(300)]);
}

#[test]
fn keys_that_are_data_at_each_level_are_inferred_as_maps() {
    let line = |number: u64| {
        let keys = (0..12).map(|level| {
            format!(r#"{{"{}":"#, char::from(b'a' + (number >> (3 * level) & 7) as u8))
        });
        String::from_iter(keys) + "1" + &"}".repeat(12)
    };
    let lines = Vec::from_iter((0..6000).map(|it| line(it * 2_654_435_761)));
    let mut inferrer = schemaglot::analysis::Inferrer::new();
    lines.iter().for_each(|it| inferrer.add(it.as_bytes()).unwrap());
    let schema = inferrer.schema();
    let validator = schemaglot::Validator::new(&schema).unwrap();
    assert!(schema.ids().len() < 500 && lines.iter().all(|it| validator.is_valid(it.as_bytes())));
}

#[test]
fn a_file_that_many_schemas_share_gives_each_its_own_verdict() {
    let parts = String::from_iter(
        (0..20).map(|it| format!(r#""T{it}": {{"properties": {{"a": {{"const": {it}}}}}}},"#)),
    );
    let desk = Desk::new()
        .with(
            "all.json",
            format!(r#"{{"$id": "urn:all", "$defs": {{{parts} "bad": {{"$ref": "none.json"}}}}}}"#),
        )
        .with("s.json", r#"{"$ref": "all.json#/$defs/T3"}"#)
        .with("d/1.json", r#"{"$schema": "../all.json#/$defs/T1", "a": 1}"#)
        .with("d/2.json", r#"{"$schema": "../all.json#/$defs/T2", "a": 1}"#)
        .with("d/3.json", r#"{"$schema": "../s.json", "a": 3}"#)
        .with("d/4.json", r#"{"$schema": "../s.json#", "a": 4}"#);
    let run = desk.run("validate --auto d --format json -j 1");
    assert_eq!(
        run.rows(&["file", "schema_pointer"]),
        ["d/2.json /$defs/T2/properties/a/const", "d/4.json /$defs/T3/properties/a/const"]
    );
}
