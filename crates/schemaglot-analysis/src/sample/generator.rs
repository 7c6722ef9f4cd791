//! Making one value of a type.
//!
//! At each choice the generator follows its route, or else takes an option that no sample has
//! shown, or else a random one. Once it has made enough values it takes the smallest, so it always ends.

use fastrand::Rng;
use schemaglot_engine::ir::{List, NodeId, Record, Refined, Shape, Tag};
use schemaglot_engine::value::{Object, with_stack};
use schemaglot_engine::{Validator, Value};

use super::coverage::{Coverage, Turn, is_left_out};
use super::fitter::Fitter;
use super::random::below;
use super::{hints, scalars};
use crate::MAX_VALUES;
use schemaglot_engine::ir::Budget;

/// How many values a sample may have before it stops taking random options.
const RANDOM_VALUES: u64 = 40;
/// And how many before it stops taking new ones.
const NEW_VALUES: u64 = 400;
const MAX_EXTRA_ELEMENTS: u64 = 3;
const EDGE_STEPS: usize = 16;
const TRIES_PER_CHECK: usize = 64;
const FAILED_CHECKS_PER_SAMPLE: usize = 1 << 14;

pub(super) enum Failure {
    UnmetCheck(NodeId),
    OutOfWork,
}

type Made = Result<Value, Failure>;

pub(super) struct Generator<'a> {
    validator: &'a Validator,
    coverage: &'a mut Coverage,
    random: &'a mut Rng,
    budget: &'a Budget,
    spent: u64,
    seeks_new: bool,
    failed_checks: usize,
}

impl<'a> Generator<'a> {
    pub(super) fn new(
        validator: &'a Validator,
        coverage: &'a mut Coverage,
        random: &'a mut Rng,
        budget: &'a Budget,
        is_smallest: bool,
    ) -> Self {
        let spent = if is_smallest { NEW_VALUES } else { 0 };
        Self { validator, coverage, random, budget, spent, seeks_new: true, failed_checks: 0 }
    }

    pub(super) fn value(&mut self, id: NodeId, route: &[Turn]) -> Made {
        let before = self.coverage.mark();
        let made = self.invented(id, route);
        if self.validator.schema()[id].annotations().len() == 0 {
            return made;
        }
        // A value that shows an option stays. Any string shows that there can be one.
        let is_replaceable = match &made {
            Ok(Value::String(_)) => !self.lists_strings(id),
            Ok(_) => route.is_empty() && self.coverage.mark() == before,
            Err(failure) => matches!(failure, Failure::UnmetCheck(_)),
        };
        is_replaceable.then(|| self.suggested(id, made.as_ref().ok())).flatten().map_or(made, Ok)
    }

    fn lists_strings(&self, id: NodeId) -> bool {
        let schema = self.validator.schema();
        schema.alternatives(id).any(|it| schema[it].shape().as_constants().is_some())
    }

    /// A valid value that the schema suggests in the place of `invented`.
    fn suggested(&mut self, id: NodeId, invented: Option<&Value>) -> Option<Value> {
        let node = &self.validator.schema()[id];
        let is_string = invented.is_none_or(|it| it.as_str().is_some());
        let mut written = hints::written(node);
        written.retain(|it| !is_string || invented.is_none() || it.as_str().is_some());
        self.random.shuffle(&mut written);
        let of_format = hints::of_format(node, self.random).filter(|_| is_string).map(Value::from);
        // One default alone would make every sample the same.
        let takes_written = invented.is_none() || self.random.u8(..4) < 2 + u8::from(is_string);
        let written = written.into_iter().filter(|_| takes_written).cloned();
        let validator = self.validator.with_root(id);
        written.chain(of_format).find(|value| {
            let text = value.to_string();
            self.budget.spend_on_items(16 + text.len())
                && validator.charging(self.budget, |it| it.is_valid(text.as_bytes()))
        })
    }

