//! Help for someone who writes a schema.

use super::definition::{KINDS, split_head};
use super::edition;
use crate::ir::{Language, Mention, Spot, Words};
use crate::model::{DOC, OK, PRIMITIVES, RESULT, Role};
use crate::value::Step;
use crate::value::tree::{Data, Json};
use crate::{Edition, Telepact};

fn kind_of(key: &str) -> &str {
    split_head(key).map_or(key, |(kind, _)| kind)
}

impl Language for Telepact {
    fn words_at(&self, spot: &Spot<'_>) -> Words {
        let (key, inside) = match spot.path {
            [Step::Index(_)] if spot.is_key => {
                let starts =
                    KINDS.into_iter().filter(|it| *it != "_ext").map(|it| format!("{it}."));
                let keywords = starts.chain([RESULT, DOC].map(str::to_owned)).collect();
                return Words { keywords, takes_names: false };
            }
            [Step::Index(_), Step::Key(key), inside @ ..] => (kind_of(key), inside),
            _ => return Words::default(),
        };
        // A variant is an element and a tag, and has its fields inside that.
        let field = match (key, inside) {
            (RESULT, [Step::Index(_)]) if spot.is_key => return Words::new([OK], false),
            (RESULT | "union" | "errors", [Step::Index(_), Step::Key(_), field @ ..]) => field,
            (RESULT | "struct" | "fn" | "headers", [Step::Key(_), ..]) => inside,
            _ => &[],
        };
        match (field, spot.is_key) {
            ([], _) => Words::default(),
            (_, true) => Words::new(["string"], false),
            ([.., last], false) => {
                let may_be_2025 = matches!(last, Step::Index(0))
                    && edition::first_of(Edition::V2026, spot.json).is_none();
                let containers = ["array", "object"].into_iter().filter(|_| may_be_2025);
                Words::new(PRIMITIVES.into_iter().chain(containers), true)
            }
        }
    }

    fn mentions(&self, _: &str, json: &Json) -> Vec<Mention> {
        let mut all = Vec::new();
        for definition in json.as_array().unwrap_or_default() {
            for member in definition.as_object().unwrap_or_default() {
                if split_head(&member.key).is_some() {
                    let (name, bytes) = (member.key.clone(), member.span.clone());
                    all.push(Mention { name, bytes, definition: Some(definition.span.clone()) });
                }
                let has_types = ![DOC, "info"].contains(&kind_of(&member.key));
                let mut pending = Vec::from_iter(has_types.then_some(&member.value));
                while let Some(json) = pending.pop() {
                    match &json.data {
                        Data::String(text) if split_head(text).is_some() => {
                            let name = text.trim_end_matches('?').to_owned();
                            all.push(Mention { name, bytes: json.span.clone(), definition: None });
                        }
                        Data::Array(elements) => pending.extend(elements.iter().rev()),
                        Data::Object(members) => {
                            let parts = members.iter().rev().filter(|it| it.key != DOC);
                            pending.extend(parts.map(|it| &it.value));
                        }
                        _ => {}
                    }
                }
            }
        }
        all
    }

    fn is_type(&self, name: &str) -> bool {
        !["errors", "headers", "info"].contains(&kind_of(name))
    }

    fn refuses_renaming(&self, old: &str, new: &str) -> Option<String> {
        let kind = kind_of(old);
        match split_head(new) {
            _ if old.ends_with('_') => Some("Telepact itself gives this name a meaning".to_owned()),
            Some((same, rest)) if same == kind && Role::Type.admits(rest) => None,
            _ => Some(format!("the name must be `{kind}.` and one word")),
        }
    }
}
