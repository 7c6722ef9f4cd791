//! From definitions to the IR: what the editions share, and references to the registry.

mod evidence;
mod registry;
mod schema_type;
mod settings;
mod v2013;
mod v2016;
mod words;

use std::collections::{HashMap, VecDeque};
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use crate::ir::{
    Builder, CommonError, Field, Finding, Findings, Node, NodeId, Record, Refined, Shape, Source,
    Span, TextForm,
};
use crate::value::text::{did_you_mean_type, quote};
use crate::value::tree::Json;
use crate::value::with_stack;
use crate::{Edition, Limits, Schema, SchemaError, TeleportError};
use registry::Type;

pub use registry::Registry;
pub(crate) use schema_type::SchemaType;
pub(crate) use settings::Settings;

/// The origin of a compiled schema: the definitions of its root and of its entries.
pub(crate) struct Definitions(pub(crate) Vec<(NodeId, Arc<Json>)>);

/// Compiles a schema, with every named definition as an entry.
pub(crate) fn schema(
    settings: &Settings,
    source: &Source,
    limits: &Limits,
) -> Result<Schema, SchemaError> {
    let mut context = Context::new(settings, source, limits);
    for (name, registered) in &settings.registry.types {
        if v2013::NAMES.iter().chain(&v2016::NAMES).any(|built_in| built_in == name) {
            let span = match registered {
                Type::Named(definition) | Type::Concrete(definition, _) => definition.span(0..0),
                Type::Generic(_) => source.span(0..0),
            };
            context.findings.error(TeleportError::RedefinedBuiltIn(name.into()), &span);
        } else if let Type::Named(_) = registered {
            context.queue(name, registered.clone());
        }
    }
    context.finish()
}

/// Compiles a value of the `Schema` type, with only the definitions that it uses.
pub(crate) fn value(
    settings: &Settings,
    source: &Source,
    limits: &Limits,
) -> Result<Schema, SchemaError> {
    Context::new(settings, source, limits).finish()
}

/// What a definition means: a new shape, or a type that has a node already.
enum Meaning {
    New(Shape),
    Known(NodeId),
}

/// The compiler at work, as a generic type of a [`Registry`](crate::Registry) sees it.
pub struct Context<'a> {
    settings: &'a Settings,
    limits: &'a Limits,
    builder: Builder,
    findings: Findings,
    /// The file being read, and the edition that it is read in.
    source: Source,
    edition: Option<Edition>,
    references: HashMap<String, NodeId>,
    /// A queue rather than recursion, so that chains of references of any length are safe.
    pending: VecDeque<(String, NodeId, Type)>,
    bytes_read: usize,
}

impl<'a> Context<'a> {
    /// Compiles a definition that is the parameter or a part of it. Its errors are reported.
    pub fn compile(&mut self, definition: &Json) -> NodeId {
        match self.meaning(definition) {
            Meaning::New(shape) => {
                self.add(Node::new(shape).with_span(self.span(&definition.span)))
            }
            Meaning::Known(id) => id,
        }
    }

    /// Adds a node that the instance refers to.
    pub fn add(&mut self, node: impl Into<Node>) -> NodeId {
        self.builder.add(node)
    }

    fn new(settings: &'a Settings, source: &Source, limits: &'a Limits) -> Self {
        Self {
            settings,
            limits,
            builder: Builder::new(),
            findings: Findings::new(limits),
            source: source.clone(),
            edition: settings.edition,
            references: HashMap::new(),
            pending: VecDeque::new(),
            bytes_read: 0,
        }
    }

    fn finish(mut self) -> Result<Schema, SchemaError> {
        let mut definitions = Vec::new();
        let root = match self.open(self.source.clone(), self.settings.edition) {
            Some(json) => {
                let root = self.compile(&json);
                definitions.push((root, json));
                root
            }
            None => self.add(Shape::ANY),
        };
        while let Some((name, id, registered)) = self.pending.pop_front() {
            definitions.extend(self.define(&name, id, registered).map(|json| (id, json)));
        }
        let warnings = self.findings.finish()?;
        self.builder.set_origin(Arc::new(Definitions(definitions)));
        Ok(self.builder.finish(root)?.with_warnings(warnings))
    }

    /// Starts on a file. Its top-level definition decides an edition that is still open.
    fn open(&mut self, source: Source, edition: Option<Edition>) -> Option<Arc<Json>> {
        // Counting every file also stops a resolver that never runs out of models.
        self.bytes_read += source.bytes().len();
        if self.bytes_read > self.limits.max_schema_bytes() {
            let error = CommonError::SchemaTooLarge(self.limits.max_schema_bytes());
            self.findings.error(error, &source.span(0..0));
            return None;
        }
        let json = schemaglot_documents::schema::read(&source, &mut self.findings)?;
        self.source = source;
        self.edition = edition.or(json.get("type").map(|_| Edition::V2013));
        Some(json)
    }

