//! What a schema has to say about the keys of a document. Each answer is worked out once.
//!
//! A *place* is the set of types that a value must have. An *outlook* is the set of nodes that then apply
//! to one array or object, once each choice and condition has been settled.

use std::ops::Index;

use foldhash::{HashMap, HashSet};
use schemaglot_engine::ir::{Budget, NodeId, Record, Shape};
use schemaglot_engine::value::Kind;
use schemaglot_engine::value::text::is_near_miss;
use schemaglot_engine::{Schema, Validator, Value};

/// Finding out which alternatives apply may read a document this many times over.
const READINGS: usize = 64;
const FREE_STEPS: usize = 1 << 20;
/// The keys of a map are data, so there may be no end to them.
const MAX_KEPT_KEY_BYTES: usize = 4 << 20;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct PlaceId(usize);

#[derive(Clone, Copy)]
pub(super) struct Outlook(usize);

#[derive(Clone, Copy)]
pub(super) struct KeyId(usize);

/// What one key means under one outlook.
pub(super) struct Key<'a> {
    pub(super) text: Box<str>,
    /// That of its value.
    pub(super) place: PlaceId,
    /// Its index among the declared keys.
    pub(super) declared: Option<usize>,
    pub(super) suspicion: Option<Suspicion<'a>>,
    is_kept: bool,
}

#[derive(Clone)]
pub(super) enum Suspicion<'a> {
    /// With what the author says of it, which may be nothing.
    Deprecated(&'a str),
    /// Nothing checks it, and it is near the declared keys with these indexes.
    Near(Vec<usize>),
}

struct Place {
    types: Vec<NodeId>,
    /// For an array and for an object, once known. There is none inside if it depends on the value.
    outlooks: [Option<Option<Outlook>>; 2],
}

struct Applying<'a> {
    place: PlaceId,
    nodes: Vec<NodeId>,
    objects: Vec<&'a Record>,
    /// In order.
    declared: Vec<&'a str>,
    /// The place of each element as far as any tuple goes, and then that of all the others.
    elements: Vec<PlaceId>,
    keys: HashMap<Box<[u8]>, KeyId>,
}

pub(super) struct Outlooks<'a> {
    validator: &'a Validator,
    schema: &'a Schema,
    places: Vec<Place>,
    place_ids: HashMap<Vec<NodeId>, PlaceId>,
    outlooks: Vec<Applying<'a>>,
    outlook_ids: HashMap<(PlaceId, Vec<NodeId>), Outlook>,
    keys: Vec<Key<'a>>,
    kept_key_bytes: usize,
    /// The nodes that are known to lead to no cause for advice.
    idle: HashSet<NodeId>,
    budget: Budget,
    /// The text up to here has added to the budget.
    paid_until: u64,
    has_run_out: bool,
}

fn deprecation(schema: &Schema, id: NodeId) -> Option<&str> {
    let find =
        |wanted| schema[id].annotations().find(|&(name, _)| name == wanted).map(|(_, value)| value);
    let words = find("deprecationMessage")
        .and_then(Value::as_str)
        .or(find("deprecated").and_then(Value::as_str));
    words.or((find("deprecated") == Some(&Value::Boolean(true))).then_some(""))
}

/// Whether a value of these types can get advice. If not, all that they reach joins `idle`.
pub(super) fn reaches_cause(schema: &Schema, types: &[NodeId], idle: &mut HashSet<NodeId>) -> bool {
    let (mut seen, mut pending) = (HashSet::default(), types.to_vec());
    while let Some(id) = pending.pop() {
        if idle.contains(&id) || !seen.insert(id) {
            continue;
        }
        let is_open = schema[id]
            .shape()
            .as_record()
            .is_some_and(|it| it.others().is_some() && !it.fields().is_empty());
        if is_open || deprecation(schema, id).is_some() {
            return true;
        }
        pending.extend(schema[id].shape().children());
    }
    idle.extend(seen);
    false
}

/// What is known of a value when its nodes are looked for.
#[derive(Clone, Copy)]
enum Known<'t> {
    Kind,
    Text(&'t [u8]),
    /// Every node that could apply to an object is wanted.
    Nothing,
}

impl<'a> Outlooks<'a> {
    /// Where no advice can be given.
    pub(super) const IDLE: PlaceId = PlaceId(0);
    pub(super) const ROOT: PlaceId = PlaceId(1);

