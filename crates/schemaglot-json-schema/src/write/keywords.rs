//! The keywords that say what each shape says.

use schemaglot_ir::value::{Object, Value};
use schemaglot_ir::{NodeId, NumberForm, Numbers, Record, Shape, Strings};

use super::Writer;
use super::compose::{all_of, any_of, described, literal_pattern, nothing, object, of_type};

/// Engines that backtrack keep a frame for each round of a group that has a count in it, and run
/// out of stack on a few megabytes. They pass a group of fixed length in constant space.
pub(crate) const BASE64: &str = concat!(
    "^(?:[A-Za-z0-9+/][A-Za-z0-9+/][A-Za-z0-9+/][A-Za-z0-9+/])*",
    "(?:[A-Za-z0-9+/]{2}==|[A-Za-z0-9+/]{3}=)?$"
);
const UP_TO_MINUTES: &str = "^[0-9]{4}-[0-9]{2}-[0-9]{2}[Tt][0-9]{2}:[0-9]{2}";
const SECONDS: &str = r":[0-9]{2}(?:\.[0-9]+)?";
const OFFSET: &str = "(?:[Zz]|[+-][0-9]{2}:[0-9]{2})";

impl Writer<'_> {
    pub(crate) fn keywords(&mut self, id: NodeId) -> Object {
        match self.schema[id].shape() {
            Shape::Any => Object::new(),
            Shape::NonNull => object([("not", of_type("null").into())]),
            Shape::Null => of_type("null"),
            Shape::Boolean => of_type("boolean"),
            Shape::Number(numbers) => self.number(id, numbers),
            Shape::String(strings) => self.string(id, strings),
            Shape::List(list) => {
                let mut keywords = of_type("array");
                keywords.insert("items", self.subschema(list.element(), "element"));
                let bounds = [
                    ("minItems", Some(list.min_length()).filter(|&min| min > 0)),
                    ("maxItems", list.max_length()),
                ];
                keywords.extend(
                    bounds
                        .into_iter()
                        .filter_map(|(key, bound)| Some((key.to_owned(), bound?.into()))),
                );
                keywords
            }
            Shape::Tuple(elements) => {
                let mut keywords = of_type("array");
                if !elements.is_empty() {
                    keywords.insert(
                        "prefixItems",
                        Value::array(elements.iter().map(|&it| self.subschema(it, "element"))),
                    );
                    keywords.insert("minItems", elements.len());
                }
                keywords.insert("maxItems", elements.len());
                keywords
            }
            Shape::Record(record) => self.record(record),
            Shape::Union(union) => object([
                ("type", "object".into()),
                (
                    "properties",
                    self.properties(union.tags().iter().map(|it| (it.name(), it.node(), it.doc()))),
                ),
                ("additionalProperties", false.into()),
                ("minProperties", 1.into()),
                ("maxProperties", 1.into()),
            ]),
            Shape::AnyOf(alternatives) => {
                any_of(alternatives.iter().map(|&it| self.subschema(it, "alternative")).collect())
            }
            Shape::Refined(refined) => {
                let base = self.subschema(refined.base(), "base");
                match refined.refinement().description() {
                    Some(description) => all_of(vec![base, self.described_check(id, &description)]),
                    None => {
                        self.losses.add_check(id);
                        base
                    }
                }
            }
            _ => self.constraint(id),
        }
    }

    pub(super) fn unknown(&mut self, id: NodeId) -> Object {
        self.losses.add(id, format!("any value stands for {}", self.schema.describe(id)));
        Object::new()
    }

    fn number(&mut self, id: NodeId, numbers: &Numbers) -> Object {
        let mut keywords =
            of_type(if numbers.form() == NumberForm::Any { "number" } else { "integer" });
        match (numbers.form(), numbers.literal_range()) {
            (NumberForm::IntegerLiteral, range) => {
                self.losses.add(id, "JSON Schema's `integer` also takes `1.0`");
                keywords.extend(range.into_iter().flat_map(|range| {
                    object([
                        ("minimum", (*range.start()).into()),
                        ("maximum", (*range.end()).into()),
                    ])
                }));
            }
            (_, Some(_)) => self
                .losses
                .add(id, "JSON Schema cannot limit integer literals and leave other numbers free"),
            (_, None) => {}
        }
        keywords
    }

    fn string(&mut self, id: NodeId, strings: &Strings) -> Object {
        let mut keywords = of_type("string");
        match strings {
            Strings::Any => {}
            Strings::OneOf(choices) if choices.iter().len() == 0 => return nothing(),
            Strings::OneOf(choices) => _ = keywords.insert("enum", Value::array(choices.iter())),
            Strings::Base64 => keywords
                .extend(object([("contentEncoding", "base64".into()), ("pattern", BASE64.into())])),
            Strings::Timestamp | Strings::UpperCaseTimestamp => {
                self.losses.add(id, "validators need not check `format`, and the pattern takes dates that do not exist");
                keywords.insert("format", "date-time");
                let pattern = format!("{UP_TO_MINUTES}{SECONDS}{OFFSET}$");
                let upper_case = pattern.replace("[Tt]", "T").replace("[Zz]", "Z");
                keywords.insert(
                    "pattern",
                    if *strings == Strings::Timestamp { pattern } else { upper_case },
                );
            }
            Strings::TimestampOrLocal => {
                self.losses.add(
                    id,
                    "no `format` has local times, and the pattern takes dates that do not exist",
                );
                keywords.insert("pattern", format!("{UP_TO_MINUTES}(?:{SECONDS}{OFFSET}?)?$"));
            }
            _ => return self.unknown(id),
        }
        // Python's `$` also matches before a final newline.
        if keywords.get("pattern").is_some() {
            keywords.insert("not", object([("pattern", r"\n".into())]));
        }
        keywords
    }

    pub(super) fn record(&mut self, record: &Record) -> Object {
        let (mut keywords, fields) = (of_type("object"), record.fields());
        if !fields.is_empty() {
            keywords.insert(
                "properties",
                self.properties(fields.iter().map(|it| (it.name(), it.node(), it.doc()))),
            );
        }
        let required: Vec<&str> =
            fields.iter().filter(|it| it.is_required()).map(|it| it.name()).collect();
        if !required.is_empty() {
            keywords.insert("required", Value::array(required));
        }
        match (record.others().map(|others| self.subschema(others, "value")), record.key_prefix()) {
            (None, _) => _ = keywords.insert("additionalProperties", false),
            (Some(others), "") if others.is_empty() => {}
            (Some(others), "") => _ = keywords.insert("additionalProperties", others),
            (Some(others), prefix) => {
                keywords.insert("additionalProperties", others);
                let mut names =
                    vec![object([("pattern", format!("^{}", literal_pattern(prefix)).into())])];
                let exempt: Vec<&str> = fields
                    .iter()
                    .map(|it| it.name())
                    .filter(|it| !it.starts_with(prefix))
                    .collect();
                names
                    .extend((!exempt.is_empty()).then(|| object([("enum", Value::array(exempt))])));
                keywords.insert("propertyNames", any_of(names));
            }
        }
        keywords
    }

    fn properties<'a>(
        &mut self,
        members: impl Iterator<Item = (&'a str, NodeId, Option<&'a str>)>,
    ) -> Value {
        Value::object(
            members.map(|(name, node, doc)| (name, described(doc, self.subschema(node, name)))),
        )
    }
}
