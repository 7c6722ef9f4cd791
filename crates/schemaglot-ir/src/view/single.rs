//! Asking whether a node has one particular shape.

use crate::{
    Choices, Dictionary, Interval, NodeId, Numbers, Record, Refined, Shape, Strings, Tagged, Text,
    Union,
};

macro_rules! accessors {
    ($($(#[$doc:meta])* $name:ident: $pattern:pat => $value:ident as $type:ty;)*) => {
        impl Shape {$(
            $(#[$doc])*
            pub fn $name(&self) -> Option<&$type> {
                match self {
                    $pattern => Some($value),
                    _ => None,
                }
            }
        )*}
    };
}

accessors! {
    /// Its numbers, if it is a set of them without bounds on their value.
    as_numbers: Self::Number(numbers) => numbers as Numbers;
    /// Its numbers, if it is an interval.
    as_interval: Self::Interval(interval) => interval as Interval;
    /// Its strings, if it is a set of them without a length or a pattern.
    as_strings: Self::String(strings) => strings as Strings;
    /// Its strings, if it lists them.
    as_listed: Self::String(Strings::OneOf(choices)) => choices as Choices;
    /// Its strings, if they have a length or patterns.
    as_text: Self::Text(text) => text as Text;
    /// The record, if it is one. [`as_object`](Self::as_object) takes a dictionary too.
    as_record: Self::Record(record) => record as Record;
    /// The dictionary, if it is one.
    as_dictionary: Self::Dictionary(dictionary) => dictionary as Dictionary;
    /// The union, if it is one.
    as_union: Self::Union(union) => union as Union;
    /// The variants, if it is a union with an inner tag.
    as_tagged: Self::Tagged(tagged) => tagged as Tagged;
    /// The base and the check, if it is refined.
    as_refined: Self::Refined(refined) => refined as Refined;
    /// The alternatives, if a value must fit any of them.
    as_any_of: Self::AnyOf(all) => all as [NodeId];
    /// The alternatives, if a value must fit any of them or exactly one.
    as_choice: Self::AnyOf(all) | Self::ExactlyOne(all) => all as [NodeId];
    /// The operands, if a value must fit all of them.
    as_all_of: Self::AllOf(all) => all as [NodeId];
}

impl Shape {
    /// Whether it is [`Any`](Self::Any) itself. Other shapes can take every value too, which
    /// [`Schema::takes_everything`](crate::Schema::takes_everything) tells.
    pub fn is_any(&self) -> bool {
        matches!(self, Self::Any)
    }

    /// Whether it is the rule that no two elements of an array are equal.
    pub fn is_distinct(&self) -> bool {
        matches!(self, Self::Distinct)
    }

    /// Whether it is bytes, which JSON has as Base64.
    pub fn is_bytes(&self) -> bool {
        matches!(self, Self::String(Strings::Base64))
    }

    /// The type of the value under `key`, if it is a record that takes the key or a union that has it as a tag.
    pub fn node_for(&self, key: &str) -> Option<NodeId> {
        match self {
            Self::Record(record) => record.node_for(key),
            Self::Union(union) => Some(union.tag(key)?.node()),
            _ => None,
        }
    }

    /// Whether its scalars include the one written `text`: the content of a string, or else the JSON.
    /// The value must be of a kind that the shape has. It gives `None` if a pattern gives up, or if
    /// the answer depends on other nodes.
    pub fn admits_scalar(&self, text: &str) -> Option<bool> {
        match self {
            Self::Any | Self::NonNull | Self::Null | Self::Boolean => Some(true),
            Self::Truth(truth) => Some(*truth == (text == "true")),
            Self::Number(numbers) => Some(numbers.admits(text.as_bytes())),
            Self::Interval(interval) => Some(interval.admits(text.as_bytes())),
            Self::String(strings) => Some(strings.admits(text.as_bytes())),
            Self::Text(rule) => rule.admits(text),
            _ => None,
        }
    }
}
