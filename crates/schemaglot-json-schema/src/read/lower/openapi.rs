//! The keywords that mean something else in an API description.

use schemaglot_ir::value::tree::{Json, Member};
use schemaglot_ir::value::{Kind, Kinds};
use schemaglot_ir::{Node, NodeId, Shape};

use super::scope::Sender;
use super::{Flavor, JsonSchemaError, Keyword, Lowerer, Subject};
use crate::read::resources::{Place, address};

/// How many schemas are searched for the declarations of one property.
const MAX_SEARCHED: usize = 256;

/// The keys that verdicts depend on here, though they are no [`Keyword`].
pub(in crate::read) const ACTING: [&str; 6] =
    ["default", "discriminator", "nullable", "readOnly", "writeOnly", "x-nullable"];

fn is_for_others(property: &Json, holder: &Subject<'_>) -> bool {
    property.is_set("readOnly") && holder.scope.sender != Some(Sender::Server)
        || property.is_set("writeOnly") && holder.scope.sender != Some(Sender::Client)
}

fn is_nullable(subject: &Subject<'_>) -> bool {
    match subject.rules.flavor {
        Flavor::Swagger => subject.place.json.is_set("x-nullable"),
        Flavor::OpenApi30 => subject.place.json.is_set("nullable"),
        Flavor::OpenApi31 | Flavor::Plain => false,
    }
}

/// What becomes of the kinds that `type` allows, and of whether its numbers are integers.
pub(super) fn kinds(subject: &Subject<'_>, declared: (Kinds, bool)) -> (Kinds, bool) {
    let (kinds, is_integer) = match subject.keywords.text(Keyword::Type) {
        Some("file") if subject.rules.is_openapi() => (Kind::String.into(), false),
        _ => declared,
    };
    (kinds.iter().chain(is_nullable(subject).then_some(Kind::Null)).collect(), is_integer)
}

/// The least and the greatest number of a format.
pub(super) fn range(subject: &Subject<'_>) -> Option<[i64; 2]> {
    match subject.keywords.text(Keyword::Format).filter(|_| subject.rules.is_openapi())? {
        "int32" => Some([i32::MIN.into(), i32::MAX.into()]),
        "int64" => Some([i64::MIN, i64::MAX]),
        _ => None,
    }
}

/// Whether a format is one of OpenAPI's own that says nothing about strings.
pub(super) fn is_hint(subject: &Subject<'_>, format: &str) -> bool {
    let hints = ["binary", "double", "float", "int32", "int64", "password"];
    subject.rules.is_openapi() && hints.contains(&format)
}

impl<'a> Lowerer<'a> {
    /// Adds null to a schema that is nullable and has no `type` to add it to.
    pub(super) fn or_null(&mut self, subject: &Subject<'a>, node: Node) -> Node {
        let keywords = &subject.keywords;
        let refers = [Keyword::AllOf, Keyword::AnyOf, Keyword::OneOf, Keyword::Ref];
        let lacks_null = keywords.has_any(&[Keyword::Enum])
            && keywords.elements(Keyword::Enum).iter().all(|value| value.kind() != Kind::Null);
        if !is_nullable(subject)
            || keywords.has_any(&[Keyword::Type])
            || !keywords.has_any(&refers)
            || lacks_null
        {
            return node;
        }
        Node::new(Shape::AnyOf(vec![self.builder.add(node), self.every[Kind::Null as usize]]))
    }

    /// Warns, once a file, of what its author may count on and is not done.
    pub(super) fn warn_of_idle_keys(&mut self, subject: &Subject<'a>) {
        if subject.rules.flavor != Flavor::OpenApi31 {
            return;
        }
        let (key, warning) = ("nullable", JsonSchemaError::NullableIgnored);
        let members = subject.place.json.as_object().unwrap_or_default();
        let is_idle = |member: &&Member| member.key == key && member.value.as_bool() != Some(false);
        if let Some(member) = members.iter().find(is_idle).filter(|_| self.near_misses.insert(key))
        {
            let span = self.key_span(subject, member);
            self.resources.findings.warning(warning, &span);
        }
    }

    /// Whether a key may be absent though it is required, since only the other side sends it.
    pub(super) fn may_be_absent(&mut self, subject: &Subject<'a>, key: &str) -> bool {
        subject.rules.is_openapi()
            && self
                .declarations(subject.place, key, &["allOf"])
                .iter()
                .any(|it| is_for_others(it.json, subject))
    }

    /// The node of a property. Nothing fits one that the sender of this value leaves out.
    pub(super) fn property(&mut self, subject: &Subject<'a>, json: &'a Json) -> NodeId {
        let own = self.child(subject, json);
        if subject.scope.sender.is_none() {
            return own;
        }
        let parts = self.parts(self.resources.inside(subject.place, json), &["allOf"]);
        match parts.into_iter().find(|it| is_for_others(it.json, subject)) {
            Some(it) => {
                let (key, words) = match subject.scope.sender {
                    Some(Sender::Client) => ("readOnly", "only the server sends this property"),
                    _ => ("writeOnly", "only a client sends this property"),
                };
                let span = self.resources.span(it, it.json.get(key).unwrap_or(it.json));
                self.builder.add_remark(span.clone(), words);
                self.builder.add(Node::new(Shape::NOTHING).with_span(span))
            }
            None => own,
        }
    }

    /// The schemas that `place` has for a property, through references and the lists under `joins`.
    pub(super) fn declarations(
        &mut self,
        place: Place<'a>,
        key: &str,
        joins: &[&str],
    ) -> Vec<Place<'a>> {
        let mut found = Vec::new();
        for holder in self.parts(place, joins) {
            let properties = holder.json.get("properties");
            if let Some((_, json)) =
                properties.and_then(|all| self.resources.member(Place { json: all, ..holder }, key))
            {
                found.extend(self.parts(self.resources.inside(holder, json), joins));
            }
        }
        found
    }

    /// A schema, and those that it leads to through references and the lists under `joins`.
    pub(super) fn parts(&mut self, start: Place<'a>, joins: &[&str]) -> Vec<Place<'a>> {
        let (mut found, mut pending) = (Vec::<Place<'a>>::new(), vec![start]);
        while let Some(place) = pending.pop().filter(|_| found.len() < MAX_SEARCHED) {
            if found.iter().any(|known| address(known.json) == address(place.json)) {
                continue;
            }
            found.push(place);
            pending.extend(self.referent(place));
            let lists = joins.iter().filter_map(|key| place.json.get(key)?.as_array());
            pending.extend(lists.flatten().map(|json| self.resources.inside(place, json)));
        }
        found
    }

    /// Where a schema's `$ref` leads. One that leads nowhere is reported when the schema is lowered.
    pub(super) fn referent(&mut self, place: Place<'a>) -> Option<Place<'a>> {
        let reference = place.json.get("$ref")?.as_str()?;
        let (target, _) = self.resources.resolve(place, reference).ok()?;
        Some(target)
    }
}
