//! `schemaglot compare`

use std::path::Path;

use schemaglot::analysis::{self, Change, Comparer, Comparison, Verdict};
use schemaglot::ir::Severity;
use schemaglot::telepact::{Edition, Telepact, TelepactError};
use schemaglot::{Dialect, Schema};

use crate::Status;
use crate::args::{Compare, Mode};
use crate::error::Stop;
use crate::output::{Printer, printing, tally};
use crate::schema::Schemas;

/// The path, the dialect and the entry of the old schema and of the new one.
fn sides(args: &Compare) -> [(&Path, Option<&str>, Option<&str>); 2] {
    [
        (&args.old, args.old_dialect.as_deref(), args.old_type.as_deref()),
        (&args.new, args.new_dialect.as_deref(), args.new_type.as_deref()),
    ]
}

fn are_both_apis(args: &Compare, schemas: &Schemas<'_>) -> bool {
    sides(args).iter().all(|&(path, dialect, _)| schemas.is_api(path, dialect))
}

fn has_open_edition(schema: &Schema) -> bool {
    schema.operations().is_some() && Edition::of(schema).is_none()
}

/// Loads both schemas. One whose Telepact edition nothing decides takes that of the other.
fn load(args: &Compare, schemas: &Schemas<'_>, printer: &Printer) -> Result<[Schema; 2], Stop> {
    let found =
        sides(args).map(|(path, dialect, _)| schemas.compile_leniently(path, dialect, None));
    let decided =
        found.iter().flatten().find_map(Edition::of).map(|it| Telepact::new().with_edition(it));
    let load = |side: usize| {
        let (path, dialect, entry) = sides(args)[side];
        let borrowed =
            decided.as_ref().filter(|_| found[side].as_ref().is_some_and(has_open_edition));
        schemas.prepare(path, [borrowed.map(Dialect::id).or(dialect), entry], printer)
    };
    Ok([load(0)?, load(1)?])
}

/// After a break: fails if the break is only there because a schema took the other's edition.
fn refuse_to_guess(
    args: &Compare,
    schemas: &Schemas<'_>,
    compare: impl Fn(&Schema, &Schema) -> Comparison,
) -> Result<(), Stop> {
    let alone = sides(args).map(|(path, dialect, entry)| {
        schemas.compile_leniently(path, dialect, entry.or(args.options.entry.as_deref()))
    });
    let [Some(old), Some(new)] = alone else { return Ok(()) };
    let (open, flag) =
        if has_open_edition(&old) { (&old, "--old-dialect") } else { (&new, "--new-dialect") };
    let doubt =
        open.warnings().iter().find(|it| it.kind() == Some(&TelepactError::AmbiguousEdition));
    match doubt.filter(|_| compare(&old, &new).verdict() == Verdict::Compatible) {
        None => Ok(()),
        Some(doubt) => Err(doubt
            .clone()
            .with_severity(Severity::Error)
            .with_message("nothing decides the edition: as 2025 the change is safe, and as 2026 it is a break")
            .with_help(format!("pass `{flag} telepact-2025` or `{flag} telepact-2026`"))
            .into()),
    }
}

pub(super) fn run(args: &Compare, printer: &Printer) -> Result<Status, Stop> {
    let has_type =
        args.options.entry.is_some() || args.old_type.is_some() || args.new_type.is_some();
    let mut schemas = Schemas::new(&args.options)?;
    schemas.takes_named_schemas = !has_type && are_both_apis(args, &schemas);
    let [old, new] = load(args, &schemas, printer)?;
    let (mode, direction) = match args.mode {
        Mode::Backward => (analysis::Mode::Backward, "backward"),
        Mode::Forward => (analysis::Mode::Forward, "forward"),
        Mode::Full => (analysis::Mode::Full, "full"),
    };
    let mut comparer = Comparer::new()
        .with_mode(mode)
        .with_limits(args.options.limits())
        .with_strict(args.options.is_strict())
        .with_closed_objects(args.assume_closed)
        .with_closed_unions(args.closed_unions);
    if let Some(work) = args.max_work {
        comparer = comparer.with_max_work(work);
    }
    let compare = |old: &Schema, new: &Schema| {
        if schemas.takes_named_schemas {
            return comparer.compare_entries(old, new);
        }
        let by_function = if has_type { None } else { comparer.compare_operations(old, new) };
        by_function.unwrap_or_else(|| comparer.compare(old, new))
    };
    let comparison = compare(&old, &new);
    if comparison.verdict() == Verdict::Incompatible
        && old.operations().or(new.operations()).is_some()
    {
        refuse_to_guess(args, &schemas, compare)?;
    }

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
        if schemas.takes_named_schemas {
            printer.prose("note: the named schemas are compared; paths and parameters are not")?;
        }
        printer.prose(&format!("{direction}: {verdict}{counts}"))
    })
}
