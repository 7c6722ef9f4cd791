//! A schema as it was written: definitions, with no edition's spelling left in them.

use std::sync::Mutex;

use foldhash::HashMap;

use crate::ir::Span;
use crate::{Edition, Value};

pub(crate) const OK: &str = "Ok_";
pub(crate) const RESULT: &str = "->";
pub(crate) const DOC: &str = "///";
pub(crate) const VALIDATION_ERRORS: &str = "errors.Validation_";

#[derive(Debug)]
pub(crate) struct Model {
    pub(crate) edition: Edition,
    pub(crate) definitions: Vec<Definition>,
    pub(crate) index: HashMap<String, usize>,
    /// From the model that it was last compared with.
    pub(crate) differences: Mutex<Option<Differences>>,
}

impl Model {
    pub(crate) fn get(&self, name: &str) -> Option<&Definition> {
        self.index.get(name).map(|&index| &self.definitions[index])
    }

    pub(crate) fn has_auth(&self) -> bool {
        self.get(self.edition.auth_type()).is_some()
    }
}

/// One definition of a schema, such as `struct.User` or `fn.getUser`.
#[derive(Debug)]
pub struct Definition {
    pub(crate) name: String,
    pub(crate) span: Span,
    pub(crate) doc: Option<String>,
    pub(crate) is_standard: bool,
    pub(crate) body: Body,
    /// The definitions that its values can contain directly, once the checks have found them.
    pub(crate) parts: Vec<usize>,
    /// Keys such as `$internal`, kept for writing.
    pub(crate) extras: Vec<(String, Value)>,
}

impl Definition {
    /// The name, with its prefix. That of a struct, a union or a function is also an
    /// [entry](crate::Schema::entry) of the schema.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The `///` docstring.
    pub fn doc(&self) -> Option<&str> {
        self.doc.as_deref()
    }

    /// Whether Telepact supplies it, as it does `fn.ping_`.
    pub fn is_standard(&self) -> bool {
        self.is_standard
    }

    /// Whether it can be the type of a field.
    pub fn is_type(&self) -> bool {
        !matches!(self.body, Body::Info(_) | Body::Errors(_) | Body::Headers { .. })
    }
}

#[derive(Debug)]
pub(crate) enum Body {
    Info(Value),
    Extension,
    Struct(Vec<Member>),
    Union(Vec<Variant>),
    Errors(Vec<Variant>),
    Function(Signature),
    Headers { request: Vec<Member>, response: Vec<Member> },
}

impl Body {
    /// The fields that a value of this type can have.
    pub(crate) fn value_members(&self) -> Vec<&Member> {
        match self {
            Self::Struct(members) => members.iter().collect(),
            Self::Union(variants) => members_of(variants).collect(),
            Self::Function(signature) => signature.arguments.iter().collect(),
            _ => Vec::new(),
        }
    }

    /// Every field and header that it declares.
    pub(crate) fn members(&self) -> Vec<&Member> {
        let mut members = self.value_members();
        match self {
            Self::Errors(variants) => members.extend(members_of(variants)),
            Self::Function(signature) => members.extend(members_of(&signature.result)),
            Self::Headers { request, response } => members.extend(request.iter().chain(response)),
            _ => {}
        }
        members
    }
}

fn members_of(variants: &[Variant]) -> impl Iterator<Item = &Member> {
    variants.iter().flat_map(|variant| &variant.members)
}

#[derive(Debug)]
pub(crate) struct Signature {
    pub(crate) arguments: Vec<Member>,
    pub(crate) result: Vec<Variant>,
    pub(crate) wanted_errors: WantedErrors,
    /// Whether it needs no credentials, even in a schema that has them.
    pub(crate) is_public: bool,
    /// The errors definitions that join its result, once the checks have found them.
    pub(crate) errors: Vec<usize>,
}

impl Signature {
    pub(crate) fn ok_members(&self) -> &[Member] {
        let ok = self.result.iter().find(|variant| variant.name == OK);
        ok.map_or(&[], |ok| &ok.members)
    }
}

#[derive(Debug)]
pub(crate) enum WantedErrors {
    All,
    Validation,
    Matching(regex_lite::Regex),
}

/// A field or a header. An optional field's name keeps its `!`.
#[derive(Debug)]
pub(crate) struct Member {
    pub(crate) name: String,
    pub(crate) span: Span,
    pub(crate) expression: Expression,
}

/// A tag and its fields.
#[derive(Debug)]
pub(crate) struct Variant {
    pub(crate) name: String,
    pub(crate) span: Span,
    pub(crate) doc: Option<String>,
    pub(crate) members: Vec<Member>,
}

/// A type. Containers have one parameter each, so it is a chain and needs no recursion.
#[derive(Clone, Debug, Default)]
pub(crate) struct Expression {
    /// Outermost first.
    pub(crate) layers: Vec<Layer>,
    pub(crate) name: String,
    pub(crate) is_nullable: bool,
    pub(crate) span: Option<Span>,
}

#[derive(Clone, Debug)]
pub(crate) struct Layer {
    pub(crate) container: Container,
    pub(crate) is_nullable: bool,
    pub(crate) span: Option<Span>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Container {
    List,
    Map,
}

pub(crate) const PRIMITIVES: [&str; 6] = ["boolean", "integer", "number", "string", "bytes", "any"];

/// What a name is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Type,
    Field,
    Header,
    Tag,
}

impl Role {
    pub(crate) fn admits(self, name: &str) -> bool {
        let is_word = |rest: &str| rest.bytes().all(|it| it.is_ascii_alphanumeric() || it == b'_');
        let lower =
            |name: &str| name.strip_prefix(|it: char| it.is_ascii_lowercase()).is_some_and(is_word);
        match self {
            Self::Type => name
                .strip_prefix(|it: char| it.is_ascii_alphabetic() || it == '_')
                .is_some_and(|rest| rest.chars().all(|it| it.is_alphanumeric() || it == '_')),
            Self::Field => lower(name.strip_suffix('!').unwrap_or(name)),
            Self::Header => name.strip_prefix('@').is_some_and(lower),
            Self::Tag => name.strip_prefix(|it: char| it.is_ascii_uppercase()).is_some_and(is_word),
        }
    }

    pub(crate) fn rule(self) -> &'static str {
        match self {
            Self::Type => "a definition looks like `struct.UserName` or `fn.getUser`",
            Self::Field => "a field looks like `userName`, or `userName!` if it is optional",
            Self::Header => "a header looks like `@traceId`",
            Self::Tag => "a tag looks like `NotFound`",
        }
    }
}

/// What is known of one model against another, so that each function need not walk them both.
#[derive(Debug)]
pub(crate) struct Differences {
    pub(crate) other: std::sync::Weak<Model>,
    /// For each definition, whether it or one that it contains has other names in the other model.
    pub(crate) reaches_change: Vec<bool>,
    /// The steps that are left for this pair of models.
    pub(crate) budget: schemaglot_engine::ir::Budget,
}
