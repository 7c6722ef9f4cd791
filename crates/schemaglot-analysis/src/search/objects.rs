//! Objects. A rival refuses one for a key that it lacks, or for one of its members.
//!
//! A key may repeat, and every occurrence must be valid. So each rival can be given a member of
//! its own, and rivals only compete where one needs a key to be absent.

use std::collections::HashSet;
use std::sync::LazyLock;

use schemaglot_engine::ir::solver::Term;
use schemaglot_engine::ir::{Field, NodeId, Record, Shape, Union};
use schemaglot_engine::value::Kinds;

use super::{Fault, Own, Plan, Search};

/// The most sets of absent keys that are worth listing against several rivals.
const MAX_ABSENCES: usize = 1 << 8;

static NO_FIELDS: LazyLock<Record> = LazyLock::new(|| Record::new([]));

/// The accepting side's record, or any object.
#[derive(Clone, Copy)]
struct OwnRecord<'a> {
    record: &'a Record,
    others: Option<Own>,
}

impl OwnRecord<'_> {
    fn node_for(&self, key: &str) -> Option<Own> {
        let other = self.others.filter(|_| key.starts_with(self.record.key_prefix()));
        self.record.field(key).map(|field| Some(field.node())).or(other)
    }

    fn requires(&self, key: &str) -> bool {
        self.record.field(key).is_some_and(Field::is_required)
    }

    /// One key of each class that it and `rival` tell apart.
    fn keys(&self, rival: &Record) -> Vec<String> {
        let mut keys: Vec<String> =
            self.record.fields().iter().map(|it| it.name().to_owned()).collect();
        if self.others.is_some() {
            let theirs = rival
                .fields()
                .iter()
                .map(Field::name)
                .filter(|key| self.record.field(key).is_none());
            keys.extend(theirs.map(str::to_owned));
            // Two starts, so that one of them is outside any longer prefix of the rival's.
            let prefix = self.record.key_prefix();
            let start =
                if rival.key_prefix().starts_with(&format!("{prefix}x")) { "y" } else { "x" };
            let mut fresh = (1..).map(|length| format!("{prefix}{}", start.repeat(length)));
            keys.extend(fresh.find(|key| self.record.field(key).or(rival.field(key)).is_none()));
        }
        keys
    }
}

