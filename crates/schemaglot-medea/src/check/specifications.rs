//! The preconditions and postconditions that one schema decides alone.

use super::repeats;
use crate::MedeaError;
use crate::ir::Findings;
use crate::syntax::{Definition, Token};
use crate::value::Kind;

pub(super) fn check(schema: &Definition<'_>, findings: &mut Findings) {
    if let (Some(list), Some(tuple)) = (&schema.list, &schema.tuple) {
        findings
            .error(MedeaError::ListAndTuple, &tuple.keyword.span())
            .note("the list is specified here", &list.keyword.span());
    }
    check_kinds(schema, findings);
    if let Some((min, max)) = schema.list.as_ref().and_then(|list| list.min.zip(list.max)) {
        // Without leading zeros, numbers of any size are ordered by length and then by digits.
        let magnitude = |number: Token<'_>| (number.text.len(), number.text.to_owned());
        if magnitude(min) > magnitude(max) {
            findings
                .error(MedeaError::MinOverMax, &min.span())
                .note("the maximum is here", &max.span());
        }
    }
    let sections = schema.properties.iter().flat_map(|properties| &properties.sections);
    for (name, first) in repeats(sections.map(|property| property.name)) {
        findings
            .error(MedeaError::DuplicateProperty(name.text.into()), &name.span())
            .note("it is first specified here", &first.span());
    }
    for (string, _) in repeats(schema.strings.iter().flat_map(|strings| &strings.items).copied()) {
        findings.warning(MedeaError::DuplicateString(string.text.into()), &string.span());
    }
}

/// With a `$type`, it must list each specification's kind. Without one, they must agree.
fn check_kinds(schema: &Definition<'_>, findings: &mut Findings) {
    let Some(types) = &schema.types else {
        let mut specifications = schema.specifications();
        let Some((first_kind, first)) = specifications.next() else { return };
        if let Some((kind, keyword)) = specifications.find(|&(kind, _)| kind != first_kind) {
            findings
                .error(
                    MedeaError::Contradiction { kind, other: first.text.into() },
                    &keyword.span(),
                )
                .note(&format!("this asks for {first_kind}"), &first.span())
                .help(|| "to allow either kind, list both in a `$type`".to_owned());
        }
        return;
    };
    for (kind, keyword) in schema.specifications() {
        if types.items.iter().all(|item| item.primitive() != Some(kind)) {
            let error = match kind {
                Kind::Object => MedeaError::PropertiesWithoutObject,
                Kind::String => MedeaError::ValuesWithoutString,
                _ if keyword.text == "$tuple" => MedeaError::TupleWithoutArray,
                _ => MedeaError::ListWithoutArray,
            };
            findings
                .error(error, &keyword.span())
                .note("the types are listed here", &types.keyword.span());
        }
    }
}
