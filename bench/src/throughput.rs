//! Validating against the peers, on one thread.

use anyhow::Result;
use fastrand::Rng;
use jsonschema::json::JsonText;
use schemaglot::Validator;
use serde::de::IgnoredAny;

use crate::data::Set;
use crate::measure::{Contestant, each, geometric_mean, speeds, times};
use crate::{layout, simdjson, table};

pub const CONTESTANTS: [&str; 6] =
    ["Schemaglot", "jsonschema", "serde_json", "sonic-rs", "jiter", "simdjson"];

mod compiled {
    // The macro's code calls its crate by this name.
    #[allow(unused_imports, reason = "with no data there is no such code")]
    use jsonschema_with_macro as jsonschema;

    type Peer = fn(&serde_json::Value) -> bool;
    include!(concat!(env!("OUT_DIR"), "/compiled_peers.rs"));
}

fn ours<'a>(validator: &'a Validator, documents: &'a [&[u8]]) -> Contestant<'a> {
    each(documents, |json| validator.is_valid(json))
}

fn json_text<'a>(set: &'a Set, documents: &'a [&[u8]]) -> Contestant<'a> {
    each(documents, |json| {
        JsonText::parse(json).is_ok_and(|document| set.peer.is_valid(document.root()))
    })
}

/// The peers that check only the syntax.
fn scans<'a>(documents: &'a [&[u8]]) -> [Contestant<'a>; 3] {
    [
        each(documents, |json| serde_json::from_slice::<IgnoredAny>(json).is_ok()),
        each(documents, |json| sonic_rs::from_slice::<IgnoredAny>(json).is_ok()),
        each(documents, |json| {
            let mut jiter = jiter::Jiter::new(json);
            jiter.next_skip().and_then(|()| jiter.finish()).is_ok()
        }),
    ]
}

/// Prints the main table, and gives the speeds of the [`CONTESTANTS`] for each set.
pub fn against_peers(sets: &[Set], rounds: u32) -> Vec<(String, Vec<f64>)> {
    let (mut rows, mut results, mut ratios) = (Vec::new(), Vec::new(), Vec::new());
    for set in sets {
        let documents = &set.documents();
        let mut contestants = vec![ours(&set.validators[0], documents), json_text(set, documents)];
        contestants.extend(scans(documents));
        let scans = 2..contestants.len();
        contestants.extend(simdjson::contestant(documents));
        let peers = contestants.len();
        contestants.extend(
            set.validators[1..].iter().chain([&set.json_schema]).map(|it| ours(it, documents)),
        );
        let mut speeds = speeds(documents, &contestants, rounds);
        let dialects = speeds.split_off(peers);
        let (json_schema, slowest_dialect) =
            (dialects[dialects.len() - 1], dialects.iter().copied().fold(speeds[0], f64::min));
        let fastest_scan = speeds[scans].iter().copied().fold(0.0, f64::max);
        ratios.push(speeds[0] / speeds[1]);
        let figures = (0..CONTESTANTS.len()).map(|at| speeds.get(at).map(|it| format!("{it:.0}")));
        let comparisons = [
            Some(speeds[0] / speeds[1]),
            Some(speeds[0] / fastest_scan),
            Some(slowest_dialect / fastest_scan),
            speeds.get(5).map(|it| speeds[0] / it),
            Some(json_schema / speeds[0]),
        ];
        let cells =
            figures.chain(comparisons.map(|it| it.map(times))).map(Option::unwrap_or_default);
        rows.push([set.name.clone()].into_iter().chain(cells).collect());
        results.push((set.name.clone(), speeds));
    }
    let comparisons = [
        "vs jsonschema",
        "vs fastest scan",
        "same, slowest dialect",
        "vs simdjson",
        "from JSON Schema",
    ];
    table::print(
        "is_valid from bytes, MB/s. serde_json, sonic-rs and jiter check syntax only, and simdjson parses.",
        &[&["data"][..], &CONTESTANTS, &comparisons].concat(),
        &rows,
    );
    println!(
        "\nGeometric mean against jsonschema: {}. {}",
        times(geometric_mean(&ratios)),
        simdjson::note()
    );
    results
}

