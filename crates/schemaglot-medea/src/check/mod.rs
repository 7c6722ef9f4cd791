//! The checks on a file that has parsed.

mod graph;
mod specifications;

use std::collections::HashMap;

pub(crate) use self::graph::references;
use crate::MedeaError;
use crate::ir::Findings;
use crate::syntax::{Definition, START, Token};

/// The index of each schema, by name.
pub(crate) type Names<'a> = HashMap<&'a str, usize>;

pub(crate) fn check<'a>(schemata: &[Definition<'a>], findings: &mut Findings) -> Names<'a> {
    let defined = schemata.iter().map(|schema| schema.name);
    for (name, earlier) in repeats(defined) {
        findings
            .error(MedeaError::DuplicateSchema(name.text.into()), &name.span())
            .note("it is first defined here", &earlier.span());
    }
    let names: Names<'a> =
        schemata.iter().enumerate().map(|(index, schema)| (schema.name.text, index)).collect();
    if let Some(first) = schemata.first().filter(|_| !names.contains_key(START)) {
        findings.error(MedeaError::MissingStart, &first.name.span());
    }
    for schema in schemata {
        specifications::check(schema, findings);
    }
    graph::check(schemata, &names, findings);
    names
}

/// Each token whose text has come before, with the first that had it.
fn repeats<'a>(
    tokens: impl Iterator<Item = Token<'a>>,
) -> impl Iterator<Item = (Token<'a>, Token<'a>)> {
    let mut seen = HashMap::new();
    tokens.filter_map(move |token| match seen.get(token.text) {
        Some(&first) => Some((token, first)),
        None => seen.insert(token.text, token).and(None),
    })
}
