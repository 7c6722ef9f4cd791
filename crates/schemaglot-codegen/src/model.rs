//! The types of a module, before they are written.

use proc_macro2::Ident;
use schemaglot::Value;
use schemaglot::value::{Kind, Kinds};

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
    /// One of the user's, or of another crate's.
    Path(String),
    /// One of the run-time `Maybe` types, by its name.
    Maybe(&'static str, Box<Self>),
}

impl Type {
    pub(crate) const VALUE: Self = Self::Given("Value");

    /// How many names it takes to write.
    pub(crate) fn size(&self) -> usize {
        1 + match self {
            Self::Nullable(inner)
            | Self::List(inner)
            | Self::Map(inner)
            | Self::Maybe(_, inner) => inner.size(),
            Self::Tuple(all) => all.iter().map(Self::size).sum(),
            _ => 0,
        }
    }
}

#[derive(Clone)]
pub(crate) struct Field {
    pub(crate) key: String,
    pub(crate) doc: Option<String>,
    pub(crate) of: Type,
    pub(crate) is_required: bool,
    pub(crate) takes_null: bool,
    pub(crate) default: Option<Value>,
}

#[derive(Clone)]
pub(crate) enum Content {
    One(Type),
    Fields(Vec<Field>),
}

#[derive(Clone)]
pub(crate) struct Variant {
    /// What documents call it, or else what it is named after.
    pub(crate) name: String,
    pub(crate) doc: Option<String>,
    pub(crate) content: Content,
}

/// A struct with named fields.
#[derive(Clone)]
pub(crate) struct Object {
    /// The members that have one value, and so need no field.
    pub(crate) constants: Vec<(String, Value)>,
    pub(crate) fields: Vec<Field>,
    /// The type of the values of its other keys, if it has any.
    pub(crate) others: Option<Type>,
    /// Whether a new one has the schema's defaults in its optional fields.
    pub(crate) starts_with_defaults: bool,
}

/// An array that may end before its typed elements do, or go on after them.
#[derive(Clone)]
pub(crate) struct TupleStruct {
    pub(crate) required: Vec<Type>,
    pub(crate) optional: Vec<Type>,
    /// The list of the later elements.
    pub(crate) rest: Option<Type>,
}

/// How a value shows that it is one variant.
#[derive(Clone)]
pub(crate) enum Test {
    Kinds(Kinds),
    /// It has one of these values under this key.
    Tag(String, Vec<Value>),
    Key(String),
    /// It has this kind, and is valid for the part of the schema with this name.
    Valid(Kind, String),
}

/// What a variant stands for.
#[derive(Clone)]
pub(crate) enum Case {
    Constant(Value),
    /// An object with only this key and this value.
    Tag(String, Value),
    /// An object with only this key.
    Keyed(String, Type),
    /// The values that pass any of the tests.
    Holding(Type, Vec<Test>),
}

impl Case {
    pub(crate) fn content(&self) -> Option<&Type> {
        match self {
            Self::Keyed(_, content) | Self::Holding(content, _) => Some(content),
            Self::Constant(_) | Self::Tag(..) => None,
        }
    }
}

#[derive(Clone)]
pub(crate) struct Alternative {
    pub(crate) name: String,
    pub(crate) doc: Option<String>,
    pub(crate) case: Case,
}

/// An enum whose variant the value itself shows.
#[derive(Clone)]
pub(crate) struct Enum {
    pub(crate) variants: Vec<Alternative>,
    pub(crate) default: Option<Value>,
}

impl Enum {
    pub(crate) fn is_enumeration(&self) -> bool {
        self.variants.iter().all(|variant| matches!(variant.case, Case::Constant(_)))
    }
}

#[derive(Clone)]
pub(crate) enum Body {
    Alias(Type),
    Newtype(Type),
    /// An enum whose variant is named by an object's only key.
    Union(Vec<Variant>),
    Object(Object),
    TupleStruct(TupleStruct),
    Enum(Enum),
}

impl Body {
    /// Each type that it has, and whether it has that in a map.
    pub(crate) fn types_mut(&mut self) -> Vec<(&mut Type, bool)> {
        fn of_fields(fields: &mut [Field]) -> Vec<(&mut Type, bool)> {
            fields.iter_mut().map(|it| (&mut it.of, false)).collect()
        }
        match self {
            Self::Alias(only) | Self::Newtype(only) => vec![(only, false)],
            Self::Object(Object { fields, others, .. }) => {
                of_fields(fields).into_iter().chain(others.as_mut().map(|it| (it, true))).collect()
            }
            Self::TupleStruct(TupleStruct { required, optional, rest }) => {
                required.iter_mut().chain(optional).chain(rest).map(|it| (it, false)).collect()
            }
            Self::Enum(choice) => choice
                .variants
                .iter_mut()
                .filter_map(|variant| match &mut variant.case {
                    Case::Keyed(_, content) | Case::Holding(content, _) => Some((content, false)),
                    Case::Constant(_) | Case::Tag(..) => None,
                })
                .collect(),
            Self::Union(variants) => variants
                .iter_mut()
                .flat_map(|variant| match &mut variant.content {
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
    /// Whether it belongs to an API's protocol, and is no type that the author has declared.
    pub(crate) is_of_protocol: bool,
}

pub(crate) struct Function {
    pub(crate) name: String,
    pub(crate) doc: Option<String>,
    pub(crate) input: Type,
    pub(crate) output: Type,
    pub(crate) needs_credentials: bool,
    /// The items for its output's success and for its errors, unless the user has replaced that type.
    pub(crate) halves: Option<[ItemId; 2]>,
}

/// The functions of a Telepact API, and the type of its credentials if it has any.
pub(crate) struct Service {
    pub(crate) functions: Vec<Function>,
    pub(crate) credentials: Option<Type>,
    pub(crate) response_headers: Type,
    /// The tags of the errors that come from no one function, and the item for those.
    pub(crate) shared_tags: std::collections::HashSet<String>,
    pub(crate) shared_error: Option<ItemId>,
}

impl Service {
    pub(crate) fn types_mut(&mut self) -> impl Iterator<Item = &mut Type> {
        let signatures = self.functions.iter_mut().flat_map(|it| [&mut it.input, &mut it.output]);
        signatures.chain(&mut self.credentials).chain([&mut self.response_headers])
    }
}

/// An item that stands for whole documents.
pub(crate) struct Document {
    pub(crate) item: ItemId,
    /// The root has none.
    pub(crate) entry: Option<String>,
}

pub(crate) struct Module {
    pub(crate) items: Vec<Item>,
    /// The items that are written. Each comes before the nameless ones that it needs.
    pub(crate) order: Vec<ItemId>,
    /// The items that get `from_json` and `to_json`.
    pub(crate) documents: Vec<Document>,
    pub(crate) service: Option<Service>,
}
