//! The keywords for bounds, patterns, tags and logic.
//!
//! Output may only accept more. Under a negation a wider type would accept less, so there a type
//! that cannot be written exactly takes the whole negation with it.

use std::ops::Bound;

use schemaglot_ir::value::{Kind, Object, Value};
use schemaglot_ir::{
    Claim, Description, Dictionary, Interval, KeyRule, Leftovers, NodeId, NumberForm, Pattern,
    Record, Schema, Shape, Strings, Tagged,
};

use super::Writer;
use super::compose::{all_of, any_of, described, literal_pattern, object, of_type};

const INEXACT: &str =
    "this depends on a type that JSON Schema cannot say exactly, so it is left out";

/// For each node, whether it and all below it are written without loss.
pub(super) fn exact_nodes(schema: &Schema) -> Vec<bool> {
    let is_lossy = |&id: &NodeId| match schema[id].shape() {
        Shape::Number(it) => {
            it.form() == NumberForm::IntegerLiteral || it.literal_range().is_some()
        }
        Shape::Interval(it) => it.form() == NumberForm::IntegerLiteral,
        Shape::String(it) => !matches!(it, Strings::Any | Strings::OneOf(_) | Strings::Base64),
        Shape::Text(it) => sources(it.patterns()).is_none(),
        Shape::Dictionary(it) => it.rules().iter().any(|rule| sources(rule.patterns()).is_none()),
        Shape::Leftovers(it) => it
            .claims()
            .iter()
            .any(|it| matches!(&it.1, Claim::Matching(pattern) if source(pattern).is_none())),
        Shape::Refined(it) => {
            !matches!(it.refinement().description(), Some(Description::Pattern(_)))
        }
        _ => false,
    };
    let mut parents = vec![Vec::new(); schema.ids().len()];
    for id in schema.ids() {
        schema[id].shape().children().into_iter().for_each(|child| parents[child.index()].push(id));
    }
    let (mut is_exact, mut pending) =
        (vec![true; parents.len()], Vec::from_iter(schema.ids().filter(is_lossy)));
    while let Some(id) = pending.pop() {
        if std::mem::replace(&mut is_exact[id.index()], false) {
            pending.extend(&parents[id.index()]);
        }
    }
    is_exact
}

fn source(pattern: &Pattern) -> Option<&str> {
    if let Description::Pattern(source) = pattern.description() { Some(source) } else { None }
}

fn sources(patterns: &[Pattern]) -> Option<Vec<&str>> {
    patterns.iter().map(source).collect()
}

fn bounded(mut keywords: Object, noun: &str, min: u64, max: Option<u64>) -> Object {
    let bounds =
        [("min", Some(min).filter(|&it| it != u64::from(noun == "Contains"))), ("max", max)];
    keywords.extend(
        bounds.into_iter().filter_map(|(end, bound)| Some((format!("{end}{noun}"), bound?.into()))),
    );
    keywords
}

fn with(mut keywords: Object, key: &str, value: impl Into<Value>) -> Object {
    keywords.insert(key, value);
    keywords
}

