//! The kinds that a cluster knows, as a schema and as the judge of a create.

use std::sync::{Arc, OnceLock};

use foldhash::HashMap;
use schemaglot_engine::Gate;

use crate::built_in::BuiltIn;
use crate::definition::Definition;
use crate::ir::{
    Builder, CommonError, Findings, NodeId, PassedOver, Refined, Rejection, Setting, Shape,
};
use crate::outline::Outline;
use crate::routing::{Header, Route};
use crate::rules::Programs;
use crate::structural::{Lowerer, Purpose};
use crate::value::text::{is_near_miss, one_of, quote};
use crate::value::tree::Json;
use crate::value::{Pointer, with_stack};
use crate::{
    Diagnostic, Kubernetes, KubernetesError, Limits, Report, Schema, SchemaError, Validator, Value,
    built_in, metadata,
};

pub(crate) struct Cluster {
    pub(crate) definitions: Vec<Definition>,
    /// Whether its one definition judges its kind whatever version a manifest names.
    pub(crate) is_forced: bool,
    limits: Limits,
    programs: Programs,
    /// One for each definition, compiled when a manifest first needs it.
    judges: Vec<OnceLock<Result<Judge, SchemaError>>>,
}

struct Judge {
    validator: Validator,
    /// A built-in kind has none.
    outline: Option<Arc<Outline>>,
}

/// The validator in front has applied the user's limits.
fn unlimited(schema: &Schema) -> Result<Validator, SchemaError> {
    let limits = Limits::new().with_max_depth(usize::MAX).with_max_held_bytes(usize::MAX);
    Ok(Validator::new(schema)?.with_limits(limits.with_max_errors(usize::MAX)))
}

impl Cluster {
    pub(crate) fn new(definitions: Vec<Definition>, limits: &Limits) -> Self {
        let judges = definitions.iter().map(|_| OnceLock::new()).collect();
        Self {
            definitions,
            is_forced: false,
            limits: *limits,
            programs: Programs::default(),
            judges,
        }
    }

    /// What `--type` calls each definition: `v1`, or `Queue/v1` among several kinds.
    fn entry_names(&self) -> Vec<String> {
        let is_one_kind = self.definitions.iter().all(|it| it.kind == self.definitions[0].kind);
        let name = |it: &Definition| match is_one_kind {
            true => it.version.clone(),
            false => format!("{}/{}", it.kind, it.version),
        };
        self.definitions.iter().map(name).collect()
    }

    /// The schema of one version, or of the part of a file that a fragment leads to.
    pub(crate) fn only(&self, entry: &str) -> Result<Schema, SchemaError> {
        let names = self.entry_names();
        if let Some(index) = names.iter().position(|name| name == entry) {
            let served = Definition { is_served: true, ..self.definitions[index].clone() };
            return Arc::new(Self { is_forced: true, ..Self::new(vec![served], &self.limits) })
                .in_full();
        }
        let Definition { source, top, .. } = &self.definitions[0];
        let find = |path: &str| {
            path.split('/').try_fold(&**top, |json, step| {
                let key = step.replace("~1", "/").replace("~0", "~");
                json.get(&key).or_else(|| json.as_array()?.get(key.parse::<usize>().ok()?))
            })
        };
        let Some(part) = entry.strip_prefix("#/").and_then(find) else {
            let choices = one_of(names.iter().map(|name| quote(name)));
            let error = Diagnostic::error(CommonError::UnknownEntry(entry.into()))
                .with_help(format!("choose {choices} with {}", Setting::Entry));
            return Err(error.with_settings(&[Setting::Entry]).into());
        };
        let (mut builder, mut findings) = (Builder::new(), Findings::new(&self.limits));
        let root = Lowerer::new(&mut builder, &mut findings, &self.programs, source).part(part);
        let warnings = findings.finish()?;
        Ok(builder.finish(root)?.with_warnings(warnings))
    }

    /// A schema that is only a gate, and so compiles each kind when a manifest needs it.
    pub(crate) fn deferred(self: Arc<Self>) -> Schema {
        self.with_gate(Builder::new(), None).expect("a gate alone is a schema")
    }

    /// A schema whose root has every served version.
    pub(crate) fn in_full(self: Arc<Self>) -> Result<Schema, SchemaError> {
        let (mut builder, mut findings) = (Builder::new(), Findings::new(&self.limits));
        let (mut all, mut built_in) = (Vec::new(), HashMap::default());
        for (definition, name) in self.definitions.iter().zip(self.entry_names()) {
            if !definition.is_served {
                continue;
            }
            let id = if definition.is_built_in() {
                let file = built_in.entry(definition.source.name());
                file.or_insert_with(|| BuiltIn::new(definition)).kind(&mut builder, definition)
            } else {
                Lowerer::new(&mut builder, &mut findings, &self.programs, &definition.source)
                    .resource(definition, Purpose::Stored)
                    .0
            };
            builder.add_entry(&name, id);
            all.push(id);
        }
        let (root, warnings) = (builder.add(Shape::AnyOf(all)), findings.finish()?);
        Ok(self.with_gate(builder, Some(root))?.with_warnings(warnings))
    }

