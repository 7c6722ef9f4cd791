//! The body that a Telepact server answers a bad message with.

use std::collections::HashSet;
use std::fmt;
use std::sync::Arc;

use crate::error::not_a_message;
use crate::ir::{NodeId, NumberForm};
use crate::lower::{Origin, REQUEST, RESPONSE};
use crate::select::{self, Misfit, Select};
use crate::value::tree::Json;
use crate::value::{Kind, Object, Pointer, Step};
use crate::{Mismatch, Report, Schema, SchemaError, Validator, Value, Violation};

pub(crate) const NOT_TWO_OBJECTS: &str = "ExpectedJsonArrayOfTwoObjects";
pub(crate) const NOT_ONE_CALL: &str = "ExpectedJsonArrayOfAnObjectAndAnObjectOfOneObject";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Request,
    Response,
}

/// Makes the reply to a message that a [`Validator`] has already refused. It suits a tool that is
/// told by name which message to expect; a server wants an [`Api`](crate::Api).
#[derive(Clone)]
pub struct Replier {
    validator: Validator,
    origin: Arc<Origin>,
    direction: Direction,
}

impl Replier {
    /// For the messages that `validator` checks.
    ///
    /// # Errors
    ///
    /// Fails unless those are Telepact requests, or the responses of one function.
    pub fn new(validator: &Validator) -> Result<Self, SchemaError> {
        let schema = validator.schema();
        let direction = match schema.entries().find(|&(_, id)| id == schema.root()) {
            Some((name, _)) if name.starts_with(REQUEST) => Direction::Request,
            Some((name, _)) if name.starts_with(RESPONSE) => Direction::Response,
            _ => return Err(not_a_message()),
        };
        Ok(Self {
            validator: validator.clone(),
            origin: schema.origin().ok_or_else(not_a_message)?,
            direction,
        })
    }

    /// The refusal of `json`, in which the validator has found what `report` lists.
    pub fn refusal(&self, report: Report, json: &[u8]) -> Refusal {
        Refusal::new(report, &self.validator, json, self.direction, &self.origin.select)
    }
}

impl fmt::Debug for Replier {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Replier").field("direction", &self.direction).finish_non_exhaustive()
    }
}

/// Why a message is invalid: for people in a [`Report`], and for Telepact clients in a reply.
#[derive(Clone)]
pub struct Refusal {
    report: Report,
    reply: Value,
}

impl Refusal {
    pub(crate) fn new(
        report: Report,
        validator: &Validator,
        json: &[u8],
        direction: Direction,
        select: &Select,
    ) -> Self {
        // A message that could not be held whole is one that could not be parsed.
        let is_cut = report.violations().iter().any(|it| it.syntax_error().is_some());
        let message = Json::parse(if is_cut { b"" } else { json }, validator.limits()).ok();
        let reply = match open_envelope(message.as_ref(), direction) {
            Err(reason) => parse_failure(reason),
            Ok((headers, function)) => {
                let [mut in_headers, in_body] = cases(&report, validator.schema(), direction);
                if direction == Direction::Request {
                    in_headers.extend(select_cases(select, function, &headers.to_value()));
                }
                // A server looks at a request's headers first, and at a response's last.
                let (tag, mut cases) = match direction {
                    Direction::Request if in_headers.is_empty() => {
                        ("ErrorInvalidRequestBody_", in_body)
                    }
                    Direction::Request => ("ErrorInvalidRequestHeaders_", in_headers),
                    Direction::Response if in_body.is_empty() => {
                        ("ErrorInvalidResponseHeaders_", in_headers)
                    }
                    Direction::Response => ("ErrorInvalidResponseBody_", in_body),
                };
                cases.truncate(validator.limits().max_errors());
                tagged(tag, [("cases", Value::array(cases))])
            }
        };
        Self { report, reply }
    }

    /// The errors, with their positions.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// The body to answer with, such as `{"ErrorInvalidRequestBody_": {"cases": [...]}}`. Its
    /// `Display` is JSON.
    pub fn reply(&self) -> &Value {
        &self.reply
    }
}

/// It leaves out the report, whose excerpts may show credentials.
impl fmt::Debug for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Refusal")
            .field("reply", &format_args!("{}", self.reply))
            .finish_non_exhaustive()
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.report.fmt(f)
    }
}

impl std::error::Error for Refusal {}

/// The headers and the function called, or the reason for a parse failure.
fn open_envelope(
    message: Option<&Json>,
    direction: Direction,
) -> Result<(&Json, &str), &'static str> {
    let Some([headers, body]) = message.and_then(Json::as_array) else {
        return Err(NOT_TWO_OBJECTS);
    };
    match headers.as_object().and(body.as_object()).ok_or(NOT_TWO_OBJECTS)? {
        // A server does not parse its own response, so it validates whatever the body has.
        _ if direction == Direction::Response => Ok((headers, "")),
        [only] if only.value.kind() == Kind::Object => Ok((headers, &only.key)),
        _ => Err(NOT_ONE_CALL),
    }
}

