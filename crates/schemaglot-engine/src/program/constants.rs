//! Long choices among constants, as tables from a value's canonical form to the alternative that takes it.

use foldhash::HashMap;
use schemaglot_ir::{Budget, NodeId, Schema};
use schemaglot_value::{Kind, Value};

use crate::canonical;

/// Fewer alternatives are tried in turn.
pub(crate) const MIN_CONSTANTS: usize = 8;

/// The alternatives of one kind.
pub(crate) struct ConstantTable {
    pub(crate) by_form: HashMap<Box<[u8]>, NodeId>,
    pub(crate) first: NodeId,
}

/// Each value of `kind` that a choice has, after its alternative, if they all list theirs.
pub(super) fn listed_by<'s>(
    schema: &'s Schema,
    choice: NodeId,
    kind: Kind,
    budget: &Budget,
) -> Option<Vec<(NodeId, &'s Value)>> {
    let mut listed = Vec::new();
    for &alternative in schema[choice].shape().as_choice()? {
        if schema.kinds(alternative).contains(kind) {
            let mut shape = schema[alternative].shape();
            while let Some(target) = shape.as_reference().filter(|_| budget.spend(1)) {
                shape = schema[target].shape();
            }
            let values = shape.as_constants()?.values();
            budget.take(values.len())?;
            listed.extend(values.iter().filter(|it| it.kind() == kind).map(|it| (alternative, it)));
        }
    }
    Some(listed)
}

impl ConstantTable {
    /// The table of a long choice for one kind of value.
    pub(super) fn of(schema: &Schema, id: NodeId, kind: Kind, budget: &Budget) -> Option<Self> {
        schema[id].shape().as_choice().filter(|all| all.len() >= MIN_CONSTANTS)?;
        let listed = listed_by(schema, id, kind, budget)?;
        let mut by_form = HashMap::default();
        for &(alternative, value) in &listed {
            let form = canonical::of_value(value);
            budget.spend_on_items(form.len()).then_some(())?;
            // Where two take one value, they must all be tried.
            by_form.insert(form, alternative).is_none().then_some(())?;
        }
        Some(Self { by_form, first: listed.first()?.0 })
    }
}
