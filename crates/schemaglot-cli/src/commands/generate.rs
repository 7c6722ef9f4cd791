//! `schemaglot generate`

use schemaglot::Loader;
use schemaglot_codegen::Generator;

use crate::Status;
use crate::args::Generate;
use crate::error::Stop;
use crate::output::{Printer, produce};
use crate::schema::Schemas;

pub(super) fn run(args: &Generate, printer: &Printer) -> Result<Status, Stop> {
    let (options, schemas) = (&args.target.options, Schemas::new(&args.target.options)?);
    schemas.prepare(&args.target.schema, [None, None], printer)?;
    let loader =
        options.dialect.as_deref().into_iter().fold(schemas.loader.clone(), Loader::with_dialect);
    let generator = Generator::new()
        .with_loader(options.entry.as_deref().into_iter().fold(loader, Loader::with_entry));
    let generator = args.root.as_deref().into_iter().fold(generator, Generator::with_root_name);
    produce(generator.generate(&schemas.text(&args.target.schema)?)?.as_bytes())
}
