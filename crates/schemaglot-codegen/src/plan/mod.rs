//! From the IR to Rust's types.
//!
//! A type may be wider than its node, since the validator enforces the rest. It is never narrower.
//! A named node always becomes an item. Any other does only if it needs a struct or an enum.

mod choices;
pub(crate) mod model;
pub(crate) mod recursion;
pub(crate) mod service;

use std::collections::{HashMap, VecDeque};
use std::ops::Bound;

use schemaglot::ir::{self, KeyRule, NodeId, NumberForm, Record, Shape, Strings};
use schemaglot::value::{Kind, Kinds};
use schemaglot::{Number, Schema};

use crate::names::{Scope, camel};
use model::{Body, Content, Field, Item, ItemId, Marking, Module, Type, Variant};

/// Types that nest deeper in one expression get a name, and beyond that stay general.
pub(crate) const MAX_INLINE_DEPTH: usize = 5;
/// The compiler gives up at 128 levels, and each of ours takes it several.
pub(crate) const MAX_ITEM_DEPTH: usize = 24;
/// Serde and the standard traits stop at longer tuples.
pub(crate) const MAX_TUPLE: usize = 12;
/// Looking into choices may take this many steps for each node.
const STEPS_PER_NODE: usize = 256;

/// Some values that need a type.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Job {
    Node(NodeId),
    /// The values of these kinds that any of these has.
    Among(Vec<NodeId>, Kinds),
    /// A record without its tag.
    Variant(NodeId, String),
}

pub(crate) enum Form {
    Inline(Type),
    Item(Body),
}

struct Planner<'a> {
    schema: &'a Schema,
    names: Scope,
    /// Names that take the place of a node's own.
    given: HashMap<NodeId, String>,
    items: Vec<Item>,
    types: HashMap<Job, Type>,
    pending: VecDeque<(ItemId, Job, usize)>,
    /// Of the item that is being planned, and of the expression within it.
    depths: (usize, usize),
    /// The steps that are left for looking into choices.
    budget: usize,
}

pub(crate) fn plan(source: &Schema, root_name: Option<&str>) -> Module {
    let schema = &schemaglot::simplify(source);
    let (names, given, items, types, pending) = Default::default();
    let mut planner = Planner {
        schema,
        names,
        given,
        items,
        types,
        pending,
        depths: (0, 0),
        budget: STEPS_PER_NODE * (1000 + schema.ids().len()),
    };
    let root = schema.root();
    let name = root_name
        .map(str::to_owned)
        .or_else(|| schema[root].name().filter(|_| planner.is_named(root)).map(type_name));
    planner.given.insert(root, name.unwrap_or("Root".to_owned()));
    planner.node_type(root, "");
    let service = planner.service();
    while let Some((id, job, depth)) = planner.pending.pop_front() {
        planner.depths = (depth + 1, 0);
        planner.items[id].body = match planner.form(&job, &planner.items[id].name.to_string()) {
            Form::Item(body) => body,
            // The root has methods.
            Form::Inline(inner) if id == 0 => Body::Newtype(inner),
            Form::Inline(inner) => Body::Alias(inner),
        };
    }
    recursion::break_cycles(&mut planner.items);
    recursion::box_large_parts(&mut planner.items);
    Module { items: planner.items, service }
}

/// Telepact's `struct.User` is `User`.
pub(crate) fn without_prefix(name: &str) -> &str {
    ["struct.", "union.", "fn.", "_ext."]
        .iter()
        .find_map(|it| name.strip_prefix(it))
        .unwrap_or(name)
}

fn type_name(name: &str) -> String {
    camel(without_prefix(name))
}

/// The type of every value of some kinds.
fn general(kinds: Kinds) -> Type {
    match Vec::from_iter(kinds.iter())[..] {
        [Kind::Null] => Type::Null,
        [Kind::Boolean] => Type::Given("bool"),
        [Kind::Number] => Type::Given("Number"),
        [Kind::String] => Type::Given("String"),
        [Kind::Array] => Type::List(Type::VALUE.into()),
        [Kind::Object] => Type::Map(Type::VALUE.into()),
        _ => Type::VALUE,
    }
}

