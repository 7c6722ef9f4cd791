//! Scalars, which are decided by trying one value of each class that the types tell apart.

use schemaglot_engine::Value;
use schemaglot_engine::ir::{Shape, Strings};
use schemaglot_engine::value::{Kind, Number, bytes};

use crate::budget::Budget;

/// Values of `own` that no rival has. Listed strings give one each, and other types one in all.
/// It gives nothing if the budget runs out.
pub(super) fn values(
    kind: Kind,
    own: &Shape,
    rivals: &[&Shape],
    budget: &Budget,
) -> Option<Vec<Value>> {
    let separates = |text: &String| {
        budget.glance((1 + rivals.len()) * (1 + text.len() / 32))
            && admits(own, text)
            && !rivals.iter().any(|rival| admits(rival, text))
    };
    let values = match (kind, own) {
        (Kind::Number, _) => {
            let number = numbers(own, rivals).find(separates);
            number.map(|text| Number::from_token(text.as_bytes()).into()).into_iter().collect()
        }
        (Kind::String, Shape::String(Strings::OneOf(choices))) => {
            choices.iter().map(str::to_owned).filter(separates).map(Value::from).collect()
        }
        (Kind::String, _) => {
            strings(own, rivals).find(separates).map(Value::from).into_iter().collect()
        }
        _ if !rivals.is_empty() => Vec::new(),
        (Kind::Null, _) => vec![Value::Null],
        _ => vec![false.into()],
    };
    (!budget.is_spent()).then_some(values)
}

fn admits(shape: &Shape, text: &str) -> bool {
    match shape {
        Shape::Number(numbers) => numbers.admits(text.as_bytes()),
        Shape::String(strings) => strings.admits(text.as_bytes()),
        _ => true,
    }
}

/// A number of each form, and the integers on both sides of every bound.
fn numbers<'a>(own: &'a Shape, rivals: &'a [&'a Shape]) -> impl Iterator<Item = String> {
    let ranges = rivals.iter().copied().chain([own]).filter_map(|shape| match shape {
        Shape::Number(numbers) => numbers.literal_range(),
        _ => None,
    });
    let bounds = ranges.flat_map(|it| {
        [*it.end(), it.end().saturating_add(1), *it.start(), it.start().saturating_sub(1)]
    });
    let beyond_any_range = format!("1{}", "0".repeat(40));
    let forms = ["0", "0.5", "1.0"].map(str::to_owned);
    forms.into_iter().chain(bounds.map(|bound| bound.to_string())).chain([beyond_any_range])
}

/// More strings than the rivals list, each in as few other classes as one of `own` can be.
fn strings<'a>(own: &'a Shape, rivals: &[&Shape]) -> impl Iterator<Item = String> + use<'a> {
    let listed = rivals.iter().map(|rival| match rival {
        Shape::String(Strings::OneOf(choices)) => choices.iter().len(),
        _ => 0,
    });
    (0..=listed.sum::<usize>()).map(move |number| {
        let suffix =
            |mark: &str| if number == 0 { String::new() } else { format!("{mark}{number}") };
        match own {
            Shape::String(Strings::Base64) => bytes::encode(suffix("").as_bytes()),
            Shape::String(Strings::Timestamp) => format!("2000-01-01T00:00:00{}Z", suffix(".")),
            Shape::String(Strings::TimestampOrLocal) => {
                format!("2000-01-01T00:00:00{}", suffix("."))
            }
            _ => format!("x{}", suffix("-")),
        }
    })
}
