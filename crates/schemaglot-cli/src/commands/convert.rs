//! `schemaglot convert`

use schemaglot::value::text::Escaped;

use crate::Status;
use crate::args::Convert;
use crate::error::Stop;
use crate::output::{Printer, printing, produce};
use crate::schema::Schemas;

pub(super) fn run(args: &Convert, printer: &Printer) -> Result<Status, Stop> {
    let schemas = Schemas::new(&args.target.options)?;
    let schema = schemas.prepare(&args.target.schema, [None, None], printer)?;
    let conversion = schemas.loader.convert(&schema, &args.to)?;
    let findings = [conversion.warnings(), conversion.advice()].concat();
    let (shown, omitted) =
        findings.split_at(findings.len().min(args.target.options.limits().max_errors()));
    let entry = conversion.entry().filter(|&it| Some(it) != args.target.options.entry.as_deref());
    printing(Status::Success, || {
        printer.findings(shown)?;
        printer.omitted(omitted.len(), "warning")?;
        entry.into_iter().try_for_each(|entry| {
            let (dialect, entry) = (&args.to, Escaped(entry));
            printer
                .prose(&format!("note: use the output with `--dialect {dialect} --type '{entry}'`"))
        })
    })?;
    produce(conversion.text().as_bytes())
}
