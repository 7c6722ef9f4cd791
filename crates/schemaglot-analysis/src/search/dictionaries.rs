//! Objects with rules for their keys by pattern. Patterns are known only by example, so a pair of
//! rules is in doubt unless a key is found that both apply to.

use schemaglot_engine::ir::solver::Term;
use schemaglot_engine::ir::{Field, KeyRule, NodeId, Record, Shape};
use schemaglot_engine::value::Kinds;

use super::objects::required;
use super::{Fault, LOGIC, Own, Plan, Search};

const KEY_TRIES: u64 = 8;

/// Some undeclared keys, and their values' type. No rule is every key, and no type is any value.
type Class<'a> = (Option<&'a KeyRule>, Own);

fn is_same(left: &KeyRule, right: &KeyRule) -> bool {
    left.is_for_matches() == right.is_for_matches() && left.patterns() == right.patterns()
}

/// Whether the keys of `matching` are plainly none of those of `unmatched`.
fn excludes(matching: &KeyRule, unmatched: &KeyRule) -> bool {
    matching.is_for_matches()
        && !unmatched.is_for_matches()
        && unmatched.patterns().contains(&matching.patterns()[0])
}

/// Classes that together have every undeclared key that `own` takes and `rule` applies to.
fn own_classes<'a>(own: &'a Shape, rule: Option<&KeyRule>) -> Vec<Class<'a>> {
    if let Some(record) = own.as_record() {
        return Vec::from_iter(record.others().map(|it| (None, Some(it))));
    }
    let rules = own.as_object().map_or(&[][..], |object| object.key_rules());
    let class = |it: &'a KeyRule| (Some(it), Some(it.node()));
    if let Some(twin) = rules.iter().find(|it| rule.is_some_and(|rule| is_same(it, rule))) {
        return vec![class(twin)];
    }
    let covers_all = own.as_object().is_some_and(|object| object.rules_cover_every_key());
    let may_meet =
        |it: &&KeyRule| rule.is_none_or(|rule| !excludes(it, rule) && !excludes(rule, it));
    if covers_all { rules.iter().filter(may_meet).map(class).collect() } else { vec![(None, None)] }
}

/// The types that the value of `key` must have, if the key is allowed or a pattern gives up.
fn types_for(shape: &Shape, key: &str) -> Option<Vec<NodeId>> {
    shape.as_object().map_or(Some(Vec::new()), |object| object.types_of(key))
}

fn fields(shape: &Shape) -> &[Field] {
    shape.declared().map_or(&[], Record::fields)
}

impl Search<'_> {
    pub(super) fn dictionaries(&mut self, own: Own, rivals: &[NodeId]) -> Vec<usize> {
        let ours = self.shape(own);
        let places: Vec<usize> = ours
            .declared()
            .into_iter()
            .flat_map(required)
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
            it.as_union().is_some() || it.declared().is_some_and(|it| !it.key_prefix().is_empty())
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
            ours.declared().and_then(|all| all.field(it.name())).is_none_or(|it| !it.is_required())
        };
        for field in theirs.declared().into_iter().flat_map(required).filter(is_optional) {
            options.push(object(self, Vec::new()));
            self.entries[options[options.len() - 1]].fault =
                Some(Fault::MissingKey(field.name().into()));
        }
        options
    }

    fn declared_spoilers(&mut self, ours: &Shape, theirs: &Shape) -> Vec<usize> {
        let only_theirs = fields(theirs)
            .iter()
            .filter(|it| ours.declared().is_none_or(|all| all.field(it.name()).is_none()));
        let mut places = Vec::new();
        for key in fields(ours).iter().chain(only_theirs).map(Field::name) {
            self.budget.spend_on_items(4);
            let own = match types_for(ours, key) {
                None if ours.as_record().is_some() => continue,
                Some(own) if own.iter().any(|&it| self.accepting.kinds(it) == Kinds::NONE) => {
                    continue;
                }
                own => own,
            };
            let rivals = types_for(theirs, key);
            let is_sure = own.as_ref().is_some_and(|it| it.len() < 2)
                && (rivals.is_some() || theirs.as_record().is_some());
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
        let rules: Vec<(Option<&KeyRule>, Option<NodeId>)> = match theirs.as_dictionary() {
            Some(it) => it.rules().iter().map(|it| (Some(it), Some(it.node()))).collect(),
            None => vec![(None, theirs.declared().and_then(Record::others))],
        };
        let mut places = Vec::new();
        for (rule, rival) in rules {
            for (own_rule, own) in own_classes(ours, rule) {
                if self.is_among(own, rival.as_slice()) {
                    continue;
                } else if !self.budget.spend(KEY_TRIES) {
                    let place = self.place("x", None, None);
                    return vec![self.doubtful(place, super::OUT_OF_WORK)];
                }
                let both = || own_rule.into_iter().chain(rule);
                let patterns = both().filter(|it| it.is_for_matches()).flat_map(KeyRule::patterns);
                let examples = patterns
                    .flat_map(|it| (0..KEY_TRIES).filter_map(|seed| it.matcher().example(seed)));
                let fits = |key: &String| {
                    both().all(|it| it.applies_to(key) == Some(true))
                        && [ours, theirs]
                            .iter()
                            .all(|it| it.declared().is_none_or(|it| it.field(key).is_none()))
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
