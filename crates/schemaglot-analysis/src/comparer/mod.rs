//! Which searches a comparison makes, and what their counterexamples mean.

mod closing;
mod decoding;
mod exchanges;
mod log;
mod names;
mod operations;
mod pairing;
mod scope;
mod undeclared;

use schemaglot_engine::ir::{NodeId, Severity};
use schemaglot_engine::{Limits, Schema};

use crate::DEFAULT_MAX_WORK;
use crate::search::{Party, Search, Solution};
use crate::{Change, ChangeKind, Comparison, Side, sameness};
use closing::Extent;
use log::Log;
use schemaglot_engine::ir::Budget;

/// Work in step with the schemas' size is free, up to a point: the limit is for what grows faster.
const FREE_STEPS_PER_NODE: u64 = 64;
const MAX_FREE_STEPS: u64 = 500_000;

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

/// Whether all that works with `old` works with `new`, as [`Comparer::compare`] tells it by default.
///
/// ```
/// # use schemaglot_engine::ir::{Builder, Shape};
/// # let mut builder = Builder::new();
/// # let (truth, null) = (builder.add(Shape::BOOLEAN), builder.add(Shape::NULL));
/// # let either = builder.add(Shape::AnyOf(vec![truth, null]));
/// # let flag_or_null = builder.finish(either)?;
/// # let flag = flag_or_null.with_root(truth);
/// use schemaglot_analysis::{Verdict, compare};
///
/// assert_eq!(compare(&flag, &flag_or_null).verdict(), Verdict::Compatible);
/// assert_eq!(compare(&flag_or_null, &flag).changes()[0].witness(), Some("null"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn compare(old: &Schema, new: &Schema) -> Comparison {
    Comparer::new().compare(old, new)
}

/// The settings of a comparison.
///
/// ```
/// # use schemaglot_engine::ir::{Builder, Shape};
/// # let mut builder = Builder::new();
/// # let (truth, null) = (builder.add(Shape::BOOLEAN), builder.add(Shape::NULL));
/// # let either = builder.add(Shape::AnyOf(vec![truth, null]));
/// # let flag_or_null = builder.finish(either)?;
/// # let flag = flag_or_null.with_root(truth);
/// use schemaglot_analysis::{Comparer, Mode, Verdict};
///
/// // A reader that has the old schema would refuse a new document.
/// let comparison = Comparer::new().with_mode(Mode::Forward).compare(&flag, &flag_or_null);
/// assert_eq!(comparison.verdict(), Verdict::Incompatible);
/// assert_eq!(comparison.changes()[0].witness(), Some("null"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Comparer {
    mode: Mode,
    limits: Limits,
    max_work: u64,
    has_closed_unions: bool,
    assumes_closed: bool,
    is_strict: bool,
}

impl Default for Comparer {
    fn default() -> Self {
        Self {
            mode: Mode::Backward,
            limits: Limits::new(),
            max_work: DEFAULT_MAX_WORK,
            has_closed_unions: false,
            assumes_closed: false,
            is_strict: false,
        }
    }
}

/// One direction of a comparison. What the `earlier` schema allows must work with the `later`.
struct Pass<'a> {
    earlier: &'a Party,
    later: &'a Party,
    /// Which schema each of those is.
    sides: [Side; 2],
    budget: &'a Budget,
}

