//! Widening a schema to the shapes that a small language has.

use std::collections::HashSet;

use schemaglot_value::{Kind, Kinds, Value, with_stack};

use crate::{
    Builder, Constants, Conversion, Field, Interval, List, Losses, Node, NodeId, NumberForm,
    Record, Schema, Shape, Span, Text, TextForm, simplify,
};

/// Lets a writer that knows only the basic rules write any schema.
///
/// The basic rules are: `Kinds`, `Constants` that are strings, an `Interval` or a `Text` that is not bounded,
/// a `List` with one type of element or a tuple, a `Record` with only fields and others, `Union`, `AnyOf` and `Refined`.
/// `write` gets a [simplified](simplify) schema. A shape with any other rule stays as it is if the writer
/// `knows` it, and is otherwise replaced by a wider one, with a warning. A `Tagged` that it does not know comes
/// as an `AnyOf`, with no loss.
pub fn write_basic(
    schema: &Schema,
    knows: impl Fn(&Shape) -> bool,
    write: impl FnOnce(&Schema) -> Conversion,
) -> Conversion {
    let conversion = write_widened(schema, knows, write);
    // Only the output can tell which descriptions a writer has found a place for.
    let written = strings_in(conversion.text());
    conversion.with_lost_annotations(schema, |_, name, value| {
        matches!(name, "title" | "description")
            && value.as_str().is_some_and(|text| written.contains(text.trim()))
    })
}

/// The string values of a text, if that is JSON.
fn strings_in(text: &str) -> HashSet<String> {
    let json = text.parse::<Value>().ok();
    let (mut strings, mut pending) = (HashSet::new(), Vec::from_iter(&json));
    while let Some(value) = pending.pop() {
        strings.extend(value.as_str().map(|text| text.trim().to_owned()));
        pending.extend(value.as_array().into_iter().flatten());
        pending.extend(value.as_object().into_iter().flatten().map(|(_, member)| member));
    }
    strings
}

fn write_widened(
    schema: &Schema,
    knows: impl Fn(&Shape) -> bool,
    write: impl FnOnce(&Schema) -> Conversion,
) -> Conversion {
    let schema = &with_containers_spelt_out(&simplify(schema), &knows);
    let mut builder = Builder::from(schema);
    let any = builder.add(Shape::ANY);
    let mut lost: Vec<Vec<String>> = vec![Vec::new(); schema.ids().len()];
    for id in schema.reachable().into_iter().filter(|&id| !knows(schema[id].shape())) {
        let mut widener =
            Widener { schema, knows: &knows, builder: &mut builder, any, lost: Vec::new() };
        if let Some(shape) = widener.widened(id) {
            lost[id.index()] = widener.lost;
            builder.define(id, schema[id].clone().with_shape(shape));
        }
    }
    let basic = builder.finish(schema.root()).expect("widening adds no cycle");
    let mut losses = Losses::new(&basic);
    for id in basic.reachable() {
        for what in lost.get(id.index()).into_iter().flatten() {
            losses.add(id, format!("the target cannot ask for {what}"));
        }
    }
    let written = write(&basic);
    let warnings = [losses.finish(String::new()).warnings(), written.warnings()].concat();
    Conversion::new(written.text().to_owned(), warnings)
        .with_entry(written.entry().map(str::to_owned))
}

/// The schema with each listed array as a tuple and each listed object as a record, so that a writer
/// with no constants still keeps their structure.
fn with_containers_spelt_out(schema: &Schema, knows: &dyn Fn(&Shape) -> bool) -> Schema {
    let is_container = |value: &&Value| matches!(value.kind(), Kind::Array | Kind::Object);
    let mut builder = Builder::from(schema);
    for id in schema.reachable().into_iter().filter(|&id| !knows(schema[id].shape())) {
        let values = schema[id].shape().as_constants().map_or(&[][..], Constants::values);
        let (containers, scalars): (Vec<_>, Vec<_>) = values.iter().partition(is_container);
        if containers.is_empty() {
            continue;
        }
        let span = schema[id].span();
        let mut shapes =
            Vec::from_iter(containers.iter().map(|it| shape_of(it, span, &mut builder)));
        if !scalars.is_empty() {
            shapes.push(Constants::from_iter(scalars.into_iter().cloned()).into());
        }
        let shape = choice_of(shapes, span, &mut builder);
        builder.define(id, schema[id].clone().with_shape(shape));
    }
    builder.finish(schema.root()).expect("a value has no cycle")
}

/// The shape that has `value` alone.
fn shape_of(value: &Value, span: Option<&Span>, builder: &mut Builder) -> Shape {
    let mut add = |part: &Value| {
        let shape = with_stack(|| shape_of(part, span, builder));
        builder.add(Node::from(shape).with_span(span.cloned()))
    };
    match value {
        Value::Array(all) => List::tuple(Vec::from_iter(all.iter().map(add))).into(),
        Value::Object(all) => Record::new(Vec::from_iter(
            all.iter().map(|(key, part)| Field::required(key, add(part))),
        ))
        .into(),
        scalar => Constants::from_iter([scalar.clone()]).into(),
    }
}

