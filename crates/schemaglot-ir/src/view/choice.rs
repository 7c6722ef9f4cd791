//! What tells the alternatives of a choice apart.

use std::cell::Cell;
use std::fmt;
use std::ops::Bound::Included;

use foldhash::HashSet;
use schemaglot_value::{Kind, Kinds, with_stack};

use super::{Constant, Nodes};
use crate::{Field, NodeId, Schema, Shape, Strings};

/// Keys that might be a tag are taken from this many alternatives. A tag that more of them lack
/// tells too little to be worth the search.
const ALTERNATIVES_WITH_CANDIDATES: usize = 5;
/// Enough for any choice that people write. It bounds the work where nodes are shared many times.
const DEFAULT_STEPS: usize = 1 << 20;

/// Some alternatives, and the ways in which a value shows which of them it is meant to be.
///
/// Every answer is safe to rely on, and `None` means only that no plain reason was found.
///
/// ```
/// use schemaglot_ir::{Builder, Choice, Distinction, Field, Record, Shape};
///
/// let mut builder = Builder::new();
/// let variants = [true, false].map(|is_ok| {
///     let tag = builder.add(Shape::Truth(is_ok));
///     builder.add(Record::new([Field::required("ok", tag)]))
/// });
/// let root = builder.add(Shape::AnyOf(variants.to_vec()));
/// let schema = builder.finish(root)?;
///
/// let Some(Distinction::Tag(tag)) = Choice::new(&schema, &variants).distinction() else { panic!() };
/// assert_eq!(tag.key(), "ok");
/// # Ok::<(), schemaglot_ir::SchemaError>(())
/// ```
pub struct Choice<'a, N = Schema> {
    nodes: &'a N,
    alternatives: &'a [NodeId],
    steps: Cell<usize>,
}

/// How any value shows the one alternative that it can fit.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Distinction<'a> {
    /// No two alternatives have values of the same kind.
    Kind,
    /// Each requires this key, and lists values for it that no other does.
    Tag(ChoiceTag<'a>),
    /// Each requires a key that all the others refuse. These are the keys, in order.
    OwnKey(Vec<&'a str>),
}

/// A key for which alternatives list the values: strings, numbers, booleans or null.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ChoiceTag<'a> {
    key: &'a str,
    values: Vec<Option<TagValues>>,
}

/// What the objects of one alternative can have for the key of a [`ChoiceTag`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TagValues {
    constants: Vec<Constant>,
    is_required: bool,
}

impl<'a, N: Nodes> Choice<'a, N> {
    /// The choice among these nodes.
    pub fn new(nodes: &'a N, alternatives: &'a [NodeId]) -> Self {
        Self { nodes, alternatives, steps: Cell::new(DEFAULT_STEPS) }
    }

    /// Sets how many nodes and constants all its answers together may look at.
    #[must_use]
    pub fn with_steps(self, steps: usize) -> Self {
        Self { steps: Cell::new(steps), ..self }
    }

    /// How many of those steps are left.
    pub fn steps_left(&self) -> usize {
        self.steps.get()
    }

    fn spend(&self, steps: usize) -> Option<()> {
        let left = self.steps.get().checked_sub(steps);
        self.steps.set(left.unwrap_or(0));
        left.map(drop)
    }

