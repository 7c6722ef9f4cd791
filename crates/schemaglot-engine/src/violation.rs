//! One error in a document.

use std::fmt;
use std::sync::Arc;

use schemaglot_ir::{
    Aspect, Claim, Coded, Diagnostic, Field, NodeId, Schema, Shape, Span, StringSet, Tag, TextForm,
};
use schemaglot_value::text::{did_you_mean, quote};
use schemaglot_value::{Kind, Kinds, Location, Pointer, Setting, SyntaxError};
use serde::{Serialize, Serializer};

use crate::program::Program;
use crate::trail::Trail;
use crate::{Mismatch, advice};

/// One error in a document: what it is, where it is, and which part of the schema it breaks.
#[derive(Clone)]
pub struct Violation {
    cause: Cause,
    pointer: Pointer,
    /// While it is being weighed, this has the steps that follow its pointer.
    pub(crate) trail: Trail,
    pub(crate) location: Option<Location>,
    /// Where the walk was, so that an error which was only being weighed can be located later.
    pub(crate) offset: u64,
    /// For a scalar: the type that it stands in, and the other kinds of value that this would take.
    other_kinds: Option<(NodeId, Kinds)>,
    /// The closest alternative, if this is the first error of an any-of that had several to try.
    pub(crate) alternative: Option<NodeId>,
    /// Searching for a likely spelling is slow, so only a document's first errors get one.
    pub(crate) has_spelling_help: bool,
    /// Words that replace those of the cause.
    pub(crate) message: Option<Box<str>>,
    /// The settings that those words name.
    pub(crate) settings: &'static [Setting],
    /// A check's own code.
    pub(crate) code: Option<&'static str>,
    /// The strings that would have done, where the node does not list them.
    pub(crate) candidates: Option<Arc<StringSet>>,
    /// If it stands for the errors of several alternatives: what each of them wants, in words.
    pub(crate) wanted_by_each: Box<[String]>,
    /// The place and the help, where the walk knows better than the node can tell.
    span: Option<Span>,
    pub(crate) help: Option<Box<str>>,
    shown: Shown,
    /// Whether a gate has found it, so that its nodes are of another schema than the walk's.
    pub(crate) is_from_gate: bool,
}

/// How much of its line the excerpt of an error may show.
#[derive(Clone, Copy)]
enum Shown {
    Line,
    OwnValue,
    Nothing,
}

/// Where an error is. Only text has locations.
#[derive(Clone, Default)]
pub(crate) struct Position {
    pub(crate) offset: u64,
    pub(crate) location: Option<Location>,
}

#[derive(Clone)]
enum Cause {
    Syntax(SyntaxError),
    /// The caller's own type has found it.
    Type(Mismatch),
    /// `node` is of the folded `schema`, and `source` of the one that was given.
    Mismatch {
        mismatch: Mismatch,
        schema: Schema,
        node: Option<NodeId>,
        source: Option<NodeId>,
    },
}

impl Violation {
    pub(crate) fn syntax_of(error: SyntaxError, location: Option<Location>) -> Self {
        let message = location.as_ref().map(|location| error.message_at(location).into());
        let settings = location.as_ref().map_or(&[][..], |location| error.settings_at(location));
        Self { message, settings, ..Self::new(Cause::Syntax(error), location) }
    }

    pub(crate) fn mismatch_of(
        program: &Program,
        node: Option<NodeId>,
        mismatch: Mismatch,
        Position { offset, location }: Position,
    ) -> Self {
        let (schema, source) = (program.schema.clone(), node.map(|node| program.source.node(node)));
        Self { offset, ..Self::new(Cause::Mismatch { mismatch, schema, node, source }, location) }
    }

    pub(crate) fn without_schema(mismatch: Mismatch, location: Option<Location>) -> Self {
        Self::new(Cause::Type(mismatch), location)
    }

    /// The same place with another mismatch.
    pub(crate) fn with_mismatch(mut self, other: Mismatch) -> Self {
        if let Cause::Mismatch { mismatch, .. } = &mut self.cause {
            *mismatch = other;
        }
        self
    }

