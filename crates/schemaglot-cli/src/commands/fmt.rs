//! `schemaglot fmt`

use std::path::Path;

use schemaglot::ir::{Source, Sources};
use schemaglot::{Diagnostic, Loader};
use schemaglot_check::{CheckError, Finder};

use crate::Status;
use crate::args::Fmt;
use crate::error::{CommandError, Exit};
use crate::output::{Printer, printing, produce};

pub(super) fn run(args: &Fmt, printer: &Printer) -> Result<Status, Exit> {
    let (loader, mut worst) = (Loader::new(), Status::Success);
    let has_layout = |path: &Path| {
        let language = loader.dialect_by_name(path).and_then(|it| it.language());
        path.is_file() && language.is_some_and(|it| !it.is_data())
    };
    for argument in &args.files {
        let mut paths = Finder::new().find_schemas(&loader, argument)?.0;
        paths.retain(|it| it == argument && !it.is_dir() || has_layout(it));
        if paths.is_empty() {
            let error =
                Diagnostic::error(CheckError::NoMatch).with_message("there is no Medea file here");
            return Err(error.in_file(&argument.to_string_lossy(), None).into());
        }
        for path in paths {
            let outcome = one(&loader, &path, args.check, printer);
            worst = worst.max(outcome.unwrap_or_else(|stop| super::fail(stop, printer)));
        }
    }
    Ok(worst)
}

fn one(loader: &Loader, path: &Path, only_checks: bool, printer: &Printer) -> Result<Status, Exit> {
    let (is_piped, name) = (path == Path::new("-"), path.to_string_lossy());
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