    fn invented(&mut self, id: NodeId, route: &[Turn]) -> Made {
        let turn = route.first().map(|&(_, option)| option);
        // The rest of the route goes to the child that it leads through.
        let onward = |option| if turn == Some(option) { &route[1..] } else { &[] };
        self.spent += 1;
        self.budget.spend(1).then_some(()).ok_or(Failure::OutOfWork)?;
        with_stack(|| match self.validator.schema()[id].shape() {
            Shape::Constants(constants) => {
                let random = below(self.random, constants.values().len());
                let option = turn.or_else(|| self.new_option(id)).unwrap_or(random);
                self.coverage.show((id, option));
                self.counted(&constants.values()[option].to_string())?;
                Ok(constants.values()[option].clone())
            }
            shape @ Shape::List(list) if shape.has_whole_rules() => {
                self.checked(id, route, |this, route| this.list(id, list, route))
            }
            shape @ Shape::Record(record)
                if shape.has_whole_rules() || !record.key_rules().is_empty() =>
            {
                self.checked(id, route, |this, route| this.record(id, record, route))
            }
            Shape::List(list) => self.list(id, list, route),
            Shape::Record(record) => self.record(id, record, route),
            Shape::Union(union) => {
                let tags = union.tags();
                let option = turn.unwrap_or_else(|| self.choose_tag(id, tags));
                Ok(Value::object([(
                    self.counted(tags[option].name())?,
                    self.child((id, option), tags[option].node(), onward(option))?,
                )]))
            }
            shape if let Some(alternatives) = shape.as_any_of() => {
                let option = turn.unwrap_or_else(|| {
                    self.choose(id, alternatives.len(), |option| alternatives[option])
                });
                self.child((id, option), alternatives[option], onward(option))
            }
            Shape::Refined(refined) => self.refined(id, refined, onward(0)),
            Shape::Interval(interval)
                if let Some(option) = turn.or_else(|| self.new_option(id)) =>
            {
                self.coverage.show((id, option));
                self.budget.spend(EDGE_STEPS);
                let edge = scalars::edges(interval).into_iter().take(option + 1).next_back();
                edge.map(Value::from).ok_or(Failure::UnmetCheck(id))
            }
            Shape::AllOf(_) => self.checked(id, route, |this, route| this.first_operand(id, route)),
            Shape::ExactlyOne(all) => self.checked(id, route, |this, route| {
                let option = route.first().map_or_else(
                    || this.choose(id, all.len(), |option| all[option]),
                    |turn| turn.1,
                );
                this.child((id, option), all[option], route.get(1..).unwrap_or_default())
            }),
            Shape::Interval(it) if it.is_bounded() => self.fitted(id, None),
            Shape::Text(it) if it.is_bounded() => self.fitted(id, None),
            scalar @ (Shape::Kinds(_) | Shape::Interval(_) | Shape::Text(_)) => {
                Ok(scalars::value(scalar, self.random))
            }
            _ => self.fitted(id, None),
        })
    }

    /// A value of the first operand of an all-of. The caller fits it, so inner all-ofs need not.
    fn first_operand(&mut self, mut id: NodeId, mut route: &[Turn]) -> Made {
        let schema = self.validator.schema();
        let is_all_of = |id: NodeId| matches!(schema[id].shape(), Shape::AllOf(_));
        loop {
            let first = schema[id].shape().children()[0];
            route = route.get(1..).unwrap_or_default();
            if !is_all_of(first) && !schema[first].shape().as_reference().is_some_and(is_all_of) {
                return self.child((id, 0), first, route);
            }
            self.budget.spend(1);
            self.coverage.show((id, 0));
            id = first;
        }
    }

    /// What `make` gives, changed as far as the logic of its type demands.
    fn checked(
        &mut self,
        id: NodeId,
        route: &[Turn],
        make: impl FnOnce(&mut Self, &[Turn]) -> Made,
    ) -> Made {
        match make(self, route) {
            Err(Failure::OutOfWork) => Err(Failure::OutOfWork),
            draft => self.fitted(id, draft.ok().as_ref()),
        }
    }

    fn fitted(&mut self, id: NodeId, draft: Option<&Value>) -> Made {
        let value = Fitter::new(self.validator, &self.coverage.smallest, self.random, self.budget)
            .fit(&[id], draft);
        value.ok_or(if self.budget.is_spent() {
            Failure::OutOfWork
        } else {
            Failure::UnmetCheck(id)
        })
    }

    /// An array whose first elements have types of their own.
    fn sequence(&mut self, id: NodeId, sequence: &List, route: &[Turn]) -> Made {
        let (mut elements, own_types) = (Vec::new(), sequence.first().len());
        let wanted = route.first().map_or(0, |turn| turn.1 + 1) as u64;
        for index in 0..sequence.max_length().unwrap_or(u64::MAX) {
            let turn = (id, own_types.min(index as usize));
            let Some(child) = sequence.node_at(index as usize) else { break };
            let may_end = index >= sequence.min_length().max(wanted);
            if may_end && (index > own_types as u64 || !self.includes(turn, child, &[])) {
                break;
            } else if self.coverage.cost(child) > MAX_VALUES {
                return Err(Failure::UnmetCheck(id));
            }
            elements.push(self.child(
                turn,
                child,
                route.strip_prefix(&[turn]).filter(|_| index + 1 == wanted).unwrap_or_default(),
            )?);
        }
        Ok(Value::array(elements))
    }

