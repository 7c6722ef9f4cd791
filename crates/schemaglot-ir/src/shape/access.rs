//! Asking whether a node has one particular shape.

use schemaglot_value::{Kind, Kinds, Value};

use super::{
    Constants, Interval, List, Record, Refined, Shape, StringSet, Tagged, Text, TextForm, Union,
};
use crate::NodeId;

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
    /// Its values, if it lists them.
    as_constants: Self::Constants(constants) => constants as Constants;
    /// Its rules, if it is for numbers.
    as_interval: Self::Interval(interval) => interval as Interval;
    /// Its rules, if it is for strings.
    as_text: Self::Text(text) => text as Text;
    /// Its rules, if it is for arrays.
    as_list: Self::List(list) => list as List;
    /// Its rules, if it is for objects.
    as_record: Self::Record(record) => record as Record;
    /// The union, if it is one.
    as_union: Self::Union(union) => union as Union;
    /// The base and the check, if it is refined.
    as_refined: Self::Refined(refined) => refined as Refined;
    /// The alternatives, if a value must fit any of them.
    as_any_of: Self::AnyOf(all) | Self::Tagged(Tagged { variants: all, .. }) => all as [NodeId];
    /// The operands, if a value must fit all of them.
    as_all_of: Self::AllOf(all) => all as [NodeId];
}

impl Shape {
    /// The alternatives, if a value must fit any of them or exactly one.
    pub fn as_choice(&self) -> Option<&[NodeId]> {
        if let Self::ExactlyOne(all) = self { Some(all) } else { self.as_any_of() }
    }

    /// The node that it only refers to.
    pub fn as_reference(&self) -> Option<NodeId> {
        if let Self::AnyOf(all) = self
            && let [only] = all[..]
        {
            Some(only)
        } else {
            None
        }
    }

    /// Its values, if it lists them and all are strings.
    pub fn as_listed(&self) -> Option<&StringSet> {
        self.as_constants().filter(|it| it.kinds() == Kind::String.into()).map(Constants::strings)
    }

    /// Whether it is [`ANY`](Self::ANY) itself. Other shapes can take every value too, which
    /// [`Schema::takes_everything`](crate::Schema::takes_everything) tells.
    pub fn is_any(&self) -> bool {
        matches!(self, Self::Kinds(Kinds::ALL))
    }

    /// Whether it is bytes, which JSON has as Base64.
    pub fn is_bytes(&self) -> bool {
        self.as_text().is_some_and(|text| text.form() == TextForm::Base64)
    }

    /// Whether it has a rule that no single part of a container can settle: a list's distinct or contained
    /// elements, or a record's names or count.
    pub fn has_whole_rules(&self) -> bool {
        match self {
            Self::List(list) => list.is_distinct() || !list.contains().is_empty(),
            Self::Record(record) => record.names().is_some() || record.count() != (0, None),
            _ => false,
        }
    }

    /// The type of the value under `key`, if it is a record that takes the key or a union that has it as a tag.
    pub fn node_for(&self, key: &str) -> Option<NodeId> {
        match self {
            Self::Union(union) => Some(union.tag(key)?.node()),
            other => other.as_record()?.node_for(key),
        }
    }

    /// Whether it takes `value`. It gives `None` if that depends on other nodes or on the spelling of a
    /// number, or if a pattern gives up.
    pub fn admits(&self, value: &Value) -> Option<bool> {
        match self {
            Self::Kinds(kinds) => Some(kinds.contains(value.kind())),
            Self::Constants(constants) => Some(constants.contains(value)),
            Self::Interval(it) if it.minds_spelling() => None,
            Self::Interval(it) => Some(value.as_number().is_some_and(|number| it.contains(number))),
            Self::Text(rule) => value.text().map_or(Some(false), |text| rule.admits(&*text)),
            _ => None,
        }
    }
}
