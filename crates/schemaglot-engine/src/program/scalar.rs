//! The numbers and strings that a rule takes only after a look at their content.

use foldhash::HashSet;
use schemaglot_ir::{Budget, Interval, NodeId, Pattern, Schema, Shape, StringSet, Text};
use schemaglot_value::scan::as_text;
use schemaglot_value::{Kind, Value};

use super::constants::listed_by;
use crate::canonical;

/// The values of `kind` that a node lists, itself or by being an any-of of constants.
fn listed<'s>(
    schema: &'s Schema,
    id: NodeId,
    kind: Kind,
    budget: &Budget,
) -> Option<Vec<&'s Value>> {
    let values = match schema[id].shape() {
        Shape::Constants(all) => all.values().iter().filter(|it| it.kind() == kind).collect(),
        // A name must still be seen by `annotate`.
        Shape::AnyOf(all) if all.len() > 1 => {
            let is_nameless = |&it: &NodeId| {
                schema[it].name().is_none() && schema[it].shape().as_reference().is_none()
            };
            let of_kind = all.iter().filter(|&&it| schema.kinds(it).contains(kind));
            (of_kind.clone().count() > 1 && of_kind.clone().all(is_nameless)).then_some(())?;
            listed_by(schema, id, kind, budget)?.into_iter().map(|(_, value)| value).collect()
        }
        _ => Vec::new(),
    };
    (!values.is_empty()).then_some(values)
}

pub(crate) enum NumberRule {
    Within(Interval),
    Listed {
        /// For a token that is written as an integer and fits.
        integers: HashSet<i64>,
        /// For any other token, by its canonical form.
        in_any_spelling: HashSet<Vec<u8>>,
    },
}

impl NumberRule {
    /// The rule of a node that has one of its own for numbers.
    pub(super) fn of(schema: &Schema, id: NodeId, budget: &Budget) -> Option<Self> {
        match schema[id].shape().as_interval() {
            Some(interval) => Some(Self::Within(interval.clone())),
            None => listed(schema, id, Kind::Number, budget).map(Self::listing),
        }
    }

    pub(super) fn listing<'v>(values: impl IntoIterator<Item = &'v Value>) -> Self {
        let (mut integers, mut in_any_spelling) = (HashSet::default(), HashSet::default());
        for number in values.into_iter().filter_map(Value::as_number) {
            integers.extend(number.to_i64());
            in_any_spelling.insert(canonical::number(number.as_str().as_bytes()));
        }
        Self::Listed { integers, in_any_spelling }
    }

    #[inline]
    pub(crate) fn admits(&self, token: &[u8]) -> bool {
        match self {
            Self::Within(interval) => interval.admits(token),
            Self::Listed { integers, in_any_spelling } => {
                match as_text(token).and_then(|text| text.parse().ok()) {
                    Some(whole) => integers.contains(&whole),
                    None => in_any_spelling.contains(&canonical::number(token)),
                }
            }
        }
    }
}

pub(crate) enum StringRule {
    Listed(StringSet),
    Text(Text),
}

impl StringRule {
    /// The rule of a node that takes only some strings.
    pub(super) fn of(schema: &Schema, id: NodeId, budget: &Budget) -> Option<Self> {
        match schema[id].shape() {
            Shape::Text(text) => (*text != Text::new()).then(|| Self::Text(text.clone())),
            Shape::Constants(all) => {
                all.kinds().contains(Kind::String).then(|| Self::Listed(all.strings().clone()))
            }
            _ => {
                let strings = listed(schema, id, Kind::String, budget)?;
                Some(Self::Listed(strings.into_iter().filter_map(Value::text).collect()))
            }
        }
    }

    pub(crate) fn as_listed(&self) -> Option<&StringSet> {
        if let Self::Listed(list) = self { Some(list) } else { None }
    }

    pub(crate) fn as_text(&self) -> Option<&Text> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    pub(crate) fn may_give_up(&self) -> bool {
        let is_costly = |pattern: &Pattern| pattern.matcher().may_give_up();
        self.as_text().is_some_and(|text| text.patterns().iter().any(is_costly))
    }

    /// It gives nothing if a pattern gives up.
    #[inline]
    pub(crate) fn admits(&self, content: &[u8]) -> Option<bool> {
        match self {
            Self::Listed(strings) => Some(strings.contains(content)),
            Self::Text(text) => text.admits(content),
        }
    }
}
