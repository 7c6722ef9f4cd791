//! SARIF 2.1.0.

use std::collections::BTreeSet;
use std::path::{Component, MAIN_SEPARATOR, Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use schemaglot::ir::Code;
use schemaglot::value::text::count;
use schemaglot::{Loader, Value};

use super::{Finding, Log};
use crate::CheckError;

/// Code-scanning services refuse a run with more.
const MAX_RESULTS: usize = 25_000;
const ESCAPED_IN_URI: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_');

fn object<const N: usize>(members: [(&str, Value); N]) -> Value {
    Value::object(members)
}

pub(super) fn write(log: &Log) -> String {
    let shown = log.findings().take(MAX_RESULTS);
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
        ("results", Value::array(shown.map(result))),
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

fn result(finding: &Finding) -> Value {
    let (diagnostic, (line, column)) = (&finding.diagnostic, finding.line_and_column());
    let region = object([
        ("startLine", line.into()),
        ("startColumn", column.into()),
        ("endLine", line.into()),
        ("endColumn", diagnostic.location().map_or(column, |it| it.end_column()).into()),
    ]);
    let place = object([
        ("artifactLocation", object([("uri", uri(finding.file()).into())])),
        ("region", region),
    ]);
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

/// In SARIF's plain text, brackets make a link and braces a placeholder.
fn plain_text(words: &str) -> Value {
    let mut text = String::new();
    for character in words.chars() {
        text.extend(match character {
            '[' | ']' | '\\' => Some('\\'),
            '{' | '}' => Some(character),
            _ => None,
        });
        text.push(character);
    }
    object([("text", text.into())])
}

fn uri(file: &str) -> String {
    let path = without_parents(Path::new(file));
    let text = path.to_string_lossy().replace(MAIN_SEPARATOR, "/");
    let encoded = utf8_percent_encode(text.trim_start_matches("./"), ESCAPED_IN_URI).to_string();
    if path.is_absolute() {
        format!("file:///{}", encoded.trim_start_matches('/'))
    } else {
        encoded
    }
}

/// SARIF forbids `..`. A path that has it becomes relative to the working directory, or else absolute.
fn without_parents(path: &Path) -> PathBuf {
    if !path.components().any(|it| it == Component::ParentDir) {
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
    resolved.strip_prefix(&here).unwrap_or(&resolved).to_owned()
}
