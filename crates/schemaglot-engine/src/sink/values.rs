//! Building native values.

use schemaglot_ir::Refinement;
use schemaglot_value::scan::as_text;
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
    /// Space for a small document, which would otherwise spend much of its time growing the stacks.
    pub(crate) fn with_padding() -> Self {
        let (values, keys) = (Vec::with_capacity(24), Vec::with_capacity(32));
        Self { values, keys, open: Vec::with_capacity(8), rewritten: None }
    }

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

    #[inline(always)]
    fn scalar(&mut self, value: impl FnOnce() -> Value) {
        self.values.push(value());
    }

    fn open(&mut self) {
        self.open.push((self.values.len(), self.keys.len()));
    }

    fn key(&mut self, _: usize, key: &[u8]) {
        self.keys.push(as_text(key).unwrap_or_default().to_owned());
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
