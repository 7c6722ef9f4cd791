//! From valid JSON text to a caller's type.

mod ahead;
mod containers;
mod key;
mod number;

use serde::de::value::SeqDeserializer;
use serde::de::{Deserialize, Deserializer, Error as _, Expected, Unexpected, Visitor};

use super::stack::{Recursing, StackFloor};
use super::{Guesses, Native, Outcome, Private, SerdeError, Site, Target, settle};
use crate::scan::{RawString, Tokens};
use crate::{STACK_MARGIN, bytes};

pub use ahead::{Ahead, Choose, choose};
pub(crate) use key::KeyReader;
pub(crate) use number::{Primitive, Wanted};

/// The stack that one level of a buffered value may take when serde goes through it again.
const STACK_PER_LEVEL: usize = 16 << 10;
const MAX_RESERVED_STACK: usize = 1 << 30;

/// Tells what the schema makes of the string at an offset. The offsets rise, except where the
/// reader starts over.
pub type StringForms<'g> = &'g mut dyn FnMut(usize) -> Option<(Site, Native)>;

/// Reads a text that is valid JSON, and nests about `depth` deep at most.
///
/// # Errors
///
/// Fails where the text does not fit `T`.
#[inline]
pub fn read<'de, T: Deserialize<'de>>(
    text: &'de str,
    depth: usize,
    guide: Option<StringForms<'_>>,
) -> Result<T, SerdeError> {
    read_with(text, depth, guide, false)
}

/// As [`read()`], but a float must keep every digit that its number is written with.
///
/// # Errors
///
/// Fails where the text does not fit `T`, or where a number would be rounded.
#[inline]
pub fn read_unrounded<'de, T: Deserialize<'de>>(
    text: &'de str,
    depth: usize,
    guide: Option<StringForms<'_>>,
) -> Result<T, SerdeError> {
    read_with(text, depth, guide, true)
}

