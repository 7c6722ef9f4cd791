//! Respelling a text the way that its schema asks, where Rust has one form and schemas have two.
//!
//! Each part is adapted on its own merits, so that what one needs never changes another.

use foldhash::{HashMap, HashSet};
use schemaglot_ir::NodeId;
use schemaglot_value::scan::Tokens;
use schemaglot_value::typed::Mark;
use schemaglot_value::{Kind, bytes, with_stack};
use smallvec::{SmallVec, smallvec};

use crate::program::{ArrayRule, Check, Logic, ObjectRule, Program, Slot};
use crate::walk::Chooser;

type Slots = SmallVec<[Slot; 2]>;
type Rules<'a, R> = SmallVec<[&'a R; 2]>;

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
    adapter.value(smallvec![root]);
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
    /// Adapts the value that starts here to all of `slots` at once.
    fn value(&mut self, slots: Slots) {
        let (kind, mark, program) = (self.tokens.kind(), self.mark(), self.program);
        if mark == Some(Mark::Raw) {
            return self.copy();
        }
        let Some(rules) = self.settle(slots, kind, mark) else { return };
        let (mut arrays, mut objects) = (Rules::new(), Rules::new());
        for &slot in &rules {
            match program.rule(slot).check(kind) {
                Check::Array(rule) => arrays.push(&**rule),
                Check::Object(rule) => objects.push(&**rule),
                _ => {}
            }
        }
        match (&arrays[..], &objects[..]) {
            ([], []) => self.copy(),
            (arrays, []) => with_stack(|| self.array(arrays)),
            (_, objects) => with_stack(|| self.object(objects)),
        }
    }

    /// The rules that `slots` come down to for this value, once logic and choices are seen through.
    /// It gives nothing if it has respelt the value on the way.
    fn settle(&mut self, mut slots: Slots, kind: Kind, mark: Option<Mark>) -> Option<Slots> {
        let (mut settled, mut met) = (Slots::new(), HashSet::default());
        // They wait, so that each is made in the light of the rules that are certain.
        let mut choices = SmallVec::<[(NodeId, &[Slot]); 1]>::new();
        loop {
            let Some(slot) = slots.pop() else {
                let Some((node, all)) = choices.pop() else { return Some(settled) };
                slots.extend(self.choose(node, all, &settled));
                continue;
            };
            let (rule, is_alone) = (self.program.rule(slot), slots.is_empty() && met.is_empty());
            if !is_alone && !met.insert(slot.index()) {
                continue;
            }
            if self.respell(slot, kind, mark) {
                return None;
            }
            match rule.check(kind) {
                Check::Refined(_, base, _) => slots.push(*base),
                Check::Choice(node, all) => choices.push((*node, all)),
                Check::Tagged(rule) => match self.chooser.by_tag(rule, self.tokens.at) {
                    &[only] => slots.push(only),
                    several => choices.push((rule.node, several)),
                },
                check @ Check::Logic(node, logic) => match &**logic {
                    _ if !logic.demands().is_empty() => {
                        slots.extend(logic.demands().iter().rev().copied())
                    }
                    Logic::ExactlyOne(all) => choices.push((*node, all)),
                    _ => slots.push(self.chooser.nearest(check, self.tokens.at)),
                },
                _ => settled.push(slot),
            }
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
        let Some(spelling) = spellings.iter().find(|spelling| fits(spelling)).or(fallback) else {
            return false;
        };
        self.out.push_str(spelling);
        self.changes += 1;
        self.tokens.skip();
        true
    }

    fn array(&mut self, rules: &[&ArrayRule]) {
        self.tokens.at += 1;
        self.out.push('[');
        let mut index = 0;
        while self.tokens.has_part() {
            self.out.push_str(if index == 0 { "" } else { "," });
            self.value(rules.iter().map(|rule| *rule.slot(index)).collect());
            index += 1;
        }
        self.tokens.at += 1;
        self.out.push(']');
    }

    fn object(&mut self, rules: &[&ObjectRule]) {
        self.tokens.at += 1;
        self.out.push('{');
        let mut separator = "";
        while self.tokens.has_part() {
            let start = self.tokens.at;
            let key = self.tokens.key().content(&mut self.scratch);
            let slots: Slots = rules.iter().map(|rule| *rule.slot_for(key)).collect();
            let mut fields = rules.iter().filter_map(|rule| rule.by_name(key.as_bytes()).first());
            let omitted = fields.find(|field| field.omits_null);
            if omitted.is_some_and(|field| self.is_absent(field.slot)) {
                self.changes += 1;
                self.tokens.skip();
                continue;
            }
            self.out.push_str(std::mem::replace(&mut separator, ","));
            self.out.push_str(self.tokens.since(start));
            self.value(slots);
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

    /// The alternative to adapt the value to, unless it fits one as it is.
    fn choose(&mut self, node: NodeId, slots: &[Slot], settled: &[Slot]) -> Option<Slot> {
        let start = self.tokens.at;
        if let Some(&slot) = self.chosen.get(&(node, start)) {
            return Some(slot);
        }
        if slots.is_empty() || self.chooser.first_fit(node, slots, start).is_some() {
            return None;
        }
        let best = slots.iter().copied().min_by_key(|&slot| self.trial(slot, settled))?;
        Some(*self.chosen.entry((node, start)).or_insert(best))
    }

    /// How far from fitting `slot` and the `settled` rules the value stays, and how many changes
    /// that takes.
    fn trial(&mut self, slot: Slot, settled: &[Slot]) -> (usize, usize) {
        let (start, length, changes) = (self.tokens.at, self.out.len(), self.changes);
        let slots: Slots = settled.iter().copied().chain([slot]).collect();
        with_stack(|| self.value(slots.clone()));
        let unread = |&slot| Chooser::new(self.program, &self.out[length..]).unread(slot);
        let cost = (slots.iter().map(unread).sum(), self.changes);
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
