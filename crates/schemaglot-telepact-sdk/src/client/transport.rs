//! What carries a request to a server, and its response back.

use std::fmt;
use std::pin::Pin;
use std::sync::Arc;
use std::time::Duration;

use schemaglot_telepact::{HandlerError, Server};

#[cfg(any(feature = "http", feature = "reqwest"))]
pub(super) const DEFAULT_MAX_RESPONSE_BYTES: u64 = 64 << 20;

/// Carries messages as bytes. A [`Server`] in the same process is one, and so is an async closure
/// from the request to the response.
pub trait Transport: Send + Sync {
    /// Sends a request, and gives the response. The client drops the future once `timeout` has
    /// passed, so only a transport that blocks needs to heed that.
    fn send(
        &self,
        request: Vec<u8>,
        timeout: Duration,
    ) -> impl Future<Output = Result<Vec<u8>, HandlerError>> + Send;
}

type Sending<'a> = Pin<Box<dyn Future<Output = Result<Vec<u8>, HandlerError>> + Send + 'a>>;

/// Some transport, as [`Client::boxed`](crate::Client::boxed) holds it.
pub struct AnyTransport(pub(super) Arc<dyn Erased>);

impl Transport for AnyTransport {
    async fn send(&self, request: Vec<u8>, timeout: Duration) -> Result<Vec<u8>, HandlerError> {
        self.0.send_boxed(request, timeout).await
    }
}

impl fmt::Debug for AnyTransport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AnyTransport").finish_non_exhaustive()
    }
}

pub(super) trait Erased: Send + Sync {
    fn send_boxed(&self, request: Vec<u8>, timeout: Duration) -> Sending<'_>;
}

impl<T: Transport> Erased for T {
    fn send_boxed(&self, request: Vec<u8>, timeout: Duration) -> Sending<'_> {
        Box::pin(self.send(request, timeout))
    }
}

impl<F, Answer> Transport for F
where
    F: Fn(Vec<u8>) -> Answer + Send + Sync,
    Answer: Future<Output = Result<Vec<u8>, HandlerError>> + Send,
{
    async fn send(&self, request: Vec<u8>, _: Duration) -> Result<Vec<u8>, HandlerError> {
        self(request).await
    }
}

impl Transport for Server {
    async fn send(&self, request: Vec<u8>, _: Duration) -> Result<Vec<u8>, HandlerError> {
        Ok(self.process(&request).await)
    }
}

#[cfg(feature = "mock")]
impl Transport for crate::MockServer {
    async fn send(&self, request: Vec<u8>, _: Duration) -> Result<Vec<u8>, HandlerError> {
        Ok(self.process(&request).await)
    }
}
