//! The functions of a Telepact API.

use schemaglot::ir::{NodeId, Tag};
use schemaglot::telepact::Api;

use super::model::{Function, Service};
use super::{Planner, type_name};

impl Planner<'_> {
    /// It is planned if the root is a Telepact request.
    pub(super) fn service(&mut self) -> Option<Service> {
        let schema = self.schema;
        (Api::new(schema).is_ok() && schema.entry("request").ok()?.root() == schema.root())
            .then_some(())?;
        let parts = |id: NodeId| schema[id].shape().children();
        let all = schema.operations()?.iter().chain(schema.built_in_operations());
        let [headers, body] = parts(parts(schema.root())[0])[..] else { return None };
        self.given
            .extend([(headers, "RequestHeaders".to_owned()), (body, "RequestBody".to_owned())]);

        let mut functions = Vec::new();
        for operation in all.clone() {
            let Some(call) = schema[parts(operation.request())[1]].shape().as_union() else {
                continue;
            };
            let (call, name) = (&call.tags()[0], type_name(operation.name()));
            self.given.insert(call.node(), format!("{name}Input"));
            functions.extend(
                (!matches!(call.name(), "fn.ping_" | "fn.api_"))
                    .then(|| (call, name, parts(operation.response())[1])),
            );
        }
        let function = |(call, name, result): (&Tag, String, NodeId)| Function {
            name: call.name().to_owned(),
            doc: call.doc().map(str::to_owned),
            input: self.node_type(call.node(), ""),
            output: self.node_type(result, &format!("{name}Output")),
        };
        let functions = functions.into_iter().map(function).collect();
        for declared in schema
            .declarations()
            .iter()
            .filter(|it| !it.is_built_in() && schema[it.node()].name().is_some())
        {
            self.node_type(declared.node(), "");
        }
        let credentials = schema[headers]
            .shape()
            .declared()?
            .field("@auth_")
            .filter(|_| all.clone().any(|it| it.needs_credentials()));
        Some(Service {
            functions,
            credentials: credentials.map(|it| self.node_type(it.node(), "Credentials")),
        })
    }
}
