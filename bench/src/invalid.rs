//! `validate` where some documents, or all, have one wrong value.

use std::hint::black_box;

use anyhow::{Context, Result};
use fastrand::Rng;
use jsonschema::json::JsonText;
use schemaglot::value::tree::{Data, Json};
use schemaglot::{Limits, Validator};

use crate::data::Set;
use crate::measure::{each, race, times};
use crate::table;

/// The document with a random scalar of another kind, which the schema refuses.
fn spoiled(validator: &Validator, text: &[u8], random: &mut Rng) -> Result<Vec<u8>> {
    let root = Json::parse(text, &Limits::new())?;
    let attempt = |_| {
        let mut json = &root;
        loop {
            json = match &json.data {
                Data::Array(elements) => random.choice(elements)?,
                Data::Object(members) => &random.choice(members)?.value,
                _ => break,
            };
        }
        let wrong: &[u8] = if json.as_str().is_some() { b"7" } else { b"\"x\"" };
        Some([&text[..json.span.start], wrong, &text[json.span.end..]].concat())
    };
    (0..1000)
        .filter_map(attempt)
        .find(|it| !validator.is_valid(it))
        .context("no value can be spoiled")
}

pub fn run(sets: &[Set], rounds: u32) -> Result<()> {
    let (mut rows, mut random) = (Vec::new(), Rng::with_seed(0));
    for set in sets {
        let (validator, documents) = (&set.json_schema, set.documents());
        let all_wrong: Vec<Vec<u8>> = documents
            .iter()
            .map(|it| spoiled(validator, it, &mut random))
            .collect::<Result<_>>()?;
        let valid: Vec<&[u8]> =
            documents.iter().copied().cycle().take(documents.len().max(100)).collect();
        let mut few_wrong = valid.clone();
        for index in (0..valid.len() / 100).map(|it| it * 100 + 50) {
            few_wrong[index] = &all_wrong[index % all_wrong.len()];
        }
        let validate = |json: &[u8]| {
            drop(black_box(validator.validate(json)));
            true
        };
        let peer = |json: &Vec<u8>| {
            JsonText::parse(json).is_ok_and(|it| set.peer.iter_errors(it.root()).count() > 0)
        };
        let seconds = race(
            &[
                each(&valid, |json| validate(json)),
                each(&few_wrong, |json| validate(json)),
                each(&all_wrong, |json| validate(json)),
                each(&all_wrong, peer),
            ],
            rounds,
        );
        let share = format!("{:.0}%", 100.0 * seconds[0] / seconds[1]);
        rows.push(vec![set.name.clone(), share, times(seconds[3] / seconds[2])]);
    }
    let header = ["data", "1% invalid, share of the speed", "all invalid, vs iter_errors"];
    table::print("validate on invalid documents.", &header, &rows);
    Ok(())
}
