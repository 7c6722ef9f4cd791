//! The JSON Schema compiler, and every tool on what it accepts.

#![no_main]

use schemaglot_tests::json_schemas::DRAFTS;

libfuzzer_sys::fuzz_target!(|data: &[u8]| schemaglot_fuzz::compile(&DRAFTS, data));
