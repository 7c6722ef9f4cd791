//! The findings of a whole run, for the formats that are one document.

mod junit;
mod sarif;

use schemaglot::Diagnostic;
use schemaglot::value::Setting;
use schemaglot::value::text::Escaped;
use schemaglot::value::text::without_credentials;

use crate::Skipped;

/// The findings of a run, to be written as SARIF or as `JUnit` XML.
///
/// ```
/// let error = schemaglot_check::schemaglot::compile(r#"{"Array": "Strnig"}"#).unwrap_err();
/// let diagnostic = &error.diagnostics()[0];
///
/// let mut log = schemaglot_check::Log::new();
/// log.add(diagnostic.clone());
/// assert!(log.to_sarif().contains(diagnostic.code()));
/// assert!(log.to_junit().contains("<failure"));
/// ```
#[derive(Clone, Debug, Default)]
pub struct Log {
    entries: Vec<Entry>,
    has_failed: bool,
    skipped: Skipped,
}

#[derive(Clone, Debug)]
enum Entry {
    Examined(String),
    Finding(Box<Finding>),
}

#[derive(Clone, Debug)]
struct Finding {
    diagnostic: Diagnostic,
    witness: Option<String>,
}

impl Log {
    /// A log with nothing in it.
    pub fn new() -> Self {
        Self::default()
    }

    /// Notes that a file has been examined. In `JUnit` it is a test case even if it has no findings.
    pub fn add_file(&mut self, name: &str) {
        self.entries.push(Entry::Examined(without_credentials(name).into_owned()));
    }

    /// Adds a finding.
    pub fn add(&mut self, diagnostic: Diagnostic) {
        self.add_with_witness(diagnostic, None);
    }

    /// Adds a finding of a comparison, with the text of its counterexample.
    pub fn add_with_witness(&mut self, diagnostic: Diagnostic, witness: Option<&str>) {
        let witness = witness.map(str::to_owned);
        self.entries.push(Entry::Finding(Box::new(Finding { diagnostic, witness })));
    }

    /// Notes that some of the job could not be done.
    pub fn set_failed(&mut self) {
        self.has_failed = true;
    }

    /// Notes what was passed over, which SARIF has as a notice.
    pub fn set_skipped(&mut self, skipped: Skipped) {
        self.skipped = skipped;
    }

    /// The same log with each finding [spelled](Diagnostic::spelled) in the words of your program.
    #[must_use]
    pub fn spelled<S: AsRef<str>>(mut self, spell: impl Fn(Setting) -> Option<S>) -> Self {
        for entry in &mut self.entries {
            if let Entry::Finding(finding) = entry {
                finding.diagnostic = finding.diagnostic.clone().spelled(&spell);
            }
        }
        self
    }

    /// The findings, in order.
    pub fn diagnostics(&self) -> impl Iterator<Item = &Diagnostic> {
        self.findings().map(|it| &it.diagnostic)
    }

    /// A SARIF 2.1.0 document. Of over 25,000 findings it has the gravest, and a notice of the others.
    pub fn to_sarif(&self) -> String {
        sarif::write(self)
    }

    /// A `JUnit` XML document, with one test case for each file.
    pub fn to_junit(&self) -> String {
        junit::write(self)
    }

    fn findings(&self) -> impl Iterator<Item = &Finding> + Clone {
        self.entries.iter().filter_map(|entry| match entry {
            Entry::Finding(finding) => Some(&**finding),
            Entry::Examined(_) => None,
        })
    }
}

impl Finding {
    fn file(&self) -> &str {
        self.diagnostic.file().unwrap_or_default()
    }

    /// Both are 1 for a finding about a whole file.
    fn line_and_column(&self) -> (u64, u64) {
        self.diagnostic.location().map_or((1, 1), |it| (it.line(), it.column()))
    }

    /// The message with its pointer and its help.
    fn words(&self) -> String {
        let pointer = self.diagnostic.pointer().filter(|it| !it.is_root());
        let place = pointer.map(|it| format!(" at {}", Escaped(&it.to_string())));
        let help = self.diagnostic.help().map(|it| format!(" ({it})"));
        let remark = self.diagnostic.remark().map(|it| format!(" (the schema says: {it})"));
        [self.diagnostic.message().to_owned()]
            .into_iter()
            .chain(place)
            .chain(help)
            .chain(remark)
            .collect()
    }
}
