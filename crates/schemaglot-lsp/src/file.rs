//! One version of an open text, and the questions that can be asked of it.

use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock};

use schemaglot::ir::{Mention, Source, Span};
use schemaglot::{Diagnostic, Validator};

use crate::findings::{Checked, Purpose, is_about};
use crate::sketch::document_around;
use crate::syntax::Syntax;
use crate::workspace::lock;
use crate::{Completion, Fix, Hover, Workspace, document, fixes, schema};

/// One version of an open file. It is cheap to clone, and checks its text at most once.
#[derive(Clone)]
pub struct File(Arc<Version>);

struct Version {
    workspace: Workspace,
    path: PathBuf,
    text: Arc<str>,
    checked: OnceLock<Checked>,
    /// What the latest version that could tell was. Half-typed text may have lost its schema for a moment.
    last_purpose: Arc<Mutex<Purpose>>,
}

impl File {
    pub(crate) fn new(workspace: Workspace, path: &Path, text: Arc<str>) -> Self {
        let (checked, last_purpose) = Default::default();
        Self(Arc::new(Version { workspace, path: path.to_owned(), text, checked, last_purpose }))
    }

    /// The next version, which takes this one's place in the workspace.
    #[must_use]
    pub fn changed(&self, text: Arc<str>) -> Self {
        let Version { workspace, path, last_purpose, .. } = &*self.0;
        if !Arc::ptr_eq(&text, &self.0.text) {
            workspace.replace(path, Some(Arc::clone(&text)));
        }
        let (workspace, path, last_purpose) =
            (workspace.clone(), path.clone(), Arc::clone(last_purpose));
        Self(Arc::new(Version { workspace, path, text, checked: OnceLock::new(), last_purpose }))
    }

    /// The same text, to be checked anew since another file has changed.
    #[must_use]
    pub fn refreshed(&self) -> Self {
        self.changed(Arc::clone(&self.0.text))
    }

    /// Its path.
    pub fn path(&self) -> &Path {
        &self.0.path
    }

    /// Its text.
    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// What `validate --auto` says of it, or `check` if it is a schema. An error in a file that it needs is among them.
    pub fn findings(&self) -> &[Diagnostic] {
        &self.checked().findings
    }

    /// Where one of its findings is, unless that is in another file.
    pub fn place_of(&self, finding: &Diagnostic) -> Option<Range<usize>> {
        is_about(finding, self.path()).then(|| {
            let Some(location) = finding.location() else { return 0..0 };
            let start = self.text().floor_char_boundary(location.offset() as usize);
            let width = (location.end_column() - location.column()) as usize;
            start
                ..start
                    + self.text()[start..].chars().take(width).map(char::len_utf8).sum::<usize>()
        })
    }

    /// The edit that removes one of its findings, if that says what was meant or what is missing.
    pub fn fix(&self, finding: &Diagnostic) -> Option<Fix> {
        fixes::of(self, finding, self.place_of(finding)?)
    }

    /// What can be typed at an offset, the likeliest first.
    pub fn completions(&self, offset: usize) -> Vec<Completion> {
        match self.validator_at(offset) {
            Some(validator) => document::completions(self, &validator, offset),
            None => schema::completions(self, offset),
        }
        .unwrap_or_default()
    }

    /// What the schema says of the key or the value at an offset.
    pub fn hover(&self, offset: usize) -> Option<Hover> {
        document::hover(self, &self.validator_at(offset)?, offset)
    }

    /// The rule for the key or the value at an offset. In a schema, where the name or the `$ref` leads.
    pub fn definitions(&self, offset: usize) -> Vec<Span> {
        let in_schema =
            || schema::definitions(self, offset).or_else(|| schema::follow(self, offset));
        let rules = || document::rules(self, &self.validator_at(offset)?, offset);
        self.text().get(offset..).and_then(|_| in_schema().or_else(rules)).unwrap_or_default()
    }

    /// Each place that has the name at an offset, with whether that defines it.
    pub fn references(&self, offset: usize) -> Vec<(Span, bool)> {
        schema::references(self, offset).unwrap_or_default()
    }

    /// The places at which to write `new_name`, to rename what is at an offset.
    ///
    /// # Errors
    ///
    /// Says why it cannot be renamed so.
    pub fn rename(&self, offset: usize, new_name: &str) -> Result<Vec<Span>, String> {
        schema::rename(self, offset, new_name)
    }

    /// The names that it defines and uses, if it is a schema.
    pub fn mentions(&self) -> Vec<Mention> {
        schema::mentions(self, self.path(), self.text())
    }

    /// What `schemaglot fmt` makes of it, unless it has faults or its language has no such rules.
    pub fn formatted(&self) -> Option<String> {
        schema::language(self)?.format(&Source::new("", self.text()))?.ok()
    }

    pub(crate) fn has_layout(&self) -> bool {
        schema::language(self).is_some_and(|it| !it.is_data())
    }

    pub(crate) fn workspace(&self) -> &Workspace {
        &self.0.workspace
    }

    /// This version of it, whatever has been typed since.
    pub(crate) fn source(&self) -> Option<Source> {
        let text = Arc::clone(&self.0.text);
        let read = || Source::read(self.path(), self.workspace().loader().limits());
        Source::with_unsaved(move |_| Some(text.as_bytes().to_vec()), read).ok()
    }

    pub(crate) fn syntax(&self) -> Syntax {
        Syntax::of(self.path(), self.text())
    }

    fn checked(&self) -> &Checked {
        let Version { workspace, path, text, checked, last_purpose } = &*self.0;
        checked.get_or_init(|| {
            let was_schema = matches!(*lock(last_purpose), Purpose::Schema);
            let checked = workspace.check(path, text, was_schema);
            match &checked.purpose {
                Purpose::Unknown => {}
                Purpose::Documents(schemas) if schemas.is_empty() => {}
                known => *lock(last_purpose) = known.clone(),
            }
            checked
        })
    }

    /// That of the document which has an offset.
    pub(crate) fn validator_at(&self, offset: usize) -> Option<Validator> {
        self.text().get(offset..)?;
        self.checked();
        let Purpose::Documents(mut schemas) = lock(&self.0.last_purpose).clone() else {
            return None;
        };
        if schemas.len() > 1 {
            let so_far =
                self.text()[..document_around(self.text(), self.syntax(), offset).end].into();
            let checked = self
                .workspace()
                .compiling(|| self.workspace().as_document(self.path(), &so_far))?;
            let Purpose::Documents(up_to_here) = checked.purpose else { return None };
            schemas = up_to_here;
        }
        let (name, validator) = schemas.pop()?;
        self.workspace().whole(&name, &validator)
    }
}

impl fmt::Debug for File {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("File").field(&self.path()).finish()
    }
}
