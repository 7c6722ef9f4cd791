//! What the alternatives of a choice are called.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use schemaglot::Value;
use schemaglot::ir::{Choice, ChoiceTag, Field, NodeId, Span};
use schemaglot::value::Kind;

use super::words::{camel_identifier, camel_names, join, part};
use super::{Wish, fingerprint};
use crate::facts::Survey;
use crate::naming::words::without_prefix;

/// A title with more words is a sentence.
const MAX_TITLE_WORDS: usize = 6;
/// So many keys, or words of a description, make a name.
const MAX_PARTS: usize = 3;

/// A constant as a document's author would say it.
pub(crate) fn spoken(constant: &Value) -> String {
    match constant {
        Value::String(text) => text.to_string(),
        Value::Number(number) => number.to_i64().map_or(number.to_string(), |it| it.to_string()),
        other => other.to_string(),
    }
}

pub(crate) fn kind_label(kind: Kind) -> String {
    if kind == Kind::Array { "List".to_owned() } else { part(kind.name()) }
}

impl Survey {
    /// The name of the definition that a node only refers to.
    pub(crate) fn definition_label(&self, id: NodeId) -> Option<String> {
        self.aliases(id).find_map(|id| self.name(id)).map(|name| part(without_prefix(name)))
    }

    pub(crate) fn title_label(&self, id: NodeId) -> Option<String> {
        let title = self.annotation(id, "title")?.as_str()?;
        (1..=MAX_TITLE_WORDS).contains(&title.split_whitespace().count()).then(|| part(title))
    }

    /// A listed value is named after itself. A number or a boolean has a title, if it has one.
    pub(crate) fn constant_wish(&self, constant: &Value, alternative: Option<NodeId>) -> Wish {
        let text = spoken(constant);
        let mut wish = Wish::for_text(&text, camel_names(&text));
        if constant.kind() != Kind::String {
            let title =
                alternative.and_then(|id| self.title_label(id).or(self.definition_label(id)));
            wish.names.splice(..0, title.as_deref().map(camel_identifier));
            wish.names.push(join(&kind_label(constant.kind()), &part(&text)));
            wish.rank += 1;
        }
        wish
    }

