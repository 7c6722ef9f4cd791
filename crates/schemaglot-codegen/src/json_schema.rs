//! What JSON Schema's reader knows about a schema.
//!
//! Without the feature `json-schema`, every schema gets the answers for one of another dialect.

#[cfg(feature = "json-schema")]
pub(crate) use schemaglot::json_schema::{definitions, documents, trimmed_documents};
#[cfg(not(feature = "json-schema"))]
pub(crate) use without_reader::{definitions, documents, trimmed_documents};

pub(crate) fn is_json_schema(schema: &schemaglot::Schema) -> bool {
    !documents(schema).is_empty()
}

#[cfg(not(feature = "json-schema"))]
mod without_reader {
    use schemaglot::ir::{NodeId, Source};
    use schemaglot::{Schema, Value};

    pub(crate) fn definitions(_: &Schema) -> Vec<String> {
        Vec::new()
    }

    pub(crate) fn documents(_: &Schema) -> Vec<(String, Source)> {
        Vec::new()
    }

    pub(crate) fn trimmed_documents(
        _: &Schema,
        _: impl Fn(NodeId) -> Option<(String, Value)>,
    ) -> Option<Vec<(String, Source)>> {
        None
    }
}
