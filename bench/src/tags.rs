//! Unions with an inner tag, against the one record that matches.

use anyhow::Result;
use schemaglot::Validator;
use serde_json::{Map, Value, json};

use crate::measure::{Contestant, race, times};
use crate::table;

const VARIANTS: usize = 20;
const ROWS: usize = 5000;
const DEPTH: usize = 200;
const TAG: &str = r#""type":"event_13""#;

fn validator(schema: &Value) -> Result<Validator> {
    Ok(Validator::new(&schemaglot::jtd::compile(&schema.to_string())?)?)
}

/// By hand, so that the fields keep their order.
fn record(first: &str, variant: usize, last: &str) -> String {
    format!(
        r#"{{"properties": {{{first} "id": {{"type": "string"}}, "time": {{"type": "float64"}}, "user": {{"type": "string"}},
        "detail_{variant}": {{"type": "string"}}, "labels": {{"elements": {{"type": "string"}}}}, "done": {{"type": "boolean"}} {last}}}}}"#
    )
}

pub fn run(rounds: u32) -> Result<()> {
    let list_of = |schema: &str| {
        Ok::<_, anyhow::Error>(Validator::new(&schemaglot::jtd::compile(&format!(
            r#"{{"elements": {schema}}}"#
        ))?)?)
    };
    let variants: Vec<String> =
        (0..VARIANTS).map(|it| format!(r#""event_{it}": {}"#, record("", it, ""))).collect();
    let union =
        list_of(&format!(r#"{{"discriminator": "type", "mapping": {{{}}}}}"#, variants.join(",")))?;
    let field = r#""type": {"enum": ["event_13"]}"#;
    let mut rows = Vec::new();
    for (name, [before, after], alone) in [
        ("first", [format!("{TAG},"), String::new()], record(&format!("{field},"), 13, "")),
        ("last", [String::new(), format!(",{TAG}")], record("", 13, &format!(",{field}"))),
    ] {
        let row = |it: usize| {
            format!(
                r#"{{{before}"id":"e-{it}","time":{},"user":"user{}@example.com","detail_13":"something has happened","labels":["a","bc"],"done":true{after}}}"#,
                1_700_000_000 + it,
                it % 97
            )
        };
        let (text, alone) =
            (format!("[{}]", Vec::from_iter((0..ROWS).map(row)).join(",")), list_of(&alone)?);
        let seconds = race(
            &[&union, &alone].map(|it| Box::new(|| it.is_valid(text.as_bytes())) as Contestant<'_>),
            rounds,
        );
        rows.push(vec![
            name.to_owned(),
            format!("{:.0}", text.len() as f64 / 1e6 / seconds[0]),
            format!("{:.0}%", 100.0 * seconds[1] / seconds[0]),
        ]);
    }
    table::print(
        "A union of 20 variants, against its one matching record.",
        &["tag", "MB/s", "share"],
        &rows,
    );
    nested(rounds)
}

fn nested(rounds: u32) -> Result<()> {
    let variant = json!({"properties": {"inner": {"ref": "node", "nullable": true}, "data": {"elements": {"type": "uint8"}}}});
    let mapping: Map<String, Value> =
        (0..VARIANTS).map(|it| (format!("event_{it}"), variant.clone())).collect();
    let validator = &validator(
        &json!({"ref": "node", "definitions": {"node": {"discriminator": "type", "mapping": mapping}}}),
    )?;
    let contestants = [DEPTH / 10, DEPTH].map(|depth| -> Contestant<'_> {
        let level = format!(r#","data":[{}0],{TAG}}}"#, "1,".repeat(100));
        let text = [r#"{"inner":"#.repeat(depth), "null".to_owned(), level.repeat(depth)].concat();
        Box::new(move || validator.is_valid(text.as_bytes()))
    });
    let seconds = race(&contestants, rounds);
    let row = vec![
        format!("{:.3}", seconds[0] * 1e3),
        format!("{:.3}", seconds[1] * 1e3),
        times(seconds[1] / seconds[0]),
    ];
    table::print(
        "Nested unions with their tags last.",
        &["20 deep, ms", "200 deep and 10 times the size, ms", "ratio"],
        &[row],
    );
    Ok(())
}
