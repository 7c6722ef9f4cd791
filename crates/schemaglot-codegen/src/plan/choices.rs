//! Choices: enums where a document shows which variant it is, and general values elsewhere.

use std::collections::HashSet;

use schemaglot::ir::{Choice, ChoiceTag, Choices, NodeId, Record, Shape, Strings};
use schemaglot::value::{Kind, Kinds};

use super::model::{Body, Content, Marking, Type, Variant};
use super::{Form, Job, Planner, general, type_name};
use crate::names::camel;

const MAX_ALTERNATIVES: usize = 4096;
/// A longer list of strings is data, and stays a `String`.
const MAX_LISTED: usize = 1000;

impl<'a> Planner<'a> {
    /// The types that a choice stands for. With `keeps_named`, a named one is not opened.
    fn open(&mut self, id: NodeId, keeps_named: bool) -> Option<Vec<NodeId>> {
        let (mut found, mut seen, mut pending) = (Vec::new(), HashSet::new(), vec![id]);
        while let Some(next) = pending.pop() {
            self.budget = self.budget.checked_sub(1).filter(|_| seen.len() < MAX_ALTERNATIVES)?;
            match self.schema[next].shape() {
                _ if !seen.insert(next) || self.schema.kinds(next) == Kinds::NONE => {}
                _ if keeps_named && next != id && self.is_named(next) => found.push(next),
                Shape::AnyOf(all) | Shape::ExactlyOne(all) => pending.extend(all.iter().rev()),
                Shape::Refined(refined) => pending.push(refined.base()),
                // Any operand has all the values. Simplifying puts the most telling one first.
                Shape::AllOf(all) if !all.is_empty() => pending.extend(
                    all.iter()
                        .find(|&&it| {
                            self.schema.kinds(it) == self.schema.kinds(next) && !self.is_vague(it)
                        })
                        .or(all.first()),
                ),
                _ => found.push(next),
            }
        }
        Some(found)
    }

    fn is_vague(&self, id: NodeId) -> bool {
        match self.schema[id].shape() {
            Shape::Record(it) => {
                it.fields().is_empty()
                    && it.others().is_some_and(|it| self.schema[it].shape().is_any())
            }
            shape => matches!(
                shape,
                Shape::Not(_)
                    | Shape::Conditional(_)
                    | Shape::Keys(_)
                    | Shape::Distinct
                    | Shape::Contains(_)
                    | Shape::Leftovers(_)
            ),
        }
    }

    pub(super) fn choice(&mut self, id: NodeId, hint: &str) -> Form {
        let (schema, null) = (self.schema, Kinds::from(Kind::Null));
        let kinds = schema.kinds(id);
        let are_apart = |all: &Vec<NodeId>| {
            all.iter().map(|&it| (schema.kinds(it) & !null).iter().count()).sum::<usize>()
                == (kinds & !null).iter().count()
        };
        let Some(mut all) = self.open(id, true).filter(are_apart).or_else(|| self.open(id, false))
        else {
            return Form::Inline(general(kinds));
        };
        all.retain(|&it| schema.kinds(it) & kinds & !null != Kinds::NONE);
        if let [only] = all[..]
            && schema.kinds(only) == kinds
        {
            return self.same_as(only, hint);
        } else if kinds.contains(Kind::Null) && (kinds & !null).iter().count() < 4 && kinds != null
        {
            return Form::Inline(Type::Nullable(
                self.job_type(Job::Among(all, kinds & !null), hint).into(),
            ));
        }
        self.among(&all, kinds, hint)
    }

    /// The form of the values of `kinds` that any of `all` has.
    pub(super) fn among(&mut self, all: &[NodeId], kinds: Kinds, hint: &str) -> Form {
        let schema = self.schema;
        let of_kind = |kind| {
            Vec::from_iter(all.iter().copied().filter(|&it| schema.kinds(it).contains(kind)))
        };
        match (all, Vec::from_iter(kinds.iter()).as_slice()) {
            (&[only], _) if schema.kinds(only) & kinds == kinds => self.same_as(only, hint),
            (_, [Kind::String]) => self.strings(all),
            (_, [Kind::Number]) => {
                Form::Inline(super::number(all.iter().map(|&it| schema[it].shape())))
            }
            (_, [Kind::Object]) => self.objects(all, hint).unwrap_or(Form::Inline(general(kinds))),
            (_, [] | [_]) => Form::Inline(general(kinds)),
            (_, each) => {
                let is_general =
                    |this: &Self, kind| of_kind(kind).iter().any(|&it| this.takes_all(it));
                let rest: Kinds = each
                    .iter()
                    .copied()
                    .filter(|&it| it == Kind::Null || is_general(self, it))
                    .collect();
                let rest = if rest.iter().count() > 3 { rest } else { Kinds::NONE };
                if rest == kinds {
                    return Form::Inline(Type::VALUE);
                }
                let (mut variants, mut marks, mut done) = (Vec::new(), Vec::new(), rest);
                for &kind in each {
                    let own = of_kind(kind);
                    let named =
                        own.first().copied().filter(|&it| own.len() == 1 && self.is_named(it));
                    let mark = named.map_or(kind.into(), |it| schema.kinds(it)) & kinds & !done;
                    if mark.contains(kind) {
                        let name = named
                            .and_then(|it| schema[it].name())
                            .map_or_else(|| camel(kind.name()), type_name);
                        let content = if mark == Kind::Null.into() {
                            Content::Nothing
                        } else {
                            Content::One(
                                self.job_type(Job::Among(own, mark), &format!("{hint}{name}")),
                            )
                        };
                        variants.push(Variant { name, doc: None, content });
                        marks.push(mark);
                        done = done | mark;
                    }
                }
                if rest != Kinds::NONE {
                    variants.push(Variant {
                        name: "Other".to_owned(),
                        doc: None,
                        content: Content::One(Type::VALUE),
                    });
                    marks.push(rest);
                }
                Form::Item(Body::Enum(variants, Marking::ByKind(marks)))
            }
        }
    }

