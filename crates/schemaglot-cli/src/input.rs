//! From the command line's options to the files to read.

use std::path::Path;

use schemaglot::documents::Notation;
use schemaglot::{SchemaError, Validator};
use schemaglot_check::{Files, Finder, Layout, Skipped};

use crate::args::{Input, Inputs};

impl Inputs {
    /// The files that were named, or else standard input.
    pub(crate) fn find(&self, finder: Finder, validator: &Validator) -> Result<Files, SchemaError> {
        let finder = self.configured(finder)?.without_files_of(validator.schema());
        Ok(if self.files.is_empty() {
            finder.find([Path::new("-")])
        } else {
            finder.find(&self.files)
        })
    }

    pub(crate) fn configured(&self, finder: Finder) -> Result<Finder, SchemaError> {
        finder
            .with_layout(self.layout())
            .with_hidden(self.hidden)
            .with_sniffing(self.encoding.is_none())
            .without(&self.excluded)
    }

    pub(crate) fn layout(&self) -> Option<Layout> {
        layout(self.input, self.lines)
    }

    pub(crate) fn job_count(&self) -> usize {
        self.jobs.or_else(|| std::thread::available_parallelism().ok()).map_or(1, usize::from)
    }
}

/// What follows the counts of a run, if a flag would have taken more files.
pub(crate) fn hint(skipped: Skipped) -> &'static str {
    if skipped.hidden() > 0 { "; `--hidden` takes the hidden ones" } else { "" }
}

/// What `--input` and `--lines` say.
pub(crate) fn layout(input: Option<Input>, has_lines: bool) -> Option<Layout> {
    Some(match input.or(has_lines.then_some(Input::Lines))? {
        Input::Json => Layout::Json,
        Input::Lines => Layout::Lines,
        Input::Stream => Layout::Stream,
        Input::Jsonc => Layout::Notation(Notation::Jsonc),
        Input::Json5 => Layout::Notation(Notation::Json5),
        Input::Yaml => Layout::Notation(Notation::Yaml),
        Input::Toml => Layout::Notation(Notation::Toml),
    })
}
