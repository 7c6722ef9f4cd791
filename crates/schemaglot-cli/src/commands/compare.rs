//! `schemaglot compare`

use std::path::Path;

use schemaglot::analysis::{self, Change, Comparer, Verdict};
use schemaglot::ir::Severity;
use schemaglot::{Loader, Schema};

use crate::Status;
use crate::args::{Compare, Mode};
use crate::error::Exit;
use crate::output::{Printer, printing, tally};
use crate::schema::Schemas;

/// Loads both schemas, and prints the warnings that they have as they are compared.
fn load(args: &Compare, printer: &Printer) -> Result<[Schema; 2], Exit> {
    let schemas = Schemas::new(&args.options)?;
    let load = |path: &Path, dialect: &Option<String>, entry: &Option<String>| {
        // A warning about the edition goes away if the other schema decides it.
        let loader = schemas.loader.clone().with_strict(false).with_pedantic(false);
        let loader = dialect.as_deref().into_iter().fold(loader, Loader::with_dialect);
        entry.as_deref().into_iter().fold(loader, Loader::with_entry).compile(&schemas.read(path)?)
    };
    let old = load(&args.old, &args.old_dialect, &args.old_type)?;
    let new = load(&args.new, &args.new_dialect, &args.new_type)?;
    for (alone, again) in [&old, &new].into_iter().zip(Comparer::in_one_edition(&old, &new)) {
        let as_compared = again.as_ref().unwrap_or(alone);
        args.options.threshold().check(as_compared.warnings())?;
        schemas.report(as_compared, printer)?;
    }
    Ok([old, new])
}

pub(super) fn run(args: &Compare, printer: &Printer) -> Result<Status, Exit> {
    let [old, new] = load(args, printer)?;
    let (mode, direction) = match args.mode {
        Mode::Backward => (analysis::Mode::Backward, "backward"),
        Mode::Forward => (analysis::Mode::Forward, "forward"),
        Mode::Full => (analysis::Mode::Full, "full"),
    };
    let mut comparer = Comparer::new()
        .with_mode(mode)
        .with_limits(args.options.limits())
        .with_strict(args.options.threshold().denies(Severity::Warning))
        .with_closed_objects(args.assume_closed)
        .with_closed_unions(args.closed_unions);
    if let Some(work) = args.max_work {
        comparer = comparer.with_max_work(work);
    }
    let comparison = comparer.compare(&old, &new);
    let changes = comparison.changes();
    let verdict = comparison.verdict();
    let status = match verdict {
        Verdict::Compatible => Status::Success,
        Verdict::Incompatible => Status::Faulty,
        Verdict::Undecided => Status::Failed,
    };

    let counts =
        tally(changes.iter().map(Change::diagnostic), 0).filter(|_| verdict != Verdict::Undecided);
    let counts = counts.map(|it| format!(", with {it}")).unwrap_or_default();
    printer.examined(&args.new.to_string_lossy());
    printing(status, || {
        changes.iter().try_for_each(|it| printer.finding_with(it.diagnostic(), it.witness()))?;
        if comparison.is_truncated() {
            printer.truncation("there are more changes")?;
        }
        printer.prose(&format!("{direction}: {verdict}{counts}"))
    })
}
