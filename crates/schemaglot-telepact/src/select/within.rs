//! Whether every selection that one schema takes, another takes too.

use std::sync::{Arc, PoisonError};

use foldhash::HashMap;

use schemaglot_engine::ir::Budget;

use super::{Choices, Select, names};
use crate::model::{Differences, Member, RESULT, Signature};

/// The budget for one pair of schemas, at a step for each definition. Past that the answer is no,
/// which at worst is a needless warning.
const MAX_STEPS: usize = 1 << 23;

impl Differences {
    fn new(ours: &Select, theirs: &Select) -> Self {
        let definitions = &ours.model.definitions;
        let is_changed = |&index: &usize| {
            let own = &definitions[index];
            theirs.model.get(own.name()).is_none_or(|other| {
                !type_names(own.body.value_members()).eq(type_names(other.body.value_members()))
                    || !is_within(
                        ours.choices("", own.name(), |_| true),
                        theirs.choices("", own.name(), |_| true),
                    )
            })
        };
        let mut users = vec![Vec::new(); definitions.len()];
        for (index, definition) in definitions.iter().enumerate() {
            definition.parts.iter().for_each(|&part| users[part].push(index));
        }
        let mut pending: Vec<usize> = (0..definitions.len()).filter(is_changed).collect();
        let mut reaches_change = vec![false; definitions.len()];
        while let Some(index) = pending.pop() {
            if !std::mem::replace(&mut reaches_change[index], true) {
                pending.extend(&users[index]);
            }
        }
        Self {
            other: Arc::downgrade(&theirs.model),
            reaches_change,
            budget: Budget::new(MAX_STEPS),
        }
    }
}

fn type_names<'a>(members: impl IntoIterator<Item = &'a Member>) -> impl Iterator<Item = &'a str> {
    members.into_iter().map(|member| member.expression.name.as_str())
}

impl Select {
    /// Whether `other` lets `function` select all that this does.
    pub(super) fn is_within(&self, other: &Self, function: &str) -> bool {
        let mut known = self.model.differences.lock().unwrap_or_else(PoisonError::into_inner);
        known.take_if(|known| known.other.as_ptr() != Arc::as_ptr(&other.model));
        let known = known.get_or_insert_with(|| Differences::new(self, other));

        let [ours, theirs] =
            [self, other].map(|it| it.signature(function).map_or(&[][..], Signature::ok_members));
        let is_unchanged =
            |name: &str| self.model.index.get(name).is_none_or(|&it| !known.reaches_change[it]);
        if type_names(ours).eq(type_names(theirs)) && type_names(ours).all(is_unchanged) {
            return is_subset(ours, theirs);
        }
        if !known.budget.spend(self.model.definitions.len()) {
            return false;
        }
        let (ours, theirs) = (self.reachable(function), other.reachable(function));
        let reached =
            self.model.definitions.iter().zip(ours).filter(|&(_, is_reachable)| is_reachable);
        let mut keys = reached.map(|(definition, _)| definition.name()).chain([RESULT]);
        keys.all(|key| {
            is_within(
                self.choices(function, key, |_| true),
                other.choices(function, key, |it| theirs[it]),
            )
        })
    }
}

fn is_within(ours: Option<Choices<'_>>, theirs: Option<Choices<'_>>) -> bool {
    match (ours, theirs) {
        (None, _) => true,
        (Some(Choices::Fields(ours)), Some(Choices::Fields(theirs))) => is_subset(ours, theirs),
        (Some(Choices::Tags(ours)), Some(Choices::Tags(theirs))) => {
            let theirs: HashMap<&str, &[Member]> = theirs.into_iter().collect();
            ours.iter()
                .all(|(tag, ours)| theirs.get(tag).is_some_and(|theirs| is_subset(ours, theirs)))
        }
        _ => false,
    }
}

fn is_subset(some: &[Member], all: &[Member]) -> bool {
    some.iter().map(|it| &it.name).eq(all.iter().map(|it| &it.name))
        || names(some).is_subset(&names(all))
}
