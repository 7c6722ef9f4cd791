//! Records and unions, with three ways to find a key: by order, by fingerprint and by name.

use foldhash::HashMap;
use schemaglot_ir::{NodeId, Record, Union};
use schemaglot_value::Kind;
use schemaglot_value::scan::{KeyPattern, key_fingerprint};

use super::{Program, Slot};

pub(crate) struct FieldRule {
    pub(crate) pattern: KeyPattern,
    pub(crate) name: Box<str>,
    pub(crate) slot: Slot,
    /// The index of the field after this one, which is the best guess for the next key.
    pub(crate) next: u32,
    /// Its number among the required fields, if it is one.
    pub(crate) required: Option<u32>,
    /// Whether encoding leaves it out when its native value is null.
    pub(crate) omits_null: bool,
}

pub(crate) struct ObjectRule {
    pub(crate) node: Option<NodeId>,
    pub(crate) fields: Box<[FieldRule]>,
    pub(crate) required_count: u32,
    pub(crate) others: Option<Slot>,
    pub(crate) key_prefix: Box<str>,
    pub(crate) is_union: bool,
    fingerprints: Fingerprints,
    by_name: HashMap<Box<[u8]>, u32>,
}

impl ObjectRule {
    pub(super) fn any() -> Self {
        Self { others: Some(Slot::ANY), ..Self::new(None, Box::default()) }
    }

    pub(super) fn record(program: &Program, id: NodeId, record: &Record) -> Self {
        let mut required = 0..;
        let fields = record.fields().iter().zip(1..).map(|(field, next)| FieldRule {
            required: if field.is_required() { required.next() } else { None },
            omits_null: !field.is_required()
                && !program.schema.kinds(field.node()).contains(Kind::Null),
            ..FieldRule::new(field.name(), program.slot(field.node()), next)
        });
        let rule = Self::new(Some(id), fields.collect());
        Self {
            required_count: required.start,
            others: record.others().map(|others| program.slot(others)),
            key_prefix: record.key_prefix().into(),
            ..rule
        }
    }

    pub(super) fn union(program: &Program, id: NodeId, union: &Union) -> Self {
        let tags = union.tags().iter().zip(1..);
        let fields =
            tags.map(|(tag, next)| FieldRule::new(tag.name(), program.slot(tag.node()), next));
        Self { is_union: true, ..Self::new(Some(id), fields.collect()) }
    }

    fn new(node: Option<NodeId>, fields: Box<[FieldRule]>) -> Self {
        Self {
            node,
            fingerprints: Fingerprints::new(&fields),
            by_name: fields.iter().map(|field| field.name.as_bytes().into()).zip(0..).collect(),
            fields,
            required_count: 0,
            others: None,
            key_prefix: Box::default(),
            is_union: false,
        }
    }

    /// The field that a key with this fingerprint most likely is.
    #[inline(always)]
    pub(crate) fn guess(&self, fingerprint: u64) -> Option<&FieldRule> {
        self.fields
            .get(*self.fingerprints.table.get(self.fingerprints.bucket(fingerprint))? as usize)
    }

    #[inline]
    pub(crate) fn field(&self, key: &[u8]) -> Option<&FieldRule> {
        self.fields.get(*self.by_name.get(key)? as usize)
    }
}

impl FieldRule {
    fn new(name: &str, slot: Slot, next: u32) -> Self {
        let pattern = KeyPattern::new(name);
        Self { pattern, name: name.into(), slot, next, required: None, omits_null: false }
    }
}

/// A hash table with one field a bucket. A collision only sends a key on to the lookup by name.
struct Fingerprints {
    multiplier: u64,
    shift: u32,
    table: Box<[u32]>,
}

impl Fingerprints {
    const EMPTY: u32 = u32::MAX;
    /// The search for a multiplier with no collisions may place this many keys in all.
    const SEARCH_BUDGET: usize = 2048;

    fn new(fields: &[FieldRule]) -> Self {
        let size = (fields.len() * 4).next_power_of_two().max(2);
        let table = vec![Self::EMPTY; size].into();
        let mut this = Self { multiplier: 1, shift: u64::BITS - size.ilog2(), table };
        for _ in 0..=Self::SEARCH_BUDGET / size {
            this.multiplier = this.multiplier.wrapping_mul(0x9E37_79B9_7F4A_7C15);
            if this.fill(fields) {
                break;
            }
        }
        this
    }

    /// Places every field, and tells whether each got a bucket of its own.
    fn fill(&mut self, fields: &[FieldRule]) -> bool {
        self.table.fill(Self::EMPTY);
        fields.iter().zip(0..).fold(true, |perfect, (field, index)| {
            let bucket = self.bucket(key_fingerprint(field.name.as_bytes()));
            perfect & (std::mem::replace(&mut self.table[bucket], index) == Self::EMPTY)
        })
    }

    #[inline(always)]
    fn bucket(&self, fingerprint: u64) -> usize {
        (fingerprint.wrapping_mul(self.multiplier) >> self.shift) as usize
    }
}