    /// Takes the bytes of a text from the budget.
    fn counted<'t>(&self, text: &'t str) -> Result<&'t str, Failure> {
        self.budget.spend_on_items(text.len()).then_some(text).ok_or(Failure::OutOfWork)
    }

    fn child(&mut self, turn: Turn, child: NodeId, route: &[Turn]) -> Made {
        self.coverage.show(turn);
        self.value(child, route)
    }

    fn new_option(&mut self, id: NodeId) -> Option<usize> {
        self.coverage.first_new(id).filter(|_| self.seeks_new && self.spent < NEW_VALUES)
    }

    fn can_afford(&self, child: NodeId) -> bool {
        self.spent < RANDOM_VALUES && self.coverage.cost(child) <= NEW_VALUES
    }

    fn choose(&mut self, id: NodeId, count: usize, child: impl Fn(usize) -> NodeId) -> usize {
        let random =
            Some(below(self.random, count)).filter(|&option| self.can_afford(child(option)));
        self.new_option(id).or(random).unwrap_or_else(|| {
            self.budget.spend_on_items(count);
            let smallest = self.coverage.smallest(id).map(|proof| proof.by);
            (0..count).find(|&option| Some(child(option).index()) == smallest).unwrap_or_default()
        })
    }

    /// A built-in tag comes only on its route, or if there is no other.
    fn choose_tag(&mut self, id: NodeId, tags: &[Tag]) -> usize {
        let option = self.choose(id, tags.len(), |option| tags[option].node());
        if !tags[option].is_built_in() {
            return option;
        }
        self.budget.spend_on_items(tags.len());
        let is_own = |&it: &usize| {
            !tags[it].is_built_in() && self.coverage.cost(tags[it].node()) <= MAX_VALUES
        };
        let own: Vec<usize> = (0..tags.len()).filter(is_own).collect();
        own.get(below(self.random, own.len())).copied().unwrap_or(option)
    }

    /// Whether to put in a part that may be left out.
    fn includes(&mut self, turn: Turn, child: NodeId, route: &[Turn]) -> bool {
        route.first() == Some(&turn)
            || (self.coverage.is_new(turn) && self.seeks_new && self.spent < NEW_VALUES)
            || (self.can_afford(child) && self.random.bool())
    }

    fn list(&mut self, id: NodeId, list: &List, route: &[Turn]) -> Made {
        let Some(element) = list.element() else { return self.sequence(id, list, route) };
        let mut length = list.min_length();
        if self.includes((id, 0), element, route) {
            let most = if self.can_afford(element) { MAX_EXTRA_ELEMENTS } else { 1 };
            length =
                length.max(self.random.u64(1..=most)).min(list.max_length().unwrap_or(u64::MAX));
        }
        let onward = |index| route.get(1..).filter(|_| index == 0).unwrap_or_default();
        (0..length)
            .map(|index| self.child((id, 0), element, onward(index)))
            .collect::<Result<_, _>>()
            .map(Value::Array)
    }

    fn record(&mut self, id: NodeId, record: &Record, route: &[Turn]) -> Made {
        let fields = record.fields().iter().map(|field| (Some(field), None, field.node()));
        let others = record.others().map(|node| (None, None, node));
        let ruled = record.key_rules().iter().map(|rule| (None, Some(&rule.0), rule.1));
        let mut object = Object::new();
        self.budget.spend_on_items(record.fields().len());
        for (option, (field, pattern, child)) in fields.chain(others).chain(ruled).enumerate() {
            let turn = (id, option);
            if field.is_some_and(|field| field.is_required())
                || (!is_left_out(record, option) && self.includes(turn, child, route))
            {
                let key = match (field, pattern) {
                    (Some(field), _) => field.name().to_owned(),
                    (_, Some(pattern)) => scalars::ruled_key(pattern, self.random),
                    _ => scalars::other_key(record, self.random),
                };
                self.counted(&key)?;
                let onward = route.strip_prefix(&[turn]).unwrap_or_default();
                match self.child(turn, child, onward) {
                    Err(Failure::UnmetCheck(_)) if field.is_none_or(|it| !it.is_required()) => {}
                    Ok(_)
                        if field.is_none()
                            && (record.field(&key).is_some() || object.contains_key(&key)) => {}
                    value => object.push((key, value?)),
                }
            }
        }
        Ok(object.into())
    }

    fn refined(&mut self, id: NodeId, refined: &Refined, route: &[Turn]) -> Made {
        let validator = self.validator.with_root(id);
        let budget = self.budget;
        let passes = |value: &Value| {
            let text = value.to_string();
            budget.spend_on_items(64 + text.len())
                && validator.charging(budget, |it| it.is_valid(text.as_bytes()))
        };
        let mut examples = refined.refinement().examples();
        examples.retain(passes);
        if !examples.is_empty() {
            return Ok(examples.swap_remove(below(self.random, examples.len())));
        }
        let (mark, spent, seeks_new) = (self.coverage.mark(), self.spent, self.seeks_new);
        for tries in 0..TRIES_PER_CHECK {
            let route = if tries < TRIES_PER_CHECK / 2 { route } else { &[] };
            let value = self.child((id, 0), refined.base(), route)?;
            if passes(&value) {
                (self.spent, self.seeks_new) = (self.spent.max(spent), seeks_new);
                return Ok(value);
            }
            // What was new may be just what the check refuses. It may also refuse the smallest value,
            // so every other try is free to take options again.
            self.coverage.undo(mark);
            (self.spent, self.seeks_new) = (if tries % 2 == 0 { spent } else { 0 }, false);
            self.failed_checks += 1;
            if self.failed_checks > FAILED_CHECKS_PER_SAMPLE {
                break;
            }
        }
        self.spent = spent;
        Err(Failure::UnmetCheck(id))
    }
}
