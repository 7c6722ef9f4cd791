//! Holding today's code to the promises of the last release.

mod api;
mod behaviour;
mod cases;
mod corrections;
mod differences;
mod modules;

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::ValueEnum;

use crate::shell::{Run, cargo, command, target};

const COMMIT: &str = "665f55999b2462570ebd6c3803e4dd07bd0ff895";

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Check this part alone [default: all]
    part: Option<Part>,
    /// Run only the cases whose names start with this
    #[arg(long, default_value = "")]
    cases: String,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Part {
    /// The types and functions of the libraries
    Api,
    /// Exit statuses, codes, pointers and the machine-readable formats
    Command,
    /// Modules that the release generated, built against today's crates
    Modules,
}

/// The source of the release, unpacked under `target`.
struct Release {
    /// Where everything that is made from it goes.
    folder: PathBuf,
    checkout: PathBuf,
}

pub(crate) fn check(args: &Args) -> Result<()> {
    let release = Release::unpack()?;
    let is_wanted = |part| args.part.is_none_or(|wanted| wanted == part);
    if is_wanted(Part::Command) {
        behaviour::check(&release, &args.cases)?;
    }
    if is_wanted(Part::Modules) {
        modules::check(&release)?;
    }
    if is_wanted(Part::Api) {
        api::check(&release)?;
    }
    Ok(())
}

impl Release {
    fn unpack() -> Result<Self> {
        let folder = target().join("last-release");
        let (archive, checkout) = (folder.join("source.tar"), folder.join(COMMIT));
        fs::create_dir_all(&checkout)?;
        command("git", "archive --output")
            .arg(&archive)
            .arg(COMMIT)
            .run()
            .context("the release's commit is missing; fetch the whole history")?;
        command("tar", "-xf").arg(&archive).current_dir(&checkout).run()?;
        Ok(Self { folder, checkout })
    }

    /// Builds the released command, and gives its path.
    fn command(&self) -> Result<PathBuf> {
        let build = self.folder.join("command");
        cargo("build --quiet --locked --package schemaglot-cli --target-dir")
            .arg(&build)
            .env("CARGO_PROFILE_DEV_DEBUG", "false")
            .env("CARGO_INCREMENTAL", "0")
            .current_dir(&self.checkout)
            .run()?;
        Ok(build.join("debug/schemaglot"))
    }
}
