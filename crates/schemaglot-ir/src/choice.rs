//! What tells the alternatives of a choice apart.

use std::fmt;

use foldhash::HashSet;
use schemaglot_value::{Kind, Kinds, Value, with_stack};

use crate::{Budget, Field, NodeId, Schema, Shape};

/// Keys that might be a tag are taken from this many alternatives. A tag that more of them lack
/// tells too little to be worth the search.
const ALTERNATIVES_WITH_CANDIDATES: usize = 5;

/// A graph of types that a [`Choice`] can look into: a [`Schema`], or one that is being rewritten.
pub(crate) trait Nodes {
    fn shape(&self, id: NodeId) -> &Shape;
    fn kinds(&self, id: NodeId) -> Kinds;
}

impl Nodes for Schema {
    fn shape(&self, id: NodeId) -> &Shape {
        self[id].shape()
    }

    fn kinds(&self, id: NodeId) -> Kinds {
        Self::kinds(self, id)
    }
}

/// Some alternatives, and the tags by which an object shows which of them it is meant to be.
///
/// Every answer is safe to rely on, and `None` means only that no plain reason was found.
///
/// ```
/// use schemaglot_ir::{Budget, Builder, Choice, Constants, Field, Record, Shape};
///
/// let mut builder = Builder::new();
/// let variants = [true, false].map(|is_ok| {
///     let tag = builder.add(Constants::from_iter([is_ok]));
///     builder.add(Record::new([Field::required("ok", tag)]))
/// });
/// let root = builder.add(Shape::AnyOf(variants.to_vec()));
/// let (schema, budget) = (builder.finish(root)?, Budget::new(100));
///
/// let tag = Choice::new(&schema, &variants, &budget).exclusive_tags().next().unwrap();
/// assert_eq!(tag.key(), "ok");
/// # Ok::<(), schemaglot_ir::SchemaError>(())
/// ```
#[derive(Clone, Copy)]
pub struct Choice<'a> {
    pub(crate) nodes: &'a dyn Nodes,
    pub(crate) alternatives: &'a [NodeId],
    pub(crate) budget: &'a Budget,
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
    constants: Vec<Value>,
    is_required: bool,
}

impl<'a> Choice<'a> {
    /// The choice among these nodes. Each node and constant that it looks at takes an item from `budget`.
    pub fn new(schema: &'a Schema, alternatives: &'a [NodeId], budget: &'a Budget) -> Self {
        Self { nodes: schema, alternatives, budget }
    }

    fn spend(&self, items: usize) -> Option<()> {
        self.budget.spend_on_items(items).then_some(())
    }

    /// Each key that one of the first few alternatives lists values for, in the order of their fields.
    pub fn tags(self) -> impl Iterator<Item = ChoiceTag<'a>> {
        self.listed_keys(ALTERNATIVES_WITH_CANDIDATES).into_iter().map(move |key| self.tag(key))
    }

    /// The tags for which every alternative lists values of its own, in the order of the first alternative's fields.
    pub fn exclusive_tags(self) -> impl Iterator<Item = ChoiceTag<'a>> {
        self.listed_keys(1).into_iter().filter_map(move |key| {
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
        for field in shape.as_record().into_iter().flat_map(|record| record.fields()) {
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
            shape if let Some(all) = shape.as_choice() => {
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
                    let record = self.nodes.shape(operand).as_record();
                    record.and_then(|record| record.field(key)).is_some_and(Field::is_required)
                };
                sum.is_required =
                    listing.iter().any(|it| it.is_required) || all.iter().any(requires);
                sum.constants = listing.into_iter().map(|it| it.constants).reduce(common)?;
            }
            Shape::Refined(refined) => return of(&refined.base()),
            shape => {
                let field = shape.as_record()?.field(key)?;
                (sum.constants, sum.is_required) =
                    (self.constants(field.node())?, field.is_required());
            }
        }
        Some(sum)
    }

    /// Distinct scalars among which are all the values of any node, if it lists them. A type that
    /// takes both booleans lists nothing.
    pub(crate) fn constants(&self, id: NodeId) -> Option<Vec<Value>> {
        let shape = self.nodes.shape(id);
        if self.nodes.kinds(id) & Kinds::CONTAINERS != Kinds::NONE {
            return None;
        }
        self.spend(1)?;
        let of = |&part: &NodeId| with_stack(|| self.constants(part));
        match shape {
            Shape::Kinds(Kinds::NULL) => Some(vec![Value::Null]),
            Shape::Constants(it) => self.spend(it.values().len()).map(|()| it.values().to_vec()),
            Shape::AnyOf(all) | Shape::ExactlyOne(all) => {
                let lists: Vec<Vec<Value>> = all.iter().map(of).collect::<Option<_>>()?;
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

impl fmt::Debug for Choice<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Choice").field(&self.alternatives).finish()
    }
}

fn distinct(mut constants: Vec<Value>) -> Vec<Value> {
    let mut seen = HashSet::default();
    if constants.len() > 1 {
        constants.retain(|constant| seen.insert(constant.clone()));
    }
    constants
}

fn common(mut left: Vec<Value>, right: Vec<Value>) -> Vec<Value> {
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
    fn is_exclusive(&self) -> bool {
        let mut seen = HashSet::default();
        self.values.iter().all(|values| {
            values.as_ref().is_some_and(|it| it.constants.iter().all(|tag| seen.insert(tag)))
        })
    }
}

impl TagValues {
    /// The values. The alternative takes no other, though it may refuse some of these.
    pub fn constants(&self) -> &[Value] {
        &self.constants
    }

    /// Whether its objects must have the key.
    pub fn is_required(&self) -> bool {
        self.is_required
    }
}
