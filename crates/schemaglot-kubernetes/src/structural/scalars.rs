//! The keywords for numbers and strings.

use std::ops::Bound;
use std::sync::Arc;

use super::Lowerer;
use crate::definition::text;
use crate::ir::{
    Aspect, Description, Interval, Node, NumberForm, Refined, Refinement, Rejection, Text,
};
use crate::value::text::quote;
use crate::value::tree::{Data, Json};
use crate::{Number, Value, formats, re2};

fn number<'a>(json: &'a Json, key: &str) -> Option<&'a Number> {
    if let Data::Number(number) = &json.get(key)?.data { Some(number) } else { None }
}

/// For an integer the server rounds `multipleOf` down, and then objects to a factor of 0.
struct NoIntegers;

impl Refinement for NoIntegers {
    fn check(&self, value: &Value) -> Result<(), Rejection> {
        match value.as_number().is_some_and(Number::is_integer_literal) {
            true => {
                Err("the API server refuses every integer where `multipleOf` is below 1".into())
            }
            false => Ok(()),
        }
    }

    fn description(&self) -> Option<Description> {
        Some(Description::Named("kubernetes-no-integers".into(), Value::Null))
    }
}

impl Lowerer<'_> {
    pub(super) fn bounds(&mut self, json: &Json, keys: [&str; 2]) -> (u64, Option<u64>) {
        let [min, max] = keys.map(|key| {
            let count = number(json, key)?.to_u64();
            if count.is_none() {
                self.invalid(format!("{} takes a count", quote(key)), json.get(key)?);
            }
            count
        });
        (min.unwrap_or(0), max)
    }

    pub(super) fn number(&mut self, json: &Json, is_integer: bool) -> Node {
        // The server does not check the format `int32`.
        let is_replicas = self.replicas.contains(&json.span.start);
        let (least, most) = if is_replicas { (0, i32::MAX.into()) } else { (i64::MIN, i64::MAX) };
        let bound = |key, flag, of_type: i64, is_beyond: fn(&Number, &Number) -> bool| {
            let of_type = Some(Number::from(of_type)).filter(|_| is_integer);
            match number(json, key)
                .filter(|own| !of_type.as_ref().is_some_and(|it| is_beyond(own, it)))
            {
                Some(own) if json.is_set(flag) => Bound::Excluded(own.clone()),
                own => own.cloned().or(of_type).map_or(Bound::Unbounded, Bound::Included),
            }
        };
        let mut interval =
            Interval::new(if is_integer { NumberForm::Whole } else { NumberForm::Any })
                .with_min(bound("minimum", "exclusiveMinimum", least, Number::lt))
                .with_max(bound("maximum", "exclusiveMaximum", most, Number::gt));
        match number(json, "multipleOf") {
            Some(step) if *step > Number::from(0) => interval = interval.with_step(step.clone()),
            Some(_) => self.invalid("`multipleOf` takes a number above 0".to_owned(), json),
            None => {}
        }
        let node = Node::new(interval)
            .with_span_of(Aspect::Min, self.span_of(json, "minimum"))
            .with_span_of(Aspect::Max, self.span_of(json, "maximum"))
            .with_span_of(Aspect::Step(0), self.span_of(json, "multipleOf"));
        if number(json, "multipleOf").is_some_and(|step| *step < Number::from(1)) {
            return Node::new(Refined::new(
                self.builder.add(node.with_span(self.span(json))),
                Arc::new(NoIntegers),
            ));
        }
        node
    }

    pub(super) fn string(&mut self, json: &Json) -> Node {
        let (min, max) = self.bounds(json, ["minLength", "maxLength"]);
        let mut shape = Text::new().with_length(min, max);
        if let Some(format) = formats::named(text(json, "format")) {
            shape = shape.with_pattern(format.with_span(self.span_of(json, "format")));
        }
        if let Some((pattern, source)) = json.get("pattern").and_then(|it| Some((it, it.as_str()?)))
        {
            match re2::pattern(source) {
                Ok(it) => shape = shape.with_pattern(it.with_span(self.span(pattern))),
                Err(reason) => {
                    self.invalid(format!("this is no pattern in RE2: {reason}"), pattern)
                }
            }
        }
        Node::new(shape)
            .with_span_of(Aspect::Min, self.span_of(json, "minLength"))
            .with_span_of(Aspect::Max, self.span_of(json, "maxLength"))
    }
}
