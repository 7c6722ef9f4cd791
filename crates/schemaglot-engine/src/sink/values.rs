//! Building native values.

use schemaglot_ir::Refinement;
use schemaglot_value::{Kind, Value};

use super::Sink;

#[derive(Default)]
pub(crate) struct Values {
    /// Finished values whose container is still open, and the keys of those in objects.
    values: Vec<Value>,
    keys: Vec<String>,
    /// Where each open container starts in `values` and in `keys`.
    open: Vec<(usize, usize)>,
    /// Whether a refinement has changed a value's JSON form, if that is being watched.
    rewritten: Option<bool>,
}

impl Values {
    pub(crate) fn watching_rewrites() -> Self {
        Self { rewritten: Some(false), ..Self::default() }
    }

    pub(crate) fn was_rewritten(&self) -> bool {
        self.rewritten == Some(true)
    }

    pub(crate) fn finish(mut self) -> Value {
        self.values.pop().unwrap_or_default()
    }
}

impl Sink for Values {
    const OBSERVES: bool = true;

    fn scalar(&mut self, value: impl FnOnce() -> Value) {
        self.values.push(value());
    }

    fn open(&mut self) {
        self.open.push((self.values.len(), self.keys.len()));
    }

    fn key(&mut self, _: usize, key: &[u8]) {
        self.keys.push(String::from_utf8_lossy(key).into_owned());
    }

    fn close(&mut self, kind: Kind) {
        let (first_value, first_key) = self.open.pop().unwrap_or_default();
        let values = self.values.drain(first_value..);
        let container = match kind {
            Kind::Array => Value::array(values),
            _ => Value::object(self.keys.drain(first_key..).zip(values)),
        };
        self.values.push(container);
    }

    fn refine(&mut self, refinement: &dyn Refinement) -> Option<bool> {
        let value = self.values.last_mut()?;
        let is_watched = self.rewritten == Some(false) && refinement.may_rewrite();
        let before = is_watched.then(|| value.clone());
        let Ok(native) = refinement.decode(std::mem::take(value)) else { return Some(false) };
        if before.is_some_and(|before| before.plain() != native.plain()) {
            self.rewritten = Some(true);
        }
        *value = native;
        Some(true)
    }
}
