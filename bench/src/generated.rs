//! Generated types, against the hand-written ones.

use std::hint::black_box;

use serde::de::DeserializeOwned;

use crate::data::Set;
use crate::measure::{each, speeds, times};
use crate::{models, table};

macro_rules! modules {
    ($($name:ident)*) => {$(
        #[allow(dead_code)]
        mod $name {
            include!(concat!(env!("OUT_DIR"), "/", stringify!($name), ".rs"));
        }
    )*};
}
modules!(canada citm_catalog events native_citm_catalog native_twitter);

pub fn run(sets: &[Set], rounds: u32) {
    let rows = |set: &Set| match set.name.as_str() {
        // Its schema lets a point have any length, which a generated type must allow for.
        "canada" => vec![
            race::<canada::Document, models::Canada<Vec<f64>>>(set, ", points as Vec<f64>", rounds),
            race::<canada::Document, models::Canada>(set, ", points as pairs", rounds),
        ],
        "citm_catalog" => vec![race::<citm_catalog::Document, models::Catalog>(set, "", rounds)],
        "events" => vec![race::<events::Document, models::Event>(set, "", rounds)],
        _ => Vec::new(),
    };
    let header = ["data", "generated", "hand-written", "share"];
    table::print(
        "deserialize into generated types, MB/s.",
        &header,
        &Vec::from_iter(sets.iter().flat_map(rows)),
    );

    let native = |set: &Set| match set.name.as_str() {
        "citm_catalog" => {
            Some(against_serde_json(set, native_citm_catalog::Document::from_json, rounds))
        }
        "twitter" => Some(against_serde_json(set, native_twitter::Document::from_json, rounds)),
        _ => None,
    };
    table::print(
        "from_json of generated types, against serde_json into the same types, MB/s.",
        &["data", "from_json", "serde_json", "vs serde_json"],
        &Vec::from_iter(sets.iter().filter_map(native)),
    );
}

fn against_serde_json<T: DeserializeOwned>(
    set: &Set,
    from_json: impl Fn(&[u8]) -> Result<T, schemaglot::Error>,
    rounds: u32,
) -> Vec<String> {
    let documents = &set.documents();
    let contestants = [
        each(documents, |json| black_box(from_json(json)).is_ok()),
        each(documents, |json| black_box(serde_json::from_slice::<T>(json)).is_ok()),
    ];
    let speeds = speeds(documents, &contestants, rounds);
    vec![
        set.name.clone(),
        format!("{:.0}", speeds[0]),
        format!("{:.0}", speeds[1]),
        times(speeds[0] / speeds[1]),
    ]
}

fn race<Generated: DeserializeOwned, Written: DeserializeOwned>(
    set: &Set,
    note: &str,
    rounds: u32,
) -> Vec<String> {
    let (validator, documents) = (&set.validators[0], &set.documents());
    let contestants = [
        each(documents, |json| black_box(validator.deserialize::<Generated>(json)).is_ok()),
        each(documents, |json| black_box(validator.deserialize::<Written>(json)).is_ok()),
    ];
    let speeds = speeds(documents, &contestants, rounds);
    let share = format!("{:.0}%", 100.0 * speeds[0] / speeds[1]);
    vec![set.name.clone() + note, format!("{:.0}", speeds[0]), format!("{:.0}", speeds[1]), share]
}
