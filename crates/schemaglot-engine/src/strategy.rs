//! Which of the walk and the product reads a value, and when. No verdict depends on anything here.
//!
//! 1. A validator's first values go to the walk, since the product must build its states first.
//! 2. After that, a whole document goes to the product if its schema [is irregular](Habits). Otherwise the walk
//!    reads it, and hands the product each container that has logic.
//! 3. An invalid document is read again by the walk, which explains it.

use schemaglot_value::Kind;

use crate::program::{Check, MAX_SKIPPED, Program, Rule, Slot};

/// A command that checks one small file never earns back the cost of building states, so this many
/// values are left to the walk first. The number is an estimate.
pub(crate) const WARM_UP_PASSES: u32 = 256;
/// The product needs a copy of a text with zeros after it. A longer text is left to the walk, which hands over its parts.
pub(crate) const MAX_COPIED_BYTES: usize = 256 << 10;
/// The verdict alone is quicker than a report. But after so many invalid documents on end, it is only a detour.
pub(crate) const MANY_FAILURES: u8 = 3;
/// The containers around a fault all fail, and each costs a pass up to it. So only this many are tried.
pub(crate) const MAX_PASSES_TO_A_FAULT: u8 = 4;
/// With so many optional fields, the walk can no longer guess the next key.
const MANY_FIELDS: usize = 16;

/// What a schema says of the way its documents look.
#[derive(Default)]
pub(crate) struct Habits {
    /// Whether the walk has to leave its runs for some container: to hold it, or to match its keys.
    has_logic: bool,
    /// How many fields its records have, of each sort. An optional one makes the next key harder to guess.
    required: usize,
    optional: usize,
}

impl Habits {
    pub(crate) fn of(rules: &[Rule]) -> Self {
        let (mut has_logic, mut required, mut optional) = (false, 0, 0);
        for rule in rules {
            has_logic |= holds_containers(rule);
            // A reference shares the check of its target, which must count only once.
            if let Check::Object(object) = rule.check(Kind::Object)
                && rule.node.is_none_or(|node| object.node == Some(node))
                && !object.is_union
            {
                let count = object.fields.iter().filter(|field| object.requires(field)).count();
                required += count;
                optional += object.fields.len() - count;
                has_logic |= !object.key_rules.is_empty();
            }
        }
        Self { has_logic, required, optional }
    }

    fn is_mostly_optional(&self) -> bool {
        self.optional > self.required
    }

    /// Whether it has many fields and needs few, as the schema of a configuration file does.
    fn is_sparse(&self) -> bool {
        self.optional >= MANY_FIELDS && self.optional > MAX_SKIPPED * self.required
    }
}

fn holds_containers(rule: &Rule) -> bool {
    let checks = [rule.check(Kind::Array), rule.check(Kind::Object)];
    checks.iter().any(|check| matches!(check, Check::Choice(..) | Check::Logic(..)))
}

impl Program {
    /// Whether a whole text is likely to be read faster by the product than by the walk. The walk's
    /// runs win where they can guess the next key, and it hands any logic on the way to the product.
    pub(crate) fn prefers_product_for_text(&self, root: Slot) -> bool {
        let habits = &self.habits;
        let is_irregular = habits.is_sparse() || habits.has_logic && habits.is_mostly_optional();
        is_irregular || holds_containers(self.rule(root))
    }

    /// The same for a value in memory, which the walk never hands on.
    pub(crate) fn prefers_product_for_trees(&self) -> bool {
        self.habits.has_logic || self.habits.is_sparse()
    }
}
