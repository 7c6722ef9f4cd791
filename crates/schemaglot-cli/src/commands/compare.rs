//! `schemaglot compare`

use std::path::Path;

use schemaglot::analysis::{self, Change, Comparer, Verdict};
use schemaglot::telepact::{Edition, Telepact};
use schemaglot::{Dialect, Schema};

use crate::Status;
use crate::args::{Compare, Mode};
use crate::error::Stop;
use crate::output::{Printer, printing, tally};
use crate::schema::Schemas;

/// Loads both schemas. One whose Telepact edition nothing decides takes that of the other.
fn load(args: &Compare, printer: &Printer) -> Result<[Schema; 2], Stop> {
    let sides: [(&Path, _, _); 2] = [
        (&args.old, args.old_dialect.as_deref(), args.old_type.as_deref()),
        (&args.new, args.new_dialect.as_deref(), args.new_type.as_deref()),
    ];
    let schemas = Schemas::new(&args.options)?;
    let found = sides.map(|(path, dialect, _)| schemas.compile_leniently(path, dialect));
    let is_open = |schema: &Schema| schema.operations().is_some() && Edition::of(schema).is_none();
    let decided =
        found.iter().flatten().find_map(Edition::of).map(|it| Telepact::new().with_edition(it));
    let load = |side: usize| {
        let (path, dialect, entry) = sides[side];
        let borrowed = decided.as_ref().filter(|_| found[side].as_ref().is_some_and(is_open));
        schemas.prepare(path, [borrowed.map(Dialect::id).or(dialect), entry], printer)
    };
    Ok([load(0)?, load(1)?])
}

pub(super) fn run(args: &Compare, printer: &Printer) -> Result<Status, Stop> {
    let [old, new] = load(args, printer)?;
    let (mode, direction) = match args.mode {
        Mode::Backward => (analysis::Mode::Backward, "backward"),
        Mode::Forward => (analysis::Mode::Forward, "forward"),
        Mode::Full => (analysis::Mode::Full, "full"),
    };
    let mut comparer = Comparer::new()
        .with_mode(mode)
        .with_limits(args.options.limits())
        .with_strict(args.options.is_strict())
        .with_closed_unions(args.closed_unions);
    if let Some(work) = args.max_work {
        comparer = comparer.with_max_work(work);
    }
    let has_type =
        args.options.entry.is_some() || args.old_type.is_some() || args.new_type.is_some();
    let by_function = if has_type { None } else { comparer.compare_operations(&old, &new) };
    let comparison = by_function.unwrap_or_else(|| comparer.compare(&old, &new));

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
