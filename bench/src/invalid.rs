//! `validate` where some documents, or all, have one wrong value.

use std::hint::black_box;
use std::path::Path;

use anyhow::{Result, ensure};
use fastrand::Rng;
use jsonschema::json::JsonText;
use schemaglot::value::tree::{Data, Json};
use schemaglot::{Limits, Validator};

use crate::data::{self, Set};
use crate::measure::{each, geometric_mean, race, times};
use crate::table;

/// The document with a random scalar of another kind, which the schema refuses.
fn spoiled(validator: &Validator, text: &[u8], random: &mut Rng) -> Option<Vec<u8>> {
    let root = Json::parse(text, &Limits::new()).ok()?;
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
    (0..100).filter_map(attempt).find(|text| !validator.is_valid(text))
}

/// The share of its speed that `validate` keeps with 1% invalid, and its lead over the peer with all.
fn measure(
    validator: &Validator,
    peer: &jsonschema::Validator<JsonText>,
    documents: &[&[u8]],
    rounds: u32,
) -> Result<[f64; 2]> {
    let peer_refuses = |json: &Vec<u8>| {
        JsonText::parse(json).is_ok_and(|document| peer.iter_errors(document.root()).count() > 0)
    };
    let mut random = Rng::with_seed(0);
    let all_wrong = documents.iter().filter_map(|text| spoiled(validator, text, &mut random));
    let all_wrong: Vec<Vec<u8>> = all_wrong.filter(peer_refuses).collect();
    ensure!(!all_wrong.is_empty(), "no value can be spoiled");

    let valid: Vec<&[u8]> =
        documents.iter().copied().cycle().take(documents.len().max(100)).collect();
    let mut few_wrong = valid.clone();
    for text in few_wrong.iter_mut().skip(50).step_by(100) {
        // The nearest in size, so that both lists are as long.
        *text = all_wrong
            .iter()
            .min_by_key(|wrong| wrong.len().abs_diff(text.len()))
            .expect("it has some");
    }
    let validate = |json: &[u8]| {
        drop(black_box(validator.validate(json)));
        true
    };
    let contestants = [
        each(&valid, |json| validate(json)),
        each(&few_wrong, |json| validate(json)),
        each(&all_wrong, |json| validate(json)),
        each(&all_wrong, peer_refuses),
    ];
    let seconds = race(&contestants, rounds);
    Ok([seconds[0] / seconds[1], seconds[3] / seconds[2]])
}

pub fn run(sets: &[Set], configs: Option<&Path>, rounds: u32) -> Result<()> {
    let mut results = Vec::new();
    for set in sets {
        results.push((
            set.name.clone(),
            measure(&set.json_schema, &set.peer, &set.documents(), rounds)?,
        ));
    }
    for config in configs.map(data::configs).transpose()?.unwrap_or_default() {
        let figures = measure(&config.validator, &config.peer, &config.documents(), rounds)?;
        results.push((config.name, figures));
    }
    let columns = [0, 1].map(|at| Vec::from_iter(results.iter().map(|(_, figures)| figures[at])));
    let least = |column: &Vec<f64>| column.iter().copied().fold(f64::INFINITY, f64::min);
    results.push(("geometric mean".to_owned(), columns.each_ref().map(|all| geometric_mean(all))));
    results.push(("worst".to_owned(), columns.each_ref().map(least)));
    let rows: Vec<Vec<String>> = results
        .into_iter()
        .map(|(name, [share, lead])| vec![name, format!("{:.0}%", 100.0 * share), times(lead)])
        .collect();
    let header = ["data", "1% invalid, share of the speed", "all invalid, vs iter_errors"];
    table::print("validate on invalid documents.", &header, &rows);
    Ok(())
}
