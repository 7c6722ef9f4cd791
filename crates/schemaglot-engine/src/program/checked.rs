//! Values that need a look at their content, but are too common to leave a run for.

use std::sync::Arc;

use schemaglot_ir::NodeId;
use schemaglot_value::Kind;

use super::{NumberRule, PlainScalars, Program, StringRule};

/// Through how many choices and all-ofs a rule is looked for, and in how many alternatives of each.
const MAX_WRAPPERS: usize = 3;
const MAX_ALTERNATIVES: usize = 12;

/// Some of the values that a rule takes.
pub(crate) struct Checked {
    pub(crate) strings: StringRules,
    pub(crate) numbers: Option<Arc<NumberRule>>,
    pub(crate) lists: Option<StringLists>,
}

/// Lists of strings that have a rule, or that must differ.
pub(crate) struct StringLists {
    pub(crate) element: Option<StringRules>,
    pub(crate) is_distinct: bool,
    pub(crate) min: u64,
    pub(crate) max: u64,
}

/// The strings that any of these rules takes.
pub(crate) struct StringRules(Vec<Arc<StringRule>>);

impl StringRules {
    fn of(program: &Program, id: NodeId) -> Self {
        let mut rules = Self(Vec::new());
        rules.add(program, id, MAX_WRAPPERS);
        rules
    }

    fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// It stops at an alternative that is no plain rule, so that patterns run in the walk's order.
    fn add(&mut self, program: &Program, id: NodeId, wrappers: usize) -> Option<()> {
        match program.schema[id].shape().as_any_of() {
            _ if !program.schema.kinds(id).contains(Kind::String) => {}
            Some(all) if wrappers > 0 && all.len() <= MAX_ALTERNATIVES => {
                all.iter()
                    .try_for_each(|&alternative| self.add(program, alternative, wrappers - 1))?;
            }
            _ => self.0.push(program.strings[id.index()].clone()?.1),
        }
        (self.0.len() <= MAX_ALTERNATIVES).then_some(())
    }

    #[inline]
    pub(crate) fn admit(&self, content: &[u8]) -> bool {
        for rule in &self.0 {
            match rule.admits(content) {
                Some(true) => return true,
                Some(false) => {}
                // A pattern has given up, which the walk must report.
                None => return false,
            }
        }
        false
    }
}

impl Checked {
    pub(super) fn of(program: &Program, id: NodeId) -> Option<Arc<Self>> {
        let strings = StringRules::of(program, id);
        // The numbers of a mere form are plain.
        let numbers = program.numbers[id.index()].clone().map(|(_, rule)| rule);
        let numbers =
            numbers.filter(|rule| !matches!(&**rule, NumberRule::Within(it) if !it.is_bounded()));
        let lists = StringLists::of(program, id, MAX_WRAPPERS)
            .filter(|lists| lists.is_distinct || lists.element.is_some());
        (!strings.is_empty() || numbers.is_some() || lists.is_some())
            .then(|| Arc::new(Self { strings, numbers, lists }))
    }
}

impl StringLists {
    fn of(program: &Program, id: NodeId, wrappers: usize) -> Option<Self> {
        let shape = program.schema[id].shape();
        if let Some(array) = shape.as_list() {
            let element = array.element().filter(|_| array.contains().is_empty())?;
            let element = match program.slot(element).plain.scalars {
                plain if plain.has(PlainScalars::STRINGS) => None,
                _ => match StringRules::of(program, element) {
                    rules if rules.is_empty() => return None,
                    rules => Some(rules),
                },
            };
            let max = array.max_length().unwrap_or(u64::MAX);
            Some(Self { element, is_distinct: array.is_distinct(), min: array.min_length(), max })
        } else {
            let has_arrays = |id: &&NodeId| program.schema.kinds(**id).contains(Kind::Array);
            let inner = shape.as_any_of()?.iter().take(MAX_ALTERNATIVES).find(has_arrays)?;
            Self::of(program, *inner, wrappers.checked_sub(1)?)
        }
    }
}
