//! Stubs and verifications with generated types.

use std::ops::{Bound, RangeBounds};
use std::pin::pin;
use std::task::{Context, Poll, Waker};

use schemaglot_telepact::{Arguments, CallError, Response, Value};

use super::MockServer;

impl MockServer {
    /// Answers each call that has just this input with `output`.
    ///
    /// # Errors
    ///
    /// Fails if either breaks the schema.
    pub fn stub<I: Arguments>(
        &self,
        input: &I,
        output: impl Into<I::Output>,
    ) -> Result<(), CallError> {
        self.create_stub::<I>(&arguments(input)?, &output.into(), true)
    }

    /// Answers each call of the function whose input is an `I` with `output`.
    ///
    /// # Errors
    ///
    /// Fails if the output breaks the schema.
    pub fn stub_any<I: Arguments>(&self, output: impl Into<I::Output>) -> Result<(), CallError> {
        self.create_stub::<I>("{}", &output.into(), false)
    }

    /// Checks how often a call with just this input has been made, as with `1..=1` or `2..`.
    ///
    /// # Errors
    ///
    /// Fails if that is not in the range, and shows the calls that were made.
    pub fn verify<I: Arguments>(
        &self,
        input: &I,
        times: impl RangeBounds<u32>,
    ) -> Result<(), CallError> {
        let (name, input) = (Value::from(I::function().name()), arguments(input)?);
        for (bound, rule, inwards) in
            [(times.start_bound(), "AtLeast", 1), (times.end_bound(), "AtMost", -1)]
        {
            let times = match bound {
                Bound::Included(&it) => i64::from(it),
                Bound::Excluded(&it) => i64::from(it) + inwards,
                Bound::Unbounded => continue,
            };
            let count = format!(r#""count!":{{"{rule}":{{"times":{times}}}}}"#);
            self.control("fn.verify_", &format!(r#""call":{{{name}:{input}}},{count}"#), true)?;
        }
        Ok(())
    }

    fn create_stub<I: Arguments>(
        &self,
        input: &str,
        output: &I::Output,
        is_strict: bool,
    ) -> Result<(), CallError> {
        let name = Value::from(I::function().name());
        let output = I::function().result().serialize(output).map_err(CallError::InvalidInput)?;
        self.control(
            "fn.createStub_",
            &format!(r#""stub":{{{name}:{input},"->":{output}}}"#),
            is_strict,
        )
    }

    fn control(&self, function: &str, members: &str, is_strict: bool) -> Result<(), CallError> {
        let request =
            format!(r#"[{{}},{{"{function}":{{{members},"strictMatch!":{is_strict}}}}}]"#);
        let answer =
            pin!(self.process(request.as_bytes())).poll(&mut Context::from_waker(Waker::noop()));
        let Poll::Ready(answer) = answer else { unreachable!("no handler of a mock waits") };
        let response = Response::from_json(&answer)?;
        if response.tag() == "Ok_" {
            Ok(())
        } else {
            Err(CallError::Mock(response.result().clone()))
        }
    }
}

fn arguments<I: Arguments>(input: &I) -> Result<String, CallError> {
    I::function().arguments().serialize(input).map_err(CallError::InvalidInput)
}
