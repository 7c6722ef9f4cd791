//! The validator of a command that reads documents, and the usual slips on its command line.

use std::fs;
use std::path::{Path, PathBuf};

use schemaglot::ir::Setting;
use schemaglot::{Diagnostic, Schema, SchemaError, Validator};

use crate::Status;
use crate::args::Options;
use crate::error::{CommandError, Exit};
use crate::output::{Printer, printing};
use crate::schema::Schemas;

pub(crate) fn load(
    path: &Path,
    options: &Options,
    documents: &[PathBuf],
    printer: &Printer,
) -> Result<Validator, Exit> {
    let schemas = Schemas::new(options)?;
    let schema = schemas.load(path);
    let loaded = schema.clone().and_then(|schema| Validator::new(&schema));
    if let Some(last) = documents.last().filter(|last| are_swapped(&schemas, path, last, &loaded)) {
        let error = CommandError::SwappedArguments((*last.to_string_lossy()).into());
        let help = "give the schema first, then the documents".to_owned();
        return Err(Diagnostic::error(error)
            .in_file(&path.to_string_lossy(), None)
            .with_help(help)
            .into());
    }
    schemas.report(&schema?, printer)?;
    let validator = loaded?.with_limits(options.limits());
    advise_of_unused_options(options, validator.schema(), printer).map(|()| validator)
}

/// Whether `last` is the schema, given what came of loading `first` as one.
///
/// A wrong guess would hide the real fault, so `last` must be a good schema and have something in its favour.
fn are_swapped(
    schemas: &Schemas<'_>,
    first: &Path,
    last: &Path,
    loaded: &Result<Validator, SchemaError>,
) -> bool {
    let is_named_as_schema = |path: &Path| {
        path.is_dir()
            || schemas.loader.dialect_by_name(path).is_some()
            || path.file_stem().is_some_and(|stem| stem.as_encoded_bytes().ends_with(b"schema"))
    };
    // A pipe can be read only once.
    if !first.is_file() || is_named_as_schema(first) || !(last.is_file() || last.is_dir()) {
        return false;
    }
    let other_way = || Validator::new(&schemas.load(last).ok()?).ok();
    let accepts =
        |validator: &Validator, path| fs::read(path).is_ok_and(|it| validator.is_valid(&it));
    match loaded {
        // A document such as `[]` is a schema too, and a schema may be meant as a document.
        Ok(validator) => {
            schemas.loader.dialect_by_name(last).is_some()
                && other_way().is_some()
                && !accepts(validator, last)
        }
        Err(error) => {
            let is_about_first = error.diagnostics()[0].file() == first.to_str();
            is_about_first
                && other_way().is_some_and(|other| {
                    let has_rules = !other.schema().takes_everything(other.schema().root());
                    let reads_as_data = error.diagnostics()[0].is_doubt() || accepts(&other, first);
                    is_named_as_schema(last) || has_rules && reads_as_data
                })
        }
    }
}

fn advise_of_unused_options(
    options: &Options,
    schema: &Schema,
    printer: &Printer,
) -> Result<(), Exit> {
    let Some((dialect, provenance)) = schema.dialect().zip(schema.provenance()) else {
        return Ok(());
    };
    let given = [
        ("--formats", Setting::Formats, options.formats() == Some(true)),
        ("--no-formats", Setting::Formats, options.formats() == Some(false)),
        ("--resources", Setting::Resources, !options.resources.is_empty()),
        ("--define", Setting::NamedTypes, !options.define.is_empty()),
    ];
    let unused =
        given.into_iter().filter(|&(_, setting, is_given)| is_given && !dialect.heeds(setting));
    let advice = Vec::from_iter(unused.map(|(flag, ..)| {
        let unused = CommandError::UnusedOption(flag, dialect.id().into());
        Diagnostic::advice(unused).in_file(provenance.sources().name(), None)
    }));
    options.threshold().check(&advice)?;
    printing(Status::Success, || printer.aside().findings(&advice)).map(drop)
}
