//! Loading the schema that the command line names.

use std::cell::RefCell;
use std::collections::HashMap;
use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use schemaglot::ir::{CommonError, Source, Sources};
use schemaglot::json_schema::{self, JsonSchema};
use schemaglot::teleport::{Registry, Teleport};
use schemaglot::{Diagnostic, Limits, Loader, Schema, SchemaError, Validator};
use schemaglot_check::{Library, to_utf8};

use crate::Status;
use crate::args::Options;
use crate::download::Downloader;
use crate::error::{CommandError, Stop};
use crate::output::{Printer, printing};

pub(crate) const OPENAPI: &str = "openapi";
/// The entry of an API description that has all its schemas.
pub(crate) const EVERY_NAME: &str = "*";

/// A path, a dialect and an entry.
type Choice = (PathBuf, String, Option<String>);

pub(crate) struct Schemas<'a> {
    options: &'a Options,
    pub(crate) loader: Loader,
    pub(crate) library: Library,
    downloader: Option<Arc<Downloader>>,
    /// Whether the job is about all the definitions of a file, so that its root may take everything.
    pub(crate) takes_definitions: bool,
    /// Whether an API description with no entry stands for all its schemas.
    pub(crate) takes_named_schemas: bool,
    /// A pipe can be read only once.
    read: RefCell<HashMap<PathBuf, Sources>>,
    compiled: RefCell<HashMap<Choice, Schema>>,
}

impl<'a> Schemas<'a> {
    pub(crate) fn new(options: &'a Options) -> Result<Self, SchemaError> {
        let mut registry = Registry::new();
        for (name, file) in &options.define {
            registry =
                registry.with_definition(name, to_utf8(&Source::read(file, &options.limits())?));
        }
        let teleport = Teleport::new().with_registry(registry);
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
        let json = library.serve(JsonSchema::new().with_formats(options.formats));
        let loader = Loader::new()
            .register(json)
            .register(teleport)
            .with_limits(options.limits())
            .with_strict(options.is_strict())
            .with_pedantic(options.pedantic);
        Ok(Self {
            options,
            loader,
            library,
            downloader,
            takes_definitions: false,
            takes_named_schemas: false,
            read: RefCell::default(),
            compiled: RefCell::default(),
        })
    }

    /// Loads a schema. `dialect` and `entry` override the options. Only errors in the schema's
    /// own text have the status `Faulty`.
    pub(crate) fn load(
        &self,
        path: &Path,
        dialect: Option<&str>,
        entry: Option<&str>,
    ) -> Result<Schema, Stop> {
        let entry = entry.or(self.options.entry.as_deref());
        let mut schema = self.compile(path, dialect, entry).map_err(blame)?;
        if self.takes_definitions
            && entry.is_none()
            && !json_schema::definitions(&schema).is_empty()
        {
            let others =
                schema.warnings().iter().filter(|warning| warning.code() != "accepts-everything");
            schema = schema.clone().with_warnings(others.cloned().collect());
        }
        if self.options.is_strict() {
            SchemaError::deny(schema.warnings()).map_err(blame)?;
        }
        Ok(schema)
    }

    /// The schema, whatever its warnings, if it has no errors.
    pub(crate) fn compile_leniently(
        &self,
        path: &Path,
        dialect: Option<&str>,
        entry: Option<&str>,
    ) -> Option<Schema> {
        self.compile(path, dialect, entry).ok()
    }

    /// Whether a file is an API description or a custom resource definition.
    pub(crate) fn is_api(&self, path: &Path, dialect: Option<&str>) -> bool {
        let Ok((loader, saved)) = self.open(path, dialect) else { return false };
        loader.detect(&saved.map(to_utf8)).is_ok_and(|dialect| dialect.id() == OPENAPI)
    }