impl Search<'_> {
    /// Gives nothing if that would take too much work.
    pub(super) fn objects(&mut self, own: Own, rivals: &[&Shape]) -> Option<Vec<usize>> {
        if let Some(union) = self.shape(own).as_union() {
            return self.tagged(union, rivals);
        }
        let record = match self.shape(own).as_record() {
            Some(record) => OwnRecord { record, others: record.others().map(Some) },
            None => OwnRecord { record: &NO_FIELDS, others: Some(None) },
        };
        let mut records: Vec<&Record> = rivals.iter().filter_map(|it| it.as_record()).collect();
        // Repeating a member is enough to make any union refuse the object.
        let must_avoid_one_member = records.len() < rivals.len();
        let places: Vec<usize> = record
            .record
            .required()
            .map(|it| self.place(it.name(), Some(it.node()), None))
            .collect();
        let base = self.add(Term::all(places), Plan::Group, None);
        let object = |search: &mut Self, edits| {
            search.container(Plan::Object { must_avoid_one_member }, base, edits)
        };

        let size = |records: &[&Record]| -> usize {
            records.iter().map(|it| it.fields().len() + record.record.fields().len() + 1).sum()
        };
        if records.len() > 1 {
            self.budget.spend_on_items(size(&records)).then_some(())?;
            records.retain(|rival| !self.is_plainly_disjoint(record, rival));
        }
        if let [rival] = records[..] {
            let edit = self.spoilers(record, rival, &HashSet::new());
            let mut options = vec![object(self, vec![edit])];
            for field in rival.required().filter(|field| !record.requires(field.name())) {
                options.push(object(self, Vec::new()));
                self.entries[options[options.len() - 1]].fault =
                    Some(Fault::MissingKey(field.name().into()));
            }
            return Some(options);
        }

        let absences = absences(record, &records)?;
        self.budget.spend_on_items(absences.len() * records.len());
        self.can_afford(absences.len() * size(&records)).then_some(())?;
        let mut options = Vec::new();
        for absent in absences {
            let left = records
                .iter()
                .filter(|rival| !rival.required().any(|it| absent.contains(it.name())));
            let edits = left.map(|rival| self.spoilers(record, rival, &absent)).collect();
            options.push(object(self, edits));
        }
        // One member that they all refuse makes a plainer example than a repeated key.
        for field in record.record.fields().iter().filter(|_| !records.is_empty()) {
            let edit = self.place(
                field.name(),
                Some(field.node()),
                records.iter().filter_map(|it| it.node_for(field.name())),
            );
            options.push(object(self, vec![edit]));
        }
        Some(options)
    }

    /// Any one member that `rival` refuses.
    fn spoilers(&mut self, own: OwnRecord<'_>, rival: &Record, absent: &HashSet<&str>) -> usize {
        let mut places = Vec::new();
        self.budget.spend_on_items(rival.fields().len());
        for key in own.keys(rival).iter().filter(|key| !absent.contains(key.as_str())) {
            let Some(node) = own.node_for(key) else { continue };
            let theirs = rival.node_for(key);
            let place = self.place(key.as_str(), node, theirs);
            // The undeclared keys of a map are a wider type, and not a field that has been added.
            let extra = own.record.field(key).map_or(Fault::Value, |it| Fault::ExtraKey {
                is_optional_field: !it.is_required(),
            });
            self.entries[place].fault = theirs.is_none().then_some(extra);
            places.push(place);
        }
        self.either(places)
    }

    /// Whether `rival` refuses every object of `own` for its keys, or for a field that tells the
    /// alternatives apart.
    fn is_plainly_disjoint(&self, own: OwnRecord<'_>, rival: &Record) -> bool {
        let differ = |ours: NodeId, theirs: NodeId| {
            let is_refused = |value| self.refusing[theirs].shape().admits(value) == Some(false);
            self.accepting[ours]
                .shape()
                .as_constants()
                .is_some_and(|it| it.values().iter().all(is_refused))
                || self.accepting.kinds(ours) & self.refusing.kinds(theirs) == Kinds::NONE
        };
        own.record
            .required()
            .any(|it| rival.node_for(it.name()).is_none_or(|theirs| differ(it.node(), theirs)))
            || rival.required().any(|it| own.node_for(it.name()).is_none())
    }

    fn tagged(&mut self, union: &Union, rivals: &[&Shape]) -> Option<Vec<usize>> {
        let width = |rival: &&Shape| rival.as_record().map_or(1, |it| it.fields().len() + 1);
        self.budget
            .spend_on_items(union.tags().len() * rivals.iter().map(width).sum::<usize>())
            .then_some(())?;
        let only_rival = rivals.first().filter(|_| rivals.len() == 1);
        // A reader who knows none of the tags can make nothing of any value.
        let shares_a_tag = only_rival
            .and_then(|rival| rival.as_union())
            .is_some_and(|rival| union.tags().iter().any(|tag| rival.tag(tag.name()).is_some()));
        let base = self.add(Term::TRUE, Plan::Group, None);
        let mut options = Vec::new();
        for tag in union.tags() {
            let payload = |rival: &&Shape| match (rival.as_union(), rival.as_record()) {
                (Some(rival), _) => rival.tag(tag.name()).map(|it| it.node()),
                (_, Some(rival)) if rival.required().all(|it| it.name() == tag.name()) => {
                    rival.node_for(tag.name())
                }
                _ => None,
            };
            let payloads: Vec<NodeId> = rivals.iter().filter_map(payload).collect();
            let is_new_tag = payloads.is_empty() && shares_a_tag;
            let place = self.place(tag.name(), Some(tag.node()), payloads);
            self.entries[place].fault = is_new_tag.then_some(Fault::ExtraTag);
            options.push(self.container(
                Plan::Object { must_avoid_one_member: false },
                base,
                vec![place],
            ));
        }
        Some(options)
    }
}

/// Every useful set of keys to leave out, unless there are too many.
fn absences<'a>(own: OwnRecord<'_>, rivals: &[&'a Record]) -> Option<Vec<HashSet<&'a str>>> {
    let mut sets = vec![HashSet::new()];
    for rival in rivals {
        let keys: Vec<&str> =
            rival.required().map(Field::name).filter(|key| !own.requires(key)).collect();
        for index in 0..sets.len() {
            if keys.iter().any(|key| sets[index].contains(key)) {
                continue;
            }
            for &key in &keys {
                if sets.len() == MAX_ABSENCES {
                    return None;
                }
                sets.push(sets[index].iter().copied().chain([key]).collect());
            }
        }
    }
    Some(sets)
}
