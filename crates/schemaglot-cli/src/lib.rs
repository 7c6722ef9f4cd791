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
mod commands;
mod download;
mod error;
mod groups;
mod input;
mod output;
mod progress;
mod schema;
mod settings;

use std::process::ExitCode;

use clap::Parser;
use schemaglot_check::Status;

/// Runs the command with the arguments of the process.
pub fn main() -> ExitCode {
    commands::run(args::Command::parse()).into()
}
