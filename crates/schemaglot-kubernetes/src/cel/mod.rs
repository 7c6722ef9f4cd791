//! Running CEL. The crates `cel` and `kube-cel` parse it, evaluate it and have most of Kubernetes' functions.

mod library;
mod rewrite;

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use kube_cel::cel::objects::{Key, Map, OptionalValue};
use kube_cel::cel::{self, Context, ExecutionError, IdedExpr};

use crate::outline::Outline;
use crate::value::chrono::NaiveTime;
use crate::value::text::quote;
use crate::value::with_stack;
use crate::{Value, formats};

pub(crate) struct Program {
    expression: IdedExpr,
    reads_old_self: bool,
}

/// Parsing is slow, and the versions of a kind repeat their rules.
#[derive(Default)]
pub(crate) struct Programs(Mutex<HashMap<String, Result<Arc<Program>, String>>>);

impl Programs {
    /// There is none for a rule about updates. The error says why the rule cannot be run.
    pub(crate) fn get(
        &self,
        source: &str,
        runs_on_create: bool,
    ) -> Result<Option<Arc<Program>>, String> {
        let mut words = source
            .split(['\'', '"'])
            .step_by(2)
            .flat_map(|code| code.split(|it: char| !it.is_alphanumeric() && it != '_'));
        let reads_old_self = words.any(|word| word == "oldSelf");
        if reads_old_self && !runs_on_create {
            return Ok(None);
        }
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let compile =
            || Ok(Arc::new(Program { expression: rewrite::compile(source)?, reads_old_self }));
        known.entry(source.to_owned()).or_insert_with(compile).clone().map(Some)
    }
}

/// The value that some rules are about.
pub(crate) struct Subject {
    scope: Context<'static>,
    census: Census,
}

#[derive(Default)]
struct Census {
    values: u64,
    has_unreadable: bool,
}

impl Subject {
    pub(crate) fn new(value: &Value, outline: &Outline) -> Self {
        let (mut scope, mut census) = (library::LIBRARY.new_inner_scope(), Census::default());
        scope.add_variable_from_value("self", typed(value, Some(outline), &mut census));
        Self { scope, census }
    }

    fn run(&self, program: &Program) -> Result<cel::Value, String> {
        let mut scope = self.scope.new_inner_scope();
        if program.reads_old_self {
            scope.add_variable_from_value(
                "oldSelf",
                cel::Value::Opaque(Arc::new(OptionalValue::none())),
            );
        }
        let mut expression = Cow::Borrowed(&program.expression);
        if self.census.has_unreadable {
            rewrite::guard_reads(expression.to_mut());
        }
        let outcome = library::within_budget(self.census.values, || {
            with_stack(|| scope.resolve(&expression))
        });
        outcome.ok_or("the rule takes too many steps")?.map_err(|error| match error {
            ExecutionError::NoSuchKey(key) => {
                format!("the rule reads {}, which is absent", quote(&key))
            }
            ExecutionError::FunctionError { function, .. } => {
                format!("{} fails on this value", quote(&function))
            }
            _ => "the rule cannot be evaluated for this value".to_owned(),
        })
    }

    /// The error says why the rule has no answer, which the server counts as a failure.
    pub(crate) fn holds(&self, program: &Program) -> Result<bool, String> {
        Ok(self.run(program)? == cel::Value::Bool(true))
    }

    pub(crate) fn message(&self, program: &Program) -> Option<String> {
        let cel::Value::String(text) = self.run(program).ok()? else { return None };
        Some(text.trim().to_owned()).filter(|it| !it.is_empty() && !it.contains('\n'))
    }
}

/// A value with the type that its schema gives it in CEL.
fn typed(value: &Value, outline: Option<&Outline>, census: &mut Census) -> cel::Value {
    let (type_name, parts) = outline.map_or(("", None), |it| (&it.type_name, it.parts.as_deref()));
    census.values += 1;
    let mut unreadable = || {
        census.has_unreadable = true;
        cel::Value::Opaque(Arc::new(library::Unreadable))
    };
    match value.plain() {
        Value::Boolean(truth) => (*truth).into(),
        Value::Number(number) => {
            match (number.to_i64().filter(|_| number.is_integer_literal()), type_name) {
                (None, "integer") => unreadable(),
                (None, _) | (_, "number") => number.to_f64().unwrap_or(f64::NAN).into(),
                (Some(integer), _) => integer.into(),
            }
        }
        Value::String(text) => formatted(text, type_name).unwrap_or_else(unreadable),
        Value::Array(elements) => with_stack(|| {
            cel::Value::List(Arc::new(elements.iter().map(|it| typed(it, parts, census)).collect()))
        }),
        Value::Object(members) => with_stack(|| {
            let mut map = HashMap::with_capacity(members.len());
            for (key, member) in members {
                let field = outline.and_then(|it| it.field(key));
                // A field that is null counts as absent.
                if field.is_none() || !matches!(member, Value::Null) {
                    map.insert(Key::from(key.as_str()), typed(member, field.or(parts), census));
                }
            }
            cel::Value::Map(Map { map: Arc::new(map) })
        }),
        _ => cel::Value::Null,
    }
}

fn formatted(text: &str, format: &str) -> Option<cel::Value> {
    Some(match format {
        "byte" => cel::Value::Bytes(formats::bytes(text)?.into()),
        "date" => {
            cel::Value::Timestamp(formats::date(text)?.and_time(NaiveTime::MIN).and_utc().into())
        }
        "date-time" => cel::Value::Timestamp(formats::go_time(text)?),
        "duration" => cel::Value::Duration(formats::duration(text)?),
        _ => text.into(),
    })
}
