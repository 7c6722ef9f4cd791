//! The extension for VS Code, and the language server in real editors.

use std::path::PathBuf;
use std::process::Command;

use anyhow::Result;

use crate::shell::{Run, command, conda, path_with, release_binary, root, target};

fn in_extension(program: &str, args: &str) -> Command {
    let mut command = command(program, args);
    command.current_dir(root().join("editors/vscode"));
    command
}

/// Installs the extension's tools, and runs its linter and its type checker.
pub(crate) fn lint() -> Result<()> {
    in_extension("npm", "ci --ignore-scripts --no-audit --no-fund").run()?;
    in_extension("npm", "run check").run()
}

pub(crate) fn pack() -> Result<PathBuf> {
    let extension = target().join("schemaglot.vsix");
    lint()?;
    in_extension("npm", "run package -- --out").arg(&extension).run()?;
    Ok(extension)
}

pub(crate) fn check(chromium: PathBuf, binary: Option<PathBuf>) -> Result<()> {
    let binary = binary.map_or_else(release_binary, |it| Ok(std::path::absolute(it)?))?;
    let programs = conda("editors", &["nvim", "code-server"])?;
    command(&programs.join("nvim").to_string_lossy(), "--clean -l xtask/neovim.lua")
        .env("PATH", path_with(&binary)?)
        .run()?;
    in_extension("node", "trial.mjs")
        .args([programs.join("code-server"), chromium, binary, pack()?])
        .arg(root().join("docs/editor.png"))
        .run()
}