pub fn other_layouts(sets: &[Set], rounds: u32) -> Result<()> {
    let (mut rows, mut columns) = (Vec::new(), [const { Vec::new() }; 4]);
    for set in sets {
        let mut random = Rng::with_seed(0);
        let shuffled = set
            .documents()
            .into_iter()
            .map(|it| layout::shuffled(it, &mut random))
            .collect::<Result<Vec<_>>>()?;
        let minified = set.documents().into_iter().map(layout::minified).collect();
        let both = shuffled.iter().map(|it| layout::minified(it)).collect();
        let mut row = vec![set.name.clone()];
        let mut ratios = Vec::new();
        let mut against_scans = None;
        for texts in [shuffled, minified, both] {
            let documents = &texts.iter().map(Vec::as_slice).collect::<Vec<_>>();
            let mut contestants =
                vec![ours(&set.validators[0], documents), json_text(set, documents)];
            contestants.extend(scans(documents).into_iter().filter(|_| against_scans.is_none()));
            let speeds = speeds(documents, &contestants, rounds);
            ratios.push(speeds[0] / speeds[1]);
            against_scans
                .get_or_insert(speeds[0] / speeds[2..].iter().copied().fold(0.0, f64::max));
        }
        for (ratio, column) in ratios.into_iter().chain(against_scans).zip(&mut columns) {
            column.push(ratio);
            row.push(times(ratio));
        }
        rows.push(row);
    }
    rows.push(
        ["geometric mean".to_owned()]
            .into_iter()
            .chain(columns.map(|it| times(geometric_mean(&it))))
            .collect(),
    );
    table::print(
        "is_valid against jsonschema on the same input.",
        &["data", "keys shuffled", "minified", "both", "shuffled, vs fastest scan"],
        &rows,
    );
    Ok(())
}

pub fn other_calls(sets: &[Set], rounds: u32) -> Result<()> {
    let mut rows = Vec::new();
    for set in sets {
        let (validator, documents) = (&set.validators[0], &set.documents());
        let values = documents
            .iter()
            .map(|it| serde_json::from_slice(it))
            .collect::<Result<Vec<serde_json::Value>, _>>()?;
        let compiled = compiled::PEERS.iter().find(|it| it.0 == set.name).map(|it| it.1);
        let mut contestants = vec![
            ours(validator, documents),
            each(documents, |json| validator.validate(json).is_ok()),
            each(documents, |json| validator.validate_reader(*json).is_ok()),
            each(&values, |value| validator.is_valid_value(value)),
            each(&values, |value| set.value_peer.is_valid(value)),
            each(&values, move |value| compiled.is_none_or(|is_valid| is_valid(value))),
        ];
        if set.has_lines {
            contestants.push(Box::new(|| {
                let lines = validator.lines(&set.text[..]).with_jobs(1);
                lines.try_for_each(|line| line.validate().map_err(std::io::Error::other)).is_ok()
            }));
        }
        let speeds = speeds(documents, &contestants, rounds);
        let share = |index: usize| {
            speeds
                .get(index)
                .map(|speed| format!("{:.0}%", 100.0 * speed / speeds[0]))
                .unwrap_or_default()
        };
        rows.push(vec![
            set.name.clone(),
            share(1),
            share(2),
            share(6),
            times(speeds[3] / speeds[4]),
            compiled.map(|_| times(speeds[3] / speeds[5])).unwrap_or_default(),
        ]);
    }
    let header = [
        "data",
        "validate",
        "validate_reader",
        "lines",
        "is_valid_value vs jsonschema",
        "vs its macro",
    ];
    table::print("Other calls, as a share of is_valid's speed.", &header, &rows);
    Ok(())
}
