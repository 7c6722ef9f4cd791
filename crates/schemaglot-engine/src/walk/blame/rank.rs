//! Which alternatives a faulty value was most likely meant to fit.

use std::cmp::Reverse;

use foldhash::HashSet;
use schemaglot_ir::Choice;
use schemaglot_value::{Kind, Step};

use super::Suspect;
use crate::program::{Check, Logic, Program, Slot};
use crate::{Mismatch, Violation};

/// This many keys of an object are enough to show what it was meant to be.
pub(super) const MAX_KEYS: usize = 128;
/// The search for an alternative's declared keys looks at this many rules.
const MAX_RULES: usize = 64;
/// Searching for a likely spelling is slow, so only an alternative's first errors get that far.
const MAX_SPELLINGS: usize = 4;

/// How far a value is from an alternative. Fields are compared in order, and less is closer.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Distance {
    /// Its tag has a value that belongs to another alternative.
    has_other_tag: bool,
    /// The parts of the value that are at fault, less the keys that the alternative knows.
    balance: isize,
    /// It has a fault of its own, such as a missing field, and not only faults in its parts.
    is_misshapen: bool,
    /// How deep the first fault lies. A value of the right kind counts as half a step in.
    progress: Reverse<usize>,
    errors: usize,
}

/// The suspects that are closest to a value. If that is an object, it has these `keys`.
pub(super) fn likeliest(
    program: &Program,
    suspects: Vec<Suspect>,
    keys: &[String],
) -> Vec<Suspect> {
    let matched_tags: HashSet<&str> = suspects
        .iter()
        .flat_map(|suspect| tags(program, suspect, keys))
        .filter_map(|(key, is_matched)| is_matched.then_some(key))
        .collect();
    let distances: Vec<Distance> =
        suspects.iter().map(|suspect| distance(program, suspect, keys, &matched_tags)).collect();
    let least = distances.iter().min().copied();
    let ranked = suspects.into_iter().zip(distances);
    ranked.filter_map(|(suspect, distance)| (Some(distance) == least).then_some(suspect)).collect()
}

fn distance(
    program: &Program,
    suspect: &Suspect,
    keys: &[String],
    matched_tags: &HashSet<&str>,
) -> Distance {
    let errors = &suspect.errors;
    let parts: Vec<Option<&Step>> =
        errors.iter().map(|error| error.pointer().steps().first().copied()).collect();
    let own_faults = parts.iter().filter(|part| part.is_none()).count();
    let faulty_parts = parts.iter().flatten().collect::<HashSet<_>>().len();
    let near_misses = errors.iter().take(MAX_SPELLINGS).filter(|error| is_near_miss(error)).count();
    // A mistyped key speaks for the alternative, and also explains a field that it lacks.
    let support = declared_keys(program, suspect.slot, keys) + 2 * near_misses;
    let progress = |error: &Violation| {
        let is_of_right_kind = !matches!(
            error.mismatch(),
            Some(Mismatch::WrongType { .. } | Mismatch::UnknownField(_))
        );
        2 * error.pointer().steps().len() + usize::from(is_of_right_kind)
    };
    Distance {
        has_other_tag: tags(program, suspect, keys)
            .any(|(key, is_matched)| !is_matched && matched_tags.contains(key)),
        balance: (own_faults + faulty_parts) as isize - support as isize,
        is_misshapen: errors.iter().any(is_own_fault),
        progress: Reverse(errors.iter().map(progress).min().unwrap_or(0)),
        errors: errors.len(),
    }
}

/// Whether an error is about the value as a whole, or about which keys it has.
fn is_own_fault(error: &Violation) -> bool {
    let is_about_key = matches!(
        error.mismatch(),
        Some(Mismatch::UnknownField(_) | Mismatch::UnknownTag { .. } | Mismatch::InvalidKey { .. })
    );
    error.pointer().steps().len() == usize::from(is_about_key)
}

fn is_near_miss(error: &Violation) -> bool {
    is_own_fault(error) && error.spelling_help().is_some()
}

/// The `keys` for which an alternative lists the values, and whether the object has one of those.
fn tags<'k>(
    program: &Program,
    suspect: &Suspect,
    keys: &'k [String],
) -> impl Iterator<Item = (&'k str, bool)> {
    let node = program.rule(suspect.slot).node;
    let choice = Choice::new(&program.schema, &[]).with_steps(MAX_RULES * MAX_KEYS);
    let is_tag = move |key: &&String| node.is_some_and(|id| choice.tag_values(id, key).is_some());
    keys.iter().filter(is_tag).map(|key| {
        let step = Step::from(key.as_str());
        let is_at_fault = |error: &Violation| error.pointer().steps().first() == Some(&&step);
        (key.as_str(), !suspect.errors.iter().any(is_at_fault))
    })
}

/// How many of the `keys` an alternative has a field for, seen through its logic.
fn declared_keys(program: &Program, slot: Slot, keys: &[String]) -> usize {
    let (mut records, mut pending) = (Vec::new(), vec![slot]);
    for _ in 0..MAX_RULES {
        let Some(slot) = pending.pop() else { break };
        match program.rule(slot).check(Kind::Object) {
            Check::Object(record) => records.push(record),
            Check::Choice(_, slots) => pending.extend(slots.iter().rev()),
            Check::Tagged(rule) => pending.extend(rule.alternatives.iter().rev()),
            Check::Refined(_, base, _) => pending.push(*base),
            Check::Logic(_, logic) => match &**logic {
                Logic::All(slots, _) | Logic::ExactlyOne(slots) => {
                    pending.extend(slots.iter().rev())
                }
                Logic::If(slots) => pending.extend(slots),
                _ => {}
            },
            _ => {}
        }
    }
    let is_declared =
        |key: &&String| records.iter().any(|record| !record.by_name(key.as_bytes()).is_empty());
    keys.iter().filter(is_declared).count()
}
