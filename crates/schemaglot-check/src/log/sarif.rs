//! SARIF 2.1.0.

use std::collections::BTreeSet;
use std::path::{MAIN_SEPARATOR, Path};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use schemaglot::Value;

use super::{Finding, Log};

const ESCAPED_IN_URI: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_');

fn object<const N: usize>(members: [(&str, Value); N]) -> Value {
    Value::object(members)
}

pub(super) fn write(log: &Log) -> String {
    let codes: BTreeSet<&str> = log.diagnostics().map(|it| it.code()).collect();
    let driver = object([
        ("name", "schemaglot".into()),
        ("version", env!("CARGO_PKG_VERSION").into()),
        ("rules", Value::array(codes.into_iter().map(|code| object([("id", code.into())])))),
    ]);
    let run = object([
        ("tool", object([("driver", driver)])),
        (
            "invocations",
            Value::array([object([("executionSuccessful", (!log.has_failed).into())])]),
        ),
        ("columnKind", "unicodeCodePoints".into()),
        ("results", Value::array(log.findings().map(result))),
    ]);
    let document = object([
        ("$schema", "https://json.schemastore.org/sarif-2.1.0.json".into()),
        ("version", "2.1.0".into()),
        ("runs", Value::array([run])),
    ]);
    format!("{document:#}\n")
}

fn result(finding: &Finding) -> Value {
    let (diagnostic, (line, column)) = (&finding.diagnostic, finding.line_and_column());
    let place = object([
        ("artifactLocation", object([("uri", uri(finding.file()).into())])),
        ("region", object([("startLine", line.into()), ("startColumn", column.into())])),
    ]);
    let further = [
        ("pointer", diagnostic.pointer().map(ToString::to_string)),
        ("schema_pointer", diagnostic.schema_pointer().map(ToString::to_string)),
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
    let path = file.replace(MAIN_SEPARATOR, "/");
    let encoded = utf8_percent_encode(path.trim_start_matches("./"), ESCAPED_IN_URI).to_string();
    if Path::new(file).is_absolute() {
        format!("file:///{}", encoded.trim_start_matches('/'))
    } else {
        encoded
    }
}