    /// The plainest thing that tells all the alternatives apart, if anything does.
    pub fn distinction(&self) -> Option<Distinction<'a>> {
        if self.are_apart_by_kind() {
            return Some(Distinction::Kind);
        }
        let are_objects =
            self.alternatives.iter().all(|&id| self.nodes.kinds(id) == Kind::Object.into());
        let tag = self.exclusive_tags().find(|tag| are_objects && tag.is_required());
        tag.map(Distinction::Tag).or_else(|| self.own_keys().map(Distinction::OwnKey))
    }

    /// Whether no two alternatives have values of the same kind.
    pub fn are_apart_by_kind(&self) -> bool {
        let mut taken = Kinds::NONE;
        self.alternatives.iter().map(|&id| self.nodes.kinds(id)).all(|kinds| {
            let is_new = taken & kinds == Kinds::NONE;
            taken = taken | kinds;
            is_new
        })
    }

    /// For each alternative, a key that it requires and that all the others refuse.
    pub fn own_keys(&self) -> Option<Vec<&'a str>> {
        let objects = self.alternatives.iter().map(|&id| self.nodes.shape(id).as_object());
        let objects: Vec<_> = objects.collect::<Option<_>>()?;
        let is_own = |place: usize, key: &str| {
            let mut all = objects.iter().enumerate();
            all.all(|(at, other)| {
                at == place || self.spend(1).is_some() && other.has_no_place_for(key)
            })
        };
        let own_key = |place: usize| {
            objects[place].required().map(Field::name).find(|key| is_own(place, key))
        };
        (0..objects.len()).map(own_key).collect()
    }

    /// Each key that one of the first few alternatives lists values for, in the order of their fields.
    pub fn tags(&self) -> impl Iterator<Item = ChoiceTag<'a>> {
        self.listed_keys(ALTERNATIVES_WITH_CANDIDATES).into_iter().map(|key| self.tag(key))
    }

    /// The tags that are [exclusive](ChoiceTag::is_exclusive), in the order of the first alternative's fields.
    pub fn exclusive_tags(&self) -> impl Iterator<Item = ChoiceTag<'a>> {
        self.listed_keys(1).into_iter().filter_map(|key| {
            let values = self.alternatives.iter().map(|&id| self.tag_values(id, key).map(Some));
            Some(ChoiceTag { key, values: values.collect::<Option<_>>()? })
                .filter(ChoiceTag::is_exclusive)
        })
    }

    /// The keys that the first `count` alternatives list values for.
    fn listed_keys(&self, count: usize) -> Vec<&'a str> {
        let (mut keys, mut seen) = (Vec::new(), HashSet::default());
        for &alternative in self.alternatives.iter().take(count) {
            self.add_listed_keys(alternative, &mut keys);
        }
        keys.retain(|&key| seen.insert(key));
        keys
    }

    fn add_listed_keys(&self, id: NodeId, keys: &mut Vec<&'a str>) -> Option<()> {
        self.spend(1)?;
        let shape = self.nodes.shape(id);
        keys.extend(shape.as_tagged().map(|tagged| tagged.key()));
        for field in shape.declared().into_iter().flat_map(|record| record.fields()) {
            let is_plain_list = self.nodes.shape(field.node()).as_listed().is_some();
            if is_plain_list || self.constants(field.node()).is_some() {
                keys.push(field.name());
            }
        }
        let parts = match (shape.as_choice(), shape) {
            // A key that the first of its own alternatives does not list is no tag of an inner choice.
            (Some(all), _) => {
                let mut objects = all.iter().filter(|&&it| self.has_objects(it));
                objects.next().map_or(&[][..], std::slice::from_ref)
            }
            (_, Shape::AllOf(_) | Shape::Refined(_)) => shape.delegates(),
            _ => &[],
        };
        with_stack(|| parts.iter().try_for_each(|&part| self.add_listed_keys(part, keys)))
    }

    fn has_objects(&self, id: NodeId) -> bool {
        self.nodes.kinds(id).contains(Kind::Object)
    }

    /// What each alternative lists for `key`.
    pub fn tag(&self, key: &'a str) -> ChoiceTag<'a> {
        let values = self.alternatives.iter().map(|&id| self.tag_values(id, key));
        ChoiceTag { key, values: values.collect() }
    }

    /// What the objects of any node can have for `key`, if it lists that.
    pub fn tag_values(&self, id: NodeId, key: &str) -> Option<TagValues> {
        self.spend(1)?;
        let of = |&part: &NodeId| with_stack(|| self.tag_values(part, key));
        let mut sum = TagValues { constants: Vec::new(), is_required: true };
        match self.nodes.shape(id) {
            _ if !self.has_objects(id) => {}
            Shape::AnyOf(all) | Shape::ExactlyOne(all) => {
                for alternative in all {
                    let values = of(alternative)?;
                    sum.constants.extend(values.constants);
                    sum.is_required &= values.is_required;
                }
                sum.constants = distinct(sum.constants);
            }
            Shape::AllOf(all) => {
                let listing: Vec<TagValues> = all.iter().filter_map(of).collect();
                let requires = |&operand: &NodeId| {
                    let record = self.nodes.shape(operand).declared();
                    record.and_then(|record| record.field(key)).is_some_and(Field::is_required)
                };
                sum.is_required =
                    listing.iter().any(|it| it.is_required) || all.iter().any(requires);
                sum.constants = listing.into_iter().map(|it| it.constants).reduce(common)?;
            }
            Shape::Refined(refined) => return of(&refined.base()),
            Shape::Tagged(tagged) if tagged.key() == key => {
                self.spend(tagged.variants().len())?;
                let names = tagged.variants().iter().map(|variant| variant.name().into());
                sum.constants = names.map(Constant::String).collect();
            }
            shape => {
                let field = shape.declared()?.field(key)?;
                (sum.constants, sum.is_required) =
                    (self.constants(field.node())?, field.is_required());
            }
        }
        Some(sum)
    }

    /// Distinct scalars among which are all the values of any node, if it lists them. A type that
    /// takes both booleans lists nothing.
    pub fn constants(&self, id: NodeId) -> Option<Vec<Constant>> {
        let containers = Kinds::from(Kind::Array) | Kind::Object.into();
        let shape = self.nodes.shape(id);
        if self.nodes.kinds(id) & containers != Kinds::NONE {
            return None;
        }
        self.spend(1)?;
        let of = |&part: &NodeId| with_stack(|| self.constants(part));
        match shape {
            Shape::Null => Some(vec![Constant::Null]),
            Shape::Truth(truth) => Some(vec![Constant::Boolean(*truth)]),
            Shape::Interval(interval) => match (interval.min(), interval.max()) {
                (Included(min), Included(max)) if min == max => {
                    Some(vec![Constant::Number(min.clone())])
                }
                _ => None,
            },
            Shape::String(Strings::OneOf(choices)) => {
                self.spend(choices.iter().len())?;
                Some(choices.iter().map(|text| Constant::String(text.into())).collect())
            }
            Shape::AnyOf(all) | Shape::ExactlyOne(all) => {
                let lists: Vec<Vec<Constant>> = all.iter().map(of).collect::<Option<_>>()?;
                Some(distinct(lists.concat()))
            }
            Shape::AllOf(all) => {
                let mut listed = all.iter().filter_map(of).reduce(common)?;
                listed.retain(|constant| self.nodes.kinds(id).contains(constant.kind()));
                Some(listed)
            }
            Shape::Refined(refined) => of(&refined.base()),
            _ => None,
        }
    }
}

