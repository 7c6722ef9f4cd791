//! From the IR to a definition.
//!
//! A definition is a tree with no names in it, so shared types are written out at each use, and
//! recursion is cut.

use crate::ir::{
    Conversion, Field, Interval, Losses, NodeId, NumberForm, Record, Refined, Shape, TextForm,
};
use crate::lower::{SchemaType, Settings};
use crate::value::{Kind, Kinds, with_stack};
use crate::{Edition, Limits, Schema, Value};

/// A record nests its fields this many levels deeper in the text, and nothing nests more.
const JSON_LEVELS: usize = 3;
const TOO_LARGE: &str = "Teleport cannot name a type, and this is too large to spell out";

pub(crate) fn write(settings: &Settings, schema: &Schema) -> Conversion {
    // The output must compile within the default limits. Sharing can make the tree exponential,
    // and then a shallower one is better than one whose first branch takes all the space.
    let limits = Limits::new();
    let space = (schema.ids().len() + 1024).saturating_mul(1024).min(limits.max_schema_bytes() / 2);
    let mut max_depth = limits.max_depth() / JSON_LEVELS - 1;
    // The Python library knows `Decimal` and not `Float`, but it cannot read `Object` either.
    let is_open_object = |id: NodeId| matches!(schema[id].shape(), Shape::Record(it) if it.others().is_some() && !it.fields().is_empty());
    let float = if settings.edition.is_none() && !schema.reachable().into_iter().any(is_open_object)
    {
        "Decimal"
    } else {
        "Float"
    };
    loop {
        let (losses, is_open) = (Losses::new(schema), vec![false; schema.ids().len()]);
        let space = Some(space);
        let mut writer =
            Writer { settings, schema, float, losses, is_open, depth: 0, max_depth, space };
        let definition = writer.definition(schema.root());
        if writer.space.is_some() || max_depth == 0 {
            return writer.losses.finish(format!("{definition:#}\n"));
        }
        max_depth /= 2;
    }
}

struct Writer<'a> {
    settings: &'a Settings,
    schema: &'a Schema,
    float: &'static str,
    losses: Losses<'a>,
    is_open: Vec<bool>,
    depth: usize,
    max_depth: usize,
    /// Bytes of output left, or `None` once they have run out.
    space: Option<usize>,
}

