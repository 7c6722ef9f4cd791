//! Collecting changes: each counterexample once, and up to the limit for each severity.

use std::hash::BuildHasher;

use foldhash::HashMap;
use foldhash::quality::FixedState;
use schemaglot_engine::ir::{Setting, Severity, Span};
use schemaglot_engine::value::Pointer;
use schemaglot_engine::value::text::{quote, shorten_pointer};
use schemaglot_engine::{Diagnostic, Limits};

use crate::search::{Counterexample, Fault, OUT_OF_WORK, Solution, Trails};
use crate::{Change, ChangeKind, Comparison};

const MAX_SHOWN_CHARACTERS: usize = 200;
/// How many further changes are spelt out beside the example that they share.
const MAX_SHOWN_SHARERS: usize = 3;

const MAX_SHOWN_SUBJECTS: usize = 20;

/// The faults of a solution that make one sort of change.
pub(super) struct Sought<'s, 'a> {
    solution: &'s Solution<'a>,
    trails: Trails,
    severity: Severity,
    /// Whether any counterexample will do, so that a random one may settle a doubt.
    takes_samples: bool,
}

impl<'s, 'a> Sought<'s, 'a> {
    pub(super) fn every(solution: &'s Solution<'a>) -> Self {
        Self { takes_samples: true, ..Self::some(solution, Severity::Error, |_| true) }
    }

    pub(super) fn some(
        solution: &'s Solution<'a>,
        severity: Severity,
        is_wanted: impl Fn(&Fault) -> bool,
    ) -> Self {
        Self { solution, trails: solution.trails(is_wanted), severity, takes_samples: false }
    }
}

/// The offset in its schema at which a change stands, and the error that it leads to.
type Cause = (Option<usize>, String);

pub(super) struct Log {
    /// Each with the other changes that its example shows, in words.
    changes: Vec<(Change, Vec<String>)>,
    by_example: HashMap<(Severity, u64), usize>,
    /// If one change is to be reported once: the change for each cause.
    by_place: Option<HashMap<Cause, usize>>,
    /// The operation or the type that is being compared.
    subject: Option<String>,
    /// For some changes by their index, the subjects that they touch.
    touched: HashMap<usize, Vec<String>>,
    doubts: HashMap<(Option<usize>, String), usize>,
    is_truncated: bool,
    error_space: usize,
    warning_space: usize,
    doubt_space: usize,
}

impl Log {
    pub(super) fn new(limits: &Limits) -> Self {
        let space = limits.max_errors();
        Self {
            changes: Vec::new(),
            by_example: HashMap::default(),
            by_place: None,
            subject: None,
            touched: HashMap::default(),
            doubts: HashMap::default(),
            is_truncated: false,
            error_space: space,
            warning_space: space,
            doubt_space: space,
        }
    }

    /// From here on, a change that several types reach is reported for the one that is nearest to it.
    pub(super) fn merge_places(&mut self) {
        self.by_place.get_or_insert_default();
    }

    pub(super) fn turn_to(&mut self, subject: Option<&str>) {
        self.subject = subject.map(quote);
    }

    fn touch(&mut self, index: usize) {
        let all = self.touched.entry(index).or_default();
        all.extend(self.subject.clone().filter(|it| all.last() != Some(it)));
    }

    fn space(&mut self, severity: Severity) -> &mut usize {
        if severity == Severity::Error { &mut self.error_space } else { &mut self.warning_space }
    }

    /// Tells whether there was space for it.
    fn push(&mut self, change: Change) -> bool {
        let space = match change.kind {
            ChangeKind::Undecided(_) => &mut self.doubt_space,
            _ => self.space(change.diagnostic.severity()),
        };
        let has_space = space.checked_sub(1).map(|left| *space = left).is_some();
        self.changes.extend(has_space.then_some((change, Vec::new())));
        self.is_truncated |= !has_space;
        has_space
    }

    /// Adds a change that no document shows.
    pub(super) fn add(
        &mut self,
        kind: ChangeKind,
        severity: Severity,
        pointer: Pointer,
        span: Option<&Span>,
    ) {
        let mut diagnostic = Diagnostic::error(kind.clone()).with_severity(severity).at(span);
        if !pointer.is_root() {
            diagnostic = diagnostic.with_pointer(pointer.clone());
        }
        self.push(Change { kind, pointer, witness: None, diagnostic });
    }

    pub(super) fn add_doubt(&mut self, reason: &str, span: Option<&Span>) {
        let (reason, settings): (String, &[Setting]) = if reason == OUT_OF_WORK {
            const LIMIT: Setting = Setting::MaxComparisonWork;
            (format!("{reason}; raise it with {LIMIT}"), &[LIMIT])
        } else {
            (reason.to_owned(), &[])
        };
        let (key, next) = ((span.map(|it| it.bytes().start), reason.clone()), self.changes.len());
        if let Some(&known) = self.doubts.get(&key) {
            return self.touch(known);
        }
        let kind = ChangeKind::Undecided(match &self.subject {
            Some(subject) => format!("in {subject}, {reason}"),
            None => reason,
        });
        let diagnostic = Diagnostic::error(kind.clone()).at(span).with_settings(settings);
        if self.push(Change { kind, pointer: Pointer::root(), witness: None, diagnostic }) {
            self.doubts.insert(key, next);
            self.touch(next);
        }
    }

