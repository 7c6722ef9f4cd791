//! `schemaglot convert`

use schemaglot::value::text::Escaped;

use crate::Status;
use crate::args::Convert;
use crate::error::Exit;
use crate::output::{Printer, printing, produce};
use crate::schema::Schemas;

pub(super) fn run(args: &Convert, printer: &Printer) -> Result<Status, Exit> {
    let schemas = Schemas::new(&args.target.options)?;
    let schema = schemas.prepare(&args.target.schema, printer)?;
    let conversion = match args.from_serde {
        true => schemas.loader.convert_from_serde(&schema, &args.to)?,
        false => schemas.loader.convert(&schema, &args.to)?,
    };
    let is_json_schema = !schemaglot::json_schema::documents(&schema).is_empty();
    let could_be_better = is_json_schema
        && args.to.starts_with("telep")
        && !args.from_serde
        && !conversion.warnings().is_empty();
    let findings = conversion.findings();
    let (shown, omitted) =
        findings.split_at(findings.len().min(args.target.options.limits().max_errors()));
    let entry = conversion.entry().filter(|&it| Some(it) != args.target.options.entry.as_deref());
    printing(Status::Success, || {
        printer.findings(shown)?;
        printer.omitted(omitted.len(), "warning")?;
        if could_be_better {
            printer.prose("note: if this schema comes from Rust types, `--from-serde` keeps their structs and integers")?;
        }
        entry.into_iter().try_for_each(|entry| {
            let (dialect, entry) = (&args.to, Escaped(entry));
            printer
                .prose(&format!("note: use the output with `--dialect {dialect} --type '{entry}'`"))
        })
    })?;
    produce(conversion.text().as_bytes())
}
