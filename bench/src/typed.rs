//! Validated reading and writing, against peers that validate nothing.

use anyhow::Result;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::data::Set;
use crate::measure::{each, geometric_mean, speeds, times};
use crate::{models, table};

/// The MB/s of Schemaglot, `serde_json` and `sonic-rs` on each set.
type Rows = Vec<(String, Vec<f64>)>;

pub fn run(sets: &[Set], rounds: u32) -> Result<()> {
    let (mut reading, mut decoding, mut writing) = (Rows::new(), Rows::new(), Rows::new());
    for set in sets {
        let add = |rows: &mut Rows, speeds| rows.push((set.name.clone(), speeds));
        match set.name.as_str() {
            "canada" => {
                add(&mut reading, read::<models::Canada>(set, rounds));
                add(&mut writing, write::<models::Canada>(set, rounds)?);
            }
            "citm_catalog" => {
                add(&mut reading, read::<models::Catalog>(set, rounds));
                add(&mut writing, write::<models::Catalog>(set, rounds)?);
            }
            "events" => {
                add(&mut reading, read::<models::Event>(set, rounds));
                add(&mut writing, write::<models::Event>(set, rounds)?);
            }
            "statuses" => add(&mut reading, read::<models::Status>(set, rounds)),
            _ => {}
        }
        add(&mut decoding, decode(set, rounds));
    }
    print("deserialize into structs, against from_slice, MB/s.", &reading);
    print("decode, against from_slice into each peer's Value, MB/s.", &decoding);
    print("serialize from structs, against to_string, MB/s of output.", &writing);
    Ok(())
}

fn read<T: DeserializeOwned>(set: &Set, rounds: u32) -> Vec<f64> {
    let (validator, documents) = (&set.validators[0], &set.documents());
    let contestants = [
        each(documents, |json| is_ok(validator.deserialize::<T>(json))),
        each(documents, |json| is_ok(serde_json::from_slice::<T>(json))),
        each(documents, |json| is_ok(sonic_rs::from_slice::<T>(json))),
    ];
    speeds(documents, &contestants, rounds)
}

fn decode(set: &Set, rounds: u32) -> Vec<f64> {
    let (validator, documents) = (&set.validators[0], &set.documents());
    let contestants = [
        each(documents, |json| is_ok(validator.decode(json))),
        each(documents, |json| is_ok(serde_json::from_slice::<serde_json::Value>(json))),
        each(documents, |json| is_ok(sonic_rs::from_slice::<sonic_rs::Value>(json))),
    ];
    speeds(documents, &contestants, rounds)
}

fn write<T: DeserializeOwned + Serialize>(set: &Set, rounds: u32) -> Result<Vec<f64>> {
    let validator = &set.validators[0];
    let values = set.documents().into_iter().map(|json| validator.deserialize(json));
    let values = &values.collect::<Result<Vec<T>, _>>()?;
    let texts = values.iter().map(serde_json::to_vec).collect::<Result<Vec<_>, _>>()?;
    let contestants = [
        each(values, |value| is_ok(validator.serialize(value))),
        each(values, |value| is_ok(serde_json::to_string(value))),
        each(values, |value| is_ok(sonic_rs::to_string(value))),
    ];
    Ok(speeds(&texts.iter().map(Vec::as_slice).collect::<Vec<_>>(), &contestants, rounds))
}

/// Keeps the optimiser from dropping the work of building a value that is never used.
fn is_ok<T, E>(result: Result<T, E>) -> bool {
    std::hint::black_box(result).is_ok()
}

fn print(title: &str, results: &Rows) {
    if results.is_empty() {
        return;
    }
    let ratios = |peer: usize| results.iter().map(move |(_, speeds)| speeds[0] / speeds[peer]);
    let mut rows: Vec<Vec<String>> = results
        .iter()
        .map(|(name, speeds)| {
            let figures = speeds.iter().map(|speed| format!("{speed:.0}"));
            let comparisons = [1, 2].map(|peer| times(speeds[0] / speeds[peer]));
            [name.clone()].into_iter().chain(figures).chain(comparisons).collect()
        })
        .collect();
    let means = [1, 2].map(|peer| times(geometric_mean(&ratios(peer).collect::<Vec<_>>())));
    rows.push(["geometric mean", "", "", ""].map(String::from).into_iter().chain(means).collect());
    let header = ["data", "Schemaglot", "serde_json", "sonic-rs", "vs serde_json", "vs sonic-rs"];
    table::print(title, &header, &rows);
}
