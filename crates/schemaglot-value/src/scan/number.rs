//! Finding the end of a number without computing its value.

use super::diagnose::habit;
use super::kernel::Kernel;
use super::{Feed, Scanner, Stop};
use crate::SyntaxError;

impl<F: Feed, K: Kernel> Scanner<F, K> {
    /// Passes a number and gives its text.
    #[inline(always)]
    pub fn number(&mut self) -> Result<&[u8], Stop> {
        let start = self.offset();
        match self.lookahead(0).number(|_| true) {
            Some(after) => self.catch_up(after.mark()),
            None => self.number_slowly()?,
        }
        Ok(self.text_since(start))
    }

    #[inline(never)]
    fn number_slowly(&mut self) -> Result<(), Stop> {
        let start = self.offset();
        let hold = self.hold();
        self.eat(b"-")?;
        let zero = self.eat(b"0")?;
        let mut well_formed = zero != self.digits()?;

        if well_formed && self.eat(b".")? {
            well_formed = self.digits()?;
        }
        if well_formed && self.eat(b"eE")? {
            self.eat(b"+-")?;
            well_formed = self.digits()?;
        }
        if !well_formed {
            return Err(self.malformed_number(start));
        }
        self.release(hold);
        Ok(())
    }

    #[cold]
    fn malformed_number(&mut self, start: u64) -> Stop {
        let wants_digit = !self.text_since(start).last().is_some_and(u8::is_ascii_digit);
        if wants_digit && self.byte().is_none() {
            return self.fail(SyntaxError::UnexpectedEnd);
        }
        self.seek(start);
        self.look_ahead("-Infinity,".len());
        let kind = habit(self.rest()).unwrap_or(SyntaxError::InvalidNumber);
        self.fail(kind)
    }

    #[inline(always)]
    fn eat(&mut self, choices: &[u8]) -> Result<bool, Stop> {
        let found = self.pull()?.is_some_and(|next| choices.contains(&next));
        self.position += usize::from(found);
        Ok(found)
    }

    /// Passes a run of digits, and tells whether there was one.
    fn digits(&mut self) -> Result<bool, Stop> {
        let start = self.offset();
        while self.pull()?.is_some_and(|byte| byte.is_ascii_digit()) {
            self.position += 1;
        }
        Ok(self.offset() > start)
    }
}
