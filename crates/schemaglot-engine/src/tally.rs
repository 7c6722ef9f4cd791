//! The failures of many documents, grouped by rule and place.

use std::sync::Arc;

use foldhash::HashMap;
use schemaglot_ir::NodeId;
use schemaglot_value::Step;

use crate::{Mismatch, Report, Violation};

/// A rule that fails at more places than these is in a map, whose keys then count as one.
const MAX_PLACES_PER_RULE: usize = 32;
const MAX_GROUPS: usize = 2000;

/// A step of a place. `None` stands for any index, or any key of a map.
type Place = Vec<Option<Arc<str>>>;

/// What tells one rule from another.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Rule {
    code: &'static str,
    node: Option<NodeId>,
    offset_in_schema: Option<usize>,
    missing_key: Option<String>,
    depth: usize,
}

/// The documents that break one rule at one place.
#[derive(Clone, Debug)]
pub struct Group {
    place: Place,
    count: u64,
    file: Arc<str>,
    line: u64,
    example: Violation,
    /// The last report that has been counted, since one may have many such errors.
    last_report: u64,
}

impl Group {
    /// The place as a JSON Pointer, with `*` for an index or for the keys of a map.
    pub fn place(&self) -> String {
        let escaped = |key: &Arc<str>| key.replace('~', "~0").replace('/', "~1");
        self.place
            .iter()
            .map(|step| format!("/{}", step.as_ref().map_or("*".into(), escaped)))
            .collect()
    }

    /// How many documents.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// The file of the first of them.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The line of the first of them.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// The error in the first of them. Its position may be relative to that line.
    pub fn example(&self) -> &Violation {
        &self.example
    }

    fn has(&self, place: &Place) -> bool {
        self.place.iter().zip(place).all(|(own, other)| own.is_none() || own == other)
    }
}

/// Counts the failures of many documents by rule and place, in bounded memory.
///
/// ```
/// # use schemaglot_engine::{Tally, Validator, ir::{Builder, List, Shape}};
/// # let mut builder = Builder::new();
/// # let flag = builder.add(Shape::BOOLEAN);
/// # let root = builder.add(List::new(flag));
/// # let validator = Validator::new(&builder.finish(root)?)?;
/// let mut tally = Tally::new("flags.jsonl");
/// validator.lines(&b"[true]\n[1, 2]\n[true, 3]\n"[..]).tally(&mut tally)?;
/// let group = tally.groups()[0];
/// assert_eq!((&*group.place(), group.count(), group.line()), ("/*", 2, 2));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Tally {
    file: Arc<str>,
    by_rule: HashMap<Rule, Vec<Group>>,
    group_count: usize,
    pub(crate) valid: u64,
    invalid: u64,
    ungrouped: u64,
    /// How many different reports have been added.
    reports: u64,
}

impl Tally {
    /// An empty one, for the documents of the file with this name.
    pub fn new(file: &str) -> Self {
        let (by_rule, group_count, valid, invalid, ungrouped, reports) = Default::default();
        Self { file: file.into(), by_rule, group_count, valid, invalid, ungrouped, reports }
    }

    /// Counts the document at `line`.
    pub fn add(&mut self, verdict: &Result<(), Report>, line: u64) {
        match verdict {
            Ok(()) => self.valid += 1,
            Err(report) => self.add_alike(report, line, 1),
        }
    }

    /// Counts documents that all fail as the first of them does.
    pub(crate) fn add_alike(&mut self, report: &Report, line: u64, count: u64) {
        (self.invalid, self.reports) = (self.invalid + count, self.reports + 1);
        for violation in report.violations() {
            let key =
                |step: &Step| if let Step::Key(key) = step { Some((**key).into()) } else { None };
            let place: Place = violation.pointer().steps().into_iter().map(key).collect();
            let rule = Rule {
                code: violation.code(),
                node: violation.node(),
                offset_in_schema: violation.schema_span().map(|span| span.bytes().start),
                missing_key: match violation.mismatch() {
                    Some(Mismatch::MissingField(key)) => Some((**key).to_owned()),
                    _ => None,
                },
                depth: place.len(),
            };
            let (file, example) = (Arc::clone(&self.file), violation.clone());
            self.insert(
                rule,
                Group { place, count, file, line, example, last_report: self.reports },
            );
        }
    }

    /// Adds the counts of later documents, which the same validator has checked.
    pub fn merge(&mut self, later: Self) {
        (self.valid, self.invalid) = (self.valid + later.valid, self.invalid + later.invalid);
        self.ungrouped += later.ungrouped;
        for (rule, groups) in later.by_rule {
            for group in groups {
                self.reports += 1;
                self.insert(rule.clone(), Group { last_report: self.reports, ..group });
            }
        }
    }

    fn insert(&mut self, rule: Rule, new: Group) {
        let known = self
            .by_rule
            .get_mut(&rule)
            .and_then(|all| all.iter_mut().find(|group| group.has(&new.place)));
        if let Some(known) = known {
            if std::mem::replace(&mut known.last_report, new.last_report) != new.last_report {
                known.count += new.count;
            }
            if known.file == new.file && new.line < known.line {
                (known.line, known.example) = (new.line, new.example);
            }
        } else if self.group_count == MAX_GROUPS {
            self.ungrouped += new.count;
        } else {
            let groups = self.by_rule.entry(rule).or_default();
            groups.push(new);
            self.group_count += 1;
            if groups.len() > MAX_PLACES_PER_RULE {
                self.group_count -= groups.len() - 1;
                join(groups, self.invalid);
            }
        }
    }

    /// The same, with no value from a document in its examples.
    #[must_use]
    pub fn redacted(mut self) -> Self {
        self.by_rule.values_mut().flatten().for_each(|group| group.example.redact());
        self
    }

    /// The groups, the most frequent first.
    pub fn groups(&self) -> Vec<&Group> {
        let mut groups: Vec<&Group> = self.by_rule.values().flatten().collect();
        groups.sort_by_cached_key(|group| {
            (
                std::cmp::Reverse(group.count),
                &group.file,
                group.line,
                group.place(),
                group.example.message(),
            )
        });
        groups
    }

    /// How many documents are valid.
    pub fn valid(&self) -> u64 {
        self.valid
    }

    /// How many documents are invalid.
    pub fn invalid(&self) -> u64 {
        self.invalid
    }

    /// How many errors are in no group, because there were 2,000 groups already.
    pub fn ungrouped(&self) -> u64 {
        self.ungrouped
    }
}

/// Makes the groups one, with `*` where their places differ. It is not known which of them have shared a
/// document, so their count may be too high, but not above `most`.
fn join(groups: &mut Vec<Group>, most: u64) {
    for later in groups.split_off(1) {
        let first = &mut groups[0];
        for (own, other) in first.place.iter_mut().zip(&later.place) {
            own.take_if(|own| Some(&*own) != other.as_ref());
        }
        if std::mem::replace(&mut first.last_report, later.last_report) != later.last_report {
            first.count = most.min(first.count + later.count);
        }
    }
}