#[inline]
fn read_with<'de, T: Deserialize<'de>>(
    text: &'de str,
    depth: usize,
    mut guide: Option<StringForms<'_>>,
    refuses_rounding: bool,
) -> Result<T, SerdeError> {
    let once = |guesses: &mut Guesses| {
        let mut reader = Reader {
            tokens: Tokens::new(text),
            scratch: String::new(),
            open_key: None,
            floor: StackFloor::current(),
            guide: guide.as_mut().map(|guide| &mut **guide as StringForms<'_>),
            guesses,
            refuses_rounding,
        };
        reader.tokens.peek();
        reader.part(|reader| T::deserialize(reader))
    };
    // The reader grows the stack as it goes, but has no say while serde empties a buffer.
    let needed = depth.saturating_mul(STACK_PER_LEVEL).min(MAX_RESERVED_STACK);
    stacker::maybe_grow(needed, needed + 2 * STACK_MARGIN, || settle(once))
        .map_err(|error| error.located_in(text))
}

/// Each method starts at the first byte of its value.
struct Reader<'de, 'g> {
    tokens: Tokens<'de>,
    /// The content of the last string that had escapes.
    scratch: String,
    /// The offset of the key whose value comes next.
    open_key: Option<usize>,
    floor: StackFloor,
    guide: Option<StringForms<'g>>,
    guesses: &'g mut Guesses,
    refuses_rounding: bool,
}

impl Recursing for Reader<'_, '_> {
    #[inline(always)]
    fn floor(&mut self) -> &mut StackFloor {
        &mut self.floor
    }
}

impl<'de> Reader<'de, '_> {
    #[inline(always)]
    fn first(&self) -> u8 {
        self.tokens.byte(self.tokens.at)
    }

    /// The error for a value of a kind that the type does not take.
    #[cold]
    fn refuse(&mut self, expected: &dyn Expected) -> SerdeError {
        let mut tokens = self.tokens;
        let found = match self.first() {
            b'n' => Unexpected::Unit,
            first @ (b't' | b'f') => Unexpected::Bool(first == b't'),
            b'"' => Unexpected::Str(tokens.string().content(&mut self.scratch)),
            b'[' => Unexpected::Seq,
            b'{' => Unexpected::Map,
            _ => Primitive::unexpected(tokens.number()),
        };
        SerdeError::invalid_type(found, expected)
    }

    #[inline(always)]
    fn is_at_number(&self) -> bool {
        matches!(self.first(), b'-'..=b'9')
    }

    #[inline(always)]
    fn number<V: Visitor<'de>>(&mut self, wanted: Wanted, visitor: V) -> Outcome<V::Value> {
        if !self.is_at_number() {
            return Err(self.refuse(&visitor));
        }
        let usual = match wanted {
            Wanted::I128 | Wanted::U128 => None,
            Wanted::Any | Wanted::F32 if self.refuses_rounding => self.short_float(wanted),
            _ => Primitive::read_usual(&mut self.tokens, wanted == Wanted::Any),
        };
        match usual {
            Some(number) => number.visit(visitor),
            None => self.unusual_number(wanted, visitor),
        }
    }

    /// Passes the number that starts here, if it is too short for an `f64` to round it.
    #[inline(always)]
    fn short_float(&mut self, wanted: Wanted) -> Option<Primitive> {
        let mut ahead = self.tokens;
        let number = Primitive::read_usual(&mut ahead, true)?;
        let is_short = wanted == Wanted::Any && ahead.at - self.tokens.at <= f64::DIGITS as usize;
        if !is_short {
            return None;
        }
        self.tokens = ahead;
        Some(number)
    }

    #[inline(never)]
    fn unusual_number<V: Visitor<'de>>(&mut self, wanted: Wanted, visitor: V) -> Outcome<V::Value> {
        let start = self.tokens.at;
        let token = self.tokens.number();
        let number = Primitive::of(token, wanted)?;
        if self.refuses_rounding {
            number::refuse_rounding(token, wanted)?;
        }
        if let (Primitive::F64(float), Target::Buffer) = (number, Target::of::<V::Value>()) {
            self.guesses.keep_digits(token, float, start);
        }
        number.visit(visitor)
    }

    /// What the schema makes of the string that starts here.
    #[inline(always)]
    fn native(&mut self) -> Option<(Site, Native)> {
        (self.guide.as_mut()?)(self.tokens.at)
    }

    /// Passes the value that starts here and gives its data, if it is Base64 by the schema.
    fn base64(&mut self) -> Option<Vec<u8>> {
        if self.first() != b'"' || !matches!(self.native(), Some((_, Native::Bytes))) {
            return None;
        }
        bytes::decode(self.tokens.string().content(&mut self.scratch).as_bytes())
    }

    #[inline(always)]
    fn string<V: Visitor<'de>>(&mut self, visitor: V) -> Outcome<V::Value> {
        let target = Target::of::<V::Value>();
        if let Target::Buffer | Target::LocalTime = target
            && let Some(native) = self.native()
        {
            return self.native_string(native, target, visitor);
        }
        match self.tokens.string() {
            RawString { text, has_escapes: false } => visitor.visit_borrowed_str(text),
            raw => visitor.visit_str(raw.content(&mut self.scratch)),
        }
    }

    fn native_string<V: Visitor<'de>>(
        &mut self,
        native: (Site, Native),
        target: Target,
        visitor: V,
    ) -> Outcome<V::Value> {
        let raw = self.tokens.string();
        let text = raw.content(&mut self.scratch);
        let as_text = |visitor: V| match raw.has_escapes {
            false => visitor.visit_borrowed_str(raw.text),
            true => visitor.visit_str(text),
        };
        if target == Target::Buffer {
            return self.guesses.visit(native, text, visitor, as_text);
        }
        match Guesses::full_time(text) {
            Some(full) => visitor.visit_str(full.as_str()),
            None => as_text(visitor),
        }
    }

    #[cold]
    fn bytes_as_elements<V: Visitor<'de>>(&mut self, visitor: V) -> Outcome<V::Value> {
        match self.base64() {
            Some(data) => SeqDeserializer::new(data.into_iter()).deserialize_any(visitor),
            None => Err(self.refuse(&visitor)),
        }
    }

    /// Looks at the first key of the object that starts here.
    fn refuse_reserved_key(&mut self) -> Outcome {
        let mut ahead = self.tokens;
        ahead.at += 1;
        if ahead.peek() == b'"' && matches!(ahead.byte(ahead.at + 1), b'$' | b'\\') {
            Private::refuse_as_first_key(ahead.string().content(&mut self.scratch))?;
        }
        Ok(())
    }
}

macro_rules! numbers {
    ($($wanted:ident: $($method:ident)*;)*) => {$($(
        #[inline]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
            self.number(Wanted::$wanted, visitor)
        }
    )*)*};
}

