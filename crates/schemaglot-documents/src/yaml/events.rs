//! The parser's events, and what is wrong with a text that it cannot see or name.

use std::ops::Range;

use granit_parser::{Event, ScalarStyle};
use schemaglot_value::SyntaxError;

use super::parser::{Fault, Parser, is_control, is_unprintable};
use crate::text::Text;
use crate::{NotationError, Problem, ProblemKind};

pub(super) struct Events<'t> {
    text: Text<'t>,
    /// Gone once the text has proved malformed.
    parser: Option<Parser<'t>>,
    /// The first character that may stand nowhere.
    forbidden: Option<usize>,
    /// The next character that may stand between quotes only.
    unprintable: Option<usize>,
    /// The end of the last scalar that may have any text in it, or else the start of the last scalar.
    markup_from: usize,
}

impl<'t> Events<'t> {
    pub(super) fn new(text: Text<'t>, max_depth: usize) -> Self {
        let content = text.content;
        let (forbidden, unprintable) = (content.find(is_control), content.find(is_unprintable));
        let parser = Some(Parser::new(content, max_depth, forbidden.or(unprintable).is_some()));
        Self { text, parser, forbidden, unprintable, markup_from: 0 }
    }

    /// A schema may have control characters, since one that has compiled always will. It never could have a NUL.
    pub(super) fn for_schema(self) -> Self {
        Self { forbidden: self.text.content.find('\0'), unprintable: None, ..self }
    }

    /// A character that has no place in the text up to the end of this event.
    fn misplaced(&mut self, event: &Event<'_>, span: &Range<usize>) -> Option<usize> {
        let at = self.unprintable?;
        match event {
            Event::Scalar {
                style: ScalarStyle::SingleQuoted { .. } | ScalarStyle::DoubleQuoted { .. },
                ..
            } if span.contains(&at) => {
                self.unprintable =
                    self.text.content[span.end..].find(is_unprintable).map(|it| span.end + it);
                None
            }
            Event::Scalar { .. } | Event::StreamEnd { .. } => (at < span.end).then_some(at),
            _ => None,
        }
    }

    fn control_character(&self, at: usize) -> (ProblemKind, usize) {
        (
            SyntaxError::ControlCharacter(
                self.text.content[at..].chars().next().unwrap_or_default(),
            )
            .into(),
            at,
        )
    }

    /// A `{{`, a `{%` or a `{#` where a node would start, shortly before a fault or on its line.
    fn template_mark(&self, fault: usize) -> Option<usize> {
        let content = self.text.content;
        let end = fault + content.get(fault..)?.find('\n').unwrap_or(content.len() - fault);
        // A quote between the braces ends a string too early.
        let line = content[..fault].rfind('\n').map_or(0, |at| at + 1);
        if let Some(at) = content[line..fault].rfind("{{").map(|at| line + at)
            && !content[at..fault].contains("}}")
            && content[fault..end].contains("}}")
        {
            return Some(at);
        }
        let mut start = self.markup_from;
        for line in content.get(start..end)?.split_inclusive('\n') {
            if line.trim_start().starts_with("{#") {
                return Some(start + line.len() - line.trim_start().len());
            }
            // What follows a quote or a `#` may be mere text.
            let markup = line.split(['"', '\'', '#']).next()?;
            let starts_node = |&at: &usize| {
                markup[at + 1..].starts_with(['{', '%'])
                    && matches!(
                        markup[..at].trim_end().bytes().last(),
                        None | Some(b':' | b'-' | b'[' | b',')
                    )
            };
            if let Some(at) = markup.match_indices('{').map(|it| it.0).find(starts_node) {
                return Some(start + at);
            }
            start += line.len();
        }
        None
    }

    /// Notes an event, and tells whether it is a mapping that starts with `{{`. Its key would be a mapping.
    fn opens_template(&mut self, event: &Event<'_>, span: &Range<usize>) -> bool {
        match event {
            Event::Scalar { style: ScalarStyle::Plain { .. }, .. } => self.markup_from = span.start,
            Event::Scalar { .. } => self.markup_from = span.end,
            Event::MappingStart { .. } => return self.text.content[span.start..].starts_with("{{"),
            _ => {}
        }
        false
    }

    fn explain(&self, Fault { reason, at }: Fault) -> (ProblemKind, usize) {
        if let Some(at) = self.template_mark(at) {
            return (NotationError::Template.into(), at);
        }
        let is_fence = |line: &str| line.starts_with("```") || line.starts_with("~~~");
        let content = self.text.content;
        if is_fence(content.trim_start()) || content.get(at..).is_some_and(is_fence) {
            let start = if is_fence(content.trim_start()) {
                content.len() - content.trim_start().len()
            } else {
                at
            };
            return (invalid("this is a Markdown code fence; remove it"), start);
        }
        // A no-break space makes its line a string, and the parser may notice that a line later.
        let (before, after) = self.text.content.split_at(self.text.content.floor_char_boundary(at));
        let from = before
            .trim_end_matches([' ', '\n', '\r'])
            .rmatch_indices('\n')
            .nth(1)
            .map_or(0, |it| it.0 + 1);
        let lines =
            &self.text.content[from..before.len() + after.find('\n').unwrap_or(after.len())];
        match misleading_space(lines) {
            Some(offset) => {
                (invalid(&format!("{reason}; {}", NotationError::NoBreakSpace)), from + offset)
            }
            None => (invalid(&reason), at),
        }
    }
}

impl<'t> Iterator for Events<'t> {
    type Item = Result<(Event<'t>, Range<usize>), Problem>;

    fn next(&mut self) -> Option<Self::Item> {
        let start = self.text.start();
        let (kind, at) = match (self.forbidden.take(), self.parser.as_mut()?.next()?) {
            (Some(at), _) => self.control_character(at),
            (_, Err(fault)) => self.explain(fault),
            (_, Ok((event, span))) => match self.misplaced(&event, &span) {
                Some(at) => self.control_character(at),
                None if self.opens_template(&event, &span) => {
                    (NotationError::Template.into(), span.start)
                }
                None => return Some(Ok((event, start + span.start..start + span.end))),
            },
        };
        self.parser = None;
        Some(Err(self.text.problem(kind, start + at..start + at)))
    }
}

/// Where a text has a no-break space that looks like indentation, or like the space after a sign.
pub(super) fn misleading_space(text: &str) -> Option<usize> {
    text.match_indices('\u{A0}').map(|it| it.0).find(|&at| {
        let before = &text[..at];
        let indentation = before.strip_suffix('-').unwrap_or(before).trim_end_matches(' ');
        before.ends_with(':') || indentation.is_empty() || indentation.ends_with('\n')
    })
}

pub(super) fn invalid(reason: &str) -> ProblemKind {
    NotationError::InvalidYaml(reason.to_owned()).into()
}
