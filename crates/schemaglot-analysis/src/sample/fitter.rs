//! Finding a value that has several types at once, by repairing a draft until the engine takes it.
//!
//! Each round opens the logic into the plain shapes that apply to the draft, and rebuilds the value
//! from those. It keeps the parts that fit, so a condition that held still holds in the next round.

use std::cell::LazyCell;

use fastrand::Rng;
use foldhash::HashSet;
use schemaglot_engine::ir::solver::Proof;
use schemaglot_engine::ir::{Field, List, NodeId, Schema, Shape, Text};
use schemaglot_engine::value::{Kind, Kinds, Object, with_stack};
use schemaglot_engine::{Validator, Value};

use super::random::below;
use super::scalars;
use crate::MAX_VALUES;
use crate::languages::{self, Finding};
use schemaglot_engine::ir::Budget;

const ROUNDS: usize = 12;
/// Rounds nest, so all of one value's together may fail only this often.
const MAX_FAILURES: usize = 400;
/// Below this depth, the smallest alternative is taken.
const RANDOM_DEPTH: usize = 6;
const TRIES_TO_DIFFER: usize = 16;

/// The value with `number` worked into it, since there are only so many random words.
fn numbered(value: Value, number: usize) -> Value {
    match value {
        Value::String(text) => format!("{text}{number}").into(),
        Value::Number(_) => number.into(),
        Value::Array(all) => all.into_iter().map(|it| numbered(it, number)).collect(),
        Value::Object(all) => {
            Value::object(all.into_iter().map(|(key, it)| (key, numbered(it, number))))
        }
        other => other,
    }
}

pub(crate) struct Fitter<'a> {
    validator: &'a Validator,
    schema: &'a Schema,
    smallest: &'a [Option<Proof>],
    random: &'a mut Rng,
    budget: &'a Budget,
    failures: usize,
    depth: usize,
}

impl<'a> Fitter<'a> {
    pub(crate) fn new(
        validator: &'a Validator,
        smallest: &'a [Option<Proof>],
        random: &'a mut Rng,
        budget: &'a Budget,
    ) -> Self {
        Self {
            validator,
            schema: validator.schema(),
            smallest,
            random,
            budget,
            failures: 0,
            depth: 0,
        }
    }

    /// A value of all of `types` that is close to `draft`.
    pub(crate) fn fit(&mut self, types: &[NodeId], draft: Option<&Value>) -> Option<Value> {
        if let Some(draft) = draft.filter(|it| self.accepts(types, it)) {
            return Some(draft.clone());
        }
        let kinds = types.iter().fold(Kinds::ALL, |all, &id| all & self.schema.kinds(id));
        (kinds != Kinds::NONE && types.iter().all(|&id| self.cost(id) <= MAX_VALUES))
            .then_some(())?;
        let mut latest = draft.cloned();
        for round in 0..ROUNDS {
            (self.failures < MAX_FAILURES
                && self.depth < self.validator.limits().max_depth().min(256)
                && self.budget.spend(2))
            .then_some(())?;
            self.depth += 1;
            let made = with_stack(|| self.rebuild(types, kinds, latest.as_ref(), round));
            self.depth -= 1;
            if made.as_ref().is_some_and(|it| self.accepts(types, it)) {
                return made;
            }
            self.failures += 1;
            // A repair that has stalled starts again, and in the end does without the draft.
            let goes_on = made.is_some() && made != latest && round % 4 != 3;
            latest = if goes_on { made } else { draft.cloned().filter(|_| round < ROUNDS / 2) };
        }
        None
    }

    fn cost(&self, id: NodeId) -> u64 {
        self.smallest[id.index()].map_or(u64::MAX, |it| it.cost)
    }

    fn accepts(&self, types: &[NodeId], value: &Value) -> bool {
        let text = LazyCell::new(|| value.to_string());
        types.iter().all(|&id| {
            self.budget.spend_on_items(16 + text.len() / 4)
                && self
                    .validator
                    .with_root(id)
                    .charging(self.budget, |it| it.is_valid(text.as_bytes()))
        })
    }