    /// Notes what else would do in the place of a scalar that fails the alternative of its `kind`.
    /// A choice further out knows more, so the last call wins.
    #[cold]
    pub(crate) fn offer_other_kinds(&mut self, node: Option<NodeId>, kind: Kind) {
        let node = node.filter(|_| !self.is_from_gate);
        let (Cause::Mismatch { mismatch, schema, .. }, Some(node)) = (&self.cause, node) else {
            return;
        };
        let says_all = matches!(
            mismatch,
            Mismatch::WrongType { .. } | Mismatch::SeveralAlternatives(_) | Mismatch::Excluded(_)
        );
        // A type that names no kind takes them all, and null is seldom what was meant.
        let kinds = schema.kinds(node);
        let others = kinds & !(Kinds::from(kind) | Kind::Null.into());
        let is_worth_saying = !says_all && kinds != Kinds::ALL && others != Kinds::NONE;
        self.other_kinds = is_worth_saying.then_some((node, others));
    }

    pub(crate) fn at_span(self, span: Option<&Span>) -> Self {
        Self { span: span.cloned(), ..self }
    }

    pub(crate) fn with_help(self, help: Option<String>) -> Self {
        Self { help: help.map(Box::from), ..self }
    }

    fn new(cause: Cause, location: Option<Location>) -> Self {
        Self {
            cause,
            pointer: Pointer::root(),
            trail: Trail::default(),
            location,
            offset: 0,
            other_kinds: None,
            alternative: None,
            has_spelling_help: false,
            message: None,
            settings: &[],
            code: None,
            candidates: None,
            wanted_by_each: Box::default(),
            span: None,
            help: None,
            shown: Shown::Line,
            is_from_gate: false,
        }
    }

    /// Makes its pointer a part of its trail.
    pub(crate) fn start_weighing(&mut self) {
        self.trail = std::mem::take(&mut self.trail).below(&std::mem::take(&mut self.pointer));
    }

    pub(crate) fn end_weighing(&mut self) {
        self.pointer = std::mem::take(&mut self.trail).to_pointer();
    }

    /// The same error with `parent` in front of its pointer.
    pub(crate) fn below(mut self, parent: &Pointer) -> Self {
        self.move_below(parent.clone());
        self
    }

    pub(crate) fn move_below(&mut self, parent: Pointer) {
        let own = std::mem::replace(&mut self.pointer, parent);
        for step in own.steps() {
            self.pointer = self.pointer.join(step.clone());
        }
    }

    /// Moves it to a place in another text, of which it shows no more than it did.
    pub(crate) fn relocate(&mut self, change: impl FnOnce(&Location) -> Location) {
        self.location = self.location.as_ref().map(change).map(|place| match self.shown {
            Shown::Line => place,
            Shown::OwnValue => place.without_neighbours(),
            Shown::Nothing => place.without_excerpt(),
        });
    }

    /// Keeps the secrets of `schema` out of it, also one that only stands on the same line.
    pub(crate) fn keep_secrets_of(&mut self, schema: &Schema) {
        // Malformed text may be the rest of a secret that has a quote in it.
        if self.syntax_error().is_some() || schema.has_secret_at(&self.pointer) {
            self.redact();
        } else {
            self.shown = Shown::OwnValue;
            self.relocate(Location::clone);
        }
    }

    /// Takes out all that comes from the document, except its keys.
    pub(crate) fn redact(&mut self) {
        self.shown = Shown::Nothing;
        self.relocate(Location::clone);
        match &mut self.cause {
            Cause::Syntax(error) => {
                self.message = None;
                if let SyntaxError::UnexpectedCharacter { found, .. } = error {
                    *found = Mismatch::REDACTED.into();
                }
            }
            Cause::Mismatch { mismatch, .. } | Cause::Type(mismatch) => {
                self.message.take_if(|_| self.code.is_some());
                mismatch.redact();
            }
        }
    }

