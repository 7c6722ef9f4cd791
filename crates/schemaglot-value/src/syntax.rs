//! The ways in which text fails to be JSON.

use crate::text::Quoted;
use crate::{Cursor, Encoding, Location, Setting, coded_errors};

coded_errors! {
    /// Why a text cannot be read as JSON.
    pub enum SyntaxError {
        /// The text is empty, or holds only white space. A JSON text is exactly one value.
        #[code = "empty-input"]
        #[error("the input is empty: there is no JSON value in it")]
        Empty,
        /// The text ends inside a value. The file was probably cut off while it was being written
        /// or copied, or a closing quote or bracket is missing.
        #[code = "unexpected-end"]
        #[error("the input is cut off: it ends in the middle of a value")]
        UnexpectedEnd,
        /// The JSON grammar has no place for this character here. Look for a missing comma, colon,
        /// quote or bracket just before it.
        #[code = "unexpected-character"]
        #[error("expected {expected}, found {found}")]
        UnexpectedCharacter {
            /// What the grammar allows here.
            expected: &'static str,
            /// The character or word that stands here.
            found: Quoted,
        },
        /// JSON has no comments. Remove it.
        #[code = "comment"]
        #[error("JSON does not allow comments")]
        Comment,
        /// A comma follows the last element or member. Remove it.
        #[code = "trailing-comma"]
        #[error("JSON does not allow a trailing comma")]
        TrailingComma,
        /// JSON strings and keys stand in double quotes. Single quotes usually come from printing
        /// a Python or JavaScript value instead of serializing it.
        #[code = "single-quotes"]
        #[error("JSON strings take double quotes, not single quotes")]
        SingleQuotes,
        /// JSON has no `NaN` or `Infinity`. Write `null` or a string instead.
        #[code = "non-finite-number"]
        #[error("JSON numbers cannot be `NaN` or `Infinity`")]
        NonFiniteNumber,
        /// A number is an optional minus, digits with no leading zero, an optional fraction and an
        /// optional exponent. `01`, `+1`, `.5` and `1.` are not numbers.
        #[code = "invalid-number"]
        #[error("malformed number")]
        InvalidNumber,
        /// A backslash must be followed by one of `"\/bfnrt`, or by `u` and four hexadecimal
        /// digits. Write `\\` for a backslash itself, as in a Windows path.
        #[code = "invalid-escape"]
        #[error("invalid escape in a string")]
        InvalidEscape,
        /// A `\u` escape names half of a surrogate pair without the other half, so it is no
        /// character.
        #[code = "lone-surrogate"]
        #[error("this escape is half of a surrogate pair")]
        LoneSurrogate,
        /// A string holds a raw control character, such as a line break or a tab. Escape it, or
        /// add the closing quote that is missing before it.
        #[code = "control-character"]
        #[error("the control character {0:?} must be escaped in a string")]
        ControlCharacter(char),
        /// Something follows the value, where the text should end.
        #[code = "trailing-content"]
        #[error("unexpected text after the end of the value")]
        TrailingContent,
        /// A second value starts on a later line, as in JSON Lines. Pass `--lines`, or use
        /// `Validator::lines`, to check one document a line. For values that span lines, pass
        /// `--input stream`, or use `Validator::validate_each`.
        #[code = "multiple-documents"]
        #[error("a second document starts here; for JSON Lines, use {lines}, and for any values in a row, use {stream}")]
        #[settings(lines = Lines, stream = Stream)]
        MultipleDocuments,
        /// These bytes are not UTF-8. The file was probably saved in a legacy code page such as
        /// Windows-1252. Save it as UTF-8.
        #[code = "invalid-utf8"]
        #[error("byte {0:#04X} is not UTF-8; the text may be in a legacy code page such as Windows-1252")]
        InvalidUtf8(u8),
        /// The text is in UTF-16 or UTF-32. Save it as UTF-8. A schema in JSON or YAML may be in
        /// UTF-16, and so may a document that is checked as a file.
        #[code = "unsupported-encoding"]
        #[error("the text is encoded as {0}; save it as UTF-8")]
        UnsupportedEncoding(Encoding),
        /// Arrays and objects nest more deeply than the limit. Raise it with `--max-depth` or
        /// `Limits::with_max_depth`.
        #[code = "too-deep"]
        #[error("nesting is deeper than the limit of {0}; raise it with {limit}")]
        #[settings(limit = MaxDepth)]
        TooDeep(usize),
        /// A line, a key, a number, a string that has a format, or a value that must be read twice
        /// is larger than what may be held in memory. Raise the limit with `--max-held-bytes` or
        /// `Limits::with_max_held_bytes`.
        #[code = "too-large"]
        #[error("more than the limit of {0} bytes must be held at once; raise it with {limit}")]
        #[settings(limit = MaxHeldBytes)]
        TooLarge(usize),
        /// An object repeats a key where the verdict would depend on which occurrence a parser
        /// keeps: under a negation, a condition, a choice of exactly one, a count or a test of
        /// uniqueness. Remove the repeat.
        #[code = "repeated-key"]
        #[error("the key {0} is repeated, and the verdict may depend on which one counts")]
        RepeatedKey(Quoted),
        /// A pattern that looks around, refers back or has very large counts ran into its limit of
        /// steps, so the string is neither accepted nor refused. Any other runs in linear time.
        #[code = "pattern-too-costly"]
        #[error("the pattern {0} takes too many steps on this string")]
        PatternTooCostly(Quoted),
        /// A value in memory is of a sort that JSON lacks, such as NaN, a key that is no string or an
        /// object of a program's own class.
        #[code = "not-json"]
        #[error("JSON cannot hold {0}")]
        NotJson(Box<str>),
        /// To turn an integer from decimal into binary, or back, takes quadratic time. So the Python module
        /// converts none that is longer. Checking a text has no such limit.
        #[code = "integer-too-long"]
        #[error("an integer has more digits than the limit of {0}")]
        IntegerTooLong(usize),
    }
}

