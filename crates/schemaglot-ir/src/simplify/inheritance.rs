//! Long chains of all-ofs, each of which extends the next.
//!
//! To merge every link is quadratic, and the budget would be spent on the far end. Documents meet the
//! near end, so that is merged first, and at once from all that the chain comes to.

use foldhash::HashSet;

use super::Folder;
use crate::choice::Nodes;
use crate::{NodeId, Schema, Shape};

const LONG: u32 = 32;

pub(super) struct Inheritance {
    /// For each node of the schema: how many all-ofs its longest chain has, and whether one extends it.
    chains: Vec<(u32, bool)>,
}

impl Inheritance {
    pub(super) fn new(schema: &Schema) -> Self {
        let mut chains = vec![(0, false); schema.ids().len()];
        let operands = |id: NodeId| match schema[id].shape() {
            Shape::AllOf(all) => &all[..],
            Shape::AnyOf(only) if only.len() == 1 => only,
            _ => &[],
        };
        let is_all_of = |id: NodeId| matches!(schema[id].shape(), Shape::AllOf(_));
        let ids = Vec::from_iter(schema.ids());
        for &id in &ids {
            let longest = operands(id).iter().map(|it| chains[it.index()].0).max();
            chains[id.index()].0 = longest.unwrap_or(0) + u32::from(is_all_of(id));
        }
        for &id in ids.iter().rev() {
            let extends = is_all_of(id) || chains[id.index()].1;
            operands(id).iter().for_each(|it| chains[it.index()].1 |= extends);
        }
        Self { chains }
    }

    /// Nodes are folded in the order of this: near ends, all else, and last the links between.
    pub(super) fn turn(&self, id: NodeId) -> u8 {
        match self.chains[id.index()] {
            (LONG.., false) => 0,
            (LONG.., true) => 2,
            _ => 1,
        }
    }
}

impl Folder {
    /// The operands of a whole chain, if `id` starts a long one.
    pub(super) fn long_inheritance(&self, id: NodeId) -> Option<Vec<NodeId>> {
        self.inheritance.chains.get(id.index()).filter(|(length, _)| *length >= LONG)?;
        matches!(self.shape(id), Shape::AllOf(_)).then_some(())?;
        let (mut pending, mut seen, mut operands) = (vec![id], HashSet::default(), Vec::new());
        while let Some(id) = pending.pop() {
            self.budget.spend_on_items(1).then_some(())?;
            match self.shape(id) {
                _ if !seen.insert(id) => {}
                Shape::AllOf(all) => pending.extend(all.iter().rev()),
                shape if let Some(target) = shape.as_reference() => pending.push(target),
                _ => operands.push(id),
            }
        }
        Some(operands)
    }
}
