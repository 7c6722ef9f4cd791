//! Compiling each schema once, whichever thread needs it first.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use schemaglot::ir::{Source, Sources};
use schemaglot::json_schema::JsonSchema;
use schemaglot::{Loader, Schema, SchemaError, Value};

use super::address::Address;
use super::{Wanted, is_meta_schema, project};
use crate::checker::Judge;
use crate::{Library, to_utf8};

/// A schema that is ready to check documents, or why it is not.
pub(crate) type Compiled = Result<Judge, SchemaError>;

#[derive(Debug)]
pub(crate) struct Cache {
    pub(crate) loader: Loader,
    pub(crate) library: Library,
    pub(super) additions: JsonSchema,
    schemas: Mutex<HashMap<Wanted, Arc<OnceLock<Compiled>>>>,
}

impl Cache {
    pub(super) fn new(loader: Loader, library: Library) -> Self {
        Self { loader, library, additions: JsonSchema::new(), schemas: Mutex::default() }
    }

    pub(crate) fn get(&self, wanted: &Wanted) -> Compiled {
        let key = Wanted { address: wanted.address.identity(), ..wanted.clone() };
        let cell = Arc::clone(
            self.schemas.lock().unwrap_or_else(PoisonError::into_inner).entry(key).or_default(),
        );
        cell.get_or_init(|| Judge::of(&self.compile(wanted)?, self.loader.limits())).clone()
    }

    /// The schema with its warnings, which the checker weighs.
    pub(crate) fn compile(&self, wanted: &Wanted) -> Result<Schema, SchemaError> {
        let dialect =
            self.library.serve(self.additions.clone().with_formats(wanted.checks_formats));
        let mut loader =
            self.loader.clone().register(dialect).with_strict(false).with_pedantic(false);
        let sources = self.sources(&wanted.address)?;
        if let Some(dialect) = wanted
            .dialect
            .as_deref()
            .or(self.is_json_schema(wanted, &sources).then_some("json-schema"))
        {
            loader = loader.with_dialect(dialect);
        }
        if let Some(entry) = &wanted.entry {
            loader = loader.with_entry(entry);
        }
        crate::compile(&loader, &sources)
    }

    fn sources(&self, address: &Address) -> Result<Sources, SchemaError> {
        match address {
            // The threads may reach one file by several paths, and the findings must not depend on which wins.
            Address::File(path) => Sources::read(shortest_path(path), self.loader.limits()),
            Address::BuiltIn => Ok(project::built_in_schema().into()),
            Address::Uri(uri) if is_meta_schema(uri) => {
                Ok(Source::new("meta-schema", Value::object([("$ref", uri)]).to_string()).into())
            }
            Address::Uri(uri) => Ok(self.library.source(uri)?.into()),
        }
    }

    /// Whether a schema that does not say so is taken for JSON Schema. A dialect's own suffix comes first.
    fn is_json_schema(&self, wanted: &Wanted, sources: &Sources) -> bool {
        let Ok(file) = sources.single().map(to_utf8) else { return false };
        let name = file.name().to_ascii_lowercase();
        let has_suffix = self
            .loader
            .dialects()
            .flat_map(|dialect| dialect.suffixes())
            .any(|suffix| name.ends_with(suffix));
        let is_recognized =
            self.loader.detect(&file.clone().into()).is_ok_and(|it| it.id() != "teleport");
        let is_on_the_web = matches!(wanted.address, Address::Uri(_));
        !has_suffix
            && !is_recognized
            && (is_on_the_web || wanted.is_as_in_an_editor && JsonSchema::has_keyword(file.bytes()))
    }
}

/// From the working directory if the file is inside that, and else from the root.
fn shortest_path(path: &Path) -> PathBuf {
    let (path, here) = (super::absolute(path), super::absolute("".as_ref()));
    path.strip_prefix(here)
        .ok()
        .filter(|inner| !inner.as_os_str().is_empty())
        .map_or(path.clone(), ToOwned::to_owned)
}
