//! Finding what the schema says of a string, for a reader that knows no schema.
//!
//! It moves only when it is asked, and passes over whatever can hold no native form. So a type that
//! has no use for one pays nothing.

use schemaglot_ir::TextForm;
use schemaglot_value::Kind;
use schemaglot_value::scan::Tokens;
use schemaglot_value::typed::{Native, Site};

use crate::program::{ArrayRule, Check, ObjectRule, Program, Slot, StringRule};
use crate::walk::Chooser;

pub(super) struct Follower<'a> {
    program: &'a Program,
    root: Slot,
    tokens: Tokens<'a>,
    chooser: Chooser<'a>,
    /// The containers that it is in, each with the address of its own slot.
    open: Vec<(Container<'a>, usize)>,
    /// The value that it stands before, if its slot has been found.
    next: Option<Place>,
    last_asked: usize,
    scratch: String,
}

enum Container<'a> {
    /// With the index of the next element.
    Array(&'a ArrayRule, usize),
    Object(&'a ObjectRule),
}

/// A slot, and where in the program it and its container's slot are. Those two tell apart the uses
/// of one type in most schemas, and still make for few sites in a recursive one.
#[derive(Clone, Copy)]
struct Place {
    slot: Slot,
    address: usize,
    outer: usize,
}

impl<'a> Follower<'a> {
    /// A follower for a valid `text`, unless the schema has nothing to tell.
    #[inline]
    pub(super) fn new(program: &'a Program, root: Slot, text: &'a str) -> Option<Self> {
        program.rule(root).reaches.natives.then(|| Self {
            program,
            root,
            tokens: Tokens::new(text),
            chooser: Chooser::new(program, text),
            open: Vec::new(),
            next: None,
            last_asked: usize::MAX,
            scratch: String::new(),
        })
    }

    pub(super) fn native_at(&mut self, offset: usize) -> Option<(Site, Native)> {
        if offset <= std::mem::replace(&mut self.last_asked, offset) {
            self.tokens = Tokens::new(self.tokens.text());
            self.open.clear();
            self.next = Some(Place { slot: self.root, address: 0, outer: 0 });
        }
        loop {
            let place = self.next.take().or_else(|| self.next_part())?;
            let (kind, start) = (self.tokens.kind(), self.tokens.at);
            if start > offset {
                self.next = Some(place);
                return None;
            }
            let matters = self.program.rule(place.slot).reaches.natives
                && (start == offset || matches!(kind, Kind::Array | Kind::Object));
            match matters.then(|| self.chooser.check_at(place.slot, kind, start)) {
                Some(Check::Array(rule)) => self.enter(Container::Array(rule, 0), place),
                Some(Check::Object(rule)) => self.enter(Container::Object(rule), place),
                Some(Check::String(_, strings)) => {
                    self.tokens.skip();
                    let site = (place.outer as Site).rotate_left(32) ^ place.address as Site;
                    return native_form(strings).map(|native| (site, native));
                }
                _ => self.tokens.skip(),
            }
        }
    }

    fn enter(&mut self, container: Container<'a>, place: Place) {
        self.tokens.at += 1;
        self.open.push((container, place.address));
    }

    /// Moves to the next element or member's value, in this container or one further out.
    fn next_part(&mut self) -> Option<Place> {
        while !self.tokens.has_part() {
            self.open.pop()?;
            self.tokens.at += 1;
        }
        let (container, outer) = self.open.last_mut()?;
        let slot = match container {
            Container::Array(rule, index) => rule.slot(std::mem::replace(index, *index + 1)),
            Container::Object(rule) => rule.slot_for(self.tokens.key().content(&mut self.scratch)),
        };
        Some(Place { slot: *slot, address: std::ptr::from_ref(slot).addr(), outer: *outer })
    }
}

fn native_form(strings: &StringRule) -> Option<Native> {
    match strings.as_text()?.form() {
        TextForm::Base64 => Some(Native::Bytes),
        TextForm::TimestampOrLocal => Some(Native::Time),
        _ => None,
    }
}
