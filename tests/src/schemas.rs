//! Random schemas. They draw on few names, so that alternatives overlap and schemas resemble each other.

use std::sync::Arc;

use fastrand::Rng;
use schemaglot::ir::{
    Builder, Constants, Field, Interval, List, NodeId, NumberForm, Record, Refined, Rejection,
    Shape, Source, Tag, TextForm, Union,
};
use schemaglot::value::Object;
use schemaglot::{Loader, Schema, Value};

use crate::{constraints, json_schemas};

pub(crate) const KEYS: [&str; 9] = [
    "a",
    "b",
    "c!",
    "@a",
    "",
    "é\"\\",
    "a_key_that_is_29_bytes_long_a",
    "a_key_that_is_longer_than_one_block",
    "a_key_that_is_longer_than_two_blocks_and_so_takes_the_slowest_path",
];

/// The dialects that [`in_dialect`] can write.
pub const DIALECTS: [&str; 7] = [
    "jtd",
    "medea",
    "teleport",
    "teleport-2013",
    "teleport-2016",
    "telepact-2025",
    "telepact-2026",
];

pub(crate) fn pick<T: Clone>(random: &mut Rng, options: &[T]) -> T {
    options[random.usize(..options.len())].clone()
}

pub(crate) fn some<T: Clone>(random: &mut Rng, options: &[T], most: usize) -> Vec<T> {
    let mut chosen =
        options[..if random.bool() { options.len() } else { options.len().min(3) }].to_vec();
    random.shuffle(&mut chosen);
    chosen.truncate(random.usize(..=most));
    chosen
}

/// A graph with cycles, and with every shape that can be compared exactly. It may have no finite value.
pub fn graph(random: &mut Rng) -> Schema {
    graph_with(random, 0)
}

/// A graph with every shape.
pub fn graph_with_logic(random: &mut Rng) -> Schema {
    graph_with(random, 110)
}

/// `logic` is how many nodes in 256 are drawn from the shapes that only JSON Schema has.
fn graph_with(random: &mut Rng, logic: u8) -> Schema {
    let mut builder = Builder::new();
    let ids: Vec<NodeId> = (0..random.usize(2..12)).map(|_| builder.reserve()).collect();
    for (index, &id) in ids.iter().enumerate() {
        let later = &ids[index + 1..];
        let shape =
            match (later.is_empty() || random.usize(..ids.len()) < index, random.u8(..) < logic) {
                (true, true) => constraints::text(random),
                (true, false) => scalar(random),
                (false, true) => constraints::logic(random, &mut builder, later),
                (false, false) if random.u8(..8) == 0 => {
                    constraints::variants(random, &mut builder, &ids)
                }
                (false, false) => compound(random, &ids, later),
            };
        builder.define(id, shape);
    }
    builder.finish(ids[0]).expect("only containers refer back")
}

fn scalar(random: &mut Rng) -> Shape {
    let numbers = Interval::new(pick(
        random,
        &[NumberForm::Any, NumberForm::IntegerLiteral, NumberForm::Whole],
    ));
    match random.u8(..17) {
        13 => constraints::constants(random),
        14 => Constants::from_iter([random.bool()]).into(),
        15 | 16 => constraints::interval(random, numbers.form()).into(),
        0 => Shape::ANY,
        1 => Shape::NON_NULL,
        2 => Shape::NULL,
        3 | 4 => Shape::BOOLEAN,
        5 | 6 => numbers.into(),
        7 => numbers
            .with_literal_range(pick(random, &[0..=9, i64::MIN.into()..=i64::MAX.into()]))
            .into(),
        8 | 9 => Constants::from_iter(some(random, &["x", "y", "", "AA=="], 3)).into(),
        10 => pick(
            random,
            &[
                TextForm::Base64,
                TextForm::Timestamp,
                TextForm::TimestampOrLocal,
                TextForm::UpperCaseTimestamp,
            ],
        )
        .into(),
        _ => TextForm::Any.into(),
    }
}