    /// Fills in a node that was queued. Gives its definition if that says all there is to it.
    fn define(&mut self, name: &str, id: NodeId, registered: Type) -> Option<Arc<Json>> {
        let (node, definition) = match registered {
            Type::Named(source) => {
                let json = self.open(source, self.settings.edition)?;
                let shape = match self.meaning(&json) {
                    Meaning::New(shape) => shape,
                    Meaning::Known(other) => Shape::AnyOf(vec![other]),
                };
                self.builder.add_entry(name, id);
                (Node::new(shape).with_span(self.span(&json.span)), Some(json))
            }
            Type::Concrete(source, refinement) => {
                let base = self.open(source, None)?;
                (Node::new(Refined::new(self.compile(&base), refinement)), None)
            }
            Type::Generic(_) => unreachable!("a generic type has no node of its own"),
        };
        self.builder.define(id, node.with_name(name));
        definition
    }

    fn meaning(&mut self, json: &Json) -> Meaning {
        let meaning = with_stack(|| match self.edition {
            Some(Edition::V2013) => self.meaning_in_2013(json),
            _ => self.meaning_in_2016(json),
        });
        // The error is reported, and a stand-in lets the search for others go on.
        meaning.unwrap_or(Meaning::New(Shape::ANY))
    }

    /// Looks up a name that is not built in. `built_in` has the names to suggest in its place.
    fn reference(&mut self, name: &str, at: &Range<usize>, built_in: &[&str]) -> Option<Meaning> {
        if let Some(&id) = self.references.get(name) {
            return Some(Meaning::Known(id));
        }
        let registry = &self.settings.registry;
        let resolve = || registry.resolver.as_ref().filter(|_| is_model(name))?(name);
        match registry.types.get(name).cloned().or_else(|| resolve().map(Type::Named)) {
            Some(Type::Generic(_)) => {
                self.error(TeleportError::MissingParameter(name.into()), at);
            }
            Some(registered) => return Some(Meaning::Known(self.queue(name, registered))),
            None if is_model(name) => {
                let option = quote(&format!("--define {name}=FILE"));
                self.error(TeleportError::UnresolvedModel(name.into()), at)
                    .help(|| format!("supply it with {option} (`Registry::with_definition`)"));
            }
            None => self.unknown_type(name, at, built_in),
        }
        None
    }

    fn queue(&mut self, name: &str, registered: Type) -> NodeId {
        let id = self.builder.reserve();
        self.references.insert(name.to_owned(), id);
        self.pending.push_back((name.to_owned(), id, registered));
        id
    }

    fn unknown_type(&mut self, name: &str, at: &Range<usize>, built_in: &[&str]) {
        let registered = self.settings.registry.types.keys().map(String::as_str);
        let candidates = built_in.iter().copied().chain(registered);
        self.error(TeleportError::UnknownType(name.into()), at)
            .help(|| did_you_mean_type(name, candidates));
    }

    /// The type of definitions in the edition being read.
    fn schema_type(&mut self, name: &str, at: &Range<usize>) -> Meaning {
        let any = self.add(Shape::ANY);
        let mut base = self.add(Record::new([]).with_others(any));
        if self.edition != Some(Edition::V2013) {
            let string = self.add(TextForm::Any);
            base = self.add(Shape::AnyOf(vec![string, base]));
        }
        let settings = Settings { edition: self.edition, ..self.settings.clone() };
        let refined = Refined::new(base, Arc::new(SchemaType { settings, limits: *self.limits }));
        Meaning::Known(self.add(Node::new(refined).with_name(name).with_span(self.span(at))))
    }

    /// A closed record of the fields, each of which must have a name of its own.
    fn record(&mut self, fields: Vec<Field>) -> Record {
        let mut seen = HashMap::new();
        for (name, span) in fields.iter().filter_map(|field| Some((field.name(), field.span()?))) {
            if let Some(earlier) = seen.insert(name, span) {
                self.findings
                    .error(TeleportError::DuplicateProperty(name.into()), span)
                    .note("it is also defined here", earlier);
            }
        }
        Record::new(fields)
    }

    /// Reads a part of a definition, or reports that it is not what is `expected`.
    fn expect<'j, T>(
        &mut self,
        json: &'j Json,
        read: impl FnOnce(&'j Json) -> Option<T>,
        expected: &'static str,
    ) -> Option<T> {
        let part = read(json);
        if part.is_none() {
            self.error(TeleportError::Malformed { expected, found: json.kind() }, &json.span);
        }
        part
    }

    fn require<'j>(&mut self, object: &'j Json, key: &str) -> Option<&'j Json> {
        let value = object.get(key);
        if value.is_none() {
            self.error(TeleportError::MissingKey(key.into()), &object.span);
        }
        value
    }

    fn span(&self, bytes: &Range<usize>) -> Span {
        self.source.span(bytes.clone())
    }

    fn error(&mut self, error: TeleportError, at: &Range<usize>) -> Finding<'_> {
        let span = self.span(at);
        self.findings.error(error, &span)
    }
}

/// Whether `name` has the form `api.Model`.
fn is_model(name: &str) -> bool {
    let is_identifier = |part: &str| {
        !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
    };
    name.split_once('.').is_some_and(|(api, model)| is_identifier(api) && is_identifier(model))
}

impl fmt::Debug for Context<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Context").field("source", &self.source).finish_non_exhaustive()
    }
}
