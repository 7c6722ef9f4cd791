//! Collecting errors. Their pointers are built on the way out, so valid values pay nothing.

use schemaglot_value::{Pointer, Step, SyntaxError};
use smallvec::{SmallVec, smallvec};

use super::Sink;
use crate::outcome::Halt;
use crate::{Mismatch, Report, Violation};

/// Most invalid documents have one error, not far down. To allocate for it would take much of the time.
type Few<T> = SmallVec<[T; 4]>;

/// A value that has an error in it. Links are indexes into [`Errors::places`].
struct Place {
    depth: usize,
    /// The container and the step from it, once the walk has left the value.
    parent: Option<(usize, Step)>,
}

pub(crate) struct Errors {
    limit: usize,
    violations: Vec<Violation>,
    /// The place of each violation.
    homes: Few<usize>,
    places: Few<Place>,
    /// The places that the walk is still inside, outermost first.
    open: Few<usize>,
    /// The last undeclared key at each depth.
    keys: Few<SmallVec<[u8; 32]>>,
    stopped_in: Option<usize>,
    truncated: bool,
    /// Whether the walk goes on to the end of the document once the limit is reached.
    drains: bool,
}

impl Errors {
    pub(crate) fn new(limit: usize) -> Self {
        Self {
            limit,
            violations: Vec::new(),
            homes: Few::new(),
            places: Few::new(),
            open: Few::new(),
            keys: Few::new(),
            stopped_in: None,
            truncated: false,
            drains: false,
        }
    }

    /// For a document that others follow.
    pub(crate) fn draining(limit: usize) -> Self {
        Self { drains: true, ..Self::new(limit) }
    }

    pub(crate) fn is_truncated(&self) -> bool {
        self.truncated
    }

    /// The report, ending with what stopped the reading, if anything did.
    pub(crate) fn finish(&mut self, last: Option<Violation>) -> Report {
        if let Some(start) = last.as_ref().and_then(start_of_cut_number) {
            // More digits could have made it right, unless no number would do.
            let could_be_mended = |it: &mut Violation| {
                it.location().is_some_and(|at| at.offset() >= start)
                    && !matches!(it.mismatch(), Some(Mismatch::WrongType { .. }))
            };
            while self.violations.pop_if(could_be_mended).is_some() {
                self.homes.pop();
            }
        }
        let found = self.violations.len();
        if let Some(violation) = last {
            let place = self.stopped_in.unwrap_or_else(|| self.place(0));
            self.push(place, violation);
        }
        let mut violations = self.take_violations();
        violations[..found].sort_by_key(|violation| violation.location().map(|at| at.offset()));
        Report::new(violations, self.truncated)
    }

    /// The errors as they came, each with its pointer from the value at which the sink began.
    #[inline]
    pub(crate) fn take_violations(&mut self) -> Vec<Violation> {
        let mut violations = std::mem::take(&mut self.violations);
        match &mut violations[..] {
            [] => {}
            [only] => only.move_below(self.take_pointer(self.homes[0])),
            several => {
                let pointers = self.pointers();
                for (violation, &place) in several.iter_mut().zip(&self.homes) {
                    violation.move_below(pointers[place].clone());
                }
            }
        }
        violations
    }

    /// The pointer of one place. It takes the steps, which is quicker than to share them.
    fn take_pointer(&mut self, mut place: usize) -> Pointer {
        let mut outwards = SmallVec::<[Step; 8]>::new();
        while let Some((parent, step)) = self.places[place].parent.take() {
            outwards.push(step);
            place = parent;
        }
        outwards.drain(..).rev().collect()
    }

    /// The pointer of each place. They share their prefixes.
    fn pointers(&self) -> Few<Pointer> {
        let mut parents_first: Few<usize> = (0..self.places.len()).collect();
        parents_first.sort_by_key(|&place| self.places[place].depth);
        let mut pointers: Few<Pointer> = smallvec![Pointer::root(); self.places.len()];
        for place in parents_first {
            if let Some((parent, step)) = &self.places[place].parent {
                pointers[place] = pointers[*parent].join(step.clone());
            }
        }
        pointers
    }

    /// The place of the current value at `depth`.
    fn place(&mut self, depth: usize) -> usize {
        if let Some(&last) = self.open.last().filter(|&&last| self.places[last].depth == depth) {
            return last;
        }
        self.open.push(self.places.len());
        self.places.push(Place { depth, parent: None });
        self.places.len() - 1
    }

    fn push(&mut self, place: usize, violation: Violation) -> Halt {
        if self.violations.len() == self.limit {
            self.truncated = true;
            return Halt::Stopped;
        }
        if self.violations.is_empty() {
            self.violations.reserve_exact(1);
        }
        self.violations.push(violation);
        self.homes.push(place);
        Halt::Invalid
    }
}

/// If `failure` says that the text ends too early: where the digits start that it ends with.
fn start_of_cut_number(failure: &Violation) -> Option<u64> {
    let end = failure
        .location()
        .filter(|_| failure.syntax_error() == Some(&SyntaxError::UnexpectedEnd))?;
    let before = &end.excerpt()[..end.highlight().start];
    let digits =
        before.bytes().rev().take_while(|byte| byte.is_ascii_digit() || b"+-.eE".contains(byte));
    let count = digits.count() as u64;
    (before.ends_with(|last: char| last.is_ascii_digit()))
        .then(|| end.offset().saturating_sub(count))
}

impl Sink for Errors {
    const REPORTS: bool = true;

    #[inline]
    fn key(&mut self, depth: usize, key: &[u8]) {
        if self.keys.len() <= depth {
            self.keys.resize_with(depth + 1, SmallVec::new);
        }
        self.keys[depth].clear();
        self.keys[depth].extend_from_slice(key);
    }

    fn report(&mut self, depth: usize, violation: Violation) -> Halt {
        if self.drains && self.violations.len() == self.limit {
            self.truncated = true;
            return Halt::Invalid;
        }
        let place = self.place(depth);
        self.push(place, violation)
    }

    #[cold]
    fn unwind(&mut self, depth: usize, halt: Halt, step: Option<Step>) {
        if self.drains
            && self.truncated
            && self.open.last().is_none_or(|&place| self.places[place].depth != depth)
        {
            return;
        }
        let place = self.place(depth);
        self.open.pop();
        if halt == Halt::Stopped {
            self.stopped_in.get_or_insert(place);
        }
        let step =
            step.unwrap_or_else(|| String::from_utf8_lossy(&self.keys[depth]).as_ref().into());
        self.places[place].parent = Some((self.place(depth - 1), step));
    }

    fn count(&self) -> usize {
        self.violations.len()
    }

    fn limit(&self) -> usize {
        self.limit
    }

    fn amend(&mut self, number: usize, change: impl FnOnce(&mut Violation)) {
        if let Some(violation) = self.violations.get_mut(number) {
            change(violation);
        }
    }
}