impl<N> fmt::Debug for Choice<'_, N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Choice").field(&self.alternatives).finish()
    }
}

fn distinct(mut constants: Vec<Constant>) -> Vec<Constant> {
    let mut seen = HashSet::default();
    if constants.len() > 1 {
        constants.retain(|constant| seen.insert(constant.clone()));
    }
    constants
}

fn common(mut left: Vec<Constant>, right: Vec<Constant>) -> Vec<Constant> {
    let right = HashSet::from_iter(right);
    left.retain(|constant| right.contains(constant));
    left
}

impl<'a> ChoiceTag<'a> {
    /// The key.
    pub fn key(&self) -> &'a str {
        self.key
    }

    /// What each alternative lists, in their order. One that has `None` may take any value.
    pub fn values(&self) -> &[Option<TagValues>] {
        &self.values
    }

    /// Whether every alternative lists values for the key, and requires it.
    pub fn is_required(&self) -> bool {
        self.values.iter().all(|values| values.as_ref().is_some_and(TagValues::is_required))
    }

    /// Whether every alternative lists values for the key, and no two list the same.
    pub fn is_exclusive(&self) -> bool {
        let mut seen = HashSet::default();
        self.values.iter().all(|values| {
            values.as_ref().is_some_and(|it| it.constants.iter().all(|tag| seen.insert(tag)))
        })
    }
}

impl TagValues {
    /// The values. The alternative takes no other, though it may refuse some of these.
    pub fn constants(&self) -> &[Constant] {
        &self.constants
    }

    /// Whether its objects must have the key.
    pub fn is_required(&self) -> bool {
        self.is_required
    }
}
