//! `schemaglot check`

use std::path::Path;

use schemaglot::Loader;
use schemaglot::value::text::Escaped;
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
    for path in &paths {
        worst = worst.max(match one(&Schemas::new(&args.options)?, path, printer) {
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

fn one(schemas: &Schemas<'_>, path: &Path, printer: &Printer) -> Result<Status, Stop> {
    let (diagnostics, omitted, status) = match schemas.load(path, None, None) {
        Ok(schema) => (schema.warnings().to_vec(), 0, Status::Success),
        Err(Stop::Errors(error, Status::Faulty)) => {
            (error.diagnostics().to_vec(), error.omitted(), Status::Faulty)
        }
        Err(stop) => return Err(stop),
    };
    let name = path.to_string_lossy();
    let outcome = tally(diagnostics.iter(), omitted).unwrap_or_else(|| "no errors".to_owned());
    printer.examined(&name);
    printing(status, || {
        printer.findings(&diagnostics)?;
        printer.omitted(omitted, "error")?;
        printer.prose(&format!("{}: {outcome}", Escaped(&name)))
    })
}
