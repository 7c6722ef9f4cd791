//! What every writer needs: a result, an account of what was lost, and fresh names.

use std::collections::{BTreeMap, HashMap, HashSet};

use schemaglot_value::text::{quote, shorten_pointer};
use schemaglot_value::{Pointer, Value};

use crate::{CommonError, Diagnostic, NodeId, Schema, Severity};

/// Each warning has an excerpt, so more would take more memory than any schema.
const MAX_WARNINGS: usize = 100_000;

/// A schema written in another dialect.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conversion {
    text: String,
    entry: Option<String>,
    /// The warnings come before the advice.
    findings: Vec<Diagnostic>,
}

impl Conversion {
    /// The result of a writer.
    pub fn new(text: String, warnings: Vec<Diagnostic>) -> Self {
        Self { text, entry: None, findings: warnings }
    }

    /// Sets the entry that stands for the original's root.
    #[must_use]
    pub fn with_entry(self, entry: impl Into<Option<String>>) -> Self {
        Self { entry: entry.into(), ..self }
    }

    /// Puts warnings before its own, for what was lost before the writer got the schema.
    #[must_use]
    pub fn with_first_warnings(self, mut warnings: Vec<Diagnostic>) -> Self {
        warnings.extend(self.findings);
        Self { findings: warnings, ..self }
    }

    /// Gives advice on each annotation that the root of `schema` reaches, unless `is_kept` says of
    /// its node, its name and its value that the output has it. Those of one name share their advice.
    #[must_use]
    pub fn with_lost_annotations(
        mut self,
        schema: &Schema,
        is_kept: impl Fn(NodeId, &str, &Value) -> bool,
    ) -> Self {
        let mut lost: BTreeMap<&str, (NodeId, usize)> = BTreeMap::new();
        for id in schema.reachable() {
            for (name, _) in
                schema[id].annotations().filter(|(name, value)| !is_kept(id, name, value))
            {
                lost.entry(name).or_insert((id, 0)).1 += 1;
            }
        }
        let advice = lost.into_iter().take(MAX_WARNINGS).map(|(name, (first, places))| {
            Diagnostic::advice(CommonError::LostAnnotation { name: name.into(), places })
                .at(schema[first].span())
        });
        self.findings.extend(advice);
        self
    }

    /// The new schema.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The type to validate against in the new schema, unless that is its default.
    pub fn entry(&self) -> Option<&str> {
        self.entry.as_deref()
    }

    /// Where the new schema accepts more. With none, exactly the same documents are valid.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.findings[..self.findings.partition_point(|it| it.severity() != Severity::Advice)]
    }

    /// The [warnings](Self::warnings), and then advice on what was left out that changes no verdict.
    pub fn findings(&self) -> &[Diagnostic] {
        &self.findings
    }
}

/// Turns a writer's notes of what it could not say into warnings that name the place.
#[derive(Debug)]
pub struct Losses<'a> {
    schema: &'a Schema,
    /// For each node, the nearest named type on a way to it from the root, and the path from there.
    places: Vec<Option<(Option<&'a str>, Pointer)>>,
    reported: HashSet<(NodeId, String)>,
    warnings: Vec<Diagnostic>,
}

impl<'a> Losses<'a> {
    /// Nothing lost from `schema` yet.
    pub fn new(schema: &'a Schema) -> Self {
        let mut places = vec![None; schema.ids().len()];
        let mut pending = vec![(schema.root(), None, Pointer::root())];
        while let Some((id, mut owner, mut path)) = pending.pop() {
            if places[id.index()].is_some() {
                continue;
            }
            let shape = schema[id].shape();
            // A custom type's name says what it is, not where it is.
            if let Some(name) = schema[id].name().filter(|_| shape.as_refined().is_none()) {
                (owner, path) = (Some(name), Pointer::root());
            }
            for (index, child) in shape.children().into_iter().enumerate().rev() {
                let path = shape.step_to_child(index).map_or(path.clone(), |step| path.join(step));
                pending.push((child, owner, path));
            }
            places[id.index()] = Some((owner, path));
        }
        Self { schema, places, reported: HashSet::new(), warnings: Vec::new() }
    }

    /// Notes that the output accepts more than node `id` does. `lost` is a clause that says why.
    pub fn add(&mut self, id: NodeId, lost: impl Into<String>) {
        let lost = lost.into();
        if self.warnings.len() == MAX_WARNINGS || !self.reported.insert((id, lost.clone())) {
            return;
        }
        let (owner, path) = self.places[id.index()].clone().unwrap_or_default();
        let place = match (owner, path.is_root()) {
            (None, true) => "the root".to_owned(),
            (None, false) => format!("at {}", shorten_pointer(&path)),
            (Some(owner), true) => quote(owner),
            (Some(owner), false) => format!("{} at {}", quote(owner), shorten_pointer(&path)),
        };
        self.warnings.push(
            Diagnostic::warning(CommonError::LossyConversion { place, lost })
                .at(self.schema[id].span()),
        );
    }

    /// Notes that the check of the refined node `id` is left out.
    pub fn add_check(&mut self, id: NodeId) {
        let name = self.schema[id].name().map_or_else(|| "this type".to_owned(), quote);
        let refined = self.schema[id].shape().as_refined();
        let description = refined.and_then(|refined| refined.refinement().description());
        let check = description.map_or("the custom check".to_owned(), |it| it.to_string());
        self.add(id, format!("{check} of {name} is left out"));
    }

    /// The conversion whose output is `text`.
    pub fn finish(self, text: String) -> Conversion {
        Conversion::new(text, self.warnings)
    }
}

/// Hands out names that are all different.
#[derive(Debug, Default)]
pub struct Names {
    /// Each name given, with the last number that was tried after it.
    taken: HashMap<String, usize>,
}

impl Names {
    /// No names taken yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// `wanted`, or that with a number after it, cut to at most `max_bytes`.
    pub fn claim(&mut self, wanted: &str, max_bytes: usize) -> String {
        let cut = |space: usize| &wanted[..wanted.floor_char_boundary(space)];
        let stem = cut(max_bytes);
        let mut name = stem.to_owned();
        let mut number = self.taken.get(stem).copied().unwrap_or(1);
        while self.taken.contains_key(&name) {
            number += 1;
            let suffix = number.to_string();
            name = format!("{}{suffix}", cut(max_bytes.saturating_sub(suffix.len())));
        }
        self.taken.insert(name.clone(), 1);
        self.taken.insert(stem.to_owned(), number);
        name
    }
}
