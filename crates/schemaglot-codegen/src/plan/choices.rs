//! Enums: a variant for each kind, each listed value and each alternative.
//!
//! A variant is chosen by the value's kind, by a tag or by its only key. Where none of those tells,
//! the generated code asks the validator of each alternative, so the schema always decides.

use std::collections::HashSet;

use schemaglot::Value;
use schemaglot::ir::{ChoiceTag, NodeId};
use schemaglot::value::Kind;

use super::{Form, Job, Planner, Site};
use crate::facts::{Facts, MAX_LISTED, Survey, can_be_spelt};
use crate::model::{Alternative, Body, Case, Enum, Test, Type};
use crate::naming::labels::kind_label;
use crate::naming::words::{camel_identifier, camel_names, join, part};
use crate::naming::{Wish, grant};

/// A variant before it has a name and a type.
struct Draft<'a> {
    wish: Wish,
    doc: Option<&'a str>,
    holds: Holds,
    tests: Vec<Test>,
}

enum Holds {
    Constant(Value),
    Tag(String, Value),
    /// The value under an object's only key.
    Member(String, Vec<NodeId>),
    Definition(NodeId),
    Job(Job),
    Type(Type),
}

fn wish_for(label: &str, fallback: &str) -> Wish {
    let names = [label.to_owned(), join(label, fallback), join("Other", label)];
    // A listed value keeps its plain name.
    Wish {
        names: names.map(|name| camel_identifier(&name)).into(),
        rank: usize::MAX,
        identity: label.to_owned(),
    }
}

impl<'a> Planner<'a> {
    pub(super) fn choice(&mut self, job: &Job, site: &Site) -> Form {
        let described = self.survey.described_kinds(&job.nodes).unwrap_or(job.kinds) & job.kinds;
        let mut drafts = Vec::new();
        for kind in described.iter() {
            let facts = self.survey.facts(&job.nodes, kind, &job.settled);
            match kind {
                Kind::Array | Kind::Object if !facts.choices.is_empty() => {
                    self.add_alternatives(job, &facts, kind, &mut drafts);
                }
                _ => self.add_kind(job, &facts, kind, &mut drafts),
            }
        }
        if described != job.kinds {
            drafts.push(Draft {
                wish: wish_for("Other", "Value"),
                doc: Some("The schema has no `type`, so it takes a value of any other kind."),
                holds: Holds::Type(Type::VALUE),
                tests: vec![Test::Kinds(job.kinds & !described)],
            });
        }
        let names = grant(&Vec::from_iter(drafts.iter().map(|draft| draft.wish.clone())), &[]);
        let mut named: Vec<_> = drafts.into_iter().zip(names).enumerate().collect();
        // Of two variants that share a type, the one that asks first names it.
        named.sort_by(|(_, (_, left)), (_, (_, right))| left.cmp(right));
        let mut variants: Vec<(usize, Alternative)> = named
            .into_iter()
            .map(|(place, (draft, name))| (place, self.variant(draft, name, site)))
            .collect();
        variants.sort_by_key(|&(place, _)| place);
        let variants = variants.into_iter().map(|(_, variant)| variant).collect();
        Form::Item(Body::Enum(Enum { variants, default: self.default(&job.nodes) }))
    }

    fn variant(&mut self, draft: Draft<'_>, name: String, site: &Site) -> Alternative {
        let site = site.part(&name);
        let case = match draft.holds {
            Holds::Constant(constant) => Case::Constant(constant),
            Holds::Tag(key, constant) => Case::Tag(key, constant),
            Holds::Member(key, nodes) => Case::Keyed(key, self.use_type(&nodes, &site)),
            Holds::Definition(id) => Case::Holding(Type::Item(self.definition(id)), draft.tests),
            Holds::Job(job) => {
                Case::Holding(self.job_type(job, &site, Some(site.owner), None), draft.tests)
            }
            Holds::Type(of) => Case::Holding(of, draft.tests),
        };
        Alternative { name, doc: draft.doc.map(str::to_owned), case }
    }

