//! The reader of JSONC.

#![no_main]

use schemaglot::documents::Notation;

libfuzzer_sys::fuzz_target!(|data: &[u8]| schemaglot_fuzz::read(Notation::Jsonc, data));
