//! From start to verdict on the largest schemas, against `jsonschema-cli` if that is on the `PATH`.

use std::ffi::OsStr;
use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::Result;
use schemaglot::Limits;
use schemaglot::documents::Notation;
use serde_json::Value;

use crate::measure::{Contestant, geometric_mean, race, times};
use crate::table;

const SCHEMAS: usize = 30;
const ROUNDS: u32 = 21;

/// The document of a case as JSON, whether it is written in that, in YAML or in TOML.
fn as_json(case: &Value) -> Option<String> {
    let text = case["json"].as_str()?;
    let read = |notation: Notation| {
        let document = notation.read(text.as_bytes(), &Limits::new()).next()?.ok()?;
        serde_json::from_slice::<Value>(document.json()).ok()
    };
    let value = [Notation::Jsonc, Notation::Toml, Notation::Yaml].into_iter().find_map(read)?;
    Some(format!("{value:#}"))
}

pub fn run(binary: &Path, corpus: &Path) -> Result<()> {
    let mut groups: Vec<Value> =
        fs::read_to_string(corpus)?.lines().map(serde_json::from_str).collect::<Result<_, _>>()?;
    let text =
        |group: &Value| Some(group["files"].as_object()?.values().next()?.as_str()?.to_owned());
    groups.sort_by_cached_key(|group| std::cmp::Reverse(text(group).map(|it| it.len())));

    let directory = tempfile::tempdir()?;
    let contestant = |program: &OsStr, arguments: &'static str| -> Contestant<'_> {
        let (program, directory) = (program.to_owned(), &directory);
        Box::new(move || {
            let mut command = Command::new(&program);
            command.current_dir(directory).args(arguments.split(' '));
            command
                .stdout(Stdio::null())
                .stderr(Stdio::null())
                .status()
                .is_ok_and(|it| it.success())
        })
    };
    let contestants = [
        contestant(binary.as_ref(), "validate s.json d.json"),
        contestant("jsonschema-cli".as_ref(), "validate s.json -i d.json --offline"),
    ];
    let (mut ratios, mut refused) = (Vec::new(), 0);
    for group in groups.iter().take(SCHEMAS) {
        let cases = group["cases"].as_array().into_iter().flatten();
        let document = cases.filter(|case| case["valid"] == true).find_map(as_json);
        fs::write(directory.path().join("s.json"), text(group).unwrap_or_default())?;
        fs::write(directory.path().join("d.json"), document.as_deref().unwrap_or("{}"))?;
        if !contestants.iter().all(|accepts| accepts()) {
            refused += 1;
            continue;
        }
        let seconds = race(&contestants, ROUNDS);
        ratios.push(seconds[1] / seconds[0]);
    }
    let row = vec![
        format!("{} ({refused} left out, since one side refuses them)", ratios.len()),
        ratios.iter().filter(|&&ratio| ratio > 1.0).count().to_string(),
        times(geometric_mean(&ratios)),
        times(ratios.iter().copied().fold(f64::INFINITY, f64::min)),
    ];
    let header = ["schemas", "ahead on", "geometric mean", "worst"];
    table::print("From start to verdict, against jsonschema-cli.", &header, &[row]);
    Ok(())
}
