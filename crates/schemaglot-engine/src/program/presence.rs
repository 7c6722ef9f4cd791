//! Logic over which keys an object has, as a test of its record's bits at the closing brace.

use std::sync::Arc;

use schemaglot_ir::{NodeId, Schema, Shape};
use schemaglot_value::Kind;
use schemaglot_value::text::{one_of, quote};

/// A formula is a tree, so sharing in the schema must not make it grow without bound.
pub(super) const MAX_TERMS: usize = 256;

pub(crate) enum Presence {
    /// A key, and its bit once it has one.
    Has(Arc<str>, u64),
    Not(Box<Self>),
    All(Vec<Self>),
    Any(Vec<Self>),
    ExactlyOne(Vec<Self>),
    If(Box<[Self; 3]>),
}

impl Presence {
    /// What a type asks of objects, if that is only which keys they have.
    pub(super) fn of(schema: &Schema, id: NodeId) -> Option<Self> {
        Self::within(schema, id, &mut { MAX_TERMS })
    }

    fn within(schema: &Schema, id: NodeId, room: &mut usize) -> Option<Self> {
        *room = room.checked_sub(1)?;
        let is_any = |id: NodeId| schema.takes_everything(id);
        let mut each = |ids: &[NodeId]| -> Option<Vec<Self>> {
            let objects = ids.iter().filter(|&&it| schema.kinds(it).contains(Kind::Object));
            objects.map(|&it| Self::within(schema, it, room)).collect()
        };
        let only = |mut terms: Vec<Self>, join: fn(Vec<Self>) -> Self| {
            if terms.len() == 1 { terms.remove(0) } else { join(terms) }
        };
        Some(match schema[id].shape() {
            _ if !schema.kinds(id).contains(Kind::Object) => Self::Any(Vec::new()),
            _ if schema.whole_kinds(id).contains(Kind::Object) => Self::All(Vec::new()),
            Shape::AllOf(all) => only(each(all)?, Self::All),
            Shape::AnyOf(all) => only(each(all)?, Self::Any),
            Shape::ExactlyOne(all) => Self::ExactlyOne(each(all)?),
            Shape::Not(inner) => Self::Not(Self::within(schema, *inner, room)?.into()),
            Shape::Conditional(it) => {
                let [condition, then, otherwise] = [it.condition(), it.then(), it.otherwise()]
                    .map(|it| Self::within(schema, it, room));
                Self::If([condition?, then?, otherwise?].into())
            }
            Shape::Record(record)
                if record.others().is_some_and(is_any) && record.key_prefix().is_empty() =>
            {
                *room = room.checked_sub(record.fields().len())?;
                let mut terms = Vec::new();
                for field in record.fields() {
                    let has = Self::Has(field.name().into(), 0);
                    match (
                        is_any(field.node()),
                        schema.kinds(field.node()).iter().count(),
                        field.is_required(),
                    ) {
                        (true, _, is_required) => terms.extend(is_required.then_some(has)),
                        (_, 0, false) => terms.push(Self::Not(has.into())),
                        _ => return None,
                    }
                }
                only(terms, Self::All)
            }
            _ => return None,
        })
    }

    /// Keys that are `enough` for an object to fit a type whatever their values, or else keys that
    /// every object which fits has.
    pub(super) fn bound(schema: &Schema, id: NodeId, enough: bool) -> Self {
        Self::bound_within(schema, id, enough, &mut { MAX_TERMS })
    }

