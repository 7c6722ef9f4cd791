//! Our Telepact server, mock and client against the Python package.

use anyhow::Result;

use crate::shell::{Run, cargo, command, corpora, python_with, target};

pub(crate) const PACKAGE: &str = "telepact==1.0.0a339";

pub(crate) fn run() -> Result<()> {
    let python = python_with(&[PACKAGE])?;
    cargo("build --workspace --examples --bins").run()?;
    let example = |name: &str| target().join("debug/examples").join(name);
    command(&python, "xtask/telepact_client.py").arg(example("server")).run()?;
    command(&python, "xtask/telepact_calls.py")
        .args([example("peer"), target().join("debug/schemaglot")])
        .arg("tests/src/echo.telepact.json")
        .run()?;
    corpora().map_or(Ok(()), |it| {
        command(&python, "xtask/telepact_differential.py")
            .args([example("replay"), it])
            // The order of sets steers the package's examples.
            .env("PYTHONHASHSEED", "0")
            .run()
    })
}
