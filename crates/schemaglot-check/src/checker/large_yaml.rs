//! Checking a large YAML text as a stream. Its whole structure would take many times its size.

use std::io::{self, Read};
use std::ops::ControlFlow;

use schemaglot::documents::yaml::JsonStream;
use schemaglot::value::Location;
use schemaglot::{Diagnostic, Report};

use super::Judge;
use super::beside::read_together;
use super::job::{Interruption, Job};
use super::judge::Verdict;

/// A larger YAML file is data, whatever the size of its documents.
const MAX_STRUCTURED_BYTES: usize = 4 << 20;
/// A file with more findings has many documents, and those are small enough to read one by one.
const MAX_KEPT_FINDINGS: usize = 10_000;

/// The findings of a whole file, each with the index of its document. None is passed on before the
/// end, since the stream may yet fail.
struct Findings {
    documents: usize,
    reports: Vec<(usize, Report)>,
    advice: Vec<(usize, Vec<Diagnostic>)>,
}

impl Job<'_, '_, '_> {
    /// Judges each document of a large text, or else does nothing and gives `false`.
    pub(super) fn judge_large_yaml(
        &mut self,
        judge: &Judge,
        text: &[u8],
    ) -> Result<bool, Interruption> {
        // A manifest of another kind is told by its JSON, which a stream does not keep.
        if text.len() <= MAX_STRUCTURED_BYTES || judge.skips_other_kinds {
            return Ok(false);
        }
        let stream = || JsonStream::new(text, judge.validator.limits());
        let Some(Findings { documents, reports, advice }) = self.findings(judge, stream()) else {
            return Ok(false);
        };
        let violations = reports.iter().flat_map(|(_, report)| report.violations());
        let of_advice = advice.iter().flat_map(|(_, all)| all).filter_map(Diagnostic::location);
        let offsets = Vec::from_iter(
            violations.filter_map(|it| it.location()).chain(of_advice).map(Location::offset),
        );
        let places =
            if offsets.is_empty() { Some(Default::default()) } else { stream().locate(offsets) };
        let Some(places) = places else { return Ok(false) };
        let in_yaml = |in_json: &Location| places[&in_json.offset()].clone();

        let (mut reports, mut advice) =
            (reports.into_iter().peekable(), advice.into_iter().peekable());
        for index in 0..documents {
            let own_advice = advice.next_if(|&(own, _)| own == index).map(|(_, all)| all);
            let is_denied = self.advise(judge, own_advice.unwrap_or_default(), in_yaml)?;
            let report =
                reports.next_if(|&(own, _)| own == index).map(|(_, it)| it.map_locations(in_yaml));
            let line = report
                .as_ref()
                .and_then(|it| it.violations()[0].location())
                .map_or(1, Location::line);
            self.conclude(judge, report.map_or(Ok(()), Err), is_denied, line, b"")?;
        }
        Ok(true)
    }

    /// It gives nothing if only the structure of the text can tell what is wrong with it, or where.
    fn findings(&self, judge: &Judge, mut stream: JsonStream<'_>) -> Option<Findings> {
        let validate = |json: &mut dyn Read| reports(judge, json, !self.checker.keeps_texts);
        let (found, advice) = match self.wants_advice(judge) {
            true => read_together(stream, validate, |json| advice(judge, json)).ok()?,
            false => (validate(&mut stream), Some(Vec::new())),
        };
        Some(Findings { advice: advice?, ..found? })
    }
}

fn reports(judge: &Judge, json: &mut dyn Read, may_report: bool) -> Option<Findings> {
    let (mut found, mut errors) =
        (Findings { documents: 0, reports: Vec::new(), advice: Vec::new() }, 0);
    let take = |verdict: Verdict| {
        if let Err(report) = verdict {
            errors += report.violations().len();
            let has_places = report
                .violations()
                .iter()
                .all(|it| it.location().is_some() && it.syntax_error().is_none());
            if !may_report || !has_places || errors > MAX_KEPT_FINDINGS {
                return Err(io::Error::other("this needs the structure"));
            }
            found.reports.push((found.documents, report));
        }
        found.documents += 1;
        Ok(())
    };
    judge.validator.validate_each(json, take).ok().map(|()| found)
}

fn advice(judge: &Judge, json: &mut dyn Read) -> Option<Vec<(usize, Vec<Diagnostic>)>> {
    let (mut found, mut index, mut is_whole) = (Vec::new(), 0, true);
    let take = |advice: Vec<Diagnostic>| {
        // Advice with no place says that the search has stopped, so later documents would get none.
        is_whole =
            found.len() < MAX_KEPT_FINDINGS && advice.iter().all(|it| it.location().is_some());
        found.extend((!advice.is_empty()).then_some((index, advice)));
        index += 1;
        if is_whole { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    };
    judge.adviser.advise_each(json, "", take).ok()?;
    is_whole.then_some(found)
}
