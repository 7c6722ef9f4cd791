//! What it means if a counterexample has a key that one of the schemas does not declare.

use std::cell::LazyCell;

use schemaglot_engine::ir::{Coded, Setting};
use schemaglot_engine::{Schema, Validator};

use super::Comparer;
use super::closing::{Extent, prepared};
use crate::search::confirming;
use crate::{Change, ChangeKind, Side};

const SETTING: Setting = Setting::ClosedObjects;

impl Comparer {
    pub(super) fn review_undeclared_keys(&self, schemas: [&Schema; 2], changes: &mut [Change]) {
        let variants = |extent| {
            schemas.map(|schema| {
                LazyCell::new(move || {
                    let (schema, names) = prepared(schema, extent, &self.budget(schemas));
                    (confirming(&schema), names)
                })
            })
        };
        let [open, closed, pooled] = [None, Some(Extent::All), Some(Extent::Pooled)].map(variants);
        for change in changes {
            let (accepting, name) = match &change.kind {
                ChangeKind::BackwardBreak(_) => (0, None),
                ChangeKind::ForwardBreak(_) => (1, None),
                ChangeKind::TypeBreak { name, refuser, .. }
                    if schemas[0].is_collection() || !schemas[0].is_api() =>
                {
                    (usize::from(*refuser == Side::Old), Some(&**name))
                }
                _ => continue,
            };
            let Some(witness) = change.witness().filter(|text| text.contains('{')) else {
                continue;
            };
            let fits = |variant: &LazyCell<_, _>| {
                let (validator, names): &(Validator, Vec<(String, _)>) = variant;
                let entry = names.iter().find(|(own, _)| Some(own.as_str()) == name);
                entry
                    .map_or(validator.clone(), |&(_, id)| validator.with_root(id))
                    .is_valid(witness.as_bytes())
            };
            let refusing = 1 - accepting;
            if !self.assumes_closed && !fits(&closed[accepting]) {
                let example = change.diagnostic.help().unwrap_or_default();
                let help = format!("{example}; if documents use only declared keys, use {SETTING}");
                change.diagnostic =
                    change.diagnostic.clone().with_help(help).with_settings(&[SETTING]);
                continue;
            }
            if !self.assumes_closed || !fits(&open[refusing]) {
                continue;
            }
            let diagnostic = change.diagnostic.clone();
            if fits(&pooled[refusing]) {
                // Both schemas take it as they are written, and both declare all its keys.
                let kind = ChangeKind::Undecided(
                    "a key is now declared only by another alternative".to_owned(),
                );
                let diagnostic = diagnostic
                    .with_code(kind.code())
                    .with_message(&kind.to_string())
                    .with_help(None);
                (change.kind, change.witness, change.diagnostic) = (kind, None, diagnostic);
            } else {
                let message = format!("{}; a field has been removed", diagnostic.message());
                change.diagnostic = diagnostic.with_message(&message);
            }
        }
    }
}
