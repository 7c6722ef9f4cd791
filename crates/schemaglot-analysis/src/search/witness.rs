//! Building the value that a proof describes.

use foldhash::HashMap;
use schemaglot_engine::Value;
use schemaglot_engine::ir::NodeId;
use schemaglot_engine::ir::solver::{Proof, Term};
use schemaglot_engine::value::{Object, Step, with_stack};

use super::{Plan, Search};
use crate::MAX_VALUES;

const BYTES_PER_VALUE: usize = 16;

/// A `route` is the terms to go through next. Off the route, the cheapest proof leads.
pub(super) struct Witness<'a> {
    search: &'a Search<'a>,
    proofs: &'a [Option<Proof>],
    /// Whether to repeat a lone member where a union might take it for a tag.
    repeats_members: bool,
    /// How many more values it may have. A long string counts as several.
    space: u64,
}

/// The parts of a container that is being built.
#[derive(Default)]
struct Parts {
    places: Vec<(Step, Value)>,
    filler: Option<Value>,
}

impl<'a> Witness<'a> {
    pub(super) fn new(
        search: &'a Search<'a>,
        proofs: &'a [Option<Proof>],
        repeats_members: bool,
    ) -> Self {
        Self {
            search,
            proofs,
            repeats_members,
            space: MAX_VALUES.min(search.budget.steps_left() as u64 / 2),
        }
    }

    /// The text of the value, unless it is too large or its proof has a gap.
    pub(super) fn text(mut self, route: &[usize]) -> Option<String> {
        let before = self.space;
        let value = self.value(route[0], &route[1..]);
        self.search.budget.spend((before - self.space) as usize);
        value.map(|value| value.to_string())
    }

    fn take_space_for(&mut self, text: &str) -> Option<()> {
        self.space = self.space.checked_sub((text.len() / BYTES_PER_VALUE) as u64)?;
        Some(())
    }

    fn value(&mut self, term: usize, route: &[usize]) -> Option<Value> {
        self.space = self.space.checked_sub(1)?;
        let (term, route) = self.resolve(term, route)?;
        with_stack(|| match &self.search.entries[term].plan {
            Plan::Literal(value) => {
                self.take_space_for(value.as_str().unwrap_or_default()).map(|()| value.clone())
            }
            &Plan::Array(length) => {
                let (base, edits) = self.container(term, route, length)?;
                let mut elements = vec![base.filler.unwrap_or_default(); length as usize];
                for (step, value) in base.places.into_iter().chain(edits.places) {
                    if let Step::Index(index) = step {
                        elements[index] = value;
                    }
                }
                Some(Value::array(elements))
            }
            &Plan::Object { must_avoid_one_member } => {
                let (base, edits) = self.container(term, route, 1)?;
                let mut object = merge(base.places, edits.places);
                if must_avoid_one_member && self.repeats_members && object.len() == 1 {
                    object.extend_from_within(..);
                }
                Some(object.into())
            }
            Plan::Key => {
                let key = self.value(self.parts(term).next()?, &[])?;
                Some(Value::object([(key.as_str().unwrap_or_default(), Value::Null)]))
            }
            Plan::Merged => {
                let [first, last] = [self.parts(term).next()?, self.parts(term).last()?];
                Some(merged(
                    match self.value(first, &[])? {
                        object @ Value::Object(_) => merged(self.tags_of(first), object),
                        _ => self.tags_of(first),
                    },
                    self.value(last, route.get(1..).unwrap_or_default())?,
                ))
            }
            _ => None,
        })
    }

    /// The constants that a condition asks for where they are present. Left to chance, they would
    /// seldom make it hold.
    fn tags_of(&self, condition: usize) -> Value {
        let schema = self.search.accepting;
        let own = self.search.entries[condition].goal.as_ref().and_then(|goal| goal.0);
        let record = own
            .and_then(|id| schema.alternatives(id).find_map(|it| schema[it].shape().as_record()));
        let constant = |id: NodeId| Some(schema[id].shape().as_constants()?.values()[0].clone());
        let listed = |id| schema.alternatives(id).find_map(constant);
        let fields = record.into_iter().flat_map(|record| record.fields());
        Value::object(fields.filter_map(|field| Some((field.name(), listed(field.node())?))))
    }

