//! What to say when a value is equally close to several alternatives.

use std::collections::BTreeSet;

use foldhash::HashMap;
use schemaglot_ir::NodeId;
use schemaglot_value::text::{quote, shorten_pointer};

use super::Suspect;
use crate::program::Program;
use crate::trail::Trail;
use crate::violation::Position;
use crate::{Mismatch, Violation};

/// A message lists what this many alternatives want, and counts the rest.
const MAX_LISTED: usize = 6;

/// The errors at the places that all the suspects refuse, since those must change whichever was
/// meant. If there is no such place, it is one error for the value, which is at `start`.
pub(super) fn common_errors(
    program: &Program,
    choice: NodeId,
    suspects: &[Suspect],
    start: u64,
) -> Vec<Violation> {
    let mut places: Vec<&Trail> = suspects[0].errors.iter().map(|error| &error.trail).collect();
    places.dedup();
    let errors_by_place: Vec<_> = suspects.iter().map(by_place).collect();
    let mut common = Vec::new();
    for place in places {
        let here: Option<Vec<&[&Violation]>> =
            errors_by_place.iter().map(|errors| errors.get(place).map(Vec::as_slice)).collect();
        if let Some(here) = here {
            common.extend(at_one_place(program, choice, &here));
        }
    }
    if common.is_empty() {
        let firsts: Vec<&Violation> = suspects.iter().map(|suspect| &suspect.errors[0]).collect();
        common.push(no_alternative(program, choice, &firsts, &Trail::default(), start));
    }
    common.sort_by_key(|error| error.offset);
    common
}

fn by_place(suspect: &Suspect) -> HashMap<&Trail, Vec<&Violation>> {
    let mut groups: HashMap<_, Vec<_>> = HashMap::default();
    for error in &suspect.errors {
        groups.entry(&error.trail).or_default().push(error);
    }
    groups
}

/// `each` has one list for each suspect: its errors at the same place.
fn at_one_place(program: &Program, choice: NodeId, each: &[&[&Violation]]) -> Vec<Violation> {
    let is_shared = |error: &&&Violation| {
        each.iter().all(|errors| errors.iter().any(|other| other.mismatch() == error.mismatch()))
    };
    let shared: Vec<Violation> =
        each[0].iter().filter(is_shared).map(|&error| error.clone()).collect();
    if !shared.is_empty() {
        return shared;
    }
    let firsts: Vec<&Violation> = each.iter().map(|errors| errors[0]).collect();
    let (place, offset) = (&firsts[0].trail, firsts.iter().map(|error| error.offset).min());
    let all_wanted = || no_alternative(program, choice, &firsts, place, offset.unwrap_or_default());
    vec![merged(&firsts).unwrap_or_else(all_wanted)]
}

/// One error that expects any of the things that these do, if that is all that they differ in.
fn merged(errors: &[&Violation]) -> Option<Violation> {
    let (mut expected, mut bare) = (BTreeSet::new(), Vec::new());
    for error in errors {
        let mut mismatch = error.mismatch()?.clone();
        expected.extend(listed(error, std::mem::take(mismatch.expected_mut()?)));
        bare.push(mismatch);
    }
    bare.dedup();
    let [mut mismatch] = <[Mismatch; 1]>::try_from(bare).ok()?;
    *mismatch.expected_mut()? = either(&expected);
    // Which of them lends its place in the schema must not depend on their order.
    let lender = errors.iter().min_by_key(|error| error.mismatch().map(Mismatch::wanted))?;
    let mut error = (*lender).clone().with_mismatch(mismatch);
    error.wanted_by_each = expected.into_iter().collect();
    Some(error)
}

fn no_alternative(
    program: &Program,
    choice: NodeId,
    errors: &[&Violation],
    place: &Trail,
    offset: u64,
) -> Violation {
    let wanted = |error: &&Violation| {
        let mismatch = error.mismatch()?;
        let wanted = match mismatch {
            // Their list has only what follows the first words.
            Mismatch::UnknownTag { .. } | Mismatch::UnmatchedString { .. } => {
                vec![mismatch.wanted()]
            }
            _ => listed(error, mismatch.wanted()),
        };
        let names_its_key = matches!(mismatch, Mismatch::UnknownField(_));
        let depth = error.trail.depth() - usize::from(names_its_key);
        Some(if depth <= place.depth() {
            wanted
        } else {
            let place = quote(&shorten_pointer(&error.trail.to_pointer()));
            wanted.into_iter().map(|words| format!("{words} at {place}")).collect()
        })
    };
    let wanted: BTreeSet<String> = errors.iter().filter_map(wanted).flatten().collect();
    let mismatch = Mismatch::NoAlternative(either(&wanted));
    let position = Position { offset, location: None };
    let mut error = Violation::mismatch_of(program, Some(choice), mismatch, position);
    error.trail = place.clone();
    error.wanted_by_each = wanted.into_iter().collect();
    error
}

/// What an error wants, which in one piece is `words`. One from an inner choice has a list, and
/// choices that nest often share alternatives.
fn listed(error: &Violation, words: String) -> Vec<String> {
    if error.wanted_by_each.is_empty() { vec![words] } else { error.wanted_by_each.to_vec() }
}

fn either(wanted: &BTreeSet<String>) -> String {
    let more = wanted.len().saturating_sub(MAX_LISTED);
    let mut shown: Vec<String> = wanted.iter().take(MAX_LISTED).cloned().collect();
    shown.extend((more > 0).then(|| format!("one of {more} more")));
    let is_plain = shown.iter().all(|words| !words.contains(" or ") && !words.contains(" at "));
    shown.join(if is_plain && shown.len() == 2 { " or " } else { ", or " })
}
