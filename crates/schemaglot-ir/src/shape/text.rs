//! Strings with a length or a pattern, and checks that need a library.

use std::fmt;
use std::sync::Arc;

use schemaglot_value::scan::as_text;
use schemaglot_value::text::count;

use crate::{Description, Span};

/// A test of strings. Unlike a [`Refinement`](crate::Refinement) it sees the text in place, so it
/// costs no copy, and it can test keys.
///
/// ```
/// use std::sync::Arc;
///
/// use schemaglot_ir::{Description, Matcher, Pattern, Text};
///
/// struct Hex;
///
/// impl Matcher for Hex {
///     fn matches(&self, text: &str) -> Option<bool> {
///         Some(text.bytes().all(|byte| byte.is_ascii_hexdigit()))
///     }
///
///     fn may_give_up(&self) -> bool {
///         false
///     }
/// }
///
/// // Add this shape to a `Builder`.
/// let shape = Text::new().with_pattern(Pattern::new(Description::Format("hex".into()), Arc::new(Hex)));
/// assert_eq!((shape.admits("c0ffee"), shape.admits("tea")), (Some(true), Some(false)));
/// ```
pub trait Matcher: Send + Sync {
    /// Whether `text` passes, or `None` if finding out takes too long. That is always an error.
    fn matches(&self, text: &str) -> Option<bool>;

    /// Whether [`matches`](Self::matches) may ever give `None`. If it never does, say so: the engine
    /// is then free to run alternatives together, which is faster.
    fn may_give_up(&self) -> bool {
        true
    }

    /// As [`matches`](Self::matches), for bytes that are known to be UTF-8. A matcher that works on
    /// bytes can override it, and so spare each string a second check of that. Either may be called,
    /// so they must agree.
    fn matches_bytes(&self, text: &[u8]) -> Option<bool> {
        self.matches(as_text(text)?)
    }

    /// A string that is likely to pass, for samples. Different seeds should give different ones.
    fn example(&self, seed: u64) -> Option<String> {
        let _ = seed;
        None
    }

    /// An automaton that accepts exactly the strings that pass, if there is one. With it, a comparison
    /// can prove that one pattern takes all that another does.
    fn automaton(&self) -> Option<Box<dyn Automaton>> {
        None
    }
}

/// A deterministic automaton over characters. It may build its states as they are asked for, and
/// its methods give `None` once that takes too much memory.
pub trait Automaton {
    /// The characters at which its behaviour may change. It treats alike all from one of these up to
    /// the next.
    fn boundaries(&self) -> Vec<char>;

    /// The state before the first character.
    fn start(&mut self) -> Option<usize>;

    /// The state after one more character.
    fn next(&mut self, state: usize, character: char) -> Option<usize>;

    /// Whether a string that ends in this state passes.
    fn accepts(&mut self, state: usize) -> Option<bool>;

    /// Whether it is plain that no string that goes through this state passes.
    fn is_dead(&self, state: usize) -> bool;
}

/// A [`Matcher`] with its description and its place. Equality is by the description.
#[derive(Clone)]
pub struct Pattern {
    matcher: Arc<dyn Matcher>,
    description: Description,
    span: Option<Span>,
}

impl Pattern {
    /// The strings that `matcher` passes.
    pub fn new(description: Description, matcher: Arc<dyn Matcher>) -> Self {
        Self { matcher, description, span: None }
    }

    /// Sets the place in the source.
    #[must_use]
    pub fn with_span(self, span: impl Into<Option<Span>>) -> Self {
        Self { span: span.into(), ..self }
    }

    /// The test.
    pub fn matcher(&self) -> &dyn Matcher {
        &*self.matcher
    }

    /// What it means.
    pub fn description(&self) -> &Description {
        &self.description
    }

    /// The place in the source.
    pub fn span(&self) -> Option<&Span> {
        self.span.as_ref()
    }
}

impl PartialEq for Pattern {
    fn eq(&self, other: &Self) -> bool {
        self.description == other.description
    }
}

impl Eq for Pattern {}

impl fmt::Debug for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.description.fmt(f)
    }
}

/// Strings within bounds on their length in characters, which pass some patterns.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Text {
    min: u64,
    max: Option<u64>,
    patterns: Vec<Pattern>,
}

impl Text {
    /// Every string.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the least and the greatest length.
    #[must_use]
    pub fn with_length(self, min: u64, max: Option<u64>) -> Self {
        Self { min, max, ..self }
    }

    /// Adds a pattern that each string must pass.
    #[must_use]
    pub fn with_pattern(mut self, pattern: Pattern) -> Self {
        self.patterns.push(pattern);
        self
    }

    /// The least length.
    pub fn min_length(&self) -> u64 {
        self.min
    }

    /// The greatest length, if there is one.
    pub fn max_length(&self) -> Option<u64> {
        self.max
    }

    /// The patterns.
    pub fn patterns(&self) -> &[Pattern] {
        &self.patterns
    }

    /// Whether `text` has a length within the bounds.
    #[inline]
    pub fn admits_length(&self, text: &str) -> bool {
        let (bytes, max) = (text.len() as u64, self.max.unwrap_or(u64::MAX));
        (bytes.div_ceil(4) >= self.min && bytes <= max)
            || (self.min..=max).contains(&(text.chars().count() as u64))
    }

    /// Whether `text` is in the set, or `None` if a pattern gives up.
    #[inline]
    pub fn admits(&self, text: &str) -> Option<bool> {
        let passes =
            |so_far: bool, pattern: &Pattern| Some(so_far && pattern.matcher.matches(text)?);
        self.patterns.iter().try_fold(self.admits_length(text), passes)
    }
}

/// In words, to follow "expected".
impl fmt::Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a string")?;
        match (self.min, self.max) {
            (0, None) => {}
            (min, None) => write!(f, " of at least {}", count(min, "character"))?,
            (0, Some(max)) => write!(f, " of at most {}", count(max, "character"))?,
            (min, Some(max)) if min == max => write!(f, " of {}", count(max, "character"))?,
            (min, Some(max)) => write!(f, " of {min} to {max} characters")?,
        }
        self.patterns.first().map_or(Ok(()), |first| write!(f, " with {}", first.description))
    }
}