    /// The text of a schema as it was saved, and the loader for it.
    fn open(&self, path: &Path, dialect: Option<&str>) -> Result<(Loader, Sources), SchemaError> {
        let mut loader = self.loader.clone();
        if let Some(id) = dialect.or(self.options.dialect.as_deref()) {
            loader = loader.with_dialect(id);
        }
        let limits = self.options.limits();
        let saved = cached(&self.read, path.to_owned(), || match self.url_of(path) {
            Some(url) => self.library.source(url).map(Sources::from),
            None => read(path, &limits).map_err(|error| with_hint_for_urls(error, path)),
        })?;
        // What is on the web is JSON Schema, unless its name or its text says otherwise.
        let is_a_guess = |loader: &Loader| {
            let is_teleport = loader.detect(&saved).map_or(true, |it| it.id() == "teleport");
            is_teleport && !saved.name().ends_with(".teleport.json")
        };
        if self.url_of(path).is_some()
            && dialect.or(self.options.dialect.as_deref()).is_none()
            && is_a_guess(&loader)
        {
            loader = loader.with_dialect("json-schema");
        }
        Ok((loader, saved))
    }

    fn compile(
        &self,
        path: &Path,
        dialect: Option<&str>,
        entry: Option<&str>,
    ) -> Result<Schema, SchemaError> {
        let (loader, saved) = self.open(path, dialect)?;
        let dialect = loader.detect(&saved.map(to_utf8))?;
        let takes_all = self.takes_named_schemas && dialect.id() == OPENAPI;
        let entry = entry.or(takes_all.then_some(EVERY_NAME));
        let key = |entry: Option<&str>| {
            (path.to_owned(), dialect.id().to_owned(), entry.map(str::to_owned))
        };
        let whole = self.compiled.borrow().get(&key(None)).cloned();
        cached(&self.compiled, key(entry), || match (entry, whole) {
            (Some(name), Some(whole)) => dialect.entry(&whole, name),
            _ => {
                let lenient = loader.clone().with_strict(false).with_pedantic(false);
                schemaglot_check::compile(
                    &entry.into_iter().fold(lenient, Loader::with_entry),
                    &saved,
                )
            }
        })
    }

    /// The URL that stands in the place of a path, if something can serve it.
    fn url_of<'p>(&self, path: &'p Path) -> Option<&'p str> {
        let can_be_served = self.downloader.is_some() || !self.options.resources.is_empty();
        path.to_str().filter(|_| can_be_served && is_url(path))
    }

    /// Prints the advice on the downloads so far, or fails on it in a pedantic run.
    pub(crate) fn report_downloads(&self, printer: &Printer) -> Result<(), Stop> {
        let advice = self.downloader.as_ref().map(|it| it.take_warnings()).unwrap_or_default();
        if self.options.pedantic {
            SchemaError::deny(&advice)?;
        }
        printing(Status::Success, || printer.aside().findings(&advice)).map(drop)
    }

    /// Loads a schema that is a means to the job, and prints its warnings.
    pub(crate) fn prepare(
        &self,
        path: &Path,
        [dialect, entry]: [Option<&str>; 2],
        printer: &Printer,
    ) -> Result<Schema, Stop> {
        let schema = self.load(path, dialect, entry).map_err(|stop| match stop {
            Stop::Errors(error, _) => error.into(),
            other => other,
        })?;
        printing(Status::Success, || printer.aside().findings(schema.warnings()))?;
        self.report_downloads(printer)?;
        Ok(schema)
    }

    /// Whether `document` is the schema, given what came of loading `schema`.
    fn are_swapped(
        &self,
        schema: &Path,
        document: &Path,
        loaded: &Result<Validator, Stop>,
    ) -> bool {
        let is_named_as_schema = |path: &Path| {
            let name = path.to_string_lossy();
            path.is_dir()
                || self.loader.dialects().flat_map(|it| it.suffixes()).any(|it| name.ends_with(it))
        };
        let compiles = || document.is_file() && self.load(document, None, None).is_ok();
        match loaded {
            _ if !schema.is_file() || is_named_as_schema(schema) => false,
            Err(Stop::Errors(error, _)) => {
                error.diagnostics()[0].file() == schema.to_str()
                    && (is_named_as_schema(document) || compiles())
            }
            Err(Stop::Silently(_)) => false,
            // A document such as `[]` is a schema too, and a schema may be meant as a document.
            Ok(validator) => {
                is_named_as_schema(document)
                    && compiles()
                    && fs::read(document).is_ok_and(|it| !validator.is_valid(&it))
            }
        }
    }
}

