//! YAML, TOML and JSONC: any text gives JSON or a problem, and every place is in the text.

#![no_main]

use std::sync::LazyLock;

use fastrand::Rng;
use schemaglot::Validator;
use schemaglot_tests::notations;

static VALIDATOR: LazyLock<Validator> = LazyLock::new(|| {
    let schema = schemaglot::compile(r#"{"Map": {"Array": {"Map": "Boolean"}}}"#);
    Validator::new(&schema.expect("it compiles")).expect("it can be run")
});

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    for notation in notations::ALL {
        let text = match data {
            [0, seed, place, removed, inserted @ ..] => {
                let random = &mut Rng::with_seed((*seed).into());
                let text = notations::spell(&notations::value(random, 3, &mut 0), notation, random);
                schemaglot_fuzz::edited(text.into_bytes(), *place, *removed, inserted)
            }
            _ => data.to_vec(),
        };
        notations::reader_survives(notation, &VALIDATOR, &text);
    }
});
