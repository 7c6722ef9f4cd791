//! The `schemaglot` command. Run `schemaglot --help` for its manual.
//!
//! ```text
//! schemaglot validate order.medea order.json
//! ```
//!
//! This library exists so that the command can be built into tests. It has no stable API: programs
//! use the `schemaglot` crate.

#![forbid(unsafe_code)]

mod args;
mod ci_formats;
mod commands;
mod error;
mod input;
mod ordered;
mod output;
mod progress;
mod schema;
mod settings;

use std::process::ExitCode;

use clap::Parser;

/// How a run ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Success = 0,
    /// What was examined is at fault.
    Faulty = 1,
    /// The job could not be done.
    Failed = 2,
}

/// Runs the command with the arguments of the process.
pub fn main() -> ExitCode {
    ExitCode::from(commands::run(args::Command::parse()) as u8)
}
