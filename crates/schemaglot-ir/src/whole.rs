//! Which nodes take every value, or every value of a kind.

use schemaglot_value::Kinds;

use crate::{Interval, NodeId, NumberForm, Schema, Shape, Text};

/// A container may come before its element in the order of the nodes, so each pass over them is
/// sure of one more level of nesting only.
const PASSES: usize = 4;

impl Shape {
    /// The kinds of which it takes every value, given the same of its children. It may leave out a
    /// kind for which that takes reasoning to see, as with a negation.
    pub fn whole_kinds(&self, of_child: impl Fn(NodeId) -> Kinds) -> Kinds {
        let is_free = |id: NodeId| of_child(id) == Kinds::ALL;
        let is_whole = match self {
            Self::AnyOf(all) => return all.iter().fold(Kinds::NONE, |sum, &id| sum | of_child(id)),
            Self::AllOf(all) => return all.iter().fold(Kinds::ALL, |sum, &id| sum & of_child(id)),
            Self::Conditional(it) => return of_child(it.then()) & of_child(it.otherwise()),
            Self::Kinds(kinds) => return *kinds,
            Self::Text(text) => *text == Text::new(),
            Self::Interval(interval) => **interval == Interval::new(NumberForm::Any),
            _ if self.has_whole_rules() => false,
            Self::List(list) => list.allows_any_length() && list.element().is_some_and(is_free),
            Self::Record(it) => it.fields().is_empty() && it.every_other().is_some_and(is_free),
            _ => false,
        };
        self.kind().filter(|_| is_whole).map_or(Kinds::NONE, Kinds::from)
    }
}

impl Schema {
    /// The kinds of which a type plainly takes every value.
    pub fn whole_kinds(&self, id: NodeId) -> Kinds {
        let table = self.graph().whole_kinds.get_or_init(|| {
            let mut table = vec![Kinds::NONE; self.ids().len()];
            for _ in 0..PASSES {
                let mut has_changed = false;
                for id in self.ids() {
                    let kinds = self[id].shape().whole_kinds(|child| table[child.index()]);
                    has_changed |= std::mem::replace(&mut table[id.index()], kinds) != kinds;
                }
                if !has_changed {
                    break;
                }
            }
            table
        });
        table[id.index()]
    }

    /// Whether a type plainly takes every value.
    ///
    /// ```
    /// use schemaglot_ir::{Builder, Shape};
    ///
    /// let mut builder = Builder::new();
    /// let (null, others) = (builder.add(Shape::NULL), builder.add(Shape::NON_NULL));
    /// let either = builder.add(Shape::AnyOf(vec![null, others]));
    /// let schema = builder.finish(either)?;
    /// assert!(schema.takes_everything(either) && !schema.takes_everything(others));
    /// # Ok::<(), schemaglot_ir::SchemaError>(())
    /// ```
    pub fn takes_everything(&self, id: NodeId) -> bool {
        self.whole_kinds(id) == Kinds::ALL
    }
}