    fn with_gate(
        self: Arc<Self>,
        mut builder: Builder,
        root: Option<NodeId>,
    ) -> Result<Schema, SchemaError> {
        builder.set_origin(Arc::clone(&self) as _);
        let any = builder.add(Shape::ANY);
        let gate = Gate::new(move |document| self.create(document, false));
        let gate = builder.add(Refined::new(any, Arc::new(gate)));
        builder.set_gate(gate);
        Ok(builder.finish(root.unwrap_or(gate))?.with_dialect(Arc::new(Kubernetes)))
    }

    fn judge(&self, index: usize) -> Result<&Judge, SchemaError> {
        let compile = || {
            let definition = &self.definitions[index];
            let (mut builder, mut findings) = (Builder::new(), Findings::new(&self.limits));
            let (root, outline) = if definition.is_built_in() {
                (BuiltIn::new(definition).kind(&mut builder, definition), None)
            } else {
                let (root, outline) =
                    Lowerer::new(&mut builder, &mut findings, &self.programs, &definition.source)
                        .resource(definition, Purpose::Create);
                (root, Some(outline))
            };
            findings.check()?;
            Ok(Judge { validator: unlimited(&builder.finish(root)?)?, outline })
        };
        self.judges[index].get_or_init(compile).as_ref().map_err(Clone::clone)
    }

    /// What no definition here speaks of. It fails if one that does cannot be compiled.
    pub(crate) fn passes_over(&self, document: &Json) -> Result<PassedOver, SchemaError> {
        let field = |key| document.get(key).map(|it| it.as_str().unwrap_or_default());
        let header = Header { api_version: field("apiVersion"), kind: field("kind") };
        let mut passed = PassedOver::default();
        match self.route(&header) {
            Route::To(indices) => indices.iter().try_for_each(|&it| self.judge(it).map(drop))?,
            Route::Other => {
                passed.is_whole = true;
                passed.kinds.push(header.kind.unwrap_or_default().to_owned());
            }
            Route::List => {
                let items = document.get("items").and_then(Json::as_array);
                passed.is_whole = items.is_some();
                for item in items.unwrap_or_default() {
                    let inner = with_stack(|| self.passes_over(item))?;
                    passed.is_whole &= inner.is_whole;
                    passed.kinds.extend(inner.kinds);
                }
            }
            Route::Mistaken => {}
        }
        Ok(passed)
    }

    /// The verdict on a document. A `List` may hold other kinds.
    fn create(&self, mut document: Value, is_item: bool) -> Result<(), Report> {
        let field = |key| document.get(key).map(|it| it.as_str().unwrap_or_default());
        let header = Header { api_version: field("apiVersion"), kind: field("kind") };
        let is_secret = has_secret(&document);
        let verdict = match self.route(&header) {
            Route::Other if is_item => Ok(()),
            Route::List if document["items"].as_array().is_some() => {
                let items = document["items"].take();
                let reports =
                    items.as_array().into_iter().flatten().enumerate().filter_map(|(at, it)| {
                        let report = with_stack(|| self.create(it.clone(), true)).err()?;
                        Some(report.below(&Pointer::root().join("items").join(at)))
                    });
                reports.reduce(Report::and).map_or(Ok(()), Err)
            }
            Route::To(indices) => {
                // A repository may have a definition twice, as it was before and after a change.
                let mut others = indices[1..].iter();
                let fits_another = others.any(|&it| self.create_as(it, document.clone()).is_ok());
                if fits_another { Ok(()) } else { self.create_as(indices[0], document) }
            }
            route => {
                let wanted = unlimited(&self.wanted_header(&header, &route));
                wanted.expect("a header is in no doubt").validate(document.to_string().as_bytes())
            }
        };
        if is_secret { verdict.map_err(Report::redacted) } else { verdict }
    }

    fn create_as(&self, index: usize, mut document: Value) -> Result<(), Report> {
        let Judge { validator, outline } = self.judge(index).map_err(|it| refusal(&it))?;
        if self.is_forced
            && let Some(object) = document.as_object_mut()
        {
            let (api_version, kind) = self.definitions[index].header();
            object.insert("apiVersion", api_version);
            object.insert("kind", kind);
        }
        match outline {
            Some(outline) => {
                outline.prepare(&mut document);
                metadata::generate_name(&mut document);
            }
            None => built_in::drop_nulls(&mut document),
        }
        validator.validate(document.to_string().as_bytes())
    }
}

/// A misspelt kind counts too, and so does a list, whose items may share a line.
fn has_secret(document: &Value) -> bool {
    let kind = document["kind"].as_str().unwrap_or_default();
    ["Secret", "SecretList"]
        .iter()
        .any(|it| kind.eq_ignore_ascii_case(it) || is_near_miss(kind, it))
        || document["items"].as_array().is_some_and(|all| with_stack(|| all.iter().any(has_secret)))
}

/// No manifest is valid whose definition cannot be compiled.
fn refusal(error: &SchemaError) -> Report {
    let error =
        KubernetesError::Invalid(format!("its definition is faulty: {}", error.diagnostics()[0]));
    let mut builder = Builder::new();
    let any = builder.add(Shape::ANY);
    let root =
        builder.add(Refined::new(any, Arc::new(move |_: &Value| Err(Rejection::coded(&error)))));
    let validator = builder.finish(root).and_then(|it| Validator::new(&it));
    validator.expect("it is a schema").validate(b"null").expect_err("it refuses everything")
}
