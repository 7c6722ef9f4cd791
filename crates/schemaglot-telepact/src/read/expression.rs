//! Type expressions, in each edition.

use super::{Reader, edition};
use crate::ir::Span;
use crate::model::{Container, Expression, Layer};
use crate::value::tree::{Data, Json};
use crate::{Edition, TelepactError};

/// The outermost part of an expression.
enum Part<'a> {
    Name(&'a str),
    Container { container: Container, is_nullable: bool, parameter: &'a Json },
}

impl Reader<'_> {
    pub(super) fn expression(&mut self, mut json: &Json) -> Option<Expression> {
        let mut layers = Vec::new();
        loop {
            let span = self.span(json);
            let part =
                if self.edition == Edition::V2025 { part_2025(json) } else { part_2026(json) };
            match part {
                Ok(Part::Name(name)) => return Some(leaf(layers, name, span)),
                Ok(Part::Container { container, is_nullable, parameter }) => {
                    layers.push(Layer { container, is_nullable, span: Some(span) });
                    json = parameter;
                }
                Err(expected) => {
                    let other = self.edition.other();
                    if edition::of_expression(json) == Some(other) {
                        self.findings
                            .error(TelepactError::WrongEdition(other), &span)
                            .help(|| format!("in {}, write {expected}", self.edition));
                    } else {
                        self.findings.error(TelepactError::MalformedType(expected), &span);
                    }
                    return None;
                }
            }
        }
    }
}

pub(super) fn leaf(layers: Vec<Layer>, name: &str, span: Span) -> Expression {
    let (name, is_nullable) = split_nullable(name);
    Expression { layers, name: name.to_owned(), is_nullable, span: Some(span) }
}

fn split_nullable(name: &str) -> (&str, bool) {
    name.strip_suffix('?').map_or((name, false), |name| (name, true))
}

fn part_2025(json: &Json) -> Result<Part<'_>, &'static str> {
    const ANY: &str = r#"`["name"]`, `["array", TYPE]` or `["object", TYPE]`"#;
    let (name, parameters) = json.as_array().and_then(<[Json]>::split_first).ok_or(ANY)?;
    let name = name.as_str().ok_or(ANY)?;
    let (bare, is_nullable) = split_nullable(name);
    let container = match bare {
        "array" => Container::List,
        "object" => Container::Map,
        _ if parameters.is_empty() => return Ok(Part::Name(name)),
        _ => return Err("no parameter: only `array` and `object` take one"),
    };
    match parameters {
        [parameter] => Ok(Part::Container { container, is_nullable, parameter }),
        _ => Err("one parameter after `array` or `object`"),
    }
}

fn part_2026(json: &Json) -> Result<Part<'_>, &'static str> {
    let of =
        |container, parameter| Ok(Part::Container { container, is_nullable: false, parameter });
    match &json.data {
        Data::String(name) => Ok(Part::Name(name)),
        Data::Array(elements) if elements.len() == 1 => of(Container::List, &elements[0]),
        Data::Object(members) if members.len() == 1 && members[0].key == "string" => {
            of(Container::Map, &members[0].value)
        }
        _ => Err(r#"`"name"`, `[TYPE]` or `{"string": TYPE}`"#),
    }
}