    /// The tag that tells some objects apart. Of several, one of strings is preferred.
    pub(crate) fn best_tag<'a>(
        &'a self,
        alternatives: &'a [NodeId],
        will_do: impl Fn(&ChoiceTag<'_>) -> bool,
    ) -> Option<ChoiceTag<'a>> {
        let has_other_kinds = |tag: &ChoiceTag<'_>| {
            let mut constants = tag.values().iter().flatten().flat_map(|values| values.constants());
            constants.any(|constant| constant.kind() != Kind::String)
        };
        let choice = Choice::new(&self.schema, alternatives, &self.budget);
        let tags = choice.exclusive_tags().filter(will_do);
        tags.min_by_key(|tag| (!tag.is_required(), has_other_kinds(tag), tag.key()))
    }

    /// A wish for each of some alternatives that all have values of `kind`.
    pub(crate) fn alternative_wishes(&self, alternatives: &[NodeId], kind: Kind) -> Vec<Wish> {
        let tag = self.best_tag(alternatives, |_| kind == Kind::Object);
        let keys: Vec<[BTreeSet<&str>; 2]> =
            alternatives.iter().map(|&id| self.keys(id, kind)).collect();
        let mut uses = [HashMap::<&str, usize>::new(), HashMap::new()];
        for (counts, sets) in
            uses.iter_mut().zip([0, 1].map(|sort| keys.iter().map(move |own| &own[sort])))
        {
            sets.flatten().for_each(|key| *counts.entry(key).or_default() += 1);
        }
        let wish = |(index, &id): (usize, &NodeId)| {
            let mut names = Vec::new();
            let mut tags: Vec<&Value> = tag
                .iter()
                .flat_map(|tag| &tag.values()[index])
                .flat_map(|values| values.constants())
                .collect();
            tags.sort_by_cached_key(|constant| spoken(constant));
            if let [Value::String(only)] = tags[..] {
                names.extend(camel_names(only));
            }
            names.extend(self.definition_label(id).into_iter().chain(self.title_label(id)));
            if let Some(tag) = tag.as_ref().filter(|_| !tags.is_empty()) {
                let values =
                    Vec::from_iter(tags.iter().take(MAX_PARTS).map(|it| part(&spoken(it))))
                        .join("Or");
                names.push(if tags[0].kind() == Kind::String {
                    values
                } else {
                    join(&part(tag.key()), &values)
                });
            }
            // A key that it alone requires, or else one that it alone declares.
            for (own, counts) in keys[index].iter().zip(&uses) {
                names.extend(own.iter().find(|key| counts[**key] == 1).map(|key| part(key)));
            }
            names.push(self.constants_label(id, kind));
            names.extend(
                keys[index]
                    .iter()
                    .filter(|own| !own.is_empty())
                    .map(|own| joined(own.iter().copied())),
            );
            names.push(self.content_label(id, kind, 2));
            names.extend(self.schema[id].doc().map(|doc| joined(doc.split_whitespace())));
            names.retain(|name| !name.is_empty());
            let names = names.iter().map(|name| camel_identifier(name)).collect();
            let rank = if let [Value::String(only)] = tags[..] {
                Wish::for_text(only, Vec::new()).rank
            } else {
                0
            };
            Wish { names, rank, identity: self.identity(id, &tags) }
        };
        alternatives.iter().enumerate().map(wish).collect()
    }

    /// The keys that an alternative requires, and all that it declares.
    fn keys(&self, id: NodeId, kind: Kind) -> [BTreeSet<&str>; 2] {
        let facts = self.own_facts(id, kind);
        let fields = || {
            let objects = facts.leaves.iter().filter_map(|&leaf| self.shape(leaf).as_record());
            objects
                .flat_map(|object| object.fields())
                .filter(|field| self.schema.kinds(field.node()).iter().next().is_some())
        };
        let required = fields().filter(|field| field.is_required());
        [required.map(|field| field.name()).collect(), fields().map(|field| field.name()).collect()]
    }

    /// The values of the fields that have only one, which together may tell an alternative.
    fn constants_label(&self, id: NodeId, kind: Kind) -> String {
        let facts = self.own_facts(id, kind);
        let objects = facts.leaves.iter().filter_map(|&leaf| self.shape(leaf).as_record());
        let fixed = |field: &Field| {
            Some((field.name().to_owned(), spoken(&self.only_value(&[field.node()])?)))
        };
        let values: BTreeMap<String, String> =
            objects.flat_map(|object| object.fields()).filter_map(fixed).collect();
        joined(values.values().map(String::as_str))
    }

    /// Such as `StringList`, for a value that has nothing else to be named after.
    fn content_label(&self, id: NodeId, kind: Kind, depth: usize) -> String {
        let facts = self.own_facts(id, kind);
        let shapes = || facts.leaves.iter().map(|&leaf| self.shape(leaf));
        if let Some(array) =
            shapes().filter_map(|shape| shape.as_list()).find(|it| !it.first().is_empty())
        {
            let names = ["Single", "Pair", "Triple"];
            return names.get(array.first().len() - 1).unwrap_or(&"Tuple").to_string();
        }
        let inner = shapes().find_map(|shape| match shape.as_list() {
            Some(array) => array.element(),
            None => shape.as_record().filter(|object| object.fields().is_empty())?.every_other(),
        });
        let inner_label = inner.filter(|_| depth > 0).and_then(|inner| {
            self.definition_label(inner).or_else(|| {
                match Vec::from_iter(self.kinds(&[inner]).iter())[..] {
                    [only] => Some(self.content_label(inner, only, depth - 1)),
                    _ => None,
                }
            })
        });
        match inner_label {
            Some(inner) => inner + if kind == Kind::Array { "List" } else { "Map" },
            None => kind_label(kind),
        }
    }

    /// What tells an alternative from the others.
    fn identity(&self, id: NodeId, tags: &[&Value]) -> String {
        let tags = Vec::from_iter(tags.iter().map(|constant| spoken(constant))).join(" ");
        let text = self.schema[id].span().map(|span| self.text_identity(span)).unwrap_or_default();
        format!("{tags} {} {text}", self.definition_label(id).unwrap_or_default())
    }

    /// A digest of some text of the schema, which the order of its parts does not change.
    pub(crate) fn text_identity(&self, span: &Span) -> String {
        let mut text = span.source().bytes()[span.bytes()].to_vec();
        text.retain(|byte| !byte.is_ascii_whitespace());
        self.budget.spend(text.len() / 64);
        text.sort_unstable();
        format!("{:010} {}", text.len(), fingerprint(text.into_iter()))
    }
}

fn joined<'a>(texts: impl Iterator<Item = &'a str>) -> String {
    texts.take(MAX_PARTS).fold(String::new(), |name, text| join(&name, &part(text)))
}
