//! Which searches a comparison makes, and what their counterexamples mean.

use std::collections::HashMap;

use schemaglot_engine::ir::{NodeId, Operation, Severity, Span};
use schemaglot_engine::value::{Pointer, Step};
use schemaglot_engine::{Diagnostic, Limits, Schema, Validator};

use crate::search::{Counterexample, Fault, Search, Solution};
use crate::{Change, ChangeKind, Comparison, Side};

const DEFAULT_MAX_WORK: u64 = 2_000_000;
const MAX_SHOWN_CHARACTERS: usize = 200;

/// Which way documents must stay valid.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Mode {
    /// Every document that is valid under the old schema is valid under the new one.
    #[default]
    Backward,
    /// Every document that is valid under the new schema is valid under the old one.
    Forward,
    /// Both.
    Full,
}

/// Whether every document that is valid under `old` is valid under `new`.
pub fn compare(old: &Schema, new: &Schema) -> Comparison {
    Comparer::new().compare(old, new)
}

/// The settings of a comparison.
#[derive(Clone, Debug)]
pub struct Comparer {
    mode: Mode,
    limits: Limits,
    max_work: u64,
}

impl Default for Comparer {
    fn default() -> Self {
        Self { mode: Mode::Backward, limits: Limits::new(), max_work: DEFAULT_MAX_WORK }
    }
}

/// One direction of a comparison. What the `earlier` schema allows must work with the `later`.
struct Pass<'a> {
    earlier: &'a Validator,
    later: &'a Validator,
    is_backward: bool,
}

impl Comparer {
    /// Backward mode, with the default limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the mode.
    #[must_use]
    pub fn with_mode(self, mode: Mode) -> Self {
        Self { mode, ..self }
    }

    /// Lists at most [`Limits::max_errors`] breaks, and as many warnings.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Sets how many steps a search may spend on overlapping alternatives. The default is two million.
    #[must_use]
    pub fn with_max_work(self, max_work: u64) -> Self {
        Self { max_work, ..self }
    }

    /// Compares the documents of the two roots. The schemas may be of different dialects.
    pub fn compare(&self, old: &Schema, new: &Schema) -> Comparison {
        let mut log = Log::new(&self.limits);
        for Pass { earlier, later, is_backward } in self.passes(&judges(old, new)) {
            let (search, goals) = self.solve(
                earlier,
                later,
                [(earlier.schema().root(), Some(later.schema().root()))],
            );
            let kind =
                if is_backward { ChangeKind::BackwardBreak } else { ChangeKind::ForwardBreak };
            log.add_all(&search, goals[0], Severity::Error, |_| true, |it| kind(it.cause.clone()));
        }
        log.comparison
    }

    /// Compares two APIs function by function, as clients of the old one see them. It gives
    /// nothing unless both schemas have [operations](Schema::operations), as Telepact's do.
    pub fn compare_operations(&self, old: &Schema, new: &Schema) -> Option<Comparison> {
        let mut log = Log::new(&self.limits);
        old.operations().and(new.operations())?;
        for pass in self.passes(&judges(old, new)) {
            let served: HashMap<&str, &Operation> =
                pass.later.schema().operations()?.iter().map(|it| (it.name(), it)).collect();
            let pairs: Vec<_> = pass
                .earlier
                .schema()
                .operations()?
                .iter()
                .map(|it| (it, served.get(it.name()).copied()))
                .collect();
            self.requests(&pass, &pairs, &mut log);
            let kept: Vec<_> =
                pairs.into_iter().filter_map(|(called, served)| Some((called, served?))).collect();
            self.responses(&pass, &kept, &mut log);
        }
        Some(log.comparison)
    }

    fn requests(&self, pass: &Pass<'_>, pairs: &[(&Operation, Option<&Operation>)], log: &mut Log) {
        let server = if pass.is_backward { Side::New } else { Side::Old };
        let roots =
            pairs.iter().map(|(called, served)| (called.request(), served.map(Operation::request)));
        let (search, goals) = self.solve(pass.earlier, pass.later, roots);
        for ((called, served), goal) in pairs.iter().zip(goals) {
            let function = || called.name().into();
            log.add_all(
                &search,
                goal,
                Severity::Error,
                |_| true,
                |it| match served {
                    None => ChangeKind::RemovedFunction { function: function(), server },
                    Some(_) => ChangeKind::RequestBreak {
                        function: function(),
                        server,
                        cause: it.cause.clone(),
                    },
                },
            );
        }
    }

