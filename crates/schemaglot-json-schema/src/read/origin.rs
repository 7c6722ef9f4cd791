//! What a compiled schema remembers of its documents.

use schemaglot_ir::{Limits, Parsed, Schema, Source};
use url::Url;

use super::fetch::NOWHERE;
use super::{JsonSchema, keywords, openapi};

/// What a schema was compiled from.
pub(super) struct Origin {
    /// Its own comes first.
    pub(super) documents: Vec<(String, Source)>,
    pub(super) limits: Limits,
    pub(super) dialect: JsonSchema,
    pub(super) entry: String,
}

impl JsonSchema {
    /// The settings that `schema` was compiled with, if it is a JSON Schema.
    pub fn of(schema: &Schema) -> Option<Self> {
        Some(schema.origin::<Origin>()?.dialect.clone())
    }
}

/// The documents that a JSON Schema was compiled from, its own first. To compile it again without
/// any file, give the first its name here, and let a [resolver](JsonSchema::with_resolver) find the
/// others by theirs. A schema of another dialect has none.
pub fn documents(schema: &Schema) -> Vec<(String, Source)> {
    schema.origin::<Origin>().map(|origin| origin.documents.clone()).unwrap_or_default()
}

/// The names under `$defs` and `definitions` in the file of a JSON Schema, whether or not its root
/// reaches them, or the named schemas of an API description. A schema of another dialect has none.
pub fn definitions(schema: &Schema) -> Vec<String> {
    let Some(origin) = schema.origin::<Origin>() else { return Vec::new() };
    let (source, limits) = (&origin.documents[0].1, &origin.limits);
    let Ok(Parsed { json: top, .. }) = schemaglot_documents::schema::parse(source, limits) else {
        return Vec::new();
    };
    if origin.dialect.is_openapi {
        return openapi::names(&top);
    }
    keywords::definitions(&top).map(|member| member.key.clone()).collect()
}

/// The documents under the names that a resolver is asked for, if the first has no file. Files are
/// named from the nearest folder that has them all.
pub(super) fn portable_names(fetched: &[(Url, Source)]) -> Vec<(String, Source)> {
    let files = fetched.iter().map(|(uri, _)| uri.as_str()).filter(|uri| uri.starts_with("file:"));
    let mut common = files.clone().next().unwrap_or_default();
    // An `$id` such as `/schemas/a.json` gives addresses that are the same on every machine.
    let top = common.split_inclusive('/').take(4).collect::<String>();
    let files = files.filter(|uri| uri.starts_with(&top));
    let has_all =
        |folder: &str| folder.ends_with('/') && files.clone().all(|uri| uri.starts_with(folder));
    while !common.is_empty() && !has_all(common) {
        common = &common[..common.len() - 1];
    }
    let name = |uri: &str| {
        uri.strip_prefix(NOWHERE)
            .or(uri.strip_prefix(common))
            .or(uri.strip_prefix("file:///"))
            .unwrap_or(uri)
            .to_owned()
    };
    fetched.iter().map(|(uri, source)| (name(uri.as_str()), source.clone())).collect()
}