/// The errors that a server tells of. It does not look inside a union that has the wrong number of tags.
fn told(report: &Report) -> impl Iterator<Item = (Vec<&Step>, &Violation)> {
    let is_miscounted = |it: &&Violation| matches!(it.mismatch(), Some(Mismatch::WrongTagCount(_)));
    let closed: HashSet<Vec<&Step>> =
        report.into_iter().filter(is_miscounted).map(|it| it.pointer().steps()).collect();
    report.into_iter().map(|it| (it.pointer().steps(), it)).filter(move |(steps, _)| {
        closed.is_empty() || !(0..steps.len()).any(|length| closed.contains(&steps[..length]))
    })
}

/// The cases in the headers, and those in the body.
fn cases(report: &Report, schema: &Schema, direction: Direction) -> [Vec<Value>; 2] {
    let mut cases = [Vec::new(), Vec::new()];
    for (steps, violation) in told(report) {
        let is_call = direction == Direction::Request && steps.len() == 2;
        if let [Step::Index(part @ (0 | 1)), path @ ..] = &steps[..]
            && let Some(reason) = reason(violation, schema, is_call)
        {
            cases[*part].push(case(path, reason));
        }
    }
    cases
}

/// The cases for a report on one part of a message, which the keys of `place` lead to.
#[doc(hidden)]
pub fn cases_at(place: &[&str], report: &Report, schema: &Schema) -> Vec<Value> {
    let place = Vec::from_iter(place.iter().map(|&key| Step::from(key)));
    let to_case = |(steps, violation): (Vec<&Step>, _)| {
        Some(case(&Vec::from_iter(place.iter().chain(steps)), reason(violation, schema, false)?))
    };
    told(report).filter_map(to_case).collect()
}

pub(crate) fn unknown_function(name: &str) -> Value {
    case(&[&Step::from(name)], bare("FunctionUnknown"))
}

fn reason(violation: &Violation, schema: &Schema, is_call: bool) -> Option<Value> {
    Some(match violation.mismatch()? {
        Mismatch::WrongType { found, .. } => {
            unexpected(type_name(schema, violation.node()?), *found)
        }
        Mismatch::NotAnInteger { .. } => unexpected("Integer", Kind::Number),
        Mismatch::InvalidBase64(_) => unexpected("Base64String", Kind::String),
        Mismatch::NumberOutOfRange { .. } => bare("NumberOutOfRange"),
        Mismatch::MissingField(key) => {
            tagged("RequiredObjectKeyMissing", [("key", (**key).into())])
        }
        Mismatch::UnknownTag { .. } if is_call => bare("FunctionUnknown"),
        Mismatch::UnknownTag { .. } | Mismatch::UnknownField(_) => bare("ObjectKeyDisallowed"),
        Mismatch::MissingKeyPrefix { prefix, .. } => {
            tagged("RequiredObjectKeyPrefixMissing", [("prefix", (**prefix).into())])
        }
        Mismatch::WrongTagCount(count) => {
            tagged("ObjectSizeUnexpected", [("actual", (*count).into()), ("expected", 1.into())])
        }
        _ => return None,
    })
}

pub(crate) fn select_cases(select: &Select, function: &str, headers: &Value) -> Vec<Value> {
    let at = Pointer::root().join(select::HEADER);
    let misfits = select::selections(headers).flat_map(|it| select.misfits(function, it, &at));
    let to_case = |(pointer, misfit): (Pointer, Misfit)| {
        let reason = match misfit {
            Misfit::WrongKind { expected, found } => unexpected(kind_name(expected), found),
            Misfit::Key => bare("ObjectKeyDisallowed"),
            Misfit::Field => bare("ArrayElementDisallowed"),
        };
        case(&pointer.steps(), reason)
    };
    misfits.map(to_case).collect()
}

fn case(path: &[&Step], reason: Value) -> Value {
    let steps = path.iter().map(|step| match step {
        Step::Index(index) => Value::from(*index),
        Step::Key(key) => Value::from(&**key),
    });
    Value::object([("path", Value::array(steps)), ("reason", reason)])
}

fn type_name(schema: &Schema, id: NodeId) -> &'static str {
    let id = schema.alternatives(id).next().unwrap_or(id);
    let shape = schema[id].shape();
    match Vec::from_iter(schema.kinds(id).iter())[..] {
        [] => "Unknown",
        [_] if shape.as_interval().is_some_and(|it| it.form() != NumberForm::Any) => "Integer",
        [_] if shape.is_bytes() => "Bytes",
        [kind] => kind_name(kind),
        _ => "Any",
    }
}

fn kind_name(kind: Kind) -> &'static str {
    match kind {
        Kind::Null => "Null",
        Kind::Boolean => "Boolean",
        Kind::Number => "Number",
        Kind::String => "String",
        Kind::Array => "Array",
        Kind::Object => "Object",
    }
}

fn unexpected(expected: &str, found: Kind) -> Value {
    tagged("TypeUnexpected", [("actual", bare(kind_name(found))), ("expected", bare(expected))])
}

pub(crate) fn parse_failure(reason: &str) -> Value {
    tagged("ErrorParseFailure_", [("reasons", Value::array([bare(reason)]))])
}

pub(crate) fn tagged<const N: usize>(tag: &str, fields: [(&str, Value); N]) -> Value {
    Value::object([(tag, Value::object(fields))])
}

fn bare(tag: &str) -> Value {
    Value::object([(tag, Object::new())])
}
