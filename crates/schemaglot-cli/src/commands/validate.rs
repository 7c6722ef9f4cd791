//! `schemaglot validate`

use std::io;
use std::ops::ControlFlow;
use std::sync::Arc;

use schemaglot::Value;
use schemaglot::telepact::Replier;
use schemaglot_check::{Checker, Event, Finder, Invalid, Layout};

use crate::args::{Format, Validate};
use crate::error::Stop;
use crate::output::{Printer, printing};
use crate::progress::Progress;
use crate::{Status, input, schema};

pub(super) fn run(args: &Validate, printer: &Printer) -> Result<Status, Stop> {
    let (options, inputs) = (&args.target.options, &args.inputs);
    let validator = schema::validator(&args.target, &inputs.files, printer)?;
    let files = inputs.find(Finder::new(), &validator);
    let has_replies = options.format == Format::Telepact;
    if has_replies && files.inputs().iter().any(|input| input.layout() == Layout::Stream) {
        super::misuse(
            "`--format telepact` needs each message whole, so it cannot read a stream; use `--lines`",
        );
    }
    let replier = has_replies.then(|| Replier::new(&validator)).transpose()?;

    let progress = Arc::new(Progress::new(files.size(), options.quiet));
    let bar = Arc::clone(&progress);
    let checker = Checker::new(validator)
        .with_jobs(inputs.job_count())
        .with_strict(options.is_strict())
        .with_pedantic(options.pedantic)
        .with_fail_fast(inputs.fail_fast)
        .with_deny_empty(inputs.deny_empty)
        .with_redaction(inputs.redact)
        .with_reports(!printer.is_quiet())
        .with_texts(has_replies)
        .with_progress(move |bytes| bar.advance(bytes));
    let mut printed = Ok(());
    let summary = checker.check_each(&files, |event| {
        printed = print(event, replier.as_ref(), printer, &progress);
        if printed.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    drop((checker, progress));
    printer.skipped(files.skipped());

    printing(summary.status(), || {
        printed?;
        if has_replies {
            Ok(())
        } else {
            printer.prose(&format!("{summary}{}", input::hint(files.skipped())))
        }
    })
}

fn print(
    event: Event<'_>,
    replier: Option<&Replier>,
    printer: &Printer,
    progress: &Progress,
) -> io::Result<()> {
    if let Event::Started(input) = event {
        printer.examined(input.name());
        return Ok(());
    }
    progress.suspend(|| match (event, replier) {
        (Event::Invalid(it), None) => {
            it.diagnostics().try_for_each(|it| printer.finding(&it))?;
            printer.end_report(it.report(), it.input().name())
        }
        (Event::Invalid(it), Some(replier)) => printer.write(&format!("{}\n", reply(&it, replier))),
        (Event::Failure(failure), _) => printer.for_failures().finding(&failure),
        (other, None) => printer.findings(&other.into_diagnostics()),
        (other, Some(_)) => printer.aside().findings(&other.into_diagnostics()),
    })
}

fn reply(message: &Invalid<'_>, replier: &Replier) -> Value {
    let reply = replier.refusal(message.report().clone(), message.json()).reply().clone();
    let (file, line) = (message.input().name().into(), message.line().into());
    Value::object([("file", file), ("line", line), ("reply", reply)])
}
