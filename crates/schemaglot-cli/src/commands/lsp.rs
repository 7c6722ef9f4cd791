//! `schemaglot lsp`

use std::io;

use schemaglot_check::Checker;
use schemaglot_lsp::Workspace;

use crate::args::Lsp;
use crate::error::Exit;
use crate::schema::Schemas;
use crate::{Status, settings};

pub(super) fn run(args: &Lsp) -> Result<Status, Exit> {
    let options = &args.options;
    if options.dialect.is_some() || options.entry.is_some() {
        super::misuse(
            "each file has its own schema, so name a dialect or a type in schemaglot.toml",
        );
    }
    let schemas = Schemas::new(options)?;
    let (make_chooser, strict, pedantic) =
        (schemas.choosing(&args.catalogs), options.strict, options.pedantic);
    let workspace = Workspace::new(schemas.loader, move |project| {
        Ok(Checker::auto(make_chooser(project)?).with_strict(strict).with_pedantic(pedantic))
    });
    match schemaglot_lsp::serve(workspace, settings::flag, io::stdin().lock(), io::stdout()) {
        Ok(true) => Ok(Status::Success),
        Ok(false) => Ok(Status::Faulty),
        Err(error) => {
            let unreadable = schemaglot::ir::CommonError::from(&error);
            Err(schemaglot::Diagnostic::error(unreadable).in_file("-", None).into())
        }
    }
}