impl<'a> Pass<'a> {
    /// Searches for values of each first type that its second type refuses.
    fn solve(
        &self,
        parties: [&'a Party; 2],
        roots: impl IntoIterator<Item = (NodeId, Option<NodeId>)>,
    ) -> (Solution<'a>, Vec<usize>) {
        let mut search = Search::new(parties, self.budget);
        let goals = roots.into_iter().map(|(own, rival)| search.goal(Some(own), rival)).collect();
        (search.solve(), goals)
    }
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

    /// Sets how many steps the whole comparison may take, its examples included. A step is about
    /// 300 bytes or a microsecond, and the default is two million.
    #[must_use]
    pub fn with_max_work(self, max_work: u64) -> Self {
        Self { max_work, ..self }
    }

    /// Makes a tag that is added to a response a break, for clients that have no default case.
    #[must_use]
    pub fn with_closed_unions(self, has_closed_unions: bool) -> Self {
        Self { has_closed_unions, ..self }
    }

    /// Takes it that documents use only the keys that their schema declares. To add an optional field
    /// to an open object is then compatible, and to remove one is a break. An object that declares
    /// no key at all, or gives its other keys a type, stays as it is.
    #[must_use]
    pub fn with_closed_objects(self, assumes_closed: bool) -> Self {
        Self { assumes_closed, ..self }
    }

    /// Makes each warning a break.
    #[must_use]
    pub fn with_strict(self, is_strict: bool) -> Self {
        Self { is_strict, ..self }
    }

    /// Compares the documents of the two roots.
    fn compare_documents(&self, old: &Schema, new: &Schema) -> Comparison {
        self.each_pass([old, new], |pass, log| {
            let roots = (pass.earlier.schema().root(), Some(pass.later.schema().root()));
            let (solution, goals) = pass.solve([pass.earlier, pass.later], [roots]);
            let kind = match pass.sides[0] {
                Side::Old => ChangeKind::BackwardBreak,
                Side::New => ChangeKind::ForwardBreak,
            };
            log.add_all(&log::Sought::every(&solution), goals[0], |it| kind(it.cause.clone()));
        })
    }

    /// Compares two APIs function by function, as clients of the old one see them, and by name the
    /// types that no function uses. It gives nothing unless both schemas have
    /// [operations](Schema::operations), as Telepact's do, and OpenAPI's
    /// [with their definitions](Schema::with_definitions).
    pub fn compare_operations(&self, old: &Schema, new: &Schema) -> Option<Comparison> {
        old.operations().and(new.operations())?;
        // An API with no operation yet is of the other's sort.
        let mut all = [old, new].into_iter().flat_map(|it| it.operations().unwrap_or_default());
        if all.any(|it| it.exchange().is_some()) || old.is_collection() {
            return Some(self.each_pass_of([old, new], exchanges::with_senders, |pass, log| {
                pass.compare_exchanges(log)
            }));
        }
        let new_tags = if self.has_closed_unions { Severity::Error } else { Severity::Warning };
        // Operations name the nodes as they are written, and their objects are closed as it is.
        let comparer = self.clone().with_closed_objects(false);
        Some(comparer.each_pass_of([old, new], operations::with_senders, |pass, log| {
            pass.compare_operations(new_tags, log)
        }))
    }

    /// Compares each [entry](Schema::entries) of the old schema with the one of its name in the new.
    /// A change is reported for the entry that has it, and not for those that refer to that one.
    pub fn compare_entries(&self, old: &Schema, new: &Schema) -> Comparison {
        self.each_pass([old, new], |pass, log| pass.compare_names(|_| true, log))
    }

    fn budget(&self, schemas: [&Schema; 2]) -> Budget {
        let size: usize = schemas.iter().map(|schema| schema.ids().len()).sum();
        let free = (FREE_STEPS_PER_NODE * size as u64).min(MAX_FREE_STEPS);
        Budget::new(self.max_work.saturating_add(free).try_into().unwrap_or(usize::MAX))
    }

    fn each_pass(&self, schemas: [&Schema; 2], run: impl Fn(&Pass<'_>, &mut Log)) -> Comparison {
        self.each_pass_of(schemas, |parties, _| parties, run)
    }

    fn each_pass_of(
        &self,
        schemas: [&Schema; 2],
        adapt: fn([Party; 2], &Budget) -> [Party; 2],
        run: impl Fn(&Pass<'_>, &mut Log),
    ) -> Comparison {
        let budget = &self.budget(schemas);
        let [(old, old_names), (new, new_names)] = schemas.map(|schema| {
            closing::prepared(schema, self.assumes_closed.then_some(Extent::All), budget)
        });
        let [old_classes, new_classes] = sameness::classes([&old, &new]);
        let parties =
            [Party::new(old, old_names, old_classes), Party::new(new, new_names, new_classes)];
        let [old, new] = &adapt(parties, budget);
        let mut log = Log::new(&self.limits);
        if self.mode != Mode::Forward {
            run(
                &Pass { earlier: old, later: new, sides: [Side::Old, Side::New], budget },
                &mut log,
            );
        }
        if self.mode != Mode::Backward {
            run(
                &Pass { earlier: new, later: old, sides: [Side::New, Side::Old], budget },
                &mut log,
            );
        }
        let mut comparison = log.finish();
        self.review_undeclared_keys(schemas, &mut comparison.changes);
        if self.is_strict {
            for Change { diagnostic, .. } in &mut comparison.changes {
                *diagnostic = diagnostic.clone().with_severity(Severity::Error);
            }
        }
        comparison
    }
}
