//! `schemaglot explain`

use schemaglot::ir::Code;
use schemaglot::value::text::did_you_mean;
use schemaglot::{Diagnostic, Loader};
use schemaglot_check::CheckError;
use schemaglot_codegen::GenerateError;

use crate::Status;
use crate::error::{CommandError, Exit};
use crate::output::produce;

const PREFACE: &str = "\
# Error codes

Every finding has a code that stays the same between releases. `schemaglot explain CODE` prints one
entry, and `schemaglot explain` prints this page.
";

pub(super) fn run(name: Option<&str>) -> Result<Status, Exit> {
    let loader = Loader::new();
    let mut codes: Vec<&Code> = loader
        .codes()
        .chain(CommandError::CODES)
        .chain(CheckError::CODES)
        .chain(GenerateError::CODES)
        .collect();
    codes.sort_by_key(|code| code.name());
    codes.dedup_by_key(|code| code.name());
    let text = match name {
        None => codes.iter().fold(PREFACE.to_owned(), |page, code| {
            page + &format!("\n## `{}`\n\n{}\n", code.name(), code.explanation())
        }),
        Some(name) => {
            let unknown = || {
                let help = did_you_mean(name, codes.iter().map(|code| code.name()));
                Diagnostic::error(CommandError::UnknownCode(name.into())).with_help(help)
            };
            codes.iter().find(|code| code.name() == name).ok_or_else(unknown)?.explanation() + "\n"
        }
    };
    produce(text.as_bytes())
}
