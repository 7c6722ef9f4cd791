//! Checking the messages of an API.

mod selected;

use std::collections::HashMap;
use std::fmt;
use std::sync::Arc;

use crate::error::not_a_message;
use crate::ir::NodeId;
use crate::lower::{Origin, REQUEST, RESPONSE};
use crate::reply::Direction;
use crate::value::tree::Json;
use crate::{Definition, Limits, Refusal, Schema, SchemaError, Validator, Value, select};

/// The functions of a schema, ready to check messages. It is `Send` and `Sync`, and cheap to clone.
///
/// ```
/// use schemaglot_telepact::{Api, compile};
///
/// let api = Api::new(&compile(r#"[{"fn.greet": {"name": "string"}, "->": [{"Ok_": {}}]}]"#)?)?;
/// let greet = api.function("fn.greet").unwrap();
/// assert!(greet.arguments().is_valid(br#"{"name": "Ada"}"#));
/// assert!(api.check_request(br#"[{}, {"fn.wave": {}}]"#).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Api {
    pub(crate) origin: Arc<Origin>,
    pub(crate) requests: Validator,
    /// By the function's name.
    messages: Arc<HashMap<String, Messages>>,
}

/// The nodes of one function's messages.
#[derive(Clone, Copy)]
struct Messages {
    arguments: NodeId,
    response: NodeId,
}

impl Api {
    /// Prepares a schema, with the default [`Limits`].
    ///
    /// # Errors
    ///
    /// Fails if the schema is of another dialect.
    pub fn new(schema: &Schema) -> Result<Self, SchemaError> {
        let origin = schema.origin().ok_or_else(not_a_message)?;
        let requests = Validator::new(&schema.entry(REQUEST)?)?;
        let calls = part(schema, part(schema, requests.schema().root(), 0), 1);
        let calls = schema[calls].shape().as_union().ok_or_else(not_a_message)?;
        let messages = schema.entries().filter_map(|(name, response)| {
            let name = name.strip_prefix(RESPONSE)?;
            Some((name.to_owned(), Messages { arguments: calls.tag(name)?.node(), response }))
        });
        Ok(Self { origin, requests, messages: Arc::new(messages.collect()) })
    }

    /// Sets the limits. A reply has at most [`Limits::max_errors`] cases.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { requests: self.requests.with_limits(limits), ..self }
    }

    /// The schema, with a request as its root.
    pub fn schema(&self) -> &Schema {
        self.requests.schema()
    }

    /// The limits that messages are held to.
    pub fn limits(&self) -> &Limits {
        self.requests.limits()
    }

    /// The definitions as `fn.api_` lists them, with or without the standard ones.
    pub fn describe(&self, has_standard: bool) -> Value {
        crate::write::printed(&self.origin.model, has_standard)
    }

    /// Every definition: the standard ones, then the schema's own in the order of its files.
    pub fn definitions(&self) -> impl Iterator<Item = &Definition> {
        self.origin.model.definitions.iter()
    }

    /// Every function, in the order of [`definitions`](Self::definitions).
    pub fn functions(&self) -> impl Iterator<Item = Function<'_>> {
        self.definitions().filter_map(|definition| self.function(definition.name()))
    }

    /// The function with a name such as `fn.getUser`.
    pub fn function(&self, name: &str) -> Option<Function<'_>> {
        let Messages { arguments, response } = *self.messages.get(name)?;
        Some(Function { api: self, definition: self.origin.model.get(name)?, arguments, response })
    }

    /// Checks a request, `[headers, {"fn.name": arguments}]`, and tells what it calls.
    ///
    /// # Errors
    ///
    /// Gives the errors, and the reply that a server owes.
    pub fn check_request(&self, json: &[u8]) -> Result<Request<'_>, Refusal> {
        self.check(&self.requests, json, Direction::Request)?;
        Ok(self.read_head(json).expect("a valid request starts with headers and a function"))
    }

    /// A validator for a part of a message that stands `depth` levels inside it.
    pub(crate) fn validator_of(&self, id: NodeId, depth: usize) -> Validator {
        let limits = self.limits().with_max_depth(self.limits().max_depth().saturating_sub(depth));
        self.requests.with_root(id).with_limits(limits)
    }

    pub(crate) fn request_headers(&self) -> Validator {
        self.validator_of(part(self.schema(), part(self.schema(), self.schema().root(), 0), 0), 1)
    }

    fn check(
        &self,
        validator: &Validator,
        json: &[u8],
        direction: Direction,
    ) -> Result<(), Refusal> {
        validator
            .validate(json)
            .map_err(|report| Refusal::new(report, validator, json, direction, &self.origin.select))
    }

    /// Reads a valid request as far as the name of its function, and leaves the arguments alone.
    fn read_head(&self, json: &[u8]) -> Option<Request<'_>> {
        let limits = self.requests.limits();
        let rest = &json[memchr::memchr(b'{', json)?..];
        let headers = Json::parse_first(rest, limits).ok()?;
        let rest = &rest[headers.span.end..];
        let name = Json::parse_first(&rest[memchr::memchr(b'"', rest)?..], limits).ok()?;
        Some(Request { function: self.function(name.as_str()?)?, headers: headers.to_value() })
    }
}