fn choice_of(shapes: Vec<Shape>, span: Option<&Span>, builder: &mut Builder) -> Shape {
    let add = |shape| builder.add(Node::from(shape).with_span(span.cloned()));
    match <[Shape; 1]>::try_from(shapes) {
        Ok([only]) => only,
        Err(all) => Shape::AnyOf(all.into_iter().map(add).collect()),
    }
}

struct Widener<'a> {
    schema: &'a Schema,
    knows: &'a dyn Fn(&Shape) -> bool,
    builder: &'a mut Builder,
    any: NodeId,
    /// What the wider shape fails to say.
    lost: Vec<String>,
}

impl Widener<'_> {
    fn lose(&mut self, is_lost: bool, what: &str) {
        self.lost.extend(is_lost.then(|| what.to_owned()));
    }

    /// A basic shape with all the values of a node, unless its own is basic.
    fn widened(&mut self, id: NodeId) -> Option<Shape> {
        let (schema, any) = (self.schema, self.any);
        let (wider, what) = match schema[id].shape() {
            Shape::Kinds(_) | Shape::Union(_) | Shape::AnyOf(_) | Shape::Refined(_) => return None,
            Shape::Constants(it) if it.kinds() == Kind::String.into() => return None,
            Shape::Constants(constants) => return Some(self.constants(id, constants)),
            Shape::Interval(it) => {
                self.lose(it.is_bounded(), &schema.describe(id));
                return Some(
                    Interval::new(it.form()).with_literal_range(it.literal_range().cloned()).into(),
                );
            }
            Shape::Text(text) => return Some(self.text(text)),
            Shape::List(list) => return Some(self.list(list).into()),
            Shape::Record(record) => return Some(self.record(record).into()),
            tagged @ Shape::Tagged(_) => return Some(Shape::AnyOf(tagged.children())),
            Shape::Leftovers(it) => {
                (Shape::every(it.kind(), any), "a type for the parts that are left over")
            }
            Shape::AllOf(all) => {
                let narrowest =
                    all.iter().copied().min_by_key(|&it| schema.kinds(it).iter().count());
                (Shape::AnyOf(Vec::from_iter(narrowest)), "several types at once")
            }
            Shape::ExactlyOne(all) => (Shape::AnyOf(all.clone()), "exactly one of several types"),
            Shape::Conditional(it) => {
                (Shape::AnyOf(vec![it.then(), it.otherwise()]), "a condition")
            }
            Shape::Not(_) => (Shape::ANY, "the absence of a type"),
        };
        self.lose(true, what);
        Some(wider)
    }

    /// One alternative for each kind.
    fn constants(&mut self, id: NodeId, constants: &Constants) -> Shape {
        let mut shapes = Vec::new();
        for kind in constants.kinds().iter() {
            let values = constants.values().iter().filter(|value| value.kind() == kind);
            let own = Shape::from(Constants::from_iter(values.clone().cloned())).normalised();
            let is_basic =
                kind == Kind::String || matches!(own, Shape::Kinds(Kinds::NULL | Kinds::BOOLEAN));
            let numbers = values.filter_map(Value::as_number);
            let form = if numbers.clone().all(|it| it.is_whole()) {
                NumberForm::Whole
            } else {
                NumberForm::Any
            };
            let ends = numbers.clone().min().cloned().zip(numbers.clone().max().cloned());
            let width =
                ends.as_ref().and_then(|(min, max)| max.to_i64()?.checked_sub(min.to_i64()?));
            let has_no_gap = form == NumberForm::Whole && width == Some(numbers.count() as i64 - 1);
            let range =
                ends.map(|(min, max)| Shape::from(Interval::new(form).with_range(min..=max)));
            let range = range.filter(self.knows);
            let is_exact = is_basic || has_no_gap && range.is_some();
            self.lose(!is_exact, &self.schema.describe_kinds(id, kind.into()));
            let wider = range.unwrap_or(Shape::every(kind, self.any));
            shapes.push(if is_basic { own } else { wider });
        }
        choice_of(shapes, self.schema[id].span(), self.builder)
    }

    fn text(&mut self, text: &Text) -> Shape {
        self.lose(text.is_bounded(), &text.to_string());
        let is_upper_case = text.form() == TextForm::UpperCaseTimestamp;
        self.lose(is_upper_case, "an upper-case `T` and `Z`");
        if is_upper_case { TextForm::Timestamp } else { text.form() }.into()
    }

    fn list(&mut self, list: &List) -> List {
        self.lose(list.is_distinct(), "distinct elements");
        self.lose(!list.contains().is_empty(), "some elements of a type");
        if list.is_tuple() {
            return List::tuple(list.first().to_vec());
        }
        self.lose(!list.first().is_empty(), "a type for each of the first elements");
        let types = list.first().iter().copied().chain(list.rest());
        let element =
            list.element().unwrap_or_else(|| self.builder.add(Shape::AnyOf(types.collect())));
        List::new(element).with_length(list.min_length(), list.max_length())
    }

    fn record(&mut self, record: &Record) -> Record {
        self.lose(
            record.names().is_some() || record.count() != (0, None),
            "a number or a form of keys",
        );
        self.lose(!record.key_rules().is_empty(), "types by the pattern of a key");
        let fields = Record::new(record.fields().to_vec());
        match record.key_rules() {
            [] => fields.with_others(record.others()).with_key_prefix(record.key_prefix()),
            _ => fields.with_others(self.any),
        }
    }
}
