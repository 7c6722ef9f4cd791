//! Advice on a document. It is a pass of its own over a tree, so validating pays nothing for it.

use std::collections::HashSet;

use schemaglot_engine::ir::{NodeId, ObjectView, Shape};
use schemaglot_engine::value::text::is_near_miss;
use schemaglot_engine::value::tree::{Json, Member};
use schemaglot_engine::value::{Kind, LineIndex, Pointer, with_stack};
use schemaglot_engine::{Diagnostic, Schema, Validator, Value};

use super::Advice;

/// Finding out which alternatives apply may read a document this many times over.
const READINGS: usize = 64;
const FREE_BYTES: usize = 1 << 20;

/// Finds misspelt keys that an open object lets through, and deprecated fields.
///
/// ```
/// use schemaglot_analysis::Adviser;
/// use schemaglot_engine::Validator;
/// use schemaglot_engine::ir::{Builder, Field, Record, Shape};
///
/// let mut builder = Builder::new();
/// let any = builder.add(Shape::Any);
/// let open = builder.add(Record::new([Field::optional("timeout", any)]).with_others(any));
/// let adviser = Adviser::new(&Validator::new(&builder.finish(open)?)?);
/// assert_eq!(adviser.advise(br#"{"timeuot": 1}"#, "a.json")[0].code(), "misspelt-key");
/// # Ok::<(), schemaglot_engine::SchemaError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Adviser {
    validator: Validator,
    has_work: bool,
}

/// What an author says of a deprecated node. It may be nothing.
fn deprecation(schema: &Schema, id: NodeId) -> Option<&str> {
    let find =
        |wanted| schema[id].annotations().find(|&(name, _)| name == wanted).map(|(_, value)| value);
    let words = find("deprecationMessage")
        .and_then(Value::as_str)
        .or(find("deprecated").and_then(Value::as_str));
    words.or((find("deprecated") == Some(&Value::Boolean(true))).then_some(""))
}

/// Whether nothing at all is asked of a key that an object does not declare.
fn lets_through(schema: &Schema, object: ObjectView<'_>, key: &str) -> bool {
    object.types_of(key).is_some_and(|types| types.iter().all(|&id| schema[id].shape().is_any()))
}

impl Adviser {
    /// An adviser for the documents of a validator.
    pub fn new(validator: &Validator) -> Self {
        let schema = validator.schema();
        let gives_cause = |id: NodeId| {
            let object = schema[id].shape().as_object();
            object.is_some_and(|it| !it.is_closed() && !it.fields().is_empty())
                || deprecation(schema, id).is_some()
        };
        Self {
            validator: validator.clone(),
            has_work: schema.reachable().into_iter().any(gives_cause),
        }
    }

    /// Whether any document could get advice. If not, none need be held for it.
    pub fn has_work(&self) -> bool {
        self.has_work
    }

    /// The advice on a document called `file`, which need not be valid. Text that is not JSON gets none.
    pub fn advise(&self, json: &[u8], file: &str) -> Vec<Diagnostic> {
        let tree = self.has_work.then(|| Json::parse(json, self.validator.limits()).ok()).flatten();
        let Some(tree) = tree else { return Vec::new() };
        let (schema, bytes_left) = (self.validator.schema(), FREE_BYTES + READINGS * json.len());
        let mut walk =
            Walk { validator: &self.validator, schema, json, bytes_left, found: Vec::new() };
        walk.value(&tree, &[schema.root()], &Pointer::root());
        if walk.found.is_empty() {
            return Vec::new();
        }
        let lines = LineIndex::new(json);
        let placed = |(member, advice): (&Member, Diagnostic)| {
            advice.in_file(file, lines.locate(json, member.span.clone()))
        };
        walk.found.into_iter().map(placed).collect()
    }
}

struct Walk<'a> {
    validator: &'a Validator,
    schema: &'a Schema,
    json: &'a [u8],
    bytes_left: usize,
    found: Vec<(&'a Member, Diagnostic)>,
}

impl<'a> Walk<'a> {
    fn spend(&mut self, bytes: usize) -> bool {
        self.bytes_left = self.bytes_left.saturating_sub(bytes);
        self.bytes_left > 0 && self.found.len() < self.validator.limits().max_errors()
    }

    fn fits(&mut self, value: &Json, id: NodeId) -> bool {
        self.spend(value.span.len())
            && self.validator.with_root(id).is_valid(&self.json[value.span.clone()])
    }

