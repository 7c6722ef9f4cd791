//! The dialect `kubernetes`.

use std::path::Path;
use std::sync::Arc;

use crate::cluster::Cluster;
use crate::ir::{Code, PassedOver, Source, Sources, Span};
use crate::value::tree::Json;
use crate::{Diagnostic, Dialect, KubernetesError, Limits, Schema, SchemaError, definition};

/// Compiles the definitions in a text.
///
/// # Errors
///
/// Lists what is wrong with them.
pub fn compile(text: &str) -> Result<Schema, SchemaError> {
    Kubernetes::new().compile_str(text)
}

/// Compiles the definitions in a file or a folder.
///
/// # Errors
///
/// Says why it cannot be read, or lists what is wrong with them.
pub fn load(path: impl AsRef<Path>) -> Result<Schema, SchemaError> {
    Kubernetes::new().compile_path(path.as_ref())
}

/// The dialect `kubernetes`.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Kubernetes;

impl Kubernetes {
    /// The dialect.
    pub fn new() -> Self {
        Self
    }

    /// The schema of the custom resource definitions among any files, if there are some. It passes over
    /// what is malformed, since that may be a template.
    pub fn among(files: impl IntoIterator<Item = Source>, limits: &Limits) -> Option<Schema> {
        let likely = files.into_iter().filter(|it| definition::may_be_in(it.bytes()));
        let found = likely.filter_map(|it| definition::all_in(&it, limits).ok());
        let custom = Vec::from_iter(found.flatten().filter(|it| !it.is_built_in()));
        (!custom.is_empty()).then(|| Arc::new(Cluster::new(custom, limits)).deferred())
    }

    fn cluster(sources: &Sources, limits: &Limits) -> Result<Cluster, SchemaError> {
        sources.check_size(limits)?;
        let mut all = Vec::new();
        for file in candidates(sources) {
            all.extend(definition::all_in(file, limits)?);
        }
        if all.is_empty() {
            let error = Diagnostic::error(KubernetesError::NoDefinitions);
            return Err(error.in_file(sources.name(), None).into());
        }
        Ok(Cluster::new(all, limits))
    }
}

/// A folder of definitions often has a README and a kustomization too.
fn candidates(sources: &Sources) -> impl Iterator<Item = &Source> {
    let is_alone = sources.single().is_ok();
    sources.files().iter().filter(move |file| {
        let name = file.name().to_ascii_lowercase();
        let is_data = [".json", ".yaml", ".yml"].iter().any(|ending| name.ends_with(ending));
        is_alone || is_data && definition::may_be_in(file.bytes())
    })
}

impl Dialect for Kubernetes {
    fn id(&self) -> &str {
        "kubernetes"
    }

    fn compile(&self, sources: &Sources, limits: &Limits) -> Result<Schema, SchemaError> {
        let cluster = Arc::new(Self::cluster(sources, limits)?);
        let is_small = sources.single().is_ok() && !cluster.definitions[0].is_built_in();
        if is_small { cluster.in_full() } else { Ok(cluster.deferred()) }
    }

    fn compile_entry(
        &self,
        sources: &Sources,
        limits: &Limits,
        name: &str,
    ) -> Result<Schema, SchemaError> {
        match name {
            "#" | "*" => self.compile(sources, limits),
            _ => Self::cluster(sources, limits)?.only(name),
        }
    }

    fn entry(&self, schema: &Schema, name: &str) -> Result<Schema, SchemaError> {
        schema.origin::<Cluster>().map_or_else(|| schema.entry(name), |it| it.only(name))
    }

    fn compile_definitions(&self, deferred: &Schema) -> Result<Schema, SchemaError> {
        let Some(cluster) = deferred.origin::<Cluster>() else { return Ok(deferred.clone()) };
        let schema = cluster.in_full()?;
        Ok(match deferred.provenance() {
            Some(it) => schema.with_provenance(it.dialect(), it.sources(), None),
            None => schema,
        })
    }

    fn claims(
        &self,
        sources: &Sources,
        limits: &Limits,
        named: Option<&str>,
        has_entry: bool,
    ) -> bool {
        // The cluster's OpenAPI file is also an API description, for whoever asks for that or for a part of it.
        let is_open = named.is_none() && !has_entry;
        let is_own = |file: &Source| {
            definition::may_be_in(file.bytes())
                && definition::parse(file, limits).is_ok_and(|top| {
                    definition::has_custom(&top) || is_open && definition::has_built_in(&top)
                })
        };
        matches!(named, None | Some("openapi")) && candidates(sources).any(is_own)
    }

    fn passes_over(&self, schema: &Schema, json: &[u8]) -> Result<PassedOver, SchemaError> {
        let limits = Limits::new().with_max_depth(usize::MAX);
        match (schema.origin::<Cluster>(), Json::parse(json, &limits)) {
            (Some(cluster), Ok(document)) => cluster.passes_over(&document),
            _ => Ok(PassedOver::default()),
        }
    }

    fn sees_secrets_in(&self, text: &[u8]) -> bool {
        memchr::memmem::find_iter(text, "kind").any(|at| {
            let value = text[at + 4..].iter().skip_while(|it| b"\"': \t".contains(it));
            value.take(6).map(u8::to_ascii_lowercase).eq(*b"secret")
        })
    }

    fn reads_yaml_1_1(&self) -> bool {
        true
    }

    fn out_of_reach(&self, old: &Schema, new: &Schema) -> Vec<(String, Span)> {
        let Some((old, new)) = old.origin::<Cluster>().zip(new.origin::<Cluster>()) else {
            return Vec::new();
        };
        let mut changes = Vec::new();
        for before in old.definitions.iter().filter(|it| it.is_served) {
            let after = new.definitions.iter().find(|it| it.header() == before.header());
            changes.extend(after.into_iter().flat_map(|it| before.out_of_reach_in(it)));
        }
        // The versions of a kind share its names.
        changes.sort_by(|one, other| one.0.cmp(&other.0));
        changes.dedup_by(|one, other| one.0 == other.0);
        changes
    }

    fn codes(&self) -> &[Code] {
        KubernetesError::CODES
    }
}
