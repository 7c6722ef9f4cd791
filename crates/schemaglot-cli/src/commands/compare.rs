//! `schemaglot compare`

use schemaglot::analysis::{self, Comparer, Verdict};
use schemaglot::ir::Severity;

use crate::Status;
use crate::args::{Compare, Mode};
use crate::error::Stop;
use crate::output::{Printer, tally};
use crate::schema::Schemas;

pub(super) fn run(args: &Compare, printer: &Printer) -> Result<Status, Stop> {
    let schemas = Schemas::new(&args.options)?;
    let old = schemas.prepare(
        &args.old,
        [args.old_dialect.as_deref(), args.old_type.as_deref()],
        printer,
    )?;
    let new = schemas.prepare(
        &args.new,
        [args.new_dialect.as_deref(), args.new_type.as_deref()],
        printer,
    )?;
    let (mode, direction) = match args.mode {
        Mode::Backward => (analysis::Mode::Backward, "backward"),
        Mode::Forward => (analysis::Mode::Forward, "forward"),
        Mode::Full => (analysis::Mode::Full, "full"),
    };
    let mut comparer = Comparer::new().with_mode(mode).with_limits(args.options.limits());
    if let Some(work) = args.max_work {
        comparer = comparer.with_max_work(work);
    }
    let has_type =
        args.options.entry.is_some() || args.old_type.is_some() || args.new_type.is_some();
    let by_function = if has_type { None } else { comparer.compare_operations(&old, &new) };
    let comparison = by_function.unwrap_or_else(|| comparer.compare(&old, &new));

    let changes = comparison.changes();
    let mut diagnostics: Vec<_> =
        changes.iter().map(|change| change.diagnostic().clone()).collect();
    let mut verdict = comparison.verdict();
    for warning in diagnostics
        .iter_mut()
        .filter(|it| args.options.strict && it.severity() == Severity::Warning)
    {
        (*warning, verdict) =
            (warning.clone().with_severity(Severity::Error), Verdict::Incompatible);
    }
    let status = match verdict {
        Verdict::Compatible => Status::Success,
        Verdict::Incompatible => Status::Faulty,
        Verdict::Undecided => Status::Failed,
    };

    let findings = diagnostics.iter().zip(changes);
    let mut text: String =
        findings.map(|(it, change)| printer.finding_with(it, change.witness())).collect();
    if comparison.is_truncated() {
        text += &printer.truncation("there are more changes");
    }
    let counts = tally(diagnostics.iter(), 0).filter(|_| verdict != Verdict::Undecided);
    text += &printer.prose(&format!(
        "{direction}: {verdict}{}",
        counts.map(|it| format!(", with {it}")).unwrap_or_default()
    ));
    printer.print(&text, status)
}
