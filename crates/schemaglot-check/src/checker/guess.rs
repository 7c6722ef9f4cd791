//! Whether a catalog's guess holds for a file. A catalog knows only its name.

use std::io;
use std::sync::atomic::Ordering::Relaxed;

use schemaglot::documents::{Notation, NotationError, ProblemKind};
use schemaglot::ir::Severity;
use schemaglot::value::text::{one_of, quote};
use schemaglot::{Diagnostic, Limits};

use super::job::{Interruption, Job};
use crate::auto::{ChosenSchema, Guess, own_word};
use crate::input::Rereadable;
use crate::{CheckError, Chooser, Event, Layout};

/// The notation of a file whose name tells none, such as `.prettierrc`.
pub(super) fn notation_by_content(text: &[u8], limits: &Limits) -> Notation {
    let is_toml = || {
        Notation::Toml
            .read(text, limits)
            .all(|it| it.is_ok_and(|document| document.json() != b"{}"))
    };
    match content(text) {
        [b'{' | b'/', ..] => Notation::Jsonc,
        _ if is_toml() => Notation::Toml,
        _ => Notation::Yaml,
    }
}

fn content(text: &[u8]) -> &[u8] {
    text.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(text).trim_ascii_start()
}

fn is_template(text: &[u8], limits: &Limits) -> bool {
    let template = ProblemKind::from(NotationError::Template);
    Notation::Yaml.read(text, limits).any(|it| it.is_err_and(|problem| *problem.kind() == template))
}

/// Whether a text is objects or arrays, or starts as a JSON object does.
fn is_data(text: &[u8], limits: &Limits) -> bool {
    let starts_as_object = |json: &[u8]| {
        let inside = content(json).strip_prefix(b"{");
        inside.is_some_and(|it| matches!(it.trim_ascii_start(), [b'"' | b'}', ..]))
    };
    let is_container = |json: &[u8]| matches!(json, [b'{' | b'[', ..]);
    let notation = notation_by_content(text, limits);
    starts_as_object(text)
        || notation.read(text, limits).all(|document| match document {
            // Nothing has parsed it yet, but its comments are gone.
            Ok(document) if notation == Notation::Jsonc => starts_as_object(document.json()),
            Ok(document) => is_container(document.json()),
            Err(_) => false,
        })
}

impl Job<'_, '_, '_> {
    /// The schema that a guess gives a text with no word of its own. If there is none, the file has been counted.
    pub(super) fn settle(
        &mut self,
        chooser: &Chooser,
        guess: Option<Guess>,
        layout: Option<Layout>,
        text: Option<&Rereadable<'_>>,
    ) -> Result<Option<ChosenSchema>, Interruption> {
        let limits = chooser.cache.loader.limits();
        let Some(guess) = guess else { return self.without_schema().map(|()| None) };
        if let Some(text) = text {
            let whole = || -> io::Result<_> { self.whole(text.reader()?, limits) };
            let skipped = if own_word::has_any(text.reader()?, &["{{", "{%", "{#"])?
                && is_template(&whole()?, limits)
            {
                Some(&self.counts.templates)
            } else {
                (layout.is_none() && !is_data(&whole()?, limits)).then_some(&self.counts.others)
            };
            match skipped {
                Some(_) if self.input.is_named => return self.without_schema().map(|()| None),
                Some(count) => {
                    count.fetch_add(1, Relaxed);
                    return Ok(None);
                }
                None => {}
            }
        }
        match guess {
            Guess::One(choice) if chooser.can_stand(&choice) => return Ok(Some(choice)),
            Guess::One(_) => {}
            Guess::Tie(entries) => {
                let tie = CheckError::Tie(one_of(entries.iter().map(|name| quote(name))));
                let advice = self
                    .checker
                    .threshold
                    .weigh(Diagnostic::advice(tie).in_file(self.input.name(), None));
                self.counts.is_denied.fetch_or(advice.severity() == Severity::Error, Relaxed);
                self.send(Event::Finding(advice))?;
            }
        }
        self.count_as_without_schema().map(|()| None)
    }
}
