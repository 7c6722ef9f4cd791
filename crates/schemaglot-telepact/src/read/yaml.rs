//! YAML as the same tree that JSON gives, with its own positions.

use schemaglot_documents::{NotationError, Problem, ProblemKind, yaml};

use super::pyyaml::PyYaml;
use crate::ir::{CommonError, Findings, Source};
use crate::value::tree::Json;
use crate::{Limits, TelepactError};

pub(super) fn parse(source: &Source, limits: &Limits, findings: &mut Findings) -> Option<Json> {
    let mut package = PyYaml::new(source, findings);
    match yaml::read_tree(source.bytes(), limits, |scalar| package.resolve(scalar)) {
        Ok((json, warnings)) => {
            package.finish(&warnings);
            findings.check_keys(source, json)
        }
        Err(problem) => {
            report(&problem, source, findings);
            None
        }
    }
}

fn report(problem: &Problem, source: &Source, findings: &mut Findings) {
    let span = &source.span(problem.span());
    match problem.kind() {
        ProblemKind::Text(error) => findings.error(error.clone(), span),
        ProblemKind::Notation(NotationError::AliasesTooLarge(limit)) => {
            findings.error(CommonError::SchemaTooLarge(*limit), span)
        }
        ProblemKind::Notation(NotationError::InvalidYaml(reason)) => {
            findings.error(TelepactError::InvalidYaml(reason.clone()), span)
        }
        other => findings.error(TelepactError::InvalidYaml(other.to_string()), span),
    };
}
