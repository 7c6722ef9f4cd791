//! Our Telepact server against the Python package: its client, and its own server.

use anyhow::Result;

use crate::shell::{Run, cargo, command, corpora, target};

const PACKAGE: &str = "telepact==1.0.0a339";

pub(crate) fn run() -> Result<()> {
    let environment = target().join("python");
    let python = environment.join("bin/python").to_string_lossy().into_owned();
    command("python3", "-m venv").arg(&environment).run()?;
    command(&python, "-m pip install --quiet").arg(PACKAGE).run()?;
    cargo("build --workspace --examples").run()?;
    let example = |name: &str| target().join("debug/examples").join(name);
    command(&python, "xtask/telepact_client.py").arg(example("server")).run()?;
    corpora().map_or(Ok(()), |it| {
        command(&python, "xtask/telepact_differential.py")
            .args([example("replay"), it])
            // The order of sets steers the package's examples.
            .env("PYTHONHASHSEED", "0")
            .run()
    })
}
