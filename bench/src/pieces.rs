//! `Validator::incremental`, against `validate_reader` and against itself with ten times the pieces.

use std::hint::black_box;

use schemaglot::Validator;

use crate::data::Set;
use crate::measure::{Contestant, race, times};
use crate::table;

fn in_pieces<'a>(validator: &'a Validator, text: &'a [u8], size: usize) -> Contestant<'a> {
    Box::new(move || {
        let mut check = validator.incremental();
        black_box(text).chunks(size).all(|it| check.feed(it).is_ok()) && check.finish().is_ok()
    })
}

pub fn run(sets: &[Set], rounds: u32) {
    let row = |Set { name, text, validators, .. }: &Set| {
        let validator = &validators[0];
        let contestants = [
            Box::new(|| validator.validate_reader(black_box(&text[..])).is_ok()),
            in_pieces(validator, text, 16 << 10),
            in_pieces(validator, text, 10),
            in_pieces(validator, text, 1),
        ];
        let seconds = race(&contestants, rounds);
        let share = format!("{:.0}%", 100.0 * seconds[0] / seconds[1]);
        vec![name.clone(), share, times(seconds[3] / seconds[2])]
    };
    let rows = Vec::from_iter(sets.iter().filter(|it| !it.has_lines).map(row));
    let header = ["data", "16 kB pieces vs validate_reader", "time of 1 byte vs 10 bytes a piece"];
    table::print("A text in pieces.", &header, &rows);
}
