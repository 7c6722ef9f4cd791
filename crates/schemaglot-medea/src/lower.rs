//! From checked schemata to the IR.
//!
//! The IR has no intersection, and none is needed. A specification binds every value of its kind,
//! and `$type` must list that kind, so for that kind the specification alone decides. What is left
//! of a named alternative is its values of the other kinds.

use std::collections::HashMap;

use crate::check::Names;
use crate::ir::{Builder, Constants, Field, List, Node, NodeId, Record, Shape};
use crate::overlap::Claim;
use crate::syntax::{Definition, START, Token};
use crate::value::{Kind, Kinds, with_stack};
use crate::{Schema, SchemaError};

/// Gives the schema, and what must hold for it to be free of contradictions.
pub(crate) fn lower<'a>(
    schemata: &[Definition<'a>],
    names: &Names<'a>,
) -> Result<(Schema, Vec<Claim<'a>>), SchemaError> {
    let mut builder = Builder::new();
    let ids: Vec<NodeId> = schemata.iter().map(|_| builder.reserve()).collect();
    let any = builder.add(Shape::ANY);
    let mut lowering = Lowering {
        schemata,
        names,
        builder,
        ids,
        any,
        lowered: vec![None; schemata.len()],
        narrowed: HashMap::new(),
        claims: Vec::new(),
    };
    for (index, schema) in schemata.iter().enumerate() {
        lowering.define(index);
        lowering.builder.add_entry(schema.name.text, lowering.ids[index]);
    }
    Ok((lowering.builder.finish(lowering.ids[names[START]])?, lowering.claims))
}

/// A node that a schema may match, and the schema that it comes from if it is a named one.
#[derive(Clone, Copy)]
struct Alternative {
    id: NodeId,
    kinds: Kinds,
    schema: Option<usize>,
}

#[derive(Clone)]
struct Lowered {
    kinds: Kinds,
    /// Empty for a schema that takes any value or is a single shape.
    alternatives: Vec<Alternative>,
}

struct Lowering<'a, 's> {
    schemata: &'s [Definition<'a>],
    names: &'s Names<'a>,
    builder: Builder,
    ids: Vec<NodeId>,
    any: NodeId,
    lowered: Vec<Option<Lowered>>,
    narrowed: HashMap<(usize, Kinds), NodeId>,
    claims: Vec<Claim<'a>>,
}

