//! Holding the public API to that of the last release.

use anyhow::{Context, Result};

use crate::shell::{Run, cargo, command};

const COMMIT: &str = "e1eb42b1e58f88c62a5f8dcadfd0d6144eb46c39";

/// Fails if a program that builds against the release might not build now.
pub(crate) fn check() -> Result<()> {
    let crates = command("git", "ls-tree --name-only")
        .arg(format!("{COMMIT}:crates"))
        .read()
        .context("the release's commit is missing; fetch the whole history")?;
    cargo("semver-checks --all-features --release-type minor --baseline-rev")
        .arg(COMMIT)
        .args(crates.lines().flat_map(|name| ["--package", name]))
        .run()
}
