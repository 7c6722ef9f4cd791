//! What each function of a mock does.

use schemaglot_telepact::ir::Budget;
use schemaglot_telepact::{Api, Call, HandlerError, Value};

use super::answers::Answers;
use super::calls::Calls;
use super::matcher::MAX_STEPS;
use super::pattern::{Pattern, RESULT};
use super::{MockBuilder, memory_of, tagged};

struct Stub {
    pattern: Pattern,
    result: Value,
    /// How many more calls it answers. A negative count never runs out.
    count: i64,
}

pub(super) struct State {
    api: Api,
    stubs: Vec<Stub>,
    stub_bytes: usize,
    calls: Calls,
    answers: Answers,
    generates: bool,
    max_bytes: usize,
}

impl State {
    pub(super) fn new(api: Api, settings: &MockBuilder) -> Self {
        let answers = Answers::new(api.schema().clone(), settings.seed);
        let (generates, max_bytes) = (!settings.has_stubs_only, settings.max_memory_bytes);
        Self {
            api,
            stubs: Vec::new(),
            stub_bytes: 0,
            calls: Calls::default(),
            answers,
            generates,
            max_bytes,
        }
    }

    pub(super) fn handle(&mut self, call: &Call, arguments: &Value) -> Result<Value, HandlerError> {
        let refusal = |cases: Vec<Value>| {
            Ok(tagged("ErrorInvalidRequestBody_", [("cases", Value::array(cases))]))
        };
        let integer = |key: &str| arguments[key].as_number().and_then(|it| it.to_i64());
        match call.function() {
            name @ "fn.createStub_" => match Pattern::read(&self.api, arguments, [name, "stub"]) {
                Ok(pattern) => {
                    self.add_stub(pattern, arguments, integer("count!").unwrap_or(-1))?
                }
                Err(cases) => return refusal(cases),
            },
            name @ "fn.verify_" => {
                let pattern = Pattern::read(&self.api, arguments, [name, "call"]);
                return pattern
                    .map_or_else(refusal, |it| self.calls.verify(&it, arguments.get("count!")));
            }
            "fn.verifyNoMoreInteractions_" => return self.calls.verify_no_more(),
            "fn.clearStubs_" => (self.stubs, self.stub_bytes) = Default::default(),
            "fn.clearCalls_" => self.calls = Calls::default(),
            "fn.setRandomSeed_" => {
                self.answers.restart(integer("seed").unwrap_or_default().cast_unsigned())
            }
            _ => return self.answer(call, arguments),
        }
        Ok(tagged("Ok_", []))
    }

    fn add_stub(
        &mut self,
        pattern: Pattern,
        request: &Value,
        count: i64,
    ) -> Result<(), HandlerError> {
        let bytes = self.stub_bytes + memory_of(request);
        if bytes > self.max_bytes {
            return Err(
                "the mock has as many stubs as it can remember; call `fn.clearStubs_`".into()
            );
        }
        self.stub_bytes = bytes;
        self.stubs.push(Stub { pattern, result: request["stub"][RESULT].clone(), count });
        Ok(())
    }

    fn answer(&mut self, call: &Call, arguments: &Value) -> Result<Value, HandlerError> {
        let name = call.function();
        self.calls.add(name, arguments, self.max_bytes);
        let result = self.api.function(name).ok_or("there is no such function")?.result();
        let (schema, budget) = (result.schema(), Budget::new(MAX_STEPS));
        for stub in self.stubs.iter_mut().rev() {
            if stub.count != 0
                && stub.pattern.function == name
                && stub.pattern.matches(arguments, &budget)?
            {
                stub.count -= i64::from(stub.count > 0);
                let mut result = stub.result.clone();
                return self.answers.complete(schema.root(), &mut result).map(|()| result);
            }
        }
        if !self.generates && call.headers()["@gen_"].as_bool() != Some(true) {
            return Ok(tagged("ErrorNoMatchingStub_", []));
        }
        let fields = schema[schema.root()]
            .shape()
            .as_union()
            .and_then(|it| it.tag("Ok_"))
            .ok_or("it has no `Ok_`")?;
        Ok(Value::object([("Ok_", self.answers.generate(fields.node())?)]))
    }
}
