//! Help for someone who writes a schema.

use crate::ir::{Language, Mention, Spot, Words};
use crate::read::KEYWORDS;
use crate::value::Step;
use crate::value::tree::Json;
use crate::{Jtd, types};

/// The keywords whose members are schemas, and those that are one.
const BY_NAME: [&str; 4] = ["definitions", "properties", "optionalProperties", "mapping"];
const DIRECTLY: [&str; 2] = ["elements", "values"];

impl Language for Jtd {
    fn words_at(&self, spot: &Spot<'_>) -> Words {
        let mut path = spot.path;
        loop {
            path = match path {
                [] if spot.is_key => return Words::new(KEYWORDS.map(|it| it.0), false),
                [Step::Key(key), _, rest @ ..] if BY_NAME.contains(&&**key) => rest,
                [Step::Key(key), rest @ ..] if DIRECTLY.contains(&&**key) => rest,
                [Step::Key(key)] if !spot.is_key => {
                    let types = types::all().map(|it| it.0).filter(|_| &**key == "type");
                    return Words::new(types, &**key == "ref");
                }
                _ => return Words::default(),
            };
        }
    }

    fn mentions(&self, _: &str, json: &Json) -> Vec<Mention> {
        let definitions = json.get("definitions").and_then(Json::as_object).unwrap_or_default();
        let mut all = Vec::from_iter(definitions.iter().map(|it| Mention {
            name: it.key.clone(),
            bytes: it.span.clone(),
            definition: Some(it.span.start..it.value.span.end),
        }));
        let mut pending = vec![json];
        while let Some(schema) = pending.pop() {
            all.extend(schema.get("ref").and_then(|it| {
                Some(Mention {
                    name: it.as_str()?.to_owned(),
                    bytes: it.span.clone(),
                    definition: None,
                })
            }));
            let named = BY_NAME.iter().filter_map(|key| schema.get(key)?.as_object()).flatten();
            pending.extend(named.map(|it| &it.value));
            pending.extend(DIRECTLY.iter().filter_map(|key| schema.get(key)));
        }
        all.sort_by_key(|it| it.bytes.start);
        all
    }

    fn refuses_renaming(&self, _: &str, new: &str) -> Option<String> {
        let is_plain = new.chars().all(|it| it.is_alphanumeric() || "_-.".contains(it));
        (!is_plain || new.is_empty()).then(|| "use letters, digits, `_`, `-` and `.`".to_owned())
    }
}
