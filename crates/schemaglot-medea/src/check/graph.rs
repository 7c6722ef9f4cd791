//! The checks on how schemata refer to each other.

use super::Names;
use crate::MedeaError;
use crate::ir::Findings;
use crate::syntax::{Definition, PRIMITIVES, START, Token};
use crate::value::text::{Quoted, did_you_mean_type};

/// The error for an identifier in some position that names nothing.
type Undefined = fn(Quoted) -> MedeaError;

pub(super) fn check(schemata: &[Definition<'_>], names: &Names<'_>, findings: &mut Findings) {
    let mut is_referred_to = vec![false; schemata.len()];
    for (reference, undefined) in schemata.iter().flat_map(references) {
        if let Some(&index) = names.get(reference.text) {
            is_referred_to[index] = true;
        } else if reference.primitive().is_none() {
            let defined = schemata.iter().map(|schema| schema.name.text);
            let candidates = PRIMITIVES.iter().map(|&(name, _)| name).chain(defined);
            findings
                .error(undefined(reference.text.into()), &reference.span())
                .help(|| did_you_mean_type(reference.text, candidates));
        }
    }
    check_typing(schemata, names, findings);
    for Definition { name, .. } in schemata {
        if name.text != START && !is_referred_to[names[name.text]] {
            findings.error(MedeaError::IsolatedSchema(name.text.into()), &name.span());
        }
    }
}

pub(crate) fn references<'a>(schema: &Definition<'a>) -> Vec<(Token<'a>, Undefined)> {
    let mut all = Vec::new();
    let mut add = |tokens: &[Token<'a>], undefined: Undefined| {
        all.extend(tokens.iter().map(|&token| (token, undefined)));
    };
    add(schema.alternatives(), MedeaError::UndefinedType);
    if let Some(list) = &schema.list {
        add(list.element.as_slice(), MedeaError::UndefinedElement);
    }
    if let Some(tuple) = &schema.tuple {
        add(&tuple.items, MedeaError::UndefinedPosition);
    }
    if let Some(properties) = &schema.properties {
        for property in &properties.sections {
            add(property.schema.as_slice(), MedeaError::UndefinedProperty);
        }
        add(properties.additional.as_slice(), MedeaError::UndefinedAdditional);
    }
    all
}

/// Reports each `$type` line that closes a cycle.
fn check_typing(schemata: &[Definition<'_>], names: &Names<'_>, findings: &mut Findings) {
    #[derive(Clone, Copy, PartialEq)]
    enum Visit {
        Unseen,
        Open,
        Done,
    }
    let mut visits = vec![Visit::Unseen; schemata.len()];
    let mut path: Vec<(usize, usize)> = (0..schemata.len()).rev().map(|index| (index, 0)).collect();
    while let Some((index, next)) = path.pop() {
        let line =
            schemata[index].alternatives().get(next).filter(|_| visits[index] != Visit::Done);
        let Some(line) = line else {
            visits[index] = Visit::Done;
            continue;
        };
        visits[index] = Visit::Open;
        path.push((index, next + 1));
        match names.get(line.text).map(|&target| (target, visits[target])) {
            Some((target, Visit::Unseen)) => path.push((target, 0)),
            Some((target, Visit::Open)) => {
                findings
                    .error(MedeaError::CircularTyping(line.text.into()), &line.span())
                    .note("the circle starts here", &schemata[target].name.span());
            }
            _ => {}
        }
    }
}
