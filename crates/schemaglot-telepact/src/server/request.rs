//! The checks on a request, and the replies to one that fails them.

use std::borrow::Cow;
use std::sync::Arc;

use super::call::{Context, Exchange};
use super::envelope::{Arguments, Envelope};
use super::failure::catching;
use super::response::Reply;
use super::route::{Route, keep_last_of_each_key};
use super::{Incoming, MESSAGE_PACK_PAIR, Server};
use crate::reply::{
    NOT_ONE_CALL, NOT_TWO_OBJECTS, cases_at, select_cases, tagged, unknown_function,
};
use crate::value::Object;
use crate::{Error, Value, select};

type Admitted<'a> = (&'a Arc<Route>, Arc<Exchange>, Arguments<'a>);

impl Server {
    /// Does all that comes before authentication. A refusal comes with the function, if that is known.
    pub(super) fn admit<'a>(
        &'a self,
        request: &'a [u8],
        added: Object,
        context: Context,
    ) -> Result<Admitted<'a>, (Option<Cow<'a, str>>, Reply)> {
        let Envelope { mut headers, function, arguments } =
            self.open(request).map_err(|it| (None, it))?;
        if let Value::Object(own) = &mut headers
            && !added.is_empty()
        {
            own.retain(|name, _| added.get(name).is_none());
            own.extend(added);
        }
        if let Some(hook) = &self.0.settings.on_request {
            let _ = catching(|| {
                hook(&Incoming { function: &function, headers: &headers, size: request.len() })
            });
        }
        let result =
            match (self.check_headers(&function, &mut headers), self.0.routes.get(&*function)) {
                (Ok(()), Some(route)) => {
                    let exchange = Exchange::new(Arc::clone(&route.name), headers, context);
                    return Ok((route, exchange, arguments));
                }
                (Ok(()), None) => {
                    self.invalid("ErrorInvalidRequestBody_", vec![unknown_function(&function)])
                }
                (Err(cases), _) => self.invalid("ErrorInvalidRequestHeaders_", cases),
            };
        Err((
            Some(function),
            self.unless_malformed(request, arguments, Reply::new(&headers, &result)),
        ))
    }

    pub(super) fn too_large(&self) -> Reply {
        let warning =
            format!("the request is over the limit of {} bytes", self.max_request_bytes());
        Reply::parse_failure(NOT_TWO_OBJECTS).with_warning(warning)
    }

    fn open<'r>(&self, request: &'r [u8]) -> Result<Envelope<'r>, Reply> {
        let (settings, limits) = (&self.0.settings, self.0.headers.limits());
        if request.len() > settings.max_request_bytes {
            return Err(self.too_large());
        }
        let envelope = match (request.first(), &settings.encoding) {
            (Some(&MESSAGE_PACK_PAIR), Some(encoding)) => encoding
                .envelope(request, settings.max_header_bytes, limits)
                .map(|(headers, function, encoded)| Envelope {
                    headers,
                    function: function.into(),
                    arguments: Arguments::Binary(encoded),
                }),
            // On this answer a client sends its request again, as JSON.
            (Some(&MESSAGE_PACK_PAIR), None) => {
                return Err(Reply::parse_failure("IncompatibleBinaryEncoding"));
            }
            _ => Envelope::of_json(request, settings.max_header_bytes, limits)
                .ok_or_else(|| self.0.syntax.fault(request, None).unwrap_or(NOT_TWO_OBJECTS)),
        };
        envelope.map_err(|reason| {
            let (reply, limit) = (Reply::parse_failure(reason), settings.max_header_bytes);
            let may_be_over_limit = match request {
                // The binary reader has one reason for long headers and for malformed ones.
                [MESSAGE_PACK_PAIR, ..] => reason == NOT_TWO_OBJECTS && request.len() > limit,
                _ => reason == NOT_ONE_CALL && Envelope::has_long_headers(request, limit, limits),
            };
            if may_be_over_limit {
                reply.with_warning(format!("headers may have at most {limit} bytes"))
            } else {
                reply
            }
        })
    }

    /// Every occurrence of a repeated key is checked, and only the last is kept, as in Python.
    fn check_headers(&self, function: &str, headers: &mut Value) -> Result<(), Vec<Value>> {
        if headers.as_object().is_none_or(|it| it.is_empty()) {
            return Ok(());
        }
        let validator = &self.0.headers;
        let report = validator.validate(headers.to_string().as_bytes()).err();
        let mut cases =
            report.as_ref().map(|it| cases_at(&[], it, validator.schema())).unwrap_or_default();
        if headers.get(select::HEADER).is_some() {
            cases.extend(select_cases(&self.0.api.origin.select, function, headers));
        }
        keep_last_of_each_key(headers);
        if report.is_none() && cases.is_empty() { Ok(()) } else { Err(cases) }
    }

    /// The arguments as JSON, which those of a binary request become only now.
    pub(super) fn as_json<'r>(&self, arguments: Arguments<'r>) -> Result<Cow<'r, [u8]>, Reply> {
        let encoded = match arguments {
            Arguments::Json(json) => return Ok(json.into()),
            Arguments::Binary(encoded) => encoded,
        };
        let settings = &self.0.settings;
        let encoding = settings.encoding.as_ref().expect("it has read the envelope");
        encoding
            .arguments(encoded, settings.max_request_bytes, self.0.api.limits())
            .map(Cow::from)
            .map_err(Reply::parse_failure)
    }

    /// The reply to arguments that could not be read into their handler's type.
    pub(super) fn unread(&self, route: &Route, exchange: &Exchange, error: Error) -> Reply {
        let Error::Invalid(report) = error else {
            return self.unknown_error(exchange, error.into());
        };
        if report.violations().iter().any(|it| it.syntax_error().is_some()) {
            return Reply::parse_failure(NOT_TWO_OBJECTS);
        }
        let cases = cases_at(&[&route.name], &report, self.0.api.schema());
        Reply::new(&exchange.headers, &self.invalid("ErrorInvalidRequestBody_", cases))
    }

    /// A parse failure comes before any other refusal, but only a refusal has the time to look for one.
    pub(super) fn unless_malformed(
        &self,
        request: &[u8],
        arguments: Arguments<'_>,
        reply: Reply,
    ) -> Reply {
        let Arguments::Json(json) = arguments else { return reply };
        self.0.syntax.fault(request, Some(json)).map_or(reply, Reply::parse_failure)
    }

    fn invalid(&self, tag: &str, mut cases: Vec<Value>) -> Value {
        cases.truncate(self.0.api.limits().max_errors());
        tagged(tag, [("cases", Value::array(cases))])
    }
}
