//! Following a reference to its document, and its fragment within that.

use std::sync::Arc;

use percent_encoding::percent_decode_str;
use schemaglot_ir::value::text::{did_you_mean, quote};
use schemaglot_ir::value::tree::{Json, Member};

use super::{Place, Resources, address};
use crate::read::unresolved::Unresolved;

/// A smaller object is searched key by key.
const WORTH_INDEXING: usize = 16;

/// Where a reference leads, and the name that the target goes by there.
type Target<'a> = (Place<'a>, Option<&'a str>);

impl<'a> Resources<'a> {
    pub(in crate::read) fn resolve(
        &mut self,
        from: Place<'a>,
        reference: &str,
    ) -> Result<Target<'a>, Unresolved> {
        let (document, fragment) = reference.split_once('#').unwrap_or((reference, ""));
        let resource = if document.is_empty() {
            self.all[from.resource].home
        } else {
            self.document(from.resource, document)?
        };
        let fragment = percent_decode_str(fragment).decode_utf8_lossy();
        let (place, name) = match fragment.strip_prefix('/') {
            Some(pointer) => self.follow(self.root(resource), pointer)?,
            None if fragment.is_empty() => (self.root(resource), None),
            None => self.anchor(resource, &fragment)?,
        };
        self.targets.extend((!self.wants_no_schema).then_some(address(place.json)));
        Ok((place, name))
    }

    /// As [`resolve`](Self::resolve), for a part of an API such as a parameter.
    pub(in crate::read) fn resolve_part(
        &mut self,
        from: Place<'a>,
        reference: &str,
    ) -> Result<Place<'a>, Unresolved> {
        self.wants_no_schema = true;
        let found = self.resolve(from, reference);
        self.wants_no_schema = false;
        Ok(found?.0)
    }

    fn anchor(&self, resource: usize, wanted: &str) -> Result<Target<'a>, Unresolved> {
        let anchors = &self.all[resource].anchors;
        if let Some((name, json)) = anchors.get_key_value(wanted) {
            return Ok((Place { json, resource }, Some(name)));
        }
        let help = if wanted.contains('/') {
            Some("a pointer starts with `#/`".to_owned())
        } else {
            let mut names = Vec::from_iter(anchors.keys().copied());
            names.sort_unstable();
            did_you_mean(wanted, names)
        };
        Err(Unresolved::new(format!("there is no anchor {}", quote(wanted))).with_help(help))
    }

    fn follow(&mut self, mut place: Place<'a>, pointer: &str) -> Result<Target<'a>, Unresolved> {
        let mut name = None;
        // Whether the keys at `place` are the names of schemas.
        let mut lists_names = false;
        for step in pointer.split('/') {
            let key = step.replace("~1", "/").replace("~0", "~");
            let (own_key, json) = match self.member(place, &key) {
                Some((own_key, json)) => (Some(own_key), json),
                None => (None, element(place.json, &key).ok_or_else(|| missing(place.json, &key))?),
            };
            place = self.inside(place, json);
            name = if lists_names { own_key } else { None };
            lists_names = matches!(&*key, "$defs" | "definitions" | "schemas");
        }
        if !self.is_known(place.json) && !self.wants_no_schema {
            self.index(place, false);
        }
        Ok((place, name))
    }

    /// The key and the value of an object's member.
    pub(in crate::read) fn member(
        &mut self,
        Place { json: object, resource }: Place<'a>,
        key: &str,
    ) -> Option<(&'a str, &'a Json)> {
        let members = object.as_object()?;
        let pair = |member: &'a Member| (member.key.as_str(), &member.value);
        if members.len() < WORTH_INDEXING {
            return members.iter().find(|member| member.key == key).map(pair);
        }
        let is_surveyed = self.surveys.iter().any(|(own, _)| *own == resource);
        let shelved = self.dialect.shelf.as_ref().filter(|_| is_surveyed).map(|shelf| &shelf.keys);
        let (all, at) = (shelved.unwrap_or(&self.keys), address(object));
        let keys = all.get(&at).unwrap_or_else(|| {
            let keys =
                members.iter().enumerate().map(|(index, it)| (it.key.as_str().into(), index));
            all.keep(at, Arc::new(keys.collect()))
        });
        Some(pair(&members[*keys.get(key)?]))
    }
}

/// A pointer has one spelling for each index: `01` and `+1` name nothing.
fn element<'a>(array: &'a Json, step: &str) -> Option<&'a Json> {
    let index: usize = step.parse().ok()?;
    if index.to_string() == step { array.as_array()?.get(index) } else { None }
}

fn missing(parent: &Json, key: &str) -> Unresolved {
    let help = match key {
        "$defs" if parent.get("definitions").is_some() => {
            Some("did you mean `definitions`?".to_owned())
        }
        "definitions" if parent.get("$defs").is_some() => Some("did you mean `$defs`?".to_owned()),
        _ => {
            let members = parent.as_object().unwrap_or_default();
            did_you_mean(key, members.iter().map(|member| member.key.as_str()))
        }
    };
    Unresolved::new(format!("there is no {} there", quote(key))).with_help(help)
}