    /// The stable code, such as `wrong-type`.
    pub fn code(&self) -> &'static str {
        match &self.cause {
            Cause::Syntax(error) => error.code(),
            Cause::Mismatch { mismatch, .. } | Cause::Type(mismatch) => {
                self.code.unwrap_or(mismatch.code())
            }
        }
    }

    /// What was expected and what was found, in words.
    pub fn message(&self) -> String {
        self.bare_diagnostic().message().to_owned()
    }

    /// How the value differs from its type, unless the text is not JSON.
    pub fn mismatch(&self) -> Option<&Mismatch> {
        match &self.cause {
            Cause::Mismatch { mismatch, .. } | Cause::Type(mismatch) => Some(mismatch),
            Cause::Syntax(_) => None,
        }
    }

    /// The name of the field that is missing or unknown.
    pub fn field(&self) -> Option<&str> {
        match self.mismatch()? {
            Mismatch::MissingField(name) | Mismatch::UnknownField(name) => Some(name),
            _ => None,
        }
    }

    /// Why the text is not JSON, or which limit it breaks.
    pub fn syntax_error(&self) -> Option<&SyntaxError> {
        if let Cause::Syntax(error) = &self.cause { Some(error) } else { None }
    }

    /// The value at fault. For a missing field, that is its object.
    pub fn pointer(&self) -> &Pointer {
        &self.pointer
    }

    /// The line and the column, if the document was text.
    pub fn location(&self) -> Option<&Location> {
        self.location.as_ref()
    }

    /// The type that the value fails to have.
    pub fn node(&self) -> Option<NodeId> {
        if let Cause::Mismatch { source, .. } = self.cause { source } else { None }
    }

    /// The place in the schema that asks for what the value lacks.
    pub fn schema_span(&self) -> Option<&Span> {
        let Cause::Mismatch { mismatch, schema, node, .. } = &self.cause else { return None };
        let (id, node) = ((*node)?, &schema[(*node)?]);
        let bound = |found: u64, min: u64| {
            node.span_of(if found < min { Aspect::Min } else { Aspect::Max })
        };
        let own = match (mismatch, node.shape()) {
            (Mismatch::MissingField(name), shape) => {
                shape.as_record().and_then(|record| record.field(name)?.span())
            }
            (Mismatch::WrongType { found, .. }, _) => refusal(schema, id, *found),
            (Mismatch::UnknownField(_), _) => node.span_of(Aspect::OtherKeys),
            (Mismatch::InvalidKey { .. }, _) => node.span_of(Aspect::Names),
            (Mismatch::EqualElements(_), _) => node.span_of(Aspect::Distinct),
            (Mismatch::WrongLength { found, .. }, shape) => {
                shape.as_list().and_then(|array| bound(*found, array.min_length()))
            }
            (Mismatch::WrongKeyCount { found, .. }, Shape::Record(record)) => {
                bound(*found, record.count().0)
            }
            _ => None,
        };
        self.span.as_ref().or(own).or(node.span())
    }

    /// The same place as a pointer into the schema's file, if that is JSON or YAML.
    pub fn schema_pointer(&self) -> Option<Pointer> {
        self.schema_span()?.pointer()
    }

    /// What the schema's author says about that rule, such as JSON Schema's `errorMessage`.
    pub fn remark(&self) -> Option<&str> {
        let Cause::Mismatch { schema, .. } = &self.cause else { return None };
        schema.remark_on(self.schema_span()?)
    }

    /// A hint at the fix, such as the key that was probably meant.
    pub fn help(&self) -> Option<String> {
        let Cause::Mismatch { mismatch, schema, node, .. } = &self.cause else { return None };
        let spelling = match (mismatch, schema[(*node)?].shape()) {
            _ if self.help.is_some() => self.help.as_deref().map(str::to_owned),
            (Mismatch::InvalidTimestamp { found, .. }, shape) if **found != *Mismatch::REDACTED => {
                let needs_offset =
                    shape.as_text().is_none_or(|it| it.form() != TextForm::TimestampOrLocal);
                Some(advice::on_timestamp(found, needs_offset).to_owned())
            }
            _ if self.is_value_for_message() => Some(format!(
                "a whole message is expected; for a plain value, name its type with {}",
                Setting::Entry
            )),
            _ if !self.has_spelling_help => None,
            _ => self.spelling_help(),
        };
        spelling.or_else(|| {
            let closest =
                schema[self.alternative?].name().map(|name| format!(", {},", quote(name)));
            Some(format!(
                "no alternative fits; the closest{} fails here",
                closest.unwrap_or_default()
            ))
        })
    }

    /// Whether an API was given an object where it takes a message.
    fn is_value_for_message(&self) -> bool {
        let Cause::Mismatch { mismatch, schema, node: Some(node), .. } = &self.cause else {
            return false;
        };
        let shape = schema[*node].shape();
        matches!(mismatch, Mismatch::WrongType { found: Kind::Object, .. })
            && (shape.as_list().is_some_and(|list| list.is_tuple()) || shape.as_refined().is_some())
            && self.pointer.is_root()
            && schema.operations().is_some()
    }

    /// The declared key or the listed string that was probably meant.
    pub(crate) fn spelling_help(&self) -> Option<String> {
        let Cause::Mismatch { mismatch, schema, node, .. } = &self.cause else { return None };
        match (mismatch, schema[(*node)?].shape()) {
            (Mismatch::UnknownField(found), Shape::Leftovers(leftovers)) => {
                let named = leftovers.claims().iter().filter_map(|(_, claim)| {
                    if let Claim::Keys(keys) = claim { Some(keys) } else { None }
                });
                did_you_mean(found, named.flat_map(StringSet::iter))
            }
            (Mismatch::UnknownField(found), shape) => shape
                .as_record()
                .and_then(|record| did_you_mean(found, record.fields().iter().map(Field::name))),
            (Mismatch::UnknownTag { found, .. }, Shape::Union(union)) => {
                did_you_mean(found, union.tags().iter().map(Tag::name))
            }
            (Mismatch::UnlistedString { found, .. }, _) => {
                let listed = schema
                    .alternatives((*node)?)
                    .filter_map(|it| Some(schema[it].shape().as_constants()?.strings()));
                did_you_mean(
                    found,
                    self.candidates.as_deref().into_iter().chain(listed).flat_map(StringSet::iter),
                )
            }
            _ => None,
        }
    }

    /// The error ready to show, for a document called `file`.
    pub fn to_diagnostic(&self, file: &str) -> Diagnostic {
        let note = match self.mismatch() {
            Some(Mismatch::MissingField(_)) => "the field is declared here",
            _ => "the type is defined here",
        };
        let rule = self.schema_pointer();
        self.bare_diagnostic()
            .in_file(file, self.location.clone())
            .with_pointer(self.pointer.clone())
            .with_field(self.field())
            .with_schema_file(
                rule.as_ref().and(self.schema_span()).map(|span| span.source().name()),
            )
            .with_schema_pointer(rule)
            .with_help(self.help())
            .with_remark(self.remark())
            .with_settings(if self.is_value_for_message() {
                &[Setting::Entry]
            } else {
                self.settings
            })
            .with_note(note, self.schema_span())
    }

    fn bare_diagnostic(&self) -> Diagnostic {
        let diagnostic = match &self.cause {
            Cause::Syntax(error) => Diagnostic::error(error.clone()),
            Cause::Mismatch { mismatch, .. } | Cause::Type(mismatch) => {
                Diagnostic::error(mismatch.clone()).with_code(self.code())
            }
        };
        let diagnostic = match &self.message {
            Some(message) => diagnostic.with_message(message),
            None => diagnostic,
        };
        match (&self.cause, self.other_kinds) {
            (Cause::Mismatch { schema, .. }, Some((node, kinds))) => {
                let others = schema.describe_kinds(node, kinds);
                let message = format!("{}; {others} would also do", diagnostic.message());
                diagnostic.with_message(&message)
            }
            _ => diagnostic,
        }
    }
}

