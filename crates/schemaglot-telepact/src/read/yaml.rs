//! YAML as the same tree that JSON gives, with its own positions.

use std::sync::Arc;

use schemaglot_documents::{NotationError, Problem, ProblemKind, yaml};

use super::pyyaml::PyYaml;
use crate::ir::{CommonError, Findings, Parsed, Source};
use crate::value::tree::Json;
use crate::{Diagnostic, Limits, SchemaError, TelepactError};

pub(super) fn read(source: &Source, limits: &Limits, findings: &mut Findings) -> Option<Arc<Json>> {
    findings.take_parsed(source, source.parse_once("PyYAML", limits, || parse(source, limits)))
}

fn parse(source: &Source, limits: &Limits) -> Result<Parsed, SchemaError> {
    let mut findings = Findings::new(limits);
    let mut package = PyYaml::new(source, &mut findings);
    let (parsed, warnings) =
        yaml::read_trees(source.bytes(), limits, |scalar| package.resolve(scalar))
            .map_err(|problem| error_for(&problem).at(&source.span(problem.span())))?;
    package.finish(&warnings);
    if let Some(start) = parsed.second_document.clone() {
        let error = TelepactError::InvalidYaml("a second document starts here".to_owned());
        findings.error(error, &source.span(start));
    }
    Ok(Parsed { warnings: findings.finish()?, ..parsed })
}

fn error_for(problem: &Problem) -> Diagnostic {
    match problem.kind() {
        ProblemKind::Text(error) => Diagnostic::error(error.clone()),
        ProblemKind::Notation(NotationError::SchemaAliasesTooLarge(limit)) => {
            Diagnostic::error(CommonError::SchemaTooLarge(*limit))
        }
        ProblemKind::Notation(NotationError::InvalidYaml(reason)) => {
            Diagnostic::error(TelepactError::InvalidYaml(reason.clone()))
        }
        other => Diagnostic::error(TelepactError::InvalidYaml(other.to_string())),
    }
}
