//! `schemaglot check`

use std::path::Path;

use schemaglot::Loader;
use schemaglot::value::text::Escaped;

use crate::Status;
use crate::args::Check;
use crate::error::Stop;
use crate::output::{Printer, printing, tally};
use crate::schema::Schemas;

pub(super) fn run(args: &Check, printer: &Printer) -> Result<Status, Stop> {
    let mut paths = Vec::new();
    for argument in &args.schemas {
        paths.extend(schemaglot_check::find_schemas(&Loader::new(), argument)?);
    }
    let mut worst = Status::Success;
    for path in &paths {
        worst = worst.max(match one(&Schemas::new(&args.options)?, path, printer) {
            Err(Stop::Silently(status)) => return Ok(worst.max(status)),
            outcome => outcome.unwrap_or_else(|stop| super::fail(stop, printer)),
        });
    }
    Ok(worst)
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
