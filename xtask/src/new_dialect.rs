//! Writing a dialect crate from the template.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use crate::shell::{Run, cargo, root, target};

const FILES: [(&str, &str); 4] = [
    ("Cargo.toml", include_str!("../template/manifest.toml")),
    ("README.md", "# schemaglot-template\n\nTemplate schemas for Rust, built on Schemaglot.\n"),
    ("src/lib.rs", include_str!("../template/src/lib.rs")),
    ("tests/errors.rs", include_str!("../template/tests/errors.rs")),
];

/// Names that the template's own code, or the workspace, already has a use for.
const TAKEN: [&str; 29] = [
    "Annotation",
    "Builder",
    "Clone",
    "Code",
    "Debug",
    "Default",
    "Diagnostic",
    "Dialect",
    "Err",
    "Field",
    "Findings",
    "Limits",
    "Node",
    "None",
    "NumberForm",
    "Ok",
    "Option",
    "Quoted",
    "Record",
    "Result",
    "Schema",
    "Self",
    "Shape",
    "Some",
    "Source",
    "Sources",
    "TextForm",
    "Tests",
    "Vec",
];

pub(crate) fn write(workspace: &Path, name: &str) -> Result<PathBuf> {
    let is_word = |word: &str| {
        !word.is_empty() && word.bytes().all(|it| it.is_ascii_lowercase() || it.is_ascii_digit())
    };
    ensure!(
        name.starts_with(|it: char| it.is_ascii_lowercase()) && name.split('-').all(is_word),
        "a dialect's name is lower-case letters, digits and hyphens, such as `my-types`"
    );
    let type_name: String =
        name.split('-').map(|word| word[..1].to_ascii_uppercase() + &word[1..]).collect();
    ensure!(
        !TAKEN.contains(&type_name.as_str()),
        "`{type_name}` is already the name of something else"
    );
    let directory = workspace.join(format!("crates/schemaglot-{name}"));
    ensure!(!directory.exists(), "{} exists", directory.display());

    for (path, text) in FILES {
        let text = text
            .replace("schemaglot_template", "\0")
            .replace("template", name)
            .replace("Template", &type_name);
        let path = directory.join(path);
        fs::create_dir_all(path.parent().unwrap_or(&directory))?;
        fs::write(path, text.replace('\0', &format!("schemaglot_{}", name.replace('-', "_"))))?;
    }
    cargo("fmt -p").arg(format!("schemaglot-{name}")).current_dir(workspace).run()?;
    Ok(directory)
}

/// Writes a crate into a copy of the checkout, and runs clippy and its tests.
pub(crate) fn check() -> Result<()> {
    let copy = tempfile::tempdir()?;
    for name in [
        "Cargo.toml",
        "Cargo.lock",
        "clippy.toml",
        "rust-toolchain.toml",
        "rustfmt.toml",
        "crates",
        "tests",
        "xtask",
    ] {
        copy_tree(&root().join(name), &copy.path().join(name))?;
    }
    write(copy.path(), "trial-run")?;
    for args in [
        "clippy -p schemaglot-trial-run --all-targets -- -D warnings",
        "test -p schemaglot-trial-run",
    ] {
        cargo(args)
            .current_dir(copy.path())
            .env("CARGO_TARGET_DIR", target().join("new-dialect"))
            .run()?;
    }
    Ok(())
}

fn copy_tree(from: &Path, to: &Path) -> Result<()> {
    if from.is_file() {
        fs::copy(from, to)?;
        return Ok(());
    }
    fs::create_dir(to)?;
    fs::read_dir(from)?.try_for_each(|entry| {
        let name = entry?.file_name();
        copy_tree(&from.join(&name), &to.join(name))
    })
}
