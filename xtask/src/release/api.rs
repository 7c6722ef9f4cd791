//! Holding the public API to that of the last release.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;

use super::Release;
use crate::shell::{Run, cargo, root};

/// Fails if a program that builds against the release might not build now.
pub(super) fn check(Release { folder, checkout }: &Release) -> Result<()> {
    let mut crates = fs::read_dir(checkout.join("crates"))?
        .map(|it| Ok(it?.file_name().to_string_lossy().into_owned()))
        .collect::<Result<Vec<_>>>()?;
    crates.sort();

    let old = describe(checkout, &crates, &folder.join("old"))?;
    let new = describe(root(), &crates, &folder.join("new"))?;
    crates.iter().try_for_each(|name| {
        let file = format!("{}.json", name.replace('-', "_"));
        cargo("semver-checks --release-type minor --baseline-rustdoc")
            .arg(old.join(&file))
            .arg("--current-rustdoc")
            .arg(new.join(&file))
            .run()
    })
}

/// Writes rustdoc's JSON for all the crates in one build. `cargo-semver-checks` would make one for each.
fn describe(workspace: &Path, crates: &[String], build: &Path) -> Result<PathBuf> {
    cargo("doc --quiet --lib --no-deps --all-features --target-dir")
        .arg(build)
        .args(crates.iter().flat_map(|name| ["--package", name]))
        .env("RUSTC_BOOTSTRAP", "1")
        .env(
            "RUSTDOCFLAGS",
            "-Zunstable-options --output-format=json --document-private-items --document-hidden-items --cap-lints=allow",
        )
        .current_dir(workspace)
        .run()?;
    Ok(build.join("doc"))
}