    /// The variants for a kind that has no alternatives.
    fn add_kind(&self, job: &Job, facts: &Facts, kind: Kind, drafts: &mut Vec<Draft<'a>>) {
        let survey = self.survey;
        let constant = |constant: Value, alternative: Option<NodeId>| Draft {
            wish: survey.constant_wish(&constant, alternative),
            doc: alternative.and_then(|id| survey.schema[id].doc()),
            holds: Holds::Constant(constant),
            tests: Vec::new(),
        };
        let own = Job { kinds: kind.into(), ..job.clone() };
        let tests = vec![Test::Kinds(kind.into())];
        if kind == Kind::Null {
            return drafts.push(constant(Value::Null, None));
        } else if let Some(id) = self.definition_for(&own, job, false) {
            let label = survey.definition_label(id).unwrap_or_default();
            let draft = Draft {
                wish: wish_for(&label, "Value"),
                doc: None,
                holds: Holds::Definition(id),
                tests,
            };
            return add_merging(survey, drafts, draft);
        }
        let mut label = kind_label(kind);
        let holds = if let Kind::Array | Kind::Object = kind {
            Holds::Job(own)
        } else {
            let mut cases = self.scalar_cases(facts, kind);
            // Beside other kinds, a lone `false` is a case of its own.
            if let Some(only) =
                survey.listed(facts, kind).filter(|it| kind == Kind::Boolean && it.len() == 1)
            {
                (cases.constants, cases.has_others) = (only, false);
            }
            let has_constants = !cases.constants.is_empty();
            drafts.extend(
                cases
                    .constants
                    .into_iter()
                    .map(|(value, alternative)| constant(value, alternative)),
            );
            if !cases.has_others {
                return;
            }
            let of = self.scalar(facts, kind);
            if has_constants && job.kinds == kind.into() {
                label = "Other".to_owned();
            } else if matches!(of, Type::Given(name) if name.starts_with(['i', 'u'])) {
                label = "Integer".to_owned();
            }
            Holds::Type(of)
        };
        // The one alternative of this kind may have a title and docs.
        let is_of_the_kind_alone =
            |&&id: &&NodeId| !job.nodes.contains(&id) && survey.kinds(&[id]) == kind.into();
        let alternative = facts.passed.iter().find(is_of_the_kind_alone).copied();
        let mut wish = wish_for(&label, "Value");
        wish.names.splice(
            ..0,
            alternative.and_then(|id| survey.title_label(id)).as_deref().map(camel_identifier),
        );
        drafts.push(Draft {
            wish,
            doc: alternative.and_then(|id| survey.schema[id].doc()),
            holds,
            tests,
        });
    }

    /// A definition whose type can hold the values of `variant`, which is a part of the enum `whole`.
    /// With `may_be_wider`, the records beside the definition may say more about its fields.
    fn definition_for(&self, variant: &Job, whole: &Job, may_be_wider: bool) -> Option<NodeId> {
        let (survey, kind) = (self.survey, variant.kinds.iter().next()?);
        let facts = survey.facts(&variant.nodes, kind, &variant.settled);
        let signature = facts.signature();
        let will_do = |&id: &NodeId| {
            let own = survey.own_facts(id, kind);
            let own_signature = own.signature();
            let declared: HashSet<&str> =
                self.members(&own).iter().map(|member| member.key).collect();
            let adds_no_key = |&leaf: &NodeId| {
                let object = survey.shape(leaf).as_record();
                object.is_some_and(|it| {
                    it.fields().iter().all(|field| declared.contains(field.name()))
                })
            };
            let is_wider = may_be_wider
                && !declared.is_empty()
                && own_signature.iter().all(|node| signature.contains(node))
                && signature.iter().filter(|node| !own_signature.contains(node)).all(adds_no_key);
            self.split(&[id]).0.contains(kind) && (own_signature == signature || is_wider)
        };
        let is_definition = |id: &NodeId| {
            survey.name(*id).is_some()
                && !whole.nodes.contains(id)
                && self.whole_document(*id).is_none()
        };
        // The last node is the alternative, and the others are what stands beside the choice.
        let own = survey.facts(&variant.nodes[variant.nodes.len() - 1..], kind, &variant.settled);
        let passed = if may_be_wider { &own.passed } else { &facts.passed };
        passed.iter().copied().filter(is_definition).find(will_do)
    }

    /// The alternatives of a choice. One that is only a choice itself, and has no name, gives its own.
    fn open(&self, choice: NodeId, kind: Kind, opened: &mut Vec<NodeId>) -> Vec<NodeId> {
        let survey = self.survey;
        let (mut alternatives, mut pending) = (Vec::new(), survey.alive(choice, kind));
        pending.reverse();
        while let Some(id) = pending.pop() {
            let facts = survey.own_facts(id, kind);
            let is_nameless = facts.passed.iter().all(|&it| survey.name(it).is_none());
            match facts.choices[..] {
                [inner]
                    if facts.leaves.is_empty()
                        && is_nameless
                        && opened.len() < MAX_LISTED
                        && !opened.contains(&inner) =>
                {
                    opened.push(inner);
                    pending.extend(survey.alive(inner, kind).into_iter().rev());
                }
                _ => alternatives.push(id),
            }
        }
        alternatives
    }