    pub(super) fn new(validator: &'a Validator) -> Self {
        let schema = validator.schema();
        Self {
            validator,
            schema,
            places: [Vec::new(), vec![schema.root()]]
                .map(|types| Place { types, outlooks: [None; 2] })
                .into(),
            place_ids: HashMap::default(),
            outlooks: Vec::new(),
            outlook_ids: HashMap::default(),
            keys: Vec::new(),
            kept_key_bytes: 0,
            idle: HashSet::default(),
            budget: Budget::new(FREE_STEPS),
            paid_until: 0,
            has_run_out: false,
        }
    }

    /// Lets the budget grow with the text, which has been read up to `offset`.
    #[inline]
    pub(super) fn allow_for(&mut self, offset: u64) {
        self.budget.add(READINGS * offset.saturating_sub(self.paid_until) as usize);
        self.paid_until = self.paid_until.max(offset);
    }

    /// Whether some answers have been left out for lack of budget.
    pub(super) fn has_run_out(&self) -> bool {
        self.has_run_out
    }

    fn spend(&mut self, steps: usize) -> bool {
        self.has_run_out |= !self.budget.spend(steps);
        !self.has_run_out
    }

    fn place(&mut self, types: Vec<NodeId>) -> PlaceId {
        if let Some(&known) = self.place_ids.get(&types) {
            return known;
        }
        let mut id = Self::IDLE;
        if self.spend(types.len()) && reaches_cause(self.schema, &types, &mut self.idle) {
            id = PlaceId(self.places.len());
            self.places.push(Place { types: types.clone(), outlooks: [None; 2] });
        }
        self.place_ids.insert(types, id);
        id
    }

    /// The outlook of every array or of every object in a place, unless it depends on the value.
    #[inline]
    pub(super) fn of_kind(&mut self, place: PlaceId, kind: Kind) -> Option<Outlook> {
        let index = usize::from(kind == Kind::Object);
        if let Some(known) = self.places[place.0].outlooks[index] {
            return known;
        }
        let outlook =
            self.applying(place, kind, Known::Kind).map(|nodes| self.outlook(place, nodes));
        *self.places[place.0].outlooks[index].insert(outlook)
    }

    pub(super) fn of_value(&mut self, place: PlaceId, kind: Kind, text: &[u8]) -> Outlook {
        let nodes = self.applying(place, kind, Known::Text(text)).unwrap_or_default();
        self.outlook(place, nodes)
    }

    fn fits(&mut self, text: &[u8], id: NodeId) -> bool {
        self.spend(text.len()) && self.validator.with_root(id).is_valid(text)
    }

    /// The nodes that apply to a value. It gives nothing if that takes more than is `known`.
    fn applying(&mut self, place: PlaceId, kind: Kind, known: Known<'_>) -> Option<Vec<NodeId>> {
        let (schema, mut pending) = (self.schema, self.places[place.0].types.clone());
        let (mut nodes, mut seen) = (Vec::new(), HashSet::default());
        while let Some(id) = pending.pop() {
            if !self.spend(1) {
                return Some(Vec::new());
            } else if !seen.insert(id) {
                continue;
            }
            nodes.push(id);
            match (schema[id].shape(), known) {
                (Shape::AllOf(all), _) => pending.extend(all),
                (Shape::Refined(refined), _) => pending.push(refined.base()),
                (shape, _) if let Some(all) = shape.as_choice() => {
                    let mut alive = Vec::from_iter(
                        all.iter().copied().filter(|&it| schema.kinds(it).contains(kind)),
                    );
                    match known {
                        Known::Kind if alive.len() > 1 => return None,
                        Known::Text(text) if alive.len() > 1 => {
                            alive.retain(|&it| self.fits(text, it))
                        }
                        _ => {}
                    }
                    pending.extend(alive);
                }
                (Shape::Conditional(_), Known::Kind) => return None,
                (Shape::Conditional(it), Known::Text(text)) => {
                    pending.push(if self.fits(text, it.condition()) {
                        it.then()
                    } else {
                        it.otherwise()
                    });
                }
                (Shape::Conditional(it), Known::Nothing) => {
                    pending.extend([it.condition(), it.then(), it.otherwise()])
                }
                _ => {}
            }
        }
        Some(nodes)
    }

