//! Telepact's binary encoding, as a server and as a client read it.

#![no_main]

use std::sync::LazyLock;

use fastrand::Rng;
use schemaglot_fuzz::{edited, nested, on_a_small_stack};
use schemaglot_tests::echo::Echo;

static ECHO: LazyLock<Echo> = LazyLock::new(Echo::default);

// A first byte of 0 makes it an edit to a sound message, 1 nests a body, and 2 is a body as it is.
libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let message = match data {
        [0, seed, place, removed, inserted @ ..] => {
            edited(ECHO.message(&mut Rng::with_seed((*seed).into())), *place, *removed, inserted)
        }
        [1, times, rest @ ..] => ECHO.with_body(&nested(rest, *times)),
        [2, body @ ..] => ECHO.with_body(body),
        _ => data.to_vec(),
    };
    on_a_small_stack(|| ECHO.survives(&message));
});