    /// Adds the counterexamples for `goal`, and tells whether it has any.
    pub(super) fn add_all(
        &mut self,
        sought: &Sought<'_, '_>,
        goal: usize,
        kind: impl Fn(&Counterexample) -> ChangeKind,
    ) -> bool {
        let Sought { solution, ref trails, severity, takes_samples } = *sought;
        if *self.space(severity) == 0 && self.is_truncated {
            return false;
        }
        let mut has_any = false;
        let mut take = |found: Counterexample| {
            has_any = true;
            self.add_found(kind(&found), severity, found)
        };
        let doubt = solution.counterexamples(goal, trails, &mut take).err();
        match doubt {
            None => {}
            Some(_) if has_any => self.is_truncated = true,
            Some((reason, span)) => {
                match takes_samples.then(|| solution.by_sampling(goal)).flatten() {
                    Some(found) => has_any = self.add_found(kind(&found), severity, found),
                    None => self.add_doubt(reason, span.as_ref()),
                }
            }
        }
        has_any
    }

    fn add_found(&mut self, kind: ChangeKind, severity: Severity, found: Counterexample) -> bool {
        let Counterexample { text, pointer, refused_at, accepted_at, cause } = found;
        let key = text.as_ref().filter(|_| self.by_place.is_none());
        let key = key.map(|text| (severity, FixedState::default().hash_one(text)));
        if let Some(&index) = key.and_then(|key| self.by_example.get(&key))
            && let Some((first, sharers)) = self.changes.get_mut(index)
            && first.witness == text
        {
            let place = format!(" at {}", shorten_pointer(&pointer));
            sharers.push(format!("{kind}{}", if pointer == first.pointer { "" } else { &place }));
            return true;
        }
        self.by_example.extend(key.zip(Some(self.changes.len())));
        let diagnostic = Diagnostic::error(kind.clone())
            .with_severity(severity)
            .at(refused_at.as_ref().or(accepted_at.as_ref()))
            .with_pointer(pointer.clone())
            .with_help(example(text.as_deref()))
            .with_note(
                "the other schema allows it here",
                refused_at.as_ref().and(accepted_at.as_ref()),
            );
        let change = Change { kind, pointer, witness: text, diagnostic };
        let place = refused_at.or(accepted_at).map(|span| span.bytes().start);
        let key = (place, cause);
        let Some(&index) = self.by_place.as_ref().and_then(|all| all.get(&key)) else {
            let (next, has_space) = (self.changes.len(), self.push(change));
            if let Some(all) = self.by_place.as_mut().filter(|_| has_space) {
                all.insert(key, next);
                self.touch(next);
            }
            return has_space;
        };
        self.touch(index);
        let (known, _) = &mut self.changes[index];
        if change.pointer.steps().len() < known.pointer.steps().len() {
            *known = change;
        }
        true
    }

    pub(super) fn finish(mut self) -> Comparison {
        for (index, mut all) in self.touched.drain().filter(|(_, all)| all.len() > 1) {
            let Change { kind, diagnostic, .. } = &mut self.changes[index].0;
            // A type that refers to a changed one is no news.
            if matches!(kind, ChangeKind::TypeBreak { .. }) {
                continue;
            }
            let hidden = all.len().saturating_sub(MAX_SHOWN_SUBJECTS);
            all.truncate(MAX_SHOWN_SUBJECTS);
            all.extend((hidden > 0).then(|| format!("and {hidden} more")));
            let example = diagnostic.help().map(|it| format!("{it}; ")).unwrap_or_default();
            *diagnostic =
                diagnostic.clone().with_help(format!("{example}it touches {}", all.join(", ")));
        }
        let with_sharers = |(change, mut sharers): (Change, Vec<String>)| {
            if sharers.is_empty() {
                return change;
            }
            let hidden = sharers.len().saturating_sub(MAX_SHOWN_SHARERS);
            sharers.truncate(MAX_SHOWN_SHARERS);
            sharers.extend((hidden > 0).then(|| format!("and {hidden} more")));
            let help =
                format!("{}; it also shows that {}", example(change.witness()), sharers.join("; "));
            Change { diagnostic: change.diagnostic.with_help(help), ..change }
        };
        let changes = self.changes.into_iter().map(with_sharers).collect();
        Comparison { changes, is_truncated: self.is_truncated }
    }
}

fn example(text: Option<&str>) -> String {
    let Some(text) = text else { return "an example would be too large to build".to_owned() };
    match text.char_indices().nth(MAX_SHOWN_CHARACTERS) {
        Some((end, _)) => format!("for example: {}...", &text[..end]),
        None => format!("for example: {text}"),
    }
}
