//! `schemaglot infer`

use std::path::Path;

use schemaglot::analysis::Inferrer;
use schemaglot::value::text::Escaped;
use schemaglot::{Limits, Loader};
use schemaglot_check::{Finder, learn};

use crate::args::Infer;
use crate::error::Exit;
use crate::output::{Printer, printing, produce};
use crate::{Status, input};

pub(super) fn run(args: &Infer, printer: &Printer) -> Result<Status, Exit> {
    let (loader, limits) = (Loader::new(), Limits::new().with_max_depth(args.max_depth));
    let limits = limits.with_max_held_bytes(args.max_held_bytes.unwrap_or(limits.max_held_bytes()));
    let mut inferrer = Inferrer::new().with_limits(limits);
    // A slip in the target must not come to light only after all the data has been read.
    loader.infer(&inferrer, &args.to)?;

    let finder = Finder::new().with_layout(input::layout(args.input, args.lines));
    let files = if args.files.is_empty() {
        finder.find([Path::new("-")])
    } else {
        finder.find(&args.files)
    };
    learn(&mut inferrer, &files)?;
    let conversion = loader.infer(&inferrer, &args.to)?;
    let (warnings, dialect) = (conversion.warnings(), &args.to);
    let (shown, omitted) = warnings.split_at(warnings.len().min(limits.max_errors()));
    printing(Status::Success, || {
        printer.findings(shown)?;
        printer.omitted(omitted.len(), "warning")?;
        if !files.skipped().is_empty() {
            printer.prose(&format!("note: {}", files.skipped()))?;
        }
        conversion.entry().into_iter().map(Escaped).try_for_each(|entry| {
            printer
                .prose(&format!("note: use the output with `--dialect {dialect} --type '{entry}'`"))
        })
    })?;
    produce(conversion.text().as_bytes())
}
