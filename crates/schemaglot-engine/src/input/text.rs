//! Text as input.

use schemaglot_value::scan::kernel::Kernel;
use schemaglot_value::scan::{Failure, Feed, NumberShape, Scanner, Stop};
use schemaglot_value::{Kind, Location, SyntaxError};

use super::{Input, Read};
use crate::program::{FieldRule, Plain};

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
    type At = ();
    type Member = ();
    type Number = NumberShape;
    type Elements = ();
    type Members = ();
    type Hold = schemaglot_value::scan::Hold;
    type Kernel = K;

    forward! {
        fn begin() -> Read;
        fn end() -> Read;
        fn kind(()) -> Read<Kind>;
        fn null() -> Read;
        fn boolean(()) -> Read<bool>;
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
    fn number(&mut self, (): ()) -> Read<(NumberShape, Plain)> {
        let shape = Scanner::number(self)?;
        let class = match shape.is_integer_literal {
            true if shape.length <= Plain::SMALL_LENGTH => Plain::SMALL_INTEGERS,
            true => Plain::NUMBERS,
            false => Plain::FRACTIONS,
        };
        Ok((shape, class))
    }

    fn number_text(&mut self, shape: NumberShape) -> &[u8] {
        Scanner::number_text(self, shape)
    }

    #[inline(always)]
    fn skip_string(&mut self, (): ()) -> Read {
        Scanner::skip_string(self).map(drop)
    }

    #[inline(always)]
    fn open_array(&mut self, (): ()) -> Read<((), Option<()>)> {
        Ok(((), self.open(b']')?.then_some(())))
    }

    #[inline(always)]
    fn next_element(&mut self, (): &mut ()) -> Read<Option<()>> {
        Ok(self.next(b']')?.then_some(()))
    }

    #[inline(always)]
    fn open_object(&mut self, (): ()) -> Read<((), Option<()>)> {
        Ok(((), if self.open(b'}')? { Some(self.expect_key()?) } else { None }))
    }

    #[inline(always)]
    fn next_member(&mut self, (): &mut ()) -> Read<Option<()>> {
        Ok(if self.next(b'}')? { Some(self.expect_key()?) } else { None })
    }

    #[inline(always)]
    fn eat_key(&mut self, (): (), field: &FieldRule) -> bool {
        Scanner::eat_key(self, &field.pattern)
    }

    #[inline(always)]
    fn key_fingerprint(&self, (): ()) -> Option<u64> {
        self.peek_key_fingerprint()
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