fn compound(random: &mut Rng, all: &[NodeId], later: &[NodeId]) -> Shape {
    let part = |random: &mut Rng| {
        let ids = if random.u8(..6) == 0 { all } else { later };
        pick(random, ids)
    };
    match random.u8(..16) {
        0..=1 => List::new(part(random)).into(),
        2 => List::new(part(random))
            .with_length(random.u64(..3), pick(random, &[None, Some(2), Some(3)]))
            .into(),
        3..=4 => List::tuple((0..random.u8(..4)).map(|_| part(random))).into(),
        5..=9 => {
            let keys = some(random, &KEYS, 4);
            let fields: Vec<Field> = keys
                .iter()
                .map(|key| Field::required(key, part(random)).with_required(random.bool()))
                .collect();
            let others = (random.u8(..3) == 0).then(|| part(random));
            Record::new(fields)
                .with_others(others)
                .with_key_prefix(pick(random, &["", "", "", "@"]))
                .into()
        }
        10 => Union::new(
            some(random, &["A", "a", "b"], 3).iter().map(|key| Tag::new(key, part(random))),
        )
        .into(),
        11 => {
            let is_small = |value: &Value| match value.as_array() {
                Some(elements) if elements.len() > 1 => Err(Rejection::from("it is too long")),
                _ => Ok(()),
            };
            Refined::new(pick(random, later), Arc::new(is_small)).into()
        }
        _ => Shape::AnyOf((0..random.u8(1..5)).map(|_| pick(random, later)).collect()),
    }
}

/// A compiled schema in one of the [`DIALECTS`], at a random entry.
pub fn in_dialect(random: &mut Rng, dialect: &str) -> Schema {
    let loader = Loader::new().with_dialect(dialect);
    loop {
        let mut loader = loader.clone();
        if dialect.starts_with("telepact") {
            loader = loader.with_entry(pick(
                random,
                &["request", "response:fn.f", "struct.S", "struct.S?", "union.U", "fn.f"],
            ));
        }
        // Recursion that never ends is the one fault that the generators can make.
        if let Ok(schema) = loader.compile(&Source::new("random", text(random, dialect)).into()) {
            return schema;
        }
    }
}

/// The text of a schema in one of the [`DIALECTS`].
pub fn text(random: &mut Rng, dialect: &str) -> String {
    match dialect {
        "medea" => Loader::new()
            .convert(&graph(random), dialect)
            .expect("Medea has a writer")
            .text()
            .to_owned(),
        "jtd" => {
            let mut root = jtd(random, 3);
            root.insert(
                "definitions",
                Value::object(["a", "b"].map(|name| (name, jtd(random, 2)))),
            );
            Value::from(root).to_string()
        }
        _ if dialect.starts_with("json-schema") => {
            json_schemas::random(random, dialect).to_string()
        }
        "teleport-2013" => teleport_2013(random, 3).to_string(),
        "teleport" | "teleport-2016" => teleport(random, dialect == "teleport", 3).to_string(),
        _ => telepact(random, dialect == "telepact-2025").to_string(),
    }
}

fn jtd(random: &mut Rng, depth: u8) -> Object {
    let record = |random: &mut Rng, keys: &[&str]| {
        let keys = some(random, keys, 4);
        let groups = ["properties", "optionalProperties"]
            .into_iter()
            .zip(<[_; 2]>::from(keys.split_at(keys.len() / 2)));
        let mut members: Vec<_> = groups
            .map(|(group, keys)| {
                (group, Value::object(keys.iter().map(|&key| (key, jtd(random, depth - 1)))))
            })
            .collect();
        members.push(("additionalProperties", random.bool().into()));
        members
    };
    let types = ["boolean", "string", "timestamp", "float32", "int8", "uint8", "int16", "uint32"];
    let mut members = match random.u8(..if depth == 0 { 5 } else { 11 }) {
        0 => Vec::new(),
        1 => vec![("ref", pick(random, &["a", "b"]).into())],
        2 => vec![("enum", Value::array(["x"].into_iter().chain(some(random, &["y", ""], 2))))],
        3 | 4 => vec![("type", pick(random, &types).into())],
        5 | 6 => vec![(pick(random, &["elements", "values"]), jtd(random, depth - 1).into())],
        7 | 8 => record(random, &KEYS),
        _ => {
            let variants = some(random, &["x", "y", "é"], 3)
                .into_iter()
                .map(|tag| (tag, Value::object(record(random, &KEYS[1..]))));
            vec![("discriminator", KEYS[0].into()), ("mapping", Value::object(variants))]
        }
    };
    members.push(("nullable", (random.u8(..4) == 0).into()));
    members.into_iter().map(|(key, value)| (key.to_owned(), value)).collect()
}

