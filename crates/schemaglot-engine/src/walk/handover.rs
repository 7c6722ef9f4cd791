//! Handing a container with logic to the product, so that it need not be held.

use schemaglot_value::{Kind, with_stack};

use super::{Here, Walk};
use crate::depths::Depths;
use crate::input::Input;
use crate::product;
use crate::program::Slot;
use crate::sink::Sink;

impl<I: Input> Walk<'_, I> {
    /// Passes the value `here` if the product finds that it fits `slot`. Otherwise it stays.
    #[inline(always)]
    pub(super) fn product_passes<S: Sink>(
        &mut self,
        slot: Slot,
        kind: Kind,
        here: Here<I::At>,
    ) -> bool {
        I::IS_TEXT
            && !S::OBSERVES
            && matches!(kind, Kind::Array | Kind::Object)
            && self.input.offset() >= self.product_resumes_at
            && self.run_product(slot, here.depth)
    }

    #[inline(never)]
    fn run_product(&mut self, slot: Slot, depth: usize) -> bool {
        let (Some(product), Some(text)) = (self.product, self.input.text_ahead(depth)) else {
            return false;
        };
        let (start, depths) = (self.input.offset(), Depths { start: depth, max: self.max_depth });
        let passed = with_stack(|| product::text::pass(product, slot, text, depths));
        self.input.catch_up(passed.reached);
        if passed.verdict.is_ok() {
            self.deepest = self.deepest.max(passed.deepest);
        } else {
            self.product_resumes_at = self.input.offset() + 1;
            self.input.seek(start);
        }
        passed.verdict.is_ok()
    }
}
