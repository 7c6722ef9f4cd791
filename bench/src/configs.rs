//! Real JSON Schemas with real files: loading and validating, against the `jsonschema` crate and Corvus.

use std::hint::black_box;
use std::path::Path;

use anyhow::Result;

use crate::data::{self, Config};
use crate::measure::{Contestant, each, geometric_mean, race, speeds, times};
use crate::table;

pub fn run(directory: &Path, rounds: u32) -> Result<()> {
    let (mut rows, mut columns) = (Vec::new(), [Vec::new(), Vec::new()]);
    for config in data::configs(directory)? {
        let (schema, validator, documents) =
            (&config.schema, &config.validator, config.documents());
        let corvus = corvus_json_schema::compile(&serde_json::from_str(schema)?)?;
        // Corvus takes text that is known to be UTF-8, so it is spared a check that we make.
        let texts: Vec<&str> =
            documents.iter().map(|it| str::from_utf8(it)).collect::<Result<_, _>>()?;
        let contestants = [
            each(&documents, |json| validator.is_valid(json)),
            each(&documents, |json| config.peer_accepts(json)),
            each(&texts, |text| corvus.validate_json(text).is_ok_and(|is_valid| is_valid)),
        ];
        let speeds = speeds(&documents, &contestants, rounds);
        let loaders: [Contestant<'_>; 2] = [
            Box::new(|| black_box(Config::ours(schema)).is_ok()),
            Box::new(|| black_box(Config::theirs(schema)).is_ok()),
        ];
        let seconds = race(&loaders, rounds);
        let ratios = [speeds[0] / speeds[1].max(speeds[2]), seconds[0] / seconds[1]];
        columns.iter_mut().zip(ratios).for_each(|(column, ratio)| column.push(ratio));
        rows.push(vec![
            config.name.clone(),
            documents.len().to_string(),
            format!("{:.0}", speeds[0]),
            format!("{:.0}", speeds[1]),
            format!("{:.0}", speeds[2]),
            times(ratios[0]),
            format!("{:.2}", seconds[0] * 1e3),
            times(ratios[1]),
        ]);
    }
    let worst = times(columns[0].iter().copied().fold(f64::INFINITY, f64::min));
    let [speed, load] = columns.map(|it| times(geometric_mean(&it)));
    rows.push(["geometric mean", "", "", "", "", &speed, "", &load].map(String::from).into());
    rows.push(["worst", "", "", "", "", &worst, "", ""].map(String::from).into());
    let header = [
        "schema",
        "files",
        "Schemaglot",
        "jsonschema",
        "Corvus",
        "vs the faster",
        "load, ms",
        "load time vs jsonschema",
    ];
    table::print("is_valid under real JSON Schemas, MB/s.", &header, &rows);
    Ok(())
}
