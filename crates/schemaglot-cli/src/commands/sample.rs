//! `schemaglot sample`

use std::io::{self, BufWriter, Write};

use schemaglot::Diagnostic;
use schemaglot::analysis::{SampleError, Sampler};

use crate::Status;
use crate::args::Sample;
use crate::error::Exit;
use crate::output::Printer;
use crate::schema::Schemas;

const DEFAULT_COUNT: u64 = 10;

pub(super) fn run(args: &Sample, printer: &Printer) -> Result<Status, Exit> {
    let options = &args.target.options;
    let schema = Schemas::new(options)?.prepare(&args.target.schema, printer)?;
    let mut sampler = Sampler::new(&schema)?.with_seed(args.seed).with_limits(options.limits());
    if let Some(work) = args.max_work {
        sampler = sampler.with_max_work(work);
    }
    let mut out = BufWriter::new(io::stdout().lock());
    let unwritable = |error: io::Error| Exit::of_output(&error, Status::Success);
    let mut written = 0;
    while written < args.count.unwrap_or(DEFAULT_COUNT)
        || (args.count.is_none() && !sampler.has_covered_all())
    {
        if args.count.is_none() && written >= DEFAULT_COUNT && sampler.has_exceeded_max_work() {
            let warning = Diagnostic::warning(SampleError::Incomplete);
            if options.threshold().denies(warning.severity()) {
                return Err(warning.into());
            }
            printer.finding(&warning).map_err(unwritable)?;
            break;
        }
        let document = if args.invalid { sampler.next_invalid() } else { sampler.next_valid() }?;
        writeln!(out, "{document}").map_err(unwritable)?;
        written += 1;
    }
    out.flush().map(|()| Status::Success).map_err(unwritable)
}
