//! Null, booleans, numbers and strings.

use schemaglot_ir::{NodeId, Span, Text, TextForm};
use schemaglot_value::scan::as_text;
use schemaglot_value::{Kind, Number, Timestamp, Value, bytes};

use super::{Here, Outcome, Walk};
use crate::Mismatch;
use crate::input::Input;
use crate::program::{Check, StringRule};
use crate::sink::Sink;

impl<I: Input> Walk<'_, I> {
    #[inline(always)]
    pub(super) fn scalar<S: Sink>(
        &mut self,
        sink: &mut S,
        check: &Check,
        kind: Kind,
        here: Here<I::At>,
    ) -> Outcome {
        let start = self.input.offset();
        let schema = &self.program.schema;
        let fault: Option<(NodeId, (Mismatch, Option<&Span>))> = match kind {
            Kind::Null => {
                self.input.null()?;
                sink.scalar(|| Value::Null);
                None
            }
            Kind::Boolean => {
                let value = self.input.boolean(here.at)?;
                match *check {
                    Check::Truth(node, truth) if truth != value => {
                        S::go_on()?;
                        Some((node, (Mismatch::WrongBoolean(truth), None)))
                    }
                    _ => {
                        sink.scalar(|| value.into());
                        None
                    }
                }
            }
            Kind::Number => {
                let text = self.input.number(here.at)?;
                match check {
                    Check::Number(node, numbers) if !numbers.admits(text) => {
                        S::go_on()?;
                        Some((*node, Mismatch::of_number(schema, *node, numbers, text)))
                    }
                    _ => {
                        sink.scalar(|| Number::from_token(text).into());
                        None
                    }
                }
            }
            _ => {
                let text = self.input.string(here.at)?;
                match check {
                    Check::String(node, strings)
                        if let verdict @ (None | Some(false)) = strings.admits(text) =>
                    {
                        if let (None, StringRule::Text(rule)) = (verdict, &**strings) {
                            let text = String::from_utf8_lossy(text).into_owned();
                            return Err(self.give_up(rule.patterns(), &text, start, here.depth));
                        }
                        S::go_on()?;
                        if !S::DESCRIBES && !strings.as_text().is_some_and(Text::is_bounded) {
                            return Err(sink.note(here.depth, Some(*node), Kind::String as usize));
                        }
                        Some((*node, Mismatch::of_string(schema, *node, strings, text)))
                    }
                    _ => {
                        sink.scalar(|| native_string(check, text));
                        None
                    }
                }
            }
        };
        let Some((node, (mismatch, span))) = fault else { return Ok(()) };
        let position = self.position(start);
        Err(sink.report(here.depth, self.violation(Some(node), mismatch, position).at_span(span)))
    }
}

fn native_string(check: &Check, text: &[u8]) -> Value {
    let string = as_text(text).unwrap_or_default();
    let native = match check {
        Check::String(_, rule) => match rule.as_text().map(Text::form).unwrap_or_default() {
            TextForm::Any => None,
            TextForm::Base64 => bytes::decode(text).map(Value::Bytes),
            _ => Timestamp::parse(string).map(Value::from),
        },
        _ => None,
    };
    native.unwrap_or_else(|| string.into())
}
