//! Scalars, which are decided by trying one value of each class that the types tell apart.

use fastrand::Rng;
use schemaglot_engine::ir::{Interval, NumberForm, Shape, Text};
use schemaglot_engine::value::Kind;
use schemaglot_engine::{Number, Value};

use super::{LOGIC, Own, Search, strings};
use crate::boundaries;
use crate::languages::{self, Finding};

impl Search<'_> {
    /// A value of `own` that no rival has. It gives nothing if the budget runs out.
    pub(super) fn scalars(
        &mut self,
        kind: Kind,
        own: Own,
        rivals: &[&Shape],
    ) -> Option<Vec<usize>> {
        let (own, budget) = (self.shape(own), self.budget);
        let mut has_given_up = false;
        let mut separates = |text: &String| {
            let mut takes = |shape: &Shape| {
                admits(shape, kind, text)
                    .unwrap_or_else(|| std::mem::replace(&mut has_given_up, true))
            };
            budget.spend_on_items((1 + rivals.len()) * (1 + text.len() / 32))
                && takes(own)
                && !rivals.iter().any(|rival| takes(rival))
        };
        let (texts, is_exact): (Vec<String>, bool) = match kind {
            Kind::Null => (Vec::from_iter(rivals.is_empty().then(|| "null".to_owned())), true),
            Kind::Boolean => (
                Vec::from_iter(
                    ["false", "true"].map(str::to_owned).into_iter().find(&mut separates),
                ),
                true,
            ),
            Kind::Number => {
                let (candidates, is_exact) = numbers(own, rivals);
                (Vec::from_iter(candidates.into_iter().find(&mut separates)), is_exact)
            }
            _ if rivals.iter().any(|rival| strings::covers(rival, own)) => return Some(Vec::new()),
            _ if let Some(text) = strings::candidates(own, rivals).find(&mut separates) => {
                (vec![text], true)
            }
            _ if strings::are_all_classes(own, rivals) => (Vec::new(), true),
            _ => {
                let (any, mut random) = (Text::new(), Rng::with_seed(0));
                match languages::find(own.as_text().unwrap_or(&any), rivals, &mut random, budget) {
                    Finding::Candidate(text) => {
                        (Vec::from_iter(Some(text).filter(separates)), false)
                    }
                    Finding::Nothing => (Vec::new(), true),
                    Finding::GaveUp => (Vec::new(), false),
                }
            }
        };
        let value = |text: String| {
            if kind == Kind::String {
                text.into()
            } else {
                text.parse::<Value>().unwrap_or_default()
            }
        };
        let mut options: Vec<usize> = texts.into_iter().map(|it| self.literal(value(it))).collect();
        if has_given_up || (options.is_empty() && !is_exact) {
            options.extend(options.is_empty().then(|| self.literal(value("0".to_owned()))));
            options = options.into_iter().map(|it| self.doubtful(it, LOGIC)).collect();
        }
        (!budget.is_spent()).then_some(options)
    }
}

/// Whether a shape that has values of `kind` has the one written `text`: the content of a string, or else JSON.
fn admits(shape: &Shape, kind: Kind, text: &str) -> Option<bool> {
    match shape {
        Shape::Interval(interval) => Some(interval.admits(text.as_bytes())),
        _ if kind == Kind::String => shape.admits(&text.into()),
        _ => shape.admits(&text.parse().ok()?),
    }
}

/// A number of each form, and those on both sides of every bound. It tells whether they are all
/// that need be tried.
fn numbers(own: &Shape, rivals: &[&Shape]) -> (Vec<String>, bool) {
    let all = || rivals.iter().copied().chain([own]);
    let ranges = all().filter_map(|it| it.as_interval()?.literal_range());
    let ends: Vec<Number> = ranges
        .flat_map(|it| {
            [*it.end(), it.end().saturating_add(1), *it.start(), it.start().saturating_sub(1)]
        })
        .map(Number::from)
        .collect();
    let mut numbers: Vec<String> = ["0", "0.5", "1.0"].map(str::to_owned).into();
    numbers.extend(ends.iter().map(Number::to_string).chain([format!("1{}", "0".repeat(40))]));
    let listed = all()
        .filter_map(Shape::as_constants)
        .flat_map(|it| it.values())
        .filter_map(Value::as_number);
    if listed.clone().count() == 0
        && !all().filter_map(Shape::as_interval).any(Interval::is_bounded)
    {
        return (numbers, true);
    }
    let (zero, one, any) = (Number::from(0), Number::from(1), Interval::new(NumberForm::Any));
    let bounds: Vec<&Number> = all()
        .filter_map(Shape::as_interval)
        .flat_map(boundaries::ends)
        .chain(listed)
        .chain(&ends)
        .chain([&zero])
        .collect();
    let steps: Vec<&Number> = rivals
        .iter()
        .copied()
        .filter_map(Shape::as_interval)
        .flat_map(Interval::steps)
        .chain([&one])
        .collect();
    let near = boundaries::around(own.as_interval().unwrap_or(&any), &bounds, &steps);
    let is_exact = near.is_some();
    numbers.extend(near.unwrap_or_else(|| bounds.iter().map(|it| it.to_string()).collect()));
    (numbers, is_exact)
}
