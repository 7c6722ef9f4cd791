//! `schemaglot check`

use schemaglot::value::text::Escaped;

use crate::Status;
use crate::args::Target;
use crate::error::Stop;
use crate::output::{Printer, tally};
use crate::schema::Schemas;

pub(super) fn run(target: &Target, printer: &Printer) -> Result<Status, Stop> {
    let (diagnostics, omitted, status) =
        match Schemas::new(&target.options)?.load(&target.schema, None, None) {
            Ok(schema) => (schema.warnings().to_vec(), 0, Status::Success),
            Err(Stop::Errors(error, Status::Faulty)) => {
                (error.diagnostics().to_vec(), error.omitted(), Status::Faulty)
            }
            Err(stop) => return Err(stop),
        };
    let mut text = printer.findings(&diagnostics);
    text += &printer.omitted(omitted, "error");
    let outcome = tally(diagnostics.iter(), omitted).unwrap_or_else(|| "no errors".to_owned());
    text += &printer.prose(&format!("{}: {outcome}", Escaped(&target.schema.to_string_lossy())));
    printer.print(&text, status)
}
