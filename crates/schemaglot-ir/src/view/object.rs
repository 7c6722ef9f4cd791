//! Records and dictionaries as one thing.

use crate::{Dictionary, Field, KeyRule, NodeId, Record, Shape};

/// Objects with declared fields, and some rule for their other keys.
///
/// A record has one type for the other keys, or refuses them. A dictionary has rules by pattern.
///
/// ```
/// use schemaglot_ir::{Builder, Field, Record, Shape};
///
/// let flag = Builder::new().add(Shape::Boolean);
/// let shape = Shape::from(Record::new([Field::required("done", flag)]));
/// let object = shape.as_object().unwrap();
/// assert!(object.is_closed() && object.has_no_place_for("other"));
/// assert_eq!(object.types_of("done"), Some(vec![flag]));
/// ```
#[derive(Clone, Copy, Debug)]
pub struct ObjectView<'a> {
    declared: &'a Record,
    dictionary: Option<&'a Dictionary>,
}

impl Shape {
    /// The fields and the other keys of its objects, if it is a record or a dictionary.
    pub fn as_object(&self) -> Option<ObjectView<'_>> {
        Some(ObjectView { declared: self.declared()?, dictionary: self.as_dictionary() })
    }
}

impl<'a> ObjectView<'a> {
    /// The fields, in their declared order.
    pub fn fields(&self) -> &'a [Field] {
        self.declared.fields()
    }

    /// The field called `name`.
    pub fn field(&self, name: &str) -> Option<&'a Field> {
        self.declared.field(name)
    }

    /// The fields that must be present.
    pub fn required(&self) -> impl Iterator<Item = &'a Field> + Clone + use<'a> {
        self.fields().iter().filter(|field| field.is_required())
    }

    /// Whether it is a record that takes no key but its fields.
    pub fn is_closed(&self) -> bool {
        self.dictionary.is_none() && self.declared.others().is_none()
    }

    /// The one type that every undeclared key has, if it is a record that takes any key.
    pub fn every_other(&self) -> Option<NodeId> {
        self.declared.others().filter(|_| self.declared.key_prefix().is_empty())
    }

    /// The rules by pattern for undeclared keys. A record has none.
    pub fn key_rules(&self) -> &'a [KeyRule] {
        self.dictionary.map_or(&[], Dictionary::rules)
    }

    /// Whether one of the [`key_rules`](Self::key_rules) plainly applies to each undeclared key.
    pub fn rules_cover_every_key(&self) -> bool {
        let rules = self.key_rules();
        let has_rule = |pattern| {
            rules.iter().any(|rule| rule.is_for_matches() && rule.patterns().contains(pattern))
        };
        rules.iter().any(|rule| !rule.is_for_matches() && rule.patterns().iter().all(has_rule))
    }

    /// Whether it is a record with no place for `key`. A dictionary refuses a key by giving it a type
    /// with no values.
    pub fn has_no_place_for(&self, key: &str) -> bool {
        self.dictionary.is_none() && self.declared.node_for(key).is_none()
    }

    /// The types that the value of `key` must all have. It gives `None` if the object
    /// [has no place](Self::has_no_place_for) for the key, or if a pattern gives up on it.
    pub fn types_of(&self, key: &str) -> Option<Vec<NodeId>> {
        match self.dictionary {
            Some(dictionary) => dictionary.nodes_for(key),
            None => self.declared.node_for(key).map(|only| vec![only]),
        }
    }
}
