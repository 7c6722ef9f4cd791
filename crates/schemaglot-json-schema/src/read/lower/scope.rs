//! Dynamic scopes. All that matters of one is the outermost schema for each dynamic anchor, so
//! a schema is lowered once for each such set, and nothing dynamic is left for the engine.

use foldhash::HashMap;

use crate::read::resources::{Place, Resources};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Scope {
    /// Into [`Scopes::bindings`]. A scope that binds nothing has none.
    index: Option<usize>,
    pub(super) sender: Option<Sender>,
}

/// Who sends a value of an API. It decides what `readOnly` and `writeOnly` mean.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Sender {
    Client,
    Server,
}

impl Scope {
    pub(super) const EMPTY: Self = Self { index: None, sender: None };

    pub(super) fn sent_by(self, sender: Option<Sender>) -> Self {
        Self { sender, ..self }
    }
}

#[derive(Default)]
pub(super) struct Scopes<'a> {
    bindings: Vec<HashMap<&'a str, Place<'a>>>,
    entered: HashMap<(Scope, usize), Scope>,
    size: usize,
}

impl<'a> Scopes<'a> {
    /// The scope inside a resource, which binds the anchors that are still free.
    pub(super) fn enter(
        &mut self,
        outer: Scope,
        resource: usize,
        resources: &Resources<'a>,
    ) -> Scope {
        let anchors = &resources.all[resource].dynamic_anchors;
        if anchors.is_empty() {
            return outer;
        }
        *self.entered.entry((outer, resource)).or_insert_with(|| {
            let mut bound =
                outer.index.map(|index| self.bindings[index].clone()).unwrap_or_default();
            let before = bound.len();
            for &(name, json) in anchors {
                bound.entry(name).or_insert(Place { json, resource });
            }
            self.size += bound.len();
            if bound.len() == before {
                return outer;
            }
            self.bindings.push(bound);
            Scope { index: Some(self.bindings.len() - 1), ..outer }
        })
    }

    pub(super) fn get(&self, scope: Scope, anchor: &str) -> Option<Place<'a>> {
        self.bindings[scope.index?].get(anchor).copied()
    }

    /// How many bindings have been made.
    pub(super) fn size(&self) -> usize {
        self.size
    }
}
