//! Looking at the stack cheaply enough to do it for every container.

use crate::{STACK_MARGIN, with_stack};

/// The address below which the current stack segment has too little space.
#[derive(Clone, Copy, Debug)]
pub(super) struct StackFloor {
    address: usize,
}

impl StackFloor {
    #[inline]
    pub(super) fn current() -> Self {
        let end = stacker::remaining_stack().map(|space| position().saturating_sub(space));
        Self { address: end.map_or(usize::MAX, |end| end + STACK_MARGIN) }
    }

    #[inline(always)]
    fn is_reached(self) -> bool {
        position() < self.address
    }
}

#[inline(always)]
fn position() -> usize {
    let local = 0_u8;
    (&raw const local).addr()
}

/// A reader or a writer, which recurses through the caller's code.
pub(super) trait Recursing: Sized {
    fn floor(&mut self) -> &mut StackFloor;

    /// As [`with_stack`] does.
    #[inline(always)]
    fn descend<R>(&mut self, work: impl FnOnce(&mut Self) -> R) -> R {
        if self.floor().is_reached() { self.descend_on_new_stack(work) } else { work(self) }
    }

    #[cold]
    #[inline(never)]
    fn descend_on_new_stack<R>(&mut self, work: impl FnOnce(&mut Self) -> R) -> R {
        with_stack(|| {
            let outer = std::mem::replace(self.floor(), StackFloor::current());
            let result = work(self);
            *self.floor() = outer;
            result
        })
    }
}
