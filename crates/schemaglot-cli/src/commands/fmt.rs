//! `schemaglot fmt`

use std::path::Path;

use schemaglot::ir::{Source, Sources};
use schemaglot::{Diagnostic, Loader};
use schemaglot_check::Finder;

use crate::Status;
use crate::args::Fmt;
use crate::error::{CommandError, Exit};
use crate::output::{Printer, printing, produce};

pub(super) fn run(args: &Fmt, printer: &Printer) -> Result<Status, Exit> {
    let (loader, mut worst) = (Loader::new(), Status::Success);
    for argument in &args.files {
        for path in Finder::new().find_schemas(&loader, argument)?.0 {
            let outcome = one(&loader, &path, path == *argument, args.check, printer);
            worst = worst.max(outcome.unwrap_or_else(|stop| super::fail(stop, printer)));
        }
    }
    Ok(worst)
}

/// Of the files that are not named themselves, it passes over those in other languages.
fn one(
    loader: &Loader,
    path: &Path,
    is_named: bool,
    only_checks: bool,
    printer: &Printer,
) -> Result<Status, Exit> {
    let (is_piped, name) = (path == Path::new("-"), path.to_string_lossy());
    if !is_named && (path.is_dir() || loader.dialect_by_name(path).is_none()) {
        return Ok(Status::Success);
    }
    let sources = match is_piped {
        true => Source::read_from("-", std::io::stdin(), loader.limits())?.into(),
        false => Sources::read(path, loader.limits())?,
    };
    let (dialect, source) = (loader.detect(&sources)?, &sources.files()[0]);
    let text = match dialect.language().and_then(|it| it.format(source)) {
        Some(Ok(text)) => text,
        Some(Err(error)) => {
            return printing(Status::Faulty, || printer.findings(error.diagnostics()));
        }
        None if !is_named => return Ok(Status::Success),
        None => {
            let error = CommandError::NoLayout(dialect.id().into());
            return Err(Diagnostic::error(error).in_file(&name, None).into());
        }
    };
    let same = source.bytes().iter().zip(text.bytes()).take_while(|(old, new)| *old == new).count();
    match source.bytes() == text.as_bytes() {
        false if only_checks => {
            let error =
                Diagnostic::error(CommandError::Unformatted).at(&source.span(same..same + 1));
            printing(Status::Faulty, || printer.finding(&error))
        }
        _ if is_piped && !only_checks => produce(text.as_bytes()),
        true => Ok(Status::Success),
        false => {
            std::fs::write(path, text).map_err(|error| Exit::unwritable(&name, &error))?;
            Ok(Status::Success)
        }
    }
}