/// The narrowest integer type that has every number of some shapes, or else `Number`.
fn number<'s>(shapes: impl Iterator<Item = &'s Shape>) -> Type {
    let end = |bound: Bound<&Number>| {
        if let Bound::Included(end) | Bound::Excluded(end) = bound { end.to_i128() } else { None }
    };
    let range = |shape: &Shape| match shape {
        Shape::Number(it) if it.form() == NumberForm::IntegerLiteral => {
            it.literal_range().map(|it| (*it.start(), *it.end()))
        }
        Shape::Interval(it) => end(it.min())
            .zip(end(it.max()))
            .filter(|(min, max)| it.form() != NumberForm::Any || min == max),
        _ => None,
    };
    let bounds = shapes
        .map(range)
        .reduce(|a, b| a.zip(b).map(|(a, b)| (a.0.min(b.0), a.1.max(b.1))))
        .flatten();
    let integers = [("u8", "i8", 8), ("u16", "i16", 16), ("u32", "i32", 32), ("u64", "i64", 64)];
    let fitting = integers.into_iter().find_map(|(unsigned, signed, bits)| match bounds? {
        (0.., max) if max < 1 << bits => Some(unsigned),
        (min, max) => (min >= -1 << (bits - 1) && max < 1 << (bits - 1)).then_some(signed),
    });
    Type::Given(fitting.unwrap_or("Number"))
}

impl<'a> Planner<'a> {
    /// Medea's `$start` is no name of the author's.
    fn is_named(&self, id: NodeId) -> bool {
        self.given.contains_key(&id)
            || self.schema[id].name().is_some_and(|it| !it.starts_with('$'))
    }

    fn node_type(&mut self, id: NodeId, hint: &str) -> Type {
        self.job_type(Job::Node(id), hint)
    }

    /// `hint` is a name for an item that has none of its own.
    fn job_type(&mut self, job: Job, hint: &str) -> Type {
        let schema = self.schema;
        let (id, kinds) = match &job {
            Job::Among(all, kinds)
                if let &[only] = &all[..]
                    && schema.kinds(only) == *kinds =>
            {
                return self.node_type(only, hint);
            }
            Job::Among(_, kinds) => (None, *kinds),
            &Job::Node(id) | &Job::Variant(id, _) => (Some(id), schema.kinds(id)),
        };
        if let Some(known) = self.types.get(&job) {
            return known.clone();
        } else if self.depths.0 > MAX_ITEM_DEPTH {
            return general(kinds);
        }
        let name = id.filter(|&it| matches!(job, Job::Node(_)) && self.is_named(it)).map(|id| {
            self.given
                .get(&id)
                .cloned()
                .unwrap_or_else(|| type_name(schema[id].name().unwrap_or(hint)))
        });
        // A struct or an enum waits for its turn, so that recursion ends at its name.
        let has_members = id.is_some_and(|id| {
            matches!(schema[id].shape(), Shape::Union(_))
                || schema[id].shape().declared().is_some_and(|it| !it.fields().is_empty())
        });
        let form =
            (name.is_none() && !has_members && self.depths.1 < MAX_INLINE_DEPTH).then(|| {
                self.depths.1 += 1;
                let form = self.form(&job, hint);
                self.depths.1 -= 1;
                form
            });
        let body = match form {
            _ if let Some(known) = self.types.get(&job) => return known.clone(),
            Some(Form::Inline(inner)) if size(&inner) <= MAX_TUPLE + 1 => {
                return self.types.entry(job).or_insert(inner).clone();
            }
            Some(Form::Inline(inner)) => Body::Alias(inner),
            Some(Form::Item(body)) => body,
            None => {
                self.pending.push_back((self.items.len(), job.clone(), self.depths.0));
                Body::Alias(Type::VALUE)
            }
        };
        let doc = id.and_then(|id| schema[id].doc()).map(str::to_owned);
        self.items.push(Item {
            name: self.names.type_name(name.as_deref().unwrap_or(hint)),
            doc,
            body,
        });
        self.types.entry(job).or_insert(Type::Item(self.items.len() - 1)).clone()
    }

    /// The form of a node that takes just what `only` does. A nameless one lends it its own.
    fn same_as(&mut self, only: NodeId, hint: &str) -> Form {
        let is_item = self.depths.1 == 0
            && !self.is_named(only)
            && !self.types.contains_key(&Job::Node(only));
        if is_item {
            self.form(&Job::Node(only), hint)
        } else {
            Form::Inline(self.node_type(only, hint))
        }
    }