fn teleport(random: &mut Rng, has_struct: bool, depth: u8) -> Value {
    if depth == 0 || random.u8(..4) == 0 {
        return pick(
            random,
            &["JSON", "Schema", "Float", "Integer", "String", "Boolean", "DateTime"],
        )
        .into();
    }
    let generic =
        pick(random, &["Array", "Map", "Object", if has_struct { "Struct" } else { "Object" }]);
    if matches!(generic, "Array" | "Map") {
        return Value::object([(generic, teleport(random, has_struct, depth - 1))]);
    }
    let keys = some(random, &KEYS, 4);
    let groups =
        ["required", "optional"].into_iter().zip(<[_; 2]>::from(keys.split_at(keys.len() / 2)));
    let mut fields = |keys: &[&str]| {
        Value::object(keys.iter().map(|&key| (key, teleport(random, has_struct, depth - 1))))
    };
    Value::object([(generic, Value::object(groups.map(|(group, keys)| (group, fields(keys)))))])
}

fn teleport_2013(random: &mut Rng, depth: u8) -> Value {
    match random.u8(..3) {
        0 if depth > 0 => {
            Value::object([("type", "array".into()), ("items", teleport_2013(random, depth - 1))])
        }
        1 if depth > 0 => {
            let properties = some(random, &KEYS, 3).into_iter().map(|key| {
                Value::object([
                    ("name", key.into()),
                    ("required", random.bool().into()),
                    ("schema", teleport_2013(random, depth - 1)),
                ])
            });
            Value::object([("type", "object".into()), ("properties", Value::array(properties))])
        }
        _ => Value::object([(
            "type",
            pick(random, &["integer", "float", "string", "boolean", "binary", "json", "schema"]),
        )]),
    }
}

fn telepact(random: &mut Rng, is_2025: bool) -> Value {
    let fields = |random: &mut Rng, names: &[&str]| {
        Value::object(
            some(random, names, 2)
                .into_iter()
                .map(|name| (name, telepact_type(random, is_2025, 2))),
        )
    };
    let record = |random: &mut Rng| fields(random, &["a", "b!", "c"]);
    let tags = |random: &mut Rng, names: &[&str]| {
        Value::array(names.iter().map(|&name| Value::object([(name, record(random))])))
    };
    Value::array([
        Value::object([("struct.S", record(random))]),
        Value::object([("union.U", tags(random, &["A", "B"]))]),
        Value::object([("fn.f", record(random)), ("->", tags(random, &["Ok_", "ErrorF"]))]),
        Value::object([("errors.E", tags(random, &["ErrorE"]))]),
        Value::object([("headers.H", fields(random, &["@a"])), ("->", fields(random, &["@b"]))]),
    ])
}

fn telepact_type(random: &mut Rng, is_2025: bool, depth: u8) -> Value {
    let mark = pick(random, &["", "", "?"]);
    let names =
        ["boolean", "integer", "number", "string", "bytes", "any", "struct.S", "union.U", "fn.f"];
    let container = pick(random, &["array", "object", "", "", ""]);
    if depth == 0 || container.is_empty() {
        let name = Value::from(format!("{}{mark}", pick(random, &names)));
        return if is_2025 { Value::array([name]) } else { name };
    }
    let inner = telepact_type(random, is_2025, depth - 1);
    match container {
        _ if is_2025 => Value::array([format!("{container}{mark}").into(), inner]),
        "array" => Value::array([inner]),
        _ => Value::object([("string", inner)]),
    }
}