    /// The nodes that apply to a value of these types. With no value, all that could apply to an object.
    fn applying(&mut self, value: Option<&Json>, types: &[NodeId]) -> Vec<NodeId> {
        let (schema, kind) = (self.schema, value.map_or(Kind::Object, Json::kind));
        let (mut nodes, mut seen, mut pending) = (Vec::new(), HashSet::new(), types.to_vec());
        while let Some(id) = pending.pop().filter(|_| self.spend(1)) {
            if !seen.insert(id) {
                continue;
            }
            nodes.push(id);
            match (schema[id].shape(), value) {
                (Shape::AllOf(all), _) => pending.extend(all),
                (Shape::Refined(refined), _) => pending.push(refined.base()),
                (Shape::AnyOf(all) | Shape::ExactlyOne(all), _) => {
                    let mut alive: Vec<NodeId> =
                        all.iter().copied().filter(|&it| schema.kinds(it).contains(kind)).collect();
                    if let Some(value) = value.filter(|_| alive.len() > 1) {
                        alive.retain(|&it| self.fits(value, it));
                    }
                    pending.extend(alive);
                }
                (Shape::Conditional(it), Some(value)) => {
                    pending.push(if self.fits(value, it.condition()) {
                        it.then()
                    } else {
                        it.otherwise()
                    });
                }
                (Shape::Conditional(it), None) => {
                    pending.extend([it.condition(), it.then(), it.otherwise()])
                }
                (Shape::Tagged(tagged), Some(value)) => {
                    let name = value.get(tagged.key()).and_then(Json::as_str);
                    pending.extend(
                        name.and_then(|name| tagged.variant(name)).map(|variant| variant.node()),
                    );
                }
                _ => {}
            }
        }
        nodes
    }

    fn value(&mut self, value: &'a Json, types: &[NodeId], pointer: &Pointer) {
        if types.is_empty() || !matches!(value.kind(), Kind::Array | Kind::Object) {
            return;
        }
        let (schema, nodes) = (self.schema, self.applying(Some(value), types));
        let shapes = || nodes.iter().map(|&id| schema[id].shape());
        for (index, element) in value.as_array().unwrap_or_default().iter().enumerate() {
            let types: Vec<NodeId> =
                shapes().filter_map(|shape| shape.as_array()?.node_at(index)).collect();
            with_stack(|| self.value(element, &types, &pointer.join(index)));
        }
        let objects: Vec<ObjectView<'a>> = shapes().filter_map(Shape::as_object).collect();
        for member in value.as_object().unwrap_or_default() {
            let (key, pointer) = (member.key.as_str(), pointer.join(member.key.as_str()));
            let mut inner: Vec<NodeId> =
                objects.iter().flat_map(|object| object.types_of(key)).flatten().collect();
            inner.extend(shapes().filter_map(|shape| Some(shape.as_union()?.tag(key)?.node())));
            let is_tag =
                shapes().any(|shape| shape.as_tagged().is_some_and(|tagged| tagged.key() == key));
            let is_refused = shapes().any(|shape| matches!(shape, Shape::Leftovers(_)));
            let advice = if !self.spend(objects.len()) {
                return;
            } else if is_tag
                || is_refused
                || objects
                    .iter()
                    .any(|it| it.field(key).is_some() || !lets_through(schema, *it, key))
            {
                self.deprecated(member, &inner)
            } else {
                self.misspelt(key, value, &objects, types)
            };
            self.found.extend(advice.map(|advice| (member, advice.with_pointer(pointer.clone()))));
            with_stack(|| self.value(&member.value, &inner, &pointer));
        }
    }

    /// A field is deprecated whatever its value is, so an alternative that is deprecated does not count.
    fn deprecated(&mut self, member: &Member, types: &[NodeId]) -> Option<Diagnostic> {
        let (schema, mut pending) = (self.schema, types.to_vec());
        while let Some(id) = pending.pop().filter(|_| self.spend(1)) {
            if let Some(words) = deprecation(schema, id) {
                let advice = Diagnostic::warning(Advice::DeprecatedField((&member.key).into()));
                return Some(advice.with_remark(Some(words).filter(|words| !words.is_empty())));
            }
            let shape = schema[id].shape();
            pending.extend(
                shape
                    .as_all_of()
                    .or(shape.as_any_of().filter(|all| all.len() == 1))
                    .unwrap_or_default(),
            );
        }
        None
    }

    fn misspelt(
        &mut self,
        key: &str,
        object: &Json,
        declaring: &[ObjectView<'_>],
        types: &[NodeId],
    ) -> Option<Diagnostic> {
        let schema = self.schema;
        let declared = declaring.iter().flat_map(ObjectView::fields).map(|field| field.name());
        self.spend(declared.clone().count()).then_some(())?;
        let meant =
            declared.filter(|name| is_near_miss(key, name) && object.get(name).is_none()).min()?;
        // The author knows a key that another alternative declares.
        let mut everywhere =
            self.applying(None, types).into_iter().filter_map(|id| schema[id].shape().as_object());
        let is_known = everywhere.any(|other| other.field(key).is_some());
        (!is_known).then(|| {
            Diagnostic::warning(Advice::MisspeltKey { found: key.into(), meant: meant.into() })
        })
    }
}