    fn form(&mut self, job: &Job, hint: &str) -> Form {
        let (schema, id) = match job {
            Job::Among(all, kinds) => return self.among(all, *kinds, hint),
            Job::Variant(id, key) => return self.record(self.schema[*id].shape(), Some(key), hint),
            &Job::Node(id) => (self.schema, id),
        };
        Form::Inline(match schema[id].shape() {
            _ if schema.kinds(id) == Kinds::NONE => Type::VALUE,
            shape @ (Shape::Number(_) | Shape::Interval(_)) => number([shape].into_iter()),
            Shape::String(Strings::Base64) => Type::Given("Base64"),
            Shape::String(
                Strings::Timestamp | Strings::TimestampOrLocal | Strings::UpperCaseTimestamp,
            ) => Type::Given("Timestamp"),
            Shape::String(_) => return self.strings(&[id]),
            Shape::List(list) => {
                Type::List(self.node_type(list.element(), &format!("{hint}Item")).into())
            }
            Shape::Tuple(all) if (1..=MAX_TUPLE).contains(&all.len()) => Type::Tuple(
                all.iter()
                    .enumerate()
                    .map(|(index, &it)| self.node_type(it, &format!("{hint}{index}")))
                    .collect(),
            ),
            shape @ (Shape::Record(_) | Shape::Dictionary(_)) => {
                return self.record(shape, None, hint);
            }
            Shape::Union(union) if !union.tags().is_empty() => {
                let variant = |tag: &ir::Tag| {
                    let hint = format!("{hint}{}", type_name(tag.name()));
                    let content = match schema[tag.node()].shape() {
                        Shape::Record(it)
                            if it.others().is_none() && !self.is_named(tag.node()) =>
                        {
                            Content::Fields(self.fields(it, None, &hint))
                        }
                        _ => Content::One(self.node_type(tag.node(), &hint)),
                    };
                    Variant {
                        name: tag.name().to_owned(),
                        doc: tag.doc().map(str::to_owned),
                        content,
                    }
                };
                return Form::Item(Body::Enum(
                    union.tags().iter().map(variant).collect(),
                    Marking::Outer,
                ));
            }
            Shape::AllOf(all) if all.is_empty() => Type::VALUE,
            Shape::AnyOf(_) | Shape::ExactlyOne(_) | Shape::AllOf(_) | Shape::Refined(_) => {
                return self.choice(id, hint);
            }
            _ => general(schema.kinds(id)),
        })
    }

    /// A variant leaves out its `tag`.
    fn record(&mut self, shape: &'a Shape, tag: Option<&str>, hint: &str) -> Form {
        let fields = shape.declared().map(|it| self.fields(it, tag, hint)).unwrap_or_default();
        let others = match shape {
            Shape::Dictionary(it) => {
                let covers_all = shape.as_object().is_some_and(|it| it.rules_cover_every_key());
                let mut types = it
                    .rules()
                    .iter()
                    .map(KeyRule::node)
                    .filter(|&it| self.schema.kinds(it) != Kinds::NONE);
                Some(types.next().filter(|&first| covers_all && types.all(|it| it == first)))
            }
            _ => shape.declared().and_then(Record::others).map(Some),
        };
        match others
            .map(|only| only.map_or(Type::VALUE, |it| self.node_type(it, &format!("{hint}Entry"))))
        {
            Some(values) if fields.is_empty() => Form::Inline(Type::Map(values.into())),
            others => Form::Item(Body::Struct(fields, others)),
        }
    }

    fn fields(&mut self, record: &Record, tag: Option<&str>, hint: &str) -> Vec<Field> {
        let schema = self.schema;
        let can_occur = |it: &&ir::Field| {
            Some(it.name()) != tag && (it.is_required() || schema.kinds(it.node()) != Kinds::NONE)
        };
        let field = |it: &ir::Field| Field {
            key: it.name().to_owned(),
            doc: it
                .doc()
                .or(schema[it.node()].doc().filter(|_| !self.is_named(it.node())))
                .map(str::to_owned),
            of: self.node_type(it.node(), &format!("{hint}{}", camel(it.name()))),
            is_required: it.is_required(),
            takes_null: schema.kinds(it.node()).contains(Kind::Null),
            default: None,
        };
        record.fields().iter().filter(can_occur).map(field).collect()
    }
}

/// How many names a type's expression has.
pub(crate) fn size(of: &Type) -> usize {
    1 + match of {
        Type::Nullable(inner) | Type::List(inner) | Type::Map(inner) | Type::Maybe(_, inner) => {
            size(inner)
        }
        Type::Tuple(all) => all.iter().map(size).sum(),
        _ => 0,
    }
}
