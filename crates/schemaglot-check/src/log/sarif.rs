//! SARIF 2.1.0.

use std::collections::{BTreeSet, HashMap};
use std::path::{Component, MAIN_SEPARATOR, Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use schemaglot::ir::{Code, Severity};
use schemaglot::value::text::count;
use schemaglot::{Loader, Value};

use super::{Finding, Log};
use crate::library::is_uri;
use crate::{CheckError, repository};

/// Code-scanning services refuse a run with more.
const MAX_RESULTS: usize = 25_000;
const ESCAPED_IN_URI: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_');

fn object<const N: usize>(members: [(&str, Value); N]) -> Value {
    Value::object(members)
}

pub(super) fn write(log: &Log) -> String {
    let mut shown = Vec::from_iter(log.findings());
    if shown.len() > MAX_RESULTS {
        shown.sort_by_key(|it| {
            (
                it.diagnostic.severity() != Severity::Error,
                it.diagnostic.severity() != Severity::Warning,
            )
        });
    }
    let (shown, mut uris) = (shown.into_iter().take(MAX_RESULTS), HashMap::new());
    let (codes, loader) =
        (BTreeSet::from_iter(shown.clone().map(|it| it.diagnostic.code())), Loader::new());
    let known = |name| loader.codes().chain(CheckError::CODES).find(|it| it.name() == name);
    let driver = object([
        ("name", "schemaglot".into()),
        ("version", env!("CARGO_PKG_VERSION").into()),
        ("rules", Value::array(codes.into_iter().map(|code| rule(code, known(code))))),
    ]);
    let run = object([
        ("tool", object([("driver", driver)])),
        ("invocations", Value::array([invocation(log)])),
        ("columnKind", "unicodeCodePoints".into()),
        (
            "results",
            Value::array(
                shown.map(|it| result(it, uris.entry(it.file()).or_insert_with(|| uri(it.file())))),
            ),
        ),
    ]);
    let document = object([
        ("$schema", "https://json.schemastore.org/sarif-2.1.0.json".into()),
        ("version", "2.1.0".into()),
        ("runs", Value::array([run])),
    ]);
    format!("{document:#}\n")
}

fn rule(name: &str, code: Option<&Code>) -> Value {
    let (initial, rest) = name.split_at(name.ceil_char_boundary(1));
    let title = format!("{}{}", initial.to_uppercase(), rest.replace('-', " "));
    let explanation =
        plain_text(&code.map_or(title.clone(), |it| it.explanation().replace('\n', " ")));
    object([
        ("id", name.into()),
        ("shortDescription", plain_text(&title)),
        ("fullDescription", explanation.clone()),
        ("help", explanation),
    ])
}

fn invocation(log: &Log) -> Value {
    let omitted = log.findings().count().saturating_sub(MAX_RESULTS);
    let notices = [
        (omitted > 0).then(|| {
            (
                "warning",
                format!("left out: {} beyond the first {MAX_RESULTS}", count(omitted, "result")),
            )
        }),
        (!log.skipped.is_empty()).then(|| ("note", log.skipped.to_string())),
    ];
    let notices = notices
        .into_iter()
        .flatten()
        .map(|(level, words)| object([("level", level.into()), ("message", plain_text(&words))]));
    object([
        ("executionSuccessful", (!log.has_failed).into()),
        ("toolExecutionNotifications", Value::array(notices)),
    ])
}

fn result(finding: &Finding, uri: &str) -> Value {
    let (diagnostic, (line, column)) = (&finding.diagnostic, finding.line_and_column());
    let region = object([
        ("startLine", line.into()),
        ("startColumn", column.into()),
        ("endLine", line.into()),
        ("endColumn", diagnostic.location().map_or(column, |it| it.end_column()).into()),
    ]);
    let place = object([("artifactLocation", object([("uri", uri.into())])), ("region", region)]);
    let further = [
        ("pointer", diagnostic.pointer().map(ToString::to_string)),
        ("schema_pointer", diagnostic.schema_pointer().map(ToString::to_string)),
        ("schema_file", diagnostic.schema_file().map(str::to_owned)),
        ("witness", finding.witness.clone()),
    ];
    object([
        ("ruleId", diagnostic.code().into()),
        ("level", diagnostic.severity().to_string().into()),
        ("message", plain_text(&finding.words())),
        ("locations", Value::array([object([("physicalLocation", place)])])),
        ("properties", Value::object(further.into_iter().filter_map(|(key, it)| Some((key, it?))))),
    ])
}

/// In SARIF's plain text, braces make a placeholder. Brackets are escaped only where they would make a link.
fn plain_text(words: &str) -> Value {
    let (mut text, may_link) = (String::new(), words.contains("]("));
    for character in words.chars() {
        text.extend(match character {
            '[' | ']' | '\\' if may_link => Some('\\'),
            '{' | '}' => Some(character),
            _ => None,
        });
        text.push(character);
    }
    object([("text", text.into())])
}

fn uri(file: &str) -> String {
    if is_uri(file)
        && let Ok(url) = url::Url::parse(file)
    {
        return url.into();
    }
    let path = in_repository(Path::new(file));
    let text = path.to_string_lossy().replace(MAIN_SEPARATOR, "/");
    let encoded = utf8_percent_encode(text.trim_start_matches("./"), ESCAPED_IN_URI).to_string();
    if path.is_absolute() {
        format!("file:///{}", encoded.trim_start_matches('/'))
    } else {
        encoded
    }
}

/// From the root of the repository, as code scanning wants it. Outside one, a path is from the working
/// directory or else absolute. It never has `..`, which SARIF forbids.
fn in_repository(path: &Path) -> PathBuf {
    if path == Path::new("-") {
        return path.to_owned();
    }
    let here = std::env::current_dir().unwrap_or_default();
    let mut resolved = PathBuf::new();
    for part in here.join(path).components() {
        if part == Component::ParentDir {
            // The parent of a link is that of its target.
            resolved = resolved.canonicalize().unwrap_or(resolved);
            resolved.pop();
        } else {
            resolved.push(part);
        }
    }
    let around_both = repository::root_of(&here).filter(|root| resolved.starts_with(root));
    let root = around_both.or_else(|| repository::root_of(&resolved)).unwrap_or(&here);
    resolved.strip_prefix(root).unwrap_or(&resolved).to_owned()
}
