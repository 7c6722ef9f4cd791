//! How Schemaglot reaches a server. The command's downloads and the Telepact client share it.
//!
//! It trusts the platform's certificates, or those in `SSL_CERT_FILE` and `SSL_CERT_DIR`, and reads
//! the proxy variables as curl does. Users have no need to depend on it.

#![forbid(unsafe_code)]

mod proxy;

use std::net::IpAddr;
use std::sync::LazyLock;

use ureq::Agent;
use ureq::http::Uri;
use ureq::tls::{Certificate, RootCerts, TlsConfig};

/// An agent for the host of `url`. It follows no redirect, and takes no status for an error.
///
/// # Errors
///
/// Says why the URL, the proxy for it or the certificates cannot be used.
pub fn agent_for(url: &str) -> Result<Agent, String> {
    let url: Uri = url.parse().map_err(|error| format!("it is not a URL: {error}"))?;
    let (scheme, host) = (url.scheme_str().unwrap_or_default(), url.host().unwrap_or_default());
    let proxy = match is_loopback(host) {
        true => None,
        false => proxy::choose(scheme, host, |name| {
            Some(std::env::var_os(name)?.to_string_lossy().into())
        })?,
    };
    let mut config = Agent::config_builder().max_redirects(0).http_status_as_error(false);
    if scheme == "https" || proxy.is_some() {
        static ROOTS: LazyLock<Result<RootCerts, String>> = LazyLock::new(roots);
        config = config.tls_config(TlsConfig::builder().root_certs(ROOTS.clone()?).build());
    }
    let config = config.proxy(proxy).user_agent(concat!("schemaglot/", env!("CARGO_PKG_VERSION")));
    Ok(config.build().into())
}

/// Whether the host of a URL is this machine.
pub fn is_loopback(host: &str) -> bool {
    let address = host.trim_matches(['[', ']']).parse::<IpAddr>();
    host.eq_ignore_ascii_case("localhost")
        || address.is_ok_and(|it| it.to_canonical().is_loopback())
}

fn roots() -> Result<RootCerts, String> {
    let found = rustls_native_certs::load_native_certs().certs;
    let is_set = |name: &&str| std::env::var_os(name).is_some_and(|it| !it.is_empty());
    match ["SSL_CERT_FILE", "SSL_CERT_DIR"].into_iter().find(is_set) {
        _ if !found.is_empty() => {
            Ok(found.iter().map(|it| Certificate::from_der(it).to_owned()).into())
        }
        Some(name) => Err(format!("`{name}` names no certificate that can be read")),
        // A bare container has none, so it gets Mozilla's.
        None => Ok(RootCerts::WebPki),
    }
}
