//! One module a command.

mod check;
mod compare;
mod convert;
mod explain;
mod fetch;
mod filter;
mod fmt;
mod generate;
mod infer;
mod lsp;
mod mock;
mod sample;
mod validate;

use std::path::Path;

use clap::CommandFactory;
use clap::error::ErrorKind;

use crate::Status;
use crate::args::{Command, Format, Options};
use crate::error::Exit;
use crate::output::{Printer, Stream, produce};

pub(crate) fn run(command: Command) -> Status {
    let printer = printer(&command);
    let outcome = match &command {
        Command::Check(args) => check::run(args, &printer),
        Command::Validate(args) => validate::run(args, &printer),
        Command::Filter(args) => filter::run(args, &printer),
        Command::Convert(args) => convert::run(args, &printer),
        Command::Compare(args) => compare::run(args, &printer),
        Command::Sample(args) => sample::run(args, &printer),
        Command::Generate(args) => generate::run(args, &printer),
        Command::Infer(args) => infer::run(args, &printer),
        Command::Mock(args) => mock::run(args, &printer),
        Command::Fetch(args) => fetch::run(args),
        Command::Fmt(args) => fmt::run(args, &printer),
        Command::Lsp(args) => lsp::run(args),
        Command::Explain { code } => explain::run(code.as_deref()),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Command::command(), "schemaglot", &mut script);
            produce(&script)
        }
    };
    let status = outcome.unwrap_or_else(|stop| fail(stop, &printer));
    printer.finish(status).unwrap_or_else(|stop| fail(stop, &Printer::plain()))
}

/// Says why the job could not be done.
fn fail(stop: Exit, printer: &Printer) -> Status {
    match stop {
        Exit::Silently(status) => status,
        Exit::Errors(error) => {
            let print = |printer: Printer| {
                printer.findings(error.diagnostics())?;
                printer.omitted(error.omitted(), "error")
            };
            // The failure may be that of standard output itself.
            if print(printer.for_failures())
                .is_err_and(|it| it.kind() != std::io::ErrorKind::BrokenPipe)
            {
                let _ = print(Printer::plain());
            }
            Status::Failed
        }
    }
}

/// Findings go to standard output, unless the command's product does.
fn printer(command: &Command) -> Printer {
    let (options, stream, subject): (&Options, _, &Path) = match command {
        Command::Check(args) => {
            (&args.options, Stream::Output, args.schemas.first().map_or(Path::new("."), |it| it))
        }
        Command::Validate(args) => {
            (&args.options, Stream::Output, args.schema.as_deref().unwrap_or(Path::new(".")))
        }
        Command::Compare(args) => (&args.options, Stream::Output, &args.new),
        Command::Filter(args) => (&args.target.options, Stream::Error, &args.target.schema),
        Command::Convert(args) => (&args.target.options, Stream::Error, &args.target.schema),
        Command::Sample(args) => (&args.target.options, Stream::Error, &args.target.schema),
        Command::Generate(args) => (&args.target.options, Stream::Error, &args.target.schema),
        Command::Mock(args) => (&args.target.options, Stream::Error, &args.target.schema),
        Command::Infer(_)
        | Command::Fetch(_)
        | Command::Fmt(_)
        | Command::Lsp(_)
        | Command::Explain { .. }
        | Command::Completions { .. } => {
            return Printer::plain();
        }
    };
    if options.format == Format::Telepact && !matches!(command, Command::Validate(_)) {
        misuse("`--format telepact` is for `validate` only");
    }
    if matches!(options.format, Format::Sarif | Format::Junit) && stream == Stream::Error {
        misuse("`--format sarif` and `--format junit` are for `check`, `validate` and `compare`");
    }
    Printer::new(options, stream, &subject.to_string_lossy())
}

/// Ends the run as a bad command line does.
fn misuse(message: &str) -> ! {
    Command::command().error(ErrorKind::InvalidValue, message).exit()
}
