//! SARIF and `JUnit` XML. Each is one document about a whole run, made from the rows that
//! `--format json` would have printed. A row with no code says only that its file was examined.

use std::collections::{BTreeSet, HashMap};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};
use schemaglot::Value;
use schemaglot::value::text::Escaped;

use crate::Status;

const ESCAPED_IN_URI: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_');

fn text<'a>(row: &'a Value, key: &str) -> &'a str {
    row[key].as_str().unwrap_or_default()
}

/// The message with its pointer and its help.
fn words(row: &Value) -> String {
    let part = |key, before, after| match text(row, key) {
        "" => String::new(),
        part => format!("{before}{}{after}", Escaped(part)),
    };
    [part("message", "", ""), part("pointer", " at ", ""), part("help", " (", ")")].concat()
}

fn object<const N: usize>(members: [(&str, Value); N]) -> Value {
    Value::object(members)
}

pub(crate) fn sarif(rows: &[Value], status: Status) -> String {
    let findings = || rows.iter().filter(|row| row.get("code").is_some());
    let codes: BTreeSet<&str> = findings().map(|row| text(row, "code")).collect();
    let driver = object([
        ("name", "schemaglot".into()),
        ("version", env!("CARGO_PKG_VERSION").into()),
        ("rules", Value::array(codes.into_iter().map(|code| object([("id", code.into())])))),
    ]);
    let run = object([
        ("tool", object([("driver", driver)])),
        (
            "invocations",
            Value::array([object([("executionSuccessful", (status != Status::Failed).into())])]),
        ),
        ("columnKind", "unicodeCodePoints".into()),
        ("results", Value::array(findings().map(sarif_result))),
    ]);
    let schema = "https://json.schemastore.org/sarif-2.1.0.json";
    format!(
        "{:#}\n",
        object([
            ("$schema", schema.into()),
            ("version", "2.1.0".into()),
            ("runs", Value::array([run]))
        ])
    )
}

fn sarif_result(row: &Value) -> Value {
    // In SARIF's plain text, brackets make a link and braces a placeholder.
    let mut message = String::new();
    for character in words(row).chars() {
        message.extend(match character {
            '[' | ']' | '\\' => Some('\\'),
            '{' | '}' => Some(character),
            _ => None,
        });
        message.push(character);
    }
    let place = object([
        ("artifactLocation", object([("uri", uri(text(row, "file")).into())])),
        (
            "region",
            object([("startLine", row["line"].clone()), ("startColumn", row["column"].clone())]),
        ),
    ]);
    let further = ["pointer", "schema_pointer", "witness"].into_iter();
    object([
        ("ruleId", row["code"].clone()),
        ("level", row["severity"].clone()),
        ("message", object([("text", message.into())])),
        ("locations", Value::array([object([("physicalLocation", place)])])),
        ("properties", Value::object(further.filter_map(|key| Some((key, row.get(key)?.clone()))))),
    ])
}

fn uri(file: &str) -> String {
    let path = file.replace(std::path::MAIN_SEPARATOR, "/");
    let encoded = utf8_percent_encode(path.trim_start_matches("./"), ESCAPED_IN_URI).to_string();
    if std::path::Path::new(file).is_absolute() {
        format!("file:///{}", encoded.trim_start_matches('/'))
    } else {
        encoded
    }
}

/// One test case for each file.
pub(crate) fn junit(rows: &[Value]) -> String {
    let (mut files, mut index): (Vec<(&str, Vec<&Value>)>, _) = (Vec::new(), HashMap::new());
    for row in rows {
        let at = *index.entry(text(row, "file")).or_insert_with(|| {
            files.push((text(row, "file"), Vec::new()));
            files.len() - 1
        });
        files[at].1.extend(row.get("code").map(|_| row));
    }
    let mut suite = TestSuite::new("schemaglot");
    suite.add_test_cases(files.iter().map(|(file, findings)| test_case(file, findings)));
    let mut report = Report::new("schemaglot");
    report.add_test_suite(suite);
    report.to_string().expect("a string can grow")
}

fn test_case(file: &str, findings: &[&Value]) -> TestCase {
    // XML has no way to write these two.
    let safe = |text: &str| Escaped(text).to_string().replace(['\u{FFFE}', '\u{FFFF}'], "\u{FFFD}");
    let line = |row: &&Value| {
        let (severity, code) = (text(row, "severity"), text(row, "code"));
        safe(&format!(
            "{file}:{}:{}: {severity}[{code}]: {}",
            row["line"],
            row["column"],
            words(row)
        ))
    };
    let details = findings.iter().map(line).collect::<Vec<_>>().join("\n");
    let mut case = TestCase::new(safe(file), TestCaseStatus::success());
    match findings.iter().find(|row| text(row, "severity") == "error") {
        Some(first) => {
            let is_unread = text(first, "code") == "unreadable-file";
            case.status = TestCaseStatus::non_success(if is_unread {
                NonSuccessKind::Error
            } else {
                NonSuccessKind::Failure
            });
            case.status
                .set_type(text(first, "code"))
                .set_message(safe(&words(first)))
                .set_description(details);
        }
        None if findings.is_empty() => {}
        None => drop(case.set_system_out(details)),
    }
    case.set_classname("schemaglot");
    case
}
