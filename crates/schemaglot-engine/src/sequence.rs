//! Documents that follow one another in one stream.

use std::io::{self, Read};

use schemaglot_value::scan::kernel::{Baseline, Best, Kernel};
use schemaglot_value::scan::{ReaderFeed, Scanner};

use crate::input::Input;
use crate::outcome::Halt;
use crate::sink::Errors;
use crate::{Report, Validator, Violation};

/// Takes a verdict and tells whether to go on.
type Visit<'a> = dyn FnMut(Result<(), Report>) -> bool + 'a;

impl Validator {
    /// Checks values that follow one another, each as it is read, and gives `visit` each verdict.
    ///
    /// They may have white space between them, or the separators of RFC 7464, or nothing.
    /// Malformed text, or a part that is too large to hold, makes one invalid document of everything
    /// up to the next separator or the end.
    ///
    /// ```
    /// # use schemaglot_engine::{Validator, ir::{Builder, Shape}};
    /// # let mut builder = Builder::new();
    /// # let root = builder.add(Shape::BOOLEAN);
    /// # let validator = Validator::new(&builder.finish(root)?)?;
    /// let mut verdicts = Vec::new();
    /// validator.validate_each(&b"true [] false"[..], |verdict| {
    ///     verdicts.push(verdict.is_ok());
    ///     Ok::<(), std::io::Error>(())
    /// })?;
    /// assert_eq!(verdicts, [true, false, true]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Stops at the first error of `visit` or of the reader. An invalid document is not an error.
    pub fn validate_each<E: From<io::Error>>(
        &self,
        mut reader: impl Read,
        mut visit: impl FnMut(Result<(), Report>) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut failure = None;
        let read = self.each(&mut reader, &mut |verdict| {
            visit(verdict).map_err(|error| failure = Some(error)).is_ok()
        });
        failure.map_or_else(|| Ok(read?), Err)
    }

    fn each(&self, reader: &mut dyn Read, visit: &mut Visit<'_>) -> io::Result<()> {
        let mut buffer = Vec::new();
        let feed = ReaderFeed::new(reader, &mut buffer, 0, self.limits().max_held_bytes());
        match Best::detect() {
            Some(kernel) => self.each_with(Scanner::new(feed, kernel), visit),
            None => self.each_with(Scanner::new(feed, Baseline::new()), visit),
        }
    }

    fn each_with<K: Kernel>(
        &self,
        scanner: Scanner<ReaderFeed<'_>, K>,
        visit: &mut Visit<'_>,
    ) -> io::Result<()> {
        let mut walk = self.walk_over(scanner);
        loop {
            let mut errors = Errors::draining(self.limits().max_errors());
            let outcome = match walk.input.next_in_sequence() {
                Ok(false) => return Ok(()),
                Ok(true) => walk.root(&mut errors, self.root, ()),
                Err(stop) => Err(stop.into()),
            };
            let has_stopped = outcome == Err(Halt::Stopped);
            let failure = has_stopped.then(|| Input::take_failure(&mut walk.input)).transpose()?;
            let last = failure.map(|(error, location)| Violation::syntax_of(error, location));
            if !visit(outcome.map_err(|_| errors.finish(last).keeping_secrets_of(self.schema()))) {
                return Ok(());
            }
            if has_stopped {
                let depth = walk.abandon();
                walk.input.resynchronize(depth)?;
            }
        }
    }
}
