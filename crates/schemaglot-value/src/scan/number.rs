//! Finding the end of a number without computing its value.

use super::diagnose::habit;
use super::kernel::{BLOCK, Kernel};
use super::{Feed, Scanner, Stop};
use crate::SyntaxError;

/// What is known of a number just from passing over it.
#[derive(Clone, Copy, Debug)]
pub struct NumberShape {
    pub is_integer_literal: bool,
    pub length: usize,
}

impl<F: Feed, K: Kernel> Scanner<F, K> {
    #[inline(always)]
    pub fn number(&mut self) -> Result<NumberShape, Stop> {
        match self.short_decimal() {
            Some(shape) => {
                self.position += shape.length;
                Ok(shape)
            }
            None => self.number_slowly(),
        }
    }

    /// The number just passed.
    #[inline(always)]
    pub fn number_text(&self, shape: NumberShape) -> &[u8] {
        &self.feed.window()[self.position - shape.length..self.position]
    }

    /// Measures a well-formed number that has no exponent and ends within one block.
    #[inline(always)]
    fn short_decimal(&self) -> Option<NumberShape> {
        let text = self.feed.window().get(self.position..)?;
        let sign = usize::from(*text.first()? == b'-');
        let stops = !(self.classify(K::digits) | sign as u32);
        let point = stops.trailing_zeros() as usize;
        if point == sign || (*text.get(sign)? == b'0' && point != sign + 1) {
            return None;
        }
        let mut shape = NumberShape { is_integer_literal: true, length: point };
        let mut follower = *text.get(point)?;
        if follower == b'.' {
            let length = (stops & stops.wrapping_sub(1)).trailing_zeros() as usize;
            if length == point + 1 {
                return None;
            }
            shape = NumberShape { is_integer_literal: false, length };
            follower = *text.get(length)?;
        }
        (follower | 0x20 != b'e' && shape.length < BLOCK).then_some(shape)
    }

    #[inline(never)]
    fn number_slowly(&mut self) -> Result<NumberShape, Stop> {
        let start = self.offset();
        let hold = self.hold();
        self.eat(b"-")?;
        let zero = self.eat(b"0")?;
        let mut well_formed = zero != self.digits()?;
        let integer_end = self.offset();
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
        let length = (self.offset() - start) as usize;
        Ok(NumberShape { is_integer_literal: self.offset() == integer_end, length })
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
