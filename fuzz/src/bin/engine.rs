//! Every path of the engine against the oracle, on a random schema.

#![no_main]

use fastrand::Rng;
use schemaglot::{Limits, Validator};
use schemaglot_tests::{documents, properties, schemas};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [high, low, mode, place, removed, rest @ ..] = data else { return };
    let mut random = Rng::with_seed(u16::from_be_bytes([*high, *low]).into());
    let graph = if low & 1 == 0 { schemas::graph } else { schemas::graph_with_logic };
    let schema = graph(&mut random);
    let limits = Limits::new().with_max_depth(if mode & 6 == 0 { 3 } else { 40 });
    let validator = Validator::new(&schema).expect("it can be run").with_limits(limits);
    let text = if mode & 1 == 0 {
        rest.to_vec()
    } else {
        let sample = documents::around(&schema, &mut Rng::with_seed((*mode).into()), 1).remove(0);
        schemaglot_fuzz::edited(sample, *place, *removed, rest)
    };
    properties::engine_agrees(&validator, &text, [usize::from(mode >> 1) + 1]);
});
