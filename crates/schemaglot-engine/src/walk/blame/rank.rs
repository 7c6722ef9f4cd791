//! Which alternatives a faulty value was most likely meant to fit.

use std::cmp::Reverse;

use foldhash::HashSet;
use schemaglot_ir::{Budget, Choice};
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

/// An error, and where it lies.
struct Fault<'e> {
    error: &'e Violation,
    /// The member or element of the value that it lies in.
    part: Option<&'e Step>,
    depth: usize,
}

impl<'e> Fault<'e> {
    fn new(error: &'e Violation) -> Self {
        Self { error, part: error.trail.first_step(), depth: error.trail.depth() }
    }

    /// Whether it is about the value as a whole, or about which keys it has.
    fn is_own(&self) -> bool {
        let is_about_key = matches!(
            self.error.mismatch(),
            Some(
                Mismatch::UnknownField(_)
                    | Mismatch::UnknownTag { .. }
                    | Mismatch::InvalidKey { .. }
            )
        );
        self.depth == usize::from(is_about_key)
    }

    fn is_near_miss(&self) -> bool {
        self.is_own() && self.error.spelling_help().is_some()
    }

    /// How deep it lies, in half steps.
    fn progress(&self) -> usize {
        let is_of_right_kind = !matches!(
            self.error.mismatch(),
            Some(Mismatch::WrongType { .. } | Mismatch::UnknownField(_))
        );
        2 * self.depth + usize::from(is_of_right_kind)
    }
}

/// The suspects that are closest to a value. If that is an object, it has these `keys`.
pub(super) fn likeliest(
    program: &Program,
    suspects: Vec<Suspect>,
    keys: &[String],
) -> Vec<Suspect> {
    let mut examined = Vec::new();
    for suspect in &suspects {
        let faults: Vec<Fault<'_>> = suspect.errors.iter().map(Fault::new).collect();
        let tags = tags(program, suspect.slot, &faults, keys);
        examined.push((suspect, faults, tags));
    }
    let all_tags = examined.iter().flat_map(|(_, _, tags)| tags);
    let matched_tags: HashSet<&str> =
        all_tags.filter_map(|&(key, is_matched)| is_matched.then_some(key)).collect();
    let mut distances = Vec::new();
    for (suspect, faults, tags) in &examined {
        let has_other_tag =
            tags.iter().any(|(key, is_matched)| !is_matched && matched_tags.contains(key));
        distances.push(distance(program, suspect, faults, keys, has_other_tag));
    }
    let least = distances.iter().min().copied();
    let ranked = suspects.into_iter().zip(distances);
    ranked.filter_map(|(suspect, distance)| (Some(distance) == least).then_some(suspect)).collect()
}

fn distance(
    program: &Program,
    suspect: &Suspect,
    faults: &[Fault<'_>],
    keys: &[String],
    has_other_tag: bool,
) -> Distance {
    let own_faults = faults.iter().filter(|fault| fault.part.is_none()).count();
    let faulty_parts = faults.iter().filter_map(|fault| fault.part).collect::<HashSet<_>>().len();
    let near_misses = faults.iter().take(MAX_SPELLINGS).filter(|fault| fault.is_near_miss());
    // A mistyped key speaks for the alternative, and also explains a field that it lacks.
    let support = declared_keys(program, suspect.slot, keys) + 2 * near_misses.count();
    Distance {
        has_other_tag,
        balance: (own_faults + faulty_parts) as isize - support as isize,
        is_misshapen: faults.iter().any(Fault::is_own),
        progress: Reverse(faults.iter().map(Fault::progress).min().unwrap_or(0)),
        errors: faults.len(),
    }
}

/// The `keys` for which an alternative lists the values, and whether the object has one of those.
fn tags<'k>(
    program: &Program,
    slot: Slot,
    faults: &[Fault<'_>],
    keys: &'k [String],
) -> Vec<(&'k str, bool)> {
    let node = program.rule(slot).node;
    let budget = Budget::new(MAX_RULES * MAX_KEYS / 16);
    let choice = Choice::new(&program.schema, &[], &budget);
    let is_tag = |key: &&String| node.is_some_and(|id| choice.tag_values(id, key).is_some());
    let is_matched = |key: &str| {
        let step = Step::from(key);
        faults.iter().all(|fault| fault.part != Some(&step))
    };
    keys.iter().filter(is_tag).map(|key| (key.as_str(), is_matched(key))).collect()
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
                Logic::ExactlyOne(slots) => pending.extend(slots.iter().rev()),
                Logic::If(slots) => pending.extend(slots),
                other => pending.extend(other.demands().iter().rev()),
            },
            _ => {}
        }
    }
    let is_declared =
        |key: &&String| records.iter().any(|record| !record.by_name(key.as_bytes()).is_empty());
    keys.iter().filter(is_declared).count()
}
