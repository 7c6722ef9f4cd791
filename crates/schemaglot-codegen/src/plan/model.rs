//! The types of a module, before they are written.

use proc_macro2::Ident;
use schemaglot::value::Kinds;

/// An index into [`Module::items`].
pub(crate) type ItemId = usize;

#[derive(Clone, PartialEq)]
pub(crate) enum Type {
    /// One that is named the same in every module, such as `u8` or `Value`.
    Given(&'static str),
    Null,
    Item(ItemId),
    Boxed(ItemId),
    Nullable(Box<Self>),
    List(Box<Self>),
    Map(Box<Self>),
    Tuple(Vec<Self>),
}

impl Type {
    pub(crate) const VALUE: Self = Self::Given("Value");
}

pub(crate) struct Field {
    pub(crate) key: String,
    pub(crate) doc: Option<String>,
    pub(crate) of: Type,
    pub(crate) is_required: bool,
    pub(crate) takes_null: bool,
}

pub(crate) enum Content {
    Nothing,
    One(Type),
    Fields(Vec<Field>),
}

pub(crate) struct Variant {
    /// What documents call it, or else what it is named after.
    pub(crate) name: String,
    pub(crate) doc: Option<String>,
    pub(crate) content: Content,
}

/// How a document shows which variant it is.
pub(crate) enum Marking {
    /// It is the variant's name, or has that as its only key.
    Outer,
    /// It has the variant's name under this key.
    Inner(String),
    /// Each variant has kinds of its own.
    ByKind(Vec<Kinds>),
    /// Each variant requires a key that no other allows.
    ByKey(Vec<String>),
}

pub(crate) enum Body {
    Alias(Type),
    Newtype(Type),
    /// With the type of the values of its other keys, if it has any.
    Struct(Vec<Field>, Option<Type>),
    Enum(Vec<Variant>, Marking),
}

impl Body {
    /// Each type that it has, and whether it has that in a map.
    pub(crate) fn types_mut(&mut self) -> Vec<(&mut Type, bool)> {
        fn of_fields(fields: &mut [Field]) -> Vec<(&mut Type, bool)> {
            fields.iter_mut().map(|it| (&mut it.of, false)).collect()
        }
        match self {
            Self::Alias(only) | Self::Newtype(only) => vec![(only, false)],
            Self::Struct(fields, others) => {
                of_fields(fields).into_iter().chain(others.as_mut().map(|it| (it, true))).collect()
            }
            Self::Enum(variants, _) => variants
                .iter_mut()
                .flat_map(|variant| match &mut variant.content {
                    Content::Nothing => Vec::new(),
                    Content::One(only) => vec![(only, false)],
                    Content::Fields(fields) => of_fields(fields),
                })
                .collect(),
        }
    }
}

pub(crate) struct Item {
    pub(crate) name: Ident,
    pub(crate) doc: Option<String>,
    pub(crate) body: Body,
}

pub(crate) struct Function {
    pub(crate) name: String,
    pub(crate) doc: Option<String>,
    pub(crate) input: Type,
    pub(crate) output: Type,
}

/// The functions of a Telepact API, and the type of its credentials if it has any.
pub(crate) struct Service {
    pub(crate) functions: Vec<Function>,
    pub(crate) credentials: Option<Type>,
}

/// The first item is the root.
pub(crate) struct Module {
    pub(crate) items: Vec<Item>,
    pub(crate) service: Option<Service>,
}