    /// Whether a type says nothing that Rust's types could.
    fn takes_all(&self, id: NodeId) -> bool {
        !self.is_named(id)
            && match self.schema[id].shape() {
                Shape::List(it) => self.schema[it.element()].shape().is_any(),
                Shape::Number(_)
                | Shape::Interval(_)
                | Shape::String(Strings::Any)
                | Shape::Text(_)
                | Shape::Boolean
                | Shape::Truth(_)
                | Shape::Any
                | Shape::NonNull => true,
                _ => self.is_vague(id),
            }
    }

    pub(super) fn strings(&mut self, all: &[NodeId]) -> Form {
        let lists: Option<Vec<&Choices>> = all.iter().map(|&it| self.list(it)).collect();
        let Some(listed) = lists
            .map(|it| {
                it.into_iter().flat_map(Choices::iter).take(MAX_LISTED + 1).collect::<Vec<_>>()
            })
            .filter(|it| (1..=MAX_LISTED).contains(&it.len()))
        else {
            return Form::Inline(Type::Given("String"));
        };
        let variant =
            |name: &str| Variant { name: name.to_owned(), doc: None, content: Content::Nothing };
        Form::Item(Body::Enum(
            Choices::from_iter(listed).iter().map(variant).collect(),
            Marking::Outer,
        ))
    }

    fn list(&self, id: NodeId) -> Option<&'a Choices> {
        let only = self
            .schema
            .sole_alternative(id)
            .filter(|_| self.schema.kinds(id) == Kind::String.into())?;
        self.schema[only].shape().as_listed()
    }

    fn objects(&mut self, all: &[NodeId], hint: &str) -> Option<Form> {
        let schema = self.schema;
        let records: Vec<&Record> =
            all.iter().map(|&it| schema[it].shape().declared()).collect::<Option<_>>()?;
        self.budget = self
            .budget
            .checked_sub(records.len() * records.iter().map(|it| it.fields().len()).max()?)?;
        let choice = Choice::new(schema, all);
        // Serde's inner tags are strings.
        let with_lists = |tag: ChoiceTag<'_>| {
            let lists = records.iter().map(|record| self.list(record.field(tag.key())?.node()));
            let lists: Vec<&Choices> = lists.collect::<Option<_>>()?;
            let count: usize = lists.iter().map(|list| list.iter().len()).sum();
            (1..=MAX_LISTED).contains(&count).then(|| (tag.key().to_owned(), lists))
        };
        let doc = |id: NodeId| schema[id].doc().map(str::to_owned);
        let mut variants = Vec::new();
        if let Some((key, lists)) =
            choice.exclusive_tags().filter(ChoiceTag::is_required).find_map(with_lists)
        {
            for ((&id, record), tags) in all.iter().zip(&records).zip(lists) {
                let is_bare = record.fields().len() == 1
                    && schema[id].shape().as_object().is_some_and(|object| object.is_closed());
                let name = schema[id].name().filter(|_| self.is_named(id)).map_or_else(
                    || format!("{hint}{}", camel(tags.get(0).unwrap_or_default())),
                    type_name,
                );
                let content = (!is_bare && tags.get(0).is_some())
                    .then(|| self.job_type(Job::Variant(id, key.clone()), &name));
                variants.extend(tags.iter().map(|tag| Variant {
                    name: tag.to_owned(),
                    doc: doc(id),
                    content: content.clone().map_or(Content::Nothing, Content::One),
                }));
            }
            return Some(Form::Item(Body::Enum(variants, Marking::Inner(key))));
        }
        let keys: Vec<String> = choice.own_keys()?.into_iter().map(str::to_owned).collect();
        for (&id, key) in all.iter().zip(&keys) {
            let name = schema[id].name().map_or_else(|| camel(key), type_name);
            let content = Content::One(self.node_type(id, &format!("{hint}{name}")));
            variants.push(Variant { name, doc: doc(id), content });
        }
        Some(Form::Item(Body::Enum(variants, Marking::ByKey(keys))))
    }
}
