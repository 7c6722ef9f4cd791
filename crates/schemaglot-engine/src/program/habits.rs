//! What a schema says of the way its documents look, which decides what reads them.

use schemaglot_value::Kind;

use super::{Check, MAX_SKIPPED, Program, Rule, Slot};

const MANY_FIELDS: usize = 16;

#[derive(Default)]
pub(super) struct Habits {
    /// Whether the walk has to leave its runs for some container: to hold it, or to match its keys.
    has_logic: bool,
    /// How many fields its records have, of each sort. An optional one makes the next key harder to guess.
    required: usize,
    optional: usize,
}

impl Habits {
    pub(super) fn of(rules: &[Rule]) -> Self {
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
