//! `JUnit` XML, with one test case for each file.

use std::collections::HashMap;

use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};
use schemaglot::ir::Severity;
use schemaglot::value::text::Escaped;

use super::{Entry, Finding, Log};

pub(super) fn write(log: &Log) -> String {
    let (mut files, mut index): (Vec<(&str, Vec<&Finding>)>, _) = (Vec::new(), HashMap::new());
    for entry in &log.entries {
        let (file, finding) = match entry {
            Entry::Examined(file) => (file.as_str(), None),
            Entry::Finding(finding) => (finding.file(), Some(&**finding)),
        };
        let at = *index.entry(file).or_insert_with(|| {
            files.push((file, Vec::new()));
            files.len() - 1
        });
        files[at].1.extend(finding);
    }
    let mut suite = TestSuite::new("schemaglot");
    suite.add_test_cases(files.iter().map(|(file, findings)| test_case(file, findings)));
    let mut report = Report::new("schemaglot");
    report.add_test_suite(suite);
    report.to_string().expect("a string can grow")
}

fn test_case(file: &str, findings: &[&Finding]) -> TestCase {
    let line = |finding: &&Finding| {
        let (line, column) = finding.line_and_column();
        let (severity, code) = (finding.diagnostic.severity(), finding.diagnostic.code());
        safe(&format!("{file}:{line}:{column}: {severity}[{code}]: {}", finding.words()))
    };
    let details = findings.iter().map(line).collect::<Vec<_>>().join("\n");
    let mut case = TestCase::new(safe(file), TestCaseStatus::success());
    match findings.iter().find(|it| it.diagnostic.severity() == Severity::Error) {
        Some(first) => {
            let code = first.diagnostic.code();
            case.status = TestCaseStatus::non_success(match code {
                "unreadable-file" | "unusable-schema" | "no-schema" => NonSuccessKind::Error,
                _ => NonSuccessKind::Failure,
            });
            case.status.set_type(code).set_message(safe(&first.words())).set_description(details);
        }
        None if findings.is_empty() => {}
        None => drop(case.set_system_out(details)),
    }
    case.set_classname("schemaglot");
    case
}

fn safe(text: &str) -> String {
    // XML has no way to write these two.
    Escaped(text).to_string().replace(['\u{FFFE}', '\u{FFFF}'], "\u{FFFD}")
}
