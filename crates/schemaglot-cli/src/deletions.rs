//! The schemas that a commit may break by deleting a file. A hook is told only of the files that stay.

use std::path::{Path, PathBuf};
use std::process::Command;

use schemaglot::{Dialect, Loader};

const JSON_SCHEMA_ENDINGS: [&str; 3] = [".schema.json", ".schema.yaml", ".schema.yml"];

/// The paths that Git lists. Without Git there is no commit, and so there are none.
fn listed_by_git(arguments: &str) -> Vec<PathBuf> {
    let output = Command::new("git").args(arguments.split(' ')).output();
    let text = output.map(|it| it.stdout).unwrap_or_default();
    String::from_utf8_lossy(&text).split_terminator('\0').map(PathBuf::from).collect()
}

/// The tracked schemas that name a deleted file, or were parts of one schema with it.
pub(crate) fn schemas_at_stake() -> Vec<PathBuf> {
    let deleted =
        listed_by_git("diff --cached --name-only --no-renames --relative --diff-filter=D -z");
    if deleted.is_empty() {
        return Vec::new();
    }
    let loader = Loader::new();
    let is_part =
        |path: &Path| loader.dialect_by_name(path).is_some_and(Dialect::reads_directories);
    let is_at_stake = |path: &PathBuf| {
        if is_part(path) {
            return deleted.iter().any(|it| is_part(it) && it.parent() == path.parent());
        }
        let names_one = |text: String| {
            deleted.iter().filter_map(|it| it.file_name()?.to_str()).any(|name| text.contains(name))
        };
        JSON_SCHEMA_ENDINGS.iter().any(|ending| path.to_string_lossy().ends_with(ending))
            && std::fs::read_to_string(path).is_ok_and(names_one)
    };
    listed_by_git("ls-files -z").into_iter().filter(is_at_stake).collect()
}
