//! `schemaglot check`

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use schemaglot::analysis::lint;
use schemaglot::value::text::Escaped;
use schemaglot::{Loader, SchemaError};
use schemaglot_check::Finder;

use crate::args::Check;
use crate::error::Stop;
use crate::output::{Printer, printing, tally};
use crate::schema::Schemas;
use crate::{Status, input};

pub(super) fn run(args: &Check, printer: &Printer) -> Result<Status, Stop> {
    let (finder, mut paths, mut notes) =
        (Finder::new().with_hidden(args.hidden), Vec::new(), Vec::new());
    let mut worst = Status::Success;
    for argument in &args.schemas {
        match finder.find_schemas(&Loader::new(), argument) {
            Ok((found, skipped)) => {
                paths.extend(found);
                notes
                    .extend((!skipped.is_empty()).then_some((argument.to_string_lossy(), skipped)));
            }
            Err(error) => worst = super::fail(error.into(), printer),
        }
    }
    let mut wholes = HashSet::new();
    for mut path in paths {
        let mut schemas = Schemas::new(&args.options)?;
        schemas.takes_named_schemas = true;
        if let Some(whole) = args.parts.then(|| directory_of_part(&schemas, &path)).flatten() {
            if !wholes.insert(whole.clone()) {
                continue;
            }
            path = whole;
        }
        worst = worst.max(match one(&schemas, &path, args.options.pedantic, printer) {
            Err(Stop::Silently(status)) => return Ok(worst.max(status)),
            outcome => outcome.unwrap_or_else(|stop| super::fail(stop, printer)),
        });
    }
    printing(worst, || {
        notes.iter().try_for_each(|(name, skipped)| {
            printer.prose(&format!("{}: {skipped}{}", Escaped(name), input::hint(*skipped)))
        })
    })
}

/// The directory of a Telepact file that has errors alone, and has other files beside it.
fn directory_of_part(schemas: &Schemas<'_>, path: &Path) -> Option<PathBuf> {
    let is_part = |path: &Path| {
        let suffixes = schemas
            .loader
            .dialects()
            .filter(|it| it.reads_directories())
            .flat_map(|it| it.suffixes());
        suffixes.into_iter().any(|suffix| path.to_string_lossy().ends_with(suffix))
    };
    let directory = path.parent().filter(|it| *it != Path::new("")).unwrap_or(Path::new("."));
    let parts = directory.read_dir().ok()?.flatten().filter(|entry| is_part(&entry.path())).count();
    let is_incomplete =
        is_part(path) && parts > 1 && schemas.compile_leniently(path, None, None).is_none();
    is_incomplete.then(|| directory.to_owned())
}

fn one(
    schemas: &Schemas<'_>,
    path: &Path,
    is_pedantic: bool,
    printer: &Printer,
) -> Result<Status, Stop> {
    let (diagnostics, omitted, status) = match schemas.load(path, None, None) {
        Ok(schema) => {
            let mut advice = lint(&schema);
            let omitted =
                advice.split_off(advice.len().min(schemas.loader.limits().max_errors())).len();
            match SchemaError::deny(&advice) {
                Err(error) if is_pedantic => {
                    (error.diagnostics().to_vec(), omitted, Status::Faulty)
                }
                _ => ([schema.warnings(), &advice].concat(), 0, Status::Success),
            }
        }
        Err(Stop::Errors(error, Status::Faulty)) => {
            (error.diagnostics().to_vec(), error.omitted(), Status::Faulty)
        }
        Err(stop) => return Err(stop),
    };
    schemas.report_downloads(printer)?;
    let name = path.to_string_lossy();
    let outcome = tally(diagnostics.iter(), omitted).unwrap_or_else(|| "no errors".to_owned());
    printer.examined(&name);
    printing(status, || {
        printer.findings(&diagnostics)?;
        printer.omitted(omitted, "error")?;
        printer.prose(&format!("{}: {outcome}", Escaped(&name)))
    })
}
