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
#[derive(Clone)]
pub struct Api {
    pub(crate) origin: Arc<Origin>,
    pub(crate) requests: Validator,
    /// The response of each function, by the function's name.
    responses: Arc<HashMap<String, NodeId>>,
}

impl Api {
    /// Prepares a schema, with the default [`Limits`].
    ///
    /// # Errors
    ///
    /// Fails if the schema is of another dialect.
    pub fn new(schema: &Schema) -> Result<Self, SchemaError> {
        let origin = schema.origin().ok_or_else(not_a_message)?;
        let responses = schema
            .entries()
            .filter_map(|(name, id)| Some((name.strip_prefix(RESPONSE)?.to_owned(), id)));
        let requests = Validator::new(&schema.entry(REQUEST)?)?;
        Ok(Self { origin, requests, responses: Arc::new(responses.collect()) })
    }

    /// Sets the limits. A reply has at most [`Limits::max_errors`] cases.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { requests: self.requests.with_limits(limits), ..self }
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
        Some(Function {
            api: self,
            definition: self.origin.model.get(name)?,
            response: *self.responses.get(name)?,
        })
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
    pub(crate) response: NodeId,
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

    /// Checks a whole response, `[headers, {"Ok_": result}]` or an error.
    ///
    /// # Errors
    ///
    /// Gives the errors, and the reply that a server sends in place of the response.
    pub fn check_response(&self, json: &[u8]) -> Result<(), Refusal> {
        self.api.check(&self.api.requests.with_root(self.response), json, Direction::Response)
    }
}

impl fmt::Debug for Function<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Function").field(&self.name()).finish()
    }
}

/// A request that has passed [`Api::check_request`].
#[derive(Clone, Debug)]
pub struct Request<'a> {
    function: Function<'a>,
    headers: Value,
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
        let Function { api, response, .. } = self.function;
        let Some(selection) = self.headers.get(select::HEADER) else {
            return self.function.check_response(json);
        };
        let schema = selected::response(&api.requests.schema().with_root(response), selection);
        let validator =
            schema.and_then(|it| Validator::new(&it)).expect("optional fields keep a schema sound");
        api.check(&validator.with_limits(*api.requests.limits()), json, Direction::Response)
    }
}
