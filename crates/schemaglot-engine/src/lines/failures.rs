//! Counting the invalid lines of a chunk by how they fail.

use foldhash::HashMap;
use schemaglot_value::Cursor;

use crate::{Report, Tally, Validator};

/// So many ways to fail are remembered from one chunk to the next.
const MAX_KNOWN: usize = 256;

/// Some lines with one footprint.
struct Alike {
    report: Report,
    count: u64,
    /// How many lines of the chunk come before the first.
    first: u64,
}

#[derive(Default)]
pub(super) struct Failures {
    by_footprint: HashMap<u64, Alike>,
    valid: u64,
    /// While lines fail, it does not pay to try the faster check first.
    last_has_failed: bool,
}

impl Failures {
    /// Counts a line, or else gives `false` and leaves it to be explained in its turn.
    pub(super) fn add(&mut self, validator: &Validator, line: &str, lines_before: u64) -> bool {
        let is_valid = !self.last_has_failed && validator.check_text(line).is_some();
        let outcome = if is_valid { Ok(()) } else { validator.footprint(line) };
        self.last_has_failed = outcome.is_err();
        let footprint = match outcome {
            Ok(()) => {
                self.valid += 1;
                return true;
            }
            Err(None) => return false,
            Err(Some(footprint)) => footprint,
        };
        if let Some(alike) = self.by_footprint.get_mut(&footprint) {
            alike.first = if alike.count == 0 { lines_before } else { alike.first };
            alike.count += 1;
            return true;
        }
        let has_room = self.by_footprint.len() < MAX_KNOWN;
        let report = has_room.then(|| validator.explain(line.as_bytes(), Cursor::START).err());
        let Some(report) = report.flatten() else { return false };
        self.by_footprint.insert(footprint, Alike { report, count: 1, first: lines_before });
        true
    }

    /// Makes ready for the next chunk.
    pub(super) fn clear(&mut self) {
        if self.by_footprint.len() == MAX_KNOWN {
            self.by_footprint.retain(|_, alike| alike.count > 1);
        }
        self.by_footprint.values_mut().for_each(|alike| alike.count = 0);
        self.valid = 0;
    }

    /// Adds the lines of a chunk that starts at `first_line`.
    pub(super) fn add_to(&self, tally: &mut Tally, first_line: u64) {
        let mut all: Vec<&Alike> =
            self.by_footprint.values().filter(|alike| alike.count > 0).collect();
        all.sort_unstable_by_key(|alike| alike.first);
        for Alike { report, count, first } in all {
            tally.add_alike(report, first_line + first, *count);
        }
        tally.valid += self.valid;
    }
}