/// The validator for a command that reads `files`.
pub(crate) fn validator(
    (schema, options): (&Path, &Options),
    files: &[PathBuf],
    printer: &Printer,
) -> Result<Validator, Stop> {
    let schemas = Schemas::new(options)?;
    let loaded = schemas.prepare(schema, [None, None], printer);
    let loaded =
        loaded.and_then(|schema| Ok(Validator::new(&schema)?.with_limits(options.limits())));
    match files.last().filter(|last| schemas.are_swapped(schema, last, &loaded)) {
        Some(other) => Err(Diagnostic::error(CommandError::SwappedArguments(
            (*other.to_string_lossy()).into(),
        ))
        .in_file(&schema.to_string_lossy(), None)
        .with_help("give the schema first, then the documents".to_owned())
        .into()),
        None => loaded
            .and_then(|it| advise_of_unused_options(options, it.schema(), printer).map(|()| it)),
    }
}

fn advise_of_unused_options(
    options: &Options,
    schema: &Schema,
    printer: &Printer,
) -> Result<(), Stop> {
    let Some(provenance) = schema.provenance() else { return Ok(()) };
    let given = [
        ("--formats", "json-schema", options.formats),
        ("--resources", "json-schema", !options.resources.is_empty()),
        ("--define", "teleport", !options.define.is_empty()),
    ];
    let family = if provenance.dialect() == OPENAPI { "json-schema" } else { provenance.dialect() };
    let unused =
        given.into_iter().filter(|&(_, owner, is_given)| is_given && !family.starts_with(owner));
    let advice = Vec::from_iter(unused.map(|(flag, ..)| {
        let unused = CommandError::UnusedOption(flag, provenance.dialect().into());
        Diagnostic::warning(unused).in_file(provenance.sources().name(), None)
    }));
    if options.pedantic {
        SchemaError::deny(&advice)?;
    }
    printing(Status::Success, || printer.aside().findings(&advice)).map(drop)
}

fn is_url(path: &Path) -> bool {
    path.to_str().is_some_and(|text| text.starts_with("https://") || text.starts_with("http://"))
        && !path.exists()
}

fn with_hint_for_urls(error: SchemaError, path: &Path) -> SchemaError {
    if is_url(path) { error.with_help("a schema on the web needs `--download`") } else { error }
}

fn read(path: &Path, limits: &Limits) -> Result<Sources, SchemaError> {
    if path != Path::new("-") {
        return Sources::read(path, limits);
    }
    let (mut text, most) = (Vec::new(), (limits.max_schema_bytes() as u64).saturating_add(1));
    let unreadable = |error| Diagnostic::error(CommonError::from(&error)).in_file("-", None);
    std::io::stdin().take(most).read_to_end(&mut text).map_err(unreadable)?;
    let sources = Sources::from(Source::new("-", text));
    sources.check_size(limits).map(|()| sources)
}

fn cached<K: Eq + std::hash::Hash, V: Clone>(
    cache: &RefCell<HashMap<K, V>>,
    key: K,
    make: impl FnOnce() -> Result<V, SchemaError>,
) -> Result<V, SchemaError> {
    let known = cache.borrow().get(&key).cloned();
    known.map_or_else(make, Ok).inspect(|value| drop(cache.borrow_mut().insert(key, value.clone())))
}

/// Tells a faulty schema from one that could not be examined.
fn blame(error: SchemaError) -> Stop {
    let is_unexamined = |it: &Diagnostic| {
        matches!(
            it.code(),
            "unreadable-file"
                | "unavailable"
                | "unknown-dialect"
                | "undetected-dialect"
                | "unknown-entry"
        ) || it.file() == Some("<type>")
    };
    let status =
        if error.diagnostics().iter().any(is_unexamined) { Status::Failed } else { Status::Faulty };
    Stop::Errors(error, status)
}
