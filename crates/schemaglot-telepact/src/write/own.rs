//! From Telepact to Telepact, which keeps functions, errors and headers as they are.

use std::collections::HashMap;

use super::{NULLABLE_CONTAINER, documented, text};
use crate::ir::{CommonError, Conversion, Names, Span};
use crate::lower::{ONE_REQUEST, Origin, REQUEST, RESPONSE};
use crate::model::{
    Body, Container, Definition, Expression, Layer, Member, Model, RESULT, Variant,
};
use crate::read::AUTH_DEFINITIONS;
use crate::value::Object;
use crate::value::text::quote;
use crate::{Diagnostic, Edition, Schema, Value};

/// Credentials are a struct in 2025 and a union in 2026, so one must be put inside the other.
const CREDENTIALS_TAG: &str = "Credentials";
const CREDENTIALS_FIELD: &str = "credentials";

/// Gives nothing if the root is an inner node, which no entry stands for.
pub(super) fn write(schema: &Schema, origin: &Origin, edition: Edition) -> Option<Conversion> {
    let model = &*origin.model;
    let mut writer = Writer::new(model, edition);
    let entry = match (&origin.expression, schema.entries().find(|&(_, id)| id == schema.root())) {
        (_, Some((REQUEST, _))) => None,
        (_, Some((name, _))) if name.starts_with(ONE_REQUEST) => Some(name.to_owned()),
        (_, Some((name, _))) if name.starts_with(RESPONSE) => Some(writer.response(name)),
        (_, Some((name, id))) => {
            let expression =
                Expression { span: schema[id].span().cloned(), ..Expression::named(name, false) };
            Some(writer.translate(&expression, "the root").entry(edition))
        }
        (Some((id, expression)), None) if *id == schema.root() => {
            Some(writer.translate(expression, "the root").entry(edition))
        }
        _ => return None,
    };

    let mut definitions = Vec::new();
    for definition in model.definitions.iter().filter(|it| !it.is_standard) {
        let moves_auth = writer.migrates() && model.has_auth();
        if moves_auth && definition.name() == model.edition.auth_type() {
            let is_root = entry.as_deref().is_some_and(|it| it.contains(definition.name()));
            definitions.extend(writer.authentication(definition, is_root));
        } else if !(moves_auth && AUTH_DEFINITIONS.contains(&definition.name())) {
            // The target supplies those for its own type.
            definitions.push(writer.definition(definition));
        }
    }
    while let Some((name, arguments)) = writer.pending.pop() {
        let fields = writer.members(arguments, &name);
        definitions.push(documented(None, [(name, fields)]));
    }
    Some(Conversion::new(text(definitions), writer.warnings).with_entry(entry))
}

/// The definitions as a server lists them: by name, after any `info`.
pub(crate) fn printed(model: &Model, has_standard: bool) -> Value {
    let is_listed =
        |it: &&Definition| has_standard || !it.is_standard || AUTH_DEFINITIONS.contains(&it.name());
    let (mut listed, mut writer) = (
        Vec::from_iter(model.definitions.iter().filter(is_listed)),
        Writer::new(model, model.edition),
    );
    listed.sort_by_key(|it| (!it.name.starts_with("info."), it.name()));
    Value::array(listed.into_iter().map(|it| writer.definition(it)))
}

struct Writer<'a> {
    model: &'a Model,
    edition: Edition,
    names: Names,
    /// Types that go by another name in the output.
    renamed: HashMap<&'a str, String>,
    /// Structs yet to be written for functions that are used as types.
    pending: Vec<(String, &'a [Member])>,
    warnings: Vec<Diagnostic>,
}

impl<'a> Writer<'a> {
    fn new(model: &'a Model, edition: Edition) -> Self {
        let mut names = Names::new();
        for definition in &model.definitions {
            names.claim(definition.name(), usize::MAX);
        }
        let mut writer = Self {
            model,
            edition,
            names,
            renamed: HashMap::new(),
            pending: Vec::new(),
            warnings: Vec::new(),
        };
        if let Some(namesake) = model.get(edition.auth_type()).filter(|_| writer.migrates()) {
            let name = writer.names.claim(namesake.name().trim_end_matches('_'), usize::MAX);
            let lost =
                format!("this name would switch authentication on, so it becomes {}", quote(&name));
            writer.warn(&quote(namesake.name()), &lost, Some(&namesake.span));
            writer.renamed.insert(namesake.name(), name);
        }
        writer
    }

    fn migrates(&self) -> bool {
        self.edition != self.model.edition
    }

