//! Running the examples of the last release's manual against today's code.
//!
//! An example that no longer works needs a step in the changelog, which names it in a comment such as
//! `<!-- example: docs/generate.md:7 -->`. The number is the line of the block's opening fence.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::guides::{self, Desk, Match};
use crate::shell::{Run, cargo, command, root, target};

const COMMIT: &str = "bb304a58fdab8908c1685acd32fac8280d6d0b3e";
/// The pages whose Python blocks make one program.
const PYTHON_PAGES: [&str; 3] = ["README.md", "docs/python.md", "docs/from-teleport.md"];

/// `python` has today's module.
pub(crate) fn check(python: &str) -> Result<()> {
    let checkout = unpack()?;
    let changelog = fs::read_to_string(root().join("CHANGELOG.md"))?;
    let mut modules = String::new();
    for (index, page) in pages(&checkout)?.iter().enumerate() {
        let path = checkout.join(page);
        let text = without_explained(page, &fs::read_to_string(&path)?, &changelog);
        let failure =
            || format!("an example of {page} has broken, and no step of the changelog names it");
        if guides::PAGES.contains(&page.as_str()) {
            // Today's own guides are followed too, and to build a service takes long.
            if fs::read_to_string(root().join(page)).ok().as_ref() != Some(&text) {
                Desk::new()?.follow(&text, Match::Codes).with_context(failure)?;
            }
            continue;
        }
        let commands = text.replace("$ cargo run -q -p schemaglot-cli --", "$ schemaglot");
        Desk::in_folder(&checkout)?.follow(&commands, Match::Codes).with_context(failure)?;
        if PYTHON_PAGES.contains(&page.as_str()) {
            let program = blocks_of("python", &text).join("\n");
            let script = checkout.join("example.py");
            fs::write(&script, program)?;
            command(python, "").arg(script).current_dir(&checkout).run().with_context(failure)?;
        }
        if !blocks_of("rust", &text).is_empty() {
            fs::write(&path, &text)?;
            modules += &format!("#[doc = include_str!({path:?})]\nmod page_{index} {{}}\n");
        }
    }
    let list = checkout.join("pages.rs");
    fs::write(&list, modules)?;
    cargo("test --workspace --doc -- last_release")
        .env("RUSTDOCFLAGS", "--cfg last_release")
        .env("LAST_RELEASE_PAGES", list)
        .run()
}

fn unpack() -> Result<PathBuf> {
    let checkout = target().join("last-release");
    let archive = checkout.join("manual.tar");
    fs::create_dir_all(&checkout)?;
    command("git", "archive --output")
        .arg(&archive)
        .args([COMMIT, "README.md", "docs"])
        .run()
        .context("the release's commit is missing; fetch the whole history")?;
    command("tar", "-xf").arg(&archive).current_dir(&checkout).run()?;
    Ok(checkout)
}

fn pages(checkout: &Path) -> Result<Vec<String>> {
    let mut pages = vec!["README.md".to_owned()];
    for entry in fs::read_dir(checkout.join("docs"))? {
        let name = entry?.file_name().to_string_lossy().into_owned();
        pages.extend(name.ends_with(".md").then(|| format!("docs/{name}")));
    }
    ensure!(pages.len() > 1, "the release has no manual");
    pages.sort();
    Ok(pages)
}

fn blocks_of<'t>(language: &str, page: &'t str) -> Vec<&'t str> {
    let wanted = guides::blocks(page).filter(|(label, _)| label.starts_with(language));
    wanted.map(|(_, content)| content).collect()
}

/// The page, in which each block that the changelog explains has become plain text.
fn without_explained(page: &str, text: &str, changelog: &str) -> String {
    let lines = text.split_inclusive('\n').zip(1..).map(|(line, number)| {
        let is_explained = changelog.contains(&format!("<!-- example: {page}:{number} -->"));
        if is_explained { "```text\n" } else { line }
    });
    lines.collect()
}

#[test]
fn only_a_block_that_the_changelog_names_is_left_out() {
    let page = "```rust\nold();\n```\n```rust\nkept();\n```\n";
    let text = without_explained("a.md", page, "Call `new`. <!-- example: a.md:1 -->");
    assert_eq!(blocks_of("rust", &text), ["kept();\n"]);
}
