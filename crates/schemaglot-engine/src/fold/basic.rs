//! Widening a schema to the shapes that a small language has.

use std::collections::HashSet;

use schemaglot_ir::{
    Builder, Conversion, List, Losses, NodeId, Numbers, Record, Schema, Shape, Strings,
};
use schemaglot_value::Kind;
use schemaglot_value::Value;

/// Lets a writer that knows only the basic shapes write any schema.
///
/// Those are `Any`, `NonNull`, `Null`, `Boolean`, `Number`, `String`, `List`, `Tuple`, `Record`, `Union`,
/// `AnyOf` and `Refined`, and any other that it `knows`. `write` gets a [simplified](crate::simplify)
/// schema in which each other shape is replaced by a wider one, and the warnings for that are added
/// to its own. A `Tagged` that it does not know comes as a choice among records, with no loss.
/// An `AnyOf` of one node is an alias, which may lead to another.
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
    let schema = &simplified(schema, &knows);
    let mut builder = Builder::from(schema);
    let any = builder.add(Shape::Any);
    let mut lost: Vec<Option<String>> = vec![None; schema.ids().len()];
    for id in schema.reachable().into_iter().filter(|&id| !knows(schema[id].shape())) {
        if let Some((shape, what)) = widened(schema, id, any, &mut builder) {
            builder.define(id, schema[id].clone().with_shape(shape));
            lost[id.index()] = Some(what);
        }
    }
    if lost.iter().all(Option::is_none) {
        return write(schema);
    }
    let basic = builder.finish(schema.root()).expect("widening adds no cycle");
    let mut losses = Losses::new(&basic);
    for id in basic.reachable() {
        if let Some(what) = lost.get_mut(id.index()).and_then(Option::take) {
            losses.add(id, format!("the target cannot ask for {what}"));
        }
    }
    let written = write(&basic);
    let warnings = [losses.finish(String::new()).warnings(), written.warnings()].concat();
    Conversion::new(written.text().to_owned(), warnings)
        .with_entry(written.entry().map(str::to_owned))
}

/// The simplified schema, with each [`Tagged`](Shape::Tagged) left as it was if the writer knows it.
fn simplified(schema: &Schema, knows: impl Fn(&Shape) -> bool) -> Schema {
    let mut builder = Builder::from(&crate::simplify(schema));
    for id in schema.ids() {
        if matches!(schema[id].shape(), shape @ Shape::Tagged(_) if knows(shape)) {
            builder.define(id, schema[id].clone());
        }
    }
    builder.finish(schema.root()).expect("each variant is still a record")
}

/// A basic shape with all the values of a node, and what it fails to say.
fn widened(
    schema: &Schema,
    id: NodeId,
    any: NodeId,
    builder: &mut Builder,
) -> Option<(Shape, String)> {
    let shape = schema[id].shape();
    let every = |kind| Shape::every(kind, any);
    let (wider, what): (Shape, &str) = match shape {
        Shape::Interval(interval) => {
            return Some((Numbers::new(interval.form()).into(), schema.describe(id)));
        }
        Shape::Truth(_) | Shape::Text(_) => {
            return Some((every(shape.kind()?), schema.describe(id)));
        }
        Shape::String(Strings::UpperCaseTimestamp) => {
            (Strings::Timestamp.into(), "an upper-case `T` and `Z`")
        }
        Shape::Sequence(sequence) => {
            let list = List::new(builder.add(Shape::AnyOf(shape.children())));
            (
                list.with_length(sequence.min_length(), sequence.max_length()).into(),
                "a type for each of the first elements",
            )
        }
        Shape::Dictionary(dictionary) => (
            Record::new(dictionary.declared().fields().to_vec()).with_others(any).into(),
            "types by the pattern of a key",
        ),
        Shape::Distinct => (every(Kind::Array), "distinct elements"),
        Shape::Contains(_) => (every(Kind::Array), "some elements of a type"),
        Shape::Keys(_) => (every(Kind::Object), "a number or a form of keys"),
        Shape::Leftovers(leftovers) => {
            (every(leftovers.kind()), "a type for the parts that are left over")
        }
        Shape::AllOf(all) => {
            let narrowest =
                all.iter().copied().min_by_key(|&operand| schema.kinds(operand).iter().count());
            (Shape::AnyOf(vec![narrowest.unwrap_or(any)]), "several types at once")
        }
        Shape::ExactlyOne(all) => (Shape::AnyOf(all.clone()), "exactly one of several types"),
        Shape::Conditional(rule) => {
            (Shape::AnyOf(vec![rule.then(), rule.otherwise()]), "a condition")
        }
        Shape::Not(_) => (Shape::Any, "the absence of a type"),
        _ => return None,
    };
    Some((wider, what.to_owned()))
}
