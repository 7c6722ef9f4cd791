//! The keywords for numbers and strings.

use std::cmp::Ordering;
use std::ops::Bound;
use std::sync::Arc;

use schemaglot_ir::value::text::did_you_mean;
use schemaglot_ir::value::tree::Json;
use schemaglot_ir::value::{Number, Value};
use schemaglot_ir::{
    Aspect, Description, Interval, Node, NumberForm, Pattern, Span, Text, TextForm,
};

use super::constants::number_of;
use super::{Draft, JsonSchemaError, Keyword, Lowerer, Subject, Vocabulary, count, openapi};
use crate::read::formats::Format;
use crate::read::pattern::Regex;
use crate::write::scalars::BASE64;

/// One end of a range of numbers.
struct End {
    bound: Bound<Number>,
    /// The keyword that sets it.
    keyword: Keyword,
    /// How the numbers in the range compare to it.
    inwards: Ordering,
}

impl End {
    /// The tighter of a closed and an open bound. In draft 4 the open one is a flag.
    fn of(subject: &Subject<'_>, [closed, open]: [Keyword; 2], inwards: Ordering) -> Self {
        let number = |keyword| subject.keywords.get(keyword).and_then(number_of).cloned();
        let is_flagged = subject.keywords.get(open).and_then(Json::as_bool) == Some(true);
        let (bound, keyword) = match (number(closed), number(open)) {
            (Some(end), Some(other)) if end.cmp(&other) == inwards => {
                (Bound::Included(end), closed)
            }
            (_, Some(end)) => (Bound::Excluded(end), open),
            (Some(end), None) if is_flagged => (Bound::Excluded(end), closed),
            (Some(end), None) => (Bound::Included(end), closed),
            (None, None) => (Bound::Unbounded, closed),
        };
        Self { bound, keyword, inwards }
    }

    /// Moves it to the end of a format's range, if that is tighter.
    fn tighten(&mut self, end: Number) {
        match &self.bound {
            Bound::Included(own) | Bound::Excluded(own) if end.cmp(own) != self.inwards => {}
            _ => (self.bound, self.keyword) = (Bound::Included(end), Keyword::Format),
        }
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
            .is_some_and(|not| not.to_value() == Value::object([("pattern", Value::from(r"\n"))]))
}

impl<'a> Lowerer<'a> {
    pub(super) fn number(&mut self, subject: &Subject<'a>, is_integer: bool) -> Option<Node> {
        let form = match subject.rules.draft {
            _ if !is_integer => NumberForm::Any,
            Draft::V4 if !subject.rules.is_openapi() => NumberForm::IntegerLiteral,
            _ => NumberForm::Whole,
        };
        let mut min =
            End::of(subject, [Keyword::Minimum, Keyword::ExclusiveMinimum], Ordering::Greater);
        let mut max =
            End::of(subject, [Keyword::Maximum, Keyword::ExclusiveMaximum], Ordering::Less);
        if let Some([least, greatest]) = openapi::range(subject) {
            min.tighten(least.into());
            max.tighten(greatest.into());
        }
        let step = subject.keywords.get(Keyword::MultipleOf).and_then(number_of);
        if let (Bound::Unbounded, Bound::Unbounded, None) = (&min.bound, &max.bound, step) {
            return is_integer.then(|| form.into());
        }
        let mut interval = Interval::new(form).with_min(min.bound).with_max(max.bound);
        if let Some(step) = step {
            interval = interval.with_step(step.clone());
        }
        Some(
            self.bounded(subject, interval, [min.keyword, max.keyword])
                .with_span_of(Aspect::Step(0), self.span_at(subject, Keyword::MultipleOf)),
        )
    }

    pub(super) fn string(&mut self, subject: &Subject<'a>) -> Vec<Node> {
        let mut text = Text::new().with_length(
            count(subject, Keyword::MinLength).unwrap_or(0),
            count(subject, Keyword::MaxLength),
        );
        let mut forms = Vec::new();
        if let Some((source, span)) =
            subject.keywords.text(Keyword::Pattern).zip(self.span_at(subject, Keyword::Pattern))
        {
            if is_base64(subject) {
                forms.push((TextForm::Base64, span));
            } else if let Some(pattern) = self.pattern(source, span) {
                text = text.with_pattern(pattern);
            }
        }
        let own_formats = &self.resources.dialect.own_formats;
        let is_asked_for = (self.resources.dialect.checks_formats)
            .unwrap_or(subject.rules.has(Vocabulary::FormatAssertion));
        let is_recommended = subject.rules.draft <= Draft::V7 && !subject.rules.is_openapi();
        let is_checked =
            self.resources.dialect.checks_formats.unwrap_or(is_asked_for || is_recommended);
        let own_names = || own_formats.keys().map(String::as_str);
        // An own format is always checked, so a slip for one is always worth a warning.
        let is_meant_as_own = |name: &str| {
            let is_standard = Format::names().any(|standard| standard == name);
            own_formats.contains_key(name)
                || (!is_standard && did_you_mean(name, own_names()).is_some())
        };
        if let Some(name) = subject.keywords.text(Keyword::Format)
            && (is_checked || is_meant_as_own(name))
            && let Some(span) = self.span_at(subject, Keyword::Format)
        {
            match Format::pattern(name, subject.rules.draft) {
                _ if let Some(own) = own_formats.get(name) => {
                    text = text.with_pattern(own.clone().with_span(span))
                }
                _ if name == "date-time" => forms.push((TextForm::Timestamp, span)),
                _ if name == "byte" && subject.rules.is_openapi() => {
                    forms.push((TextForm::Base64, span))
                }
                None if openapi::is_hint(subject, name) => {}
                Some(pattern) => text = text.with_pattern(pattern.with_span(span)),
                None if self.near_misses.insert(name) => {
                    let known = own_names().chain(Format::names().map(|name| -> &str { name }));
                    // Many schemas have formats of their own tools, which nobody expects us to check.
                    let help = did_you_mean(name, known);
                    if is_asked_for || help.is_some() {
                        let warning = JsonSchemaError::UnknownFormat(name.into());
                        self.resources.findings.warning(warning, &span).help(|| help);
                    }
                }
                None => {}
            }
        }
        let (form, span) = forms.pop().unzip();
        let text = Some(text.with_form(form.unwrap_or_default())).filter(|it| *it != Text::new());
        let node =
            text.map(|it| self.bounded(subject, it, [Keyword::MinLength, Keyword::MaxLength]));
        // A string has one form, so a second is a rule of its own.
        let second = forms.pop().map(|(form, span)| Node::new(form).with_span(span));
        Vec::from_iter(
            node.map(|node| node.with_span_of(Aspect::Form, span)).into_iter().chain(second),
        )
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
