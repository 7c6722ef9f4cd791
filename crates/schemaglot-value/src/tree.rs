//! A JSON tree with byte spans, for the parsers of schemas.

use std::ops::Range;
use std::str::FromStr;

use crate::scan::kernel::Baseline;
use crate::scan::{Failure, Scanner, SliceFeed, Stop, as_text};
use crate::{Kind, Limits, Number, ParseError, Pointer, SyntaxError, Value, with_stack};

/// A JSON value and the bytes that it came from.
///
/// ```
/// # use schemaglot_value::{Limits, tree::Json};
/// let json = Json::parse(br#"{"a": [true]}"#, &Limits::new())?;
/// assert_eq!(json.get("a").unwrap().span, 6..12);
/// # Ok::<(), schemaglot_value::ParseError>(())
/// ```
#[derive(Debug)]
pub struct Json {
    /// The value.
    pub data: Data,
    /// Its bytes in the text.
    pub span: Range<usize>,
}

/// The content of a [`Json`] node.
#[derive(Clone, Debug)]
pub enum Data {
    /// `null`.
    Null,
    /// `true` or `false`.
    Boolean(bool),
    /// A number.
    Number(Number),
    /// A string, unescaped.
    String(String),
    /// An array.
    Array(Vec<Json>),
    /// An object, in order, with any repeated keys.
    Object(Vec<Member>),
}

/// A key and its value.
#[derive(Clone, Debug)]
pub struct Member {
    /// The key, unescaped.
    pub key: String,
    /// The key's bytes in the text.
    pub span: Range<usize>,
    /// The value.
    pub value: Json,
}

impl Json {
    /// Parses one JSON text.
    ///
    /// # Errors
    ///
    /// Fails at the first place where the text is not JSON, or nests beyond the limit.
    pub fn parse(text: &[u8], limits: &Limits) -> Result<Self, ParseError> {
        Parser::run(text, limits, |parser| {
            let json = parser.first_value()?;
            parser.scanner.end().map(|()| json)
        })
    }

    /// Parses the value that `text` starts with, and does not look at what follows.
    ///
    /// # Errors
    ///
    /// Fails if that value is malformed or nested too deep.
    pub fn parse_first(text: &[u8], limits: &Limits) -> Result<Self, ParseError> {
        Parser::run(text, limits, Parser::first_value)
    }

    /// The kind of the value.
    pub fn kind(&self) -> Kind {
        match self.data {
            Data::Null => Kind::Null,
            Data::Boolean(_) => Kind::Boolean,
            Data::Number(_) => Kind::Number,
            Data::String(_) => Kind::String,
            Data::Array(_) => Kind::Array,
            Data::Object(_) => Kind::Object,
        }
    }

    /// The text, if this is a string.
    pub fn as_str(&self) -> Option<&str> {
        if let Data::String(text) = &self.data { Some(text) } else { None }
    }

    /// The value of a boolean.
    pub fn as_bool(&self) -> Option<bool> {
        if let Data::Boolean(value) = self.data { Some(value) } else { None }
    }

    /// The elements, if this is an array.
    pub fn as_array(&self) -> Option<&[Json]> {
        if let Data::Array(elements) = &self.data { Some(elements) } else { None }
    }

    /// The members, if this is an object.
    pub fn as_object(&self) -> Option<&[Member]> {
        if let Data::Object(members) = &self.data { Some(members) } else { None }
    }

    /// The first value of `key`, if this is an object that has it.
    pub fn get(&self, key: &str) -> Option<&Json> {
        self.as_object()?.iter().find(|member| member.key == key).map(|member| &member.value)
    }

    /// Whether it is an object whose member `key` is `true`.
    pub fn is_set(&self, key: &str) -> bool {
        self.get(key).and_then(Self::as_bool) == Some(true)
    }

    /// The pointer to the innermost value or key that has all of `span`.
    pub fn pointer_to(&self, span: &Range<usize>) -> Pointer {
        let covers = |outer: &Range<usize>, inner: &Range<usize>| {
            outer.start <= inner.start && inner.end <= outer.end
        };
        let (mut json, mut pointer) = (self, Pointer::root());
        while json.span != *span {
            // A YAML alias has the span of its anchor, which may lie elsewhere.
            let holds = |part: &Json| covers(&part.span, span) && covers(&json.span, &part.span);
            let mut members = json.as_object().unwrap_or_default().iter();
            if let Some(member) = members.find(|it| covers(&it.span, span) || holds(&it.value)) {
                (json, pointer) = (&member.value, pointer.join(member.key.as_str()));
            } else if let Some((index, element)) =
                json.as_array().unwrap_or_default().iter().enumerate().find(|it| holds(it.1))
            {
                (json, pointer) = (element, pointer.join(index));
            } else {
                break;
            }
        }
        pointer
    }