    /// The credentials as the other edition's own type, and the type as it was if it is still needed.
    fn authentication(&mut self, auth: &'a Definition, is_root: bool) -> Vec<Value> {
        let (name, target) = (auth.name(), self.edition.auth_type());
        let own = self.model.definitions.iter().filter(|it| !AUTH_DEFINITIONS.contains(&it.name()));
        let mut is_needed =
            is_root || own.flat_map(|it| it.body.members()).any(|it| it.expression.name == name);
        let (body, header) = match &auth.body {
            Body::Union(variants) if let [only] = &variants[..] => (
                self.members(&only.members, name),
                format!("the fields of {} with no tag", quote(&only.name)),
            ),
            Body::Struct(members) => {
                let tag = Value::object([(CREDENTIALS_TAG, self.members(members, name))]);
                (Value::array([tag]), format!("the same fields under the tag `{CREDENTIALS_TAG}`"))
            }
            _ => {
                is_needed = true;
                let field = Expression::named(name, false).spell(self.edition);
                (
                    Value::object([(CREDENTIALS_FIELD, field)]),
                    format!("the same value in the field `{CREDENTIALS_FIELD}`"),
                )
            }
        };
        let change = format!("it becomes `{target}`, so in `@auth_` clients must send {header}");
        self.warn(&quote(name), &change, Some(&auth.span));
        let converted = documented(auth.doc(), [(target.to_owned(), body)]);
        [converted].into_iter().chain(is_needed.then(|| self.definition(auth))).collect()
    }

    fn response(&mut self, entry: &str) -> String {
        if self.migrates() {
            let lost = "the standard `ErrorUnknown_` has `caseId` in 2026 and no fields in 2025";
            self.warn(&quote(entry), lost, None);
        }
        entry.to_owned()
    }

    fn definition(&mut self, definition: &'a Definition) -> Value {
        let owner = definition.name();
        let (body, result) = match &definition.body {
            Body::Info(value) => (value.clone(), None),
            Body::Extension => (Object::new().into(), None),
            Body::Struct(members) => (self.members(members, owner), None),
            Body::Union(variants) | Body::Errors(variants) => {
                (self.variants(variants, owner), None)
            }
            Body::Function(it) => {
                (self.members(&it.arguments, owner), Some(self.variants(&it.result, owner)))
            }
            Body::Headers { request, response } => {
                (self.members(request, owner), Some(self.members(response, owner)))
            }
        };
        let renamed =
            self.renamed.get(owner).filter(|_| !matches!(definition.body, Body::Function(_)));
        let head = (renamed.map_or(owner, String::as_str).to_owned(), body);
        let result = result.map(|result| (RESULT.to_owned(), result));
        documented(
            definition.doc(),
            [head].into_iter().chain(result).chain(definition.extras.iter().cloned()),
        )
    }

    fn variants(&mut self, variants: &[Variant], owner: &str) -> Value {
        Value::array(variants.iter().map(|Variant { name, doc, members, .. }| {
            documented(doc.as_deref(), [(name.clone(), self.members(members, owner))])
        }))
    }

    fn members(&mut self, members: &[Member], owner: &str) -> Value {
        Value::object(members.iter().map(|Member { name, expression, .. }| {
            let place = format!("{} of {}", quote(name), quote(owner));
            (name, self.translate(expression, &place).spell(self.edition))
        }))
    }

    fn translate(&mut self, expression: &Expression, place: &str) -> Expression {
        let mut result = expression.clone();
        if result.fit(self.edition) {
            self.warn(place, NULLABLE_CONTAINER, expression.span.as_ref());
            return result;
        }
        let Some(definition) = self.model.get(&expression.name).filter(|_| self.migrates()) else {
            return result;
        };
        if let Body::Function(signature) = &definition.body {
            let span = expression.span.as_ref();
            if self.edition == Edition::V2025 {
                self.warn(
                    place,
                    "2025 has no links to functions, so a map of the arguments stands in",
                    span,
                );
                let is_nullable = std::mem::take(&mut result.is_nullable);
                result.layers.push(Layer { container: Container::Map, is_nullable, span: None });
                return result;
            }
            self.warn(
                place,
                "in 2026 a function's name is a link, so a struct of its arguments stands in",
                span,
            );
            self.renamed.entry(definition.name()).or_insert_with(|| {
                let wanted =
                    format!("{}Arguments", definition.name().replacen("fn.", "struct.", 1));
                let name = self.names.claim(&wanted, usize::MAX);
                self.pending.push((name.clone(), &signature.arguments));
                name
            });
        }
        if let Some(name) = self.renamed.get(definition.name()) {
            result.name.clone_from(name);
        }
        result
    }

    fn warn(&mut self, place: &str, lost: &str, span: Option<&Span>) {
        self.warnings.push(Diagnostic::warning(CommonError::lossy(place, lost)).at(span));
    }
}
