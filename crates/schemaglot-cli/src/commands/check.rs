//! `schemaglot check`

use std::collections::HashSet;
use std::path::Path;

use schemaglot::analysis::lint;
use schemaglot::ir::CommonError;
use schemaglot::value::text::Escaped;
use schemaglot::{Diagnostic, LoadError, Loader, Schema, SchemaError};
use schemaglot_check::{CheckError, Finder, directory_of_part};

use crate::args::Check;
use crate::error::Exit;
use crate::output::{Printer, printing, tally};
use crate::schema::Schemas;
use crate::{Status, deletions, input};

pub(super) fn run(args: &Check, printer: &Printer) -> Result<Status, Exit> {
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
    if args.changed {
        let more = deletions::schemas_at_stake().into_iter().filter(|it| !paths.contains(it));
        paths.extend(Vec::from_iter(more));
    }
    let (schemas, mut wholes) = (Schemas::new(&args.options)?, HashSet::new());
    let load = |path: &Path| schemas.load(path)?.with_definitions();
    for mut path in paths {
        let mut loaded = load(&path);
        if let Some(whole) =
            directory_of_part(&schemas.loader, &path).filter(|_| args.parts && loaded.is_err())
        {
            if !wholes.insert(whole.clone()) {
                continue;
            }
            (loaded, path) = (load(&whole), whole);
        }
        worst = worst.max(match one(&schemas, &path, loaded, printer) {
            Err(Exit::Silently(status)) => return Ok(worst.max(status)),
            outcome => outcome.unwrap_or_else(|stop| super::fail(stop, printer)),
        });
    }
    printing(worst, || {
        notes.iter().try_for_each(|(name, skipped)| {
            printer.prose(&format!("{}: {skipped}{}", Escaped(name), input::hint(*skipped)))
        })
    })
}

/// Whether an error is no fault of the schema's text, but has kept that from being examined.
fn is_unexamined(error: &Diagnostic) -> bool {
    matches!(error.kind(), Some(CommonError::Unreadable { .. } | CommonError::UnknownEntry(_)))
        || matches!(error.kind(), Some(CheckError::Unavailable(_)))
        || error.kind::<LoadError>().is_some()
        || error.file() == Some("<type>")
}

fn one(
    schemas: &Schemas<'_>,
    path: &Path,
    loaded: Result<Schema, SchemaError>,
    printer: &Printer,
) -> Result<Status, Exit> {
    let (diagnostics, omitted, status) = match loaded {
        Ok(schema) => {
            let mut advice = lint(&schema);
            let omitted =
                advice.split_off(advice.len().min(schemas.loader.limits().max_errors())).len();
            match schemas.options.threshold().check(&advice) {
                Ok(()) => ([schema.warnings(), &advice].concat(), 0, Status::Success),
                Err(error) => (error.diagnostics().to_vec(), omitted, Status::Faulty),
            }
        }
        Err(error) if error.diagnostics().iter().any(is_unexamined) => return Err(error.into()),
        Err(error) => (error.diagnostics().to_vec(), error.omitted(), Status::Faulty),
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
