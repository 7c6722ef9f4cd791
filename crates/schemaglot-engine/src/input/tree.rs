//! Values in memory as input: `serde_json`'s, and our native ones.

use std::borrow::Cow;

use schemaglot_value::scan::kernel::Portable;
use schemaglot_value::scan::{Stop, key_fingerprint};
use schemaglot_value::{Kind, Location, SyntaxError, Value, bytes};
use serde_json::Value as Json;

use super::{Input, Read};
use crate::program::{FieldRule, Plain};

/// A handle to a value. The methods for one kind give nothing for another.
pub(crate) trait Tree<'v>: Copy {
    type Elements: Iterator;
    type Members: Iterator;

    fn kind(self) -> Kind;
    fn is_true(self) -> bool;
    fn number_class(self) -> Plain;
    /// A number's digits or a string's content.
    fn text(self) -> Cow<'v, str>;
    fn elements(self) -> Option<Self::Elements>;
    fn members(self) -> Option<Self::Members>;
    fn element(item: <Self::Elements as Iterator>::Item) -> Self;
    fn member(item: <Self::Members as Iterator>::Item) -> (&'v str, Self);

    fn is_native_null(self) -> bool {
        false
    }

    fn as_bytes(self) -> Option<Self> {
        None
    }
}

impl<'v> Tree<'v> for &'v Json {
    type Elements = std::slice::Iter<'v, Json>;
    type Members = serde_json::map::Iter<'v>;

    #[inline(always)]
    fn kind(self) -> Kind {
        match self {
            Json::Null => Kind::Null,
            Json::Bool(_) => Kind::Boolean,
            Json::Number(_) => Kind::Number,
            Json::String(_) => Kind::String,
            Json::Array(_) => Kind::Array,
            Json::Object(_) => Kind::Object,
        }
    }

    fn is_true(self) -> bool {
        matches!(self, Json::Bool(true))
    }

    #[inline(always)]
    fn number_class(self) -> Plain {
        match self {
            Json::Number(number) if number.is_f64() => Plain::FRACTIONS,
            Json::Number(number) if number.is_i64() => Plain::SMALL_INTEGERS,
            _ => Plain::NUMBERS,
        }
    }

    #[inline]
    fn text(self) -> Cow<'v, str> {
        self.as_str().map_or_else(|| self.to_string().into(), Cow::from)
    }

    #[inline(always)]
    fn elements(self) -> Option<Self::Elements> {
        if let Json::Array(elements) = self { Some(elements.iter()) } else { None }
    }

    #[inline(always)]
    fn members(self) -> Option<Self::Members> {
        if let Json::Object(members) = self { Some(members.iter()) } else { None }
    }

    #[inline(always)]
    fn element(element: Self) -> Self {
        element
    }

    #[inline(always)]
    fn member((key, value): (&'v String, Self)) -> (&'v str, Self) {
        (key, value)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Native<'v> {
    value: &'v Value,
    /// Serde writes a `Vec<u8>` as an array, which only the schema can tell to be binary data.
    as_bytes: bool,
}

impl<'v> Native<'v> {
    pub(crate) fn new(value: &'v Value) -> Self {
        Self { value: value.plain(), as_bytes: false }
    }

    fn bytes(self) -> Option<Vec<u8>> {
        let byte = |element: &Value| element.as_number()?.as_str().parse().ok();
        self.value.as_array()?.iter().map(byte).collect()
    }
}

impl<'v> Tree<'v> for Native<'v> {
    type Elements = std::slice::Iter<'v, Value>;
    type Members = std::slice::Iter<'v, (String, Value)>;

    fn kind(self) -> Kind {
        if self.as_bytes { Kind::String } else { self.value.kind() }
    }

    fn is_true(self) -> bool {
        self.value.as_bool() == Some(true)
    }

    fn number_class(self) -> Plain {
        Plain::NUMBERS
    }

    fn text(self) -> Cow<'v, str> {
        match self.value {
            Value::Number(number) => number.as_str().into(),
            Value::Array(_) => bytes::encode(&self.bytes().unwrap_or_default()).into(),
            string => string.text().unwrap_or_default(),
        }
    }

    fn elements(self) -> Option<Self::Elements> {
        self.value.as_array().map(|elements| elements.iter())
    }

    fn members(self) -> Option<Self::Members> {
        self.value.as_object().map(|members| members.iter())
    }

    fn element(element: &'v Value) -> Self {
        Self::new(element)
    }

    fn member((key, value): &'v (String, Value)) -> (&'v str, Self) {
        (key, Self::new(value))
    }

    fn is_native_null(self) -> bool {
        *self.value == Value::Null
    }

    fn as_bytes(self) -> Option<Self> {
        self.bytes().map(|_| Self { as_bytes: true, ..self })
    }
}

