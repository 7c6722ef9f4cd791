//! What a server's answer says: how long it may be kept, when to ask again, and whether it is junk.

use std::time::{Duration, SystemTime};

use schemaglot::Limits;
use schemaglot::documents::Notation;
use schemaglot::value::tree::{Data, Json};
use ureq::http::HeaderMap;

/// Whatever a server allows, a copy is asked about again after a day.
pub(super) const MAX_FRESH_SECONDS: u64 = 24 * 60 * 60;
/// Services report a failure in an object with some of the first five keys, and perhaps the others.
const KEYS_OF_FAILURES: [&str; 15] = [
    "error",
    "errors",
    "message",
    "detail",
    "status",
    "code",
    "type",
    "description",
    "instance",
    "statuscode",
    "success",
    "title",
    "path",
    "timestamp",
    "documentation_url",
];

pub(super) fn header<'a>(headers: &'a HeaderMap, name: &str) -> Option<&'a str> {
    headers.get(name)?.to_str().ok().map(str::trim)
}

fn directives(headers: &HeaderMap) -> impl Iterator<Item = String> {
    let lines = headers.get_all("cache-control").iter().filter_map(|line| line.to_str().ok());
    lines.flat_map(|line| line.split(',')).map(|it| it.trim().to_ascii_lowercase())
}

pub(super) fn may_be_stored(headers: &HeaderMap) -> bool {
    directives(headers).all(|it| it != "no-store")
}

/// For how many seconds it may be used without asking, if it says.
pub(super) fn lifetime(headers: &HeaderMap) -> Option<u64> {
    if directives(headers).any(|it| it == "no-cache" || it == "no-store") {
        return Some(0);
    }
    let most = directives(headers)
        .find_map(|it| it.strip_prefix("max-age=")?.trim_matches('"').parse::<u64>().ok())?;
    Some(most.saturating_sub(header(headers, "age").and_then(|age| age.parse().ok()).unwrap_or(0)))
}

pub(super) fn retry_after(headers: &HeaderMap) -> Option<Duration> {
    let text = header(headers, "retry-after")?;
    let until = || {
        Some(
            httpdate::parse_http_date(text)
                .ok()?
                .duration_since(SystemTime::now())
                .unwrap_or_default(),
        )
    };
    text.parse().ok().map(Duration::from_secs).or_else(until)
}

/// What keeps a body from taking the place of a good copy, as a hotel's login page must not.
pub(super) fn fault_of(body: &[u8], has_length: bool) -> Option<&'static str> {
    let limits = Limits::new().with_max_depth(usize::MAX);
    let json = match body.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(body).trim_ascii_start() {
        [] => return Some("the answer is empty"),
        [b'<', ..] => return Some("the answer is a web page"),
        [b'{' | b'[' | b'"', ..] if let Ok(json) = Json::parse(body, &limits) => json,
        [b'{' | b'[', ..] => return Some("the answer is malformed JSON"),
        _ if !has_length => return Some("the answer has no length, so it may be cut off"),
        // Medea, or a text in UTF-16.
        text if text.starts_with(b"$schema ")
            || text.starts_with(b"\xFF\xFE")
            || text.starts_with(b"\xFE\xFF") =>
        {
            return None;
        }
        _ => match Notation::Yaml.read(body, &limits).next()? {
            Ok(document) if !document.json().starts_with(b"\"") => {
                Json::parse(document.json(), &limits).ok()?
            }
            // A schema may repeat `<<`, which a document may not.
            Err(problem) if problem.help().is_some() => return None,
            _ => return Some("the answer is neither a schema nor a catalog"),
        },
    };
    if matches!(json.data, Data::Null) || json.as_array().is_some_and(<[_]>::is_empty) {
        return Some("the answer is empty");
    }
    let keys = Vec::from_iter(json.as_object()?.iter().map(|it| it.key.to_ascii_lowercase()));
    let is_failure = !matches!(json.get("type").and_then(Json::as_str), Some("object" | "array"))
        && keys.iter().all(|key| KEYS_OF_FAILURES.contains(&&**key))
        && keys.iter().any(|key| KEYS_OF_FAILURES[..5].contains(&&**key));
    is_failure.then_some("the answer only reports a failure")
}
