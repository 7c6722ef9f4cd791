//! Agreeing on the binary encoding.
//!
//! A client without a table of keys sends JSON and offers `@bin_`. The response brings the table, and
//! later requests are binary. A server whose schema has changed refuses those, and it starts again.

use std::sync::{Arc, Mutex, PoisonError};

use schemaglot_telepact::{CallError, Limits, Response, StandardError, Value};

use super::{Client, Request, Transport};
use crate::binary::{Keys, message};

/// Of a response as JSON, since a small number can stand for a long key.
const MAX_DECODED_BYTES: usize = 1 << 30;

#[derive(Clone, Default)]
pub(super) struct Negotiation {
    is_wanted: bool,
    packs: bool,
    /// The server's latest table, which every clone of a client shares.
    keys: Arc<Mutex<Option<Arc<Keys>>>>,
}

impl<T> Client<T> {
    /// Offers the binary encoding. A server that lacks it answers in JSON.
    #[must_use]
    pub fn with_binary(mut self, is_wanted: bool) -> Self {
        self.negotiation.is_wanted = is_wanted;
        self
    }

    /// Offers the binary encoding, with lists of objects packed as rows. That saves about a
    /// byte for each field in a long list, and takes more time.
    #[must_use]
    pub fn with_packing(mut self, packs: bool) -> Self {
        self.negotiation.packs = packs;
        self
    }
}

impl<T: Transport> Client<T> {
    pub(super) fn wants_binary(&self) -> bool {
        self.negotiation.is_wanted || self.negotiation.packs
    }

    pub(super) async fn negotiate(&self, request: &Request<'_>) -> Result<Response, CallError> {
        let known = self.negotiation.keys.lock().unwrap_or_else(PoisonError::into_inner).clone();
        let has_table = known.is_some();
        let response = self.offer(request, known).await?;
        let is_stale = |it| matches!(it, StandardError::ParseFailure { reasons, .. } if reasons == ["IncompatibleBinaryEncoding"]);
        if has_table && response.standard_error().is_some_and(is_stale) {
            self.remember(None);
            return self.offer(request, None).await;
        }
        Ok(response)
    }

    async fn offer(
        &self,
        request: &Request<'_>,
        keys: Option<Arc<Keys>>,
    ) -> Result<Response, CallError> {
        let (mut headers, packs) = (self.headers(), self.negotiation.packs);
        headers.insert("@bin_", Value::array(keys.as_ref().map(|it| it.checksum)));
        headers.extend(packs.then(|| ("@pac_".to_owned(), true.into())));
        let headers = Value::from(headers).to_string();
        let binary = |keys| {
            message::join(
                &headers,
                (request.function, request.arguments),
                keys,
                request.schema,
                packs,
            )
        };
        let answer = self
            .send(keys.as_deref().and_then(binary).unwrap_or_else(|| request.to_json(&headers)))
            .await?;
        if answer.first() != Some(&message::START) {
            return Response::from_json(&answer);
        }
        let json = self
            .decode(&answer, keys)
            .map_err(|it| CallError::Malformed(format!("it cannot be decoded: {it}")))?;
        Response::from_json(&json)
    }

    fn decode(&self, answer: &[u8], offered: Option<Arc<Keys>>) -> Result<Vec<u8>, &'static str> {
        let limits = Limits::new();
        let (headers, body) = message::split(answer, MAX_DECODED_BYTES, &limits)?;
        let checksum = message::checksums(&headers)
            .and_then(|mut it| it.next())
            .ok_or("it has no checksum")?;
        let keys = match headers.get("@enc_") {
            Some(table) => Keys::from_header(checksum, table)
                .map(Arc::new)
                .inspect(|it| self.remember(Some(Arc::clone(it)))),
            None => offered.filter(|it| it.checksum == checksum),
        };
        let keys = keys.ok_or("its table of keys is unknown")?;
        let result = message::read_to_end(
            message::body_reader(body, &headers, &keys, MAX_DECODED_BYTES),
            limits.max_depth(),
        )?;
        Ok([format!("[{headers},").as_bytes(), &result, b"]"].concat())
    }

    fn remember(&self, keys: Option<Arc<Keys>>) {
        *self.negotiation.keys.lock().unwrap_or_else(PoisonError::into_inner) = keys;
    }
}
