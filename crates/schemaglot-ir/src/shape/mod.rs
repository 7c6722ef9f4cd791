//! What a node can say about values.

mod arrays;
mod interval;
mod keys;
mod logic;
mod members;
mod scalars;
mod text;

use std::fmt;
use std::sync::Arc;

pub use arrays::{Contains, List, Sequence};
pub use interval::Interval;
pub use keys::{Dictionary, KeyRule, Keys};
pub use logic::{Claim, Conditional, Leftovers};
pub use members::{Field, Record, Tag, Tagged, Union};
pub use scalars::{Choices, NumberForm, Numbers, Strings};
pub use text::{Automaton, Matcher, Pattern, Text};

use schemaglot_value::{Kind, Kinds, Step};

use crate::{NodeId, Refinement};

/// Which values a node admits.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Shape {
    /// Every value.
    Any,
    /// Every value but `null`.
    NonNull,
    /// `null`.
    Null,
    /// `true` and `false`.
    Boolean,
    /// Numbers.
    Number(Numbers),
    /// Strings.
    String(Strings),
    /// Arrays whose elements share a type.
    List(List),
    /// Arrays with exactly one element for each of these types.
    Tuple(Vec<NodeId>),
    /// Objects with declared fields, and a rule for other keys.
    Record(Record),
    /// Objects with exactly one member, whose key selects its type.
    Union(Union),
    /// The values of any of these. With one it is an alias, and with none it admits nothing.
    AnyOf(Vec<NodeId>),
    /// The values of a base type that pass a caller's check.
    Refined(Refined),
    /// `true` alone, or `false` alone.
    Truth(bool),
    /// Numbers within bounds.
    Interval(Box<Interval>),
    /// Strings with a length or patterns.
    Text(Text),
    /// Arrays with types for their first elements, and one for the rest.
    Sequence(Sequence),
    /// Arrays in which no two elements are equal in value.
    Distinct,
    /// Arrays with some number of elements of a type.
    Contains(Contains),
    /// Objects in which one member tells what the others are.
    Tagged(Tagged),
    /// Objects with declared fields, and rules for other keys by pattern.
    Dictionary(Dictionary),
    /// Objects with some number of keys, or with keys of a type.
    Keys(Keys),
    /// The values that have all of these types.
    AllOf(Vec<NodeId>),
    /// The values that have exactly one of these types.
    ExactlyOne(Vec<NodeId>),
    /// The values that do not have this type.
    Not(NodeId),
    /// Values whose type depends on a condition.
    Conditional(Conditional),
    /// Containers with a type for the parts that nothing else claims.
    Leftovers(Leftovers),
}

impl Shape {
    /// Every node that this shape refers to, in order.
    pub fn children(&self) -> Vec<NodeId> {
        match self {
            Self::Any | Self::NonNull | Self::Null | Self::Boolean | Self::Truth(_) => Vec::new(),
            Self::Number(_)
            | Self::Interval(_)
            | Self::String(_)
            | Self::Text(_)
            | Self::Distinct => Vec::new(),
            Self::List(list) => vec![list.element()],
            Self::Tuple(nodes) => nodes.clone(),
            Self::Sequence(sequence) => [sequence.first(), &[sequence.rest()]].concat(),
            Self::Contains(contains) => vec![contains.node()],
            Self::Record(record) => {
                record.fields().iter().map(Field::node).chain(record.others()).collect()
            }
            Self::Dictionary(it) => {
                let fields = it.declared().fields().iter().map(Field::node);
                fields.chain(it.rules().iter().map(KeyRule::node)).collect()
            }
            Self::Keys(keys) => Vec::from_iter(keys.names()),
            Self::Union(union) => union.tags().iter().map(Tag::node).collect(),
            Self::Tagged(tagged) => tagged.variants().iter().map(Tag::node).collect(),
            Self::Leftovers(leftovers) => leftovers.children(),
            Self::AnyOf(_)
            | Self::AllOf(_)
            | Self::ExactlyOne(_)
            | Self::Not(_)
            | Self::Conditional(_)
            | Self::Refined(_) => self.delegates().to_vec(),
        }
    }

    /// The declared fields, if it is a record or a dictionary.
    pub fn declared(&self) -> Option<&Record> {
        match self {
            Self::Record(record) => Some(record),
            Self::Dictionary(dictionary) => Some(dictionary.declared()),
            _ => None,
        }
    }

