//! Patterns: any text is refused, or gets one verdict from both engines.

#![no_main]

use fastrand::Rng;
use schemaglot_tests::patterns;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let random = &mut Rng::with_seed(
        data.iter().fold(0, |sum: u64, &it| sum.wrapping_mul(31).wrapping_add(it.into())),
    );
    let pattern = match data {
        [0, _, place, removed, inserted @ ..] => schemaglot_fuzz::edited(
            patterns::pattern(random, true).into_bytes(),
            *place,
            *removed,
            inserted,
        ),
        [1, times, rest @ ..] => schemaglot_fuzz::nested(rest, *times),
        _ => data.to_vec(),
    };
    let (pattern, text) = (String::from_utf8_lossy(&pattern), patterns::text(random));
    schemaglot_fuzz::on_a_small_stack(|| patterns::engines_agree(&pattern, &text));
});
