//! One download over HTTPS, within limits.

use std::collections::HashMap;
use std::io::{self, Read};
use std::sync::Mutex;
use std::time::{Duration, Instant, SystemTime};

use flate2::read::MultiGzDecoder;
use ureq::http::Response;
use ureq::{Agent, Body};
use url::Url;

use super::answer::{self, MAX_FRESH_SECONDS, header};
use super::cache::{Entry, Origin};
use super::lock;

const MAX_REDIRECTS: usize = 5;
/// How long to wait before each further try, if a busy server does not say.
const PAUSES: [Duration; 3] =
    [Duration::from_millis(250), Duration::from_millis(500), Duration::from_secs(1)];

pub(super) enum Failure {
    /// The server says that there is no such file, so an old copy must not stand in.
    Gone(String),
    /// The host did not answer in time.
    Stalled,
    Other(String),
}

pub(super) struct Client {
    /// One for each origin, since each may have another proxy.
    agents: Mutex<HashMap<url::Origin, Result<Agent, String>>>,
    pub(super) timeout: Duration,
    max_bytes: u64,
}

pub(super) fn now() -> u64 {
    SystemTime::UNIX_EPOCH.elapsed().map_or(0, |time| time.as_secs())
}

fn is_loopback(url: &Url) -> bool {
    url.host_str().is_some_and(schemaglot_http::is_loopback)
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

impl Client {
    pub(super) fn new(timeout: Duration, max_bytes: usize) -> Self {
        Self { agents: Mutex::default(), timeout, max_bytes: max_bytes as u64 }
    }

    fn failure(&self, error: ureq::Error) -> Failure {
        match error {
            ureq::Error::Timeout(_) => Failure::Stalled,
            ureq::Error::Io(error) if error.kind() == std::io::ErrorKind::UnexpectedEof => {
                Failure::Other("the answer is cut off".to_owned())
            }
            other => Failure::Other(other.to_string()),
        }
    }

    /// The file at `asked`. With a `known` copy, the server that it came from need only say that it is unchanged.
    pub(super) fn get(&self, asked: &Url, known: Option<&Entry>) -> Result<Entry, Failure> {
        let (first, deadline) = (
            secured(asked.clone())?,
            Instant::now() + self.timeout.min(Duration::from_secs(MAX_FRESH_SECONDS)),
        );
        let (mut url, mut lifetime) = (first.clone(), MAX_FRESH_SECONDS);
        for _ in 0..=MAX_REDIRECTS {
            let origin = (url != first).then(|| Origin::of(&url));
            let known = known.filter(|it| it.origin == origin);
            let response = self.ask_patiently(&url, known, deadline)?;
            let (status, headers) = (response.status().as_u16(), response.headers());
            let is_permanent = matches!(status, 301 | 308);
            lifetime = lifetime.min(answer::lifetime(headers).unwrap_or(if is_permanent {
                lifetime
            } else {
                0
            }));
            let (fresh_until, may_be_stored) = (now() + lifetime, answer::may_be_stored(headers));
            let refusal = format!("the server answered {}", response.status());
            match (status, header(headers, "location"), known) {
                (200, ..) => {
                    let [etag, last_modified] =
                        ["etag", "last-modified"].map(|it| header(headers, it).map(str::to_owned));
                    let body = self.body_of(response)?;
                    return Ok(Entry {
                        body,
                        etag,
                        last_modified,
                        fresh_until,
                        origin,
                        may_be_stored,
                    });
                }
                (304, _, Some(known)) => {
                    return Ok(Entry { fresh_until, may_be_stored, ..known.clone() });
                }
                (301..=303 | 307 | 308, Some(location), _) => url = redirected(&url, location)?,
                (404 | 410, ..) => return Err(Failure::Gone(refusal)),
                _ => return Err(Failure::Other(refusal)),
            }
        }
        Err(Failure::Other(format!("it redirects more than {MAX_REDIRECTS} times")))
    }

    /// Asks again while the server says that it is busy, and there is time.
    fn ask_patiently(
        &self,
        url: &Url,
        known: Option<&Entry>,
        deadline: Instant,
    ) -> Result<Response<Body>, Failure> {
        let mut pauses = PAUSES.into_iter();
        loop {
            let response = self.ask(url, known, deadline)?;
            let pause = pauses.next().filter(|_| matches!(response.status().as_u16(), 429 | 503));
            match pause.map(|it| answer::retry_after(response.headers()).unwrap_or(it)) {
                Some(pause) if pause < deadline.saturating_duration_since(Instant::now()) => {
                    std::thread::sleep(pause)
                }
                _ => return Ok(response),
            }
        }
    }

    fn ask(
        &self,
        url: &Url,
        known: Option<&Entry>,
        deadline: Instant,
    ) -> Result<Response<Body>, Failure> {
        let agent = lock(&self.agents)
            .entry(url.origin())
            .or_insert_with(|| schemaglot_http::agent_for(url.as_str()))
            .clone();
        let mut request =
            agent.map_err(Failure::Other)?.get(url.as_str()).header("accept-encoding", "gzip");
        let validators = known
            .iter()
            .flat_map(|it| [("if-none-match", &it.etag), ("if-modified-since", &it.last_modified)]);
        for (name, value) in validators.filter_map(|(name, value)| Some((name, value.as_ref()?))) {
            request = request.header(name, value);
        }
        let time_left = deadline.checked_duration_since(Instant::now()).ok_or(Failure::Stalled)?;
        request
            .config()
            .timeout_global(Some(time_left))
            .build()
            .call()
            .map_err(|it| self.failure(it))
    }

    fn body_of(&self, response: Response<Body>) -> Result<Vec<u8>, Failure> {
        let (parts, body) = response.into_parts();
        let has = |name| header(&parts.headers, name).is_some();
        // The limit is on what it unpacks to.
        let (reader, has_length): (Box<dyn Read>, _) = match header(
            &parts.headers,
            "content-encoding",
        )
        .map(str::to_ascii_lowercase)
        .as_deref()
        {
            None | Some("identity") => {
                (Box::new(body.into_reader()), has("content-length") || has("transfer-encoding"))
            }
            Some("gzip" | "x-gzip") => (Box::new(MultiGzDecoder::new(body.into_reader())), true),
            Some(_) => {
                return Err(Failure::Other(
                    "the answer is compressed, and not with gzip".to_owned(),
                ));
            }
        };
        let mut body = Vec::new();
        let read = reader.take(self.max_bytes.saturating_add(1)).read_to_end(&mut body);
        if read.map_err(|error: io::Error| self.failure(error.into()))? as u64 > self.max_bytes {
            return Err(Failure::Other(format!(
                "it has more than {} bytes; raise that with `--max-schema-bytes`",
                self.max_bytes
            )));
        }
        answer::fault_of(&body, has_length)
            .map_or(Ok(body), |fault| Err(Failure::Other(fault.to_owned())))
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
