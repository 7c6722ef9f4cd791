//! The differences from the release that are meant, from `xtask/release/corrections.json`.

use std::fs;

use anyhow::{Result, ensure};
use serde::Deserialize;

use crate::shell::root;

/// A wrong result of the release that is right now.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Correction {
    /// The heading in `docs/upgrading.md` that tells users what to do about it.
    pub(super) heading: String,
    /// The cases that show it. In these and in `differences`, `*` stands for any text.
    pub(super) cases: Vec<String>,
    /// The differences that it allows in those cases.
    differences: Vec<String>,
}

/// Reads the list, and fails if a user is not told of one of them.
pub(super) fn read() -> Result<Vec<Correction>> {
    let text = fs::read_to_string(root().join("xtask/release/corrections.json"))?;
    let corrections: Vec<Correction> = serde_json::from_str(&text)?;
    let page = fs::read_to_string(root().join("docs/upgrading.md"))?;
    for Correction { heading, .. } in &corrections {
        ensure!(
            page.lines().any(|line| line.strip_prefix("### ") == Some(heading)),
            "docs/upgrading.md has no heading `### {heading}`"
        );
    }
    Ok(corrections)
}

impl Correction {
    pub(super) fn allows(&self, case: &str, difference: &str) -> bool {
        self.cases.iter().any(|pattern| matches(pattern, case))
            && self.differences.iter().any(|pattern| matches(pattern, difference))
    }
}

fn matches(pattern: &str, text: &str) -> bool {
    let Some((start, rest)) = pattern.split_once('*') else { return pattern == text };
    let Some(text) = text.strip_prefix(start) else { return false };
    (0..=text.len()).filter_map(|skipped| text.get(skipped..)).any(|tail| matches(rest, tail))
}

#[test]
fn a_pattern_covers_the_whole_text() {
    assert!(matches("new warning * file=*", "new warning x file=a") && matches("*", ""));
    assert!(!matches("status 0 became 1", "status 0 became 12") && !matches("lost *", "new x"));
}
