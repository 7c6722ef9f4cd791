//! The calls that a mock remembers, and verifying them.

use schemaglot_telepact::ir::Budget;
use schemaglot_telepact::{HandlerError, Value};

use super::matcher::MAX_STEPS;
use super::pattern::Pattern;
use super::{memory_of, tagged};

/// What a call takes up beside its arguments.
const CALL_BYTES: usize = 100;

struct Call {
    function: String,
    arguments: Value,
    is_verified: bool,
}

impl Call {
    fn to_value(&self) -> Value {
        Value::object([(&*self.function, self.arguments.clone())])
    }
}

#[derive(Default)]
pub(super) struct Calls {
    all: Vec<Call>,
    bytes: usize,
    /// Some calls were not kept, so no verification can be trusted.
    is_full: bool,
}

impl Calls {
    pub(super) fn add(&mut self, function: &str, arguments: &Value, max_bytes: usize) {
        self.bytes = self.bytes.saturating_add(CALL_BYTES + memory_of(arguments));
        self.is_full |= self.bytes > max_bytes;
        if !self.is_full {
            self.all.push(Call {
                function: function.to_owned(),
                arguments: arguments.clone(),
                is_verified: false,
            });
        }
    }

    fn check_whole(&self) -> Result<(), HandlerError> {
        if self.is_full {
            return Err(
                "the mock has had more calls than it can remember; call `fn.clearCalls_`".into()
            );
        }
        Ok(())
    }

    /// `wanted` is a `union.CallCountCriteria_`.
    pub(super) fn verify(
        &mut self,
        pattern: &Pattern,
        wanted: Option<&Value>,
    ) -> Result<Value, HandlerError> {
        self.check_whole()?;
        let (mut found, budget) = (0_i64, Budget::new(MAX_STEPS));
        for call in self.all.iter_mut().filter(|it| it.function == pattern.function) {
            if pattern.matches(&call.arguments, &budget)? {
                (call.is_verified, found) = (true, found + 1);
            }
        }
        let wanted = wanted.cloned().unwrap_or_else(|| tagged("AtLeast", [("times", 1.into())]));
        let bound =
            |tag: &str| wanted.get(tag).or(wanted.get("Exact"))?["times"].as_number()?.to_i64();
        let reason = if bound("AtLeast").is_some_and(|it| found < it) {
            "TooFewMatchingCalls"
        } else if bound("AtMost").is_some_and(|it| found > it) {
            "TooManyMatchingCalls"
        } else {
            return Ok(tagged("Ok_", []));
        };
        let fields = [
            ("wanted", wanted),
            ("found", found.into()),
            ("allCalls", Value::array(self.all.iter().map(Call::to_value))),
        ];
        Ok(tagged("ErrorVerificationFailure", [("reason", tagged(reason, fields))]))
    }

    pub(super) fn verify_no_more(&self) -> Result<Value, HandlerError> {
        self.check_whole()?;
        let unverified =
            Vec::from_iter(self.all.iter().filter(|it| !it.is_verified).map(Call::to_value));
        Ok(match unverified.is_empty() {
            true => tagged("Ok_", []),
            false => tagged(
                "ErrorVerificationFailure",
                [("additionalUnverifiedCalls", Value::array(unverified))],
            ),
        })
    }
}
