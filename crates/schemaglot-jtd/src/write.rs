//! From the IR to a schema. A type that has a name, or is met again, becomes a definition.

use std::collections::{HashMap, HashSet, VecDeque};
use std::ops::Bound;

use crate::ir::{
    Budget, Choice, ChoiceTag, Conversion, Field, Interval, Losses, Names, NodeId, NumberForm,
    Record, Shape, StringSet, Text, TextForm,
};
use crate::value::text::quote;
use crate::value::{Kind, Kinds, Object};
use crate::{Number, Schema, Value, types};

/// Deeper types become definitions, since many JSON parsers stop at 128 levels.
const MAX_DEPTH: usize = 24;
const MAX_NAME_BYTES: usize = 100;
/// Variants cannot be shared, so they are spelt out in each union. That may take this many steps, one for each part.
const VARIANT_STEPS: usize = 1 << 18;

pub(crate) fn knows(shape: &Shape) -> bool {
    shape.as_interval().is_some() || shape.as_text().is_some_and(|text| !text.is_bounded())
}

pub(crate) fn write(schema: &Schema) -> Conversion {
    let mut writer = Writer {
        schema,
        losses: Losses::new(schema),
        names: Names::new(),
        met: HashSet::new(),
        defined: HashMap::new(),
        pending: VecDeque::new(),
        depth: 0,
        budget: Budget::new(VARIANT_STEPS),
    };
    let (mut document, mut definitions) = (writer.subschema(schema.root(), "root"), Object::new());
    while let Some(id) = writer.pending.pop_front() {
        let form = described(writer.form(id), schema[id].doc());
        definitions.push((writer.defined[&id].clone(), form.into()));
    }
    if !definitions.is_empty() {
        document.insert("definitions", definitions);
    }
    writer.losses.finish(format!("{:#}\n", Value::from(document)))
}

fn keyword(name: &str, value: impl Into<Value>) -> Object {
    Object::from_iter([(name.to_owned(), value.into())])
}

fn described(mut form: Object, doc: Option<&str>) -> Object {
    if let Some(doc) = doc {
        form.insert("metadata", keyword("description", doc.trim()));
    }
    form
}

struct Writer<'a> {
    schema: &'a Schema,
    losses: Losses<'a>,
    names: Names,
    met: HashSet<NodeId>,
    defined: HashMap<NodeId, String>,
    pending: VecDeque<NodeId>,
    depth: usize,
    budget: Budget,
}

impl<'a> Writer<'a> {
    /// The schema for one use of a type. `hint` names a definition that has no name of its own.
    fn subschema(&mut self, id: NodeId, hint: &str) -> Object {
        let schema = self.schema;
        let core = schema.sole_alternative(id).unwrap_or(id);
        let is_large = match schema[core].shape() {
            Shape::Kinds(Kinds::ALL | Kinds::BOOLEAN) | Shape::Interval(_) => false,
            other => other.as_text() != Some(&Text::new()),
        };
        let name =
            [core, id].iter().find_map(|&it| schema[it].name()).filter(|it| !it.starts_with('$'));
        let mut form =
            if is_large && (name.is_some() || !self.met.insert(core) || self.depth >= MAX_DEPTH) {
                let name = self.defined.entry(core).or_insert_with(|| {
                    self.pending.push_back(core);
                    self.names.claim(name.unwrap_or(hint), MAX_NAME_BYTES)
                });
                keyword("ref", name.as_str())
            } else {
                described(self.form(core), schema[core].doc())
            };
        if core != id && schema.kinds(id).contains(Kind::Null) && !form.is_empty() {
            form.insert("nullable", true);
        }
        described(form, schema[id].doc().filter(|_| core != id))
    }

    fn form(&mut self, id: NodeId) -> Object {
        self.depth += 1;
        let form = match self.schema[id].shape() {
            Shape::Kinds(Kinds::ALL) => Object::new(),
            Shape::Kinds(Kinds::BOOLEAN) => keyword("type", "boolean"),
            Shape::Interval(it) if **it == Interval::new(NumberForm::Any) => {
                keyword("type", "float64")
            }
            Shape::Interval(interval) => self.interval(id, interval),
            Shape::Text(it) if it.form() == TextForm::Any => keyword("type", "string"),
            Shape::Text(it) if it.form() == TextForm::UpperCaseTimestamp => {
                keyword("type", "timestamp")
            }
            Shape::Text(it) if it.form() == TextForm::Timestamp => self.widen(
                id,
                "`timestamp` would refuse a lower-case `t` or `z`, so any string is taken",
            ),
            Shape::Constants(it) => keyword("enum", it.values().to_vec()),
            Shape::List(list) if let Some(element) = list.element() => {
                if !list.allows_any_length() {
                    self.losses.add(id, "JSON Type Definition cannot limit the length of an array");
                }
                keyword("elements", self.subschema(element, "element"))
            }
            Shape::Record(record) => self.record(id, record),
            Shape::Union(union) => {
                self.losses.add(id, "JSON Type Definition cannot ask for exactly one key");
                self.record(
                    id,
                    &Record::new(
                        union.tags().iter().map(|it| Field::optional(it.name(), it.node())),
                    ),
                )
            }
            Shape::Refined(refined) => {
                self.losses.add_check(id);
                self.subschema(refined.base(), "base")
            }
            Shape::AnyOf(_) => self.choice(id).unwrap_or_else(|| {
                self.widen(id, "JSON Type Definition has no alternatives without a tag")
            }),
            _ => self.widen(
                id,
                &format!("JSON Type Definition has no type for {}", self.schema.describe(id)),
            ),
        };
        self.depth -= 1;
        form
    }

