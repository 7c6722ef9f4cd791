//! simdjson, the C++ parser, where the build has found it.

use crate::measure::Contestant;

#[cfg(simdjson)]
unsafe extern "C" {
    fn simdjson_parses(padded: *const u8, length: usize) -> bool;
    safe fn simdjson_version() -> *const std::ffi::c_char;
}

#[cfg(simdjson)]
pub fn contestant(documents: &[&[u8]]) -> Option<Contestant<'static>> {
    // It reads up to 64 bytes past a document, which here are the next ones or padding.
    let text = [&documents.concat()[..], &[b' '; 64]].concat();
    let lengths: Vec<usize> = documents.iter().map(|it| it.len()).collect();
    Some(Box::new(move || {
        // SAFETY: each document lies in `text` with 64 bytes after it, and one thread runs this.
        let parses = |start: usize, &length| {
            unsafe { simdjson_parses(text[start..].as_ptr(), length) }.then_some(start + length)
        };
        lengths.iter().try_fold(0, parses).is_some()
    }))
}

#[cfg(simdjson)]
pub fn note() -> String {
    // SAFETY: it points to a static C string.
    let version = unsafe { std::ffi::CStr::from_ptr(simdjson_version()) };
    format!("simdjson is {}.", version.to_string_lossy().replace('"', ""))
}

#[cfg(not(simdjson))]
pub fn contestant(_: &[&[u8]]) -> Option<Contestant<'static>> {
    None
}

#[cfg(not(simdjson))]
pub fn note() -> String {
    "simdjson is skipped: install libsimdjson-dev, or set SIMDJSON_DIR, and rebuild.".to_owned()
}