    fn pick<T: Copy>(&mut self, options: &[T]) -> Option<T> {
        options.get(below(self.random, options.len())).copied()
    }

    fn rebuild(
        &mut self,
        types: &[NodeId],
        kinds: Kinds,
        draft: Option<&Value>,
        round: usize,
    ) -> Option<Value> {
        let draft = draft.filter(|it| kinds.contains(it.kind()));
        let kind = draft.map(Value::kind).or_else(|| self.pick(&Vec::from_iter(kinds.iter())))?;
        let shapes = self.open(types, kind, draft, round)?;
        let examples: Vec<Value> = shapes
            .iter()
            .filter_map(|shape| shape.as_refined())
            .flat_map(|refined| refined.refinement().examples())
            .collect();
        let listed = shapes.iter().find_map(|shape| shape.as_constants());
        match kind {
            _ if let Some(listed) = listed => {
                self.budget.spend_on_items(listed.values().len());
                self.pick(&Vec::from_iter(listed.values().iter().filter(|it| it.kind() == kind)))
                    .cloned()
            }
            _ if !examples.is_empty() => {
                examples.into_iter().cycle().nth(self.random.u8(..).into())
            }
            Kind::Array => {
                self.array(&shapes, draft.and_then(Value::as_array).map_or(&[], |it| it), round)
            }
            Kind::Object => self.object(&shapes, draft.and_then(Value::as_object), round),
            // Random examples have failed. The automata are sure, but their strings are plain.
            Kind::String
                if round % 4 == 3
                    && let Some(text) = self.by_automata(&shapes) =>
            {
                Some(text.into())
            }
            _ => {
                let own: Vec<&Shape> =
                    shapes.into_iter().filter(|it| it.kind() == Some(kind)).collect();
                let every = Shape::every(kind, self.schema.root());
                let shape = self.pick(&own).unwrap_or(&every);
                self.budget.spend(16);
                Some(scalars::value(shape, self.random))
            }
        }
    }

    /// A string that passes the patterns of all the shapes.
    fn by_automata(&mut self, shapes: &[&Shape]) -> Option<String> {
        let rules: Vec<&Text> = shapes.iter().filter_map(|shape| shape.as_text()).collect();
        let min = rules.iter().map(|rule| rule.min_length()).max()?;
        let max = rules.iter().filter_map(|rule| rule.max_length()).min();
        let patterns = rules.iter().flat_map(|rule| rule.patterns()).cloned();
        let all = patterns.fold(Text::new().with_length(min, max), Text::with_pattern);
        match languages::find(&all, &[], self.random, self.budget) {
            Finding::Candidate(text) => Some(text),
            Finding::Nothing | Finding::GaveUp => None,
        }
    }

