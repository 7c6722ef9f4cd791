//! What the targets share.

use std::sync::LazyLock;

use fastrand::Rng;
use schemaglot::Validator;
use schemaglot::documents::Notation;
use schemaglot_tests::{notations, properties, schemas};

/// Runs `work` with as little stack as a program's main thread has on Windows.
pub fn on_a_small_stack(work: impl FnOnce() + Send) {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(1 << 20);
        thread.spawn_scoped(scope, work).expect("a thread can be started");
    });
}

/// Any text gives JSON or a problem, and every place is in the text. If `data` starts with a NUL,
/// it is an edit to a random document. If it starts with a 1, a part of it is repeated, so that it nests.
pub fn read(notation: Notation, data: &[u8]) {
    static VALIDATOR: LazyLock<Validator> = LazyLock::new(|| {
        let schema = schemaglot::compile(r#"{"Map": {"Array": {"Map": "Boolean"}}}"#);
        Validator::new(&schema.expect("it compiles")).expect("it can be run")
    });
    let text = match data {
        [0, seed, place, removed, inserted @ ..] => {
            let random = &mut Rng::with_seed((*seed).into());
            let text = notations::spell(&notations::value(random, 3, &mut 0), notation, random);
            edited(text.into_bytes(), *place, *removed, inserted)
        }
        [1, times, rest @ ..] => nested(rest, *times),
        _ => data.to_vec(),
    };
    on_a_small_stack(|| notations::reader_survives(notation, &VALIDATOR, &text));
}

/// Bytes of 1 cut `data` into parts, and every second part is repeated.
pub fn nested(data: &[u8], times: u8) -> Vec<u8> {
    let parts = data.split(|&it| it == 1).enumerate();
    parts
        .flat_map(|(index, part)| part.repeat(if index % 2 == 1 { times.into() } else { 1 }))
        .collect()
}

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