impl SyntaxError {
    /// The message, with the likely cause if the text at `location` shows one.
    pub fn message_at(&self, location: &Location) -> String {
        match self.cause_at(location) {
            Some(cause) => format!("{self}: {cause}"),
            None => self.to_string(),
        }
    }

    fn cause_at(&self, location: &Location) -> Option<String> {
        let is_trailing = *self == Self::TrailingContent;
        (is_trailing || matches!(self, Self::UnexpectedCharacter { .. })).then_some(())?;
        let (before, here) = location.excerpt().split_at(location.highlight().start);
        // An excerpt has escapes for what cannot be seen.
        let code = here
            .strip_prefix("\\u{")
            .and_then(|it| u32::from_str_radix(it.split_once('}')?.0, 16).ok());
        if let Some(code) = code.filter(|_| location.highlight().len() > 1) {
            let name = if code == 0xA0 { ", a no-break space," } else { "" };
            return Some(format!(
                "U+{code:04X}{name} cannot be seen, and is not white space in JSON"
            ));
        }
        match here.as_bytes() {
            [b'`', b'`', b'`', ..] | [b'~', b'~', b'~', ..] => {
                Some("this is a Markdown code fence; remove it".to_owned())
            }
            [b'{' | b'[' | b'"' | b'-' | b'0'..=b'9' | b't' | b'f' | b'n', ..] if is_trailing => {
                let cause = if before.trim_end().ends_with("\\r") {
                    "lines end with a carriage return (CR) alone; end them with LF, or"
                } else {
                    "a second value starts here; for values in a row,"
                };
                Some(format!("{cause} use {}", Setting::Stream))
            }
            _ => None,
        }
    }

    /// The settings that [`message_at`](Self::message_at) names beyond those of the error itself.
    pub fn settings_at(&self, location: &Location) -> &'static [Setting] {
        let is_second_value = *self == Self::TrailingContent && self.cause_at(location).is_some();
        if is_second_value { &[Setting::Stream] } else { &[] }
    }
}

/// A [`SyntaxError`] and its place.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{location}: {}", kind.message_at(location))]
pub struct ParseError {
    pub(crate) kind: SyntaxError,
    pub(crate) location: Location,
}

impl ParseError {
    /// An error about `text` as a whole.
    pub(crate) fn at_start(kind: SyntaxError, text: &[u8]) -> Self {
        Self { kind, location: Cursor::START.locate(text, 0..text.len()) }
    }

    /// What is wrong.
    pub fn kind(&self) -> &SyntaxError {
        &self.kind
    }

    /// Where it is.
    pub fn location(&self) -> &Location {
        &self.location
    }
}
