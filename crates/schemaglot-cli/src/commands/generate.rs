//! `schemaglot generate`

use schemaglot_codegen::Generator;

use crate::Status;
use crate::args::Generate;
use crate::error::Stop;
use crate::output::{Printer, produce};
use crate::schema::Schemas;

pub(super) fn run(args: &Generate, printer: &Printer) -> Result<Status, Stop> {
    let schema =
        Schemas::new(&args.target.options)?.prepare(&args.target.schema, [None, None], printer)?;
    let generator =
        args.root.as_deref().into_iter().fold(Generator::new(), Generator::with_root_name);
    produce(generator.generate_compiled(&schema)?.as_bytes())
}
