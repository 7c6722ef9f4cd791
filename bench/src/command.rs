//! The command, from start to exit.

use std::fs::{self, File};
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::Result;
use schemaglot::Loader;

use crate::data::Set;
use crate::measure::{Contestant, race};
use crate::table;

const LARGE_BYTES: usize = 1_000_000_000;
const LARGE_ROUNDS: u32 = 11;
const SMALL_ROUNDS: u32 = 101;

pub fn run(binary: &Path, sets: &[Set]) -> Result<()> {
    let directory = tempfile::tempdir()?;
    let [schema, small, large] =
        ["schema.medea", "small.json", "large.jsonl"].map(|name| directory.path().join(name));
    let validate = |file: &Path, jobs: &'static str| -> Contestant<'_> {
        let (schema, file) = (&schema, file.to_owned());
        Box::new(move || {
            let status = Command::new(binary)
                .arg("validate")
                .args([schema, &file])
                .args(["--jobs", jobs])
                .stdout(Stdio::null())
                .status();
            status.is_ok_and(|status| status.success())
        })
    };
    let mut rows = Vec::new();
    for set in sets.iter().filter(|set| set.has_lines) {
        fs::write(&schema, Loader::new().convert(set.validators[0].schema(), "medea")?.text())?;
        fs::write(&small, set.documents()[0])?;
        let mut file = File::create(&large)?;
        let text = [set.text.trim_ascii_end(), b"\n"].concat();
        (0..LARGE_BYTES.div_ceil(text.len())).try_for_each(|_| file.write_all(&text))?;
        // Writing back would compete for a core.
        file.sync_all()?;
        let seconds = race(&[validate(&large, "1"), validate(&large, "2")], LARGE_ROUNDS);
        let start = race(&[validate(&small, "2")], SMALL_ROUNDS)[0];
        let ratio = format!("{:.2}x", seconds[0] / seconds[1]);
        rows.push(vec![
            set.name.clone(),
            format!("{:.2}", seconds[0]),
            format!("{:.2}", seconds[1]),
            ratio,
            format!("{:.1}", start * 1e3),
        ]);
    }
    let header = ["data", "1 GB, one job, s", "two jobs, s", "speed-up", "one document, ms"];
    table::print("schemaglot validate, from start to exit.", &header, &rows);
    Ok(())
}
