//! Documents that are none of a schema's business, as Kubernetes manifests of other kinds are.

use std::cell::LazyCell;
use std::io;
use std::path::Path;

use schemaglot::documents::Notation;
use schemaglot::{Schema, Value};

use super::Judge;
use super::job::{Interruption, Job};
use crate::auto::{ChosenSchema, own_word};
use crate::input::Rereadable;
use crate::{Chooser, Event, Layout, Reason};

/// Whether a malformed text names a group that the schema defines, and is no template.
fn is_meant_for(schema: &Schema, text: &[u8]) -> bool {
    let text = String::from_utf8_lossy(text);
    let is_defined = |(at, key): (usize, &str)| {
        let rest = text[at + key.len()..].trim_start_matches([' ', '\t', ':', '"', '\'']);
        let version = rest.split(|it: char| !it.is_alphanumeric() && !"./-".contains(it)).next();
        let header = Value::object([(key, version.unwrap_or_default())]).to_string();
        schema.passes_over(header.as_bytes()).is_ok_and(|it| !it.is_whole)
    };
    !["{{", "{%", "${"].iter().any(|it| text.contains(it))
        && text.match_indices("apiVersion").any(is_defined)
}

impl Job<'_, '_, '_> {
    /// Counts what the schema passes over in a document, and tells whether nothing is left to judge.
    pub(super) fn skips(&mut self, judge: &Judge, json: &[u8]) -> Result<bool, Interruption> {
        match judge.validator.schema().passes_over(json) {
            Ok(passed) => {
                self.counts.other_kinds.add(passed.kinds);
                Ok(passed.is_whole)
            }
            Err(error) => {
                if self.unusable.is_empty() {
                    self.unusable.push(error.to_string());
                }
                error.into_iter().try_for_each(|it| self.send(Event::AboutSchema(it.clone())))?;
                Ok(true)
            }
        }
    }

    /// The choice of a rule, unless its schema passes over the whole file. That goes on to the next source.
    pub(super) fn unless_passed_over(
        &mut self,
        chooser: &Chooser,
        choice: ChosenSchema,
    ) -> io::Result<Option<ChosenSchema>> {
        let (limits, progress) = (chooser.cache.loader.limits(), &*self.checker.progress);
        let judge = chooser.cache.get(&choice.wanted).judge(limits);
        // A pipe can be read only once.
        if judge.is_ok_and(|it| it.skips_other_kinds)
            && self.input.size().is_some()
            && let Some(text) = Rereadable::new(self.input, progress, limits)?
            && let Some(kinds) = self.all_other_kinds(chooser, &choice, &text)?
        {
            self.other_kinds = kinds;
            return Ok(None);
        }
        Ok(Some(choice))
    }

    /// The definitions in the file's repository, if they speak of one of its documents.
    pub(super) fn by_definitions(
        &self,
        chooser: &Chooser,
        path: &Path,
        text: &Rereadable<'_>,
    ) -> io::Result<Option<ChosenSchema>> {
        let may_be_a_manifest =
            matches!(self.input.layout(), Layout::Json | Layout::Notation(Notation::Yaml))
                && own_word::has_any(text.reader()?, &["apiVersion", "apiversion"])?;
        let Some(choice) = may_be_a_manifest.then(|| chooser.by_definitions(path)).flatten() else {
            return Ok(None);
        };
        Ok(self.all_other_kinds(chooser, &choice, text)?.is_none().then_some(choice))
    }

    /// The kinds of the documents in a text, if the schema passes over them all.
    fn all_other_kinds(
        &self,
        chooser: &Chooser,
        choice: &ChosenSchema,
        text: &Rereadable<'_>,
    ) -> io::Result<Option<Vec<String>>> {
        let notation = match choice.layout.unwrap_or(self.input.layout()) {
            Layout::Json => Notation::Jsonc,
            Layout::Notation(notation) => notation,
            _ => return Ok(None),
        };
        let (compiled, limits) = (chooser.cache.get(&choice.wanted), chooser.cache.loader.limits());
        let (Ok(schema), mut kinds) = (&compiled.schema, Vec::new()) else { return Ok(None) };
        let text = self.whole(text.reader()?, limits)?;
        let is_left_alone =
            LazyCell::new(|| choice.reason == Reason::Definitions && !is_meant_for(schema, &text));
        for document in notation.read(&text, limits) {
            match document.map(|it| schema.passes_over(it.json())) {
                Ok(Ok(passed)) if passed.is_whole => kinds.extend(passed.kinds),
                Err(_) if *is_left_alone => {}
                _ => return Ok(None),
            }
        }
        Ok(Some(kinds))
    }
}
