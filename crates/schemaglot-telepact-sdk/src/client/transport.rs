//! What carries a request to a server, and its response back.

use std::time::Duration;

use schemaglot_telepact::{HandlerError, Server};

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