    /// Follows choices to the term that builds something.
    fn resolve<'r>(&self, mut term: usize, mut route: &'r [usize]) -> Option<(usize, &'r [usize])> {
        loop {
            self.search.budget.spend_on_items(1).then_some(())?;
            let cheapest = match self.search.entries[term].plan {
                Plan::Either => self.proofs[term]?.by,
                Plan::Doubtful(_) => self.parts(term).next()?,
                _ => return Some((term, route)),
            };
            (term, route) =
                route.split_first().map_or((cheapest, route), |(&next, rest)| (next, rest));
        }
    }

    fn parts(&self, term: usize) -> impl Iterator<Item = usize> + use<'a> {
        let parts =
            if let Term::And { parts, .. } = &self.search.terms[term] { &parts[..] } else { &[] };
        parts.iter().map(|&(part, _)| part)
    }

    /// The base and the edits. A filler counts once for each of `copies`.
    fn container(&mut self, term: usize, route: &[usize], copies: u64) -> Option<(Parts, Parts)> {
        let (mut base, mut edits, mut parts) =
            (Parts::default(), Parts::default(), self.parts(term));
        let before = self.space;
        self.gather(parts.next()?, &[], &mut base)?;
        if base.filler.is_some() {
            self.space = before.checked_sub((before - self.space).checked_mul(copies)?)?;
        }
        parts.try_for_each(|edit| {
            self.gather(edit, route.get(1..).unwrap_or_default(), &mut edits)
        })?;
        Some((base, edits))
    }

    fn gather(&mut self, term: usize, route: &[usize], into: &mut Parts) -> Option<()> {
        let (term, route) = self.resolve(term, route)?;
        for part in self.parts(term) {
            match &self.search.entries[term].plan {
                Plan::Place(step) => {
                    self.take_space_for(if let Step::Key(key) = step { key } else { "" })?;
                    let value = self.value(part, route.get(1..).unwrap_or_default())?;
                    into.places.push((step.clone(), value));
                }
                Plan::Filler => into.filler = Some(self.value(part, &[])?),
                _ => self.gather(part, &[], into)?,
            }
        }
        Some(())
    }
}

/// The first edit of a key replaces the base's value, and a later, different one repeats the key.
fn merge(mut members: Vec<(Step, Value)>, edits: Vec<(Step, Value)>) -> Object {
    let mut unedited: HashMap<Step, usize> =
        members.iter().map(|(key, _)| key.clone()).zip(0..).collect();
    for edit in edits {
        match unedited.remove(&edit.0) {
            Some(index) => members[index] = edit,
            // A rival may tell `1` from `1.0`.
            None if members.iter().any(|it| *it == edit && is_spelt_alike(&it.1, &edit.1)) => {}
            None => members.push(edit),
        }
    }
    let keyed = |(step, value)| {
        if let Step::Key(key) = step { Some((key.to_string(), value)) } else { None }
    };
    members.into_iter().filter_map(keyed).collect()
}

/// `main`, with the members that only `other` has.
fn merged(other: Value, main: Value) -> Value {
    match (other, main) {
        (Value::Object(other), Value::Object(mut main)) => {
            let more: Vec<_> = other.into_iter().filter(|it| main.get(&it.0).is_none()).collect();
            main.extend(more);
            main.into()
        }
        (_, main) => main,
    }
}

/// Values that are equal may still be written differently, as `1` and `1.0` are.
fn is_spelt_alike(left: &Value, right: &Value) -> bool {
    let [left, right] = [left, right].map(Value::to_string);
    left == right
}
