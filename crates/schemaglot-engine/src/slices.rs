//! Checking a text that is in memory: padding it, and choosing between the walk and the product.

use std::cell::RefCell;

use schemaglot_value::Cursor;
use schemaglot_value::scan::kernel::{Baseline, Best, Kernel};
use schemaglot_value::scan::{Feed, PaddingBuffer, Scanner, SliceFeed, as_text};

use crate::depths::Depths;
use crate::outcome::Halt;
use crate::product::{self, EarlyEnd, Product};
use crate::sink::{Footprint, Verdict};
use crate::strategy::MAX_COPIED_BYTES;
use crate::validator::baseline;
use crate::{Report, Validator};

/// A kernel reads whole blocks, so the product can reach the end of a text only if zeros follow it.
const PADDING: &str = match str::from_utf8(&[0; 128]) {
    Ok(zeros) => zeros,
    Err(_) => unreachable!(),
};
const MAX_SHORT_BYTES: usize = size_of::<PaddingBuffer>() - PADDING.len();

// Each is already borrowed if a check of the user's has called back in. The text then has no padding.
thread_local! {
    static SHORT_COPY: RefCell<PaddingBuffer> = const { RefCell::new([0; _]) };
    static LONG_COPY: RefCell<String> = const { RefCell::new(String::new()) };
}

impl Validator {
    /// If the text is valid, it gives a depth that the text does not go far beyond.
    #[inline]
    pub(crate) fn check_bytes(&self, json: &[u8]) -> Option<usize> {
        if self.needs_long_copy(json) {
            return self.check_long_copy(as_text(json)?);
        }
        SHORT_COPY.with(|buffer| {
            let mut buffer = buffer.try_borrow_mut();
            self.check(SliceFeed::with_padding(json, buffer.as_deref_mut().ok()))
        })
    }

    /// As [`check_bytes`](Self::check_bytes), for a text that is known to be UTF-8.
    pub(crate) fn check_text(&self, text: &str) -> Option<usize> {
        if self.needs_long_copy(text.as_bytes()) {
            return self.check_long_copy(text);
        }
        SHORT_COPY.with(|buffer| {
            let mut buffer = buffer.try_borrow_mut();
            self.check(SliceFeed::text_with_padding(text, buffer.as_deref_mut().ok()))
        })
    }

    #[inline(always)]
    fn needs_long_copy(&self, json: &[u8]) -> bool {
        self.prefers_product && (MAX_SHORT_BYTES + 1..=MAX_COPIED_BYTES).contains(&json.len())
    }

    #[inline(never)]
    fn check_long_copy(&self, text: &str) -> Option<usize> {
        let mut copy = LONG_COPY.try_with(RefCell::take).unwrap_or_default();
        copy.clear();
        copy.extend([text, PADDING]);
        let verdict = self.check(SliceFeed::before_zeros(&copy, text.len()));
        let _ = LONG_COPY.try_with(|kept| kept.replace(copy));
        verdict
    }

    #[inline(always)]
    fn check(&self, feed: SliceFeed<'_>) -> Option<usize> {
        match Best::detect() {
            Some(kernel) => self.check_with(feed, kernel),
            None => self.check_with(feed, Baseline::new()),
        }
    }

    #[inline(always)]
    fn check_with<K: Kernel>(&self, feed: SliceFeed<'_>, kernel: K) -> Option<usize> {
        if self.prefers_product
            && feed.buffered().len() <= MAX_COPIED_BYTES
            && let Some(product) = &self.product
        {
            return self.check_with_product(product, feed, kernel);
        }
        self.walk(Scanner::new(feed, kernel), &mut Verdict)
    }

    /// A function of its own, so that the walk's scanner is built in place and never moved.
    #[inline(never)]
    fn check_with_product<K: Kernel>(
        &self,
        product: &Product,
        feed: SliceFeed<'_>,
        kernel: K,
    ) -> Option<usize> {
        let mut scanner = Scanner::new(feed, kernel);
        scanner.begin().ok()?;
        let depths = Depths { start: 0, max: self.limits().max_depth() };
        let passed = product::text::pass(product, self.root, scanner.lookahead(0), depths);
        match passed.verdict {
            Ok(()) => {
                scanner.catch_up(passed.reached);
                scanner.end().ok().map(|()| passed.deepest)
            }
            Err(EarlyEnd::Invalid) => None,
            Err(EarlyEnd::Unsure | EarlyEnd::Unsupported) => {
                scanner.seek(0);
                self.walk(scanner, &mut Verdict)
            }
        }
    }

    /// The errors of a text that starts at `start` in its file.
    pub(crate) fn explain(&self, json: &[u8], start: Cursor) -> Result<(), Report> {
        SHORT_COPY.with(|buffer| {
            let mut buffer = buffer.try_borrow_mut();
            let feed = SliceFeed::with_padding(json, buffer.as_deref_mut().ok());
            match Best::detect() {
                Some(kernel) => self.explain_with(Scanner::new(feed, kernel), start),
                None => self.explain_with(baseline(feed), start),
            }
        })
    }

    #[inline(always)]
    fn explain_with<K: Kernel>(
        &self,
        mut scanner: Scanner<SliceFeed<'_>, K>,
        start: Cursor,
    ) -> Result<(), Report> {
        scanner.start_at(start);
        self.report_on_text(scanner).expect("a slice cannot fail to be read")
    }

    /// The [`Footprint`] of an invalid text. A text that is malformed or has too many errors has none.
    pub(crate) fn footprint(&self, text: &str) -> Result<(), Option<u64>> {
        let Some(kernel) = Best::detect() else {
            return self.check_text(text).map(drop).ok_or(None);
        };
        SHORT_COPY.with(|buffer| {
            let mut buffer = buffer.try_borrow_mut();
            let feed = SliceFeed::text_with_padding(text, buffer.as_deref_mut().ok());
            let mut walk = self.walk_over(Scanner::new(feed, kernel));
            let mut footprint = Footprint::new(self.limits().max_errors());
            walk.locates = false;
            let outcome = walk.document(&mut footprint, self.root);
            outcome.map_err(|halt| (halt == Halt::Invalid).then(|| footprint.finish()))
        })
    }
}
