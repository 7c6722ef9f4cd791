//! Telling a schema's dialect from its name and its content.
//!
//! The signs are tried from the cheapest: a suffix, the look of the text, and then the tree that it
//! stands for in JSON or YAML. The source keeps that tree, so the dialect does not parse it again.

use std::cmp::Reverse;
use std::sync::Arc;

use schemaglot_documents::schema;

use crate::ir::{Evidence, Source, Sources};
use crate::value::Setting;
use crate::{Diagnostic, Dialect, Limits, LoadError, SchemaError};

pub(crate) struct Detected<'d> {
    pub(crate) dialect: &'d Arc<dyn Dialect>,
    /// Whether the text could have been meant as another language.
    pub(crate) is_guess: bool,
}

impl<'d> From<&'d Arc<dyn Dialect>> for Detected<'d> {
    fn from(dialect: &'d Arc<dyn Dialect>) -> Self {
        Self { dialect, is_guess: false }
    }
}

impl Detected<'_> {
    /// Tells of a guess in an error about the text, unless that has a better hint.
    pub(crate) fn explain(&self, error: SchemaError) -> SchemaError {
        let first = &error.diagnostics()[0];
        if !self.is_guess || first.help().is_some() || first.location().is_none() {
            return error;
        }
        let (id, setting) = (self.dialect.id(), Setting::Dialect);
        error
            .with_help(&format!("it was read as `{id}`; name any other language with {setting}"))
            .with_settings(&[setting])
    }
}

pub(crate) fn has_suffix(dialect: &dyn Dialect, name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    dialect.suffixes().iter().any(|suffix| name.ends_with(suffix))
}

pub(crate) fn dialect<'d>(
    all: &'d [Arc<dyn Dialect>],
    sources: &Sources,
    limits: &Limits,
) -> Result<Detected<'d>, SchemaError> {
    let undetected = |help: Option<&str>| {
        let error = Diagnostic::error(LoadError::UndetectedDialect).in_file(sources.name(), None);
        SchemaError::from(error.with_help(help.map(str::to_owned)))
    };
    let first = sources.files().first().ok_or_else(|| undetected(None))?;
    if !sources.is_directory() {
        return of_file(all, first, limits)?.ok_or_else(|| {
            let may_be_json_schema =
                !cfg!(feature = "json-schema") && first.bytes().contains(&b':');
            undetected(may_be_json_schema.then_some("JSON Schema needs the feature `json-schema`"))
        });
    }
    let readers = || all.iter().filter(|it| it.reads_directories());
    let has_a_part =
        |it: &&Arc<dyn Dialect>| sources.files().iter().any(|file| has_suffix(&***it, file.name()));
    if let Some(reader) = readers().find(has_a_part) {
        return Ok(reader.into());
    }
    match of_file(all, first, limits) {
        Ok(Some(Detected { dialect, is_guess: false })) if !dialect.reads_directories() => {
            let id = dialect.id();
            Err(undetected(Some(&format!(
                "this folder holds `{id}`, and such a schema is a single file; name that"
            ))))
        }
        // A dialect that reads folders says best what is wrong with this one.
        _ => readers().next().map(Detected::from).ok_or_else(|| undetected(None)),
    }
}

fn of_file<'d>(
    all: &'d [Arc<dyn Dialect>],
    file: &Source,
    limits: &Limits,
) -> Result<Option<Detected<'d>>, SchemaError> {
    let text = file.bytes()[file.text_start()..].trim_ascii_start();
    let by_name = all.iter().find(|it| has_suffix(&***it, file.name()));
    if let Some(dialect) = by_name.or_else(|| all.iter().find(|it| it.recognizes(text))) {
        return Ok(Some(dialect.into()));
    }
    let json = schema::parse(file, limits)?.json;
    // Without its reader, a JSON Schema must not pass for a faulty schema of another dialect.
    let weakest = if json.get("$schema").is_some() { Evidence::Usual } else { Evidence::Possible };
    let claims =
        all.iter().filter_map(|it| Some((it.evidence(&json).filter(|&it| it >= weakest)?, it)));
    let surest = claims.min_by_key(|&(evidence, _)| Reverse(evidence));
    Ok(surest
        .map(|(evidence, dialect)| Detected { dialect, is_guess: evidence < Evidence::Marker }))
}
