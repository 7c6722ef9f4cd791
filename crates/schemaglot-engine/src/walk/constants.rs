//! Finding a value among many constants by its canonical form.

use schemaglot_ir::NodeId;

use super::decision::Decision;
use super::{Halt, Here, Walk};
use crate::input::Input;
use crate::program::MIN_CONSTANTS;

impl<I: Input> Walk<'_, I> {
    /// The verdict of a choice of `count` alternatives on the held value that starts here, if it has a table.
    #[inline]
    pub(super) fn among_constants(
        &mut self,
        node: NodeId,
        count: usize,
        here: Here<I::At>,
    ) -> Result<Option<Decision>, Halt> {
        if count < MIN_CONSTANTS {
            return Ok(None);
        }
        let program = self.program;
        let Some(table) = program.constants.get(&(node, self.input.kind(here.at)?)) else {
            return Ok(None);
        };
        let found = self.with_canonical_form(here, |form| table.by_form.get(form).copied())?;
        let reached = self.input.offset();
        Ok(Some(match found.map(|only| program.slot(only)) {
            Some(slot) => Decision::new(slot, true, reached),
            // Any of them refuses it, and which one is blamed must not depend on the table's order.
            None => Decision::new(program.slot(table.first), false, reached),
        }))
    }
}