impl<'a> Lowering<'a, '_> {
    /// Defines a schema's node, unless that is done.
    fn define(&mut self, index: usize) -> Alternative {
        let kinds = match &self.lowered[index] {
            Some(lowered) => lowered.kinds,
            None => with_stack(|| self.define_anew(index)),
        };
        Alternative { id: self.ids[index], kinds, schema: Some(index) }
    }

    fn define_anew(&mut self, index: usize) -> Kinds {
        let schema = &self.schemata[index];
        let only_kind = match schema.alternatives() {
            [] => schema.specifications().next().map(|(kind, _)| kind),
            [only] => only.primitive(),
            _ => None,
        };
        let (shape, kinds, alternatives) = match only_kind {
            Some(kind) => (self.specified(schema, kind), kind.into(), Vec::new()),
            None if schema.types.is_none() => (Shape::ANY, Kinds::ALL, Vec::new()),
            None => {
                let alternatives = self.alternatives(schema);
                let kinds = alternatives.iter().fold(Kinds::NONE, |all, it| all | it.kinds);
                (any_of(&alternatives), kinds, alternatives)
            }
        };
        self.builder.define(self.ids[index], named(shape, schema));
        self.lowered[index] = Some(Lowered { kinds, alternatives });
        kinds
    }

    fn alternatives(&mut self, schema: &Definition<'a>) -> Vec<Alternative> {
        let bound: Kinds = schema.specifications().map(|(kind, _)| kind).collect();
        let mut primitives = HashMap::new();
        let mut alternatives = Vec::new();
        for line in schema.alternatives() {
            match line.primitive() {
                Some(kind) if primitives.contains_key(&kind) => {}
                Some(kind) => {
                    let place = schema.specifications().find(|&(bound, _)| bound == kind);
                    let span = place.map_or(*line, |(_, keyword)| keyword).span();
                    let node = Node::new(self.specified(schema, kind)).with_span(span);
                    let id = self.builder.add(node);
                    primitives.insert(kind, id);
                    alternatives.push(Alternative { id, kinds: kind.into(), schema: None });
                }
                None => {
                    let whole = self.define(self.names[line.text]);
                    alternatives.extend(self.narrow(whole, !bound));
                }
            }
        }
        for (kind, keyword) in schema.specifications() {
            let of_kind = self.builder.add(Shape::every(kind, self.any));
            for &line in schema.alternatives().iter().filter(|line| line.primitive().is_none()) {
                let (alternative, specified) = (self.ids[self.names[line.text]], primitives[&kind]);
                self.claims.push(Claim { line, keyword, kind, alternative, of_kind, specified });
            }
        }
        alternatives
    }

    /// The values of `alternative` whose kind is among `allowed`.
    fn narrow(&mut self, alternative: Alternative, allowed: Kinds) -> Option<Alternative> {
        let kinds = alternative.kinds & allowed;
        if kinds == alternative.kinds {
            return Some(alternative);
        }
        let index = alternative.schema.filter(|_| kinds != Kinds::NONE)?;
        let id = match self.narrowed.get(&(index, kinds)) {
            Some(&id) => id,
            None => {
                let whole = self.lowered[index].clone()?.alternatives;
                let shape = if whole.is_empty() {
                    Shape::AnyOf(
                        kinds
                            .iter()
                            .map(|kind| self.builder.add(Shape::every(kind, self.any)))
                            .collect(),
                    )
                } else {
                    let parts =
                        whole.into_iter().filter_map(|it| with_stack(|| self.narrow(it, kinds)));
                    any_of(&parts.collect::<Vec<_>>())
                };
                self.builder.add(named(shape, &self.schemata[index]))
            }
        };
        self.narrowed.insert((index, kinds), id);
        Some(Alternative { id, kinds, schema: Some(index) })
    }

    /// The values of `kind` that meet the schema's specification for it, if it has one.
    fn specified(&mut self, schema: &Definition<'a>, kind: Kind) -> Shape {
        match (kind, schema) {
            (Kind::Array, Definition { list: Some(list), .. }) => {
                // No array is as long as the largest `u64`, so saturating changes no verdict.
                let length = |digits: Token<'_>| digits.text.parse().unwrap_or(u64::MAX);
                List::new(self.reference(list.element))
                    .with_length(list.min.map_or(0, length), list.max.map(length))
                    .into()
            }
            (Kind::Array, Definition { tuple: Some(tuple), .. }) => {
                List::tuple(tuple.items.iter().map(|&item| self.reference(Some(item)))).into()
            }
            (Kind::Object, Definition { properties: Some(properties), .. }) => {
                let fields = properties.sections.iter().map(|property| {
                    Field::required(property.name.text, self.reference(property.schema))
                        .with_required(!property.is_optional)
                        .with_span(property.name.span())
                });
                let record = Record::new(fields);
                let others =
                    properties.allows_additional.then(|| self.reference(properties.additional));
                record.with_others(others).into()
            }
            (Kind::String, Definition { strings: Some(strings), .. }) => {
                Constants::from_iter(strings.items.iter().map(|string| string.text)).into()
            }
            _ => Shape::every(kind, self.any),
        }
    }

    /// What an identifier names. Without one, any value will do.
    fn reference(&mut self, identifier: Option<Token<'a>>) -> NodeId {
        let Some(identifier) = identifier else { return self.any };
        match identifier.primitive() {
            Some(kind) => self
                .builder
                .add(Node::new(Shape::every(kind, self.any)).with_span(identifier.span())),
            None => self.ids[self.names[identifier.text]],
        }
    }
}

fn any_of(alternatives: &[Alternative]) -> Shape {
    Shape::AnyOf(alternatives.iter().map(|alternative| alternative.id).collect())
}

fn named(shape: Shape, schema: &Definition<'_>) -> Node {
    Node::new(shape).with_name(schema.name.text).with_span(schema.name.span())
}