    fn interval(&mut self, id: NodeId, interval: &Interval) -> Object {
        let is_within = |wider: &Interval| {
            let has = |bound: Bound<&Number>| matches!(bound, Bound::Included(end) | Bound::Excluded(end) if wider.contains(end));
            interval.form() != NumberForm::Any && has(interval.min()) && has(interval.max())
        };
        let nearest = types::integers().into_iter().find(|it| is_within(&it.1));
        if nearest.as_ref().is_none_or(|it| it.1 != *interval) {
            self.losses.add(id, format!("JSON Type Definition has no type for {interval}"));
        }
        keyword("type", nearest.map_or("float64", |it| it.0))
    }

    fn record(&mut self, id: NodeId, record: &Record) -> Object {
        match record.others() {
            Some(others) if record.fields().is_empty() && record.key_prefix().is_empty() => {
                keyword("values", self.subschema(others, "value"))
            }
            _ => self.properties(id, record, None),
        }
    }

    /// A variant leaves out its `tag`.
    fn properties(&mut self, id: NodeId, record: &Record, tag: Option<&str>) -> Object {
        let mut form = Object::new();
        for (name, is_required) in [("properties", true), ("optionalProperties", false)] {
            let fields = record
                .fields()
                .iter()
                .filter(|it| it.is_required() == is_required && Some(it.name()) != tag);
            let member = |it: &Field| {
                (
                    it.name().to_owned(),
                    described(self.subschema(it.node(), it.name()), it.doc()).into(),
                )
            };
            let members: Object = fields.map(member).collect();
            if !members.is_empty() {
                form.insert(name, members);
            }
        }
        if form.is_empty() {
            form.insert("properties", Object::new());
        }
        if let Some(others) = record.others() {
            if !self.schema.takes_everything(others) || !record.key_prefix().is_empty() {
                self.losses.add(id, "`additionalProperties` takes any other key, with any value");
            }
            form.insert("additionalProperties", true);
        }
        form
    }

    /// Lists of strings as one list, or records as the variants of a tag.
    fn choice(&mut self, id: NodeId) -> Option<Object> {
        let (schema, mut alternatives) = (self.schema, Vec::new());
        for alternative in schema.alternatives(id) {
            self.budget.take(1)?;
            alternatives.extend((schema.kinds(alternative) != Kinds::NULL).then_some(alternative));
        }
        let mut form =
            match alternatives.iter().map(|&it| self.listed(it)).collect::<Option<Vec<_>>>() {
                Some(lists) => {
                    let all: StringSet = lists.into_iter().flat_map(StringSet::iter).collect();
                    (all.iter().len() > 0).then(|| keyword("enum", Value::array(all.iter())))?
                }
                None => self.discriminated(&alternatives)?,
            };
        if schema.kinds(id).contains(Kind::Null) {
            form.insert("nullable", true);
        }
        Some(form)
    }

    fn listed(&self, id: NodeId) -> Option<&'a StringSet> {
        let schema = self.schema;
        let choices = schema[schema.sole_alternative(id)?].shape().as_listed()?;
        self.budget.take(choices.iter().len())?;
        (!schema.kinds(id).contains(Kind::Null)).then_some(choices)
    }

    fn discriminated(&mut self, ids: &[NodeId]) -> Option<Object> {
        let schema = self.schema;
        let records: Vec<&Record> =
            ids.iter().map(|&it| schema[it].shape().as_record()).collect::<Option<_>>()?;
        let choice = Choice::new(schema, ids, &self.budget);
        // A discriminator is a list of strings and nothing more.
        let (key, tags) =
            choice.exclusive_tags().filter(ChoiceTag::is_required).find_map(|tag| {
                let lists =
                    records.iter().map(|record| self.listed(record.field(tag.key())?.node()));
                Some((tag.key().to_owned(), lists.collect::<Option<Vec<_>>>()?))
            })?;
        self.budget.take(
            records.iter().zip(&tags).map(|(it, tags)| it.fields().len() * tags.iter().len()).sum(),
        )?;
        let mut mapping = Object::new();
        for ((&id, record), tags) in ids.iter().zip(records).zip(tags) {
            if tags.iter().len() > 1 {
                let lost =
                    format!("JTD refuses an object that repeats {} with another tag", quote(&key));
                self.losses.add(id, lost);
            }
            for tag in tags.iter() {
                mapping.push((
                    tag.to_owned(),
                    described(self.properties(id, record, Some(&key)), schema[id].doc()).into(),
                ));
            }
        }
        Some(keyword("discriminator", key).into_iter().chain(keyword("mapping", mapping)).collect())
    }

    /// The simplest form that takes every kind of value that `id` does.
    fn widen(&mut self, id: NodeId, lost: &str) -> Object {
        self.losses.add(id, lost);
        let kinds = self.schema.kinds(id);
        let mut form = match kinds.iter().filter(|&it| it != Kind::Null).collect::<Vec<_>>()[..] {
            [Kind::Boolean] => keyword("type", "boolean"),
            [Kind::Number] => keyword("type", "float64"),
            [Kind::String] => keyword("type", "string"),
            [Kind::Array] => keyword("elements", Object::new()),
            [Kind::Object] => keyword("values", Object::new()),
            _ => return Object::new(),
        };
        if kinds.contains(Kind::Null) {
            form.insert("nullable", true);
        }
        form
    }
}
