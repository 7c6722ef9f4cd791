//! From files to the model.

mod definition;
mod edition;
mod expression;
mod language;
mod pyyaml;
mod standard;
mod yaml;

use std::sync::Arc;

use foldhash::HashMap;

use crate::ir::{CommonError, Findings, Source, Sources, Span};
use crate::model::{Expression, Model};
use crate::value::tree::Json;
use crate::{Diagnostic, Edition, Limits, SchemaError, TelepactError};

pub(crate) use standard::AUTH_DEFINITIONS;

pub(crate) const SUFFIXES: [&str; 2] = [".telepact.json", ".telepact.yaml"];

struct File<'a> {
    source: &'a Source,
    json: Arc<Json>,
    is_yaml: bool,
}

/// Reads the parts of one file.
struct Reader<'a> {
    source: &'a Source,
    edition: Edition,
    findings: &'a mut Findings,
}

impl Reader<'_> {
    fn span(&self, json: &Json) -> Span {
        self.source.span(json.span.clone())
    }

    /// Passes `found` on, and reports its absence as a `json` of the wrong kind.
    fn expect<T>(&mut self, found: Option<T>, json: &Json, expected: &'static str) -> Option<T> {
        if found.is_none() {
            let error = TelepactError::WrongKind { expected, found: json.kind() };
            self.findings.error(error, &self.span(json));
        }
        found
    }
}

/// The model, with the standard definitions first. Errors that leave the rest readable are only
/// added to `findings`.
pub(crate) fn model(
    sources: &Sources,
    edition: Option<Edition>,
    limits: &Limits,
    findings: &mut Findings,
) -> Result<Model, SchemaError> {
    let parse = |source| file(source, sources.is_directory(), limits, findings);
    let is_read = |source: &&Source| !sources.is_directory() || is_data(source.name());
    if !sources.files().iter().any(|it| is_read(&it)) && sources.is_directory() {
        return Err(Diagnostic::error(CommonError::EmptyDirectory)
            .in_file(sources.name(), None)
            .into());
    }
    let files: Vec<File<'_>> = sources.files().iter().filter(is_read).filter_map(parse).collect();
    findings.check()?;
    let edition = edition.unwrap_or_else(|| edition::detect(&files, findings));
    findings.check()?;

    let mut own = Vec::new();
    for File { source, json, .. } in &files {
        own.extend(Reader { source, edition, findings }.definitions(json));
    }
    let find = |edition: Edition| own.iter().find(|it| it.name == edition.auth_type());
    if let (None, Some(idle)) = (find(edition), find(edition.other())) {
        findings.warning(TelepactError::IdleAuthType(edition.auth_type().into()), &idle.span);
    }
    let mut definitions = standard::definitions(edition, &own);
    definitions.append(&mut own);
    Ok(Model { edition, definitions, index: HashMap::default(), differences: Default::default() })
}

/// A misnamed file of data may have been meant as a part of the schema. A README was not.
fn is_data(name: &str) -> bool {
    let name = name.rsplit(['/', '\\']).next().unwrap_or(name).to_ascii_lowercase();
    let extension = name.rsplit('.').next().unwrap_or_default();
    ["json", "jsonc", "yaml", "yml", "toml"].contains(&extension) || name.contains(".telepact")
}

fn file<'a>(
    source: &'a Source,
    in_directory: bool,
    limits: &Limits,
    findings: &mut Findings,
) -> Option<File<'a>> {
    if in_directory && !SUFFIXES.iter().any(|suffix| source.name().ends_with(suffix)) {
        findings.error(TelepactError::FileName, &source.span(0..0));
        return None;
    }
    let is_yaml = match source.name().rsplit_once('.') {
        Some((_, "json")) => false,
        Some((_, "yaml" | "yml")) => true,
        _ => matches!(source.bytes()[source.text_start()..].trim_ascii_start(), [b'-' | b'#', ..]),
    };
    let json =
        if is_yaml { yaml::read(source, limits, findings) } else { findings.parse_json(source) };
    Some(File { source, json: json?, is_yaml })
}

/// Whether detection takes a JSON schema for the 2026 edition.
pub(crate) fn is_plainly_2026(text: &str) -> bool {
    let json = Json::parse(text.as_bytes(), &Limits::new().with_max_depth(usize::MAX));
    json.is_ok_and(|json| edition::first_of(Edition::V2026, &json).is_some())
}

/// Whether the name of an entry is a type expression, and not that of a definition or a message.
pub(crate) fn is_expression(name: &str) -> bool {
    is_json(name) || name.ends_with('?') || crate::model::PRIMITIVES.contains(&name)
}

fn is_json(name: &str) -> bool {
    name.trim_start().starts_with(['[', '{', '"'])
}

/// Reads a type expression that stands alone. A simple one needs no quotes or brackets.
pub(crate) fn expression(
    text: &str,
    edition: Edition,
    findings: &mut Findings,
) -> Option<Expression> {
    let source = &Source::new("<type>", text);
    if !is_json(text) {
        return Some(expression::leaf(Vec::new(), text, source.span(0..text.len())));
    }
    let json = findings.parse_json(source)?;
    Reader { source, edition, findings }.expression(&json)
}
