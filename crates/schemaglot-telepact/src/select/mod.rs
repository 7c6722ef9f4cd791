//! The `@select_` header, which must fit the function that is called.

mod within;

use std::any::Any;
use std::cell::LazyCell;
use std::sync::Arc;

use foldhash::HashSet;
use memchr::memmem;

use crate::Value;
use crate::ir::{Refinement, Rejection};
use crate::model::{Body, Member, Model, OK, RESULT, Signature};
use crate::value::text::quote;
use crate::value::{Kind, Pointer};

pub(crate) const HEADER: &str = "@select_";

pub(crate) struct Select {
    model: Arc<Model>,
    /// The one function that its requests can call, if there is just one.
    only: Option<String>,
}

/// What is wrong with one part of a selection.
pub(crate) enum Misfit {
    WrongKind { expected: Kind, found: Kind },
    Key,
    Field,
}

/// What one key of a selection can choose from.
enum Choices<'a> {
    Fields(&'a [Member]),
    Tags(Vec<(&'a str, &'a [Member])>),
}

impl Select {
    pub(crate) fn new(model: Arc<Model>) -> Self {
        Self { model, only: None }
    }

    pub(crate) fn for_function(model: Arc<Model>, function: &str) -> Self {
        Self { model, only: Some(function.to_owned()) }
    }

    /// The faults of a selection that is an object, with pointers from `at`.
    pub(crate) fn misfits(
        &self,
        function: &str,
        selection: &Value,
        at: &Pointer,
    ) -> Vec<(Pointer, Misfit)> {
        let (mut found, reachable) = (Vec::new(), LazyCell::new(|| self.reachable(function)));
        for (key, value) in selection.as_object().into_iter().flatten() {
            let at = at.join(key.as_str());
            let choices = self.choices(function, key, |index| reachable[index]);
            match (choices, value.as_object()) {
                (None, _) => found.push((at, Misfit::Key)),
                (Some(Choices::Fields(members)), _) => {
                    field_misfits(members, value, at, &mut found)
                }
                (Some(Choices::Tags(_)), None) => {
                    found.push((
                        at,
                        Misfit::WrongKind { expected: Kind::Object, found: value.kind() },
                    ));
                }
                (Some(Choices::Tags(tags)), Some(chosen)) => {
                    for (tag, value) in chosen {
                        let at = at.join(tag.as_str());
                        match tags.iter().find(|(name, _)| name == tag) {
                            Some((_, members)) => field_misfits(members, value, at, &mut found),
                            None => found.push((at, Misfit::Key)),
                        }
                    }
                }
            }
        }
        found
    }

    fn signature(&self, function: &str) -> Option<&Signature> {
        if let Body::Function(signature) = &self.model.get(function)?.body {
            Some(signature)
        } else {
            None
        }
    }

    fn choices(
        &self,
        function: &str,
        key: &str,
        is_reachable: impl Fn(usize) -> bool,
    ) -> Option<Choices<'_>> {
        if key == RESULT {
            let members = self.signature(function).map_or(&[][..], Signature::ok_members);
            return Some(Choices::Tags(vec![(OK, members)]));
        }
        let index = self.model.index.get(key).filter(|&&index| is_reachable(index))?;
        match &self.model.definitions[*index].body {
            Body::Struct(members) if !members.is_empty() => Some(Choices::Fields(members)),
            Body::Union(variants) => {
                let with_fields = variants.iter().filter(|variant| !variant.members.is_empty());
                Some(Choices::Tags(
                    with_fields.map(|it| (it.name.as_str(), &it.members[..])).collect(),
                ))
            }
            _ => None,
        }
    }

    /// For each definition, whether a function's `Ok_` can contain it.
    fn reachable(&self, function: &str) -> Vec<bool> {
        let mut seen = vec![false; self.model.definitions.len()];
        let members = self.signature(function).into_iter().flat_map(Signature::ok_members);
        let mut pending: Vec<usize> =
            members.filter_map(|it| self.model.index.get(&it.expression.name).copied()).collect();
        while let Some(index) = pending.pop() {
            if !std::mem::replace(&mut seen[index], true) {
                pending.extend(&self.model.definitions[index].parts);
            }
        }
        seen
    }
}

fn names(members: &[Member]) -> HashSet<&str> {
    members.iter().map(|member| member.name.as_str()).collect()
}

fn field_misfits(
    members: &[Member],
    chosen: &Value,
    at: Pointer,
    found: &mut Vec<(Pointer, Misfit)>,
) {
    let Some(chosen) = chosen.as_array() else {
        return found.push((at, Misfit::WrongKind { expected: Kind::Array, found: chosen.kind() }));
    };
    let names = names(members);
    for (index, name) in chosen.iter().enumerate() {
        if !name.as_str().is_some_and(|name| names.contains(name)) {
            found.push((at.join(index), Misfit::Field));
        }
    }
}

/// Every `@select_` among a message's headers.
pub(crate) fn selections(headers: &Value) -> impl Iterator<Item = &Value> {
    headers
        .as_object()
        .into_iter()
        .flatten()
        .filter(|(key, _)| key == HEADER)
        .map(|(_, value)| value)
}

impl Refinement for Select {
    fn check(&self, request: &Value) -> Result<(), Rejection> {
        let Some((function, _)) = request[1].as_object().and_then(|body| body.first()) else {
            return Ok(());
        };
        let at = Pointer::root().join(0).join(HEADER);
        let mut misfits = selections(&request[0]).flat_map(|it| self.misfits(function, it, &at));
        let Some((pointer, misfit)) = misfits.next() else { return Ok(()) };
        let function = quote(function);
        let reason = match misfit {
            Misfit::WrongKind { expected, found } => {
                format!("`{HEADER}` needs {expected} here, not {found}")
            }
            Misfit::Key => format!("the result of {function} has nothing to select under this key"),
            Misfit::Field => format!("the result of {function} has no such field to select"),
        };
        Err(Rejection::from(reason).at(pointer))
    }

    fn may_rewrite(&self) -> bool {
        false
    }

    fn may_reject(&self, json: &[u8]) -> bool {
        memmem::find(json, HEADER.as_bytes()).is_some() || memmem::find(json, b"\\u00").is_some()
    }

    fn implies(&self, other: &dyn Refinement) -> bool {
        (other as &dyn Any).downcast_ref::<Self>().is_some_and(|other| {
            let is_within =
                |name: &str| other.signature(name).is_none() || self.is_within(other, name);
            match &self.only {
                Some(function) => is_within(function),
                None => self.model.definitions.iter().all(|it| is_within(it.name())),
            }
        })
    }
}
