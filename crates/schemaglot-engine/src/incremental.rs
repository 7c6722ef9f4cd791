//! Checking a text that arrives in pieces.

use std::fmt;

use schemaglot_value::scan::kernel::{Baseline, Best, Kernel};
use schemaglot_value::scan::{Scanner, SliceFeed, as_text};
use schemaglot_value::{Encoding, SyntaxError};

use crate::walk::{Pause, Progress};
use crate::{Report, Validator};

/// The check of one document whose text arrives in pieces, from [`Validator::incremental`].
///
/// Each call does the work for its own piece and waits for nothing, so it suits async code. It keeps
/// the text, up to [`Limits::max_held_bytes`](crate::Limits::max_held_bytes).
///
/// ```
/// # use schemaglot_engine::{Validator, ir::{Builder, List, Shape}};
/// # let mut builder = Builder::new();
/// # let flag = builder.add(Shape::BOOLEAN);
/// # let flags = builder.add(List::new(flag));
/// # let validator = Validator::new(&builder.finish(flags)?)?;
/// // The schema is a list of booleans.
/// let mut check = validator.incremental();
/// check.feed(b"[true, fa")?;
/// check.feed(b"lse]")?;
/// assert_eq!(check.finish()?, b"[true, false]");
///
/// assert!(validator.incremental().feed(b"[true, 0, fa").is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Incremental {
    validator: Validator,
    text: Vec<u8>,
    /// There is none once only the whole text can tell more.
    progress: Option<Progress>,
    refusal: Option<Report>,
    /// That of all the pieces, with any past the limit.
    length: usize,
}

impl Validator {
    /// Starts the check of a document whose text arrives in pieces.
    pub fn incremental(&self) -> Incremental {
        let (validator, progress) = (self.clone(), Some(Progress::new(&self.program, self.root)));
        Incremental { validator, text: Vec::new(), progress, refusal: None, length: 0 }
    }
}

impl Incremental {
    /// Takes the next piece, which may end anywhere.
    ///
    /// # Errors
    ///
    /// Gives the errors so far, once no continuation can make the document valid. That is when a faulty
    /// value has ended, or else the value around it that a rule needs whole. Later calls give the same.
    pub fn feed(&mut self, piece: &[u8]) -> Result<(), Report> {
        self.length = self.length.saturating_add(piece.len());
        self.check_size()?;
        self.text.extend_from_slice(piece);
        match self.advance(piece.len()) {
            Some(Pause::ForText) | None => {}
            Some(Pause::ForAll) => self.progress = None,
            Some(Pause::AtFault) => {
                let outcome = self.validator.validate(without_cut_token(&self.text));
                self.refusal = outcome.err().and_then(Report::without_early_end);
                self.progress = None;
            }
        }
        self.refusal.clone().map_or(Ok(()), Err)
    }

    /// The text so far.
    pub fn text(&self) -> &[u8] {
        &self.text
    }

    /// Ends the document, and gives its text.
    ///
    /// # Errors
    ///
    /// Gives what [`Validator::validate`] would for all the pieces together.
    pub fn finish(self) -> Result<Vec<u8>, Report> {
        self.check_size()?;
        if !self.progress.is_some_and(|it| it.is_complete(self.text.len())) {
            self.validator.validate(&self.text)?;
        }
        Ok(self.text)
    }

    fn check_size(&self) -> Result<(), Report> {
        let limit = self.validator.limits().max_held_bytes();
        if self.length > limit { Err(SyntaxError::TooLarge(limit).into()) } else { Ok(()) }
    }

    fn advance(&mut self, added: usize) -> Option<Pause> {
        let progress = self.progress.as_mut()?;
        if progress.offset == 0 && self.text.starts_with(Encoding::UTF8_MARK) {
            progress.offset = Encoding::UTF8_MARK.len();
        }
        let rest = &self.text[progress.offset..];
        // It would take long to find the start of a long number again for each of its digits.
        let has_only_digits = rest[rest.len().saturating_sub(added)..].iter().all(is_of_number);
        if has_only_digits || !progress.is_worth_resuming(rest) {
            return None;
        }
        let Some(text) = as_text(without_cut_token(rest)) else { return Some(Pause::AtFault) };
        Some(match Best::detect() {
            Some(kernel) => resume(&self.validator, progress, text, kernel),
            None => resume(&self.validator, progress, text, Baseline::new()),
        })
    }
}

fn resume(
    validator: &Validator,
    progress: &mut Progress,
    text: &str,
    kernel: impl Kernel,
) -> Pause {
    let mut walk = validator.walk_over(Scanner::new(SliceFeed::whole(text), kernel));
    // Their offsets count from the start of the document, which this text does not have.
    walk.unknown_values = None;
    walk.resume(progress, text.as_bytes())
}

fn is_of_number(byte: &u8) -> bool {
    matches!(byte, b'0'..=b'9' | b'+' | b'-' | b'.' | b'e' | b'E')
}

/// A text without a last character or number that the next piece may go on with.
fn without_cut_token(text: &[u8]) -> &[u8] {
    let last = text.iter().rev().take(4).position(|byte| byte & 0xC0 != 0x80);
    let cut = match last.map(|back| text.len() - 1 - back) {
        Some(start) if str::from_utf8(&text[start..]).is_err_and(|it| it.error_len().is_none()) => {
            start
        }
        _ => text.iter().rposition(|byte| !is_of_number(byte)).map_or(0, |at| at + 1),
    };
    &text[..cut]
}

/// It leaves out the text, which may hold secrets.
impl fmt::Debug for Incremental {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Incremental").field("length", &self.length).finish_non_exhaustive()
    }
}
