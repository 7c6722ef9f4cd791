//! A list of schemas with the files that each is for, in the format of `SchemaStore`.

use std::collections::HashSet;
use std::path::Path;

use schemaglot::ir::{Findings, Source};
use schemaglot::value::tree::Json;
use schemaglot::{Diagnostic, Limits, SchemaError};

use super::address::Address;
use super::patterns::{Anchor, Patterns, PatternsBuilder};
use crate::CheckError;

/// What the name `schemastore` stands for.
pub(super) const SCHEMASTORE: &str = "https://www.schemastore.org/api/json/catalog.json";

#[derive(Debug)]
pub(super) struct Entry {
    pub(super) name: String,
    pub(super) url: String,
}

#[derive(Debug)]
pub(super) struct Catalog {
    pub(super) address: Address,
    entries: Vec<Entry>,
    patterns: Patterns,
}

impl Catalog {
    /// A glob that cannot be read matches nothing, and gets a warning.
    pub(super) fn parse(
        address: Address,
        source: &Source,
        limits: &Limits,
    ) -> Result<(Self, Vec<Diagnostic>), SchemaError> {
        let mut findings = Findings::new(limits);
        let json = findings.parse_json(source);
        findings.check()?;
        let malformed = |json: Option<&Json>, problem: &str| {
            let span = source.span(json.map_or(0..0, |json| json.span.clone()));
            Diagnostic::error(CheckError::InvalidCatalog(problem.to_owned())).at(&span)
        };
        let listed = json.as_ref().and_then(|json| json.get("schemas")?.as_array());
        let listed = listed.ok_or_else(|| malformed(None, "it has no list under `schemas`"))?;
        let (mut entries, mut patterns) = (Vec::new(), PatternsBuilder::new(Anchor::Anywhere));
        for entry in listed {
            let url = entry
                .get("url")
                .and_then(Json::as_str)
                .ok_or_else(|| malformed(Some(entry), "an entry has no `url`"))?;
            let globs = match entry.get("fileMatch") {
                Some(globs) => globs
                    .as_array()
                    .ok_or_else(|| malformed(Some(globs), "`fileMatch` is not a list"))?,
                None => &[],
            };
            for glob in globs {
                let text = glob
                    .as_str()
                    .ok_or_else(|| malformed(Some(glob), "a pattern is not a string"))?;
                if let Err(reason) = patterns.add(entries.len(), text) {
                    findings
                        .warning(CheckError::InvalidGlob(reason), &source.span(glob.span.clone()));
                }
            }
            let name = entry.get("name").and_then(Json::as_str).unwrap_or(url);
            entries.push(Entry { name: name.to_owned(), url: url.to_owned() });
        }
        let patterns = patterns.finish().map_err(|reason| malformed(None, &reason))?;
        Ok((Self { address, entries, patterns }, findings.finish()?))
    }

    /// The entries with the most specific pattern for a path, one for each schema.
    pub(super) fn entries_for(&self, path: &Path) -> Vec<&Entry> {
        let mut matching = self.patterns.matching(path);
        let best = matching.iter().map(|&(_, specificity)| specificity).max();
        matching.retain(|&(_, specificity)| Some(specificity) == best);
        matching.sort_unstable();
        let (entries, mut urls) = (matching.iter().map(|it| &self.entries[it.0]), HashSet::new());
        entries.filter(|entry| urls.insert(&entry.url)).collect()
    }
}