    fn responses(&self, pass: &Pass<'_>, pairs: &[(&Operation, &Operation)], log: &mut Log) {
        let (clients, server) =
            if pass.is_backward { (Side::Old, Side::New) } else { (Side::New, Side::Old) };
        let sent = pairs.iter().map(|(known, sent)| (sent.response(), Some(known.response())));
        let known = pairs.iter().map(|(known, sent)| (known.response(), Some(sent.response())));
        let (surprises, surprise_goals) = self.solve(pass.later, pass.earlier, sent);
        let (losses, loss_goals) = self.solve(pass.earlier, pass.later, known);
        let is_addition = |fault: &Fault| matches!(fault, Fault::ExtraKey { .. });
        let is_optional_field =
            |fault: &Fault| matches!(fault, Fault::ExtraKey { is_optional_field: true });
        let last_key = |it: &Counterexample| match it.pointer.steps().last() {
            Some(Step::Key(key)) => (**key).into(),
            _ => "".into(),
        };
        for (((known, sent), surprise), loss) in pairs.iter().zip(surprise_goals).zip(loss_goals) {
            let function = || known.name().into();
            let before = log.comparison.changes.len();
            log.add_all(
                &surprises,
                surprise,
                Severity::Error,
                |it| !is_addition(it),
                |it| ChangeKind::ResponseBreak {
                    function: function(),
                    clients,
                    cause: it.cause.clone(),
                },
            );
            log.add_all(&losses, loss, Severity::Error, is_optional_field, |it| {
                ChangeKind::RemovedResponseField {
                    function: function(),
                    clients,
                    field: last_key(it),
                }
            });
            // A break in the response would only be said twice.
            if let (Some((check, passed)), Some((_, asked))) = (known.check(), sent.check())
                && log.comparison.changes.len() == before
                && !passed.implies(asked)
            {
                let kind =
                    ChangeKind::NarrowedCheck { function: function(), server, check: check.into() };
                log.add_warning(without_witness(
                    kind,
                    Severity::Warning,
                    pass.later.schema()[sent.request()].span(),
                ));
            }
            log.add_all(&surprises, surprise, Severity::Warning, is_addition, |it| {
                ChangeKind::ExtendedResponse { function: function(), clients, key: last_key(it) }
            });
        }
    }

    fn passes<'a>(&self, [old, new]: &'a [Validator; 2]) -> impl Iterator<Item = Pass<'a>> {
        let backward = (self.mode != Mode::Forward).then_some(Pass {
            earlier: old,
            later: new,
            is_backward: true,
        });
        let forward = (self.mode != Mode::Backward).then_some(Pass {
            earlier: new,
            later: old,
            is_backward: false,
        });
        backward.into_iter().chain(forward)
    }

    /// Searches for values of each first type that its second type refuses.
    fn solve<'a>(
        &self,
        accepting: &'a Validator,
        refusing: &'a Validator,
        roots: impl IntoIterator<Item = (NodeId, Option<NodeId>)>,
    ) -> (Solution<'a>, Vec<usize>) {
        let mut search = Search::new([accepting, refusing], self.max_work);
        let goals = roots.into_iter().map(|(own, rival)| search.goal(Some(own), rival)).collect();
        (search.solve(), goals)
    }
}

/// The validators that confirm counterexamples, which no limit may get in the way of.
fn judges(old: &Schema, new: &Schema) -> [Validator; 2] {
    let limits = Limits::new().with_max_depth(usize::MAX).with_max_errors(0);
    [old, new]
        .map(|schema| Validator::new(schema).expect("every schema can be run").with_limits(limits))
}

/// Collects changes, up to the limit for each severity.
struct Log {
    comparison: Comparison,
    error_room: usize,
    warning_room: usize,
}

impl Log {
    fn new(limits: &Limits) -> Self {
        let comparison = Comparison { changes: Vec::new(), is_truncated: false };
        Self { comparison, error_room: limits.max_errors(), warning_room: limits.max_errors() }
    }

    fn add_warning(&mut self, warning: Change) {
        self.comparison.is_truncated |= self.warning_room == 0;
        self.comparison.changes.extend((self.warning_room > 0).then_some(warning));
        self.warning_room = self.warning_room.saturating_sub(1);
    }

    fn add_all(
        &mut self,
        solution: &Solution<'_>,
        goal: usize,
        severity: Severity,
        is_wanted: impl Fn(&Fault) -> bool,
        kind: impl Fn(&Counterexample) -> ChangeKind,
    ) {
        let room =
            if severity == Severity::Error { &mut self.error_room } else { &mut self.warning_room };
        if *room == 0 && self.comparison.is_truncated {
            return;
        }
        match solution.counterexamples(goal, room.saturating_add(1), is_wanted) {
            Ok(mut found) => {
                self.comparison.is_truncated |= found.len() > *room;
                found.truncate(*room);
                *room -= found.len();
                self.comparison
                    .changes
                    .extend(found.into_iter().map(|it| change(kind(&it), severity, it)));
            }
            Err((reason, span)) if severity == Severity::Error => self.comparison.changes.push(
                without_witness(ChangeKind::Undecided(reason.to_owned()), severity, span.as_ref()),
            ),
            Err(_) => {}
        }
    }
}

fn change(kind: ChangeKind, severity: Severity, found: Counterexample) -> Change {
    let Counterexample { text, pointer, refused_at, accepted_at, .. } = found;
    let shown = match text.char_indices().nth(MAX_SHOWN_CHARACTERS) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.clone(),
    };
    let diagnostic = Diagnostic::error(kind.clone())
        .with_severity(severity)
        .at(refused_at.as_ref().or(accepted_at.as_ref()))
        .with_pointer(pointer.clone())
        .with_help(format!("for example: {shown}"))
        .with_note(
            "the other schema allows it here",
            refused_at.as_ref().and(accepted_at.as_ref()),
        );
    Change { kind, pointer, witness: Some(text), diagnostic }
}

fn without_witness(kind: ChangeKind, severity: Severity, span: Option<&Span>) -> Change {
    let diagnostic = Diagnostic::error(kind.clone()).with_severity(severity).at(span);
    Change { kind, pointer: Pointer::root(), witness: None, diagnostic }
}
