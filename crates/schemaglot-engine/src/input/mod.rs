//! What the walk reads: text through the scanner, or a tree of values.

pub(crate) mod runs;
mod text;
mod tree;

use schemaglot_value::scan::kernel::Kernel;
use schemaglot_value::scan::{Lookahead, Mark, Stop};
use schemaglot_value::{Kind, Location, SyntaxError};

use crate::program::{Checked, FieldRule, ObjectRule, PlainValues, Slot, TagRule};

pub(crate) use runs::nested;
pub(crate) use tree::{TreeInput, size_of_json};

pub(crate) type Read<T = ()> = Result<T, Stop>;

/// How far an object has come through the fields of its rule.
#[derive(Clone)]
pub(crate) struct Fields<'r> {
    /// Those declared after the last one met. The first is the best guess for the next key.
    pub(crate) expected: std::slice::Iter<'r, FieldRule>,
    /// The bits of the required fields that have been met, so that a repeat does not count twice.
    pub(crate) seen: u64,
}

impl<'r> Fields<'r> {
    #[inline(always)]
    pub(crate) fn of(rule: &'r ObjectRule) -> Self {
        Self { expected: rule.fields.iter(), seen: 0 }
    }
}

/// What a run of elements may pass.
#[derive(Clone, Copy)]
pub(crate) enum Parts<'r> {
    List(PlainValues, Option<&'r Checked>),
    /// Objects of a rule whose fields are likely to be all plain.
    Records(&'r ObjectRule),
    /// The same, where a tag chooses the rule.
    Variants(&'r TagRule),
    Tuple(&'r [Slot]),
}

/// Where a run of plain members has stopped.
pub(crate) enum RunEnd<'r, Member, At> {
    /// Before a member.
    Key(Member),
    /// Between a field's key and its value.
    Value(&'r FieldRule, At),
    /// After a member.
    Gap,
}

/// A document, read in order. Text keeps its own place, so its handles are `()`.
pub(crate) trait Input {
    /// Whether keys can repeat, and an offset is enough to find a value.
    const IS_TEXT: bool;

    /// A value that is about to be read.
    type At: Copy;
    /// A member of an object whose key is about to be read.
    type Member: Copy;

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
    /// Whether it takes no effort to see that the value is a container of this kind.
    fn opens(&self, at: Self::At, kind: Kind) -> bool;
    fn null(&mut self) -> Read;
    fn boolean(&mut self, at: Self::At) -> Read<bool>;
    fn number(&mut self, at: Self::At) -> Read<&[u8]>;
    fn skip_string(&mut self, at: Self::At) -> Read;
    fn string(&mut self, at: Self::At) -> Read<&[u8]>;

    fn open_array(
        &mut self,
        at: Self::At,
        depth: usize,
    ) -> Read<(Self::Elements, Option<Self::At>)>;
    fn next_element(&mut self, rest: &mut Self::Elements) -> Read<Option<Self::At>>;
    fn open_object(
        &mut self,
        at: Self::At,
        depth: usize,
    ) -> Read<(Self::Members, Option<Self::Member>)>;
    fn next_member(&mut self, rest: &mut Self::Members) -> Read<Option<Self::Member>>;

    /// Passes elements from `at` on while their values are plain, and counts them in `length`. It
    /// gives the element that it stops before, or nothing if it stops after one.
    fn plain_elements(
        &mut self,
        rest: &mut Self::Elements,
        at: Self::At,
        parts: Parts<'_>,
        length: &mut usize,
    ) -> Option<Self::At>;
    /// Passes members from `member` on while their values are plain. If the caller `needs_keys`, it
    /// stops before an undeclared key whose value is not, and not after it.
    fn plain_members<'r>(
        &mut self,
        rest: &mut Self::Members,
        member: Self::Member,
        rule: &'r ObjectRule,
        fields: &mut Fields<'r>,
        needs_keys: bool,
    ) -> RunEnd<'r, Self::Member, Self::At>;

    /// Passes the container at `at` if a run can see that nothing is wrong with it. Else it stays.
    fn plain_container<F: nested::Focus>(&mut self, at: Self::At, depth: usize) -> bool;

    /// The text that is at hand from here on, if this is text. It is inside `depth` containers.
    fn text_ahead(&self, _depth: usize) -> Option<Lookahead<'_, Self::Kernel>> {
        None
    }

    /// Moves to where such a lookahead has come.
    fn catch_up(&mut self, _mark: Mark) {}

    /// The tag of the object at `at`, if it is a string that takes no effort to find.
    fn peek_tag(&self, at: Self::At, rule: &TagRule, depth: usize) -> Option<&[u8]>;

    /// Moves to the key, so that [`offset`](Self::offset) is its start.
    fn begin_key(&mut self) -> Read;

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
}
