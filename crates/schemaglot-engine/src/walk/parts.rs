//! Going through a container part by part, for the checks that no run can speed up.

use schemaglot_value::scan::kernel::Kernel;

use super::{Here, Outcome, Walk};
use crate::input::Input;

impl<I: Input> Walk<'_, I> {
    /// Calls `read` with the index of each element, which it must pass.
    pub(super) fn each_element(
        &mut self,
        here: Here<I::At>,
        mut read: impl FnMut(&mut Self, usize, Here<I::At>) -> Outcome,
    ) -> Outcome {
        self.enter_with_kernel(
            here,
            #[inline(always)]
            |walk| {
                let (mut rest, mut next) = walk.input.open_array(here.at, here.depth)?;
                for index in 0.. {
                    let Some(at) = next else { break };
                    walk.input.kind(at)?;
                    read(walk, index, here.inside(at))?;
                    next = walk.input.next_element(&mut rest)?;
                }
                Ok(())
            },
        )
    }

    /// Calls `read` with each key and its offset. It must pass the value.
    pub(super) fn each_member(
        &mut self,
        here: Here<I::At>,
        mut read: impl FnMut(&mut Self, &[u8], u64, Here<I::At>) -> Outcome,
    ) -> Outcome {
        self.enter_with_kernel(
            here,
            #[inline(always)]
            |walk| {
                let (mut rest, mut next) = walk.input.open_object(here.at, here.depth)?;
                let mut key = smallvec::SmallVec::<[u8; 64]>::new();
                while let Some(member) = next {
                    walk.input.begin_key()?;
                    let (offset, at) = (walk.input.offset(), I::value_of(member));
                    key.clear();
                    key.extend_from_slice(walk.input.key(member)?);
                    walk.input.colon()?;
                    walk.input.kind(at)?;
                    read(walk, &key, offset, here.inside(at))?;
                    next = walk.input.next_member(&mut rest)?;
                }
                Ok(())
            },
        )
    }

    #[inline(always)]
    fn enter_with_kernel(
        &mut self,
        here: Here<I::At>,
        read: impl FnOnce(&mut Self) -> Outcome,
    ) -> Outcome {
        self.enter(here.depth, |walk| {
            walk.input.kernel().call(
                walk,
                &mut (),
                (),
                #[inline(always)]
                |walk, (), ()| read(walk),
            )
        })
    }
}
