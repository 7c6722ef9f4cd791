//! Records and unions, with the ways to find a key: by order, by rank, by fingerprint and by name.

use std::num::NonZeroU32;
use std::sync::Arc;

use foldhash::HashMap;
use schemaglot_ir::{NodeId, Record, Strings, Union};
use schemaglot_value::Kind;
use schemaglot_value::scan::{KeyDigest, KeyPattern};

use super::{Plain, PlainValues, Program, Slot};

/// What a run needs comes first, in one cache line.
#[repr(C, align(64))]
pub(crate) struct FieldRule {
    pub(crate) pattern: KeyPattern,
    /// Its bit among the first 64 required fields, or zero.
    pub(crate) bit: u64,
    /// What a run may pass. That is nothing where the walk must count the member itself.
    pub(crate) plain: PlainValues,
    /// Its place among the names, in sorted order.
    pub(crate) rank: u32,
    /// Strings that a run may pass once it has checked them.
    pub(crate) strings: Option<Arc<Strings>>,
    pub(crate) digest: KeyDigest,
    pub(crate) name: Box<str>,
    pub(crate) slot: Slot,
    /// Its number among the required fields, if it is one that has no bit.
    pub(crate) later_number: Option<NonZeroU32>,
    /// Whether encoding leaves it out when its native value is null.
    pub(crate) omits_null: bool,
}

pub(crate) struct ObjectRule {
    pub(crate) node: Option<NodeId>,
    pub(crate) fields: Box<[FieldRule]>,
    pub(crate) required_bits: u64,
    pub(crate) has_later_fields: bool,
    /// Whether it is a record of scalars and lists of scalars, which a run can pass whole.
    pub(crate) is_flat: bool,
    pub(crate) others: Option<Slot>,
    pub(crate) key_prefix: Box<str>,
    pub(crate) is_union: bool,
    by_rank: Box<[u32]>,
    fingerprints: Fingerprints,
    by_name: HashMap<Box<[u8]>, u32>,
}

impl ObjectRule {
    pub(super) fn any() -> Self {
        Self { others: Some(Slot::ANY), ..Self::new(None, Box::default()) }
    }

    pub(super) fn record(program: &Program, id: NodeId, record: &Record) -> Self {
        let mut required = 0..;
        let fields = record.fields().iter().map(|field| {
            let required = if field.is_required() { required.next() } else { None };
            let (later_number, slot) = (
                required.filter(|&number| number >= u64::BITS).and_then(NonZeroU32::new),
                program.slot(field.node()),
            );
            FieldRule {
                later_number,
                strings: program.strings[field.node().index()]
                    .clone()
                    .filter(|_| later_number.is_none()),
                plain: if later_number.is_none() { slot.plain } else { PlainValues::NONE },
                bit: required.map_or(0, |number| 1_u64.unbounded_shl(number)),
                omits_null: !field.is_required()
                    && !program.schema.kinds(field.node()).contains(Kind::Null),
                ..FieldRule::new(field.name(), slot)
            }
        });
        let rule = Self::new(Some(id), fields.collect());
        Self {
            required_bits: rule.fields.iter().fold(0, |bits, field| bits | field.bit),
            has_later_fields: required.start > u64::BITS,
            is_flat: !rule.fields.is_empty()
                && rule.fields.iter().zip(record.fields()).all(
                    |(FieldRule { plain, strings, .. }, field)| {
                        let nests = [Kind::Array, Kind::Object]
                            .iter()
                            .any(|&it| program.schema.kinds(field.node()).contains(it));
                        if nests {
                            plain.elements != Plain::NONE
                        } else {
                            plain.scalars != Plain::NONE || strings.is_some()
                        }
                    },
                ),
            others: record.others().map(|others| program.slot(others)),
            key_prefix: record.key_prefix().into(),
            ..rule
        }
    }

    pub(super) fn union(program: &Program, id: NodeId, union: &Union) -> Self {
        let fields =
            union.tags().iter().map(|tag| FieldRule::new(tag.name(), program.slot(tag.node())));
        Self { is_union: true, ..Self::new(Some(id), fields.collect()) }
    }

    fn new(node: Option<NodeId>, mut fields: Box<[FieldRule]>) -> Self {
        let mut by_rank: Box<[u32]> = (0..fields.len() as u32).collect();
        by_rank.sort_by_key(|&index| &fields[index as usize].name);
        by_rank.iter().zip(0..).for_each(|(&index, rank)| fields[index as usize].rank = rank);
        Self {
            node,
            by_rank,
            fingerprints: Fingerprints::new(&fields),
            by_name: fields.iter().map(|field| field.name.as_bytes().into()).zip(0..).collect(),
            fields,
            required_bits: 0,
            has_later_fields: false,
            is_flat: false,
            others: None,
            key_prefix: Box::default(),
            is_union: false,
        }
    }

    /// The fields from the one that a key with this digest most likely is.
    #[inline(always)]
    pub(crate) fn by_digest(&self, digest: KeyDigest) -> &[FieldRule] {
        self.fields_from(self.fingerprints.table.get(self.fingerprints.bucket(digest)))
    }

    #[inline(always)]
    pub(crate) fn by_rank(&self, rank: usize) -> Option<&FieldRule> {
        self.fields.get(*self.by_rank.get(rank)? as usize)
    }

    /// The fields from the one called `key`.
    #[inline]
    pub(crate) fn by_name(&self, key: &[u8]) -> &[FieldRule] {
        self.fields_from(self.by_name.get(key))
    }

    #[inline(always)]
    fn fields_from(&self, index: Option<&u32>) -> &[FieldRule] {
        index.and_then(|&index| self.fields.get(index as usize..)).unwrap_or_default()
    }

    /// The rule for a key that is not a field.
    #[inline(always)]
    pub(crate) fn other(&self, key: &[u8]) -> Option<Slot> {
        self.others
            .filter(|_| self.key_prefix.is_empty() || key.starts_with(self.key_prefix.as_bytes()))
    }

    /// The rule for every value, if keys make no difference.
    #[inline(always)]
    pub(crate) fn map_values(&self) -> Option<&Slot> {
        self.others.as_ref().filter(|_| self.fields.is_empty() && self.key_prefix.is_empty())
    }
}

impl FieldRule {
    fn new(name: &str, slot: Slot) -> Self {
        let (pattern, digest) = (KeyPattern::new(name), KeyDigest::of(name.as_bytes()));
        Self {
            pattern,
            digest,
            name: name.into(),
            rank: 0,
            slot,
            bit: 0,
            later_number: None,
            plain: PlainValues::NONE,
            strings: None,
            omits_null: false,
        }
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
    const SEARCH_BUDGET: usize = 4096;

    fn new(fields: &[FieldRule]) -> Self {
        // The chance of no collision falls with the square of the count.
        let size = (fields.len() * (fields.len() / 4).clamp(4, 16)).next_power_of_two().max(2);
        let table = vec![Self::EMPTY; size].into();
        let mut this = Self { multiplier: 1, shift: u64::BITS - size.ilog2(), table };
        for _ in 0..=Self::SEARCH_BUDGET / fields.len().max(1) {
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
            let bucket = self.bucket(field.digest);
            perfect & (std::mem::replace(&mut self.table[bucket], index) == Self::EMPTY)
        })
    }

    #[inline(always)]
    fn bucket(&self, digest: KeyDigest) -> usize {
        (digest.fingerprint().wrapping_mul(self.multiplier) >> self.shift) as usize
    }
}
