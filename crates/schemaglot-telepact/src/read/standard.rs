//! The definitions that every schema has, and those that authentication adds.

use super::Reader;
use crate::ir::{Findings, Source};
use crate::model::{Body, Definition};
use crate::value::tree::Json;
use crate::{Edition, Limits};

pub(crate) const AUTH_DEFINITIONS: [&str; 2] = ["headers.Auth_", "errors.Auth_"];

/// What to add to a schema whose own definitions are `own`.
pub(super) fn definitions(edition: Edition, own: &[Definition]) -> Vec<Definition> {
    let is_own = |name: &str| own.iter().any(|definition| definition.name == name);
    let mut groups = vec![read(include_str!("standard.telepact.json"))];
    if is_own(edition.auth_type()) {
        let text = include_str!("auth.telepact.json");
        groups.push(read(&text.replace(Edition::V2026.auth_type(), edition.auth_type())));
    }
    // A schema that a server has printed brings its own copy of a whole group.
    groups.retain(|group| !group.iter().all(|definition| is_own(&definition.name)));

    let mut definitions: Vec<Definition> = groups.into_iter().flatten().collect();
    for definition in &mut definitions {
        definition.is_standard = true;
        if let (Edition::V2025, Body::Errors(variants)) = (edition, &mut definition.body) {
            let unknown = variants.iter_mut().filter(|variant| variant.name == "ErrorUnknown_");
            unknown.for_each(|variant| variant.members.clear());
        }
    }
    definitions
}

fn read(text: &str) -> Vec<Definition> {
    let source = &Source::new("<standard definitions>", text);
    let findings = &mut Findings::new(&Limits::new());
    // Past the findings, so that no `schema_pointer` leads into a text that the user has not got.
    let json =
        Json::parse(source.bytes(), &Limits::new()).expect("the standard definitions are JSON");
    Reader { source, edition: Edition::V2026, findings }.definitions(&json)
}
