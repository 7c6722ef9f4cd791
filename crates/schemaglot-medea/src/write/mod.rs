//! From the IR to a Medea file.

mod names;

use std::collections::HashMap;
use std::fmt::Write;

use names::{Namer, Subject, primitive};

use crate::Schema;
use crate::ir::{
    Conversion, Field, Interval, List, Losses, NodeId, NumberForm, Record, Shape, TextForm,
};
use crate::syntax::{PRIMITIVES, is_forbidden};
use crate::value::Kind;

pub(crate) fn write(schema: &Schema) -> Conversion {
    let mut writer =
        Writer { schema, namer: Namer::new(schema), name: String::new(), text: String::new() };
    // Named schemata keep their order, and the others follow the first that uses them.
    let order: HashMap<NodeId, usize> = schema.entries().map(|(_, id)| id).zip(1..).collect();
    let mut blocks: Vec<(usize, String)> = Vec::new();
    while let Some((subject, name, user)) = writer.namer.next_unwritten() {
        let rank = match (subject, user) {
            (_, None) => 0,
            (Subject::Node(id), _) if order.contains_key(&id) => order[&id],
            (_, Some(user)) => blocks[user].0,
        };
        blocks.push((rank, writer.block(subject, name)));
    }
    blocks.sort_by_key(|&(rank, _)| rank);
    let blocks: Vec<String> = blocks.into_iter().map(|(_, text)| text).collect();
    losses(schema).finish(blocks.join("\n"))
}

fn losses(schema: &Schema) -> Losses<'_> {
    let mut losses = Losses::new(schema);
    for id in schema.reachable() {
        match schema[id].shape() {
            shape if is_nothing(shape) => {
                losses.add(id, "Medea has no empty type, so null is taken");
            }
            Shape::Interval(numbers) if **numbers != Interval::new(NumberForm::Any) => {
                losses.add(id, "Medea cannot ask for an integer or limit a range");
            }
            shape @ Shape::Constants(_) if spellable(shape).is_none() => {
                losses.add(id, "Medea cannot spell a string with a space in it, so any is taken");
            }
            Shape::Text(text) if text.form() != TextForm::Any => {
                losses.add(id, format!("any string stands for {}", schema.describe(id)));
            }
            Shape::Record(record) => {
                if !record.fields().iter().all(|field| is_spellable(field.name())) {
                    losses.add(
                        id,
                        "Medea cannot spell a key with a space in it, so other keys are taken",
                    );
                }
                if !record.key_prefix().is_empty() {
                    losses.add(id, "Medea cannot ask for a prefix on keys");
                }
            }
            Shape::Union(union) if union.tags().iter().all(|tag| is_spellable(tag.name())) => {
                losses.add(id, "Medea also takes an object that repeats its tag");
            }
            Shape::Union(_) => losses.add(id, "Medea cannot spell a tag with a space in it"),
            Shape::Refined(_) => losses.add_check(id),
            _ => {}
        }
    }
    losses
}

struct Writer<'a> {
    schema: &'a Schema,
    namer: Namer<'a>,
    /// The name and the text of the schema being written.
    name: String,
    text: String,
}

