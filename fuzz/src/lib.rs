//! What the targets for the dialects share.

use fastrand::Rng;
use schemaglot_tests::{properties, schemas};

/// Compiles `data` as it is. If it starts with a NUL, it is an edit to a random schema instead,
/// which reaches the checks and the tools far more often.
pub fn compile(dialects: &[&str], data: &[u8]) {
    let dialect = dialects[data.len() % dialects.len()];
    let [0, high, low, place, removed, inserted @ ..] = data else {
        return properties::compiler_survives(dialect, "schema", data);
    };
    let mut random = Rng::with_seed(u16::from_be_bytes([*high, *low]).into());
    let written_in = if dialect == "telepact" { "telepact-2026" } else { dialect };
    let text = schemas::text(&mut random, written_in).into_bytes();
    properties::compiler_survives(dialect, "schema", &edited(text, *place, *removed, inserted));
}

/// Replaces up to 15 bytes, at `place` in 256 of the way through.
pub fn edited(mut text: Vec<u8>, place: u8, removed: u8, inserted: &[u8]) -> Vec<u8> {
    let at = text.trim_ascii_end().len() * usize::from(place) / 256;
    text.splice(at..text.len().min(at + usize::from(removed % 16)), inserted.iter().copied());
    text
}
