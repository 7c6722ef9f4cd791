//! One download over HTTPS, within limits.

use std::time::{Duration, Instant, SystemTime};

use schemaglot::Limits;
use schemaglot::value::tree::Json;
use ureq::http::Response;
use ureq::{Agent, Body};
use url::{Host, Url};

use super::cache::Entry;

const MAX_REDIRECTS: usize = 5;
/// Whatever a server allows, a copy is asked about again after a day.
const MAX_FRESH_SECONDS: u64 = 24 * 60 * 60;

pub(super) enum Failure {
    /// The server says that there is no such file, so an old copy must not stand in.
    Gone(String),
    /// The host did not answer in time.
    Stalled,
    Other(String),
}

pub(super) struct Client {
    through_proxy: Agent,
    direct: Agent,
    pub(super) timeout: Duration,
    max_bytes: u64,
}

pub(super) fn now() -> u64 {
    SystemTime::UNIX_EPOCH.elapsed().map_or(0, |time| time.as_secs())
}

fn is_loopback(url: &Url) -> bool {
    match url.host() {
        Some(Host::Domain(name)) => name == "localhost",
        Some(Host::Ipv4(address)) => address.is_loopback(),
        Some(Host::Ipv6(address)) => address.is_loopback(),
        None => false,
    }
}

/// Plain HTTP is for loopback alone. Anywhere else it is tried as HTTPS.
fn secured(mut url: Url) -> Result<Url, Failure> {
    if url.scheme() == "http" && (is_loopback(&url) || url.set_scheme("https").is_ok())
        || url.scheme() == "https"
    {
        return Ok(url);
    }
    Err(Failure::Other(format!("only `https` is fetched, and not `{}`", url.scheme())))
}

/// Where a redirect leads. One from elsewhere may not lead to this machine.
fn redirected(from: &Url, location: &str) -> Result<Url, Failure> {
    let target = from
        .join(location)
        .map_err(|error| Failure::Other(format!("it redirects to no URL: {error}")))?;
    if is_loopback(&target) && !is_loopback(from) {
        return Err(Failure::Other("it redirects to this machine".to_owned()));
    }
    secured(target)
}

fn header<'a>(response: &'a Response<Body>, name: &str) -> Option<&'a str> {
    response.headers().get(name)?.to_str().ok()
}

fn fresh_until(response: &Response<Body>) -> u64 {
    let directives =
        || header(response, "cache-control").unwrap_or_default().split(',').map(str::trim);
    let lifetime =
        directives().find_map(|directive| directive.strip_prefix("max-age=")?.parse::<u64>().ok());
    let age = header(response, "age").and_then(|age| age.parse().ok()).unwrap_or(0);
    let lifetime = lifetime
        .filter(|_| !directives().any(|it| it == "no-cache" || it == "no-store"))
        .unwrap_or(0);
    now() + lifetime.saturating_sub(age).min(MAX_FRESH_SECONDS)
}

/// Refuses a body that must not take the place of a good copy, such as a hotel's login page.
fn check_body(body: &[u8], has_length: bool) -> Result<(), Failure> {
    let problem = match body.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(body).trim_ascii_start() {
        [] => "the answer is empty",
        [b'<', ..] => "the answer is a web page",
        [b'{' | b'[', ..]
            if Json::parse(body, &Limits::new().with_max_depth(usize::MAX)).is_err() =>
        {
            "the answer is malformed JSON"
        }
        [b'{' | b'[', ..] => return Ok(()),
        _ if !has_length => "the answer has no length, so it may be cut off",
        _ => return Ok(()),
    };
    Err(Failure::Other(problem.to_owned()))
}

impl Client {
    pub(super) fn new(timeout: Duration, max_bytes: usize) -> Self {
        let config = || {
            let config = Agent::config_builder().max_redirects(0).http_status_as_error(false);
            config.user_agent(concat!("schemaglot/", env!("CARGO_PKG_VERSION")))
        };
        let (through_proxy, direct) =
            (config().build().into(), config().proxy(None).build().into());
        Self { through_proxy, direct, timeout, max_bytes: max_bytes as u64 }
    }

    fn failure(&self, error: ureq::Error) -> Failure {
        match error {
            ureq::Error::Timeout(_) => Failure::Stalled,
            ureq::Error::BodyExceedsLimit(_) => Failure::Other(format!(
                "it has more than {} bytes; raise that with `--max-schema-bytes`",
                self.max_bytes
            )),
            ureq::Error::Io(error) if error.kind() == std::io::ErrorKind::UnexpectedEof => {
                Failure::Other("the answer is cut off".to_owned())
            }
            other => Failure::Other(other.to_string()),
        }
    }

    /// The file at `url`. With a `known` copy, the server need only say that it is unchanged.
    pub(super) fn get(&self, url: &Url, known: Option<&Entry>) -> Result<Entry, Failure> {
        let (mut url, started) = (secured(url.clone())?, Instant::now());
        for _ in 0..=MAX_REDIRECTS {
            let agent = if is_loopback(&url) { &self.direct } else { &self.through_proxy };
            let mut request = agent.get(url.as_str());
            for (name, value) in known.iter().flat_map(|it| {
                [("if-none-match", &it.etag), ("if-modified-since", &it.last_modified)]
            }) {
                if let Some(value) = value {
                    request = request.header(name, value);
                }
            }
            let time_left = self.timeout.checked_sub(started.elapsed()).ok_or(Failure::Stalled)?;
            let response = request.config().timeout_global(Some(time_left)).build().call();
            let response = response.map_err(|error| self.failure(error))?;
            let refusal = format!("the server answered {}", response.status());
            match (response.status().as_u16(), header(&response, "location"), known) {
                (200, ..) => return self.entry_of(response),
                (304, _, Some(known)) => {
                    let (body, etag, last_modified) =
                        (known.body.clone(), known.etag.clone(), known.last_modified.clone());
                    return Ok(Entry {
                        body,
                        etag,
                        last_modified,
                        fresh_until: fresh_until(&response),
                    });
                }
                (301..=303 | 307 | 308, Some(location), _) => url = redirected(&url, location)?,
                (404 | 410, ..) => return Err(Failure::Gone(refusal)),
                _ => return Err(Failure::Other(refusal)),
            }
        }
        Err(Failure::Other(format!("it redirects more than {MAX_REDIRECTS} times")))
    }

    fn entry_of(&self, mut response: Response<Body>) -> Result<Entry, Failure> {
        let body =
            response.body_mut().with_config().limit(self.max_bytes.saturating_add(1)).read_to_vec();
        let body = body.map_err(|error| self.failure(error))?;
        check_body(
            &body,
            ["content-length", "transfer-encoding"]
                .iter()
                .any(|name| header(&response, name).is_some()),
        )?;
        let text = |name| header(&response, name).map(str::to_owned);
        Ok(Entry {
            body,
            etag: text("etag"),
            last_modified: text("last-modified"),
            fresh_until: fresh_until(&response),
        })
    }
}

#[test]
fn only_loopback_is_reached_without_tls_and_only_from_loopback() {
    let follow =
        |from: &str, to: &str| redirected(&Url::parse(from).unwrap(), to).ok().map(String::from);
    assert_eq!(
        follow("https://a.example/", "http://b.example/s").as_deref(),
        Some("https://b.example/s")
    );
    assert_eq!(follow("http://127.0.0.1:1/a", "b").as_deref(), Some("http://127.0.0.1:1/b"));
    assert_eq!(
        ["http://localhost/", "file:///s.json"].map(|to| follow("https://a.example/", to)),
        [None, None]
    );
}
