//! Each tool on schemas that are made to be costly, under a cap on memory and time.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Result, ensure};
use fastrand::Rng;

use crate::table;

#[path = "../../tests/src/costly.rs"]
#[allow(dead_code, reason = "the tests use the rest")]
mod schemas;

const GENERATED: u64 = 24;
/// A gigabyte of address space, and ten seconds of processor time.
const CAPPED: &str = r#"ulimit -v 1000000; ulimit -t 10; exec "$@""#;
const TOOLS: [(&str, &[&str]); 3] = [
    ("compare", &["compare old.medea new.medea --mode full"]),
    ("sample", &["sample old.medea", "sample old.medea --invalid"]),
    (
        "convert",
        &[
            "convert old.medea --to teleport",
            "convert old.medea --to telepact-2025",
            "convert old.medea --to medea",
            "convert old.medea --to json-schema",
        ],
    ),
];

pub fn run(binary: &Path) -> Result<()> {
    let cycles = |odd| [2000, 1999].map(|length| schemas::cycle(length, odd));
    let generated = (0..GENERATED)
        .map(|seed| schemas::pair(&mut Rng::with_seed(seed), [30, 300, 3000][seed as usize % 3]));
    let families = [
        (
            "900,000 long strings".to_owned(),
            vec![[schemas::long_list(900_000, 5000), schemas::NULL.to_owned()]],
        ),
        ("cycles of 2,000 and 1,999".to_owned(), vec![cycles(None), cycles(Some("$null"))]),
        (
            "open alternatives".to_owned(),
            [[10, 10], [200, 199]].map(|it| it.map(schemas::open_alternatives)).into(),
        ),
        (format!("{GENERATED} generated pairs"), generated.collect()),
    ];
    let directory = tempfile::tempdir()?;
    let mut rows = Vec::new();
    for (name, pairs) in families {
        let mut slowest = [0.0_f64; TOOLS.len()];
        for [old, new] in pairs {
            fs::write(directory.path().join("old.medea"), old)?;
            fs::write(directory.path().join("new.medea"), new)?;
            for ((_, runs), slowest) in TOOLS.iter().zip(&mut slowest) {
                for arguments in *runs {
                    let start = Instant::now();
                    let mut command = Command::new("sh");
                    command.args(["-c", CAPPED, "sh"]).arg(binary).args(arguments.split(' '));
                    let status = command
                        .current_dir(&directory)
                        .stdout(Stdio::null())
                        .stderr(Stdio::null())
                        .status()?;
                    ensure!(matches!(status.code(), Some(0..=2)), "{name}: {arguments}: {status}");
                    *slowest = slowest.max(start.elapsed().as_secs_f64());
                }
            }
        }
        rows.push([name].into_iter().chain(slowest.map(|it| format!("{it:.2}"))).collect());
    }
    let header: Vec<&str> = ["schemas"].into_iter().chain(TOOLS.map(|tool| tool.0)).collect();
    table::print(
        "The slowest run of each tool on costly schemas, in seconds, within 1 GB.",
        &header,
        &rows,
    );
    Ok(())
}
