//! Structs and maps. All the records of a conjunction make one.

use std::collections::HashMap;

use schemaglot::Value;
use schemaglot::ir::{Claim, Description, KeyRule, NodeId, Record, Shape, Union};
use schemaglot::value::{Kind, Kinds};

use super::{Form, Job, Planner, Site};
use crate::facts::Facts;
use crate::model::{Alternative, Body, Case, Content, Enum, Field, Object, Test, Type, Variant};
use crate::naming::words::{camel_identifier, part, without_prefix};

/// What a conjunction says about one key.
pub(super) struct Member<'a> {
    pub(super) key: &'a str,
    pub(super) nodes: Vec<NodeId>,
    pub(super) is_required: bool,
    doc: Option<&'a str>,
}

impl<'a> Planner<'a> {
    fn objects(&self, facts: &Facts) -> Vec<&'a Record> {
        facts.leaves.iter().filter_map(|&id| self.survey.shape(id).as_record()).collect()
    }

    fn only_union(&self, facts: &Facts) -> Option<&'a Union> {
        let [only] = facts.leaves[..] else { return None };
        self.survey.shape(only).as_union().filter(|union| !union.tags().is_empty())
    }

    pub(super) fn is_map(&self, facts: &Facts) -> bool {
        self.only_union(facts).is_none()
            && self.members(facts).is_empty()
            && self.others(facts).is_some()
    }

    /// The declared keys that an object can have, in the order of the schema.
    pub(super) fn members(&self, facts: &Facts) -> Vec<Member<'a>> {
        let (survey, all) = (self.survey, self.objects(facts));
        let mut declaring: HashMap<&str, Vec<usize>> = HashMap::new();
        for (index, object) in all.iter().enumerate() {
            object
                .fields()
                .iter()
                .for_each(|it| declaring.entry(it.name()).or_default().push(index));
        }
        // Most records say nothing of the keys that they lack, so a wide conjunction need not ask them all.
        let is_unwritten = |id| survey.shape(id).is_any() && survey.schema[id].span().is_none();
        let is_silent = |it: &Record| {
            it.key_rules().is_empty()
                && it.key_prefix().is_empty()
                && it.others().is_some_and(is_unwritten)
        };
        let outspoken = Vec::from_iter((0..all.len()).filter(|&index| !is_silent(all[index])));
        let mut members = Vec::new();
        for key in all.iter().flat_map(|it| it.fields()).map(|field| field.name()) {
            let Some(mut asked) = declaring.remove(key) else { continue };
            asked.extend(&outspoken);
            asked.sort_unstable();
            asked.dedup();
            let objects = Vec::from_iter(asked.into_iter().map(|index| all[index]));
            survey.budget.spend(objects.len());
            let declared = || objects.iter().filter_map(|object| object.field(key));
            let mut nodes: Vec<NodeId> =
                objects.iter().flat_map(|object| object.types_of(key)).flatten().collect();
            nodes.retain(|&id| !is_unwritten(id));
            let is_required = declared().any(|field| field.is_required());
            let is_forbidden = survey.kinds(&nodes) == Kinds::NONE
                || objects.iter().any(|it| it.has_no_place_for(key));
            // What one record says of all its other keys only narrows a field that another gives a type.
            let own: Vec<NodeId> = declared().map(|field| field.node()).collect();
            if own.iter().any(|&id| survey.described_kinds(&[id]) != Some(Kinds::NONE)) {
                nodes.retain(|id| own.contains(id));
            }
            let doc = declared().find_map(|field| field.doc()).or_else(|| {
                let mut nameless = nodes.iter().filter(|&&id| survey.name(id).is_none());
                nameless.find_map(|&id| survey.schema[id].doc())
            });
            if is_required || !is_forbidden {
                members.push(Member { key, nodes, is_required, doc });
            }
        }
        members
    }

    /// The conjunction for the values of undeclared keys, unless there can be none.
    pub(super) fn others(&self, facts: &Facts) -> Option<Vec<NodeId>> {
        let (survey, objects) = (self.survey, self.objects(facts));
        let mut nodes = Vec::new();
        for &leaf in &facts.leaves {
            let Some(object) = survey.shape(leaf).as_record() else { continue };
            if object.is_closed() {
                return None;
            }
            nodes.extend(match object.key_rules() {
                [] => object.others(),
                _ => {
                    self.type_of_every_rule(object).filter(|_| self.rules_are_for_every_key(object))
                }
            });
        }
        let is_declared = |key: &str| objects.iter().any(|object| object.field(key).is_some());
        let leaves_nothing_over = |&id: &NodeId| match survey.shape(id) {
            Shape::Leftovers(leftovers) if survey.kinds(&[leftovers.rest()]) == Kinds::NONE => {
                let can_hold = |guard: &Option<NodeId>| {
                    guard.is_none_or(|it| !self.survey.rules_out(facts, it))
                };
                let mut claims = leftovers.claims().iter().filter(|(guard, _)| can_hold(guard));
                claims.all(
                    |(_, claim)| matches!(claim, Claim::Keys(keys) if keys.iter().all(is_declared)),
                )
            }
            _ => false,
        };
        let is_closed =
            facts.passed.iter().any(leaves_nothing_over) || survey.kinds(&nodes) == Kinds::NONE;
        (!is_closed).then_some(nodes)
    }

    /// A node that has the type of every rule by pattern, if they all agree.
    fn type_of_every_rule(&self, object: &Record) -> Option<NodeId> {
        let survey = self.survey;
        let others = object
            .others()
            .filter(|&id| !object.key_rules().is_empty() && !survey.shape(id).is_any());
        let nodes = object.key_rules().iter().map(|rule| rule.1).chain(others);
        let mut nodes = nodes.filter(|&id| survey.kinds(&[id]) != Kinds::NONE);
        let essence = |id: NodeId| {
            let kinds = survey.kinds(&[id]);
            (kinds, Vec::from_iter(kinds.iter().map(|kind| survey.own_facts(id, kind).signature())))
        };
        let first = nodes.next()?;
        nodes.all(|other| essence(other) == essence(first)).then_some(first)
    }

    fn rules_are_for_every_key(&self, object: &Record) -> bool {
        let takes_every_key = |rule: &KeyRule| matches!(rule.0.description(), Description::Pattern(source) if ["", ".*", "^.*", "^"].contains(&&**source));
        self.options.implies_types
            || object.others().is_none_or(|id| !self.survey.shape(id).is_any())
            || object.key_rules().iter().any(takes_every_key)
    }

    /// The type of a map's values, where keys with a pattern have a type and any other key takes anything.
    fn typed_or_other(&mut self, facts: &Facts, site: &Site) -> Option<Type> {
        let [only] = self.objects(facts)[..] else { return None };
        let rule = self
            .type_of_every_rule(only)
            .filter(|&id| self.survey.can_be_named(facts.leaves[0], id))?;
        let label = self
            .survey
            .definition_label(rule)
            .map_or("Typed".to_owned(), |it| camel_identifier(&it));
        let typed = self.use_type(&[rule], site);
        if typed == Type::VALUE || label == "Other" {
            return None;
        }
        let part = self.part_name(rule);
        let tests =
            self.survey.kinds(&[rule]).iter().map(|kind| Test::Valid(kind, part.clone())).collect();
        let doc = Some("A key that no pattern matches may have any value.".to_owned());
        let variants = vec![
            Alternative { name: label, doc: None, case: Case::Holding(typed, tests) },
            Alternative {
                name: "Other".to_owned(),
                doc,
                case: Case::Holding(Type::VALUE, vec![Test::Kinds(Kinds::ALL)]),
            },
        ];
        Some(
            self.add_planned(
                &site.part("OrOther").name,
                Body::Enum(Enum { variants, default: None }),
            ),
        )
    }

    /// A variant of an enum gets no defaults, since a further member could make it another variant.
    pub(super) fn object(&mut self, facts: &Facts, is_variant: bool, site: &Site) -> Form {
        if let Some(union) = self.only_union(facts) {
            return self.union(union, site);
        }
        let (mut constants, mut members) = (Vec::new(), self.members(facts));
        let others = self.others(facts).map(|nodes| self.use_type(&nodes, &site.part("Entry")));
        if let Some(values) = others.clone().filter(|_| members.is_empty()) {
            let better = (values == Type::VALUE)
                .then(|| self.typed_or_other(facts, &site.part("Entry")))
                .flatten();
            return Form::Inline(Type::Map(better.unwrap_or(values).into()));
        }
        members.retain(|member| {
            let only = self.survey.only_value(&member.nodes).filter(|_| member.is_required);
            constants.extend(only.clone().map(|constant| (member.key.to_owned(), constant)));
            only.is_none()
        });
        let fields = self.fields(&members, site);
        let starts_with_defaults = !facts.has_logic && !is_variant;
        Form::Item(Body::Object(Object { constants, fields, others, starts_with_defaults }))
    }

    fn fields(&mut self, members: &[Member<'_>], site: &Site) -> Vec<Field> {
        // Of two fields that share a type, the one that asks first names it.
        let mut by_key: Vec<&Member<'_>> = members.iter().collect();
        by_key.sort_by_key(|member| member.key);
        for member in by_key {
            self.use_type(&member.nodes, &site.part(&part(member.key)));
        }
        let field = |member: &Member<'_>| Field {
            key: member.key.to_owned(),
            doc: member.doc.map(str::to_owned),
            of: self.use_type(&member.nodes, &site.part(&part(member.key))),
            is_required: member.is_required,
            takes_null: self.survey.kinds(&member.nodes).contains(Kind::Null),
            default: self.default(&member.nodes),
        };
        members.iter().map(field).collect()
    }

    /// The `default` of a conjunction, if that is a valid value.
    pub(super) fn default(&self, nodes: &[NodeId]) -> Option<Value> {
        let survey = self.survey;
        let mut on_the_way = nodes.iter().flat_map(|&id| survey.aliases(id));
        let default = on_the_way.find_map(|id| survey.annotation(id, "default"))?;
        let json = default.to_string();
        let is_valid = |&id: &NodeId| self.validator.with_root(id).is_valid(json.as_bytes());
        nodes.iter().all(is_valid).then(|| default.clone())
    }

    /// An object whose one key names its variant.
    fn union(&mut self, union: &Union, site: &Site) -> Form {
        let mut variants = Vec::new();
        for tag in union.tags() {
            let (nodes, site) = ([tag.node()], site.part(&part(without_prefix(tag.name()))));
            let job = Job { nodes: nodes.into(), kinds: Kind::Object.into(), settled: Vec::new() };
            let facts = self.survey.facts(&nodes, Kind::Object, &[]);
            let is_plain_record =
                self.survey.shape(tag.node()).as_record().is_some_and(|it| it.is_closed())
                    && self
                        .representative(&job, None)
                        .is_none_or(|id| self.survey.name(id).is_none());
            let content = match is_plain_record {
                true => Content::Fields(self.fields(&self.members(&facts), &site)),
                false => Content::One(self.use_type(&nodes, &site)),
            };
            variants.push(Variant {
                name: tag.name().to_owned(),
                doc: tag.doc().map(str::to_owned),
                content,
            });
        }
        Form::Item(Body::Union(variants))
    }
}