impl Writer<'_> {
    pub(super) fn constraint(&mut self, id: NodeId) -> Object {
        let is_exact = |ids: &[NodeId]| ids.iter().all(|it| self.is_exact[it.index()]);
        match self.schema[id].shape() {
            &Shape::Truth(truth) => object([("const", truth.into())]),
            Shape::Interval(interval) => self.interval(id, interval),
            Shape::Text(text) => {
                let lengths =
                    bounded(of_type("string"), "Length", text.min_length(), text.max_length());
                let checks =
                    text.patterns().iter().map(|it| self.described_check(id, it.description()));
                all_of([lengths].into_iter().chain(checks).collect())
            }
            Shape::Sequence(it) => {
                let mut keywords = of_type("array");
                if !it.first().is_empty() {
                    keywords.insert("prefixItems", Value::array(self.each(it.first(), "element")));
                }
                bounded(
                    with(keywords, "items", self.subschema(it.rest(), "element")),
                    "Items",
                    it.min_length(),
                    it.max_length(),
                )
            }
            Shape::Distinct => with(of_type("array"), "uniqueItems", true),
            Shape::Contains(it) => {
                let max = it.max_count().filter(|_| is_exact(&[it.node()]));
                bounded(
                    with(of_type("array"), "contains", self.subschema(it.node(), "element")),
                    "Contains",
                    it.min_count(),
                    max,
                )
            }
            Shape::Keys(it) => {
                let mut keywords =
                    bounded(of_type("object"), "Properties", it.min_count(), it.max_count());
                it.names().inspect(|&names| {
                    _ = keywords.insert("propertyNames", self.subschema(names, "key"))
                });
                keywords
            }
            Shape::Tagged(tagged) => self.tagged(tagged),
            Shape::Dictionary(dictionary) => self.dictionary(id, dictionary),
            Shape::AllOf(all) => all_of(self.each(all, "part")),
            Shape::ExactlyOne(all) if all.len() > 1 && is_exact(all) => {
                object([("oneOf", Value::array(self.each(all, "alternative")))])
            }
            Shape::ExactlyOne(all) => any_of(self.each(all, "alternative")),
            &Shape::Not(inner) if is_exact(&[inner]) => {
                object([("not", self.subschema(inner, "excluded").into())])
            }
            Shape::Not(_) => self.left_out(id, Object::new()),
            Shape::Conditional(it) if is_exact(&[it.condition()]) => {
                let parts = [("if", it.condition()), ("then", it.then()), ("else", it.otherwise())];
                let mut keywords =
                    object(parts.map(|(key, part)| (key, self.subschema(part, key).into())));
                keywords.retain(|key, part| {
                    key == "if" || part.as_object().is_none_or(|it| !it.is_empty())
                });
                keywords
            }
            Shape::Conditional(it) => {
                let then = all_of(self.each(&[it.condition(), it.then()], "then"));
                any_of(vec![then, self.subschema(it.otherwise(), "else")])
            }
            Shape::Leftovers(leftovers) => self.leftovers(id, leftovers),
            _ => self.unknown(id),
        }
    }

    fn each(&mut self, ids: &[NodeId], hint: &str) -> Vec<Object> {
        ids.iter().map(|&it| self.subschema(it, hint)).collect()
    }

    fn left_out(&mut self, id: NodeId, wider: Object) -> Object {
        self.losses.add(id, INEXACT);
        wider
    }

    pub(super) fn described_check(&mut self, id: NodeId, description: &Description) -> Object {
        match description {
            Description::Pattern(source) => return object([("pattern", (**source).into())]),
            Description::Format(name) => {
                self.losses.add(id, "validators need not check `format`");
                return object([("format", (**name).into())]);
            }
            _ if matches!(self.schema[id].shape(), Shape::Refined(_)) => self.losses.add_check(id),
            other => self.losses.add(id, format!("{other} is left out")),
        }
        Object::new()
    }

    fn interval(&mut self, id: NodeId, interval: &Interval) -> Object {
        if interval.form() == NumberForm::IntegerLiteral {
            self.losses.add(id, "JSON Schema's `integer` also takes `1.0`");
        }
        let mut keywords =
            of_type(if interval.form() == NumberForm::Any { "number" } else { "integer" });
        for (bound, closed, open) in [
            (interval.min(), "minimum", "exclusiveMinimum"),
            (interval.max(), "maximum", "exclusiveMaximum"),
        ] {
            match bound {
                Bound::Included(end) => _ = keywords.insert(closed, end.clone()),
                Bound::Excluded(end) => _ = keywords.insert(open, end.clone()),
                Bound::Unbounded => {}
            }
        }
        let steps = interval.steps().iter().map(|it| object([("multipleOf", it.clone().into())]));
        all_of([keywords].into_iter().chain(steps).collect())
    }

    fn tagged(&mut self, tagged: &Tagged) -> Object {
        let mut variants = Vec::new();
        for variant in tagged.variants() {
            let Shape::Record(record) = self.schema[variant.node()].shape() else { continue };
            // Any node will do for the tag, whose schema is replaced.
            let tag = schemaglot_ir::Field::required(tagged.key(), self.schema.root());
            let fields = [tag].into_iter().chain(record.fields().iter().cloned());
            let mut keywords = self.record(
                &Record::new(fields)
                    .with_others(record.others())
                    .with_key_prefix(record.key_prefix()),
            );
            if let Some((_, Value::Object(properties))) =
                keywords.iter_mut().find(|it| it.0 == "properties")
            {
                properties.insert(tagged.key(), object([("const", variant.name().into())]));
            }
            variants.push(described(variant.doc().or(self.schema[variant.node()].doc()), keywords));
        }
        any_of(variants)
    }

    fn dictionary(&mut self, id: NodeId, dictionary: &Dictionary) -> Object {
        let mut declared = self.record(dictionary.declared());
        declared.remove("additionalProperties");
        let names: Vec<&str> = dictionary.declared().fields().iter().map(|it| it.name()).collect();
        let (mut matching, mut unmatched) = (Object::new(), Vec::new());
        for rule in dictionary.rules() {
            let Some(patterns) = sources(rule.patterns()) else {
                self.losses.add(id, INEXACT);
                continue;
            };
            let values = self.subschema(rule.node(), "value");
            if !rule.is_for_matches() {
                unmatched.push((patterns, values));
                continue;
            }
            let key = sparing(patterns[0], rule, &names);
            let earlier = matching.get(&key).and_then(Value::as_object).cloned();
            matching.insert(&key, all_of(earlier.into_iter().chain([values]).collect()));
        }
        let is_usual = |patterns: &[&str]| {
            patterns.len() == matching.len() && patterns.iter().all(|it| matching.get(it).is_some())
        };
        if let Some((_, values)) = unmatched.pop_if(|last| is_usual(&last.0)) {
            declared.insert("additionalProperties", values);
        }
        if !matching.is_empty() {
            declared.insert("patternProperties", matching);
        }
        let apart = unmatched.into_iter().map(|(patterns, values)| {
            object([
                ("properties", taking_anything(&names)),
                ("patternProperties", taking_anything(&patterns)),
                ("additionalProperties", values.into()),
            ])
        });
        all_of([declared].into_iter().chain(apart).collect())
    }

    /// Each claim is a schema that evaluates just those parts, and is an `if` so that it may fail.
    fn leftovers(&mut self, id: NodeId, leftovers: &Leftovers) -> Object {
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
            guard.inspect(|&guard| {
                _ = evaluating
                    .insert("not", object([("not", self.subschema(guard, "guard").into())]))
            });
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

/// `patternProperties` also rules over declared keys, so its pattern must spare those.
fn sparing(pattern: &str, rule: &KeyRule, declared: &[&str]) -> String {
    let hit: Vec<String> = declared
        .iter()
        .filter(|it| rule.applies_to(it) != Some(false))
        .map(|it| literal_pattern(it))
        .collect();
    if hit.is_empty() {
        pattern.to_owned()
    } else {
        format!(r"^(?!(?:{})$)[\s\S]*?(?:{pattern})", hit.join("|"))
    }
}
