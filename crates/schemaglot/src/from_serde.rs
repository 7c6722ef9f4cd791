//! From what a JSON Schema allows to what serde writes.
//!
//! `schemars` describes what a Rust type can read: an object with any further keys, `1.0` for an
//! integer, no key for a `None`. Telepact and Teleport cannot say those things, so a faithful conversion
//! is mostly maps. Serde writes less, and for that both have a type.

use std::collections::{HashMap, HashSet};
use std::ops::Bound;

use crate::ir::{
    Aspect, Builder, Field, Interval, Losses, Node, NodeId, NumberForm, Record, Shape, Tag, Union,
};
use crate::value::text::{one_of, quote};
use crate::value::{Kind, Kinds};
use crate::{Diagnostic, Number, Schema};

#[derive(Clone, Copy, PartialEq)]
enum Target {
    Telepact,
    Teleport,
    Other,
}

struct Narrower<'a> {
    schema: &'a Schema,
    target: Target,
    builder: Builder,
    losses: Losses<'a>,
    /// The `format` that stands on a node, or on the choice between it and null.
    formats: HashMap<NodeId, &'a str>,
}

/// The schema of what serde writes, in the forms that `target` has, and the warnings for where serde
/// may write something else.
pub(crate) fn narrow(source: &Schema, target: &str) -> (Schema, Vec<Diagnostic>) {
    let schema = &crate::simplify(source);
    let target = match target.split('-').next() {
        Some("telepact") => Target::Telepact,
        Some("teleport") => Target::Teleport,
        _ => Target::Other,
    };
    let reachable = schema.reachable();
    let (mut formats, mut names) = (HashMap::new(), HashMap::new());
    for &id in &reachable {
        // Simplifying leaves a definition's name on an alias of its content.
        if let (Some(name), Some(&[content])) = (schema[id].name(), schema[id].shape().as_any_of())
        {
            names.entry(content).or_insert((name, schema[id].doc()));
        }
        let format = schema[id].annotations().find(|&(name, _)| name == "format");
        formats
            .extend(schema.sole_alternative(id).zip(format.and_then(|(_, value)| value.as_str())));
    }
    let mut narrower =
        Narrower { schema, target, builder: schema.into(), losses: Losses::new(schema), formats };
    let partial = partial_nodes(schema, &reachable);
    for id in reachable.into_iter().filter(|id| !partial.contains(id)) {
        if let Some(shape) = narrower.narrowed(id) {
            let mut node = schema[id].clone().with_shape(shape);
            if let Some(&(name, doc)) = names.get(&id).filter(|_| node.name().is_none()) {
                node = node.with_name(name).with_doc(doc);
            }
            narrower.builder.define(id, node);
        }
    }
    let narrowed =
        narrower.builder.finish(schema.root()).expect("no cycle and no repeated key is added");
    (narrowed, narrower.losses.finish(String::new()).warnings().to_vec())
}

/// The nodes that say only a part of what their values are like, as under a flattened enum. A record
/// among them does not know all the keys.
fn partial_nodes(schema: &Schema, reachable: &[NodeId]) -> HashSet<NodeId> {
    let is_logic = |id: &&NodeId| {
        matches!(schema[**id].shape(), Shape::AllOf(_) | Shape::Not(_) | Shape::Conditional(_))
    };
    let mut pending: Vec<NodeId> =
        reachable.iter().filter(is_logic).flat_map(|&id| schema[id].shape().children()).collect();
    let mut partial = HashSet::new();
    while let Some(id) = pending.pop() {
        if partial.insert(id) {
            pending.extend(schema[id].shape().as_choice().unwrap_or_default());
        }
    }
    partial
}

impl<'a> Narrower<'a> {
    fn narrowed(&mut self, id: NodeId) -> Option<Shape> {
        let schema = self.schema;
        match schema[id].shape() {
            Shape::Interval(interval) if interval.form() != NumberForm::Any => {
                Some(self.integers(id, interval))
            }
            Shape::Interval(floats) if !floats.is_bounded() && self.target == Target::Telepact => {
                // Serde writes a float with a point or an exponent, and that may have any size.
                Some(floats.clone().with_literal_range(i64::MIN.into()..=i64::MAX.into()).into())
            }
            Shape::Record(_) => {
                self.structure(id).map(|record| self.with_keys_for_the_target(id, record).into())
            }
            Shape::AnyOf(all) | Shape::ExactlyOne(all)
                if all.len() > 1 && schema.sole_alternative(id).is_none() =>
            {
                self.enumeration(id)
            }
            _ => None,
        }
    }

    fn integers(&mut self, id: NodeId, interval: &Interval) -> Shape {
        let literals = Interval::new(NumberForm::IntegerLiteral);
        if self.target == Target::Other {
            return interval.clone().with_form(NumberForm::IntegerLiteral).into();
        } else if interval.is_bounded() {
            self.losses.add(id, format!("any integer stands for {interval}"));
        }
        if self.target == Target::Teleport {
            return literals.into();
        }
        let format = self.formats.get(&id).copied().unwrap_or_default();
        let is_small = |end: Bound<&Number>| matches!(end, Bound::Included(it) | Bound::Excluded(it) if it.to_i64().is_some());
        let fits = ["int", "int8", "int16", "int32", "int64", "uint8", "uint16", "uint32"]
            .contains(&format);
        if !(fits || is_small(interval.min()) && is_small(interval.max())) {
            self.losses.add(id, "Telepact's `integer` refuses what does not fit an `i64`");
        }
        literals.with_literal_range(i64::MIN.into()..=i64::MAX.into()).into()
    }

