//! Loading the schemas that the command line names.

use std::path::Path;
use std::sync::Arc;

use schemaglot::ir::{Source, Sources};
use schemaglot::json_schema::JsonSchema;
use schemaglot::teleport::{Registry, Teleport};
use schemaglot::{Loader, Schema, SchemaError};
use schemaglot_check::{Chooser, Library, Project};

use crate::Status;
use crate::args::Options;
use crate::download::Downloader;
use crate::error::Exit;
use crate::output::{Printer, printing};

/// The library's loader with the command's options, and the places that only the command reads from.
pub(crate) struct Schemas<'a> {
    pub(crate) options: &'a Options,
    pub(crate) loader: Loader,
    pub(crate) library: Library,
    downloader: Option<Arc<Downloader>>,
}

impl<'a> Schemas<'a> {
    pub(crate) fn new(options: &'a Options) -> Result<Self, SchemaError> {
        let mut registry = Registry::new();
        for (name, file) in &options.define {
            registry = registry.with_definition(name, Source::read(file, &options.limits())?);
        }
        let mut library = Library::new().with_limits(options.limits());
        for (prefix, folder) in &options.resources {
            library = match prefix {
                Some(prefix) => library.with_prefix(prefix, folder),
                None => library.with_folder(folder),
            };
        }
        let downloader = Downloader::new(options).map(Arc::new);
        if let Some(downloader) = downloader.clone() {
            library = library.with_fetcher(move |address| downloader.get(address));
        }
        let loader = Loader::new()
            .register(library.serve(JsonSchema::new().with_formats(options.formats())))
            .register(Teleport::new().with_registry(registry))
            .with_limits(options.limits())
            .with_strict(options.strict)
            .with_pedantic(options.pedantic);
        let loader = options.dialect.as_deref().into_iter().fold(loader, Loader::with_dialect);
        let loader = options.entry.as_deref().into_iter().fold(loader, Loader::with_entry);
        Ok(Self { options, loader, library, downloader })
    }

    /// What makes the chooser of `--auto` for a project.
    pub(crate) fn choosing(
        &self,
        catalogs: &[String],
    ) -> impl Fn(Option<Project>) -> Result<Chooser, SchemaError> + use<> {
        let (loader, library) = (self.loader.clone(), self.library.clone());
        let (catalogs, formats) = (catalogs.to_vec(), self.options.formats());
        move |project| {
            let chooser = Chooser::new(loader.clone(), library.clone(), project)?;
            catalogs
                .iter()
                .try_fold(chooser.with_formats(formats), |all, name| all.with_catalog(name))
        }
    }

    /// The text at a path, at a URL or on standard input.
    pub(crate) fn read(&self, path: &Path) -> Result<Sources, SchemaError> {
        let limits = self.loader.limits();
        let can_be_served = self.downloader.is_some() || !self.options.resources.is_empty();
        match path.to_str() {
            Some("-") => Source::read_from("-", std::io::stdin(), limits).map(Sources::from),
            Some(url) if is_url(url) && can_be_served => {
                self.library.source(url).map(Sources::from)
            }
            Some(url) if is_url(url) => Sources::read(path, limits)
                .map_err(|error| error.with_help("a schema on the web needs `--download`")),
            _ => Sources::read(path, limits),
        }
    }

    pub(crate) fn load(&self, path: &Path) -> Result<Schema, SchemaError> {
        self.loader.compile(&self.read(path)?)
    }

    /// Loads a schema that is a means to the job, and prints its warnings.
    pub(crate) fn prepare(&self, path: &Path, printer: &Printer) -> Result<Schema, Exit> {
        let schema = self.load(path)?;
        self.report(&schema, printer).map(|()| schema)
    }

    /// Prints the warnings of a schema that is a means to the job. One that refuses it is left to the job.
    pub(crate) fn report(&self, schema: &Schema, printer: &Printer) -> Result<(), Exit> {
        let is_refused = schema.check_doubts().is_err() && !schema.is_collection();
        let warnings = schema.warnings().iter().filter(|it| !(is_refused && it.is_doubt()));
        printing(Status::Success, || printer.aside().findings(&Vec::from_iter(warnings.cloned())))?;
        self.report_downloads(printer)
    }

    /// Prints the advice on the downloads so far, or fails on it in a pedantic run.
    pub(crate) fn report_downloads(&self, printer: &Printer) -> Result<(), Exit> {
        let advice = self.downloader.as_ref().map(|it| it.take_warnings()).unwrap_or_default();
        self.options.threshold().check(&advice)?;
        printing(Status::Success, || printer.aside().findings(&advice)).map(drop)
    }
}

fn is_url(text: &str) -> bool {
    (text.starts_with("https://") || text.starts_with("http://")) && !Path::new(text).exists()
}
