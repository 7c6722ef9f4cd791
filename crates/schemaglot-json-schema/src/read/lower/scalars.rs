//! The keywords for numbers and strings.

use std::cmp::Ordering;
use std::ops::Bound;
use std::sync::Arc;

use schemaglot_ir::value::Number;
use schemaglot_ir::value::text::did_you_mean;
use schemaglot_ir::value::tree::Json;
use schemaglot_ir::{
    Aspect, Description, Interval, Node, NumberForm, Numbers, Pattern, Span, Strings, Text,
};

use super::constants::number_of;
use super::{
    Draft, Flavor, JsonSchemaError, Keyword, Lowerer, Subject, Vocabulary, count, openapi,
};
use crate::read::formats::Format;
use crate::read::pattern::Regex;
use crate::write::keywords::BASE64;

/// The tighter of a closed and an open bound, with its keyword. In draft 4 the open one is a flag.
fn bound(
    subject: &Subject<'_>,
    [closed, open]: [Keyword; 2],
    is_tighter: fn(&Number, &Number) -> bool,
) -> (Bound<Number>, Keyword) {
    let number = |keyword| subject.keywords.get(keyword).and_then(number_of).cloned();
    match (number(closed), number(open)) {
        (Some(end), Some(other)) if is_tighter(&end, &other) => (Bound::Included(end), closed),
        (_, Some(end)) => (Bound::Excluded(end), open),
        (Some(end), None) if subject.keywords.get(open).and_then(Json::as_bool) == Some(true) => {
            (Bound::Excluded(end), closed)
        }
        (end, None) => (end.map_or(Bound::Unbounded, Bound::Included), closed),
    }
}

/// Moves a bound to the end of a format's range, if that lies `inwards` of it.
fn tighten(bound: &mut (Bound<Number>, Keyword), end: Number, inwards: Ordering) {
    match &bound.0 {
        Bound::Included(own) | Bound::Excluded(own) if end.compare(own) != inwards => {}
        _ => *bound = (Bound::Included(end), Keyword::Format),
    }
}

/// Whether a schema is the writer's way to say Base64, whose `not` then adds nothing.
pub(super) fn is_base64(subject: &Subject<'_>) -> bool {
    let text = |keyword| subject.keywords.text(keyword);
    text(Keyword::Pattern) == Some(BASE64)
        && text(Keyword::Type) == Some("string")
        && subject
            .keywords
            .get(Keyword::Not)
            .is_some_and(|it| it.to_value().to_string() == r#"{"pattern":"\\n"}"#)
}

impl<'a> Lowerer<'a> {
    pub(super) fn number(&mut self, subject: &Subject<'a>, is_integer: bool) -> Option<Node> {
        let form = match subject.rules.draft {
            _ if !is_integer => NumberForm::Any,
            Draft::V4 if subject.rules.flavor != Flavor::Kubernetes => NumberForm::IntegerLiteral,
            _ => NumberForm::Whole,
        };
        let mut min = bound(subject, [Keyword::Minimum, Keyword::ExclusiveMinimum], |a, b| {
            a.compare(b).is_gt()
        });
        let mut max = bound(subject, [Keyword::Maximum, Keyword::ExclusiveMaximum], |a, b| {
            a.compare(b).is_lt()
        });
        if let Some([least, greatest]) = openapi::range(subject) {
            tighten(&mut min, least.into(), Ordering::Greater);
            tighten(&mut max, greatest.into(), Ordering::Less);
        }
        let step = subject.keywords.get(Keyword::MultipleOf).and_then(number_of);
        if let (Bound::Unbounded, Bound::Unbounded, None) = (&min.0, &max.0, step) {
            return is_integer.then(|| Numbers::new(form).into());
        }
        let interval = step
            .cloned()
            .into_iter()
            .fold(Interval::new(form).with_min(min.0).with_max(max.0), Interval::with_step);
        Some(
            self.bounded(subject, interval, [min.1, max.1])
                .with_span_of(Aspect::Step(0), self.span_at(subject, Keyword::MultipleOf)),
        )
    }

    pub(super) fn string(&mut self, subject: &Subject<'a>) -> Vec<Node> {
        let lengths = [Keyword::MinLength, Keyword::MaxLength];
        let mut text = Text::new()
            .with_length(count(subject, lengths[0]).unwrap_or(0), count(subject, lengths[1]));
        let mut nodes = Vec::new();
        if let Some((source, span)) =
            subject.keywords.text(Keyword::Pattern).zip(self.span_at(subject, Keyword::Pattern))
        {
            match is_base64(subject) {
                true => nodes.push(Node::new(Strings::Base64).with_span(span)),
                false => {
                    text = self.pattern(source, span).into_iter().fold(text, Text::with_pattern)
                }
            }
        }
        let own_formats = &self.resources.dialect.own_formats;
        let is_checked =
            self.resources.dialect.checks_formats || subject.rules.has(Vocabulary::FormatAssertion);
        if let Some((name, span)) = subject
            .keywords
            .text(Keyword::Format)
            .filter(|&name| is_checked || own_formats.contains_key(name))
            .zip(self.span_at(subject, Keyword::Format))
        {
            match Format::pattern(name, subject.rules.draft) {
                _ if let Some(own) = own_formats.get(name) => {
                    text = text.with_pattern(own.clone().with_span(span))
                }
                _ if name == "date-time" => {
                    nodes.push(Node::new(Strings::Timestamp).with_span(span))
                }
                _ if name == "byte" && subject.rules.is_openapi() => {
                    nodes.push(Node::new(Strings::Base64).with_span(span))
                }
                None if openapi::is_hint(subject, name) => {}
                Some(pattern) => text = text.with_pattern(pattern.with_span(span)),
                None if self.near_misses.insert(name) => {
                    self.resources
                        .findings
                        .warning(JsonSchemaError::UnknownFormat(name.into()), &span)
                        .help(|| did_you_mean(name, Format::names()));
                }
                None => {}
            }
        }
        nodes.extend((text != Text::new()).then(|| self.bounded(subject, text, lengths)));
        nodes
    }

    pub(super) fn pattern(&mut self, source: &'a str, span: Span) -> Option<Pattern> {
        let pattern = self.patterns.entry(source).or_insert_with(|| {
            let regex = Regex::new(source).map_err(|reason| {
                self.resources.findings.error(JsonSchemaError::InvalidPattern(reason), &span);
            });
            let regex = regex.ok()?;
            let standard = match source.split_once(')').filter(|_| regex.has_leading_flags()) {
                Some((flags, rest)) => {
                    self.resources.findings.warning(JsonSchemaError::LeadingFlags, &span);
                    format!("{flags}:{rest})").into()
                }
                None => source.into(),
            };
            Some(Pattern::new(Description::Pattern(standard), Arc::new(regex)))
        });
        Some(pattern.clone()?.with_span(span))
    }
}
