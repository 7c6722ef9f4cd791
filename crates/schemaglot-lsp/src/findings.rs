//! What is wrong with a text, by the code that the command runs.

use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;

use schemaglot::analysis::lint;
use schemaglot::documents::schema;
use schemaglot::ir::{Evidence, Severity, Source};
use schemaglot::{Diagnostic, SchemaError, Validator};
use schemaglot_check::{CheckError, Event, Files, Reason, directory_of_part};

use crate::Workspace;
use crate::workspace::real_path;

/// What a file has turned out to be.
#[derive(Clone, Default)]
pub(crate) enum Purpose {
    #[default]
    Unknown,
    Schema,
    /// It has the name and the validator of each schema that its documents have, in order.
    Documents(Vec<(String, Validator)>),
}

pub(crate) struct Checked {
    pub(crate) findings: Vec<Diagnostic>,
    pub(crate) purpose: Purpose,
}

pub(crate) fn is_about(finding: &Diagnostic, path: &Path) -> bool {
    finding
        .file()
        .is_some_and(|it| Path::new(it) == path || real_path(it.as_ref()) == real_path(path))
}

impl Workspace {
    /// `was_schema` is the answer if the text is too malformed to tell.
    pub(crate) fn check(&self, path: &Path, text: &Arc<str>, was_schema: bool) -> Checked {
        let mut checked = self.compiling(|| match self.as_document(path, text) {
            Some(checked) => checked,
            None if self.is_schema(path, text).unwrap_or(was_schema) => self.as_schema(path),
            None => Checked { findings: Vec::new(), purpose: Purpose::Unknown },
        });
        // A fault elsewhere matters here only if it keeps this file from being checked.
        checked.findings.retain(|it| it.severity() == Severity::Error || is_about(it, path));
        checked
    }

    /// As `validate --auto` does. It gives nothing for a file that has no schema.
    pub(crate) fn as_document(&self, path: &Path, text: &Arc<str>) -> Option<Checked> {
        let checker = match self.checker_for(path) {
            Ok(checker) => checker,
            Err(error) => return self.without_settings(path, text, &error),
        };
        let (mut findings, mut schemas, mut is_schema) = (Vec::new(), Vec::new(), None);
        checker.check_each(&Files::unsaved(path, Arc::clone(text).into()), |event| {
            if let Event::Chosen(chosen) = &event {
                is_schema = Some(*chosen.reason() == Reason::IsSchema);
                schemas
                    .extend(chosen.validator().map(|it| (chosen.schema().to_owned(), it.clone())));
            }
            findings.extend(event.into_diagnostics());
            ControlFlow::Continue(())
        });
        findings.retain(|it| !matches!(it.kind(), Some(CheckError::NoDocuments)));
        let purpose = match is_schema {
            None if findings.is_empty() => return None,
            Some(true) => Purpose::Schema,
            _ => Purpose::Documents(schemas),
        };
        Some(Checked { findings, purpose })
    }

    /// Faulty settings are shown in every document, and their own file still gets its completions.
    fn without_settings(&self, path: &Path, text: &str, error: &SchemaError) -> Option<Checked> {
        if self.is_schema(path, text) == Some(true) {
            return None;
        }
        let is_settings = error.diagnostics().iter().any(|it| is_about(it, path));
        let own = schemaglot::compile(schemaglot_check::Project::SCHEMA)
            .and_then(|it| Validator::new(&it));
        let schemas = own.ok().filter(|_| is_settings).map(|it| (String::new(), it));
        let findings = error.diagnostics().to_vec();
        Some(Checked { findings, purpose: Purpose::Documents(Vec::from_iter(schemas)) })
    }

    /// By its name, or by a word in it that only a schema has.
    fn is_schema(&self, path: &Path, text: &str) -> Option<bool> {
        let (loader, name) = (self.loader(), path.file_name()?.to_string_lossy());
        if loader.dialect_by_name(path).is_some() || name.contains(".schema.") {
            return Some(true);
        }
        let json = schema::parse(&Source::new(&name, text), loader.limits()).ok()?.json;
        Some(loader.dialects().any(|it| it.evidence(&json) == Some(Evidence::Marker)))
    }

    /// As `check --parts` does.
    fn as_schema(&self, path: &Path) -> Checked {
        let load = |path: &Path| self.loader().load(path)?.with_definitions();
        let loaded = load(path).or_else(|error| {
            directory_of_part(self.loader(), path).map_or(Err(error), |whole| load(&whole))
        });
        let findings = match loaded {
            Ok(schema) => [schema.warnings(), &lint(&schema)].concat(),
            Err(error) => error.diagnostics().to_vec(),
        };
        Checked { findings, purpose: Purpose::Schema }
    }
}
