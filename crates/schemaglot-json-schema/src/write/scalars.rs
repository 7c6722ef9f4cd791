//! The keywords for numbers, strings and constants.

use std::ops::Bound;

use schemaglot_ir::value::{Kind, Object, Value};
use schemaglot_ir::{Constants, Description, Interval, NodeId, NumberForm, Shape, Text, TextForm};

use super::Writer;
use super::compose::{all_of, bounded, object, of_type, with};

/// Engines that backtrack keep a frame for each round of a group that has a count in it, and run
/// out of stack on a few megabytes. They pass a group of fixed length in constant space.
pub(crate) const BASE64: &str = concat!(
    "^(?:[A-Za-z0-9+/][A-Za-z0-9+/][A-Za-z0-9+/][A-Za-z0-9+/])*",
    "(?:[A-Za-z0-9+/]{2}==|[A-Za-z0-9+/]{3}=)?$"
);
const UP_TO_MINUTES: &str = "^[0-9]{4}-[0-9]{2}-[0-9]{2}[Tt][0-9]{2}:[0-9]{2}";
const SECONDS: &str = r":[0-9]{2}(?:\.[0-9]+)?";
const OFFSET: &str = "(?:[Zz]|[+-][0-9]{2}:[0-9]{2})";

pub(super) fn constants(constants: &Constants) -> Object {
    match constants.values() {
        [only] => object([("const", only.clone())]),
        all if constants.kinds() == Kind::String.into() => {
            with(of_type("string"), "enum", all.to_vec())
        }
        all => object([("enum", all.to_vec().into())]),
    }
}

impl Writer<'_> {
    pub(super) fn interval(&mut self, id: NodeId, interval: &Interval) -> Object {
        let mut keywords =
            of_type(if interval.form() == NumberForm::Any { "number" } else { "integer" });
        for (bound, closed, open) in [
            (interval.min(), "minimum", "exclusiveMinimum"),
            (interval.max(), "maximum", "exclusiveMaximum"),
        ] {
            match bound {
                Bound::Included(end) => keywords.insert(closed, end.clone()),
                Bound::Excluded(end) => keywords.insert(open, end.clone()),
                Bound::Unbounded => None,
            };
        }
        let mut parts = vec![keywords];
        parts.extend(interval.steps().iter().map(|it| object([("multipleOf", it.clone().into())])));
        if interval.form() == NumberForm::IntegerLiteral {
            self.losses.add(id, "JSON Schema's `integer` also takes `1.0`");
            let ends = interval
                .literal_range()
                .map(|it| [Value::from(*it.start()), Value::from(*it.end())]);
            parts.extend(ends.map(|[min, max]| object([("minimum", min), ("maximum", max)])));
        } else if interval.literal_range().is_some() {
            self.losses
                .add(id, "JSON Schema cannot limit integer literals and leave other numbers free");
        }
        all_of(parts)
    }

    pub(super) fn text(&mut self, id: NodeId, text: &Text) -> Object {
        let mut keywords = self.form(id, text.form());
        // Python's `$` also matches before a final newline.
        if keywords.contains_key("pattern") {
            keywords.insert("not", object([("pattern", r"\n".into())]));
        }
        let lengths = bounded(keywords, "Length", text.min_length(), text.max_length());
        let checks = text.patterns().iter().map(|it| self.described_check(id, it.description()));
        all_of([lengths].into_iter().chain(checks).collect())
    }

    fn form(&mut self, id: NodeId, form: TextForm) -> Object {
        let (string, zoned) = (of_type("string"), format!("{UP_TO_MINUTES}{SECONDS}{OFFSET}$"));
        match form {
            TextForm::Any => string,
            TextForm::Base64 => with(with(string, "contentEncoding", "base64"), "pattern", BASE64),
            TextForm::Timestamp | TextForm::UpperCaseTimestamp => {
                self.losses.add(id, "validators need not check `format`, and the pattern takes dates that do not exist");
                let upper_case = zoned.replace("[Tt]", "T").replace("[Zz]", "Z");
                let pattern = if form == TextForm::Timestamp { zoned } else { upper_case };
                with(with(string, "format", "date-time"), "pattern", pattern)
            }
            TextForm::TimestampOrLocal => {
                self.losses.add(
                    id,
                    "no `format` has local times, and the pattern takes dates that do not exist",
                );
                with(string, "pattern", format!("{UP_TO_MINUTES}(?:{SECONDS}{OFFSET}?)?$"))
            }
            _ => self.unknown(id),
        }
    }

    pub(super) fn described_check(&mut self, id: NodeId, description: &Description) -> Object {
        match description {
            Description::Pattern(source) => return object([("pattern", (**source).into())]),
            Description::Format(name) => {
                self.losses.add(id, "validators need not check `format`");
                return object([("format", (**name).into())]);
            }
            _ if matches!(self.schema[id].shape(), Shape::Refined(_)) => self.losses.add_check(id),
            other => self.losses.add(id, format!("{other} is left out")),
        }
        Object::new()
    }
}
