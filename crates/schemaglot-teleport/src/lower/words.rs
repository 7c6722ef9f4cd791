//! What can be typed at each place of a definition.

use super::registry::Type;
use super::v2016::{GENERIC_NAMES, GROUPS};
use super::{Settings, v2013, v2016};
use crate::ir::{Spot, Words};
use crate::value::Step;

impl Settings {
    pub(crate) fn words_at(&self, spot: &Spot<'_>) -> Words {
        let registered = |is_generic: bool| {
            let types = self.registry.types.iter();
            types.filter(move |it| matches!(it.1, Type::Generic(_)) == is_generic).map(|it| &**it.0)
        };
        let key = |step: &'_ Step| {
            if let Step::Key(key) = step { key.to_string() } else { String::new() }
        };
        let keys = Vec::from_iter(spot.path.iter().map(key));
        let mut keys = &*Vec::from_iter(keys.iter().map(String::as_str));
        if spot.json.get("type").is_some() {
            return match (keys, spot.is_key) {
                ([.., "type"], false) => {
                    Words::new(v2013::NAMES.into_iter().chain(registered(false)), false)
                }
                ([.., "properties", ""], true) => Words::new(["name", "schema", "required"], false),
                ([] | [.., "items" | "schema"], true) => {
                    Words::new(["type", "items", "properties"], false)
                }
                _ => Words::default(),
            };
        }
        loop {
            keys = match keys {
                [] => break,
                ["Object" | "Struct"] if spot.is_key => return Words::new(GROUPS, false),
                ["Object" | "Struct", _, _, inner @ ..] => inner,
                ["Object" | "Struct", ..] => return Words::default(),
                [_, inner @ ..] => inner,
            };
        }
        let built_in =
            v2016::NAMES.into_iter().filter(|it| GENERIC_NAMES.contains(it) == spot.is_key);
        Words::new(built_in.chain(registered(spot.is_key)), false)
    }
}
