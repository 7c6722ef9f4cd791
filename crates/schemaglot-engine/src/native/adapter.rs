//! Respelling a text the way that its schema asks, where Rust has one form and schemas have two.
//!
//! Each part is adapted on its own merits, so that what one needs never changes another.

use foldhash::HashMap;
use schemaglot_ir::NodeId;
use schemaglot_value::scan::Tokens;
use schemaglot_value::typed::Mark;
use schemaglot_value::{Kind, bytes, with_stack};

use crate::program::{ArrayRule, Check, ObjectRule, Program, Slot};
use crate::walk::Chooser;

/// The nearest that `text`, which is JSON, comes to fitting `root`.
pub(super) fn adapt(program: &Program, root: Slot, text: &str, marks: &[(usize, Mark)]) -> String {
    let mut adapter = Adapter {
        program,
        marks,
        tokens: Tokens::new(text),
        chooser: Chooser::new(program, text),
        out: String::with_capacity(text.len()),
        changes: 0,
        chosen: HashMap::default(),
        scratch: String::new(),
    };
    adapter.value(root);
    adapter.out
}

struct Adapter<'a> {
    program: &'a Program,
    marks: &'a [(usize, Mark)],
    tokens: Tokens<'a>,
    chooser: Chooser<'a>,
    out: String,
    changes: usize,
    /// Without this, nested choices would take exponential time.
    chosen: HashMap<(NodeId, usize), Slot>,
    scratch: String,
}

impl<'a> Adapter<'a> {
    fn value(&mut self, slot: Slot) {
        let (kind, mark) = (self.tokens.kind(), self.mark());
        if mark == Some(Mark::Raw) {
            return self.copy();
        }
        if self.respell(slot, kind, mark) {
            return;
        }
        match self.program.rule(slot).check(kind) {
            Check::Array(rule) => with_stack(|| self.array(rule)),
            Check::Object(rule) => with_stack(|| self.object(rule)),
            Check::Refined(_, base, _) => with_stack(|| self.value(*base)),
            Check::Choice(node, slots) => with_stack(|| self.choice(*node, slots)),
            check @ (Check::Tagged(_) | Check::Logic(..)) => {
                let inner = self.chooser.nearest(check, self.tokens.at);
                with_stack(|| self.value(inner));
            }
            _ => self.copy(),
        }
    }

    fn mark(&self) -> Option<Mark> {
        let found = self.marks.binary_search_by_key(&self.tokens.at, |&(offset, _)| offset);
        found.ok().map(|index| self.marks[index].1)
    }

    /// The text of the value that starts here.
    fn upcoming(&self) -> &'a str {
        let mut after = self.tokens;
        after.skip();
        after.since(self.tokens.at)
    }

    fn copy(&mut self) {
        let text = self.upcoming();
        self.out.push_str(text);
        self.tokens.at += text.len();
    }

    fn admits(&self, slot: Slot, kind: Kind) -> bool {
        !matches!(self.program.rule(slot).check(kind), Check::Reject)
    }

    /// Writes the value as one of another kind, if it needs that and can have it.
    fn respell(&mut self, slot: Slot, kind: Kind, mark: Option<Mark>) -> bool {
        let spellings = match mark {
            Some(_) if !self.admits(slot, Kind::Object) => return false,
            Some(Mark::UnitVariant) => {
                ["{}", "null"].map(|fields| format!("{{{}:{fields}}}", self.upcoming())).into()
            }
            Some(_) => vec!["{}".to_owned()],
            None if kind == Kind::Array && self.program.rule(slot).takes_bytes => {
                Vec::from_iter(as_base64(self.tokens))
            }
            None => return false,
        };
        let fits = |text: &str| Chooser::new(self.program, text).unread(slot) == 0;
        if spellings.is_empty() || fits(self.upcoming()) {
            return false;
        }
        // If none fits, an error about the first says more than one about the kind would.
        let fallback = spellings.first().filter(|_| !self.admits(slot, kind));
        let Some(spelling) = spellings.iter().find(|it| fits(it)).or(fallback) else {
            return false;
        };
        self.out.push_str(spelling);
        self.changes += 1;
        self.tokens.skip();
        true
    }

    fn array(&mut self, rule: &ArrayRule) {
        self.tokens.at += 1;
        self.out.push('[');
        let mut index = 0;
        while self.tokens.has_part() {
            self.out.push_str(if index == 0 { "" } else { "," });
            self.value(*rule.slot(index));
            index += 1;
        }
        self.tokens.at += 1;
        self.out.push(']');
    }

    fn object(&mut self, rule: &ObjectRule) {
        self.tokens.at += 1;
        self.out.push('{');
        let mut separator = "";
        while self.tokens.has_part() {
            let start = self.tokens.at;
            let key = self.tokens.key().content(&mut self.scratch);
            let (field, slot) = (rule.by_name(key.as_bytes()).first(), *rule.slot_for(key));
            if field.is_some_and(|it| it.omits_null) && self.is_absent(slot) {
                self.changes += 1;
                self.tokens.skip();
                continue;
            }
            self.out.push_str(std::mem::replace(&mut separator, ","));
            self.out.push_str(self.tokens.since(start));
            self.value(slot);
        }
        self.tokens.at += 1;
        self.out.push('}');
    }

    /// Whether a null stands here that means nothing more than its absence would.
    fn is_absent(&mut self, slot: Slot) -> bool {
        self.tokens.kind() == Kind::Null
            && match self.mark() {
                Some(Mark::Unit) => !self.admits(slot, Kind::Object),
                mark => mark.is_none(),
            }
    }

    fn choice(&mut self, node: NodeId, slots: &[Slot]) {
        let start = self.tokens.at;
        let slot = match self.chosen.get(&(node, start)) {
            Some(&slot) => slot,
            None if self.chooser.first_fit(node, slots, start).is_some() => return self.copy(),
            None => {
                let best = slots.iter().copied().min_by_key(|&slot| self.trial(slot));
                *self.chosen.entry((node, start)).or_insert(best.unwrap_or(Slot::ANY))
            }
        };
        self.value(slot);
    }

    /// How far from fitting `slot` the value stays, and how many changes that takes.
    fn trial(&mut self, slot: Slot) -> (usize, usize) {
        let (start, length, changes) = (self.tokens.at, self.out.len(), self.changes);
        self.value(slot);
        let cost = (Chooser::new(self.program, &self.out[length..]).unread(slot), self.changes);
        (self.tokens.at, self.changes) = (start, changes);
        self.out.truncate(length);
        cost
    }
}

/// The array that starts here as a Base64 string, if its elements are all bytes.
fn as_base64(mut tokens: Tokens<'_>) -> Option<String> {
    tokens.at += 1;
    let mut data = Vec::new();
    while tokens.has_part() {
        data.push(tokens.number().parse().ok()?);
    }
    Some(format!("\"{}\"", bytes::encode(&data)))
}