    /// The variants for the alternatives of one choice. Any other choice beside it is left to the
    /// validator, or the variants would multiply.
    fn add_alternatives(
        &mut self,
        job: &Job,
        facts: &Facts,
        kind: Kind,
        drafts: &mut Vec<Draft<'a>>,
    ) {
        let survey = self.survey;
        let has_tag =
            |&choice: &NodeId| survey.best_tag(&survey.alive(choice, kind), |_| true).is_some();
        let identity =
            |choice: NodeId| survey.schema[choice].span().map(|span| survey.text_identity(span));
        let choice = match facts.choices[..] {
            [only] => only,
            ref several => several
                .iter()
                .copied()
                .max_by_key(|it| (has_tag(it), identity(*it)))
                .unwrap_or(several[0]),
        };
        let mut settled = [&job.settled[..], &facts.choices].concat();
        let alternatives = self.open(choice, kind, &mut settled);

        let beside = self.members(facts);
        let tells = |tag: &ChoiceTag<'_>| {
            let mut constants = tag.values().iter().flatten().flat_map(|values| values.constants());
            let is_required =
                tag.is_required() || beside.iter().any(|it| it.is_required && it.key == tag.key());
            kind == Kind::Object && is_required && constants.all(can_be_spelt)
        };
        let tag = survey.best_tag(&alternatives, tells);
        let jobs: Vec<Job> = alternatives
            .iter()
            .map(|&id| Job {
                nodes: [&job.nodes[..], &[id]].concat(),
                kinds: kind.into(),
                settled: settled.clone(),
            })
            .collect();
        let only_members = self.only_members(&jobs).filter(|_| tag.is_none());

        let wishes = survey.alternative_wishes(&alternatives, kind);
        for (index, (variant, mut wish)) in jobs.into_iter().zip(wishes).enumerate() {
            let id = alternatives[index];
            let values = tag
                .as_ref()
                .and_then(|tag| Some((tag.key(), tag.values()[index].as_ref()?.constants())));
            let holds = if let Some(definition) = self.definition_for(&variant, job, true) {
                Holds::Definition(definition)
            } else if let Some((key, nodes)) = only_members.as_ref().map(|all| all[index].clone()) {
                wish.names.splice(..0, camel_names(&key));
                Holds::Member(key, nodes)
            } else if let Some((key, [only])) =
                values.filter(|_| self.only_member(&variant).is_some())
            {
                Holds::Tag(key.to_owned(), only.clone())
            } else {
                Holds::Job(variant)
            };
            // Such a definition may have its place among the variants already, before the others of this kind.
            let has_other_kinds =
                matches!(holds, Holds::Definition(it) if self.split(&[it]).0 != kind.into());
            let test = match (values, &only_members) {
                (Some((key, constants)), _) => Test::Tag(key.to_owned(), constants.to_vec()),
                (_, Some(all)) => Test::Key(all[index].0.clone()),
                // A valid value that no other alternative takes must be this one.
                _ if index + 1 == alternatives.len() && !has_other_kinds => {
                    Test::Kinds(kind.into())
                }
                _ => Test::Valid(kind, self.part_name(id)),
            };
            wish.names.push(camel_identifier(&join(&wish.names[0], &part(kind.name()))));
            let doc = survey.schema[id].doc().filter(|_| survey.name(id).is_none());
            add_merging(survey, drafts, Draft { wish, doc, holds, tests: vec![test] });
        }
    }

    /// The key and the nodes of the member, if a job's objects have exactly one.
    fn only_member(&self, job: &Job) -> Option<(String, Vec<NodeId>)> {
        let facts = self.survey.facts(&job.nodes, Kind::Object, &job.settled);
        let is_closed = job.kinds == Kind::Object.into()
            && facts.choices.is_empty()
            && self.others(&facts).is_none();
        match &self.members(&facts)[..] {
            [only] if is_closed && only.is_required => {
                Some((only.key.to_owned(), only.nodes.clone()))
            }
            _ => None,
        }
    }

    /// The only member of each job, if no two have the same key. That is how serde writes an enum.
    fn only_members(&self, jobs: &[Job]) -> Option<Vec<(String, Vec<NodeId>)>> {
        let members: Vec<_> =
            jobs.iter().map(|job| self.only_member(job)).collect::<Option<_>>()?;
        let keys: HashSet<&String> = members.iter().map(|(key, _)| key).collect();
        (keys.len() == members.len()).then_some(members)
    }

    /// The name by which the generated code asks for the validator of an alternative.
    pub(super) fn part_name(&mut self, id: NodeId) -> String {
        let survey = self.survey;
        let count = self.parts.len();
        match survey.aliases(id).find_map(|id| survey.entry(id)) {
            Some(entry) => entry.to_owned(),
            None => self.parts.entry(id).or_insert_with(|| format!("#{count}")).clone(),
        }
    }
}

/// A definition that has values of several kinds is one variant for all of them.
fn add_merging<'a>(survey: &Survey, drafts: &mut Vec<Draft<'a>>, draft: Draft<'a>) {
    let Holds::Definition(id) = draft.holds else { return drafts.push(draft) };
    let is_same = |known: &&mut Draft<'_>| matches!(known.holds, Holds::Definition(it) if it == id);
    let Some(known) = drafts.iter_mut().find(is_same) else { return drafts.push(draft) };
    known.tests.extend(draft.tests);
    // The name of one alternative would be wrong for the others, and would depend on their order.
    if known.wish.names[0] != draft.wish.names[0] {
        known.wish = wish_for(&survey.definition_label(id).unwrap_or_default(), "Value");
        known.doc = None;
    }
}
