//! The members of a schema that no verdict depends on: keeping them, and warning of the mistyped ones.

use schemaglot_ir::Setting;
use schemaglot_ir::value::text::{distance, is_near_miss, nearest, quote};
use schemaglot_ir::value::tree::{Json, Member};
use schemaglot_ir::value::{Kind, Kinds, Value};

use super::{JsonSchemaError, Keyword, Lowerer, Subject, Vocabulary};
use crate::read::Draft;
use crate::read::keywords::{Holds, is_known_annotation};

/// The keywords that give JSON Type Definition away, which is otherwise much like JSON Schema.
const OF_JTD: [&str; 2] = ["elements", "optionalProperties"];

/// A subschema that never applies is among them, so that a writer can say that it is left out.
pub(super) fn of<'a>(
    subject: &'a Subject<'_>,
    kinds: Kinds,
) -> impl Iterator<Item = (String, Value)> + 'a {
    let annotation = move |Member { key, value, .. }: &Member| {
        let name = match Keyword::named(key) {
            None if key == "$vocabulary" => return None,
            // These have become rules.
            None if subject.rules.is_openapi()
                && matches!(&**key, "nullable" | "discriminator") =>
            {
                return None;
            }
            // Up to draft 7 it is ignored there. Under its own name it would start to be checked.
            Some(Keyword::Format) if !subject.keywords.has_any(&[Keyword::Format]) => {
                "format beside $ref"
            }
            None
            | Some(
                Keyword::Title | Keyword::Description | Keyword::Format | Keyword::ContentSchema,
            ) => key,
            Some(Keyword::OldId)
                if subject.rules.draft == Draft::V4 && subject.place.json.get("$id").is_none() =>
            {
                "$id"
            }
            Some(Keyword::Id | Keyword::OldId) => key,
            Some(Keyword::Defs | Keyword::Definitions) => return None,
            Some(_) if value.as_bool().is_some() => return None,
            Some(keyword) if keyword.holds() != Holds::No && !applies(subject, keyword, kinds) => {
                key
            }
            Some(_) => return None,
        };
        Some((name.to_owned(), value.to_value()))
    };
    subject.place.json.as_object().unwrap_or_default().iter().filter_map(annotation)
}

/// Whether the subschemas of a keyword can apply to a value of one of these kinds.
fn applies(subject: &Subject<'_>, keyword: Keyword, kinds: Kinds) -> bool {
    use Keyword::*;
    let keywords = &subject.keywords;
    keywords.has_any(&[keyword])
        && match keyword {
            If => keywords.has_any(&[Then, Else]),
            Then | Else => keywords.has_any(&[If]),
            AdditionalItems => {
                kinds.contains(Kind::Array)
                    && keywords.get(Items).and_then(Json::as_array).is_some()
            }
            PrefixItems | Items | Contains | UnevaluatedItems => kinds.contains(Kind::Array),
            Properties
            | PatternProperties
            | AdditionalProperties
            | PropertyNames
            | UnevaluatedProperties => kinds.contains(Kind::Object),
            _ => true,
        }
}

/// Whether a key means nothing to this draft, nor to any tool that we know of.
pub(super) fn is_unknown(key: &str, draft: Draft) -> bool {
    match Keyword::named(key) {
        Some(keyword) => {
            !keyword.drafts().contains(&draft)
                && (keyword.vocabulary() != Vocabulary::Core || key.ends_with("Ref"))
        }
        None => !is_known_annotation(key),
    }
}

