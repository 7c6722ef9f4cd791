//! Building the Python wheel, and testing it as it is installed.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};

use crate::shell::{Run, command, corpora, target};

pub(crate) const PACKAGES: [&str; 5] =
    ["jsonschema-rs", "maturin", "mypy==2.5.0", "pandas", "pytest"];
pub(crate) const PRE_COMMIT: &str = "pre-commit==4.7.0";
const CRATE: &str = "crates/schemaglot-python";

/// `python` has maturin.
pub(crate) fn build_wheel(python: &str) -> Result<PathBuf> {
    let wheels = target().join("wheel");
    if wheels.exists() {
        fs::remove_dir_all(&wheels)?;
    }
    // Without optimisation, it shares most of its build with the tests.
    command(python, "-m maturin build --profile dev --out").arg(&wheels).run()?;
    Ok(fs::read_dir(&wheels)?.next().context("maturin has made no wheel")??.path())
}

/// `python` has the [`PACKAGES`].
pub(crate) fn install(python: &str) -> Result<()> {
    let wheel = build_wheel(python)?;
    command(python, "-m pip install --quiet --force-reinstall").arg(wheel).run()
}

/// `python` has the [`PACKAGES`].
pub(crate) fn check(python: &str) -> Result<()> {
    install(python)?;

    let cache = target().join("mypy");
    command(python, "-m mypy --strict")
        .arg(format!("{CRATE}/python"))
        .env("MYPY_CACHE_DIR", &cache)
        .run()?;
    command(python, "-m mypy.stubtest schemaglot").env("MYPY_CACHE_DIR", &cache).run()?;
    command(python, "-m pytest --quiet -p no:cacheprovider")
        .arg(format!("{CRATE}/tests"))
        .envs(corpora().map(|folder| ("SCHEMAGLOT_CORPORA", folder)))
        .run()
}
