//! Whether a call's arguments have all that a stub or a verification names.

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};

use schemaglot_telepact::Value;
use schemaglot_telepact::ir::Budget;
use schemaglot_telepact::value::{Object, with_stack};

/// For one request. A step is one comparison of two values, so this is about a second.
pub(super) const MAX_STEPS: usize = 50_000_000;
/// Fewer members or elements than this are searched one by one.
const WORTH_INDEXING: usize = 16;

pub(super) struct Matcher<'b> {
    /// If not, the whole may have more keys, and more elements in any order.
    pub(super) is_strict: bool,
    pub(super) budget: &'b Budget,
}

impl Matcher<'_> {
    pub(super) fn is_within(&self, part: &Value, whole: &Value) -> bool {
        self.budget.spend(1)
            && match (part, whole) {
                (Value::Object(own), Value::Object(all)) => {
                    with_stack(|| self.has_members(own, all))
                }
                (Value::Array(own), Value::Array(all)) => {
                    with_stack(|| self.has_elements(own, all))
                }
                _ => part == whole,
            }
    }

    fn has_members(&self, own: &Object, all: &Object) -> bool {
        let by_key: Option<HashMap<&str, &Value>> = (own.len() >= WORTH_INDEXING)
            .then(|| all.iter().map(|(key, it)| (&**key, it)).collect());
        let has = |(key, wanted): &(String, Value)| match by_key
            .as_ref()
            .map_or_else(|| all.get(key), |it| it.get(&**key).copied())
        {
            Some(found) => self.is_within(wanted, found),
            None => !self.is_strict && *wanted == Value::Null,
        };
        self.budget.spend_on_items(all.len());
        (!self.is_strict || own.len() == all.len()) && own.iter().all(has)
    }

    fn has_elements(&self, own: &[Value], all: &[Value]) -> bool {
        if self.is_strict {
            return own.len() == all.len()
                && own.iter().zip(all).all(|(a, b)| self.is_within(a, b));
        }
        let by_trying = |wanted: &Value| all.iter().any(|it| self.is_within(wanted, it));
        if own.len() < WORTH_INDEXING {
            return own.iter().all(by_trying);
        }
        // An element can only be within one that has its rarest scalar, under the same keys.
        let (hasher, mut holders) = (RandomState::new(), HashMap::<u64, Vec<&Value>>::new());
        for element in all {
            self.each_scalar(element, 0, &hasher, &mut |it| {
                holders.entry(it).or_default().push(element)
            });
        }
        own.iter().all(|wanted| {
            let mut fewest: Option<&[&Value]> = None;
            self.each_scalar(wanted, 0, &hasher, &mut |scalar| {
                let these = holders.get(&scalar).map_or(&[][..], Vec::as_slice);
                fewest = Some(fewest.filter(|it| it.len() <= these.len()).unwrap_or(these));
            });
            fewest.map_or_else(
                || by_trying(wanted),
                |all| all.iter().any(|it| self.is_within(wanted, it)),
            )
        })
    }

    /// Gives a hash of each scalar with the keys above it. Null is left out, since a missing key counts as that.
    fn each_scalar(
        &self,
        value: &Value,
        way: u64,
        hasher: &RandomState,
        take: &mut dyn FnMut(u64),
    ) {
        let mut inside = |part, way| with_stack(|| self.each_scalar(part, way, hasher, take));
        match value {
            _ if !self.budget.spend(4) => {}
            Value::Null => {}
            Value::Array(elements) => elements.iter().for_each(|it| inside(it, way)),
            Value::Object(members) => {
                members.iter().for_each(|(key, it)| inside(it, hasher.hash_one((way, key))))
            }
            scalar => take(hasher.hash_one((way, scalar))),
        }
    }
}

#[test]
fn long_lists_match_in_any_order_in_linear_work() {
    let matches = |part: &Value, whole: &Value| {
        Matcher { is_strict: false, budget: &Budget::new(200_000) }.is_within(part, whole)
    };
    let item =
        |id: i64| Value::object([("kind", "a".into()), ("id", id.into()), ("note", Value::Null)]);
    let without_note = |id: i64| Value::object([("id", Value::from(id)), ("kind", "a".into())]);
    let whole = Value::array((0..4000).rev().map(without_note));
    assert!(matches(&Value::array((0..4000).map(item)), &whole));
    assert!(!matches(&Value::array((1..4001).map(item)), &whole));
}
