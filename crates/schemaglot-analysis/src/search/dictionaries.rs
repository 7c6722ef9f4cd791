//! Objects with rules for their keys by pattern. Patterns are known only by example, so a pair of
//! rules is in doubt unless a key is found that both apply to.

use schemaglot_engine::ir::solver::Term;
use schemaglot_engine::ir::{Field, NodeId, Pattern, Record, Shape};
use schemaglot_engine::value::Kinds;

use super::{Fault, LOGIC, Own, Plan, Search};

const KEY_TRIES: usize = 8;

/// Some undeclared keys: those that pass a pattern, or else those that pass none of their record's.
type Class<'a> = Option<&'a Pattern>;

fn patterns(shape: &Shape) -> impl Iterator<Item = &Pattern> {
    shape.as_record().into_iter().flat_map(Record::key_rules).map(|rule| &rule.0)
}

fn is_in(class: Class<'_>, shape: &Shape, key: &str) -> bool {
    let outcome = |pattern: &Pattern| pattern.matcher().matches(key);
    class.map_or_else(
        || patterns(shape).all(|it| outcome(it) == Some(false)),
        |it| outcome(it) == Some(true),
    )
}

/// Classes of `ours`, with their types, that together have every key in a class of `theirs` that it takes.
fn own_classes<'a>(ours: &'a Shape, theirs: &Shape, class: Class<'_>) -> Vec<(Class<'a>, Own)> {
    let Some(record) = ours.as_record() else { return vec![(None, None)] };
    let rules = record.key_rules().iter().map(|rule| (Some(&rule.0), Some(rule.1)));
    if let Some(twin) = rules.clone().find(|&(own, _)| own == class) {
        return vec![twin];
    }
    let may_meet = |&(own, _): &(Class<'_>, Own)| {
        class.is_some() || !patterns(theirs).any(|it| Some(it) == own)
    };
    rules.filter(may_meet).chain(record.others().map(|it| (None, Some(it)))).collect()
}

/// The types that the value of `key` must have, if the key is allowed or a pattern gives up.
fn types_for(shape: &Shape, key: &str) -> Option<Vec<NodeId>> {
    shape.as_record().map_or(Some(Vec::new()), |object| object.types_of(key))
}

fn fields(shape: &Shape) -> &[Field] {
    shape.as_record().map_or(&[], Record::fields)
}

impl Search<'_> {
    pub(super) fn dictionaries(&mut self, own: Own, rivals: &[NodeId]) -> Vec<usize> {
        let ours = self.shape(own);
        let places: Vec<usize> = ours
            .as_record()
            .into_iter()
            .flat_map(Record::required)
            .map(|it| self.place(it.name(), Some(it.node()), None))
            .collect();
        let base = self.add(Term::all(places), Plan::Group, None);
        let object = |search: &mut Self, edits| {
            search.container(Plan::Object { must_avoid_one_member: false }, base, edits)
        };
        let theirs = match rivals {
            [] => return vec![object(self, Vec::new())],
            [only] => self.refusing[*only].shape(),
            _ => return vec![self.each_alone(own, rivals)],
        };
        let is_odd = |it: &Shape| {
            it.as_union().is_some() || it.as_record().is_some_and(|it| !it.key_prefix().is_empty())
        };
        if is_odd(ours) || is_odd(theirs) {
            let any = self.goal(own, None);
            return vec![self.doubtful(any, LOGIC)];
        }

        let mut places = self.declared_spoilers(ours, theirs);
        places.extend(self.undeclared_spoilers(ours, theirs));
        let edit = self.either(places);
        let mut options = vec![object(self, vec![edit])];
        let is_optional = |it: &&Field| {
            ours.as_record().and_then(|all| all.field(it.name())).is_none_or(|it| !it.is_required())
        };
        for field in theirs.as_record().into_iter().flat_map(Record::required).filter(is_optional) {
            options.push(object(self, Vec::new()));
            self.entries[options[options.len() - 1]].fault =
                Some(Fault::MissingKey(field.name().into()));
        }
        options
    }

    fn declared_spoilers(&mut self, ours: &Shape, theirs: &Shape) -> Vec<usize> {
        let only_theirs = fields(theirs)
            .iter()
            .filter(|it| ours.as_record().is_none_or(|all| all.field(it.name()).is_none()));
        let mut places = Vec::new();
        for key in fields(ours).iter().chain(only_theirs).map(Field::name) {
            self.budget.spend_on_items(4);
            let own = match types_for(ours, key) {
                None if ours.as_record().is_some_and(|it| it.has_no_place_for(key)) => continue,
                Some(own) if own.iter().any(|&it| self.accepting.kinds(it) == Kinds::NONE) => {
                    continue;
                }
                own => own,
            };
            let rivals = types_for(theirs, key);
            let is_sure = own.as_ref().is_some_and(|it| it.len() < 2)
                && (rivals.is_some()
                    || theirs.as_record().is_some_and(|it| it.has_no_place_for(key)));
            let own = own.unwrap_or_default();
            for rival in rivals.map_or(vec![None], |all| all.into_iter().map(Some).collect()) {
                if !own.iter().any(|&it| self.is_among(Some(it), rival.as_slice())) {
                    let place = self.place(key, own.first().copied(), rival);
                    places.push(if is_sure { place } else { self.doubtful(place, LOGIC) });
                }
            }
        }
        places
    }

    fn undeclared_spoilers(&mut self, ours: &Shape, theirs: &Shape) -> Vec<usize> {
        let Some(record) = theirs.as_record() else { return Vec::new() };
        let classes = record.key_rules().iter().map(|rule| (Some(&rule.0), Some(rule.1)));
        let mut places = Vec::new();
        for (class, rival) in classes.chain([(None, record.others())]) {
            for (own_class, own) in own_classes(ours, theirs, class) {
                if self.is_among(own, rival.as_slice()) {
                    continue;
                } else if !self.budget.spend(KEY_TRIES) {
                    let place = self.place("x", None, None);
                    return vec![self.doubtful(place, super::OUT_OF_WORK)];
                }
                let examples = own_class.into_iter().chain(class).flat_map(|it| {
                    (0..KEY_TRIES as u64).filter_map(|seed| it.matcher().example(seed))
                });
                let fits = |key: &String| {
                    is_in(own_class, ours, key)
                        && is_in(class, theirs, key)
                        && [ours, theirs]
                            .iter()
                            .all(|it| it.as_record().is_none_or(|it| it.field(key).is_none()))
                        && types_for(ours, key)
                            .is_some_and(|all| all.iter().all(|&it| Some(it) == own))
                };
                let key = examples.chain(["x", "X-1", "0", " ", "~"].map(str::to_owned)).find(fits);
                let place = self.place(key.as_deref().unwrap_or("x"), own, rival);
                places.push(if key.is_some() { place } else { self.doubtful(place, LOGIC) });
            }
        }
        places
    }
}
