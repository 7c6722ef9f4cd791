//! The `schemaglot` command. Run `schemaglot --help` for its manual.
//!
//! ```text
//! schemaglot validate order.medea order.json
//! ```
//!
//! This library exists so that the command can be built into tests and into the Python module. It has no stable API: programs
//! use the `schemaglot` crate.

#![forbid(unsafe_code)]

mod args;
mod commands;
mod deletions;
mod download;
mod error;
mod groups;
mod input;
mod output;
mod progress;
mod schema;
mod settings;
mod validator;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::Parser;
use schemaglot_check::Status;

/// Runs the command with the arguments of the process.
pub fn main() -> ExitCode {
    run(std::env::args_os()).into()
}

/// Runs the command with these arguments, the first of which is its name. Bad usage ends the process.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> Status {
    commands::run(args::Command::parse_from(arguments))
}
