//! Long choices among constants, as tables from a value's hash to the one alternative that may take it.

use std::hash::BuildHasher;
use std::ops::Bound::Included;

use foldhash::HashMap;
use foldhash::quality::FixedState;
use schemaglot_ir::{Field, NodeId, Schema, Shape};
use schemaglot_value::scan::Digits;
use schemaglot_value::{Kind, with_stack};

/// Fewer alternatives are tried in turn.
pub(crate) const MIN_CONSTANTS: usize = 8;
/// A deeper value is taken for no constant, which also ends any cycle.
const MAX_DEPTH: usize = 16;

/// A hash that equal values share, however they are written.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ValueHash(u64);

impl ValueHash {
    fn of(kind: Kind, content: impl std::hash::Hash) -> Self {
        Self(FixedState::default().hash_one((kind as u8, content)))
    }

    pub(crate) fn null() -> Self {
        Self::of(Kind::Null, ())
    }

    pub(crate) fn boolean(truth: bool) -> Self {
        Self::of(Kind::Boolean, truth)
    }

    pub(crate) fn number(token: &[u8]) -> Self {
        let mut canonical = Vec::new();
        Digits(token).write_canonical(&mut canonical);
        Self::of(Kind::Number, canonical)
    }

    pub(crate) fn string(content: &[u8]) -> Self {
        Self::of(Kind::String, content)
    }

    pub(crate) fn array(elements: &[Self]) -> Self {
        Self::of(Kind::Array, elements)
    }

    /// A record takes a member that is repeated, so that counts once.
    pub(crate) fn object(mut members: Vec<(Self, Self)>) -> Self {
        members.sort_unstable();
        members.dedup();
        Self::of(Kind::Object, members)
    }

    /// The hash of the one value that a type has at most. Each node that it looks at takes a step.
    fn of_type(schema: &Schema, id: NodeId, depth: usize, budget: &mut usize) -> Option<Self> {
        *budget = budget.checked_sub(1).filter(|_| depth < MAX_DEPTH)?;
        let mut part = |id| with_stack(|| Self::of_type(schema, id, depth + 1, budget));
        Some(match schema[id].shape() {
            Shape::Null => Self::null(),
            Shape::Truth(truth) => Self::boolean(*truth),
            Shape::Interval(interval) => match (interval.min(), interval.max()) {
                (Included(min), Included(max)) if min == max => {
                    Self::number(min.as_str().as_bytes())
                }
                _ => return None,
            },
            Shape::Tuple(all) => {
                Self::array(&all.iter().copied().map(part).collect::<Option<Vec<_>>>()?)
            }
            Shape::Record(record) if record.others().is_none() => {
                let member = |field: &Field| {
                    let value = field.is_required().then(|| part(field.node()))??;
                    Some((Self::string(field.name().as_bytes()), value))
                };
                Self::object(record.fields().iter().map(member).collect::<Option<_>>()?)
            }
            shape if let Some(&[only]) = shape.as_any_of() => part(only)?,
            shape => Self::string(
                shape.as_listed().filter(|list| list.iter().len() == 1)?.get(0)?.as_bytes(),
            ),
        })
    }
}

/// The alternatives of one kind by their hashes.
pub(crate) struct Constants {
    pub(crate) by_hash: HashMap<ValueHash, NodeId>,
    pub(crate) first: NodeId,
}

/// The table of a choice for one kind of value, if all its alternatives of that kind are constants.
pub(super) fn table(
    schema: &Schema,
    id: NodeId,
    kind: Kind,
    budget: &mut usize,
) -> Option<Constants> {
    let all = schema[id].shape().as_choice().filter(|all| all.len() >= MIN_CONSTANTS)?;
    let of_kind =
        || all.iter().copied().filter(|&alternative| schema.kinds(alternative).contains(kind));
    let mut by_hash = HashMap::default();
    for alternative in of_kind() {
        let hash = ValueHash::of_type(schema, alternative, 0, budget)?;
        // Where two may take one value, they must all be tried.
        by_hash.insert(hash, alternative).is_none().then_some(())?;
    }
    Some(Constants { by_hash, first: of_kind().next()? })
}
