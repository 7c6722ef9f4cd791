//! Packing: a list of objects becomes one header of keys, and a row of values for each object.

use foldhash::HashMap;
use rmpv::ValueRef as Value;
use schemaglot_telepact::value::with_stack;

use super::{ABSENT, PACKED};

/// The packed form of a body that [`write`](super::write) has made.
pub(crate) fn packed(mut body: &[u8]) -> Option<Vec<u8>> {
    let (value, mut out) =
        (with_stack(|| rmpv::decode::read_value_ref(&mut body)).ok()?, Vec::new());
    with_stack(|| rmpv::encode::write_value_ref(&mut out, &pack(value))).ok()?;
    Some(out)
}

fn pack(value: Value<'_>) -> Value<'_> {
    with_stack(|| match value {
        Value::Map(members) => {
            Value::Map(members.into_iter().map(|(key, it)| (key, pack(it))).collect())
        }
        Value::Array(elements) => {
            let mut columns = Columns::default();
            if elements.is_empty() || !elements.iter().all(|it| columns.take_in(it).is_some()) {
                return Value::Array(elements.into_iter().map(pack).collect());
            }
            let start = [Value::Ext(PACKED, &[]), columns.header(Value::Nil)];
            Value::Array(
                start.into_iter().chain(elements.into_iter().map(|it| columns.row(it))).collect(),
            )
        }
        scalar => scalar,
    })
}

/// Each key in the order in which it is first seen, with the columns of its values if those are objects.
#[derive(Default)]
struct Columns {
    all: Vec<(u64, Option<Columns>)>,
    places: HashMap<u64, usize>,
}

impl Columns {
    /// It fails unless the element is an object with numbers for keys, whose values are objects just
    /// where those of the earlier elements are.
    fn take_in(&mut self, element: &Value<'_>) -> Option<()> {
        let Value::Map(members) = element else { return None };
        for (key, value) in members {
            let (key, is_object) = (key.as_u64()?, matches!(value, Value::Map(_)));
            let place = *self.places.entry(key).or_insert_with(|| {
                self.all.push((key, is_object.then(Self::default)));
                self.all.len() - 1
            });
            match &mut self.all[place].1 {
                Some(inner) => with_stack(|| inner.take_in(value))?,
                None => (!is_object).then_some(())?,
            }
        }
        Some(())
    }

    fn header(&self, own: Value<'static>) -> Value<'static> {
        let column = |(key, inner): &(u64, Option<Self>)| match inner {
            Some(inner) => with_stack(|| inner.header((*key).into())),
            None => (*key).into(),
        };
        Value::Array([own].into_iter().chain(self.all.iter().map(column)).collect())
    }

    fn row<'a>(&self, element: Value<'a>) -> Value<'a> {
        let (Value::Map(members), mut row) = (element, Vec::new()) else { return Value::Nil };
        for (key, value) in members {
            let place = self.places[&key.as_u64().unwrap_or_default()];
            row.resize(row.len().max(place + 1), Value::Ext(ABSENT, &[]));
            row[place] = match &self.all[place].1 {
                Some(inner) => with_stack(|| inner.row(value)),
                None => pack(value),
            };
        }
        Value::Array(row)
    }
}