    /// The plain shapes that a value of `kind` is to have.
    fn open(
        &mut self,
        types: &[NodeId],
        kind: Kind,
        draft: Option<&Value>,
        round: usize,
    ) -> Option<Vec<&'a Shape>> {
        let (mut shapes, mut pending, mut seen) = (Vec::new(), types.to_vec(), HashSet::default());
        while let Some(id) = pending.pop() {
            (self.budget.spend_on_items(4) && self.schema.kinds(id).contains(kind)).then_some(())?;
            let is_possible = |this: &Self, id: NodeId| {
                this.schema.kinds(id).contains(kind) && this.cost(id) <= MAX_VALUES
            };
            match self.schema[id].shape() {
                _ if !seen.insert(id) => {}
                Shape::AllOf(all) => pending.extend(all),
                shape if let Some(all) = shape.as_choice() => {
                    let possible: Vec<NodeId> =
                        all.iter().copied().filter(|&it| is_possible(self, it)).collect();
                    pending.push(self.alternative(
                        &possible,
                        draft.filter(|_| round < 2 || !round.is_multiple_of(4)),
                    )?);
                }
                Shape::Conditional(it) => {
                    match draft.map(|draft| self.accepts(&[it.condition()], draft)) {
                        Some(true) if is_possible(self, it.then()) => pending.push(it.then()),
                        _ if !is_possible(self, it.otherwise()) => {
                            pending.extend([it.condition(), it.then()])
                        }
                        Some(_) => pending.push(it.otherwise()),
                        None => {}
                    }
                }
                shape => {
                    pending.extend(shape.as_refined().map(|refined| refined.base()));
                    shapes.push(shape);
                }
            }
        }
        Some(shapes)
    }

    /// One that the draft fits, or else one that is likely to keep its keys.
    fn alternative(&mut self, possible: &[NodeId], draft: Option<&Value>) -> Option<NodeId> {
        self.budget.spend_on_items(possible.len());
        if let Some(draft) = draft.filter(|_| possible.len() > 1) {
            let fitting = possible.iter().copied().find(|&it| self.accepts(&[it], draft));
            let shared = |&id: &NodeId| {
                let main = if let Shape::AllOf(all) = self.schema[id].shape() {
                    *all.first()?
                } else {
                    id
                };
                let (record, members) =
                    (self.schema[main].shape().as_record()?, draft.as_object()?);
                let fits = |(key, value): &(String, Value)| {
                    record
                        .field(key)
                        .map_or(0, |it| 1 + usize::from(self.accepts(&[it.node()], value)))
                };
                Some(members.iter().map(fits).sum::<usize>())
            };
            let scores: Vec<Option<usize>> = possible.iter().map(shared).collect();
            let highest = scores.iter().max();
            let best =
                possible.iter().zip(&scores).filter(|it| Some(it.1) == highest).map(|it| *it.0);
            return fitting.or_else(|| self.pick(&Vec::from_iter(best)));
        }
        if self.depth > RANDOM_DEPTH {
            possible.iter().copied().min_by_key(|&it| self.cost(it))
        } else {
            self.pick(possible)
        }
    }

    fn array(&mut self, shapes: &[&Shape], draft: &[Value], round: usize) -> Option<Value> {
        let lists: Vec<&List> = shapes.iter().filter_map(|shape| shape.as_list()).collect();
        let min = lists.iter().map(|list| list.min_length()).max().unwrap_or(0);
        let max = lists.iter().filter_map(|list| list.max_length()).min().unwrap_or(u64::MAX);
        // One element may be what several of them ask for. If that fails, each gets its own.
        let mut wanted: Vec<Vec<NodeId>> = Vec::new();
        for contains in lists.iter().flat_map(|list| list.contains()) {
            let first = if round.is_multiple_of(2) { 0 } else { wanted.len() };
            let end = first + contains.min_count().min(MAX_VALUES) as usize;
            wanted.resize(wanted.len().max(end), Vec::new());
            wanted[first..end].iter_mut().for_each(|types| types.push(contains.node()));
        }
        let min = min.max(wanted.len() as u64).min(max);
        let extra = if round > 1 { self.random.u64(..2) } else { 0 };
        let is_distinct = lists.iter().any(|list| list.is_distinct());
        let mut elements = Vec::new();
        for index in 0..(min.max(draft.len() as u64) + extra).min(max).min(MAX_VALUES) as usize {
            let own = lists.iter().filter_map(|list| list.node_at(index));
            let types = Vec::from_iter(own.chain(wanted.get(index).into_iter().flatten().copied()));
            self.budget.spend_on_items(4 + index).then_some(())?;
            let mut element = self.fit(&types, draft.get(index));
            if is_distinct {
                element = element.and_then(|it| self.unlike(&elements, it, &types));
            }
            match element {
                None if index as u64 >= min => break,
                element => elements.push(element?),
            }
        }
        Some(Value::array(elements))
    }

    /// A value of `types` that is none of `others`, starting from `value`.
    fn unlike(&mut self, others: &[Value], mut value: Value, types: &[NodeId]) -> Option<Value> {
        for attempt in 0..TRIES_TO_DIFFER + others.len() {
            self.budget.spend_on_items(others.len()).then_some(())?;
            if !others.contains(&value) {
                return Some(value);
            }
            let numbered = numbered(value, others.len() + attempt / 2);
            value = self.fit(types, Some(&numbered).filter(|_| attempt % 2 == 1))?;
        }
        None
    }

    fn object(&mut self, shapes: &[&Shape], draft: Option<&Object>, round: usize) -> Option<Value> {
        let fields: Vec<&Field> =
            shapes.iter().filter_map(|it| it.as_record()).flat_map(|it| it.fields()).collect();
        self.budget.spend_on_items(fields.len());
        let mut object = Object::new();
        for key in fields.iter().filter(|it| it.is_required()).map(|it| it.name()) {
            if object.get(key).is_none() {
                object.push((
                    key.to_owned(),
                    self.member(shapes, key, draft.and_then(|it| it.get(key)))?,
                ));
            }
        }
        let counts = shapes.iter().map(|shape| match shape {
            Shape::Record(it) => (it.count().0, it.count().1.unwrap_or(u64::MAX)),
            Shape::Union(_) => (1, 1),
            _ => (0, u64::MAX),
        });
        let (min, max) = counts.fold((0, u64::MAX), |all, it| (all.0.max(it.0), all.1.min(it.1)));
        for (key, value) in draft.into_iter().flatten() {
            // Nothing says which member a negation or a leftover minds, so later rounds drop some.
            let is_kept = object.get(key).is_none()
                && (object.len() as u64) < max
                && (round < 2 || self.random.u8(..4) > 0);
            let key = is_kept.then(|| self.allowed_key(shapes, key)).flatten();
            let key = key.filter(|key| object.get(key).is_none());
            object.extend(
                key.and_then(|key| self.member(shapes, &key, Some(value)).map(|it| (key, it))),
            );
        }
        let wanted = min
            .max(object.len() as u64 + if round > 1 { self.random.u64(..2) } else { 0 })
            .min(max);
        for _ in 0..wanted.saturating_sub(object.len() as u64).min(1 << 10) * 4 {
            let key = self
                .new_key(shapes, &fields, object.len())
                .filter(|it| (object.len() as u64) < wanted && object.get(it).is_none());
            object.extend(key.and_then(|key| self.member(shapes, &key, None).map(|it| (key, it))));
        }
        Some(object.into())
    }

    /// The key itself, or else one that has the type which the shapes give to keys.
    fn allowed_key(&mut self, shapes: &[&Shape], key: &str) -> Option<String> {
        let types: Vec<NodeId> =
            shapes.iter().filter_map(|shape| shape.as_record()?.names()).collect();
        self.fit(&types, Some(&key.into()))?.as_str().map(str::to_owned)
    }

    fn new_key(&mut self, shapes: &[&Shape], fields: &[&Field], count: usize) -> Option<String> {
        match self.pick(shapes) {
            Some(Shape::Union(it)) => {
                it.tags().get(below(self.random, it.tags().len())).map(|it| it.name().to_owned())
            }
            Some(Shape::Record(it))
                if let Some(names) = it.names()
                    && self.random.bool() =>
            {
                self.fit(&[names], Some(&format!("key{count}").into()))?.as_str().map(str::to_owned)
            }
            Some(Shape::Record(it))
                if let Some(rule) =
                    it.key_rules().get(below(self.random, it.key_rules().len() + 1)) =>
            {
                Some(scalars::ruled_key(&rule.0, self.random))
            }
            _ => Some(
                self.pick(fields)
                    .filter(|_| self.random.u8(..4) > 0)
                    .map_or_else(|| format!("key{count}"), |it| it.name().to_owned()),
            ),
        }
    }

    fn member(&mut self, shapes: &[&Shape], key: &str, draft: Option<&Value>) -> Option<Value> {
        let mut types = Vec::new();
        self.budget.spend_on_items(shapes.len()).then_some(())?;
        for shape in shapes {
            match shape {
                Shape::Record(it) => {
                    self.accepts(it.names().as_slice(), &key.into()).then_some(())?;
                    types.extend(it.types_of(key)?);
                }
                Shape::Union(it) => types.push(it.tag(key)?.node()),
                _ => {}
            }
        }
        self.fit(&types, draft)
    }
}
