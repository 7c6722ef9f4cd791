//! An async transport for HTTP and HTTPS.

use std::fmt;
use std::time::Duration;

use reqwest::header::CONTENT_TYPE;
use schemaglot_telepact::{HandlerError, Server};

use super::transport::{DEFAULT_MAX_RESPONSE_BYTES, Transport};

/// Posts each request to one URL with `reqwest`, under tokio.
///
/// It keeps connections open, trusts the platform's certificates or those in `SSL_CERT_FILE`, and reads the
/// proxy variables as curl does, except on loopback. It follows no redirect, since a request may hold credentials.
#[derive(Clone)]
pub struct AsyncHttpTransport {
    client: Result<reqwest::Client, String>,
    url: String,
    headers: Vec<(String, String)>,
    max_response_bytes: u64,
}

impl AsyncHttpTransport {
    /// A transport to `url`. One that is malformed, or whose proxy is, fails at the first call.
    pub fn new(url: &str) -> Self {
        Self {
            client: schemaglot_http::async_client_for(url),
            url: url.to_owned(),
            headers: Vec::new(),
            max_response_bytes: DEFAULT_MAX_RESPONSE_BYTES,
        }
    }

    /// Sends with a client of your own, whose settings then decide on certificates, proxies and redirects.
    #[must_use]
    pub fn with_client(self, client: reqwest::Client) -> Self {
        Self { client: Ok(client), ..self }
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

/// The innermost cause says what went wrong, and unlike the outermost it has no URL, which may hold credentials.
fn cause_of(error: reqwest::Error) -> HandlerError {
    let error = error.without_url();
    let causes = std::iter::successors(Some(&error as &dyn std::error::Error), |it| it.source());
    causes.last().map(ToString::to_string).unwrap_or_default().into()
}

impl Transport for AsyncHttpTransport {
    async fn send(&self, request: Vec<u8>, _: Duration) -> Result<Vec<u8>, HandlerError> {
        let post = self
            .client
            .clone()?
            .post(&self.url)
            .header(CONTENT_TYPE, Server::content_type(&request));
        let post = self.headers.iter().fold(post, |post, (name, value)| post.header(name, value));
        let mut response = post.body(request).send().await.map_err(cause_of)?;
        schemaglot_http::check_status(response.status())?;
        let (mut body, limit) = (Vec::new(), self.max_response_bytes);
        while let Some(piece) = response.chunk().await.map_err(cause_of)? {
            if (body.len() + piece.len()) as u64 > limit {
                return Err(format!("the response is over the limit of {limit} bytes").into());
            }
            body.extend_from_slice(&piece);
        }
        Ok(body)
    }
}

/// It leaves out the URL and the headers, which may hold credentials.
impl fmt::Debug for AsyncHttpTransport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AsyncHttpTransport").finish_non_exhaustive()
    }
}
