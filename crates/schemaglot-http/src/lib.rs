//! How Schemaglot reaches a server. The command's downloads and the Telepact client share it.
//!
//! It trusts the platform's certificates, or those in `SSL_CERT_FILE` and `SSL_CERT_DIR`, and reads
//! the proxy variables as curl does. Users have no need to depend on it.

#![forbid(unsafe_code)]

mod proxy;

use std::net::IpAddr;
use std::sync::LazyLock;

use ureq::http::{StatusCode, Uri};
use ureq::tls::{Certificate, RootCerts, TlsConfig};
use ureq::{Agent, Proxy};

const USER_AGENT: &str = concat!("schemaglot/", env!("CARGO_PKG_VERSION"));

/// An agent for the host of `url`. It follows no redirect, and takes no status for an error.
///
/// # Errors
///
/// Says why the URL, the proxy for it or the certificates cannot be used.
pub fn agent_for(url: &str) -> Result<Agent, String> {
    let (proxy, roots) = way_to(url)?;
    let tls = TlsConfig::builder().root_certs(roots).build();
    let config = Agent::config_builder().max_redirects(0).http_status_as_error(false);
    Ok(config.tls_config(tls).proxy(proxy).user_agent(USER_AGENT).build().into())
}

/// As [`agent_for`], for async code.
///
/// # Errors
///
/// Says why the URL, the proxy for it or the certificates cannot be used.
#[cfg(feature = "reqwest")]
pub fn async_client_for(url: &str) -> Result<reqwest::Client, String> {
    let (proxy, roots) = way_to(url)?;
    let mut store = rustls::RootCertStore::empty();
    match roots {
        RootCerts::Specific(all) => {
            store.add_parsable_certificates(all.iter().map(|it| it.der().into()));
        }
        _ => store.roots = webpki_roots::TLS_SERVER_ROOTS.to_vec(),
    }
    let build = || -> Result<_, Box<dyn std::error::Error>> {
        let tls = rustls::ClientConfig::builder_with_provider(
            rustls::crypto::aws_lc_rs::default_provider().into(),
        )
        .with_safe_default_protocol_versions()?
        .with_root_certificates(store)
        .with_no_client_auth();
        let builder =
            reqwest::Client::builder().tls_backend_preconfigured(tls).user_agent(USER_AGENT);
        let builder = match proxy {
            Some(proxy) => builder.proxy(reqwest::Proxy::all(proxy.uri().to_string())?),
            None => builder.no_proxy(),
        };
        Ok(builder.redirect(reqwest::redirect::Policy::none()).build()?)
    };
    build().map_err(|error| error.to_string())
}

/// Refuses any status but a success.
///
/// # Errors
///
/// Names the status.
pub fn check_status(status: StatusCode) -> Result<(), String> {
    let refusal = || format!("the server answered with the HTTP status {status}");
    status.is_success().then_some(()).ok_or_else(refusal)
}

/// The proxy for a URL, and the certificates to trust on the way.
fn way_to(url: &str) -> Result<(Option<Proxy>, RootCerts), String> {
    static ROOTS: LazyLock<Result<RootCerts, String>> = LazyLock::new(roots);
    let url: Uri = url.parse().map_err(|error| format!("it is not a URL: {error}"))?;
    let (scheme, host) = (url.scheme_str().unwrap_or_default(), url.host().unwrap_or_default());
    let proxy = match is_loopback(host) {
        true => None,
        false => proxy::choose(scheme, host, |name| {
            Some(std::env::var_os(name)?.to_string_lossy().into())
        })?,
    };
    let needs_roots = scheme == "https" || proxy.is_some();
    Ok((proxy, if needs_roots { ROOTS.clone()? } else { RootCerts::WebPki }))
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
