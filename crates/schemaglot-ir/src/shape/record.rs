//! The rules on an object.

use super::members::Table;
use super::{Field, Pattern};
use crate::NodeId;

/// Objects with declared fields, and rules for their other keys.
///
/// An undeclared key must keep each [`KeyRule`] whose pattern it passes. If it passes none, it has the type
/// for [`others`](Self::others). A key may repeat in a document; every occurrence is checked.
///
/// ```
/// use schemaglot_ir::{Builder, Field, Record, Shape};
///
/// let flag = Builder::new().add(Shape::BOOLEAN);
/// let record = Record::new([Field::required("done", flag)]);
/// assert!(record.is_closed() && record.has_no_place_for("other"));
/// assert_eq!(record.types_of("done"), Some(vec![flag]));
/// ```
#[derive(Clone, Debug)]
pub struct Record {
    pub(super) fields: Table<Field>,
    others: Option<NodeId>,
    prefix: Box<str>,
    rules: Vec<KeyRule>,
    names: Option<NodeId>,
    min: u64,
    max: Option<u64>,
}

/// The type of the values of the undeclared keys that pass a pattern. A type with no values forbids them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct KeyRule(pub Pattern, pub NodeId);

impl Record {
    /// Objects with these fields and no other keys.
    pub fn new(fields: impl IntoIterator<Item = Field>) -> Self {
        let fields = Table::new(fields.into_iter().collect(), Field::name);
        Self {
            fields,
            others: None,
            prefix: "".into(),
            rules: Vec::new(),
            names: None,
            min: 0,
            max: None,
        }
    }

    /// Replaces the fields.
    #[must_use]
    pub fn with_fields(self, fields: impl IntoIterator<Item = Field>) -> Self {
        Self { fields: Self::new(fields).fields, ..self }
    }

    /// Allows other keys, with values of type `others`.
    #[must_use]
    pub fn with_others(self, others: impl Into<Option<NodeId>>) -> Self {
        Self { others: others.into(), ..self }
    }

    /// Requires those other keys to start with `prefix`.
    #[must_use]
    pub fn with_key_prefix(self, prefix: &str) -> Self {
        Self { prefix: prefix.into(), ..self }
    }

    /// Sets the rules by pattern.
    #[must_use]
    pub fn with_key_rules(self, rules: impl IntoIterator<Item = KeyRule>) -> Self {
        Self { rules: rules.into_iter().collect(), ..self }
    }

    /// Sets the type that each key must have, as a string.
    #[must_use]
    pub fn with_names(self, names: impl Into<Option<NodeId>>) -> Self {
        Self { names: names.into(), ..self }
    }

    /// Sets the least and the greatest number of keys.
    #[must_use]
    pub fn with_count(self, min: u64, max: Option<u64>) -> Self {
        Self { min, max, ..self }
    }

    /// The fields, in their declared order.
    pub fn fields(&self) -> &[Field] {
        &self.fields.members
    }

    /// The field called `name`.
    pub fn field(&self, name: &str) -> Option<&Field> {
        self.fields.get(name)
    }

    /// The fields that must be present.
    pub fn required(&self) -> impl Iterator<Item = &Field> + Clone {
        self.fields().iter().filter(|field| field.is_required())
    }

    /// The type of the values of the keys that have no field and no rule, if they are allowed.
    pub fn others(&self) -> Option<NodeId> {
        self.others
    }

    /// What those keys must start with. It is empty if anything will do.
    pub fn key_prefix(&self) -> &str {
        &self.prefix
    }

    /// The rules by pattern.
    pub fn key_rules(&self) -> &[KeyRule] {
        &self.rules
    }

    /// The type of each key, if it has one.
    pub fn names(&self) -> Option<NodeId> {
        self.names
    }

    /// The least and the greatest number of keys.
    pub fn count(&self) -> (u64, Option<u64>) {
        (self.min, self.max)
    }

    /// Whether it takes no key but its fields.
    pub fn is_closed(&self) -> bool {
        self.others.is_none() && self.rules.is_empty()
    }

    /// The one type that every undeclared key has, if there is one.
    pub fn every_other(&self) -> Option<NodeId> {
        self.others.filter(|_| self.prefix.is_empty() && self.rules.is_empty())
    }

    /// Whether no field, no rule and no type for others takes `key`.
    pub fn has_no_place_for(&self, key: &str) -> bool {
        let may_apply = |rule: &KeyRule| rule.0.matcher().matches(key) != Some(false);
        self.field(key).is_none() && self.other(key).is_none() && !self.rules.iter().any(may_apply)
    }

    /// The types that the value of `key` must all have. It gives `None` if the record
    /// [has no place](Self::has_no_place_for) for the key, or if a pattern gives up on it.
    pub fn types_of(&self, key: &str) -> Option<Vec<NodeId>> {
        if let Some(field) = self.field(key) {
            return Some(vec![field.node()]);
        }
        let mut types = Vec::new();
        for KeyRule(pattern, node) in &self.rules {
            types.extend(pattern.matcher().matches(key)?.then_some(node));
        }
        Some(if types.is_empty() { vec![self.other(key)?] } else { types })
    }

    /// The first of those types. It is the only one unless there are rules by pattern.
    pub fn node_for(&self, key: &str) -> Option<NodeId> {
        let applies = |rule: &&KeyRule| rule.0.matcher().matches(key) == Some(true);
        let by_rule = || self.rules.iter().find(applies).map(|rule| rule.1);
        self.field(key).map(Field::node).or_else(by_rule).or(self.other(key))
    }

    fn other(&self, key: &str) -> Option<NodeId> {
        self.others.filter(|_| key.starts_with(&*self.prefix))
    }

    pub(super) fn children_mut(&mut self) -> impl Iterator<Item = &mut NodeId> {
        let fields = self.fields.members.iter_mut().map(|field| &mut field.node);
        let ruled = self.rules.iter_mut().map(|rule| &mut rule.1);
        fields.chain(&mut self.others).chain(ruled).chain(&mut self.names)
    }
}
