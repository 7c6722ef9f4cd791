//! Records and unions, with the ways to find a key: by order, by digest and by name.

use std::num::NonZeroU32;
use std::sync::Arc;

use schemaglot_ir::{Field, NodeId, Pattern, Shape, Union};
use schemaglot_value::Kind;
use schemaglot_value::scan::{KeyDigest, KeyPattern};

use super::{Checked, Names, PlainScalars, PlainValues, Presence, Program, Slot};

pub(crate) const MAX_SMALL_FIELDS: usize = 8;
/// How many optional fields a run tries in turn before it looks a key up.
pub(crate) const MAX_SKIPPED: usize = 3;

/// What a run needs comes first, in one cache line.
#[repr(C, align(64))]
pub(crate) struct FieldRule {
    pub(crate) pattern: KeyPattern,
    /// Its bit, if it is among the first 64 required fields or a condition asks about it.
    pub(crate) bit: u64,
    /// What a run may pass. That is nothing where the walk must count the member itself.
    pub(crate) plain: PlainValues,
    /// What a run may pass once it has checked it.
    pub(crate) checked: Option<Arc<Checked>>,
    pub(crate) digest: KeyDigest,
    pub(crate) name: Arc<str>,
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
    /// Whether its end needs a look even if it has just the required bits.
    pub(crate) has_more_checks: bool,
    /// Whether it is a record of scalars and lists of scalars, which a run can pass whole.
    pub(crate) is_flat: bool,
    /// Whether it takes every object.
    pub(crate) is_free: bool,
    /// Whether it asks only about a few fields, so that an outline can answer it.
    pub(crate) is_small_and_open: bool,
    /// The [`filter_bit`] of each field.
    pub(crate) key_filter: u64,
    pub(crate) others: Option<Slot>,
    /// `others` as a nameless field, if it is for every undeclared key.
    pub(crate) other_field: Option<Box<FieldRule>>,
    pub(crate) key_prefix: Box<str>,
    pub(crate) is_union: bool,
    /// For the undeclared keys that pass a pattern, in the place of `others`.
    pub(crate) key_rules: Box<[(Pattern, Slot)]>,
    /// Logic over which keys are present, each with the node that asks for it.
    pub(crate) conditions: Box<[(NodeId, Presence)]>,
    names: Names,
}

impl ObjectRule {
    pub(super) fn any() -> Self {
        Self { is_free: true, ..Self::new(None, Box::default()).opened() }
    }

    fn opened(self) -> Self {
        Self { others: Some(Slot::ANY), other_field: Some(FieldRule::any("").into()), ..self }
    }

    /// The rule of a record.
    pub(super) fn record(program: &Program, id: NodeId) -> Self {
        Self::of_fields(program, Some(id), declared_fields(program, Some(id)))
    }

    /// The rule of a record, or of any object, that also has conditions on its keys. It gives
    /// nothing if their keys cannot all have a bit.
    pub(super) fn with_conditions(
        program: &Program,
        id: Option<NodeId>,
        mut conditions: Vec<(NodeId, Presence)>,
    ) -> Option<Self> {
        let mut fields = declared_fields(program, id);
        let required_bits = fields.iter().fold(0, |bits, field| bits | field.bit);
        let mut free_bits = (required_bits.count_ones()..u64::BITS).map(|place| 1 << place);
        let mut bit_of = |key: &str| {
            if !fields.iter().any(|field| *field.name == *key) {
                let nodes = match id.and_then(|id| program.schema[id].shape().as_record()) {
                    // No valid object has the key.
                    Some(object) if object.has_no_place_for(key) => return Some(0),
                    Some(object) => object.types_of(key)?,
                    None => Vec::new(),
                };
                fields.push(match nodes[..] {
                    [] => FieldRule::any(key),
                    [only] => FieldRule::of(program, &Field::optional(key, only), None),
                    _ => return None,
                });
            }
            let field = fields.iter_mut().find(|field| *field.name == *key)?;
            if field.bit == 0 {
                field.bit = free_bits.next()?;
            }
            Some(field.bit)
        };
        conditions.iter_mut().try_for_each(|(_, condition)| condition.assign_bits(&mut bit_of))?;
        let rule = Self::of_fields(program, id, fields);
        Some(Self {
            required_bits,
            has_more_checks: true,
            is_flat: false,
            is_small_and_open: false,
            conditions: conditions.into(),
            ..rule
        })
    }

    fn of_fields(program: &Program, id: Option<NodeId>, fields: Vec<FieldRule>) -> Self {
        let shape = id.map(|id| program.schema[id].shape());
        let declared = shape.and_then(Shape::as_record).map_or(&[][..], |record| record.fields());
        let is_flat = |(rule, field): (&FieldRule, &Field)| {
            let kinds = program.schema.kinds(field.node());
            if kinds.contains(Kind::Array) || kinds.contains(Kind::Object) {
                rule.plain.elements != PlainScalars::NONE
                    || rule.checked.as_ref().is_some_and(|checked| checked.lists.is_some())
            } else {
                rule.plain.scalars != PlainScalars::NONE || rule.checked.is_some()
            }
        };
        let rule = Self {
            required_bits: fields.iter().fold(0, |bits, field| bits | field.bit),
            has_more_checks: fields.iter().any(|field| field.later_number.is_some()),
            is_flat: !fields.is_empty() && fields.iter().zip(declared).all(is_flat),
            ..Self::new(id, fields.into())
        };
        let Some(record) = shape.and_then(Shape::as_record) else { return rule.opened() };
        let every_other = record.every_other();
        Self {
            is_small_and_open: rule.fields.len() <= MAX_SMALL_FIELDS
                && every_other.is_some_and(|node| program.schema[node].shape().is_any()),
            others: record.others().map(|node| program.slot(node)),
            other_field: every_other
                .map(|node| FieldRule::of(program, &Field::optional("", node), None).into()),
            key_prefix: record.key_prefix().into(),
            key_rules: record
                .key_rules()
                .iter()
                .map(|it| (it.0.clone(), program.slot(it.1)))
                .collect(),
            ..rule
        }
    }