fn part(schema: &Schema, id: NodeId, index: usize) -> NodeId {
    schema[id].shape().children()[index]
}

impl fmt::Debug for Api {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.functions()).finish()
    }
}

/// One function of an [`Api`].
#[derive(Clone, Copy)]
pub struct Function<'a> {
    api: &'a Api,
    definition: &'a Definition,
    arguments: NodeId,
    response: NodeId,
}

impl<'a> Function<'a> {
    /// The name, such as `fn.getUser`.
    pub fn name(&self) -> &'a str {
        self.definition.name()
    }

    /// Its definition, which has the docstring.
    pub fn definition(&self) -> &'a Definition {
        self.definition
    }

    /// A validator of its arguments, such as `{"id": 1}`.
    pub fn arguments(&self) -> Validator {
        self.api.validator_of(self.arguments, 2)
    }

    /// A validator of its result, such as `{"Ok_": {}}` or any of its errors.
    pub fn result(&self) -> Validator {
        self.api.validator_of(part(self.api.schema(), self.response, 1), 1)
    }

    pub(crate) fn response_headers(&self) -> Validator {
        self.api.validator_of(part(self.api.schema(), self.response, 0), 1)
    }

    /// Checks a whole response, `[headers, {"Ok_": result}]` or an error.
    ///
    /// # Errors
    ///
    /// Gives the errors, and the reply that a server sends in place of the response.
    pub fn check_response(&self, json: &[u8]) -> Result<(), Refusal> {
        self.api.check(&self.api.requests.with_root(self.response), json, Direction::Response)
    }

    pub(crate) fn check_selected_response(
        &self,
        json: &[u8],
        selection: Option<&Value>,
    ) -> Result<(), Refusal> {
        // Checking under a selection takes a validator of its own, so it is the second resort.
        let whole = self.check_response(json);
        let Some(selection) = selection.filter(|_| whole.is_err()) else { return whole };
        let schema = selected::response(&self.api.schema().with_root(self.response), selection);
        let validator =
            schema.and_then(|it| Validator::new(&it)).expect("optional fields keep a schema sound");
        self.api.check(&validator.with_limits(*self.api.limits()), json, Direction::Response)
    }
}

impl fmt::Debug for Function<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Function").field(&self.name()).finish()
    }
}

/// A request that has passed [`Api::check_request`].
#[derive(Clone)]
pub struct Request<'a> {
    function: Function<'a>,
    headers: Value,
}

/// It leaves out the headers, which may hold credentials.
impl fmt::Debug for Request<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Request").field("function", &self.function).finish_non_exhaustive()
    }
}

impl<'a> Request<'a> {
    /// The function that it calls.
    pub fn function(&self) -> Function<'a> {
        self.function
    }

    /// Its headers, as an object.
    pub fn headers(&self) -> &Value {
        &self.headers
    }

    /// Checks the response to this request. Fields that its `@select_` leaves out may be absent.
    ///
    /// # Errors
    ///
    /// Gives the errors, and the reply that a server sends in place of the response.
    pub fn check_response(&self, json: &[u8]) -> Result<(), Refusal> {
        self.function.check_selected_response(json, self.headers.get(select::HEADER))
    }
}
