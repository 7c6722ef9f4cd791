//! Where a schema that is named by its address comes from.

use std::collections::BTreeMap;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use schemaglot::documents::{self, Notation};
use schemaglot::ir::Source;
use schemaglot::json_schema::JsonSchema;
use schemaglot::value::Setting;
use schemaglot::value::text::quote;
use schemaglot::{Diagnostic, Limits, SchemaError};
use url::Url;

use crate::walk::walk_of;
use crate::{CheckError, Layout};

type Fetcher = dyn Fn(&str) -> Result<Source, String> + Send + Sync;

/// The schemas that can be had by a URL or an `$id`: those in folders, and then those of a fetcher.
///
/// It opens no connection itself.
///
/// ```
/// use schemaglot_check::Library;
/// use schemaglot_check::schemaglot::{Dialect, Validator, json_schema::JsonSchema};
///
/// let folder = tempfile::tempdir()?;
/// std::fs::write(folder.path().join("id.json"), r#"{"$id": "urn:shop:id", "type": "integer"}"#)?;
///
/// let dialect = Library::new().with_folder(folder.path()).serve(JsonSchema::new());
/// let schema = dialect.compile_str(r#"{"$ref": "urn:shop:id"}"#)?;
/// assert!(!Validator::new(&schema)?.is_valid(b"true"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Default)]
pub struct Library {
    prefixes: Vec<(String, PathBuf)>,
    folders: Vec<PathBuf>,
    /// The files of the folders by their ids. They are read when the first id is asked for.
    by_id: Arc<OnceLock<BTreeMap<String, Vec<Source>>>>,
    fetcher: Option<Arc<Fetcher>>,
    limits: Limits,
}

/// Whether a text is a URI with a scheme, and not a path. A drive's letter is no scheme.
pub(crate) fn is_uri(text: &str) -> bool {
    Url::parse(text).is_ok_and(|url| url.scheme().len() > 1)
}

impl Library {
    /// An empty one.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes the addresses that start with `prefix` files under `folder`.
    #[must_use]
    pub fn with_prefix(mut self, prefix: &str, folder: impl Into<PathBuf>) -> Self {
        self.prefixes.push((prefix.to_owned(), folder.into()));
        self
    }

    /// Makes each JSON or YAML schema under `folder` known by its `$id`.
    #[must_use]
    pub fn with_folder(mut self, folder: impl Into<PathBuf>) -> Self {
        self.folders.push(folder.into());
        Self { by_id: Arc::default(), ..self }
    }

    /// Asks `fetcher` for each `http` or `https` address that no folder has. Its error says why it has none.
    #[must_use]
    pub fn with_fetcher(
        self,
        fetcher: impl Fn(&str) -> Result<Source, String> + Send + Sync + 'static,
    ) -> Self {
        Self { fetcher: Some(Arc::new(fetcher)), ..self }
    }

    /// Sets the limits for the files that it reads.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    pub(crate) fn can_fetch(&self) -> bool {
        self.fetcher.is_some()
    }

    /// The same dialect, with its references resolved here.
    pub fn serve(&self, mut dialect: JsonSchema) -> JsonSchema {
        for (prefix, folder) in &self.prefixes {
            dialect = dialect.with_resources(prefix, folder);
        }
        if self.folders.is_empty() && self.fetcher.is_none() {
            return dialect;
        }
        let library = self.clone();
        dialect.with_resolver(move |address| library.find(address))
    }

    /// The text at an address, which has no fragment.
    ///
    /// # Errors
    ///
    /// Gives [`CheckError::Unavailable`].
    pub fn source(&self, address: &str) -> Result<Source, SchemaError> {
        let prefixed = self
            .prefixes
            .iter()
            .fold(JsonSchema::new(), |all, (prefix, folder)| all.with_resources(prefix, folder));
        let found = prefixed.resource(address, &self.limits).unwrap_or_else(|| self.find(address));
        found.map_err(|reason| {
            let help = format!(
                "fetch it with {}, or save it in a folder and name that with {}",
                Setting::Download,
                Setting::Resources
            );
            let error = Diagnostic::error(CheckError::Unavailable(reason)).in_file(address, None);
            error
                .with_help(self.fetcher.is_none().then_some(help))
                .with_settings(&[Setting::Download, Setting::Resources])
                .into()
        })
    }

    fn find(&self, address: &str) -> Result<Source, String> {
        let read = |path: &Path| {
            Source::read(path, &self.limits)
                .map_err(|error| error.diagnostics()[0].message().to_owned())
        };
        let known = self.ids().get(address).or_else(|| self.ids().get(&format!("{address}.json")));
        match (known.map(Vec::as_slice), &self.fetcher) {
            (Some([first, others @ ..]), _) => {
                match others.iter().find(|it| it.bytes() != first.bytes()) {
                    Some(other) => {
                        Err(format!("both {} and {} have that `$id`", first.name(), other.name()))
                    }
                    None => Ok(first.clone()),
                }
            }
            _ if let Some(path) = self.beside_a_known_one(address) => read(&path),
            _ if address.starts_with("file:") => {
                Err("there is no such file, or this schema may not read it".to_owned())
            }
            (_, Some(fetcher))
                if address.starts_with("http://") || address.starts_with("https://") =>
            {
                fetcher(address)
            }
            _ => Err(format!("{} is not at hand, and nothing is fetched", quote(address))),
        }
    }

    /// The file for an address that a relative reference has made from the `$id` of its neighbour.
    fn beside_a_known_one(&self, address: &str) -> Option<PathBuf> {
        self.ids().iter().find_map(|(id, files)| {
            let rest = address.strip_prefix(&id[..=id.rfind('/')?])?;
            let path = files[0]
                .path()?
                .parent()?
                .join(rest)
                .canonicalize()
                .ok()
                .filter(|path| path.is_file())?;
            self.folders
                .iter()
                .any(|folder| folder.canonicalize().is_ok_and(|it| path.starts_with(it)))
                .then_some(path)
        })
    }

    fn ids(&self) -> &BTreeMap<String, Vec<Source>> {
        self.by_id.get_or_init(|| {
            let mut by_id = BTreeMap::<String, Vec<Source>>::new();
            let entries =
                self.folders.iter().flat_map(|folder| walk_of(folder).follow_links(true).build());
            for path in entries
                .flatten()
                .filter(|entry| entry.path().is_file())
                .map(ignore::DirEntry::into_path)
            {
                if let Some((id, source)) = self.identified(&path) {
                    by_id.entry(id).or_default().push(source);
                }
            }
            by_id
        })
    }

    /// The `$id` of a schema, and its source, which has then been parsed once and for all.
    fn identified(&self, path: &Path) -> Option<(String, Source)> {
        Layout::of_file(path)
            .filter(|it| matches!(it, Layout::Json | Layout::Notation(Notation::Yaml)))?;
        let source = Source::read(path, &self.limits).ok()?;
        let schema = documents::schema::parse(&source, &self.limits).ok()?.json;
        let mut id = Url::parse(schema.get("$id").or(schema.get("id"))?.as_str()?).ok()?;
        id.set_fragment(None);
        Some((id.into(), source))
    }
}

impl fmt::Debug for Library {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Library")
            .field("prefixes", &self.prefixes)
            .field("folders", &self.folders)
            .finish_non_exhaustive()
    }
}
