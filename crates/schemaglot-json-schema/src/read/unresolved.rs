//! Why a reference leads nowhere, and what to do about it.

use schemaglot_ir::{Findings, SchemaError, Setting, Span};

use super::JsonSchemaError;

pub(super) struct Unresolved {
    pub(super) reason: String,
    pub(super) help: Option<String>,
    /// Those that the reason or the help names.
    settings: Vec<Setting>,
}

impl Unresolved {
    pub(super) fn new(reason: impl Into<String>) -> Self {
        Self { reason: reason.into(), help: None, settings: Vec::new() }
    }

    pub(super) fn with_help(self, help: Option<String>) -> Self {
        Self { help, ..self }
    }

    /// For a document on the web.
    pub(super) fn with_help_to_save_it(mut self) -> Self {
        self.settings.extend([Setting::Resources, Setting::Download]);
        self.with_help(Some(format!(
            "save it in a folder and name that with {}, or fetch it with {}",
            Setting::Resources,
            Setting::Download
        )))
    }

    pub(super) fn report(self, reference: &str, span: &Span, findings: &mut Findings) {
        let Self { reason, help, settings } = self;
        let error = JsonSchemaError::UnresolvedReference { reference: reference.into(), reason };
        findings.error(error, span).help(|| help).settings(&settings);
    }
}

/// The target cannot be read or compiled.
impl From<SchemaError> for Unresolved {
    fn from(error: SchemaError) -> Self {
        let first = &error.diagnostics()[0];
        Self { settings: first.settings().to_vec(), ..Self::new(first.message()) }
    }
}
