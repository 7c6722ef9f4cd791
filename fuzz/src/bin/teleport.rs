//! The Teleport compiler, and every tool on what it accepts.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| schemaglot_fuzz::compile(
    &["teleport", "teleport-2013", "teleport-2016"],
    data
));
