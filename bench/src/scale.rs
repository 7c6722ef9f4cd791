//! Memory and time as the input grows.

use std::fs;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use schemaglot::Validator;

use crate::measure::{Contestant, race};
use crate::table;

const SMALL_BYTES: usize = 100_000_000;
const ROUNDS: u32 = 3;
const DEPTH: usize = 200;
const SCHEMA: &str = include_str!("../../docs/examples/order.medea");
const ORDER: &str = r#"{"id": 1042, "status": "paid", "items": [{"sku": "kettle", "quantity": 1}, {"sku": "cup", "quantity": 4}]}"#;
const BATCH: &str = r#"{"discriminator": "type", "mapping": {
    "empty": {"properties": {}},
    "batch": {"properties": {"orders": {"elements": {"properties": {"id": {"type": "uint32"}}, "additionalProperties": true}}}}
}}"#;
const ROWS: &str = r##"{"items": {"$ref": "#/$defs/row"}, "$defs": {
    "base": {"type": "object", "required": ["id", "status"], "properties": {"id": {"type": "integer"}}},
    "row": {"allOf": [{"$ref": "#/$defs/base"}], "unevaluatedProperties": false, "oneOf": [
        {"properties": {"status": {"const": "open"}}},
        {"properties": {"status": {"const": "paid"}, "items": {"items": {"required": ["sku"]}}}}
    ]}
}}"##;

pub fn run(binary: &Path) -> Result<()> {
    let directory = tempfile::tempdir()?;
    let orders =
        format!("$schema $start\n    $element-type order\n\n{}", SCHEMA.replace("$start", "order"));
    for (name, text) in
        [("orders.medea", &*orders), ("batch.jtd.json", BATCH), ("rows.schema.json", ROWS)]
    {
        fs::write(directory.path().join(name), text)?;
    }
    let mut rows = Vec::new();
    for (name, args, [opener, separator, closer]) in [
        ("one document", "orders.medea", ["[", ",\n", "]"]),
        ("JSON Lines", "orders.medea --lines --type order", ["", "\n", "\n"]),
        (
            "one object, its tag first",
            "batch.jtd.json",
            [r#"{"type": "batch", "orders": ["#, ",\n", "]}"],
        ),
        ("JSON Schema with logic", "rows.schema.json", ["[", ",\n", "]"]),
    ] {
        let block = format!("{ORDER}{separator}").repeat(1000);
        let pipe = |bytes: usize| -> Result<(f64, f64)> {
            let start = Instant::now();
            let mut child = Command::new(binary)
                .args(["validate", "--quiet"])
                .args(args.split(' '))
                .current_dir(&directory)
                .stdin(Stdio::piped())
                .spawn()?;
            let mut input = child.stdin.take().context("it has a pipe")?;
            input.write_all(opener.as_bytes())?;
            (0..bytes.div_ceil(block.len())).try_for_each(|_| input.write_all(block.as_bytes()))?;
            write!(input, "{ORDER}{closer}")?;
            let peak = peak_memory(child.id());
            drop(input);
            ensure!(child.wait()?.success(), "the input is valid");
            Ok((start.elapsed().as_secs_f64(), peak))
        };
        // The small input runs ten times around each large one, so both meet the same noise.
        let five_small = || (0..5).map(|_| Ok(pipe(SMALL_BYTES)?.0)).sum::<Result<f64>>();
        let round = |_| Ok((five_small()?, pipe(10 * SMALL_BYTES)?, five_small()?));
        let rounds = (0..ROUNDS).map(round).collect::<Result<Vec<_>>>()?;
        let small = rounds.iter().map(|(before, _, after)| before + after).sum::<f64>()
            / f64::from(10 * ROUNDS);
        let large =
            rounds.iter().map(|(_, (seconds, _), _)| seconds).sum::<f64>() / f64::from(ROUNDS);
        let peak = rounds.into_iter().map(|(_, (_, peak), _)| peak).fold(0.0, f64::max);
        rows.push(vec![
            name.to_owned(),
            format!("{small:.2}"),
            format!("{large:.2}"),
            format!("{:.1}x", large / small),
            format!("{peak:.1}"),
        ]);
    }
    table::print(
        "schemaglot validate, through a pipe.",
        &["input", "0.1 GB, s", "1 GB, s", "ratio", "peak resident, MB"],
        &rows,
    );
    ambiguous()
}

/// In megabytes. Only Linux tells it, and elsewhere this is zero.
pub fn peak_memory(process: u32) -> f64 {
    let status = fs::read_to_string(format!("/proc/{process}/status")).unwrap_or_default();
    let kibibytes = status.lines().find_map(|line| {
        line.strip_prefix("VmHWM:")?.trim_end_matches("kB").trim().parse::<f64>().ok()
    });
    kibibytes.unwrap_or_default() * 1024.0 / 1e6
}

fn ambiguous() -> Result<()> {
    let pair = |name: &str, last: &str| {
        format!("\n$schema {name}\n    $tuple\n        $start\n        {last}\n")
    };
    let start = "$schema $start\n    $type\n        $null\n        a\n        b\n";
    let validator = &Validator::new(&schemaglot::compile(
        &[start, &pair("a", "$string"), &pair("b", "$number")].concat(),
    )?)?;
    let contestants =
        [("null", true), ("true", false)].map(|(middle, is_valid)| -> Contestant<'_> {
            let text = ["[".repeat(DEPTH), middle.to_owned(), ",1]".repeat(DEPTH)].concat();
            Box::new(move || validator.validate(text.as_bytes()).is_ok() == is_valid)
        });
    let row = race(&contestants, ROUNDS)
        .into_iter()
        .map(|seconds| format!("{:.2}", seconds * 1e3))
        .collect();
    table::print(
        "validate, on two alternatives that differ at their end, 200 deep.",
        &["valid, ms", "invalid, ms"],
        &[row],
    );
    Ok(())
}
