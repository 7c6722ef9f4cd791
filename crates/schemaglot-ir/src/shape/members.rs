//! The shapes of objects: records and tagged unions.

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

/// A declared member of a [`Record`].
#[derive(Clone, Debug)]
pub struct Field {
    name: Arc<str>,
    node: NodeId,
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
    node: NodeId,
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
struct Table<T> {
    members: Vec<T>,
    by_name: Vec<u32>,
    name: fn(&T) -> &str,
}

impl<T> Table<T> {
    fn new(members: Vec<T>, name: fn(&T) -> &str) -> Self {
        let mut by_name: Vec<u32> = (0..members.len() as u32).collect();
        by_name.sort_by_key(|&index| name(&members[index as usize]));
        Self { members, by_name, name }
    }

    fn name_at(&self, index: u32) -> &str {
        (self.name)(&self.members[index as usize])
    }

    fn get(&self, name: &str) -> Option<&T> {
        let found = self.by_name.binary_search_by_key(&name, |&index| self.name_at(index)).ok()?;
        Some(&self.members[self.by_name[found] as usize])
    }

    fn repeated(&self) -> Option<&str> {
        let mut pairs = self.by_name.windows(2);
        pairs
            .find(|pair| self.name_at(pair[0]) == self.name_at(pair[1]))
            .map(|pair| self.name_at(pair[0]))
    }
}

/// Objects with declared fields. A key may repeat in a document; every occurrence is checked.
#[derive(Clone, Debug)]
pub struct Record {
    fields: Table<Field>,
    others: Option<NodeId>,
    prefix: Box<str>,
}

impl Record {
    /// Objects with these fields and no other keys.
    pub fn new(fields: impl IntoIterator<Item = Field>) -> Self {
        Self {
            fields: Table::new(fields.into_iter().collect(), Field::name),
            others: None,
            prefix: "".into(),
        }
    }

    /// Allows other keys, with values of type `others`.
    #[must_use]
    pub fn with_others(self, others: impl Into<Option<NodeId>>) -> Self {
        Self { others: others.into(), ..self }
    }

    /// Requires other keys to start with `prefix`.
    #[must_use]
    pub fn with_key_prefix(self, prefix: &str) -> Self {
        Self { prefix: prefix.into(), ..self }
    }

    /// The fields, in their declared order.
    pub fn fields(&self) -> &[Field] {
        &self.fields.members
    }

    /// The field called `name`.
    pub fn field(&self, name: &str) -> Option<&Field> {
        self.fields.get(name)
    }

    /// The type of the values of other keys, if they are allowed.
    pub fn others(&self) -> Option<NodeId> {
        self.others
    }

    /// What other keys must start with. It is empty if anything will do.
    pub fn key_prefix(&self) -> &str {
        &self.prefix
    }

    /// The type of the value of `key`, declared or not, if the key is allowed.
    pub fn node_for(&self, key: &str) -> Option<NodeId> {
        self.field(key).map(Field::node).or(self.others.filter(|_| key.starts_with(&*self.prefix)))
    }

    pub(crate) fn repeated_name(&self) -> Option<&str> {
        self.fields.repeated()
    }
}

/// Objects with exactly one member, whose key is a tag.
#[derive(Clone, Debug)]
pub struct Union {
    tags: Table<Tag>,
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

    pub(crate) fn repeated_name(&self) -> Option<&str> {
        self.tags.repeated()
    }
}

/// Objects in which one member names a variant, and the others fit that variant's record.
///
/// Each variant must be a [`Record`] that does not declare the key. If the key repeats in a
/// document, every occurrence must name the same variant.
#[derive(Clone, Debug)]
pub struct Tagged {
    key: Arc<str>,
    variants: Union,
}

impl Tagged {
    /// Objects whose `key` is the name of one of `variants`.
    pub fn new(key: &str, variants: impl IntoIterator<Item = Tag>) -> Self {
        Self { key: key.into(), variants: Union::new(variants) }
    }

    /// The key of the member that names the variant.
    pub fn key(&self) -> &str {
        &self.key
    }

    /// The variants, in their declared order.
    pub fn variants(&self) -> &[Tag] {
        self.variants.tags()
    }

    /// The variant called `name`.
    pub fn variant(&self, name: &str) -> Option<&Tag> {
        self.variants.tag(name)
    }

    pub(crate) fn repeated_name(&self) -> Option<&str> {
        self.variants.repeated_name()
    }
}
