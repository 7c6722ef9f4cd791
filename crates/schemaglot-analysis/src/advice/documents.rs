//! Advice on a document. It is a pass of its own, so validating pays nothing for it.
//!
//! The text streams by. A value is held only if it takes the value itself to tell which rules apply to it.

use std::io::{self, Read};
use std::ops::ControlFlow;

use schemaglot_engine::value::scan::kernel::Baseline;
use schemaglot_engine::value::scan::{Failure, ReaderFeed, Scanner, Stop};
use schemaglot_engine::value::{Kind, Location, Pointer, Step, SyntaxError, with_stack};
use schemaglot_engine::{Diagnostic, Validator};

use super::Advice;
use super::outlook::{KeyId, Outlook, Outlooks, PlaceId, Suspicion, reaches_cause};

/// Finds misspelt keys that an open object lets through, and deprecated fields.
///
/// ```
/// use schemaglot_analysis::Adviser;
/// use schemaglot_engine::Validator;
/// use schemaglot_engine::ir::{Builder, Field, Record, Shape};
///
/// let mut builder = Builder::new();
/// let any = builder.add(Shape::ANY);
/// let open = builder.add(Record::new([Field::optional("timeout", any)]).with_others(any));
/// let adviser = Adviser::new(&Validator::new(&builder.finish(open)?)?);
/// assert_eq!(adviser.advise(br#"{"timeuot": 1}"#, "a.json")[0].code(), "misspelt-key");
/// # Ok::<(), schemaglot_engine::SchemaError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Adviser {
    validator: Validator,
    has_work: bool,
}

impl Adviser {
    /// An adviser for the documents of a validator.
    pub fn new(validator: &Validator) -> Self {
        let schema = validator.schema();
        let has_work = reaches_cause(schema, &[schema.root()], &mut Default::default());
        Self { validator: validator.clone(), has_work }
    }

    /// Whether any document could get advice. If not, none need be read for it.
    pub fn has_work(&self) -> bool {
        self.has_work
    }

    /// The advice on a document called `file`, which need not be valid. Text that is not JSON gets none.
    pub fn advise(&self, json: &[u8], file: &str) -> Vec<Diagnostic> {
        let mut found = Vec::new();
        let read = self.advise_each(json, file, |advice| {
            found = advice;
            ControlFlow::Break(())
        });
        read.expect("a slice cannot fail to be read");
        if found.is_empty() || self.validator.for_any_value().is_valid(json) {
            found
        } else {
            Vec::new()
        }
    }

    /// Gives `take` the advice on each of the values that follow one another in a text of any size.
    ///
    /// It does not check their syntax, so the advice on a value that a validator finds malformed means nothing.
    ///
    /// # Errors
    ///
    /// Fails if the reader does.
    pub fn advise_each(
        &self,
        mut reader: impl Read,
        file: &str,
        take: impl FnMut(Vec<Diagnostic>) -> ControlFlow<()>,
    ) -> io::Result<()> {
        let (mut buffer, limits) = (Vec::new(), self.validator.limits());
        let feed = ReaderFeed::new(&mut reader, &mut buffer, 0, limits.max_held_bytes());
        let walk = Walk {
            scanner: Scanner::new(feed, Baseline::new()),
            outlooks: Outlooks::new(&self.validator),
            max_depth: limits.max_depth(),
            max_findings: limits.max_errors(),
            path: Vec::new(),
            present: Vec::new(),
            found: Vec::new(),
        };
        if self.has_work { walk.documents(file, take) } else { Ok(()) }
    }
}

/// One step down to the current value. A key stays in its outlook until a finding needs it.
enum Way {
    Index(usize),
    Key(KeyId),
}

/// A key that is a slip, unless its object turns out to have all the keys that it is near.
struct Suspect {
    key: Box<str>,
    near: Vec<usize>,
    location: Location,
}

struct Walk<'a> {
    scanner: Scanner<ReaderFeed<'a>, Baseline>,
    outlooks: Outlooks<'a>,
    max_depth: usize,
    max_findings: usize,
    path: Vec<Way>,
    /// For each open object, a bit for each declared key that it has.
    present: Vec<u64>,
    found: Vec<Diagnostic>,
}

