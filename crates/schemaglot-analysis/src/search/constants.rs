//! Listed values, which are decided by asking the rivals about each.

use schemaglot_engine::ir::{Constants, NodeId};
use schemaglot_engine::value::with_stack;
use schemaglot_engine::{Number, Validator, Value};

use super::{LOGIC, Search};

/// The value with `ending` after the digits of each whole number.
fn respelt(value: &Value, ending: &str) -> Value {
    with_stack(|| match value {
        Value::Number(number) if let Some(whole) = number.to_i128() => {
            Number::from_token(format!("{whole}{ending}").as_bytes()).into()
        }
        Value::Array(all) => all.iter().map(|it| respelt(it, ending)).collect(),
        Value::Object(all) => all.iter().map(|(key, it)| (key, respelt(it, ending))).collect(),
        other => other.clone(),
    })
}

/// Whether [`respelt`] gives every spelling that a rule can tell from the others.
fn has_few_spellings(value: &Value) -> bool {
    match value {
        Value::Number(number) => !number.is_whole() || number.to_i128().is_some(),
        Value::Array(all) => all.is_empty(),
        Value::Object(all) => all.is_empty(),
        _ => true,
    }
}

impl Search<'_> {
    /// One option for each of the constants of the node `id` that every rival refuses.
    pub(super) fn own_constants(
        &mut self,
        id: NodeId,
        constants: &Constants,
        rivals: &[NodeId],
    ) -> Vec<usize> {
        let theirs = self.parties[1];
        let judges: Vec<Validator> =
            rivals.iter().map(|&it| theirs.validator().with_root(it)).collect();
        let mut options = Vec::new();
        for value in constants.values() {
            let is_refused = |spelling: &Value| {
                let text = spelling.to_string();
                self.budget.spend_on_items((1 + rivals.len()) * (2 + text.len() / 32))
                    && !judges
                        .iter()
                        .any(|judge| judge.charging(self.budget, |it| it.is_valid(text.as_bytes())))
            };
            let endings = ["", ".0"].into_iter().take(1 + usize::from(theirs.minds_spelling));
            match endings.map(|ending| respelt(value, ending)).find(is_refused) {
                Some(refused) => options.push(self.literal(refused)),
                None if self.budget.is_spent() => return vec![self.out_of_work(Some(id), rivals)],
                None if theirs.minds_spelling && !has_few_spellings(value) => {
                    let draft = self.literal(value.clone());
                    options.push(self.doubtful(draft, LOGIC));
                }
                None => {}
            }
        }
        options
    }
}
