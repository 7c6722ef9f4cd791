//! The proxy variables, by curl's manual. `ureq` reads them in another order, and passes over a faulty one.

use std::net::IpAddr;

use ipnet::IpNet;
use ureq::Proxy;
use ureq::http::Uri;

/// The proxy for a host, if the variables name one.
pub(crate) fn choose(
    scheme: &str,
    host: &str,
    variable: impl Fn(&str) -> Option<String>,
) -> Result<Option<Proxy>, String> {
    let first_of = |names: &[&'static str]| {
        names
            .iter()
            .find_map(|&name| Some((name, variable(name).filter(|it| !it.trim().is_empty())?)))
    };
    // In a CGI program, a client can set `HTTP_PROXY`.
    let own: &[&str] =
        if scheme == "https" { &["https_proxy", "HTTPS_PROXY"] } else { &["http_proxy"] };
    let is_exempt =
        first_of(&["no_proxy", "NO_PROXY"]).is_some_and(|(_, list)| is_listed(host, &list));
    let found = first_of(own).or_else(|| first_of(&["all_proxy", "ALL_PROXY"]));
    let Some((name, address)) = found.filter(|_| !is_exempt) else { return Ok(None) };
    // The address may have a password in it, so it is not shown.
    parse(address.trim()).map(Some).ok_or(format!("`{name}` names no HTTP, HTTPS or SOCKS proxy"))
}

fn parse(address: &str) -> Option<Proxy> {
    let (scheme, rest) = address.split_once("://").unwrap_or(("http", address));
    let (scheme, authority) = (scheme.to_ascii_lowercase(), rest.trim_end_matches('/'));
    let uri: Uri = format!("{scheme}://{authority}").parse().ok()?;
    let has_port = !authority.ends_with(uri.host()?);
    (uri.port().is_some() == has_port).then_some(())?;
    let port = if has_port {
        ""
    } else if scheme == "https" {
        ":443"
    } else {
        ":1080"
    };
    Proxy::new(&format!("{scheme}://{authority}{port}")).ok()
}

fn is_listed(host: &str, list: &str) -> bool {
    let host = host.trim_matches(['[', ']']).trim_end_matches('.').to_ascii_lowercase();
    let matches = |entry: &str| match host.parse::<IpAddr>() {
        Ok(address) => {
            entry.parse() == Ok(address)
                || entry.parse::<IpNet>().is_ok_and(|it| it.contains(&address))
        }
        Err(_) => {
            let domain = entry.trim_matches('.').to_ascii_lowercase();
            host.strip_suffix(&domain).is_some_and(|rest| rest.is_empty() || rest.ends_with('.'))
        }
    };
    list.trim() == "*" || list.split([',', ' ']).filter(|entry| !entry.is_empty()).any(matches)
}

#[test]
fn the_variables_mean_what_they_mean_to_curl() {
    for (url, variables, expected) in [
        ("https a.test", "HTTPS_PROXY=p:1;https_proxy=q:2;ALL_PROXY=r:3", "q:2"),
        ("https a.test", "https_proxy=;HTTPS_PROXY=http://u:pw@p:1/", "p:1"),
        ("https a.test", "http_proxy=p:1", "direct"),
        ("http a.test", "HTTP_PROXY=p:1", "direct"),
        ("http a.test", "ALL_PROXY=socks5h://p", "p:1080"),
        ("https a.test", "https_proxy=https://p", "p:443"),
        ("https b.A.test", "https_proxy=p:1;NO_PROXY=x.test, a.test", "direct"),
        ("https a.test.", "https_proxy=p:1;no_proxy=.a.test", "direct"),
        ("https ba.test", "https_proxy=p:1;no_proxy=a.test,*.test;NO_PROXY=*", "p:1"),
        ("https 10.1.2.3", "https_proxy=p:1;no_proxy=10.0.0.0/8", "direct"),
        ("https 10.1.2.3", "https_proxy=p:1;no_proxy=2.3", "p:1"),
        ("https a.test", "https_proxy=ftp://p:1;ALL_PROXY=r:3", "error"),
        ("https a.test", "https_proxy=p:port", "error"),
        ("https a.test", "https_proxy=not a proxy", "error"),
    ] {
        let (scheme, host) = url.split_once(' ').unwrap();
        let variable = |name: &str| {
            variables
                .split(';')
                .find_map(|it| Some(it.strip_prefix(name)?.strip_prefix('=')?.to_owned()))
        };
        let found = match choose(scheme, host, variable) {
            Ok(Some(proxy)) => format!("{}:{}", proxy.host(), proxy.port()),
            Ok(None) => "direct".to_owned(),
            Err(_) => "error".to_owned(),
        };
        assert_eq!(found, expected, "{url} with {variables}");
    }
}
