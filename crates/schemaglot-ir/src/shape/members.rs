//! The named parts of objects, and the unions that a name chooses among.

use std::sync::Arc;

use crate::{NodeId, Span};

macro_rules! member_methods {
    () => {
        /// Sets the type of the value.
        #[must_use]
        pub fn with_node(self, node: NodeId) -> Self {
            Self { node, ..self }
        }

        /// Sets the documentation.
        #[must_use]
        pub fn with_doc<'a>(self, doc: impl Into<Option<&'a str>>) -> Self {
            Self { doc: doc.into().map(Arc::from), ..self }
        }

        /// Sets the place in the source.
        #[must_use]
        pub fn with_span(self, span: impl Into<Option<Span>>) -> Self {
            Self { span: span.into(), ..self }
        }

        /// Sets whether the dialect supplies it, and not the schema's author.
        #[must_use]
        pub fn with_built_in(self, is_built_in: bool) -> Self {
            Self { is_built_in, ..self }
        }

        /// Whether the dialect supplies it. Samples leave out such a field, and show such a tag last.
        pub fn is_built_in(&self) -> bool {
            self.is_built_in
        }

        /// The key, exactly as documents spell it.
        pub fn name(&self) -> &str {
            &self.name
        }

        /// The type of the value.
        pub fn node(&self) -> NodeId {
            self.node
        }

        /// The documentation.
        pub fn doc(&self) -> Option<&str> {
            self.doc.as_deref()
        }

        /// The place in the source.
        pub fn span(&self) -> Option<&Span> {
            self.span.as_ref()
        }
    };
}

/// A declared member of a [`Record`](super::Record).
#[derive(Clone, Debug)]
pub struct Field {
    name: Arc<str>,
    pub(super) node: NodeId,
    required: bool,
    is_built_in: bool,
    doc: Option<Arc<str>>,
    span: Option<Span>,
}

impl Field {
    /// A field that must be present.
    pub fn required(name: &str, node: NodeId) -> Self {
        Self { name: name.into(), node, required: true, is_built_in: false, doc: None, span: None }
    }

    /// A field that may be absent.
    pub fn optional(name: &str, node: NodeId) -> Self {
        Self::required(name, node).with_required(false)
    }

    /// Sets whether it must be present.
    #[must_use]
    pub fn with_required(self, required: bool) -> Self {
        Self { required, ..self }
    }

    /// Whether it must be present.
    pub fn is_required(&self) -> bool {
        self.required
    }

    member_methods!();
}

/// One case of a [`Union`], or one variant of a [`Tagged`].
#[derive(Clone, Debug)]
pub struct Tag {
    name: Arc<str>,
    pub(super) node: NodeId,
    is_built_in: bool,
    doc: Option<Arc<str>>,
    span: Option<Span>,
}

impl Tag {
    /// The case whose key is `name`.
    pub fn new(name: &str, node: NodeId) -> Self {
        Self { name: name.into(), node, is_built_in: false, doc: None, span: None }
    }

    member_methods!();
}

/// Members in their declared order, which can also be found by name.
#[derive(Clone, Debug)]
pub(super) struct Table<T> {
    pub(super) members: Vec<T>,
    by_name: Vec<u32>,
    name: fn(&T) -> &str,
}

impl<T> Table<T> {
    pub(super) fn new(members: Vec<T>, name: fn(&T) -> &str) -> Self {
        let mut by_name: Vec<u32> = (0..members.len() as u32).collect();
        by_name.sort_by_key(|&index| name(&members[index as usize]));
        Self { members, by_name, name }
    }

    fn name_at(&self, index: u32) -> &str {
        (self.name)(&self.members[index as usize])
    }

    pub(super) fn get(&self, name: &str) -> Option<&T> {
        let found = self.by_name.binary_search_by_key(&name, |&index| self.name_at(index)).ok()?;
        Some(&self.members[self.by_name[found] as usize])
    }

    pub(super) fn repeated(&self) -> Option<&str> {
        let mut pairs = self.by_name.windows(2);
        pairs
            .find(|pair| self.name_at(pair[0]) == self.name_at(pair[1]))
            .map(|pair| self.name_at(pair[0]))
    }
}

/// Objects with exactly one member, whose key is a tag.
#[derive(Clone, Debug)]
pub struct Union {
    pub(super) tags: Table<Tag>,
}

impl Union {
    /// A union of these cases.
    pub fn new(tags: impl IntoIterator<Item = Tag>) -> Self {
        Self { tags: Table::new(tags.into_iter().collect(), Tag::name) }
    }

    /// The cases, in their declared order.
    pub fn tags(&self) -> &[Tag] {
        &self.tags.members
    }

    /// The case called `name`.
    pub fn tag(&self, name: &str) -> Option<&Tag> {
        self.tags.get(name)
    }
}

/// A choice among records, in which one member of an object names the record that it must fit.
///
/// Each variant must be a [`Record`](crate::Record). The builder gives it the tag as its first field, so
/// a tool may take this for a plain [any-of](crate::Shape::as_any_of).
#[derive(Clone, Debug)]
pub struct Tagged {
    key: Arc<str>,
    pub(super) names: Union,
    pub(super) variants: Vec<NodeId>,
}

impl Tagged {
    /// Objects whose `key` is the name of one of `variants`.
    pub fn new(key: &str, variants: impl IntoIterator<Item = Tag>) -> Self {
        let names = Union::new(variants);
        Self { key: key.into(), variants: names.tags().iter().map(Tag::node).collect(), names }
    }

    /// The key of the member that names the variant.
    pub fn key(&self) -> &str {
        &self.key
    }

    /// The variants, in their declared order.
    pub fn variants(&self) -> &[Tag] {
        self.names.tags()
    }
}
