//! A blocking transport for HTTP and HTTPS.

use std::fmt;
use std::time::Duration;

use schemaglot_telepact::{HandlerError, Server};

use super::transport::{DEFAULT_MAX_RESPONSE_BYTES, Transport};

/// Posts each request to one URL, and needs no async runtime.
///
/// A request waits on a thread from a pool, so it holds up no runtime that awaits it. It keeps
/// connections open, trusts the platform's certificates or those in `SSL_CERT_FILE`, and reads the proxy
/// variables as curl does, except on loopback. It follows no redirect, since
/// a request may hold credentials.
#[derive(Clone)]
pub struct HttpTransport {
    agent: Result<ureq::Agent, String>,
    url: String,
    headers: Vec<(String, String)>,
    max_response_bytes: u64,
}

impl HttpTransport {
    /// A transport to `url`. One that is malformed, or whose proxy is, fails at the first call.
    pub fn new(url: &str) -> Self {
        Self {
            agent: schemaglot_http::agent_for(url),
            url: url.to_owned(),
            headers: Vec::new(),
            max_response_bytes: DEFAULT_MAX_RESPONSE_BYTES,
        }
    }

    /// Adds an HTTP header to every request, such as one that a gateway wants.
    #[must_use]
    pub fn with_header(mut self, name: &str, value: &str) -> Self {
        self.headers.push((name.to_owned(), value.to_owned()));
        self
    }

    /// Sets the largest response, which is 64 MiB by default.
    #[must_use]
    pub fn with_max_response_bytes(self, max_response_bytes: u64) -> Self {
        Self { max_response_bytes, ..self }
    }
}

impl Transport for HttpTransport {
    async fn send(&self, request: Vec<u8>, timeout: Duration) -> Result<Vec<u8>, HandlerError> {
        let post = self.agent.clone()?.post(&self.url).content_type(Server::content_type(&request));
        let post = self.headers.iter().fold(post, |post, (name, value)| post.header(name, value));
        let (post, limit) =
            (post.config().timeout_global(Some(timeout)).build(), self.max_response_bytes);
        let exchange = move || {
            let mut response = post.send(&request[..])?;
            schemaglot_http::check_status(response.status())?;
            Ok(response.body_mut().with_config().limit(limit).read_to_vec()?)
        };
        blocking::unblock(exchange).await
    }
}

/// It leaves out the URL and the headers, which may hold credentials.
impl fmt::Debug for HttpTransport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("HttpTransport").finish_non_exhaustive()
    }
}
