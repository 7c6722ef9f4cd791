//! From the IR of another dialect to structs and unions.

use std::collections::{HashMap, VecDeque};
use std::ops::Bound;

use super::{NULLABLE_CONTAINER, documented, text};
use crate::ir::solver::{self, Proof};
use crate::ir::{
    Budget, Conversion, Interval, Losses, Names, NodeId, NumberForm, Record, Shape, TextForm, Union,
};
use crate::lower::numbers;
use crate::model::{Container, Expression, Layer, Role};
use crate::value::text::quote;
use crate::value::{Kind, Kinds};
use crate::{Edition, Number, Schema, Value};

/// Containers nest no deeper than this, so that the output can be read with the default limits.
const MAX_LAYERS: usize = 256;
/// A list that many types share is spelt out at each use. The output has space for this many.
const MAX_INNER_LAYERS: usize = 1 << 18;
const MAX_NAME_BYTES: usize = 80;

pub(super) fn write(schema: &Schema, edition: Edition) -> Conversion {
    let mut writer = Writer {
        schema,
        edition,
        smallest: solver::smallest_values(schema),
        losses: Losses::new(schema),
        names: Names::new(),
        defined: HashMap::new(),
        pending: VecDeque::new(),
        inner_layers: Budget::new(MAX_INNER_LAYERS),
        obstacles: HashMap::new(),
    };
    let entry = writer.expression(schema.root(), "Root").entry(edition);
    let about = format!("Documents have the type `{entry}`.");
    let mut definitions = vec![documented(
        Some(&about),
        [("info.Schema".to_owned(), Value::Object(Default::default()))],
    )];
    while let Some(id) = writer.pending.pop_front() {
        definitions.push(writer.definition(id));
    }
    writer.losses.finish(text(definitions)).with_entry(entry)
}

/// What a node comes to, apart from null.
enum Step {
    Named(String),
    /// A container of a node, or of anything.
    Into(Container, Option<NodeId>),
}

struct Writer<'a> {
    schema: &'a Schema,
    edition: Edition,
    smallest: Vec<Option<Proof>>,
    losses: Losses<'a>,
    names: Names,
    defined: HashMap<NodeId, String>,
    pending: VecDeque<NodeId>,
    inner_layers: Budget,
    /// Why each record or union that has been looked at cannot be defined.
    obstacles: HashMap<NodeId, Option<String>>,
}

