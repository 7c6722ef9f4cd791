//! The functions of a Telepact API.

use std::collections::HashSet;

use schemaglot::Schema;
use schemaglot::ir::{NodeId, Tag};

use crate::naming::words::{part, without_prefix};

pub(crate) struct FunctionNodes<'a> {
    /// In upper camel case, and without `fn.`.
    pub(crate) name: String,
    pub(crate) call: &'a Tag,
    pub(crate) result: NodeId,
    pub(crate) needs_credentials: bool,
}

/// The nodes of an API that its trait and its client need.
pub(crate) struct ServiceNodes<'a> {
    /// Those that a service implements, which the standard ones are not.
    pub(crate) functions: Vec<FunctionNodes<'a>>,
    pub(crate) credentials: Option<NodeId>,
    pub(crate) response_headers: NodeId,
    /// The tags that come from definitions of errors, and so from no one function.
    pub(crate) shared_tags: HashSet<String>,
    names: Vec<(NodeId, String)>,
}

#[cfg(feature = "telepact")]
fn is_telepact(schema: &Schema) -> bool {
    schemaglot::telepact::Api::new(schema).is_ok()
}

#[cfg(not(feature = "telepact"))]
fn is_telepact(_: &Schema) -> bool {
    false
}

impl<'a> ServiceNodes<'a> {
    /// There are some if the root is a Telepact request.
    pub(crate) fn of(schema: &'a Schema) -> Option<Self> {
        if !is_telepact(schema) || schema.entry("request").ok()?.root() != schema.root() {
            return None;
        }
        let parts = |id: NodeId| schema[id].shape().children();
        let mut operations = schema.operations()?.iter().chain(schema.built_in_operations());
        let [headers, body] = parts(parts(schema.root())[0])[..] else { return None };
        let mut names =
            vec![(headers, "RequestHeaders".to_owned()), (body, "RequestBody".to_owned())];
        let response_headers = parts(operations.clone().next()?.response())[0];
        names.push((response_headers, "ResponseHeaders".to_owned()));
        let mut functions = Vec::new();
        for operation in operations.clone() {
            let Some(call) = schema[parts(operation.request())[1]].shape().as_union() else {
                continue;
            };
            let (call, name) = (&call.tags()[0], part(without_prefix(operation.name())));
            names.push((call.node(), format!("{name}Input")));
            if !matches!(call.name(), "fn.ping_" | "fn.api_") {
                functions.push(FunctionNodes {
                    name,
                    call,
                    result: parts(operation.response())[1],
                    needs_credentials: operation.needs_credentials(),
                });
            }
        }
        let credentials = schema[headers].shape().as_record()?.field("@auth_");
        let credentials = credentials.filter(|_| operations.any(|it| it.needs_credentials()));
        let declared =
            HashSet::<NodeId>::from_iter(schema.declarations().iter().map(|it| it.node()));
        let results = functions.iter().filter_map(|it| schema[it.result].shape().as_union());
        let shared = results.flat_map(|it| it.tags()).filter(|it| declared.contains(&it.node()));
        Some(Self {
            shared_tags: shared.map(|it| it.name().to_owned()).collect(),
            functions,
            credentials: credentials.map(|field| field.node()),
            response_headers,
            names,
        })
    }

    /// The names for nodes that have none, or one that Rust's types should not have.
    pub(crate) fn names(&self) -> impl Iterator<Item = (NodeId, String)> {
        self.names.iter().cloned()
    }
}