impl<'a> Lowerer<'a> {
    pub(super) fn warn_of_unknown_keywords(&mut self, subject: &Subject<'a>) {
        let draft = subject.rules.draft;
        for member in subject.place.json.as_object().unwrap_or_default() {
            let key = member.key.as_str();
            let own_keywords = &self.resources.dialect.own_keywords;
            if own_keywords.contains_key(key) {
                continue;
            }
            let own_names = || own_keywords.keys().map(String::as_str);
            // A key that starts with `x-` is taken as meant, unless it is surely a slip for an own one.
            let is_slip =
                Keyword::named(key).is_none() && own_names().any(|own| is_near_miss(key, own));
            let is_odd = is_slip || is_unknown(key, draft) || is_stray_field(subject, member);
            if !is_odd || !self.near_misses.insert(key) {
                continue;
            }
            let Some((help, is_surely_meant)) = self.meaning_of_unknown(subject, member) else {
                continue;
            };
            let error = JsonSchemaError::UnknownKeyword { keyword: key.into(), draft };
            let span = self.key_span(subject, member);
            // A schema that names its draft says what it is. Any other has only been taken for one.
            let is_unmarked =
                |resource| self.resources.root(resource).json.get("$schema").is_none();
            let is_doubt = is_surely_meant
                && !subject.rules.is_openapi()
                && [0, subject.place.resource].into_iter().all(is_unmarked);
            let findings = &mut self.resources.findings;
            if is_doubt { findings.doubt(error, &span) } else { findings.warning(error, &span) }
                .help(|| help)
                .settings(&[Setting::Dialect]);
        }
    }

    /// What an unknown key may stand for, and whether its author has almost surely meant a rule.
    fn meaning_of_unknown(&self, subject: &Subject<'a>, member: &Member) -> Option<(String, bool)> {
        let (key, draft) = (member.key.as_str(), subject.rules.draft);
        if is_stray_field(subject, member) {
            return Some(("the fields of an object go under `properties`".to_owned(), true));
        } else if let Some(keyword) = Keyword::named(key) {
            let help = match keyword.drafts() {
                _ if subject.rules.is_openapi() && draft == Draft::V4 => {
                    "it came with OpenAPI 3.1".to_owned()
                }
                drafts if draft < *drafts.start() => {
                    format!("it came with {}; name that in `$schema`", drafts.start())
                }
                drafts => format!("it ended with {}", drafts.end()),
            };
            // Without a tuple beside it, which 2020-12 refuses, this one has never had an effect.
            return Some((help, keyword != Keyword::AdditionalItems));
        }
        if OF_JTD.contains(&key) && member.value.as_object().is_some() {
            return Some((
                format!("for JSON Type Definition, name `jtd` with {}", Setting::Dialect),
                true,
            ));
        }
        let acting = |name: &&str| !matches!(*name, "id" | "title" | "description");
        let own = self.resources.dialect.own_keywords.keys().map(String::as_str);
        let meant = nearest(key, own.chain(Keyword::NAMES.iter().copied().filter(acting)))?;
        let is_slip = subject.place.json.get(meant).is_none() && is_slip_for(key, meant);
        Some((format!("did you mean {}?", quote(meant)), is_slip))
    }
}

/// Whether `key` is so near a keyword that it can hardly be a word of the author's own, as `note` is.
fn is_slip_for(key: &str, keyword: &str) -> bool {
    const LETTERS_PER_SLIP: usize = 6;
    is_near_miss(key, keyword)
        || keyword.len() >= 4 && distance(key, keyword) <= (keyword.len() / LETTERS_PER_SLIP).max(1)
}

/// Whether a member is a schema with a `type`, in that of an object which says nothing else of its members.
fn is_stray_field(subject: &Subject<'_>, member: &Member) -> bool {
    let is_field = |it: &Member| {
        (it.key == "id"
            || is_unknown(&it.key, subject.rules.draft) && Keyword::named(&it.key).is_none())
            && it.value.get("type").is_some_and(|name| name.as_str().is_some())
    };
    let says_little = |it: &Member| {
        is_field(it) || ["$schema", "type", "required", "title", "description"].contains(&&*it.key)
    };
    is_field(member)
        && subject.keywords.text(Keyword::Type) == Some("object")
        && subject.place.json.as_object().unwrap_or_default().iter().all(says_little)
}
