//! Long choices among constants, as tables from a value's canonical form to the alternative that takes it.

use std::ops::Bound::Included;

use foldhash::HashMap;
use schemaglot_ir::{Interval, NodeId, NumberForm, Schema, Shape};
use schemaglot_value::{Kind, Number, with_stack};

use crate::canonical::{self, END};

/// Fewer alternatives are tried in turn.
pub(crate) const MIN_CONSTANTS: usize = 8;
/// A deeper value is taken for no constant, which also ends any cycle.
const MAX_DEPTH: usize = 16;

/// The alternatives of one kind.
pub(crate) struct Constants {
    pub(crate) by_form: HashMap<Box<[u8]>, NodeId>,
    pub(crate) first: NodeId,
    /// Whether each takes its value however that is written. Otherwise it must still be tried.
    pub(crate) take_any_spelling: bool,
}

impl Constants {
    /// The table of a choice for one kind of value, if all its alternatives of that kind are constants.
    pub(super) fn of(schema: &Schema, id: NodeId, kind: Kind, budget: &mut usize) -> Option<Self> {
        let all = schema[id].shape().as_choice().filter(|all| all.len() >= MIN_CONSTANTS)?;
        let of_kind = || all.iter().copied().filter(|&own| schema.kinds(own).contains(kind));
        let mut writer = Writer { schema, budget, form: Vec::new(), takes_any_spelling: true };
        let mut by_form = HashMap::default();
        for alternative in of_kind() {
            writer.write(alternative, 0)?;
            // Where two may take one value, they must all be tried.
            if by_form.insert(std::mem::take(&mut writer.form).into(), alternative).is_some() {
                return None;
            }
        }
        let take_any_spelling = writer.takes_any_spelling;
        Some(Self { by_form, first: of_kind().next()?, take_any_spelling })
    }
}

/// The only number that an interval can have.
pub(super) fn single_number(interval: &Interval) -> Option<&Number> {
    match (interval.min(), interval.max()) {
        (Included(min), Included(max)) if min == max => Some(min),
        _ => None,
    }
}

/// Writes the form of the one value that a type has at most.
struct Writer<'a> {
    schema: &'a Schema,
    /// Each node takes a step, and so does each word of a string.
    budget: &'a mut usize,
    form: Vec<u8>,
    takes_any_spelling: bool,
}

impl Writer<'_> {
    /// It gives nothing if the type is no constant.
    fn write(&mut self, id: NodeId, depth: usize) -> Option<()> {
        *self.budget = self.budget.checked_sub(1).filter(|_| depth < MAX_DEPTH)?;
        match self.schema[id].shape() {
            Shape::Null => self.form.push(Kind::Null as u8),
            &Shape::Truth(truth) => self.form.extend([Kind::Boolean as u8, truth.into()]),
            Shape::Interval(interval) => {
                let number = single_number(interval)?;
                self.takes_any_spelling &=
                    interval.form() != NumberForm::IntegerLiteral && interval.contains(number);
                self.form.push(Kind::Number as u8);
                self.form.extend(canonical::number(number.as_str().as_bytes()));
            }
            Shape::Tuple(elements) => {
                self.form.push(Kind::Array as u8);
                for &element in elements {
                    with_stack(|| self.write(element, depth + 1))?;
                }
            }
            Shape::Record(record) if record.others().is_none() => {
                self.form.push(Kind::Object as u8);
                let mut members = Vec::new();
                for field in record.fields() {
                    if !field.is_required() {
                        return None;
                    }
                    let start = self.form.len();
                    self.write_string(field.name())?;
                    with_stack(|| self.write(field.node(), depth + 1))?;
                    members.push(start..self.form.len());
                }
                canonical::sort_members(&mut members, &mut self.form);
            }
            shape if let Some(&[only]) = shape.as_any_of() => {
                return with_stack(|| self.write(only, depth + 1));
            }
            shape => {
                let list = shape.as_listed().filter(|list| list.iter().len() == 1)?;
                return self.write_string(list.get(0)?);
            }
        }
        self.form.push(END);
        Some(())
    }

    fn write_string(&mut self, text: &str) -> Option<()> {
        *self.budget = self.budget.checked_sub(text.len() / size_of::<u64>())?;
        canonical::write_string(text.as_bytes(), &mut self.form);
        Some(())
    }
}
