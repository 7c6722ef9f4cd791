//! Who may call the mock.
//!
//! It remembers calls, which may hold credentials, and a browser lets any page send requests to loopback.
//! Such a page gives itself away by its `Origin`, or by its `Host` if it has pointed its own name at this machine.

use std::net::IpAddr;

use axum::http::header::{
    ACCESS_CONTROL_ALLOW_CREDENTIALS, ACCESS_CONTROL_ALLOW_HEADERS, ACCESS_CONTROL_ALLOW_METHODS,
    ACCESS_CONTROL_ALLOW_ORIGIN, ACCESS_CONTROL_REQUEST_HEADERS, HOST, ORIGIN, VARY,
};
use axum::http::{HeaderMap, HeaderValue};
use url::{Host, Url};

#[derive(Clone)]
pub(super) struct Access {
    /// What `--host` says, and the address that this stands for.
    name: String,
    address: IpAddr,
    origins: Vec<Url>,
}

fn address_of(host: &Host<&str>) -> Option<IpAddr> {
    match *host {
        Host::Domain(_) => None,
        Host::Ipv4(address) => Some(address.into()),
        Host::Ipv6(address) => Some(address.into()),
    }
}

fn is_loopback(host: &Host<&str>) -> bool {
    matches!(host, Host::Domain(name) if *name == "localhost" || name.ends_with(".localhost"))
        || address_of(host).is_some_and(|address| address.is_loopback())
}

impl Access {
    pub(super) fn new(name: &str, address: IpAddr, origins: &[Url]) -> Self {
        Self { name: name.to_ascii_lowercase(), address, origins: origins.to_vec() }
    }

    /// The headers that let the caller's page read the answer, or why the request is refused.
    pub(super) fn admit(&self, request: &HeaderMap) -> Result<HeaderMap, &'static str> {
        let url = |prefix: &str, value: &HeaderValue| {
            Url::parse(&format!("{prefix}{}", value.to_str().ok()?)).ok()
        };
        if !request
            .get_all(HOST)
            .iter()
            .all(|host| url("http://", host).is_some_and(|it| self.is_own(&it)))
        {
            return Err(
                "the `Host` is not the mock's own; to call it by another name, pass `--allow-origin http://NAME`\n",
            );
        }
        let Some(origin) = request.get(ORIGIN) else { return Ok(HeaderMap::new()) };
        if !url("", origin).is_some_and(|it| self.is_allowed(&it)) {
            return Err(
                "a page of this origin may not call the mock; allow it with `--allow-origin`\n",
            );
        }
        let asked = request.get(ACCESS_CONTROL_REQUEST_HEADERS).cloned();
        Ok(HeaderMap::from_iter([
            (ACCESS_CONTROL_ALLOW_ORIGIN, origin.clone()),
            (
                ACCESS_CONTROL_ALLOW_HEADERS,
                asked.unwrap_or(HeaderValue::from_static("content-type")),
            ),
            (ACCESS_CONTROL_ALLOW_METHODS, HeaderValue::from_static("POST, OPTIONS")),
            (ACCESS_CONTROL_ALLOW_CREDENTIALS, HeaderValue::from_static("true")),
            (VARY, HeaderValue::from_static("origin")),
        ]))
    }

    /// The port does not count, since a container or a tunnel may give it another.
    fn is_own(&self, called: &Url) -> bool {
        let Some(host) = called.host() else { return false };
        is_loopback(&host)
            || called.host_str() == Some(&self.name)
            || address_of(&host)
                .is_some_and(|it| it == self.address || self.address.is_unspecified())
            || self.origins.iter().any(|origin| origin.host() == called.host())
    }

    fn is_allowed(&self, page: &Url) -> bool {
        let place =
            |url: &Url| (url.scheme().to_owned(), url.host_str().map(str::to_owned), url.port());
        page.host().is_some_and(|host| is_loopback(&host))
            || self.origins.iter().any(|it| place(it) == place(page))
    }
}
