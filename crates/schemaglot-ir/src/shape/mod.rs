//! What a node can say about values.

mod access;
mod constants;
mod interval;
mod list;
mod logic;
mod members;
mod pattern;
mod record;
mod text;

use std::fmt;
use std::sync::Arc;

pub use constants::{Constants, StringSet};
pub use interval::{Interval, NumberForm};
pub use list::{Contains, List};
pub use logic::{Claim, Conditional, Leftovers};
pub use members::{Field, Tag, Tagged, Union};
pub use pattern::{Automaton, Matcher, Pattern};
pub use record::{KeyRule, Record};
pub use text::{Text, TextForm};

use schemaglot_value::{Kind, Kinds, Step};

use crate::{NodeId, Refinement};

/// Which values a node admits.
///
/// Each rule has one shape, and the [`Builder`](crate::Builder) gives a shape its one spelling. So a schema
/// has no all-of with a single operand, no list of constants that is just `null`, and so on.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Shape {
    /// Every value of some kinds. A schema has only [`ANY`](Self::ANY), [`NON_NULL`](Self::NON_NULL),
    /// [`NULL`](Self::NULL) and [`BOOLEAN`](Self::BOOLEAN), since the other kinds have shapes of their own.
    Kinds(Kinds),
    /// The values in a list.
    Constants(Constants),
    /// Numbers.
    Interval(Box<Interval>),
    /// Strings.
    Text(Text),
    /// Arrays.
    List(List),
    /// Objects.
    Record(Record),
    /// Objects with exactly one member, whose key selects its type.
    Union(Union),
    /// Objects in which one member tells what the others are.
    Tagged(Tagged),
    /// The values of any of these. With one it is a reference, and with none it admits nothing.
    AnyOf(Vec<NodeId>),
    /// The values that have exactly one of these types.
    ExactlyOne(Vec<NodeId>),
    /// The values that have all of these types.
    AllOf(Vec<NodeId>),
    /// The values that do not have this type.
    Not(NodeId),
    /// Values whose type depends on a condition.
    Conditional(Conditional),
    /// Containers with a type for the parts that nothing else claims.
    Leftovers(Leftovers),
    /// The values of a base type that pass a caller's check.
    Refined(Refined),
}

impl Shape {
    /// Every value.
    pub const ANY: Self = Self::Kinds(Kinds::ALL);
    /// Every value but `null`.
    pub const NON_NULL: Self = Self::Kinds(Kinds::NON_NULL);
    /// `null`.
    pub const NULL: Self = Self::Kinds(Kinds::NULL);
    /// `true` and `false`.
    pub const BOOLEAN: Self = Self::Kinds(Kinds::BOOLEAN);
    /// No value.
    pub const NOTHING: Self = Self::AnyOf(Vec::new());

    /// The shape of every value of one kind. `any` is a node of the shape [`ANY`](Self::ANY).
    pub fn every(kind: Kind, any: NodeId) -> Self {
        match kind {
            Kind::Null | Kind::Boolean => Self::Kinds(kind.into()),
            Kind::Number => NumberForm::Any.into(),
            Kind::String => TextForm::Any.into(),
            Kind::Array => List::new(any).into(),
            Kind::Object => Record::new([]).with_others(any).into(),
        }
    }

    /// The one spelling of what it says.
    pub(crate) fn normalised(self) -> Self {
        match self {
            Self::Constants(it) => match (it.kinds(), it.values().len()) {
                (Kinds::NONE, _) => Self::NOTHING,
                (Kinds::NULL, _) | (Kinds::BOOLEAN, 2) => Self::Kinds(it.kinds()),
                _ => Self::Constants(it),
            },
            Self::List(list) => Self::List(list.normalised()),
            Self::Record(it) if it.others().is_none() => it.with_key_prefix("").into(),
            Self::AllOf(all) if all.is_empty() => Self::ANY,
            Self::AllOf(all) | Self::ExactlyOne(all) if all.len() < 2 => Self::AnyOf(all),
            other => other,
        }
    }

    /// Every node that this shape refers to, in order.
    pub fn children(&self) -> Vec<NodeId> {
        match self {
            Self::List(list) => {
                let contained = list.contains().iter().map(Contains::node);
                list.first().iter().copied().chain(list.rest()).chain(contained).collect()
            }
            Self::Record(record) => {
                let fields = record.fields().iter().map(Field::node);
                let ruled = record.key_rules().iter().map(|rule| rule.1);
                fields.chain(record.others()).chain(ruled).chain(record.names()).collect()
            }
            Self::Union(union) => union.tags().iter().map(Tag::node).collect(),
            Self::Leftovers(leftovers) => leftovers.children(),
            _ => self.delegates().to_vec(),
        }
    }