/// The place that says that a type has no value of `kind`, seen through aliases and all-ofs.
fn refusal(schema: &Schema, mut id: NodeId, kind: Kind) -> Option<&Span> {
    loop {
        let node = &schema[id];
        if let Some(span) = node.span_of(Aspect::Refusal(kind)).or(node.span_of(Aspect::Kinds)) {
            return Some(span);
        }
        id = match node.shape() {
            Shape::AllOf(all) => {
                *all.iter().find(|&&operand| !schema.kinds(operand).contains(kind))?
            }
            Shape::AnyOf(all) => {
                let mut others =
                    all.iter().filter(|&&alternative| schema.kinds(alternative) != Kinds::NULL);
                *others.next().filter(|_| others.next().is_none())?
            }
            _ => return None,
        };
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_diagnostic("").fmt(f)
    }
}

impl fmt::Debug for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Violation").field(&self.to_string()).finish()
    }
}

impl std::error::Error for Violation {}

/// Two are equal if they show the same.
impl PartialEq for Violation {
    fn eq(&self, other: &Self) -> bool {
        self.to_diagnostic("") == other.to_diagnostic("")
    }
}

impl Eq for Violation {}

/// As its [`Diagnostic`], without a file.
impl Serialize for Violation {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.to_diagnostic("").serialize(serializer)
    }
}