    fn bound_within(schema: &Schema, id: NodeId, enough: bool, room: &mut usize) -> Self {
        let unknown = || if enough { Self::Any(Vec::new()) } else { Self::All(Vec::new()) };
        let shape = schema[id].shape();
        let size = match shape {
            Shape::AllOf(all) | Shape::AnyOf(all) => all.len(),
            _ => shape.declared().map_or(0, |it| it.fields().len()),
        };
        let Some(left) = room.checked_sub(1 + size) else { return unknown() };
        *room = left;
        let is_any = |id: NodeId| schema.takes_everything(id);
        let mut of = |id, enough| Self::bound_within(schema, id, enough, room);
        match shape {
            _ if !schema.kinds(id).contains(Kind::Object) => Self::Any(Vec::new()),
            _ if schema.whole_kinds(id).contains(Kind::Object) => Self::All(Vec::new()),
            Shape::AllOf(all) => Self::All(all.iter().map(|&it| of(it, enough)).collect()),
            Shape::AnyOf(all) => Self::Any(all.iter().map(|&it| of(it, enough)).collect()),
            Shape::Not(inner) => Self::Not(of(*inner, !enough).into()),
            Shape::Conditional(it) => Self::Any(vec![
                Self::All(vec![of(it.condition(), enough), of(it.then(), enough)]),
                Self::All(vec![
                    Self::Not(of(it.condition(), !enough).into()),
                    of(it.otherwise(), enough),
                ]),
            ]),
            Shape::Record(it)
                if !enough || it.others().is_some_and(is_any) && it.key_prefix().is_empty() =>
            {
                let terms = it.fields().iter().flat_map(|field| {
                    let has = || Self::Has(field.name().into(), 0);
                    let absent = (enough && !is_any(field.node())).then(|| Self::Not(has().into()));
                    field.is_required().then(has).into_iter().chain(absent)
                });
                Self::All(terms.collect())
            }
            _ => unknown(),
        }
    }

    /// Gives each key the bit that `bit_of` has for it.
    pub(super) fn assign_bits(
        &mut self,
        bit_of: &mut impl FnMut(&str) -> Option<u64>,
    ) -> Option<()> {
        match self {
            Self::Has(key, bit) => bit_of(key).map(|found| *bit = found),
            Self::Not(inner) => inner.assign_bits(bit_of),
            Self::All(all) | Self::Any(all) | Self::ExactlyOne(all) => {
                all.iter_mut().try_for_each(|it| it.assign_bits(bit_of))
            }
            Self::If(all) => all.iter_mut().try_for_each(|it| it.assign_bits(bit_of)),
        }
    }

    pub(crate) fn holds(&self, seen: u64) -> bool {
        match self {
            Self::Has(_, bit) => seen & bit != 0,
            Self::Not(inner) => !inner.holds(seen),
            Self::All(all) => all.iter().all(|it| it.holds(seen)),
            Self::Any(all) => all.iter().any(|it| it.holds(seen)),
            Self::ExactlyOne(all) => all.iter().filter(|it| it.holds(seen)).count() == 1,
            Self::If(it) => it[if it[0].holds(seen) { 1 } else { 2 }].holds(seen),
        }
    }

    /// Of a formula that fails: the smallest part that does, and why that applies.
    pub(crate) fn culprit(&self, seen: u64) -> (&Self, Option<String>) {
        match self {
            Self::All(all) => {
                all.iter().find(|it| !it.holds(seen)).map_or((self, None), |it| it.culprit(seen))
            }
            Self::If(it) if it[0].holds(seen) => {
                (it[1].culprit(seen).0, Some(format!("it has {}", it[0].words())))
            }
            Self::If(it) => {
                (it[2].culprit(seen).0, Some(format!("it does not have {}", it[0].words())))
            }
            _ => (self, None),
        }
    }

    /// To follow "an object with".
    pub(crate) fn words(&self) -> String {
        let nested = |term: &Self| match term {
            Self::Has(..) | Self::Not(_) => term.words(),
            _ => format!("({})", term.words()),
        };
        match self {
            Self::Has(key, _) => quote(key),
            Self::Not(inner) if matches!(**inner, Self::Has(..)) => format!("no {}", inner.words()),
            Self::Not(inner) if matches!(**inner, Self::All(_)) => {
                format!("not all of {}", inner.words())
            }
            Self::Not(inner) => format!("none of {}", inner.words()),
            Self::All(all) if all.is_empty() => "any keys".to_owned(),
            Self::All(all) => all.iter().map(nested).collect::<Vec<_>>().join(" and "),
            Self::Any(all) => one_of(all.iter().map(nested)),
            Self::ExactlyOne(all) => format!("exactly one of {}", one_of(all.iter().map(nested))),
            Self::If(it) => format!("{} if it has {}", nested(&it[1]), nested(&it[0])),
        }
    }
}
