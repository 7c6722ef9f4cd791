//! `schemaglot convert`

use schemaglot::value::text::Escaped;

use crate::Status;
use crate::args::Convert;
use crate::error::Stop;
use crate::output::{Printer, produce};
use crate::schema::Schemas;

pub(super) fn run(args: &Convert, printer: &Printer) -> Result<Status, Stop> {
    let schemas = Schemas::new(&args.target.options)?;
    let schema = schemas.prepare(&args.target.schema, [None, None], printer)?;
    let conversion = schemas.loader.convert(&schema, &args.to)?;
    let (shown, omitted) = conversion
        .warnings()
        .split_at(conversion.warnings().len().min(args.target.options.limits().max_errors()));
    let mut text = printer.findings(shown);
    text += &printer.omitted(omitted.len(), "warning");
    if let Some(entry) =
        conversion.entry().filter(|&entry| Some(entry) != args.target.options.entry.as_deref())
    {
        text += &printer.prose(&format!(
            "note: use the output with `--dialect {} --type '{}'`",
            args.to,
            Escaped(entry)
        ));
    }
    printer.print(&text, Status::Success)?;
    produce(conversion.text().as_bytes())
}
