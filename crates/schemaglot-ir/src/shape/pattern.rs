//! Tests of strings that need a library.

use std::fmt;
use std::sync::Arc;

use schemaglot_value::scan::as_text;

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