    fn outlook(&mut self, place: PlaceId, nodes: Vec<NodeId>) -> Outlook {
        let identity = (place, nodes);
        if let Some(&known) = self.outlook_ids.get(&identity) {
            return known;
        }
        let (schema, nodes) = (self.schema, identity.1.clone());
        let shapes = || nodes.iter().map(|&id| schema[id].shape());
        let objects = Vec::from_iter(shapes().filter_map(Shape::as_record));
        let mut declared =
            Vec::from_iter(objects.iter().flat_map(|it| it.fields()).map(|field| field.name()));
        declared.sort_unstable();
        declared.dedup();
        self.spend(declared.len());
        let arrays = Vec::from_iter(shapes().filter_map(Shape::as_list));
        let longest_tuple = arrays.iter().map(|array| array.first().len()).max().unwrap_or(0);
        let types_at = |index| arrays.iter().filter_map(|array| array.node_at(index)).collect();
        let elements = (0..=longest_tuple).map(|index| self.place(types_at(index))).collect();
        self.outlooks.push(Applying {
            place,
            nodes,
            objects,
            declared,
            elements,
            keys: HashMap::default(),
        });
        *self.outlook_ids.entry(identity).or_insert(Outlook(self.outlooks.len() - 1))
    }

    pub(super) fn declared(&self, outlook: Outlook) -> &[&'a str] {
        &self.outlooks[outlook.0].declared
    }

    #[inline]
    pub(super) fn element(&self, outlook: Outlook, index: usize) -> PlaceId {
        let places = &self.outlooks[outlook.0].elements;
        places[index.min(places.len() - 1)]
    }

    /// Call [`release`](Self::release) once its value has been read.
    #[inline]
    pub(super) fn key(&mut self, outlook: Outlook, text: &[u8]) -> KeyId {
        match self.outlooks[outlook.0].keys.get(text) {
            Some(&known) => known,
            None => self.new_key(outlook, &String::from_utf8_lossy(text)),
        }
    }

    /// Forgets a key that there was no space to keep. No later one has been kept, so it is the last.
    #[inline]
    pub(super) fn release(&mut self, id: KeyId) {
        if !self.keys[id.0].is_kept {
            self.keys.pop();
        }
    }

    fn new_key(&mut self, outlook: Outlook, key: &str) -> KeyId {
        let (schema, Applying { nodes, objects, declared, .. }) =
            (self.schema, &self.outlooks[outlook.0]);
        let shapes = || nodes.iter().map(|&id| schema[id].shape());
        let mut types =
            Vec::from_iter(objects.iter().flat_map(|object| object.types_of(key)).flatten());
        types.extend(shapes().filter_map(|shape| Some(shape.as_union()?.tag(key)?.node())));
        let declared = declared.binary_search(&key).ok();
        let lets_through = |object: &&Record| {
            object
                .types_of(key)
                .is_some_and(|types| types.iter().all(|&id| schema[id].shape().is_any()))
        };
        let has_rule = |shape: &Shape| matches!(shape, Shape::Leftovers(_));
        let is_checked =
            declared.is_some() || shapes().any(has_rule) || !objects.iter().all(lets_through);
        self.spend(nodes.len());
        let suspicion =
            if is_checked { self.deprecated(&types) } else { self.near_keys(outlook, key) };

        self.kept_key_bytes += size_of::<Key<'_>>() + 2 * key.len();
        let (id, is_kept) = (KeyId(self.keys.len()), self.kept_key_bytes <= MAX_KEPT_KEY_BYTES);
        if is_kept {
            self.outlooks[outlook.0].keys.insert(key.as_bytes().into(), id);
        }
        let place = self.place(types);
        self.keys.push(Key { text: key.into(), place, declared, suspicion, is_kept });
        id
    }

    /// A field is deprecated whatever its value is, so an alternative that is deprecated does not count.
    fn deprecated(&mut self, types: &[NodeId]) -> Option<Suspicion<'a>> {
        let (schema, mut pending) = (self.schema, types.to_vec());
        while let Some(id) = pending.pop().filter(|_| self.spend(1)) {
            if let Some(words) = deprecation(schema, id) {
                return Some(Suspicion::Deprecated(words));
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

    fn near_keys(&mut self, outlook: Outlook, key: &str) -> Option<Suspicion<'a>> {
        self.spend(self.declared(outlook).len()).then_some(())?;
        let (schema, Applying { place, declared, .. }) = (self.schema, &self.outlooks[outlook.0]);
        let near =
            Vec::from_iter((0..declared.len()).filter(|&index| is_near_miss(key, declared[index])));
        if near.is_empty() {
            return None;
        }
        // The author knows a key that another alternative declares.
        let everywhere = self.applying(*place, Kind::Object, Known::Nothing)?;
        let declares = |id: NodeId| {
            schema[id].shape().as_record().is_some_and(|other| other.field(key).is_some())
        };
        (!everywhere.into_iter().any(declares)).then_some(Suspicion::Near(near))
    }
}

impl<'a> Index<KeyId> for Outlooks<'a> {
    type Output = Key<'a>;

    #[inline]
    fn index(&self, id: KeyId) -> &Key<'a> {
        &self.keys[id.0]
    }
}
