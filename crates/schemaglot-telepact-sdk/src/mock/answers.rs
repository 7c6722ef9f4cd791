//! Generated results, and the fields that a stub has left out.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use schemaglot_analysis::Sampler;
use schemaglot_telepact::ir::NodeId;
use schemaglot_telepact::value::with_stack;
use schemaglot_telepact::{HandlerError, Schema, Value};

pub(super) struct Answers {
    schema: Schema,
    seed: u64,
    samplers: HashMap<NodeId, Sampler>,
}

impl Answers {
    pub(super) fn new(schema: Schema, seed: u64) -> Self {
        Self { schema, seed, samplers: HashMap::new() }
    }

    pub(super) fn restart(&mut self, seed: u64) {
        (self.seed, self.samplers) = (seed, HashMap::new());
    }

    pub(super) fn generate(&mut self, id: NodeId) -> Result<Value, HandlerError> {
        let sampler = match self.samplers.entry(id) {
            Entry::Occupied(known) => known.into_mut(),
            // With one seed for all, two fields of one type would always be equal.
            Entry::Vacant(new) => new.insert(
                Sampler::new(&self.schema.with_root(id))?
                    .with_seed(self.seed ^ (id.index() as u64) << 32),
            ),
        };
        Ok(sampler.next_valid()?.parse()?)
    }

    /// Generates each required field that a value of the type `id` lacks.
    pub(super) fn complete(&mut self, id: NodeId, value: &mut Value) -> Result<(), HandlerError> {
        let schema = self.schema.clone();
        let Some(shape) = schema.sole_alternative(id).map(|it| schema[it].shape()) else {
            return Ok(());
        };
        let mut complete = |id: Option<NodeId>, part| {
            id.map_or(Ok(()), |id| with_stack(|| self.complete(id, part)))
        };
        match value {
            Value::Array(elements) => elements
                .iter_mut()
                .try_for_each(|it| complete(shape.as_list().and_then(|it| it.element()), it)),
            Value::Object(members) => {
                members.iter_mut().try_for_each(|(key, it)| complete(shape.node_for(key), it))?;
                for field in shape.as_record().into_iter().flat_map(|it| it.required()) {
                    if members.get(field.name()).is_none() {
                        members.insert(field.name(), self.generate(field.node())?);
                    }
                }
                Ok(())
            }
            _ => Ok(()),
        }
    }
}
