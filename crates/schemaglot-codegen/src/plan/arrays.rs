//! Lists, tuples, and tuple structs for arrays that are a bit of both.

use schemaglot::ir::{List, NodeId};
use schemaglot::value::Kinds;

use super::{Form, MAX_TUPLE, Planner, Site};
use crate::facts::Facts;
use crate::model::{Body, TupleStruct, Type};
use crate::naming::homes::position_label;

/// The arrays of a conjunction.
struct Arrays<'a> {
    lists: Vec<&'a List>,
    /// How many elements have a type of their own.
    positions: usize,
    /// How many of those must be there.
    required: usize,
    has_rest: bool,
}

impl Arrays<'_> {
    fn nodes_at(&self, index: usize) -> Vec<NodeId> {
        self.lists.iter().filter_map(|list| list.node_at(index)).collect()
    }

    fn is_tuple(&self) -> bool {
        self.positions == self.required && self.positions <= MAX_TUPLE && !self.has_rest
    }
}

impl<'a> Planner<'a> {
    fn arrays(&self, facts: &Facts) -> Arrays<'a> {
        let survey = self.survey;
        let lists: Vec<_> =
            facts.leaves.iter().filter_map(|&id| survey.shape(id).as_list()).collect();
        let min = lists.iter().map(|it| it.min_length()).max().unwrap_or(0);
        let max = lists.iter().filter_map(|it| it.max_length()).min().unwrap_or(u64::MAX);
        let typed = lists.iter().map(|list| list.first().len()).max().unwrap_or(0) as u64;
        let positions = typed.min(max);
        let mut arrays = Arrays {
            lists,
            positions: positions as usize,
            required: min.min(positions) as usize,
            has_rest: max > positions,
        };
        arrays.has_rest &= survey.kinds(&arrays.nodes_at(arrays.positions)) != Kinds::NONE;
        arrays
    }

    pub(super) fn is_list_or_tuple(&self, facts: &Facts) -> bool {
        let arrays = self.arrays(facts);
        arrays.positions == 0 || arrays.is_tuple()
    }

    pub(super) fn array(&mut self, facts: &Facts, site: &Site) -> Form {
        let arrays = self.arrays(facts);
        let mut first = Vec::new();
        for index in 0..arrays.positions {
            let nodes = arrays.nodes_at(index);
            first.push(
                self.use_type(&nodes, &site.part(&position_label(self.survey, nodes[0], index))),
            );
        }
        let mut rest = || {
            Type::List(self.use_type(&arrays.nodes_at(arrays.positions), &site.part("Item")).into())
        };
        if arrays.positions == 0 {
            Form::Inline(rest())
        } else if arrays.is_tuple() {
            Form::Inline(Type::Tuple(first))
        } else {
            let optional = first.split_off(arrays.required);
            Form::Item(Body::TupleStruct(TupleStruct {
                required: first,
                optional,
                rest: arrays.has_rest.then(rest),
            }))
        }
    }
}
