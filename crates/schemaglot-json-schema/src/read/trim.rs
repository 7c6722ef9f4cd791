//! The documents of a schema, cut down to what decides its verdicts.

use foldhash::{HashMap, HashSet};
use schemaglot_ir::value::tree::{Data, Json, Member};
use schemaglot_ir::value::{Value, with_stack};
use schemaglot_ir::{NodeId, Schema, Source};
use typed_arena::Arena;

use super::keywords::{Holds, Keyword};
use super::origin::Origin;
use super::resources::address;
use super::{JsonSchema, lower, standard};

/// The keys that set the scope of whatever lies below them.
const SCOPING: [&str; 3] = ["$schema", "$id", "id"];
/// And those that do so in an API description, or say what a parameter is.
const API_SCOPING: [&str; 5] = ["in", "jsonSchemaDialect", "name", "openapi", "swagger"];

/// The [`documents`](super::documents) of a JSON Schema as compact JSON, without annotations and
/// without the definitions that its entries do not reach. They give the same verdicts.
///
/// `mark` may give an annotation to add to the subschema that a node came from. That node can then be
/// found in whatever is compiled from the result. It gives `None` for a schema of another dialect, or
/// if a file has changed since it was compiled.
pub fn trimmed_documents(
    schema: &Schema,
    mark: impl Fn(NodeId) -> Option<(String, Value)>,
) -> Option<Vec<(String, Source)>> {
    let (origin, arena) = (schema.origin::<Origin>()?, Arena::new());
    let Origin { documents, limits, dialect, entry, .. } = &*origin;
    // Compiling gives the same ids each time, and this time the trees are at hand.
    let again = lower::lower(dialect, &documents[0].1, entry, limits, 0, &arena).ok()?;
    if super::documents(&again.schema) != *documents {
        return None;
    }
    let mut marks: Vec<_> =
        again.places().filter_map(|(at, id)| Some((id, at, mark(id)?))).collect();
    marks.sort_by_key(|&(id, ..)| id);
    let mut trimmer = Trimmer {
        dialect,
        used: again
            .places()
            .map(|(at, _)| at)
            .chain(again.resources.targets.iter().copied())
            .collect(),
        marks: HashMap::default(),
    };
    for (_, at, annotation) in marks {
        trimmer.marks.entry(at).or_default().push(annotation);
    }
    let mut meta_schemas =
        again.resources.all.iter().filter_map(|resource| resource.root.get("$schema")?.as_str());
    // A meta-schema of the user's is compiled apart, so it is not known here what that needs.
    let has_own_meta_schema = meta_schemas.any(|uri| standard::path(uri).is_none());
    let trim = |(name, source): &(String, Source)| {
        let tree = again
            .resources
            .all
            .iter()
            .find(|resource| resource.source == *source)
            .map(|resource| resource.root);
        let text = tree.map(|tree| match has_own_meta_schema {
            true => trimmer.whole(tree),
            false => trimmer.used_parts(tree).unwrap_or_else(|| tree.to_value()),
        });
        (name.clone(), text.map_or(source.clone(), |value| Source::new(name, value.to_string())))
    };
    Some(documents.iter().map(trim).collect())
}

struct Trimmer<'a> {
    dialect: &'a JsonSchema,
    /// The addresses of the subschemas that are compiled, or that a reference names.
    used: HashSet<usize>,
    marks: HashMap<usize, Vec<(String, Value)>>,
}

impl Trimmer<'_> {
    /// What is used of any part of a document, with the way there.
    fn used_parts(&self, json: &Json) -> Option<Value> {
        with_stack(|| match &json.data {
            _ if self.used.contains(&address(json)) => Some(self.schema(json)),
            Data::Array(elements) => {
                let parts: Vec<_> =
                    elements.iter().map(|element| self.used_parts(element)).collect();
                // A pointer counts the elements, so the unused ones leave a stand-in.
                let last = parts.iter().rposition(Option::is_some)?;
                let or_empty =
                    |part: Option<Value>| part.unwrap_or(Value::Object(Default::default()));
                Some(parts.into_iter().take(last + 1).map(or_empty).collect())
            }
            Data::Object(members) => {
                let mut parts: Vec<_> = members
                    .iter()
                    .filter_map(|member| Some((&member.key, self.used_parts(&member.value)?)))
                    .collect();
                if parts.is_empty() {
                    return None;
                }
                let is_scoping = |member: &&Member| match &*member.key {
                    key if SCOPING.contains(&key) => member.value.as_str().is_some(),
                    key => {
                        let is_scalar = member.value.as_object().is_none();
                        self.dialect.is_openapi && API_SCOPING.contains(&key) && is_scalar
                    }
                };
                let scoping = members.iter().filter(is_scoping);
                parts.splice(..0, scoping.map(|member| (&member.key, member.value.to_value())));
                Some(Value::object(parts))
            }
            _ => None,
        })
    }

    fn schema(&self, json: &Json) -> Value {
        let Some(members) = json.as_object() else { return json.to_value() };
        let mut kept = Vec::new();
        for member in members {
            let (key, value) = (member.key.as_str(), &member.value);
            let value = match Keyword::named(key) {
                _ if self.dialect.own_keywords.contains_key(key) => Some(value.to_value()),
                // The first keeps a value out of error messages.
                None if key == "writeOnly"
                    || self.dialect.is_openapi && lower::ACTING.contains(&key) =>
                {
                    Some(value.to_value())
                }
                None
                | Some(
                    Keyword::Defs
                    | Keyword::Definitions
                    | Keyword::Title
                    | Keyword::Description
                    | Keyword::ContentSchema,
                ) => self.used_parts(value),
                Some(keyword) => Some(match (keyword.holds(), &value.data) {
                    (Holds::Directly, Data::Array(all)) => {
                        all.iter().map(|element| self.subschema(element)).collect()
                    }
                    (Holds::Directly, _) => self.subschema(value),
                    (Holds::ByName, Data::Object(all)) => all
                        .iter()
                        .map(|member| (&member.key, self.subschema(&member.value)))
                        .collect(),
                    _ => value.to_value(),
                }),
            };
            kept.extend(value.map(|value| (key.to_owned(), value)));
        }
        self.marked(json, kept)
    }

    fn subschema(&self, json: &Json) -> Value {
        with_stack(|| self.schema(json))
    }

    /// All of a document, with its marks.
    fn whole(&self, json: &Json) -> Value {
        with_stack(|| match &json.data {
            Data::Array(elements) => elements.iter().map(|element| self.whole(element)).collect(),
            Data::Object(members) => self.marked(
                json,
                members
                    .iter()
                    .map(|member| (member.key.clone(), self.whole(&member.value)))
                    .collect(),
            ),
            _ => json.to_value(),
        })
    }

    fn marked(&self, json: &Json, mut members: Vec<(String, Value)>) -> Value {
        members.extend(self.marks.get(&address(json)).into_iter().flatten().cloned());
        Value::object(members)
    }
}