    /// The same shape with other nodes for its parts, if it is a list, a record or a union.
    #[must_use]
    pub fn with_parts(mut self, mut change: impl FnMut(NodeId) -> NodeId) -> Self {
        let change = |id: &mut NodeId| *id = change(*id);
        match &mut self {
            Self::List(list) => list.children_mut().for_each(change),
            Self::Record(record) => record.children_mut().for_each(change),
            Self::Union(it) => it.tags.members.iter_mut().map(|tag| &mut tag.node).for_each(change),
            _ => {}
        }
        self
    }

    /// The one kind that its values have, if the shape itself says.
    pub fn kind(&self) -> Option<Kind> {
        match self {
            Self::Kinds(kinds) => kinds.single(),
            Self::Constants(constants) => constants.kinds().single(),
            Self::Interval(_) => Some(Kind::Number),
            Self::Text(_) => Some(Kind::String),
            Self::List(_) => Some(Kind::Array),
            Self::Record(_) | Self::Union(_) | Self::Tagged(_) => Some(Kind::Object),
            Self::Leftovers(leftovers) => Some(leftovers.kind()),
            _ => None,
        }
    }

    /// The kinds that its values can have, given those of its children. A negation may have any.
    pub(crate) fn kinds(&self, of_child: impl Fn(NodeId) -> Kinds) -> Kinds {
        let union = |ids: &[NodeId]| ids.iter().fold(Kinds::NONE, |all, &id| all | of_child(id));
        match self {
            Self::Kinds(kinds) => *kinds,
            Self::Constants(constants) => constants.kinds(),
            Self::AnyOf(_) | Self::ExactlyOne(_) | Self::Refined(_) => union(self.delegates()),
            Self::AllOf(ids) => ids.iter().fold(Kinds::ALL, |all, &id| all & of_child(id)),
            Self::Conditional(it) => union(&[it.then(), it.otherwise()]),
            _ => self.kind().map_or(Kinds::ALL, Kinds::from),
        }
    }

    /// A name that it gives to two fields, tags or variants.
    pub(crate) fn repeated_name(&self) -> Option<&str> {
        match self {
            Self::Union(union) | Self::Tagged(Tagged { names: union, .. }) => union.tags.repeated(),
            other => other.as_record()?.fields.repeated(),
        }
    }

    /// The step from a value to the part that has the type of child number `index`, or `*` if
    /// many parts do. It gives `None` if the child is about the value itself.
    pub(crate) fn step_to_child(&self, index: usize) -> Option<Step> {
        match self {
            Self::List(list) => {
                Some(if index < list.first().len() { index.into() } else { "*".into() })
            }
            Self::Union(union) => Some(union.tags()[index].name().into()),
            other => Some(other.as_record()?.fields().get(index).map_or("*", Field::name).into()),
        }
    }

    /// The children that apply to the same value as this shape, not to a part of it.
    pub(crate) fn delegates(&self) -> &[NodeId] {
        match self {
            Self::AnyOf(nodes) | Self::AllOf(nodes) | Self::ExactlyOne(nodes) => nodes,
            Self::Tagged(tagged) => &tagged.variants,
            Self::Not(node) => std::slice::from_ref(node),
            Self::Conditional(conditional) => &conditional.0,
            Self::Leftovers(leftovers) => &leftovers.guards,
            Self::Refined(refined) => std::slice::from_ref(&refined.base),
            _ => &[],
        }
    }
}

macro_rules! into_shape {
    ($($type:ident),*) => {$(
        impl From<$type> for Shape {
            fn from(shape: $type) -> Self {
                Self::$type(shape.into())
            }
        }
    )*};
}
into_shape!(
    Constants,
    Interval,
    Text,
    List,
    Record,
    Union,
    Tagged,
    Conditional,
    Leftovers,
    Refined
);

/// Every number of a form.
impl From<NumberForm> for Shape {
    fn from(form: NumberForm) -> Self {
        Interval::new(form).into()
    }
}

/// Every string of a form.
impl From<TextForm> for Shape {
    fn from(form: TextForm) -> Self {
        Text::new().with_form(form).into()
    }
}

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
