//! The JSON Type Definition compiler, and every tool on what it accepts.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| schemaglot_fuzz::compile(&["jtd"], data));
