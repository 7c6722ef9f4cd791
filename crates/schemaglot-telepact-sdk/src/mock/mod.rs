//! A server that needs no handlers.

mod answers;
mod calls;
mod matcher;
mod pattern;
mod state;
mod typed;

use std::sync::{Arc, Mutex, PoisonError};

use schemaglot_telepact::ir::{Source, Sources};
use schemaglot_telepact::value::with_stack;
use schemaglot_telepact::{
    Api, Call, Dialect, Edition, HandlerError, Limits, Schema, SchemaError, Server, Telepact, Value,
};

use state::State;

const DEFINITIONS: &str = include_str!("mock.telepact.json");
const DEFAULT_MAX_MEMORY_BYTES: usize = 64 << 20;

/// A Telepact server for tests. It checks every request, answers from stubs or with generated
/// values, and remembers the calls. Its clones share all of that.
///
/// It has the functions of its schema, and `fn.createStub_`, `fn.verify_`,
/// `fn.verifyNoMoreInteractions_`, `fn.clearStubs_`, `fn.clearCalls_` and `fn.setRandomSeed_`.
///
/// ```
/// # #[cfg(feature = "client")] {
/// use schemaglot_telepact_sdk::telepact::{Value, compile};
/// use schemaglot_telepact_sdk::{MockServer, block_on};
///
/// let schema = compile(r#"[{"fn.count": {}, "->": [{"Ok_": {"total": "integer"}}]}]"#)?;
/// let mock = MockServer::builder(&schema).with_seed(1).build()?;
///
/// // With no stub, it makes up a valid result.
/// let response = block_on(mock.process(br#"[{}, {"fn.count": {}}]"#));
/// let response: Value = str::from_utf8(&response)?.parse()?;
/// assert!(response[1]["Ok_"]["total"].as_i64().is_some());
/// # }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct MockServer(Server);

/// The settings of a [`MockServer`].
#[derive(Clone, Debug)]
#[must_use]
pub struct MockBuilder {
    schema: Schema,
    seed: u64,
    has_stubs_only: bool,
    max_memory_bytes: usize,
}

impl MockServer {
    /// Starts a mock of a Telepact schema. One of the 2025 edition is converted to 2026 first.
    pub fn builder(schema: &Schema) -> MockBuilder {
        MockBuilder {
            schema: schema.clone(),
            seed: 0,
            has_stubs_only: false,
            max_memory_bytes: DEFAULT_MAX_MEMORY_BYTES,
        }
    }

    /// The response to a request.
    pub async fn process(&self, request: &[u8]) -> Vec<u8> {
        self.0.process(request).await
    }

    /// The server that it runs on, for a transport that takes one.
    pub fn server(&self) -> &Server {
        &self.0
    }
}

impl MockBuilder {
    /// Sets the seed, which is 0 by default. The same seed and the same calls give the same values.
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Answers a call that has no stub with `ErrorNoMatchingStub_`, unless its header `@gen_` is true.
    pub fn with_stubs_only(self, has_stubs_only: bool) -> Self {
        Self { has_stubs_only, ..self }
    }

    /// Sets how much memory the calls may take, and the stubs likewise. That is 64 MiB by default.
    /// Later calls are still answered, but verifying then fails until the calls have been cleared.
    pub fn with_max_memory_bytes(self, max_memory_bytes: usize) -> Self {
        Self { max_memory_bytes, ..self }
    }

    /// The mock.
    ///
    /// # Errors
    ///
    /// Fails if the schema is of another dialect.
    pub fn build(self) -> Result<MockServer, SchemaError> {
        let (own, whole) = self.apis()?;
        let state = Arc::new(Mutex::new(State::new(whole.clone(), &self)));
        // Credentials must be there and fit the schema, and then any will do.
        let mut builder = match whole.schema().entry("union.Auth_") {
            Ok(_) => Server::builder_with_auth(whole.clone(), async |_: Value| Ok(())),
            Err(_) => Server::builder(whole.clone()).without_auth(),
        };
        for name in whole
            .functions()
            .map(|it| it.name())
            .filter(|it| !matches!(*it, "fn.ping_" | "fn.api_"))
        {
            let state = Arc::clone(&state);
            builder = builder.with_handler(name, move |call: Call, arguments: Value| {
                let result =
                    state.lock().unwrap_or_else(PoisonError::into_inner).handle(&call, &arguments);
                std::future::ready(result.or_else(|error| Ok(explained(&call, &error))))
            });
        }
        builder = builder.with_handler("fn.api_", move |_, arguments: Value| {
            let has_standard = arguments["includeInternal!"].as_bool() == Some(true);
            let definitions = if has_standard { whole.describe(true) } else { own.describe(false) };
            std::future::ready(Ok(tagged("Ok_", [("api", definitions)])))
        });
        #[cfg(feature = "binary")]
        let builder = builder.with_encoding(crate::Binary::new);
        builder.build().map(MockServer)
    }

    /// The schema's own API in the 2026 edition, and that with the mock's definitions.
    fn apis(&self) -> Result<(Api, Api), SchemaError> {
        let (dialect, limits) = (
            Telepact::new().with_edition(Edition::V2026),
            Limits::new().with_max_schema_bytes(usize::MAX),
        );
        let text = Source::new(
            "api.telepact.json",
            dialect.write(Api::new(&self.schema)?.schema())?.text(),
        );
        let own = Api::new(&dialect.compile(&text.clone().into(), &limits)?)?;
        // A schema that was fetched from another mock has them already.
        if own.function("fn.createStub_").is_some() {
            return Ok((own.clone(), own));
        }
        let sources = Sources::from_iter([text, Source::new("mock.telepact.json", DEFINITIONS)]);
        Ok((own, Api::new(&dialect.compile(&sources, &limits)?)?))
    }
}

/// A mock has no secrets and no log, so its client is told the cause of a failure.
fn explained(call: &Call, error: &HandlerError) -> Value {
    call.set_header("@warn_", Value::array([error.to_string()]));
    tagged("ErrorUnknown_", [("caseId", error.to_string().into())])
}

/// About how many bytes a value takes, with what the allocator adds to each block.
fn memory_of(value: &Value) -> usize {
    const BLOCK_BYTES: usize = 32;
    let inside: usize = with_stack(|| match value {
        Value::Array(elements) => elements.iter().map(memory_of).sum(),
        Value::Object(members) => members
            .iter()
            .map(|(key, it)| size_of_val(key) + BLOCK_BYTES + key.len() + memory_of(it))
            .sum(),
        Value::String(text) => text.len(),
        Value::Bytes(bytes) => bytes.len(),
        Value::Number(number) => number.as_str().len(),
        _ => 0,
    });
    size_of::<Value>() + if inside == 0 { 0 } else { BLOCK_BYTES + inside }
}

fn tagged<const N: usize>(tag: &str, fields: [(&str, Value); N]) -> Value {
    Value::object([(tag, Value::object(fields))])
}