impl Writer<'_> {
    fn block(&mut self, subject: Subject, name: String) -> String {
        self.text = format!("$schema {name}\n");
        self.name = name;
        match subject {
            Subject::Node(id) => self.node(id),
            Subject::Tag(id, index) => {
                if let Shape::Union(union) = self.schema[id].shape() {
                    let tag = &union.tags()[index];
                    self.listing("$type", ["$object"]);
                    self.properties(&Record::new([Field::required(tag.name(), tag.node())]));
                }
            }
        }
        std::mem::take(&mut self.text)
    }

    fn node(&mut self, id: NodeId) {
        match self.schema[id].shape() {
            shape if shape.is_any() => {}
            shape if is_nothing(shape) => self.listing("$type", ["$null"]),
            Shape::AnyOf(alternatives) => self.alternatives(alternatives),
            Shape::Refined(refined) => self.alternatives(&[refined.base()]),
            Shape::Union(union) => {
                let tags = union.tags().iter().enumerate();
                let names: Vec<String> =
                    tags.map(|(index, tag)| self.namer.tag(id, index, tag.name())).collect();
                self.listing("$type", names);
            }
            _ => {
                self.listing("$type", self.schema.kinds(id).iter().map(identifier));
                self.specification(id);
            }
        }
    }

    fn alternatives(&mut self, alternatives: &[NodeId]) {
        let schema = self.schema;
        let counts = Kind::ALL
            .map(|kind| alternatives.iter().filter(|&&id| schema.kinds(id).contains(kind)).count());
        let (mut names, mut inline) = (Vec::new(), Vec::new());
        for &id in alternatives {
            // A specification binds its whole kind, so it fits here only if nothing else has that.
            let is_specification = matches!(
                schema[id].shape(),
                Shape::List(_) | Shape::Record(_) | Shape::Text(_) | Shape::Constants(_)
            ) && !is_nothing(schema[id].shape());
            match schema.kinds(id).iter().next() {
                Some(kind)
                    if is_specification
                        && schema[id].name().is_none()
                        && counts[kind as usize] == 1 =>
                {
                    names.push(identifier(kind).to_owned());
                    inline.push(id);
                }
                _ => names.push(self.part(id, "option")),
            }
        }
        self.listing("$type", names);
        inline.into_iter().for_each(|id| self.specification(id));
    }

    fn specification(&mut self, id: NodeId) {
        match self.schema[id].shape() {
            _ if primitive(self.schema, id).is_some() => {}
            Shape::List(list) if let Some(element) = list.element() => self.list(list, element),
            Shape::List(tuple) => {
                let names: Vec<String> =
                    tuple.first().iter().map(|&item| self.part(item, "part")).collect();
                self.listing("$tuple", names);
            }
            Shape::Record(record) => self.properties(record),
            shape if let Some(values) = spellable(shape) => {
                self.listing("$string-values", values.map(|value| format!("\"{value}\"")));
            }
            _ => {}
        }
    }

    fn list(&mut self, list: &List, element: NodeId) {
        if !is_wildcard(self.schema, element) {
            let element = self.part(element, "item");
            self.listing("$element-type", [element]);
        }
        if list.min_length() > 0 {
            self.line(1, &format!("$min-length {}", list.min_length()));
        }
        if let Some(max) = list.max_length() {
            self.line(1, &format!("$max-length {max}"));
        }
    }

    fn properties(&mut self, record: &Record) {
        self.line(1, "$properties");
        let mut is_complete = true;
        for field in record.fields() {
            if !is_spellable(field.name()) {
                is_complete = false;
                continue;
            }
            self.line(2, &format!("$property-name \"{}\"", field.name()));
            if !is_wildcard(self.schema, field.node()) {
                let schema = self.namer.reference(field.node(), field.name());
                self.line(2, &format!("$property-schema {schema}"));
            }
            if !field.is_required() {
                self.line(2, "$optional-property");
            }
        }
        if record.others().is_some() || !is_complete {
            self.line(2, "$additional-properties-allowed");
        }
        if let Some(others) =
            record.others().filter(|&id| is_complete && !is_wildcard(self.schema, id))
        {
            let schema = self.part(others, "value");
            self.line(2, &format!("$additional-property-schema {schema}"));
        }
    }

    /// The identifier for a part of the current schema that has no key to be named after.
    fn part(&mut self, id: NodeId, role: &str) -> String {
        self.namer.reference(id, &format!("{}-{role}", self.name))
    }

    fn listing(&mut self, keyword: &str, items: impl IntoIterator<Item = impl AsRef<str>>) {
        self.line(1, keyword);
        items.into_iter().for_each(|item| self.line(2, item.as_ref()));
    }

    fn line(&mut self, level: usize, text: &str) {
        writeln!(self.text, "{:indent$}{text}", "", indent = 4 * level).expect("a string can grow");
    }
}

fn identifier(kind: Kind) -> &'static str {
    PRIMITIVES[kind as usize].0
}

fn is_spellable(text: &str) -> bool {
    !text.contains(is_forbidden)
}

/// The listed strings, if Medea can spell them all.
fn spellable(shape: &Shape) -> Option<impl Iterator<Item = &str>> {
    let choices = shape.as_listed()?;
    choices.iter().all(is_spellable).then(|| choices.iter())
}

/// Whether the node takes any value and has no name worth keeping.
fn is_wildcard(schema: &Schema, id: NodeId) -> bool {
    schema[id].shape().is_any() && schema[id].name().is_none()
}

/// Whether the shape has no values, in a way that Medea refuses to compile.
fn is_nothing(shape: &Shape) -> bool {
    match shape {
        Shape::AnyOf(alternatives) => alternatives.is_empty(),
        Shape::Union(union) => union.tags().is_empty(),
        Shape::List(list) => list.max_length().is_some_and(|max| max < list.min_length()),
        _ => false,
    }
}