    /// The same value without spans.
    pub fn to_value(&self) -> Value {
        with_stack(|| match &self.data {
            Data::Null => Value::Null,
            Data::Boolean(value) => Value::Boolean(*value),
            Data::Number(number) => Value::Number(number.clone()),
            Data::String(text) => Value::String(text.clone()),
            Data::Array(elements) => Value::array(elements.iter().map(Self::to_value)),
            Data::Object(members) => {
                Value::object(members.iter().map(|member| (&member.key, member.value.to_value())))
            }
        })
    }
}

impl Clone for Json {
    fn clone(&self) -> Self {
        with_stack(|| Self { data: self.data.clone(), span: self.span.clone() })
    }
}

impl Drop for Json {
    fn drop(&mut self) {
        if matches!(self.data, Data::Array(_) | Data::Object(_)) {
            with_stack(|| self.data = Data::Null);
        }
    }
}

struct Parser<'a> {
    scanner: Scanner<SliceFeed<'a>, Baseline>,
    max_depth: usize,
}

impl<'a> Parser<'a> {
    fn run(
        text: &'a [u8],
        limits: &Limits,
        read: impl FnOnce(&mut Self) -> Result<Json, Stop>,
    ) -> Result<Json, ParseError> {
        let scanner = Scanner::new(SliceFeed::new(text), Baseline::new());
        let mut parser = Self { scanner, max_depth: limits.max_depth() };
        read(&mut parser).map_err(|Stop| match parser.scanner.take_failure() {
            Failure::Syntax(error) => error,
            Failure::Io(_) => unreachable!("a slice cannot fail to be read"),
        })
    }

    fn first_value(&mut self) -> Result<Json, Stop> {
        self.scanner.refuse_other_encodings()?;
        self.scanner.begin()?;
        self.value(0)
    }

    fn offset(&self) -> usize {
        self.scanner.offset() as usize
    }

    fn value(&mut self, depth: usize) -> Result<Json, Stop> {
        let kind = self.scanner.kind()?;
        let start = self.offset();
        let data = match kind {
            Kind::Null => self.scanner.null().map(|()| Data::Null)?,
            Kind::Boolean => Data::Boolean(self.scanner.boolean()?),
            Kind::Number => Data::Number(Number::from_token(self.scanner.number()?)),
            Kind::String => Data::String(self.string()?),
            _ if depth == self.max_depth => {
                return Err(self.scanner.fail(SyntaxError::TooDeep(self.max_depth)));
            }
            Kind::Array => with_stack(|| self.array(depth + 1))?,
            Kind::Object => with_stack(|| self.object(depth + 1))?,
        };
        Ok(Json { data, span: start..self.offset() })
    }

    fn string(&mut self) -> Result<String, Stop> {
        Ok(as_text(self.scanner.string()?).expect("the scanner has checked it").to_owned())
    }

    fn array(&mut self, depth: usize) -> Result<Data, Stop> {
        let mut elements = Vec::new();
        let mut more = self.scanner.open(b']', depth)?;
        while more {
            elements.push(self.value(depth)?);
            more = self.scanner.next(b']', depth)?;
        }
        Ok(Data::Array(elements))
    }

    fn object(&mut self, depth: usize) -> Result<Data, Stop> {
        let mut members = Vec::new();
        let mut more = self.scanner.open(b'}', depth)?;
        while more {
            self.scanner.expect_key()?;
            let start = self.offset();
            let key = self.string()?;
            let span = start..self.offset();
            self.scanner.colon()?;
            members.push(Member { key, span, value: self.value(depth)? });
            more = self.scanner.next(b'}', depth)?;
        }
        Ok(Data::Object(members))
    }
}

impl FromStr for Value {
    type Err = ParseError;

    /// Parses JSON without a schema, under the default [`Limits`].
    fn from_str(text: &str) -> Result<Self, ParseError> {
        Json::parse(text.as_bytes(), &Limits::new()).map(|json| json.to_value())
    }
}

impl FromStr for Number {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        match text.parse()? {
            Value::Number(number) => Ok(number),
            _ => Err(ParseError::at_start(SyntaxError::InvalidNumber, text.as_bytes())),
        }
    }
}