    /// A record with no other keys, unless the schema itself says that there are some.
    fn structure(&self, id: NodeId) -> Option<Record> {
        let node = &self.schema[id];
        let record = node.shape().as_record().filter(|it| it.key_rules().is_empty())?;
        let has_others = record.others().is_some_and(|others| {
            record.fields().is_empty()
                || node.span_of(Aspect::OtherKeys).is_some()
                || !self.schema.takes_everything(others)
        });
        (!has_others).then(|| record.clone().with_others(None))
    }

    fn with_keys_for_the_target(&mut self, id: NodeId, record: Record) -> Record {
        let schema = self.schema;
        let (mut fields, mut changed) = (Vec::new(), Vec::new());
        for field in record.fields().iter().cloned() {
            // A node that has just been added is a choice, and has no form in either target.
            if field.node().index() >= schema.ids().len() {
                fields.push(field);
                continue;
            }
            let without_null = schema
                .sole_alternative(field.node())
                .filter(|&it| !schema.kinds(it).contains(Kind::Null));
            let is_nullable = schema.kinds(field.node()).contains(Kind::Null);
            fields.push(match (self.target, without_null) {
                _ if field.is_required() => field,
                (Target::Telepact, _) if !field.name().ends_with('!') => {
                    changed.push(quote(field.name()));
                    field.with_required(true)
                }
                (Target::Teleport, Some(only)) if is_nullable => {
                    changed.push(quote(field.name()));
                    field.with_node(only)
                }
                _ => field,
            });
        }
        if !changed.is_empty() {
            let keys = one_of(changed.into_iter());
            self.losses.add(id, match self.target {
                Target::Telepact => format!("serde must not skip {keys}, since an optional key in Telepact ends with `!`"),
                _ => format!("serde must skip a `None` in {keys}, since Teleport has no nullable types"),
            });
        }
        record.with_fields(fields)
    }

    /// The form for an enum's variants, if the target has a better one than a choice.
    fn enumeration(&mut self, id: NodeId) -> Option<Shape> {
        let schema = self.schema;
        let (mut units, mut records, mut nulls) = (Vec::new(), Vec::new(), Vec::new());
        for variant in schema.alternatives(id) {
            match schema[variant].shape() {
                _ if schema.kinds(variant) == Kinds::NULL => nulls.push(variant),
                shape if let Some(names) = shape.as_listed() => units.extend(names.iter()),
                _ => records.push((variant, self.structure(variant)?)),
            }
        }
        let shape: Shape = match self.target {
            _ if records.is_empty() => return None,
            Target::Telepact => self.union(id, &units, &records)?.into(),
            Target::Teleport if units.is_empty() => {
                self.losses.add(id, "Teleport has no alternatives, so one struct has the fields of all the variants");
                let merged = self.merged(&records);
                self.with_keys_for_the_target(id, merged).into()
            }
            _ => return None,
        };
        if nulls.is_empty() {
            return Some(shape);
        }
        // An `Option` of the enum: what it refers to has been narrowed in its own right.
        let inner = schema[id].shape().as_choice()?.iter().filter(|it| !nulls.contains(it)).count();
        (inner > 1).then(|| Shape::AnyOf(vec![nulls[0], self.builder.add(Node::new(shape))]))
    }

    /// Serde's default form, in which a variant's name is the only key.
    fn union(&mut self, id: NodeId, units: &[&str], records: &[(NodeId, Record)]) -> Option<Union> {
        let schema = self.schema;
        let (mut tags, empty) = (Vec::new(), self.builder.add(Record::new([])));
        // This is how `Name {}` is described. A map says what its values are.
        let is_bare_object = |id: NodeId| {
            let is_unlimited = |others| schema.takes_everything(others);
            let object = schema[id].shape().as_record();
            schema[id].span_of(Aspect::OtherKeys).is_none()
                && object.is_some_and(|it| it.fields().is_empty())
                && schema[id].shape().children().into_iter().all(is_unlimited)
        };
        for (variant, record) in records {
            let [only] = record.fields() else { return None };
            let content = match schema.sole_alternative(only.node())? {
                id if self.structure(id).is_some() => Some(id),
                id => is_bare_object(id).then_some(empty),
            };
            let is_always_a_struct =
                only.is_required() && schema.kinds(only.node()) == Kind::Object.into();
            tags.push(
                Tag::new(only.name(), content.filter(|_| is_always_a_struct)?)
                    .with_doc(schema[*variant].doc()),
            );
        }
        tags.extend(units.iter().map(|name| Tag::new(name, empty)));
        if HashSet::<&str>::from_iter(tags.iter().map(Tag::name)).len() < tags.len() {
            return None;
        }
        if let Some(unit) = units.first() {
            let lost = format!(
                "serde writes a unit variant as a string, which Telepact refuses; declare it as {}",
                quote(&format!("{unit} {{}}"))
            );
            self.losses.add(id, lost);
        }
        Some(Union::new(tags))
    }

    /// One record that takes the objects of all of them.
    fn merged(&mut self, records: &[(NodeId, Record)]) -> Record {
        let schema = self.schema;
        let (mut fields, mut seen) = (Vec::new(), HashSet::new());
        for name in records.iter().flat_map(|(_, record)| record.fields()).map(Field::name) {
            if seen.insert(name) {
                let declared: Vec<&Field> =
                    records.iter().filter_map(|(_, record)| record.field(name)).collect();
                let is_required = declared.len() == records.len()
                    && declared.iter().all(|field| field.is_required());
                let mut nodes: Vec<NodeId> = declared.iter().map(|field| field.node()).collect();
                nodes.dedup_by_key(|&mut node| schema.sole_alternative(node).unwrap_or(node));
                let node = if let [only] = nodes[..] {
                    only
                } else {
                    self.builder.add(Shape::AnyOf(nodes))
                };
                fields.push(declared[0].clone().with_node(node).with_required(is_required));
            }
        }
        Record::new(fields)
    }
}
