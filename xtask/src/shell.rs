//! Running other programs.

use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};

pub(crate) fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask is in the workspace")
}

pub(crate) fn target() -> PathBuf {
    root().join(std::env::var_os("CARGO_TARGET_DIR").unwrap_or_else(|| "target".into()))
}

/// Projects outside the workspace all build here, so that they share their dependencies.
pub(crate) fn outside_target() -> PathBuf {
    target().join("outside")
}

/// The corpora are not part of the repository, so they run only where they are at hand.
pub(crate) fn corpora() -> Option<PathBuf> {
    Some(root().join("../shared/corpora")).filter(|it| it.is_dir())
}

/// A command in the root of the checkout. `args` are parted by spaces.
pub(crate) fn command(program: &str, args: &str) -> Command {
    let mut command = Command::new(program);
    command.args(args.split_whitespace()).current_dir(root());
    command
}

pub(crate) fn cargo(args: &str) -> Command {
    command("cargo", args)
}

pub(crate) fn release_binary() -> Result<PathBuf> {
    cargo("build --release -p schemaglot-cli").run()?;
    Ok(target().join("release/schemaglot"))
}

pub(crate) trait Run {
    /// Runs it to a successful end.
    fn run(&mut self) -> Result<()>;
    /// As `run`, and gives its standard output.
    fn read(&mut self) -> Result<String>;
}

impl Run for Command {
    fn run(&mut self) -> Result<()> {
        self.stdout(Stdio::inherit()).read().map(drop)
    }

    fn read(&mut self) -> Result<String> {
        let words: Vec<_> = [self.get_program()]
            .into_iter()
            .chain(self.get_args())
            .map(|it| it.to_string_lossy())
            .collect();
        let line = words.join(" ");
        eprintln!("$ {line}");
        let start = Instant::now();
        let output = self
            .stderr(Stdio::inherit())
            .output()
            .with_context(|| format!("cannot run `{line}`"))?;
        if let seconds @ 10.. = start.elapsed().as_secs() {
            eprintln!("That took {seconds} seconds.");
        }
        ensure!(output.status.success(), "`{line}` failed: {}", output.status);
        Ok(String::from_utf8(output.stdout)?)
    }
}

/// A Python of its own under `target/`, with these packages installed.
pub(crate) fn python_with(packages: &[&str]) -> Result<String> {
    let environment = target().join("python");
    let python = environment.join("bin/python").to_string_lossy().into_owned();
    command("python3", "-m venv").arg(&environment).run()?;
    command(&python, "-m pip install --quiet").args(packages).run()?;
    Ok(python)
}

/// The search path on which this program comes before any other of its name.
pub(crate) fn path_with(program: impl AsRef<Path>) -> Result<OsString> {
    let others = env::var_os("PATH").unwrap_or_default();
    let own = program.as_ref().parent().map(Path::to_owned);
    Ok(env::join_paths(own.into_iter().chain(env::split_paths(&others)))?)
}

/// The folder with the programs of some packages from conda-forge, which it installs under `target/`.
pub(crate) fn conda(name: &str, packages: &[&str]) -> Result<PathBuf> {
    let prefix = target().join(name);
    if !prefix.join("bin").exists() {
        command("micromamba", "create --yes --quiet --channel conda-forge --prefix")
            .arg(&prefix)
            .args(packages)
            .run()?;
    }
    Ok(prefix.join("bin"))
}
