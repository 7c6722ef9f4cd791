//! Finding where a YAML text has some parts of its JSON, as its events go by.
//!
//! The places are those that the composer gives its nodes.

use std::collections::BTreeMap;
use std::ops::Range;

/// A sequence or a mapping that has not ended.
struct Open {
    in_json: u64,
    span: Range<usize>,
    is_flow: bool,
}

pub(super) struct Places {
    /// Each offset in the JSON that is asked for, and its span in the text once that is known.
    pub(super) spans: BTreeMap<u64, Option<Range<usize>>>,
    open: Vec<Open>,
    last_key: Range<usize>,
}

impl Places {
    pub(super) fn new(offsets: impl Iterator<Item = u64>) -> Self {
        let spans = offsets.map(|offset| (offset, None)).collect();
        Self { spans, open: Vec::new(), last_key: 0..0 }
    }

    pub(super) fn key(&mut self, in_json: u64, span: Range<usize>) {
        self.last_key = span.clone();
        self.value(in_json, span);
    }

    /// A member that has no value stands where its key does.
    pub(super) fn absent_value(&mut self, in_json: u64) {
        self.value(in_json, self.last_key.clone());
    }

    pub(super) fn value(&mut self, in_json: u64, span: Range<usize>) {
        self.cover(&span);
        if let Some(wanted) = self.spans.get_mut(&in_json) {
            *wanted = Some(span);
        }
    }

    /// Makes the innermost container reach over one of its parts.
    pub(super) fn cover(&mut self, part: &Range<usize>) {
        if let Some(Open { span, .. }) = self.open.last_mut() {
            *span = span.start.min(part.start)..span.end.max(part.end);
        }
    }

    pub(super) fn begin(&mut self, in_json: u64, span: Range<usize>, is_flow: bool) {
        self.open.push(Open { in_json, span, is_flow });
    }

    pub(super) fn end(&mut self, closer: Range<usize>) {
        let Some(Open { in_json, mut span, is_flow }) = self.open.pop() else { return };
        // The end of a block is reported where the next token is.
        if is_flow {
            span.end = span.end.max(closer.end);
        }
        self.value(in_json, span);
    }
}
