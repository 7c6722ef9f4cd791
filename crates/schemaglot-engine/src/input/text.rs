//! Text as input.

use schemaglot_value::scan::kernel::Kernel;
use schemaglot_value::scan::{Failure, Feed, Lookahead, Mark, Scanner, Stop};
use schemaglot_value::{Kind, Location, SyntaxError};

use super::{Fields, Input, Parts, Read, RunEnd, runs};
use crate::program::{ObjectRule, TagRule};

/// Methods that are the scanner's own, less the handle.
macro_rules! forward {
    ($(fn $name:ident($($handle:ty)?) $(-> $output:ty)?;)*) => {$(
        #[inline(always)]
        fn $name(&mut self $(, _: $handle)?) $(-> $output)? {
            Scanner::$name(self)
        }
    )*};
}

impl<F: Feed, K: Kernel> Input for Scanner<F, K> {
    const IS_TEXT: bool = true;

    type At = ();
    type Member = ();

    /// The depth of the container, which predicts its indentation.
    type Elements = usize;
    type Members = usize;
    type Hold = schemaglot_value::scan::Hold;
    type Kernel = K;

    forward! {
        fn begin() -> Read;
        fn end() -> Read;
        fn kind(()) -> Read<Kind>;
        fn null() -> Read;
        fn boolean(()) -> Read<bool>;
        fn number(()) -> Read<&[u8]>;
        fn string(()) -> Read<&[u8]>;
        fn colon() -> Read;
        fn hold() -> Self::Hold;
        fn push_bookmark();
        fn pop_bookmark();
        fn locate_bookmark() -> Option<Location>;
    }

    #[inline(always)]
    fn kernel(&self) -> K {
        Scanner::kernel(self)
    }

    #[inline(always)]
    fn opens(&self, (): (), kind: Kind) -> bool {
        self.byte() == Some(if kind == Kind::Array { b'[' } else { b'{' })
    }

    #[inline(always)]
    fn plain_elements(
        &mut self,
        &mut depth: &mut usize,
        (): (),
        parts: Parts<'_>,
        length: &mut usize,
    ) -> Option<()> {
        runs::elements(self, depth, parts, length)
    }

    #[inline(always)]
    fn plain_members<'r>(
        &mut self,
        &mut depth: &mut usize,
        (): (),
        rule: &'r ObjectRule,
        fields: &mut Fields<'r>,
        needs_keys: bool,
    ) -> RunEnd<'r, (), ()> {
        runs::members(self, depth, rule, fields, needs_keys)
    }

    #[inline(always)]
    fn plain_container<Focus: runs::nested::Focus>(&mut self, (): (), depth: usize) -> bool {
        runs::container::<Focus, F, K>(self, depth)
    }

    #[inline(always)]
    fn text_ahead(&self, depth: usize) -> Option<Lookahead<'_, K>> {
        Some(self.lookahead(depth))
    }

    #[inline(always)]
    fn catch_up(&mut self, mark: Mark) {
        Scanner::catch_up(self, mark);
    }

    #[inline(always)]
    fn peek_tag(&self, (): (), rule: &TagRule, depth: usize) -> Option<&[u8]> {
        runs::tag(self.lookahead(depth), &rule.pattern)
    }

    #[inline(always)]
    fn skip_string(&mut self, (): ()) -> Read {
        Scanner::skip_string(self).map(drop)
    }

    #[inline(always)]
    fn open_array(&mut self, (): (), depth: usize) -> Read<(usize, Option<()>)> {
        Ok((depth, self.open(b']', depth)?.then_some(())))
    }

    #[inline(always)]
    fn next_element(&mut self, &mut depth: &mut usize) -> Read<Option<()>> {
        Ok(self.next(b']', depth)?.then_some(()))
    }

    #[inline(always)]
    fn open_object(&mut self, (): (), depth: usize) -> Read<(usize, Option<()>)> {
        Ok((depth, self.open(b'}', depth)?.then_some(())))
    }

    #[inline(always)]
    fn next_member(&mut self, &mut depth: &mut usize) -> Read<Option<()>> {
        Ok(self.next(b'}', depth)?.then_some(()))
    }

    #[inline(always)]
    fn begin_key(&mut self) -> Read {
        self.expect_key()
    }

    #[inline(always)]
    fn key(&mut self, (): ()) -> Read<&[u8]> {
        Scanner::string(self)
    }

    #[inline(always)]
    fn value_of((): ()) {}

    #[inline(always)]
    fn offset(&self) -> u64 {
        Scanner::offset(self)
    }

    fn release(&mut self, hold: Self::Hold) {
        Scanner::release(self, hold);
    }

    fn seek(&mut self, offset: u64) {
        Scanner::seek(self, offset);
    }

    fn fail(&mut self, error: SyntaxError) -> Stop {
        Scanner::fail(self, error)
    }

    fn take_failure(&mut self) -> std::io::Result<(SyntaxError, Option<Location>)> {
        match Scanner::take_failure(self) {
            Failure::Syntax(error) => Ok((error.kind().clone(), Some(error.location().clone()))),
            Failure::Io(error) => Err(error),
        }
    }

    fn text_since(&self, offset: u64) -> Option<&[u8]> {
        Some(Scanner::text_since(self, offset))
    }

    fn locate(&mut self, offset: u64) -> Option<Location> {
        Some(Scanner::locate(self, offset))
    }
}
