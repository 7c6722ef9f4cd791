//! The benchmark behind `cargo xtask bench`.

mod analysis;
mod chart;
mod command;
#[cfg(feature = "corvus")]
mod configs;
mod constants;
mod costly;
mod data;
mod files;
#[cfg(generated_types)]
mod generated;
mod invalid;
mod layout;
mod measure;
mod models;
mod pieces;
mod scale;
mod server;
mod simdjson;
mod start;
mod table;
mod tags;
mod throughput;
mod typed;
mod typify;

use std::path::PathBuf;

use anyhow::Result;
use clap::{Parser, ValueEnum};

#[derive(Parser)]
#[command(bin_name = "cargo xtask bench")]
struct Args {
    /// Documents named NAME.json or NAME.jsonl, here or in `data`, and their schemas, here or in a
    /// `schemas` directory inside or beside it. A `configs` directory has NAME.jsonl with
    /// NAME.schema.json. Without it, documents are generated
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,
    /// Real JSON Schemas with their documents, one group a line, for the parts that need many schemas
    #[arg(long, value_name = "FILE")]
    corpus: Option<PathBuf>,
    /// Run only these parts
    #[arg(long, value_enum)]
    only: Vec<Part>,
    /// How many times each contestant is timed
    #[arg(long, default_value_t = 31, value_parser = clap::value_parser!(u32).range(1..))]
    rounds: u32,
    /// Draw the first table as an SVG file
    #[arg(long, value_name = "FILE")]
    chart: Option<PathBuf>,
    /// The `schemaglot` binary to time
    #[arg(long, hide = true)]
    command: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Part {
    Bytes,
    Small,
    Layouts,
    Calls,
    Pieces,
    Tags,
    Configs,
    Invalid,
    Constants,
    Start,
    Typed,
    Typify,
    Server,
    Analysis,
    Command,
    Scale,
    Costly,
    Files,
}

fn main() -> Result<()> {
    let args = Args::parse();
    let sets = args.data.as_deref().map_or_else(data::generate, data::read)?;
    let runs = |part| args.only.is_empty() || args.only.contains(&part);
    if cfg!(feature = "corvus") {
        #[cfg(feature = "corvus")]
        if let Some(data) = args.data.as_ref().filter(|_| runs(Part::Configs)) {
            configs::run(&data.join("configs"), args.rounds)?;
        }
        return Ok(());
    }
    if runs(Part::Bytes) {
        let rows = throughput::against_peers(&sets, args.rounds);
        if let Some(path) = &args.chart {
            std::fs::write(path, chart::draw(&throughput::CONTESTANTS, &rows))?;
        }
    }
    if runs(Part::Small) && args.data.is_some() {
        throughput::against_peers(&data::generate()?, args.rounds);
    }
    if runs(Part::Layouts) {
        throughput::other_layouts(&sets, args.rounds)?;
    }
    if runs(Part::Calls) {
        throughput::other_calls(&sets, args.rounds)?;
    }
    if runs(Part::Pieces) {
        pieces::run(&sets, args.rounds);
    }
    if runs(Part::Tags) {
        tags::run(args.rounds)?;
    }
    if runs(Part::Invalid) {
        let configs = args.data.as_ref().map(|data| data.join("configs"));
        invalid::run(&sets, configs.as_deref().filter(|path| path.is_dir()), args.rounds)?;
    }
    if runs(Part::Constants) {
        constants::run(args.rounds)?;
    }
    if runs(Part::Typed) {
        typed::run(&sets, args.rounds)?;
        #[cfg(generated_types)]
        generated::run(&sets, args.rounds);
    }
    if let Some(corpus) = args.corpus.as_ref().filter(|_| runs(Part::Typify)) {
        typify::run(corpus)?;
    }
    if runs(Part::Server) {
        server::run(args.rounds)?;
    }
    if runs(Part::Analysis) {
        analysis::run()?;
    }
    let Some(binary) = &args.command else { return Ok(()) };
    if runs(Part::Command) {
        command::run(binary, &sets)?;
    }
    if let Some(corpus) = args.corpus.as_ref().filter(|_| runs(Part::Start)) {
        start::run(binary, corpus)?;
    }
    if runs(Part::Scale) {
        scale::run(binary)?;
    }
    if runs(Part::Files) {
        files::run(binary)?;
    }
    if runs(Part::Costly) {
        costly::run(binary)?;
    }
    Ok(())
}
