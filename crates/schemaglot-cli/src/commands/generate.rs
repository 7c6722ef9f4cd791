//! `schemaglot generate`

use schemaglot_codegen::Generator;

use crate::Status;
use crate::args::{Generate, Style};
use crate::error::Exit;
use crate::output::{Printer, printing, produce};
use crate::schema::Schemas;

pub(super) fn run(args: &Generate, printer: &Printer) -> Result<Status, Exit> {
    let options = &args.target.options;
    let schema = Schemas::new(options)?.prepare(&args.target.schema, printer)?;
    let generated = generator(args).generate_with_warnings(&schema)?;
    options.threshold().check(generated.warnings())?;
    printing(Status::Success, || printer.aside().findings(generated.warnings()))?;
    produce(generated.code().as_bytes())
}

fn generator(args: &Generate) -> Generator {
    let style = match args.style {
        Style::Native => schemaglot_codegen::Style::Native,
        Style::Exact => schemaglot_codegen::Style::Exact,
    };
    let mut generator = Generator::new()
        .with_style(style)
        .with_exact_numbers(args.exact_numbers)
        .with_implied_types(args.implied_types);
    if let Some(name) = &args.root {
        generator = generator.with_root_name(name);
    }
    for name in &args.only {
        generator = generator.with_only(name);
    }
    for path in &args.derives {
        generator = generator.with_derive(path);
    }
    for (old, new) in &args.renames {
        generator = generator.with_rename(old, new);
    }
    for (name, path) in &args.replacements {
        generator = generator.with_replacement(name, path);
    }
    for (format, path) in &args.format_types {
        generator = generator.with_format_type(format, path);
    }
    generator
}
