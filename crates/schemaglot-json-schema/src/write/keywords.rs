//! The keywords that say what each shape says.
//!
//! Output may only accept more. Under a negation a wider type would accept less, so there a type
//! that cannot be written exactly takes the whole negation with it.

use schemaglot_ir::value::{Kinds, Object, Value};
use schemaglot_ir::{Claim, Description, NodeId, Schema, Shape, TextForm};

use super::compose::{all_of, any_of, object, of_type};
use super::containers::source;
use super::{Writer, scalars};

/// For each node, whether it and all below it are written without loss.
pub(super) fn exact_nodes(schema: &Schema) -> Vec<bool> {
    let is_lossy = |&id: &NodeId| match schema[id].shape() {
        Shape::Interval(it) => it.minds_spelling(),
        Shape::Text(it) => {
            !matches!(it.form(), TextForm::Any | TextForm::Base64)
                || it.patterns().iter().any(|pattern| source(pattern).is_none())
        }
        Shape::Record(it) => it.key_rules().iter().any(|rule| source(&rule.0).is_none()),
        Shape::Leftovers(it) => it
            .claims()
            .iter()
            .any(|it| matches!(&it.1, Claim::Matching(pattern) if source(pattern).is_none())),
        Shape::Refined(it) => {
            !matches!(it.refinement().description(), Some(Description::Pattern(_)))
        }
        _ => false,
    };
    let mut parents = vec![Vec::new(); schema.ids().len()];
    for id in schema.ids() {
        schema[id].shape().children().into_iter().for_each(|child| parents[child.index()].push(id));
    }
    let (mut is_exact, mut pending) =
        (vec![true; parents.len()], Vec::from_iter(schema.ids().filter(is_lossy)));
    while let Some(id) = pending.pop() {
        if std::mem::replace(&mut is_exact[id.index()], false) {
            pending.extend(&parents[id.index()]);
        }
    }
    is_exact
}

impl Writer<'_> {
    pub(crate) fn keywords(&mut self, id: NodeId) -> Object {
        let is_exact = |ids: &[NodeId]| ids.iter().all(|it| self.is_exact[it.index()]);
        match self.schema[id].shape() {
            Shape::Kinds(Kinds::NON_NULL) => object([("not", of_type("null").into())]),
            Shape::Kinds(kinds) => kinds.single().map_or(Object::new(), |it| of_type(it.name())),
            Shape::Constants(constants) => scalars::constants(constants),
            Shape::Interval(interval) => self.interval(id, interval),
            Shape::Text(text) => self.text(id, text),
            Shape::List(list) => self.list(list),
            Shape::Record(record) => self.record(id, record),
            Shape::Union(union) => self.union(union),
            shape if let Some(all) = shape.as_any_of() => any_of(self.each(all, "alternative")),
            Shape::Refined(refined) => {
                let base = self.subschema(refined.base(), "base");
                match refined.refinement().description() {
                    Some(description) => all_of(vec![base, self.described_check(id, &description)]),
                    None => {
                        self.losses.add_check(id);
                        base
                    }
                }
            }
            Shape::AllOf(all) => all_of(self.each(all, "part")),
            Shape::ExactlyOne(all) if is_exact(all) => {
                object([("oneOf", Value::array(self.each(all, "alternative")))])
            }
            Shape::ExactlyOne(all) => any_of(self.each(all, "alternative")),
            &Shape::Not(inner) if is_exact(&[inner]) => {
                object([("not", self.subschema(inner, "excluded").into())])
            }
            Shape::Not(_) => self.left_out(id, Object::new()),
            Shape::Conditional(it) if is_exact(&[it.condition()]) => {
                let parts = [("if", it.condition()), ("then", it.then()), ("else", it.otherwise())];
                let mut keywords =
                    object(parts.map(|(key, part)| (key, self.subschema(part, key).into())));
                keywords.retain(|key, part| {
                    key == "if" || part.as_object().is_none_or(|it| !it.is_empty())
                });
                keywords
            }
            Shape::Conditional(it) => {
                let then = all_of(self.each(&[it.condition(), it.then()], "then"));
                any_of(vec![then, self.subschema(it.otherwise(), "else")])
            }
            Shape::Leftovers(leftovers) => self.leftovers(id, leftovers),
            _ => self.unknown(id),
        }
    }

    pub(super) fn each(&mut self, ids: &[NodeId], hint: &str) -> Vec<Object> {
        ids.iter().map(|&it| self.subschema(it, hint)).collect()
    }

    pub(super) fn left_out(&mut self, id: NodeId, wider: Object) -> Object {
        self.losses.add(
            id,
            "this depends on a type that JSON Schema cannot say exactly, so it is left out",
        );
        wider
    }

    pub(super) fn unknown(&mut self, id: NodeId) -> Object {
        self.losses.add(id, format!("any value stands for {}", self.schema.describe(id)));
        Object::new()
    }
}
