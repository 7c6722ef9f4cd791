//! The keywords for arrays and objects.

use schemaglot_ir::value::{Kind, Object, Value};
use schemaglot_ir::{Claim, Description, KeyRule, Leftovers, List, NodeId, Pattern, Record, Union};

use super::Writer;
use super::compose::{all_of, any_of, bounded, described, literal_pattern, object, of_type, with};

pub(super) fn source(pattern: &Pattern) -> Option<&str> {
    if let Description::Pattern(source) = pattern.description() { Some(source) } else { None }
}

impl Writer<'_> {
    pub(super) fn list(&mut self, list: &List) -> Object {
        let mut keywords = of_type("array");
        if !list.first().is_empty() {
            keywords.insert("prefixItems", self.each(list.first(), "element"));
        }
        if let Some(rest) = list.rest() {
            keywords.insert("items", self.subschema(rest, "element"));
        }
        if list.is_distinct() {
            keywords.insert("uniqueItems", true);
        }
        let mut parts = vec![bounded(keywords, "Items", list.min_length(), list.max_length())];
        for it in list.contains() {
            let contains = object([("contains", self.subschema(it.node(), "element").into())]);
            let max = it.max_count().filter(|_| self.is_exact[it.node().index()]);
            parts.push(bounded(contains, "Contains", it.min_count(), max));
        }
        all_of(parts)
    }

    pub(super) fn union(&mut self, union: &Union) -> Object {
        let tags = self.properties(union.tags().iter().map(|it| (it.name(), it.node(), it.doc())));
        let closed =
            with(with(of_type("object"), "properties", tags), "additionalProperties", false);
        bounded(closed, "Properties", 1, Some(1))
    }

    pub(super) fn record(&mut self, id: NodeId, record: &Record) -> Object {
        let (mut keywords, fields) = (of_type("object"), record.fields());
        if !fields.is_empty() {
            let members = fields.iter().map(|it| (it.name(), it.node(), it.doc()));
            keywords.insert("properties", self.properties(members));
        }
        if record.required().count() > 0 {
            keywords.insert("required", Value::array(record.required().map(|it| it.name())));
        }
        let (min, max) = record.count();
        let mut parts =
            vec![bounded(self.other_keys(id, record, keywords), "Properties", min, max)];
        let names = record.names().map(|names| self.subschema(names, "key"));
        parts.extend(
            prefixed_names(record)
                .into_iter()
                .chain(names)
                .map(|it| object([("propertyNames", it.into())])),
        );
        all_of(parts)
    }

    fn other_keys(&mut self, id: NodeId, record: &Record, mut keywords: Object) -> Object {
        let mut by_pattern = Object::new();
        for KeyRule(pattern, node) in record.key_rules() {
            let Some(key) = sparing(pattern, record) else { return self.left_out(id, keywords) };
            let earlier = by_pattern.get(&key).and_then(Value::as_object).cloned();
            let values = self.subschema(*node, "value");
            by_pattern.insert(key, all_of(earlier.into_iter().chain([values]).collect()));
        }
        if !by_pattern.is_empty() {
            keywords.insert("patternProperties", by_pattern);
        }
        match record.others().map(|others| self.subschema(others, "value")) {
            None => with(keywords, "additionalProperties", false),
            Some(others) if others.is_empty() => keywords,
            Some(others) => with(keywords, "additionalProperties", others),
        }
    }

    fn properties<'a>(
        &mut self,
        members: impl Iterator<Item = (&'a str, NodeId, Option<&'a str>)>,
    ) -> Value {
        Value::object(
            members.map(|(name, node, doc)| (name, described(doc, self.subschema(node, name)))),
        )
    }

    /// Each claim is a schema that evaluates just those parts, and is an `if` so that it may fail.
    pub(super) fn leftovers(&mut self, id: NodeId, leftovers: &Leftovers) -> Object {
        let is_array = leftovers.kind() == Kind::Array;
        let (keywords, mut claims) = (of_type(leftovers.kind().name()), Vec::new());
        for (guard, claim) in leftovers.claims() {
            let mut evaluating = match claim {
                Claim::Keys(keys) => {
                    object([("properties", taking_anything(&Vec::from_iter(keys.iter())))])
                }
                Claim::Matching(pattern) if let Some(source) = source(pattern) => {
                    object([("patternProperties", taking_anything(&[source]))])
                }
                Claim::First(0) => continue,
                &Claim::First(count) => object([("prefixItems", Value::array(vec![true; count]))]),
                &Claim::Fitting(node) => {
                    object([("contains", self.subschema(node, "element").into())])
                }
                Claim::Everything => {
                    object([(if is_array { "items" } else { "additionalProperties" }, true.into())])
                }
                _ => return self.left_out(id, keywords),
            };
            // The negations hide what the guard itself evaluates.
            if let Some(guard) = *guard {
                evaluating.insert("not", object([("not", self.subschema(guard, "guard").into())]));
            }
            claims.push(object([("if", evaluating.into())]));
        }
        let keywords = if claims.is_empty() {
            keywords
        } else {
            with(keywords, "allOf", Value::array(claims))
        };
        with(
            keywords,
            if is_array { "unevaluatedItems" } else { "unevaluatedProperties" },
            self.subschema(leftovers.rest(), "rest"),
        )
    }
}

fn taking_anything(keys: &[&str]) -> Value {
    Value::object(keys.iter().map(|&key| (key, true)))
}

/// The schema of the keys of a record whose other keys need a prefix.
fn prefixed_names(record: &Record) -> Option<Object> {
    let prefix = Some(record.key_prefix()).filter(|it| !it.is_empty())?;
    let start = format!("^{}", literal_pattern(prefix));
    let patterns = record.key_rules().iter().map(|rule| source(&rule.0)).chain([Some(&*start)]);
    let mut names: Vec<Object> =
        patterns.map(|it| Some(object([("pattern", it?.into())]))).collect::<Option<_>>()?;
    let exempt = Vec::from_iter(
        record.fields().iter().map(|it| it.name()).filter(|it| !it.starts_with(prefix)),
    );
    names.extend((!exempt.is_empty()).then(|| object([("enum", exempt.into())])));
    Some(any_of(names))
}

/// `patternProperties` also rules over declared keys, so its pattern must spare those.
fn sparing(pattern: &Pattern, record: &Record) -> Option<String> {
    let keys = record.fields().iter().map(|field| field.name());
    let hit = Vec::from_iter(
        keys.filter(|it| pattern.matcher().matches(it) != Some(false)).map(literal_pattern),
    );
    let source = source(pattern)?;
    Some(if hit.is_empty() {
        source.to_owned()
    } else {
        format!(r"^(?!(?:{})$)[\s\S]*?(?:{source})", hit.join("|"))
    })
}
