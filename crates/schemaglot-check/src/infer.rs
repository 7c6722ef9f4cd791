//! Learning a schema from files.

use std::io::{self, Read};

use schemaglot::analysis::Inferrer;
use schemaglot::value::SyntaxError;
use schemaglot::{Report, SchemaError};
use schemaglot_engine::value::scan::Tokens;

use crate::{Files, Input, Layout};

/// What ends the reading of an input.
enum Fault {
    Unreadable(io::Error),
    Malformed(SchemaError),
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        Self::Unreadable(error)
    }
}

/// Shows `inferrer` every document of `files`. JSON Lines stream, and any other file is held.
///
/// ```
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("events.jsonl");
/// std::fs::write(&path, "{\"id\": 1}\n{\"id\": 2}\n")?;
///
/// let mut inferrer = schemaglot_check::schemaglot::analysis::Inferrer::new();
/// schemaglot_check::learn(&mut inferrer, &schemaglot_check::Finder::new().find([&path]))?;
/// assert_eq!(inferrer.documents(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Stops at the first input that cannot be read or is malformed, and fails if there is no document.
pub fn learn(inferrer: &mut Inferrer, files: &Files) -> Result<(), SchemaError> {
    for input in files.inputs() {
        learn_from(inferrer, input).map_err(|fault| match fault {
            Fault::Unreadable(error) => input.failure(&error).into(),
            Fault::Malformed(error) => error,
        })?;
    }
    if inferrer.documents() == 0 { Err(files.no_documents().into()) } else { Ok(()) }
}

fn learn_from(inferrer: &mut Inferrer, input: &Input) -> Result<(), Fault> {
    let (validator, reader) = (inferrer.validator().clone(), input.open(&|_| {})?);
    let malformed = |report: Report| {
        Fault::Malformed(report.violations()[0].to_diagnostic(input.name()).into())
    };
    if input.layout() == Layout::Lines {
        return validator.lines(reader).with_jobs(1).try_for_each(|line| {
            line.validate().and_then(|()| inferrer.add(line.json())).map_err(malformed)
        });
    }
    let (mut text, limit) = (Vec::new(), validator.limits().max_held_bytes());
    if reader.take((limit as u64).saturating_add(1)).read_to_end(&mut text)? > limit {
        return Err(malformed(SyntaxError::TooLarge(limit).into()));
    }
    match input.layout() {
        Layout::Notation(notation) => notation.read(&text, validator.limits()).try_for_each(|it| {
            let document =
                it.map_err(|it| Fault::Malformed(it.to_diagnostic(input.name()).into()))?;
            inferrer.add(document.json()).map_err(malformed)
        }),
        Layout::Stream => {
            validator.validate_each(&text[..], |verdict| verdict.map_err(malformed))?;
            let text = String::from_utf8_lossy(&text);
            let mut tokens = Tokens::new(text.trim_start_matches('\u{FEFF}'));
            while tokens.peek() != 0 {
                let start = tokens.at;
                tokens.skip();
                inferrer.add(tokens.since(start).as_bytes()).map_err(malformed)?;
            }
            Ok(())
        }
        _ => inferrer.add(&text).map_err(malformed),
    }
}