    /// The one kind that its values have, if the shape itself says.
    pub fn kind(&self) -> Option<Kind> {
        Some(match self {
            Self::Null => Kind::Null,
            Self::Boolean | Self::Truth(_) => Kind::Boolean,
            Self::Number(_) | Self::Interval(_) => Kind::Number,
            Self::String(_) | Self::Text(_) => Kind::String,
            Self::List(_)
            | Self::Tuple(_)
            | Self::Sequence(_)
            | Self::Distinct
            | Self::Contains(_) => Kind::Array,
            Self::Record(_)
            | Self::Union(_)
            | Self::Tagged(_)
            | Self::Dictionary(_)
            | Self::Keys(_) => Kind::Object,
            Self::Leftovers(leftovers) => leftovers.kind(),
            _ => return None,
        })
    }

    /// The shape of every value of one kind. `any` is a node of the shape [`Any`](Self::Any).
    pub fn every(kind: Kind, any: NodeId) -> Self {
        match kind {
            Kind::Null => Self::Null,
            Kind::Boolean => Self::Boolean,
            Kind::Number => Numbers::new(NumberForm::Any).into(),
            Kind::String => Strings::Any.into(),
            Kind::Array => List::new(any).into(),
            Kind::Object => Record::new([]).with_others(any).into(),
        }
    }

    /// The kinds that its values can have, given those of its children. A negation may have any.
    pub fn kinds(&self, of_child: impl Fn(NodeId) -> Kinds) -> Kinds {
        let union = |ids: &[NodeId]| ids.iter().fold(Kinds::NONE, |all, &id| all | of_child(id));
        match self {
            Self::NonNull => !Kinds::from(Kind::Null),
            Self::AnyOf(_) | Self::ExactlyOne(_) | Self::Refined(_) => union(self.delegates()),
            Self::AllOf(ids) => ids.iter().fold(Kinds::ALL, |all, &id| all & of_child(id)),
            Self::Conditional(it) => union(&[it.then(), it.otherwise()]),
            _ => self.kind().map_or(Kinds::ALL, Kinds::from),
        }
    }

    /// A name that it gives to two fields, tags or variants.
    pub(crate) fn repeated_name(&self) -> Option<&str> {
        match self {
            Self::Tagged(tagged) => tagged.repeated_name(),
            Self::Union(union) => union.repeated_name(),
            other => other.declared()?.repeated_name(),
        }
    }

    /// The step from a value to the part that has the type of child number `index`, or `*` if
    /// many parts do. It gives `None` if the child is about the value itself.
    pub(crate) fn step_to_child(&self, index: usize) -> Option<Step> {
        if let Some(array) = self.as_array() {
            return Some(if index < array.first().len() { index.into() } else { "*".into() });
        }
        match self {
            Self::Contains(_) => Some("*".into()),
            Self::Union(union) => Some(union.tags()[index].name().into()),
            other => Some(other.declared()?.fields().get(index).map_or("*", Field::name).into()),
        }
    }

    /// The children that apply to the same value as this shape, not to a part of it.
    pub(crate) fn delegates(&self) -> &[NodeId] {
        match self {
            Self::AnyOf(nodes) | Self::AllOf(nodes) | Self::ExactlyOne(nodes) => nodes,
            Self::Not(node) => std::slice::from_ref(node),
            Self::Conditional(conditional) => &conditional.0,
            Self::Leftovers(leftovers) => &leftovers.guards,
            Self::Refined(refined) => std::slice::from_ref(&refined.base),
            _ => &[],
        }
    }
}

macro_rules! into_shape {
    ($($type:ident => $variant:ident),*) => {$(
        impl From<$type> for Shape {
            fn from(shape: $type) -> Self {
                Self::$variant(shape.into())
            }
        }
    )*};
}
into_shape!(Numbers => Number, Strings => String, List => List, Record => Record, Union => Union, Refined => Refined);
into_shape!(Interval => Interval, Text => Text, Sequence => Sequence, Contains => Contains, Tagged => Tagged);
into_shape!(Dictionary => Dictionary, Keys => Keys, Conditional => Conditional, Leftovers => Leftovers);

/// A base type and a check that its values must also pass.
#[derive(Clone)]
pub struct Refined {
    base: NodeId,
    refinement: Arc<dyn Refinement>,
}

impl Refined {
    /// The values of `base` that `refinement` accepts.
    pub fn new(base: NodeId, refinement: Arc<dyn Refinement>) -> Self {
        Self { base, refinement }
    }

    /// The type that values must have before they are checked.
    pub fn base(&self) -> NodeId {
        self.base
    }

    /// The check.
    pub fn refinement(&self) -> &Arc<dyn Refinement> {
        &self.refinement
    }
}

impl fmt::Debug for Refined {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Refined").field("base", &self.base).finish_non_exhaustive()
    }
}
