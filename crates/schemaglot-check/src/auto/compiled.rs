//! Compiling each schema once, whichever thread needs it first.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use schemaglot::ir::{Source, Sources};
use schemaglot::json_schema::JsonSchema;
use schemaglot::{Limits, Loader, Schema, SchemaError, Value};

use super::address::Address;
use super::once::Once;
use super::{Wanted, is_meta_schema, project};
use crate::Library;
use crate::checker::Judge;

/// A schema, or why it cannot be loaded.
#[derive(Debug)]
pub(crate) struct Compiled {
    pub(crate) schema: Result<Schema, SchemaError>,
    /// A schema that is only checked itself needs none.
    judge: OnceLock<Result<Judge, SchemaError>>,
}

impl Compiled {
    /// What checks documents against it, or why nothing can.
    pub(crate) fn judge(&self, limits: &Limits) -> Result<Judge, SchemaError> {
        self.judge.get_or_init(|| Judge::of(&self.schema.clone()?, limits)).clone()
    }
}

#[derive(Debug)]
pub(crate) struct Cache {
    pub(crate) loader: Loader,
    pub(crate) library: Library,
    pub(super) additions: JsonSchema,
    /// Several entries may be wanted of one file.
    texts: Once<Address, Result<Sources, SchemaError>>,
    schemas: Once<Wanted, Arc<Compiled>>,
}

impl Cache {
    pub(super) fn new(loader: Loader, library: Library) -> Self {
        Self {
            loader,
            library,
            additions: JsonSchema::new().with_shared_files(),
            texts: Once::new(),
            schemas: Once::new(),
        }
    }

    pub(crate) fn get(&self, wanted: &Wanted) -> Arc<Compiled> {
        self.get_or(wanted, || self.compile(wanted))
    }

    pub(super) fn get_or(
        &self,
        wanted: &Wanted,
        compile: impl FnOnce() -> Result<Schema, SchemaError>,
    ) -> Arc<Compiled> {
        let key = Wanted { address: wanted.address.identity(), ..wanted.clone() };
        self.schemas.get(key, || Arc::new(Compiled { schema: compile(), judge: OnceLock::new() }))
    }

    /// The schema with its warnings, which the checker weighs.
    fn compile(&self, wanted: &Wanted) -> Result<Schema, SchemaError> {
        let dialect =
            self.library.serve(self.additions.clone().with_formats(wanted.checks_formats));
        let mut loader =
            self.loader.clone().register(dialect).with_strict(false).with_pedantic(false);
        if let Some(dialect) = &wanted.dialect {
            loader = loader.with_dialect(dialect);
        }
        if let Some(entry) = &wanted.entry {
            loader = loader.with_entry(entry);
        }
        loader
            .compile(&self.texts.get(wanted.address.identity(), || self.sources(&wanted.address))?)
    }

    fn sources(&self, address: &Address) -> Result<Sources, SchemaError> {
        match address {
            // The threads may reach one file by several paths, and the findings must not depend on which wins.
            Address::File(path) | Address::Definitions(path) => {
                Sources::read(shortest_path(path), self.loader.limits())
            }
            Address::BuiltIn => Ok(project::built_in_schema().into()),
            Address::Uri(uri) if is_meta_schema(uri) => {
                Ok(Source::new("meta-schema", Value::object([("$ref", uri)]).to_string()).into())
            }
            Address::Uri(uri) => Ok(self.library.source(uri)?.into()),
        }
    }
}

/// From the working directory if the file is inside that, and else from the root.
pub(super) fn shortest_path(path: &Path) -> PathBuf {
    let (path, here) = (super::absolute(path), super::absolute("".as_ref()));
    path.strip_prefix(here)
        .ok()
        .filter(|inner| !inner.as_os_str().is_empty())
        .map_or(path.clone(), ToOwned::to_owned)
}