impl Writer<'_> {
    fn definition(&mut self, id: NodeId) -> Value {
        let body = match self.schema[id].shape() {
            Shape::Union(union) => Value::array(union.tags().iter().map(|tag| {
                documented(tag.doc(), [(tag.name().to_owned(), self.fields(tag.node()))])
            })),
            _ => self.fields(id),
        };
        documented(self.schema[id].doc(), [(self.defined[&id].clone(), body)])
    }

    fn fields(&mut self, id: NodeId) -> Value {
        let fields =
            if let Shape::Record(record) = self.schema[id].shape() { record.fields() } else { &[] };
        Value::object(fields.iter().map(|field| {
            if field.is_required() && field.name().ends_with('!') {
                self.losses
                    .add(id, format!("its `!` makes the field {} optional", quote(field.name())));
            }
            (field.name(), self.expression(field.node(), field.name()).spell(self.edition))
        }))
    }

    /// The type of a node. `hint` names a struct that has no name of its own.
    fn expression(&mut self, root: NodeId, hint: &str) -> Expression {
        let mut expression = Expression::named("any", true);
        let (mut next, mut open) = (Some(root), Vec::new());
        while let Some(id) = next.take() {
            if open.contains(&id)
                || open.len() == MAX_LAYERS
                || (open.len() > 1 && self.inner_layers.is_spent())
            {
                self.losses.add(id, "Telepact cannot name a list or a map, so its nesting is cut");
                break;
            }
            self.inner_layers.spend(usize::from(open.len() > 1));
            open.push(id);
            let is_nullable = self.schema.kinds(id).contains(Kind::Null);
            match self.step(id, hint) {
                Step::Named(name) => {
                    (expression.name, expression.is_nullable) = (name, is_nullable)
                }
                Step::Into(container, inner) => {
                    expression.layers.push(Layer { container, is_nullable, span: None });
                    if expression.fit(self.edition) {
                        self.losses.add(id, NULLABLE_CONTAINER);
                        break;
                    }
                    next = inner;
                }
            }
        }
        expression
    }

    fn step(&mut self, mut id: NodeId, hint: &str) -> Step {
        let schema = self.schema;
        let named = |name: &str| Step::Named(name.to_owned());
        let mut name = None;
        loop {
            name = schema[id].name().filter(|it| !it.starts_with('$')).or(name);
            return match schema[id].shape() {
                Shape::Kinds(Kinds::ALL | Kinds::NON_NULL) => named("any"),
                Shape::Kinds(Kinds::BOOLEAN) => named("boolean"),
                Shape::Interval(it) if **it == numbers(NumberForm::IntegerLiteral) => {
                    named("integer")
                }
                Shape::Interval(it) if **it == numbers(NumberForm::Any) => named("number"),
                Shape::Interval(it) if fits_64_bits(it) => {
                    self.losses.add(id, format!("Telepact has no type for {it}"));
                    named(if it.form() == NumberForm::IntegerLiteral {
                        "integer"
                    } else {
                        "number"
                    })
                }
                Shape::Interval(_) => self.widen(
                    id,
                    "Telepact's numbers refuse integers beyond 64 bits, so `any` stands in",
                ),
                Shape::Text(it) if it.form() == TextForm::Any => named("string"),
                shape if shape.is_bytes() => named("bytes"),
                Shape::List(list) if let Some(element) = list.element() => {
                    if !list.allows_any_length() {
                        self.losses.add(id, "Telepact cannot limit the length of a list");
                    }
                    Step::Into(Container::List, Some(element))
                }
                Shape::List(_) => self.widen(id, "Telepact has no tuples"),
                Shape::Record(record)
                    if record.fields().is_empty() && record.others().is_some() =>
                {
                    if !record.key_prefix().is_empty() {
                        self.losses.add(id, "Telepact cannot ask for a prefix on keys");
                    }
                    Step::Into(Container::Map, record.others())
                }
                Shape::Record(_) => self.define(id, "struct", name.unwrap_or(hint)),
                Shape::Union(_) => self.define(id, "union", name.unwrap_or(hint)),
                Shape::Refined(refined) => {
                    self.losses.add_check(id);
                    id = refined.base();
                    continue;
                }
                Shape::AnyOf(_) => {
                    let Some(only) = schema.sole_alternative(id) else {
                        return self.widen(
                            id,
                            "Telepact has no untagged alternatives, and no type for null alone",
                        );
                    };
                    id = only;
                    continue;
                }
                _ => self.widen(id, &format!("Telepact has no type for {}", schema.describe(id))),
            };
        }
    }

    fn define(&mut self, id: NodeId, kind: &str, wanted: &str) -> Step {
        let schema = self.schema;
        let obstacle = self.obstacles.entry(id).or_insert_with(|| match schema[id].shape() {
            Shape::Union(union) => union_obstacle(schema, union),
            Shape::Record(record) => struct_obstacle(record),
            _ => None,
        });
        let endless = || "Telepact refuses a type that has no finite value".to_owned();
        if let Some(obstacle) =
            obstacle.clone().or_else(|| self.smallest[id.index()].is_none().then(endless))
        {
            return self.widen(id, &format!("{obstacle}, so a map stands in"));
        }
        let name = self.defined.entry(id).or_insert_with(|| {
            self.pending.push_back(id);
            self.names.claim(&format!("{kind}.{}", type_name(wanted)), MAX_NAME_BYTES)
        });
        Step::Named(name.clone())
    }

    /// The simplest type that takes every kind of value that `id` does.
    fn widen(&mut self, id: NodeId, lost: &str) -> Step {
        self.losses.add(id, lost);
        match self.schema.kinds(id).iter().filter(|&kind| kind != Kind::Null).collect::<Vec<_>>()[..]
        {
            [] | [Kind::Boolean] => Step::Named("boolean".to_owned()),
            [Kind::String] => Step::Named("string".to_owned()),
            [Kind::Array] => Step::Into(Container::List, None),
            [Kind::Object] => Step::Into(Container::Map, None),
            _ => Step::Named("any".to_owned()),
        }
    }
}

fn fits_64_bits(interval: &Interval) -> bool {
    let fits = |bound: Bound<&Number>| match bound {
        Bound::Included(end) | Bound::Excluded(end) => {
            (Number::from(i64::MIN)..=Number::from(i64::MAX)).contains(end)
        }
        Bound::Unbounded => false,
    };
    fits(interval.min()) && fits(interval.max())
}

fn union_obstacle(schema: &Schema, union: &Union) -> Option<String> {
    union.tags().iter().find_map(|tag| match schema[tag.node()].shape() {
        Shape::Record(payload) if Role::Tag.admits(tag.name()) => struct_obstacle(payload),
        _ => Some(format!("{} cannot be the tag of a struct", quote(tag.name()))),
    })
}

/// Why a record cannot be a struct.
fn struct_obstacle(record: &Record) -> Option<String> {
    if record.others().is_some() {
        return Some("a struct cannot take other keys".to_owned());
    }
    record.fields().iter().find_map(|field| {
        let (name, stem) = (quote(field.name()), field.name().strip_suffix('!'));
        if !Role::Field.admits(field.name())
            || stem.is_some_and(|stem| record.field(stem).is_some())
        {
            Some(format!("{name} cannot be the name of a field"))
        } else {
            (!field.is_required() && stem.is_none())
                .then(|| format!("the optional key {name} does not end with `!`"))
        }
    })
}

/// `order-line` as `OrderLine`. It never ends with `_`, as the standard names do.
fn type_name(wanted: &str) -> String {
    let words =
        wanted.split(|it: char| !it.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let name: String = words.map(|word| word[..1].to_ascii_uppercase() + &word[1..]).collect();
    if Role::Type.admits(&name) { name } else { format!("Type{name}") }
}
