//! Checking a large YAML text as a stream. Its whole structure would take many times its size.

use std::io;

use schemaglot::Report;
use schemaglot::documents::yaml::JsonStream;
use schemaglot::value::Location;

use super::Judge;
use super::job::{Interruption, Job};

/// A larger YAML file is data, whatever the size of its documents.
const MAX_STRUCTURED_BYTES: usize = 4 << 20;
/// A file with more errors has many documents, and those are small enough to read one by one.
const MAX_KEPT_ERRORS: usize = 10_000;

/// The verdicts of a whole file. None is passed on before the end, since the stream may yet fail.
#[derive(Default)]
struct Verdicts {
    documents: usize,
    /// Each with the index of its document.
    reports: Vec<(usize, Report)>,
}

impl Job<'_, '_, '_> {
    /// Judges each document of a large text, or else does nothing and gives `false`.
    pub(super) fn judge_large_yaml(
        &mut self,
        judge: &Judge,
        text: &[u8],
    ) -> Result<bool, Interruption> {
        if text.len() <= MAX_STRUCTURED_BYTES {
            return Ok(false);
        }
        // These need the JSON of an invalid document, which a stream does not keep.
        let may_report = !self.checker.keeps_texts && !judge.skips_other_kinds;
        let Some(Verdicts { documents, reports }) = verdicts(judge, text, may_report) else {
            return Ok(false);
        };
        let mut reports = reports.into_iter().peekable();
        for index in 0..documents {
            match reports.next_if(|&(own, _)| own == index) {
                Some((_, report)) => {
                    let line = report.violations()[0].location().map_or(1, Location::line);
                    self.take(judge, Err(report), line, b"")?;
                }
                None => self.take(judge, Ok(()), 1, b"")?,
            }
        }
        Ok(true)
    }
}

/// It gives nothing if only the structure of the text can tell what is wrong with it, or where.
fn verdicts(judge: &Judge, text: &[u8], may_report: bool) -> Option<Verdicts> {
    let stream = || JsonStream::new(text, judge.validator.limits());
    let (mut found, mut offsets) = (Verdicts::default(), Vec::new());
    let take = |verdict: Result<(), Report>| {
        if let Err(report) = verdict {
            for violation in report.violations() {
                let place = violation.location().filter(|_| violation.syntax_error().is_none());
                match place {
                    Some(place) if may_report && offsets.len() < MAX_KEPT_ERRORS => {
                        offsets.push(place.offset());
                    }
                    _ => return Err(io::Error::other("this needs the structure")),
                }
            }
            found.reports.push((found.documents, report));
        }
        found.documents += 1;
        Ok(())
    };
    judge.validator.validate_each(stream(), take).ok()?;
    if !offsets.is_empty() {
        let places = stream().locate(offsets)?;
        let in_yaml = |in_json: &Location| places[&in_json.offset()].clone();
        let reports = found.reports.into_iter();
        found.reports =
            reports.map(|(index, report)| (index, report.map_locations(in_yaml))).collect();
    }
    Some(found)
}