pub(crate) struct TreeInput<'v, T> {
    root: T,
    /// How many values come before the current one.
    offset: u64,
    text: Cow<'v, str>,
    failure: Option<SyntaxError>,
}

impl<'v, T: Tree<'v>> TreeInput<'v, T> {
    #[inline(always)]
    pub(crate) fn new(root: T) -> Self {
        Self { root, offset: 0, text: Cow::Borrowed(""), failure: None }
    }

    #[inline(always)]
    fn advance<Items: Iterator>(&mut self, items: &mut Option<Items>) -> Option<Items::Item> {
        let item = items.as_mut()?.next()?;
        self.offset += 1;
        Some(item)
    }

    #[inline]
    fn text(&mut self, at: T) -> &[u8] {
        self.text = at.text();
        self.text.as_bytes()
    }
}

impl<'v, T: Tree<'v>> Input for TreeInput<'v, T> {
    type At = T;
    type Member = (&'v str, T);
    type Number = T;
    type Elements = Option<T::Elements>;
    type Members = Option<T::Members>;
    type Hold = ();
    type Kernel = Portable;

    fn kernel(&self) -> Portable {
        Portable
    }

    fn begin(&mut self) -> Read<T> {
        Ok(self.root)
    }

    fn end(&mut self) -> Read {
        Ok(())
    }

    #[inline(always)]
    fn kind(&mut self, at: T) -> Read<Kind> {
        Ok(at.kind())
    }

    fn null(&mut self) -> Read {
        Ok(())
    }

    fn boolean(&mut self, at: T) -> Read<bool> {
        Ok(at.is_true())
    }

    #[inline(always)]
    fn number(&mut self, at: T) -> Read<(T, Plain)> {
        Ok((at, at.number_class()))
    }

    fn number_text(&mut self, at: T) -> &[u8] {
        self.text(at)
    }

    #[inline(always)]
    fn skip_string(&mut self, at: T) -> Read {
        // An array that is read as bytes takes up as many offsets as it otherwise would.
        self.offset += at.elements().map_or(0, Iterator::count) as u64;
        Ok(())
    }

    fn string(&mut self, at: T) -> Read<&[u8]> {
        self.skip_string(at)?;
        Ok(self.text(at))
    }

    #[inline(always)]
    fn open_array(&mut self, at: T) -> Read<(Self::Elements, Option<T>)> {
        let mut rest = at.elements();
        self.next_element(&mut rest).map(|first| (rest, first))
    }

    #[inline(always)]
    fn next_element(&mut self, rest: &mut Self::Elements) -> Read<Option<T>> {
        Ok(self.advance(rest).map(T::element))
    }

    #[inline(always)]
    fn open_object(&mut self, at: T) -> Read<(Self::Members, Option<Self::Member>)> {
        let mut rest = at.members();
        self.next_member(&mut rest).map(|first| (rest, first))
    }

    #[inline(always)]
    fn next_member(&mut self, rest: &mut Self::Members) -> Read<Option<Self::Member>> {
        Ok(self.advance(rest).map(T::member))
    }

    #[inline(always)]
    fn eat_key(&mut self, (key, _): Self::Member, field: &FieldRule) -> bool {
        *key == *field.name
    }

    #[inline(always)]
    fn key_fingerprint(&self, (key, _): Self::Member) -> Option<u64> {
        Some(key_fingerprint(key.as_bytes()))
    }

    fn key(&mut self, (key, _): Self::Member) -> Read<&[u8]> {
        self.text = key.into();
        Ok(self.text.as_bytes())
    }

    fn colon(&mut self) -> Read {
        Ok(())
    }

    fn value_of((_, value): Self::Member) -> T {
        value
    }

    fn offset(&self) -> u64 {
        self.offset
    }

    fn hold(&mut self) {}

    fn release(&mut self, (): ()) {}

    fn seek(&mut self, offset: u64) {
        self.offset = offset;
    }

    fn fail(&mut self, error: SyntaxError) -> Stop {
        self.failure = Some(error);
        Stop
    }

    fn take_failure(&mut self) -> std::io::Result<(SyntaxError, Option<Location>)> {
        Ok((self.failure.take().expect("a `Stop` comes with a failure"), None))
    }

    fn is_native_null(at: T) -> bool {
        at.is_native_null()
    }

    fn as_bytes(at: T) -> Option<T> {
        at.as_bytes()
    }
}