    pub(super) fn union(program: &Program, id: NodeId, union: &Union) -> Self {
        let fields =
            union.tags().iter().map(|tag| FieldRule::new(tag.name(), program.slot(tag.node())));
        Self { is_union: true, ..Self::new(Some(id), fields.collect()) }
    }

    fn new(node: Option<NodeId>, fields: Box<[FieldRule]>) -> Self {
        Self {
            node,
            key_filter: fields.iter().fold(0, |bits, field| bits | filter_bit(field.digest)),
            names: Names::new(fields.iter().map(|field| field.name.clone())),
            fields,
            required_bits: 0,
            has_more_checks: false,
            is_flat: false,
            is_free: false,
            is_small_and_open: false,
            others: None,
            other_field: None,
            key_prefix: Box::default(),
            is_union: false,
            key_rules: Box::default(),
            conditions: Box::default(),
        }
    }

    /// The fields from the one that a key with this digest most likely is.
    #[inline(always)]
    pub(crate) fn by_digest(&self, digest: KeyDigest) -> &[FieldRule] {
        self.fields.get(self.names.guess(digest)..).unwrap_or_default()
    }

    /// The fields from the one called `key`.
    #[inline]
    pub(crate) fn by_name(&self, key: &[u8]) -> &[FieldRule] {
        self.names.find(key, KeyDigest::of(key)).map_or(&[], |place| &self.fields[place..])
    }

    pub(crate) fn requires(&self, field: &FieldRule) -> bool {
        field.bit & self.required_bits != 0 || field.later_number.is_some()
    }

    /// The rule for a key that is not a field, and passes no pattern.
    #[inline(always)]
    pub(crate) fn other(&self, key: &[u8]) -> Option<Slot> {
        self.others
            .filter(|_| self.key_prefix.is_empty() || key.starts_with(self.key_prefix.as_bytes()))
    }

    /// The rule for the value of any key. Where several apply, it is the first.
    pub(crate) fn slot_for(&self, key: &str) -> &Slot {
        if let Some(field) = self.by_name(key.as_bytes()).first() {
            return &field.slot;
        }
        let applying =
            self.key_rules.iter().find(|(it, _)| it.matcher().matches(key) == Some(true));
        applying.map(|(_, slot)| slot).or(self.others.as_ref()).unwrap_or(&Slot::ANY)
    }

    /// The field that stands for `key`, if that is undeclared and has no rule of its own.
    #[inline(always)]
    pub(crate) fn other_field_for(&self, key: &[u8]) -> Option<&FieldRule> {
        self.other_field
            .as_deref()
            .filter(|_| self.fields.is_empty() || self.by_name(key).is_empty())
    }

    /// The rule for every value, if keys make no difference.
    #[inline(always)]
    pub(crate) fn map_values(&self) -> Option<&FieldRule> {
        self.other_field.as_deref().filter(|_| self.fields.is_empty())
    }
}

/// One of 64 bits. Keys that differ in it are not equal, which most keys do.
#[inline(always)]
pub(crate) fn filter_bit(key: KeyDigest) -> u64 {
    1 << (key.fingerprint().wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 58)
}

fn declared_fields(program: &Program, id: Option<NodeId>) -> Vec<FieldRule> {
    let fields = id
        .and_then(|id| program.schema[id].shape().as_record())
        .map_or(&[][..], |record| record.fields());
    let (mut rules, mut required_count) = (Vec::with_capacity(fields.len()), 0);
    for field in fields {
        rules.push(FieldRule::of(program, field, field.is_required().then_some(required_count)));
        required_count += u32::from(field.is_required());
    }
    rules
}

impl FieldRule {
    /// A required field has a number among those.
    fn of(program: &Program, field: &Field, number: Option<u32>) -> Self {
        let later_number = number.filter(|&number| number >= u64::BITS).and_then(NonZeroU32::new);
        let (node, slot) = (field.node(), program.slot(field.node()));
        let rule = Self {
            later_number,
            bit: number.map_or(0, |number| 1_u64.unbounded_shl(number)),
            omits_null: !field.is_required() && !program.schema.kinds(node).contains(Kind::Null),
            ..Self::new(field.name(), slot)
        };
        if later_number.is_some() {
            return rule;
        }
        Self { plain: slot.plain, checked: Checked::of(program, node), ..rule }
    }

    fn any(name: &str) -> Self {
        Self { plain: PlainValues::ALL, ..Self::new(name, Slot::ANY) }
    }

    fn new(name: &str, slot: Slot) -> Self {
        let (pattern, digest) = (KeyPattern::new(name), KeyDigest::of(name.as_bytes()));
        Self {
            pattern,
            digest,
            name: name.into(),
            slot,
            bit: 0,
            later_number: None,
            plain: PlainValues::NONE,
            checked: None,
            omits_null: false,
        }
    }
}