macro_rules! aliases {
    ($($method:ident($($unused:ty),*) = $other:ident;)*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, $(_: $unused,)* visitor: V) -> Outcome<V::Value> {
            self.$other(visitor)
        }
    )*};
}

impl<'de> Deserializer<'de> for &mut Reader<'de, '_> {
    type Error = SerdeError;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
        let target = Target::of::<V::Value>();
        match self.first() {
            b'"' => self.string(visitor),
            b'[' => self.array(visitor),
            b'{' => {
                if let Target::Buffer | Target::Json = target {
                    self.refuse_reserved_key()?;
                }
                self.object(visitor)
            }
            b'n' => self.deserialize_unit(visitor),
            b't' | b'f' => self.deserialize_bool(visitor),
            _ if target == Target::Json && Private::json_numbers_keep_digits() => {
                Private::visit_json_number(self.tokens.number(), visitor)
            }
            _ if target == Target::Buffer && self.guesses.keeps_digits => {
                self.unusual_number(Wanted::Any, visitor)
            }
            _ => self.number(Wanted::Any, visitor),
        }
    }

    for_each_number!(numbers);

    aliases! {
        deserialize_char() = deserialize_str;
        deserialize_string() = deserialize_str;
        deserialize_identifier() = deserialize_str;
        deserialize_byte_buf() = deserialize_bytes;
        deserialize_unit_struct(&'static str) = deserialize_unit;
        deserialize_tuple(usize) = deserialize_seq;
        deserialize_tuple_struct(&'static str, usize) = deserialize_seq;
    }

    #[inline]
    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
        let first @ (b't' | b'f') = self.first() else { return Err(self.refuse(&visitor)) };
        self.tokens.at += if first == b't' { "true".len() } else { "false".len() };
        visitor.visit_bool(first == b't')
    }

    #[inline]
    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
        if self.first() == b'"' { self.string(visitor) } else { Err(self.refuse(&visitor)) }
    }

    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
        if self.first() != b'"' {
            return self.deserialize_seq(visitor);
        }
        if let Some(data) = self.base64() {
            return visitor.visit_byte_buf(data);
        }
        match self.tokens.string() {
            RawString { text, has_escapes: false } => visitor.visit_borrowed_bytes(text.as_bytes()),
            raw => visitor.visit_bytes(raw.content(&mut self.scratch).as_bytes()),
        }
    }

    #[inline]
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
        if self.first() != b'n' {
            return visitor.visit_some(self);
        }
        self.tokens.at += "null".len();
        visitor.visit_none()
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
        let mut ahead = self.tokens;
        ahead.at += 1;
        match self.first() {
            b'n' => self.tokens.at += "null".len(),
            // A tag without fields is `{"Tag": {}}`, and a unit variant should be able to take it.
            b'{' if ahead.peek() == b'}' => self.tokens.at = ahead.at + 1,
            _ => return Err(self.refuse(&visitor)),
        }
        visitor.visit_unit()
    }

    #[inline]
    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Outcome<V::Value> {
        if name == Private::RAW_VALUE {
            let start = self.tokens.at;
            self.tokens.skip();
            Private::visit_raw(self.tokens.since(start), visitor)
        } else if name == Private::AHEAD {
            visitor.visit_seq(ahead::TextThenValue { reader: self, given: 0 })
        } else if name == Private::TOKEN && self.is_at_number() {
            visitor.visit_borrowed_bytes(self.tokens.number().as_bytes())
        } else if name == Private::DIGITS && self.is_at_number() {
            Private::visit_digits(self.tokens.number(), visitor)
        } else {
            visitor.visit_newtype_struct(self)
        }
    }

    #[inline]
    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
        if self.first() == b'[' { self.array(visitor) } else { self.bytes_as_elements(visitor) }
    }

    #[inline]
    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
        if self.first() == b'{' { self.object(visitor) } else { Err(self.refuse(&visitor)) }
    }

    #[inline]
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Outcome<V::Value> {
        if self.first() == b'[' { self.array(visitor) } else { self.deserialize_map(visitor) }
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Outcome<V::Value> {
        match self.first() {
            b'{' => self.tagged(visitor),
            b'"' => KeyReader::of(self.tokens.string(), &mut self.scratch)
                .deserialize_enum(name, variants, visitor),
            _ => Err(self.refuse(&visitor)),
        }
    }

    #[inline]
    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
        self.tokens.skip();
        visitor.visit_unit()
    }
}
