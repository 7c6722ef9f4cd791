//! What the walk reads: text through the scanner, or a tree of values.

mod text;
mod tree;

use schemaglot_value::scan::Stop;
use schemaglot_value::scan::kernel::Kernel;
use schemaglot_value::{Kind, Location, SyntaxError};

use crate::program::{FieldRule, Plain};

pub(crate) use tree::{Native, TreeInput};

pub(crate) type Read<T = ()> = Result<T, Stop>;

/// A document, read in order. Text keeps its own place, so its handles are `()`.
pub(crate) trait Input {
    /// A value that is about to be read.
    type At: Copy;
    /// A member of an object whose key is about to be read.
    type Member: Copy;
    /// A number that has just been read.
    type Number: Copy;
    /// The elements of an array that are yet to be read.
    type Elements;
    /// The members of an object that are yet to be read.
    type Members;
    type Hold;
    type Kernel: Kernel;

    fn kernel(&self) -> Self::Kernel;
    /// Moves to the root value.
    fn begin(&mut self) -> Read<Self::At>;
    fn end(&mut self) -> Read;

    fn kind(&mut self, at: Self::At) -> Read<Kind>;
    fn null(&mut self) -> Read;
    fn boolean(&mut self, at: Self::At) -> Read<bool>;
    /// Reads a number, and tells which classes it is known to be in.
    fn number(&mut self, at: Self::At) -> Read<(Self::Number, Plain)>;
    fn number_text(&mut self, number: Self::Number) -> &[u8];
    fn skip_string(&mut self, at: Self::At) -> Read;
    fn string(&mut self, at: Self::At) -> Read<&[u8]>;

    fn open_array(&mut self, at: Self::At) -> Read<(Self::Elements, Option<Self::At>)>;
    fn next_element(&mut self, rest: &mut Self::Elements) -> Read<Option<Self::At>>;
    fn open_object(&mut self, at: Self::At) -> Read<(Self::Members, Option<Self::Member>)>;
    fn next_member(&mut self, rest: &mut Self::Members) -> Read<Option<Self::Member>>;

    /// Passes the key and its colon if it is cheap to see that they are those of `field`.
    fn eat_key(&mut self, member: Self::Member, field: &FieldRule) -> bool;
    fn key_fingerprint(&self, member: Self::Member) -> Option<u64>;
    fn key(&mut self, member: Self::Member) -> Read<&[u8]>;
    fn colon(&mut self) -> Read;
    fn value_of(member: Self::Member) -> Self::At;

    /// How far reading has come. Each value starts at an offset of its own.
    fn offset(&self) -> u64;
    /// Lets [`seek`](Self::seek) return here, until the hold is released.
    fn hold(&mut self) -> Self::Hold;
    fn release(&mut self, hold: Self::Hold);
    fn seek(&mut self, offset: u64);

    /// Stops the reading for a reason that the caller has found.
    fn fail(&mut self, error: SyntaxError) -> Stop;
    /// Why the reading stopped.
    fn take_failure(&mut self) -> std::io::Result<(SyntaxError, Option<Location>)>;

    /// The text from a held offset up to here, if this is text.
    fn text_since(&self, _offset: u64) -> Option<&[u8]> {
        None
    }

    fn locate(&mut self, _offset: u64) -> Option<Location> {
        None
    }

    /// Remembers where a container starts, for errors that are known only at its end.
    fn push_bookmark(&mut self) {}
    fn pop_bookmark(&mut self) {}

    fn locate_bookmark(&mut self) -> Option<Location> {
        None
    }

    /// Whether this is a native null, which may stand for an absent value.
    #[inline(always)]
    fn is_native_null(_at: Self::At) -> bool {
        false
    }

    /// The same value as binary data, if it is a native array of bytes.
    #[inline(always)]
    fn as_bytes(_at: Self::At) -> Option<Self::At> {
        None
    }
}
