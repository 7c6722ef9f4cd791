//! The manual says what the product does.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::{Run, command_in, repository};

fn pages() -> impl Iterator<Item = (PathBuf, String)> {
    let docs = fs::read_dir(repository().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let paths = docs.filter(|path| path.extension().is_some_and(|it| it == "md")).chain(
        ["README.md", "CHANGELOG.md", "CONTRIBUTING.md"].map(|name| repository().join(name)),
    );
    paths.map(|path| (path.clone(), fs::read_to_string(path).unwrap()))
}

fn run(args: &str) -> String {
    let run = Run::from(command_in(repository(), args).output().unwrap());
    run.err + &run.out
}

#[test]
fn every_command_that_is_shown_prints_what_is_shown() {
    let mut count = 0;
    // A page that has the reader save files is followed by `cargo xtask guides`.
    for (path, text) in pages().filter(|(_, text)| !text.contains(" file=")) {
        let blocks = text.split("```console").skip(1).map(|rest| rest.split_once("```").unwrap().0);
        for (command, shown) in blocks
            .flat_map(|block| block.split("\n$ ").skip(1))
            .map(|it| it.split_once('\n').unwrap_or((it, "")))
        {
            let args = ["schemaglot ", "cargo run -q -p schemaglot-cli -- "]
                .iter()
                .find_map(|start| command.strip_prefix(start))
                .unwrap();
            assert_eq!(run(args).trim_end(), shown.trim_end(), "{}: {command}", path.display());
            count += 1;
        }
    }
    assert!(count >= 10);
}

#[test]
fn the_error_reference_is_what_explain_prints() {
    let page = fs::read_to_string(repository().join("docs/errors.md")).unwrap();
    assert!(
        page == run("explain"),
        "run `cargo run -p schemaglot-cli -- explain > docs/errors.md`"
    );
}

#[test]
fn the_medea_page_maps_a_rule_to_each_code() {
    let page = fs::read_to_string(repository().join("docs/medea.md")).unwrap();
    for code in schemaglot::medea::MedeaError::CODES {
        assert!(page.contains(&format!("`{}`", code.name())), "{}", code.name());
    }
}

#[test]
fn links_lead_somewhere() {
    for (path, text) in pages() {
        for link in text.split("](").skip(1).map(|rest| rest.split(')').next().unwrap()) {
            if link.contains("://") {
                continue;
            }
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            assert!(target.exists(), "{}: {link}", path.display());
            assert!(anchor.is_empty() || has_anchor(&target, anchor), "{}: {link}", path.display());
        }
    }
}

fn has_anchor(page: &Path, anchor: &str) -> bool {
    let text = fs::read_to_string(page).unwrap();
    text.lines().filter(|line| line.starts_with('#')).any(|heading| {
        let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        words.replace(|letter: char| !letter.is_alphanumeric() && !"-_".contains(letter), "")
            == anchor
    })
}

#[test]
fn the_extension_has_the_commands_version() {
    let manifest = fs::read(repository().join("editors/vscode/package.json")).unwrap();
    let manifest: serde_json::Value = serde_json::from_slice(&manifest).unwrap();
    assert_eq!(
        run("--version").trim(),
        format!("schemaglot {}", manifest["version"].as_str().unwrap())
    );
}