impl Writer<'_> {
    fn definition(&mut self, id: NodeId) -> Value {
        // This attempt will be thrown away.
        if self.space.is_none() && self.max_depth > 0 {
            return Value::Null;
        }
        if self.is_open[id.index()] {
            return self.widen(id, "Teleport cannot refer back to a type, so its recursion is cut");
        }
        self.is_open[id.index()] = true;
        let definition = with_stack(|| self.shape(id));
        self.is_open[id.index()] = false;
        definition
    }

    fn shape(&mut self, id: NodeId) -> Value {
        match self.schema[id].shape() {
            Shape::Kinds(Kinds::ALL) => self.any(),
            Shape::Kinds(Kinds::BOOLEAN) => self.simple("boolean", "Boolean"),
            Shape::Interval(numbers) => self.number(id, numbers),
            Shape::Text(text) => self.string(id, text.form()),
            Shape::Constants(_) => self.any_string(id),
            Shape::List(list) if let Some(element) = list.element() => {
                self.nested(id, 0, |writer| {
                    if !list.allows_any_length() {
                        writer.losses.add(id, "Teleport cannot limit the length of an array");
                    }
                    let element = writer.definition(element);
                    writer.array(element)
                })
            }
            Shape::List(_) => self.widen(id, "Teleport has no tuples"),
            Shape::Record(_) | Shape::Union(_) if self.depth == self.max_depth => {
                self.widen(id, TOO_LARGE)
            }
            Shape::Record(record) => self.record(id, record),
            Shape::Union(union) => {
                self.losses.add(id, "Teleport cannot ask for exactly one tag");
                let tags = union.tags().iter().map(|tag| Field::optional(tag.name(), tag.node()));
                self.record(id, &Record::new(tags))
            }
            Shape::AnyOf(_) => match self.schema.sole_alternative(id) {
                Some(only) if self.schema.kinds(only) == self.schema.kinds(id) => {
                    self.definition(only)
                }
                _ => self.widen(id, "Teleport has no alternatives, and no nullable types"),
            },
            Shape::Refined(refined) => self.refined(id, refined),
            _ => self.widen(id, &format!("Teleport has no type for {}", self.schema.describe(id))),
        }
    }

    fn number(&mut self, id: NodeId, numbers: &Interval) -> Value {
        if numbers.literal_range().is_some() {
            self.losses.add(id, "Teleport cannot limit the range of a number");
        }
        match (numbers.form(), self.is_2013()) {
            (NumberForm::Any, _) => return self.float(),
            (NumberForm::IntegerLiteral, false) | (NumberForm::Whole, true) => {}
            (NumberForm::IntegerLiteral, true) => self.losses.add(id, "`integer` also takes `1.0`"),
            _ => return self.widen(id, "`Integer` would refuse `1.0`, so any number is taken"),
        }
        self.simple("integer", "Integer")
    }

    fn string(&mut self, id: NodeId, form: TextForm) -> Value {
        match (form, self.settings.edition) {
            (TextForm::Any, _) => self.simple("string", "String"),
            (TextForm::Base64, Some(Edition::V2013)) => Value::object([("type", "binary")]),
            (TextForm::Timestamp, Some(Edition::V2016)) | (TextForm::TimestampOrLocal, None) => {
                "DateTime".into()
            }
            (TextForm::Timestamp, None) => {
                self.losses.add(id, "this edition's `DateTime` also takes local times");
                "DateTime".into()
            }
            _ => self.any_string(id),
        }
    }

    fn any_string(&mut self, id: NodeId) -> Value {
        self.widen(id, &format!("any string stands for {}", self.schema.describe(id)))
    }

    fn record(&mut self, id: NodeId, record: &Record) -> Value {
        if self.is_2013() && record.others().is_some() {
            return self.widen(id, "this edition has no maps and no open objects");
        }
        if !record.key_prefix().is_empty() {
            self.losses.add(id, "Teleport cannot ask for a prefix on keys");
        }
        let lines = if self.is_2013() { 7 } else { 1 };
        let field_bytes = |field: &Field| 6 * field.name().len() + lines * self.line_bytes();
        let bytes = record.fields().iter().map(field_bytes).sum();
        self.nested(id, bytes, |writer| match record.others() {
            None if writer.is_2013() => {
                let properties = Value::array(record.fields().iter().map(|it| writer.property(it)));
                Value::object([("type", "object".into()), ("properties", properties)])
            }
            None if writer.settings.edition.is_none() => writer.fields("Struct", record),
            Some(others) if record.fields().is_empty() => {
                Value::object([("Map", writer.definition(others))])
            }
            others => {
                if !others.is_some_and(|others| writer.schema.takes_everything(others)) {
                    writer.losses.add(id, "`Object` takes any other key, with any value");
                }
                writer.fields("Object", record)
            }
        })
    }

    fn fields(&mut self, generic: &str, record: &Record) -> Value {
        let groups = [("required", true), ("optional", false)].map(|(key, is_required)| {
            let fields = record.fields().iter().filter(|field| field.is_required() == is_required);
            (key, Value::object(fields.map(|field| (field.name(), self.definition(field.node())))))
        });
        Value::object([(generic, Value::object(groups))])
    }

    fn property(&mut self, field: &Field) -> Value {
        let members = [("name", field.name().into()), ("schema", self.definition(field.node()))];
        let optional = (!field.is_required()).then(|| ("required", false.into()));
        Value::object(members.into_iter().chain(optional))
    }

    fn refined(&mut self, id: NodeId, refined: &Refined) -> Value {
        match SchemaType::of(&**refined.refinement()) {
            // The output has no registry, so its `Schema` would refuse the registered names.
            Some(source) if !source.settings.registry.is_empty() => {
                self.losses.add(id, "the output does not know the registered types, so any value stands for `Schema`");
                self.definition(refined.base())
            }
            Some(source) if source.settings.is_within(self.settings) => {
                if !self.settings.is_within(&source.settings) {
                    self.losses.add(id, "this edition's `Schema` takes more kinds of definition");
                }
                self.simple("schema", "Schema")
            }
            _ => {
                self.losses.add_check(id);
                self.definition(refined.base())
            }
        }
    }

    /// Writes a container whose members take `bytes`, if there is space for it.
    fn nested(
        &mut self,
        id: NodeId,
        bytes: usize,
        write: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        if self.depth < self.max_depth {
            self.space =
                self.space.and_then(|space| space.checked_sub(bytes + 8 * self.line_bytes()));
        }
        if self.depth == self.max_depth || self.space.is_none() {
            return self.widen(id, TOO_LARGE);
        }
        self.depth += 1;
        let definition = write(self);
        self.depth -= 1;
        definition
    }

    /// About how long a line is at the current depth.
    fn line_bytes(&self) -> usize {
        2 * JSON_LEVELS * self.depth + 24
    }

    /// The simplest definition that takes every kind of value that `id` does.
    fn widen(&mut self, id: NodeId, lost: &str) -> Value {
        self.losses.add(id, lost);
        match self.schema.kinds(id).iter().collect::<Vec<_>>()[..] {
            [Kind::Boolean] => self.simple("boolean", "Boolean"),
            [Kind::Number] => self.float(),
            [Kind::String] => self.simple("string", "String"),
            [Kind::Array] => self.array(self.any()),
            [Kind::Object] if !self.is_2013() => Value::object([("Map", self.any())]),
            _ => self.any(),
        }
    }

    fn is_2013(&self) -> bool {
        self.settings.edition == Some(Edition::V2013)
    }

    fn simple(&self, in_2013: &str, later: &str) -> Value {
        if self.is_2013() { Value::object([("type", in_2013)]) } else { later.into() }
    }

    fn any(&self) -> Value {
        self.simple("json", "JSON")
    }

    fn float(&self) -> Value {
        self.simple("float", self.float)
    }

    fn array(&self, element: Value) -> Value {
        if self.is_2013() {
            Value::object([("type", "array".into()), ("items", element)])
        } else {
            Value::object([("Array", element)])
        }
    }
}
