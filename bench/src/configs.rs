//! Real JSON Schemas with real files: loading and validating, against the `jsonschema` crate and Corvus.

use std::fs;
use std::hint::black_box;
use std::path::Path;

use anyhow::Result;
use jsonschema::json::JsonText;
use schemaglot::Validator;

use crate::measure::{Contestant, each, geometric_mean, race, speeds, times};
use crate::table;

fn ours(text: &str) -> Result<Validator> {
    Ok(Validator::new(&schemaglot::json_schema::compile(text)?)?)
}

/// Neither side checks formats.
fn theirs(text: &str) -> Result<jsonschema::Validator<JsonText>> {
    Ok(jsonschema::options_for()
        .should_validate_formats(false)
        .build(&serde_json::from_str(text)?)?)
}

pub fn run(directory: &Path, rounds: u32) -> Result<()> {
    let mut paths =
        fs::read_dir(directory)?.map(|it| Ok(it?.path())).collect::<Result<Vec<_>>>()?;
    paths.retain(|it| it.extension().is_some_and(|it| it == "jsonl"));
    paths.sort();
    let (mut rows, mut columns) = (Vec::new(), [Vec::new(), Vec::new()]);
    for path in paths {
        let (schema, text) =
            (fs::read_to_string(path.with_extension("schema.json"))?, fs::read(&path)?);
        let (validator, peer) = (ours(&schema)?, theirs(&schema)?);
        let peer_accepts =
            |json: &&[u8]| JsonText::parse(json).is_ok_and(|it| peer.is_valid(it.root()));
        let mut documents: Vec<&[u8]> =
            text.split(|&byte| byte == b'\n').filter(peer_accepts).collect();
        // The peer does not mind a repeated key.
        let has_repeat = |json: &[u8]| {
            validator
                .validate(json)
                .is_err_and(|it| it.violations().iter().any(|it| it.code() == "repeated-key"))
        };
        let repeats = documents.extract_if(.., |it| has_repeat(it)).count();
        let corvus = corvus_json_schema::compile(&serde_json::from_str(&schema)?)?;
        // Corvus takes text that is known to be UTF-8, so it is spared a check that we make.
        let texts: Vec<&str> =
            documents.iter().map(|it| str::from_utf8(it)).collect::<Result<_, _>>()?;
        let contestants = [
            each(&documents, |json| validator.is_valid(json)),
            each(&documents, peer_accepts),
            each(&texts, |text| corvus.validate_json(text).is_ok_and(|is_valid| is_valid)),
        ];
        let speeds = speeds(&documents, &contestants, rounds);
        let loaders: [Contestant<'_>; 2] = [
            Box::new(|| black_box(ours(&schema)).is_ok()),
            Box::new(|| black_box(theirs(&schema)).is_ok()),
        ];
        let seconds = race(&loaders, rounds);
        let ratios = [speeds[0] / speeds[1].max(speeds[2]), seconds[0] / seconds[1]];
        columns.iter_mut().zip(ratios).for_each(|(column, ratio)| column.push(ratio));
        rows.push(vec![
            path.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
            format!(
                "{}{}",
                documents.len(),
                if repeats > 0 { format!(" (less {repeats})") } else { String::new() }
            ),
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
