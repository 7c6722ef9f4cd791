//! The command on configuration files: many small ones, and one large one.

use std::fs;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};

use crate::measure::{Contestant, race, times};
use crate::scale::peak_memory;
use crate::table;

const FILES: usize = 10_000;
const ROUNDS: u32 = 7;
const SCHEMA: &str =
    r#"{"Array": {"Object": {"required": {"name": "String", "ports": {"Array": "Integer"}}}}}"#;

fn services(count: usize, port: &str) -> String {
    format!("- name: web\n  image: example/web\n  ports: [80, {port}]\n").repeat(count)
}

pub fn run(binary: &Path) -> Result<()> {
    let directory = tempfile::tempdir()?;
    fs::write(directory.path().join("s.teleport.json"), SCHEMA)?;
    fs::create_dir(directory.path().join("many"))?;
    for index in 0..FILES {
        let text =
            services(9, "443") + &services(1, if index % 100 == 0 { "https" } else { "443" });
        fs::write(directory.path().join(format!("many/{index:05}.yaml")), text)?;
    }
    let validate = |arguments: &str| {
        let mut command = Command::new(binary);
        command
            .current_dir(&directory)
            .args(["validate", "s.teleport.json"])
            .args(arguments.split(' '));
        command
    };
    let in_order = validate("many --jobs 1").output()?.stdout;
    let contestants = ["many --jobs 1", "many --jobs 2"].map(|arguments| -> Contestant<'_> {
        let (validate, in_order) = (&validate, &in_order);
        Box::new(move || validate(arguments).output().is_ok_and(|it| it.stdout == *in_order))
    });
    let seconds = race(&contestants, ROUNDS);
    let row = vec![
        format!("{:.2}", seconds[0]),
        format!("{:.2}", seconds[1]),
        times(seconds[0] / seconds[1]),
    ];
    let title = "10,000 small YAML files, with the same output from one job and from two.";
    table::print(title, &["one job, s", "two jobs, s", "speed-up"], &[row]);

    let mut rows = Vec::new();
    for (name, last_port) in [("valid", "443"), ("an error at its end", "https")] {
        let text = services(1_000_000, "443") + &services(1, last_port);
        fs::write(directory.path().join("large.yaml"), &text)?;
        fs::write(directory.path().join("after.json"), "0")?;
        let start = Instant::now();
        // It prints an error, and then waits for its last input, so that its peak can be read.
        let mut child = validate("large.yaml after.json - --jobs 1")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        std::io::Read::read_exact(child.stdout.as_mut().context("it has a pipe")?, &mut [0])?;
        let (seconds, peak) = (start.elapsed().as_secs_f64(), peak_memory(child.id()));
        child.stdin.take().context("it has a pipe")?.write_all(b"[]")?;
        ensure!(child.wait_with_output()?.status.code() == Some(1), "one input is invalid");

        let start = Instant::now();
        let value: serde_norway::Value = serde_norway::from_str(&text)?;
        let ratio = times(start.elapsed().as_secs_f64() / seconds);
        drop(value);
        let size = format!("{:.0} MB, {name}", text.len() as f64 / 1e6);
        rows.push(vec![size, format!("{seconds:.2}"), ratio, format!("{peak:.0}")]);
    }
    let header = ["YAML", "s", "vs serde_norway into a value", "peak resident, MB"];
    table::print("One YAML document.", &header, &rows);
    Ok(())
}
