//! JSON Pointers that share their prefixes.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// One step into an array or an object.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Step {
    /// An element, from 0.
    Index(usize),
    /// A member, by its unescaped key.
    Key(Arc<str>),
}

impl From<usize> for Step {
    fn from(index: usize) -> Self {
        Self::Index(index)
    }
}

impl From<&str> for Step {
    fn from(key: &str) -> Self {
        Self::Key(key.into())
    }
}

/// A place in a document. It displays as RFC 6901 prescribes, and the default is the root.
///
/// ```
/// # use schemaglot_value::Pointer;
/// assert_eq!(Pointer::root().join("a/b").join(0).to_string(), "/a~1b/0");
/// ```
#[derive(Clone, Default)]
pub struct Pointer(Option<Arc<Link>>);

struct Link {
    parent: Pointer,
    step: Step,
}

impl Pointer {
    /// The whole document.
    pub const fn root() -> Self {
        Self(None)
    }

    /// Whether this is the whole document.
    pub fn is_root(&self) -> bool {
        self.0.is_none()
    }

    /// The pointer one step further in. It takes constant time.
    #[must_use]
    pub fn join(&self, step: impl Into<Step>) -> Self {
        Self(Some(Arc::new(Link { parent: self.clone(), step: step.into() })))
    }

    /// The steps, from the root.
    pub fn steps(&self) -> Vec<&Step> {
        let mut steps: Vec<&Step> = self.steps_outwards().collect();
        steps.reverse();
        steps
    }

    /// The innermost step, unless this is the whole document.
    pub fn last(&self) -> Option<&Step> {
        self.steps_outwards().next()
    }

    fn steps_outwards(&self) -> impl Iterator<Item = &Step> {
        let links = std::iter::successors(self.0.as_deref(), |link| link.parent.0.as_deref());
        links.map(|link| &link.step)
    }
}

impl Drop for Link {
    // The derived drop would recurse once a step.
    fn drop(&mut self) {
        let mut next = self.parent.0.take();
        while let Some(mut link) = next.and_then(Arc::into_inner) {
            next = link.parent.0.take();
        }
    }
}

impl fmt::Display for Pointer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.steps().into_iter().try_for_each(|step| match step {
            Step::Index(index) => write!(f, "/{index}"),
            Step::Key(key) => write!(f, "/{}", key.replace('~', "~0").replace('/', "~1")),
        })
    }
}

impl fmt::Debug for Pointer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_string().fmt(f)
    }
}

impl PartialEq for Pointer {
    fn eq(&self, other: &Self) -> bool {
        let mut pair = (&self.0, &other.0);
        while let (Some(own), Some(other)) = pair {
            if Arc::ptr_eq(own, other) || own.step != other.step {
                return Arc::ptr_eq(own, other);
            }
            pair = (&own.parent.0, &other.parent.0);
        }
        pair.0.is_none() && pair.1.is_none()
    }
}

impl Eq for Pointer {}

/// Step by step, so `/2` comes before `/10`, and a container before its parts.
impl Ord for Pointer {
    fn cmp(&self, other: &Self) -> Ordering {
        self.steps().cmp(&other.steps())
    }
}

impl PartialOrd for Pointer {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Pointer {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.steps_outwards().for_each(|step| Some(step).hash(state));
        // The end is marked, so that no pointer's hash starts as another's does.
        None::<&Step>.hash(state);
    }
}

impl<S: Into<Step>> FromIterator<S> for Pointer {
    fn from_iter<I: IntoIterator<Item = S>>(steps: I) -> Self {
        // Unlike `join`, this moves each parent, and so counts no references.
        let link = |parent, step: S| Self(Some(Arc::new(Link { parent, step: step.into() })));
        steps.into_iter().fold(Self::root(), link)
    }
}
