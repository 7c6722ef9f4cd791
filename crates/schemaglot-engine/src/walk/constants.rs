//! Finding a value among many constants by its hash.

use schemaglot_ir::NodeId;
use schemaglot_value::Kind;

use super::decision::Decision;
use super::{Halt, Here, Walk};
use crate::input::Input;
use crate::program::{MIN_CONSTANTS, ValueHash};

impl<I: Input> Walk<'_, I> {
    /// The verdict of a choice of `count` alternatives on the held value at `start`, if it has a table.
    #[inline]
    pub(super) fn among_constants(
        &mut self,
        node: NodeId,
        count: usize,
        start: u64,
        here: Here<I::At>,
    ) -> Result<Option<Decision>, Halt> {
        if count < MIN_CONSTANTS {
            return Ok(None);
        }
        let program = self.program;
        let Some(table) = program.constants.get(&(node, self.input.kind(here.at)?)) else {
            return Ok(None);
        };
        let hash = self.value_hash(here)?;
        Ok(Some(match table.by_hash.get(&hash) {
            Some(&only) => self.try_rule(program.slot(only), start, here)?,
            None => {
                // Any of them refuses it, and the choice of one must not depend on the hashes.
                let slot = program.slot(table.first);
                Decision { slot, fits: false, reached: self.input.offset() }
            }
        }))
    }

    fn value_hash(&mut self, here: Here<I::At>) -> Result<ValueHash, Halt> {
        Ok(match self.input.kind(here.at)? {
            Kind::Null => self.input.null().map(|()| ValueHash::null())?,
            Kind::Boolean => ValueHash::boolean(self.input.boolean(here.at)?),
            Kind::Number => ValueHash::number(self.input.number(here.at)?),
            Kind::String => ValueHash::string(self.input.string(here.at)?),
            Kind::Array => {
                let mut all = Vec::new();
                self.each_element(here, |walk, _, inner| {
                    walk.value_hash(inner).map(|hash| all.push(hash))
                })?;
                ValueHash::array(&all)
            }
            Kind::Object => {
                let mut all = Vec::new();
                self.each_member(here, |walk, key, _, inner| {
                    walk.value_hash(inner).map(|value| all.push((ValueHash::string(key), value)))
                })?;
                ValueHash::object(all)
            }
        })
    }
}
