//! Objects with rules for their keys.

use super::{Field, Pattern, Record};
use crate::NodeId;

/// The type of the values of some undeclared keys. A type with no values forbids those keys.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct KeyRule {
    patterns: Vec<Pattern>,
    is_for_matches: bool,
    node: NodeId,
}

impl KeyRule {
    /// For the keys that pass `pattern`.
    pub fn matching(pattern: Pattern, node: NodeId) -> Self {
        Self { patterns: vec![pattern], is_for_matches: true, node }
    }

    /// For the keys that pass none of `patterns`.
    pub fn unmatched(patterns: impl IntoIterator<Item = Pattern>, node: NodeId) -> Self {
        Self { patterns: patterns.into_iter().collect(), is_for_matches: false, node }
    }

    /// Its patterns.
    pub fn patterns(&self) -> &[Pattern] {
        &self.patterns
    }

    /// Whether it is for the keys that pass its pattern, and not for those that pass none.
    pub fn is_for_matches(&self) -> bool {
        self.is_for_matches
    }

    /// The type of the values.
    pub fn node(&self) -> NodeId {
        self.node
    }

    /// Whether it is for `key`, or `None` if a pattern gives up.
    pub fn applies_to(&self, key: &str) -> Option<bool> {
        let passes =
            |so_far: bool, pattern: &Pattern| Some(so_far || pattern.matcher().matches(key)?);
        Some(self.patterns.iter().try_fold(false, passes)? == self.is_for_matches)
    }
}

/// Objects with declared fields, whose other keys must keep every rule that applies to them.
/// A key to which none applies takes any value.
#[derive(Clone, Debug)]
pub struct Dictionary {
    declared: Record,
    rules: Vec<KeyRule>,
}

impl Dictionary {
    /// Objects with these fields and these rules.
    pub fn new(
        fields: impl IntoIterator<Item = Field>,
        rules: impl IntoIterator<Item = KeyRule>,
    ) -> Self {
        Self { declared: Record::new(fields), rules: rules.into_iter().collect() }
    }

    /// The declared fields, as a record of those alone.
    pub fn declared(&self) -> &Record {
        &self.declared
    }

    /// The rules for the other keys.
    pub fn rules(&self) -> &[KeyRule] {
        &self.rules
    }

    /// The types that the value of `key` must all have, or `None` if a pattern gives up.
    pub fn nodes_for(&self, key: &str) -> Option<Vec<NodeId>> {
        if let Some(field) = self.declared.field(key) {
            return Some(vec![field.node()]);
        }
        let applying =
            |rule: &KeyRule| rule.applies_to(key).map(|applies| applies.then_some(rule.node));
        self.rules
            .iter()
            .map(applying)
            .filter_map(|it| it.map_or(Some(None), |node| node.map(Some)))
            .collect()
    }
}

/// Objects by their keys alone: how many there are, and what strings they are.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Keys {
    names: Option<NodeId>,
    min: u64,
    max: Option<u64>,
}

impl Keys {
    /// Every object.
    pub fn new() -> Self {
        Self::default()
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

    /// The type of each key, if it has one.
    pub fn names(&self) -> Option<NodeId> {
        self.names
    }

    /// The least number of keys.
    pub fn min_count(&self) -> u64 {
        self.min
    }

    /// The greatest number, if there is one.
    pub fn max_count(&self) -> Option<u64> {
        self.max
    }
}
