//! How much a finding matters, and from where on it fails a run.

use std::fmt;

use serde::ser::{Serialize, Serializer};

use crate::{Diagnostic, SchemaError};

/// How much a [`Diagnostic`] matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Severity {
    /// The input is refused.
    Error,
    /// The input is accepted, but a part of it was ignored or lost.
    Warning,
    /// The input is taken as it is written, but was probably meant otherwise.
    Advice,
}

/// Advice shows as a warning, since that is the word that the readers of a log know.
impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Error => "error",
            Self::Warning | Self::Advice => "warning",
        })
    }
}

/// A string, as it displays.
impl Serialize for Severity {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// Which findings fail a run. By default only errors do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Threshold {
    /// Warnings do too.
    pub is_strict: bool,
    /// Warnings and advice do too.
    pub is_pedantic: bool,
}

impl Threshold {
    /// Whether a finding of this severity fails a run.
    pub fn denies(self, severity: Severity) -> bool {
        match severity {
            Severity::Error => true,
            Severity::Warning => self.is_strict || self.is_pedantic,
            Severity::Advice => self.is_pedantic,
        }
    }

    /// The finding, as an error if it fails a run.
    pub fn weigh(self, finding: Diagnostic) -> Diagnostic {
        if self.denies(finding.severity()) {
            finding.with_severity(Severity::Error)
        } else {
            finding
        }
    }

    /// Lets a run go on past these findings, or ends it.
    ///
    /// # Errors
    ///
    /// Fails with those that it [denies](Self::denies), if there are any.
    pub fn check(self, findings: &[Diagnostic]) -> Result<(), SchemaError> {
        let denied = findings.iter().filter(|finding| self.denies(finding.severity()));
        SchemaError::deny(&Vec::from_iter(denied.cloned()))
    }
}

#[test]
fn each_threshold_denies_one_severity_more() {
    let denied = |is_strict, is_pedantic| {
        let threshold = Threshold { is_strict, is_pedantic };
        [Severity::Error, Severity::Warning, Severity::Advice].map(|it| threshold.denies(it))
    };
    assert_eq!(denied(false, false), [true, false, false]);
    assert_eq!(denied(true, false), [true, true, false]);
    assert_eq!(denied(false, true), [true, true, true]);
}
