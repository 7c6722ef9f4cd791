//! Help for someone who writes a schema.

use crate::ir::{Findings, Language, Mention, Source, Spot, Words};
use crate::syntax::keywords::{
    ABOVE_TYPES, BEFORE_TYPES, HEADER, OUTER, PROPERTY_KEYWORDS, SPECIFICATIONS,
};
use crate::syntax::{self, MAX_IDENTIFIER_BYTES, PRIMITIVES, START, Token, is_forbidden};
use crate::value::tree::Json;
use crate::{Limits, Medea, SchemaError, check};

impl Language for Medea {
    fn is_data(&self) -> bool {
        false
    }

    fn words_at(&self, spot: &Spot<'_>) -> Words {
        let (above, line) = spot.before.rsplit_once('\n').unwrap_or(("", spot.before));
        let types = || Words::new(PRIMITIVES.map(|it| it.0), true);
        let keywords = |all: &[&str]| Words::new(all.iter().copied(), false);
        let mut first_words = above.lines().rev().filter_map(|it| it.split_whitespace().next());
        match first_words.find(|word| *word == HEADER || SPECIFICATIONS.contains(word)) {
            _ if line.trim() == HEADER => keywords(&[START]),
            _ if BEFORE_TYPES.contains(&line.trim()) => types(),
            _ if !line.trim().is_empty() => Words::default(),
            _ if line.is_empty() => keywords(&[HEADER]),
            _ if line.len() <= OUTER && line != "\t\t" => keywords(&SPECIFICATIONS),
            Some("$properties") => keywords(&PROPERTY_KEYWORDS),
            Some(keyword) if ABOVE_TYPES.contains(&keyword) => types(),
            _ => Words::default(),
        }
    }

    fn mentions(&self, text: &str, _: &Json) -> Vec<Mention> {
        let source = Source::new("", text);
        let schemata = syntax::parse(&source, &mut Findings::new(&Limits::new()));
        let mention = |token: Token<'_>, definition| Mention {
            name: token.text.to_owned(),
            bytes: token.span().bytes(),
            definition,
        };
        let starts = schemata.iter().map(|schema| {
            text[..schema.name.span().bytes().start].rfind('\n').map_or(0, |at| at + 1)
        });
        let ends = starts.clone().skip(1).chain([text.len()]);
        let mut all = Vec::new();
        for ((schema, start), end) in schemata.iter().zip(starts).zip(ends) {
            all.push(mention(schema.name, Some(start..start + text[start..end].trim_end().len())));
            all.extend(check::references(schema).into_iter().map(|it| mention(it.0, None)));
        }
        all.retain(|it| it.name == START || !it.name.is_empty() && !it.name.starts_with('$'));
        all.sort_by_key(|it| it.bytes.start);
        all
    }

    fn refuses_renaming(&self, old: &str, new: &str) -> Option<String> {
        let reason = if old == START {
            "every file needs `$start`"
        } else if new.starts_with('$') {
            "a name cannot start with `$`"
        } else if new.is_empty() || new.len() > MAX_IDENTIFIER_BYTES || new.contains(is_forbidden) {
            "a name has from 1 to 32 bytes, and no spaces"
        } else {
            return None;
        };
        Some(reason.to_owned())
    }

    fn format(&self, source: &Source) -> Option<Result<String, SchemaError>> {
        Some(syntax::mend(source))
    }
}