impl Walk<'_> {
    fn documents(
        mut self,
        file: &str,
        mut take: impl FnMut(Vec<Diagnostic>) -> ControlFlow<()>,
    ) -> io::Result<()> {
        loop {
            let outcome = match self.scanner.next_in_sequence() {
                Ok(false) => return Ok(()),
                Ok(true) => self.value(Outlooks::ROOT),
                Err(stop) => Err(stop),
            };
            let limit = match outcome.map_err(|Stop| self.scanner.take_failure()) {
                Ok(()) => self.outlooks.has_run_out().then_some(Advice::TooCostly),
                Err(Failure::Io(error)) => return Err(error),
                Err(Failure::Syntax(error)) => match error.kind() {
                    SyntaxError::TooLarge(limit) => Some(Advice::TooLarge(*limit)),
                    _ => return Ok(()),
                },
            };
            let mut found = std::mem::take(&mut self.found);
            found.sort_by_key(|it| it.location().map(Location::offset));
            found.extend(limit.map(Diagnostic::advice));
            let named = |it: Diagnostic| {
                let location = it.location().cloned();
                it.in_file(file, location)
            };
            if take(found.into_iter().map(named).collect()).is_break() || outcome.is_err() {
                return Ok(());
            }
        }
    }

    #[inline]
    fn value(&mut self, place: PlaceId) -> Result<(), Stop> {
        match self.scanner.kind()? {
            kind @ (Kind::Array | Kind::Object) if place != Outlooks::IDLE => {
                with_stack(|| self.container(place, kind))
            }
            _ => self.scanner.skip_loosely(),
        }
    }

    fn container(&mut self, place: PlaceId, kind: Kind) -> Result<(), Stop> {
        if self.path.len() == self.max_depth {
            return Err(self.scanner.fail(SyntaxError::TooDeep(self.max_depth)));
        }
        self.outlooks.allow_for(self.scanner.offset());
        let outlook = match self.outlooks.of_kind(place, kind) {
            Some(outlook) => outlook,
            None => {
                let (start, hold) = (self.scanner.offset(), self.scanner.hold());
                self.scanner.skip_loosely()?;
                self.outlooks.allow_for(self.scanner.offset());
                let outlook = self.outlooks.of_value(place, kind, self.scanner.text_since(start));
                self.scanner.seek(start);
                self.scanner.release(hold);
                outlook
            }
        };
        if kind == Kind::Array { self.elements(outlook) } else { self.members(outlook) }
    }

    fn elements(&mut self, outlook: Outlook) -> Result<(), Stop> {
        let (depth, mut index) = (self.path.len() + 1, 0);
        let mut has_more = self.scanner.open(b']', depth)?;
        while has_more {
            self.path.push(Way::Index(index));
            let place = self.outlooks.element(outlook, index);
            self.value(place)?;
            self.path.pop();
            (has_more, index) = (self.scanner.next(b']', depth)?, index + 1);
        }
        Ok(())
    }

    fn members(&mut self, outlook: Outlook) -> Result<(), Stop> {
        let (depth, first_word) = (self.path.len() + 1, self.present.len());
        self.present.resize(first_word + self.outlooks.declared(outlook).len().div_ceil(64), 0);
        let mut suspects = Vec::new();
        let mut has_more = self.scanner.open(b'}', depth)?;
        while has_more {
            self.scanner.expect_key()?;
            let start = self.scanner.offset();
            self.outlooks.allow_for(start);
            let id = self.outlooks.key(outlook, self.scanner.string()?);
            let key = &self.outlooks[id];
            if let Some(index) = key.declared {
                self.present[first_word + index / 64] |= 1 << (index % 64);
            }
            let place = key.place;
            if key.suspicion.is_some() && self.found.len() + suspects.len() < self.max_findings {
                suspects.extend(self.examine(id, start));
            }
            self.scanner.colon()?;
            self.path.push(Way::Key(id));
            self.value(place)?;
            self.path.pop();
            self.outlooks.release(id);
            has_more = self.scanner.next(b'}', depth)?;
        }
        for Suspect { key, near, location } in suspects {
            let is_absent =
                |index: &usize| self.present[first_word + index / 64] >> (index % 64) & 1 == 0;
            if let Some(index) = near.into_iter().find(is_absent) {
                let meant = self.outlooks.declared(outlook)[index].into();
                self.add(
                    Diagnostic::advice(Advice::MisspeltKey { found: (*key).into(), meant }),
                    &key,
                    location,
                );
            }
        }
        self.present.truncate(first_word);
        Ok(())
    }

    /// Reports a deprecated key, or gives one that may be a slip.
    #[cold]
    fn examine(&mut self, id: KeyId, start: u64) -> Option<Suspect> {
        let (key, location) = (self.outlooks[id].text.clone(), self.scanner.locate(start));
        match self.outlooks[id].suspicion.clone()? {
            Suspicion::Near(near) => return Some(Suspect { key, near, location }),
            Suspicion::Deprecated(words) => {
                let advice = Diagnostic::advice(Advice::DeprecatedField((*key).into()));
                self.add(
                    advice.with_remark(Some(words).filter(|it| !it.is_empty())),
                    &key,
                    location,
                );
            }
        }
        None
    }

    fn add(&mut self, advice: Diagnostic, key: &str, location: Location) {
        let step = |way: &Way| match *way {
            Way::Index(index) => Step::from(index),
            Way::Key(id) => Step::from(&*self.outlooks[id].text),
        };
        if self.found.len() < self.max_findings {
            let pointer = self.path.iter().map(step).collect::<Pointer>().join(key);
            self.found.push(advice.with_pointer(pointer).in_file("", location));
        }
    }
}
