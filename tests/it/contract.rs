//! What scripts depend on: exit statuses, codes, positions, pointers, replies and converted schemas.
//!
//! Messages may be reworded, so the snapshots leave them out.

use std::fmt::Write;
use std::fs;

use serde_json::Value;

use crate::support::Desk;

const MEMBERS: [&str; 9] =
    ["file", "line", "column", "severity", "code", "pointer", "schema_pointer", "witness", "reply"];

/// A finding as its stable members, and any other line as it is.
fn without_prose(line: &str) -> String {
    match serde_json::from_str::<Value>(line) {
        Ok(row) if row.get("file").is_some() || row.get("severity").is_some() => {
            let members = MEMBERS.iter().filter_map(|key| row.get(key));
            Vec::from_iter(members.map(Value::to_string)).join(" ")
        }
        _ => line.to_owned(),
    }
}

fn desk_with(files: &str) -> Desk {
    files.split("\n-- ").skip(1).fold(Desk::new(), |desk, file| match file.split_once('\n') {
        Some((name, text)) => desk.with(name, format!("{text}\n")),
        None if file.ends_with('/') => {
            fs::create_dir(desk.path(file)).unwrap();
            desk
        }
        None => desk.with(file, ""),
    })
}

#[test]
fn machine_readable_results_stay_the_same() {
    for case in include_str!("../contract.txt").split("\n== ").skip(1) {
        let mut parts = case.trim_end().split("\n$ ");
        let (name, desk) = (case.lines().next().unwrap(), desk_with(parts.next().unwrap()));
        let mut results = String::new();
        for command in parts {
            let format = if command.contains("--format ") { "" } else { "--format json" };
            let run = desk.run(&format!("{command} {format}"));
            writeln!(results, "$ {command} (status {})", run.status).unwrap();
            for line in run.err.lines().chain(run.out.lines()) {
                writeln!(results, "{}", without_prose(line)).unwrap();
            }
        }
        insta::with_settings!({snapshot_path => "../snapshots/contract", prepend_module_to_snapshot => false, omit_expression => true}, {
            insta::assert_snapshot!(name, results);
        });
    }
}
