//! Choices among many constants.

use anyhow::Result;
use fastrand::Rng;
use schemaglot::Validator;

use crate::measure::{each, race, times};
use crate::table;

const VALUES: usize = 2000;
const SIZES: [usize; 2] = [100, 1000];

type Constant = fn(usize) -> String;

const KINDS: [(&str, Constant); 5] = [
    ("strings", |n| format!("\"code-{n}\"")),
    ("integers", |n| (1000 + 3 * n).to_string()),
    ("fractions", |n| format!("{}.5", 1000 + n)),
    ("arrays", |n| format!("[{}, true]", 1000 + n)),
    ("objects", |n| format!("{{\"id\": {}, \"on\": true}}", 1000 + n)),
];

/// A list of the choice, and a document with random members.
fn case(keyword: &str, constant: Constant, size: usize) -> Result<[(Validator, String); 1]> {
    let member =
        |n| if keyword == "enum" { constant(n) } else { format!("{{\"const\": {}}}", constant(n)) };
    let members = Vec::from_iter((0..size).map(member)).join(",");
    let schema = schemaglot::json_schema::compile(&format!(
        "{{\"items\": {{\"{keyword}\": [{members}]}}}}"
    ))?;
    let mut random = Rng::with_seed(0);
    let values = Vec::from_iter((0..VALUES).map(|_| constant(random.usize(..size)))).join(",");
    Ok([(Validator::new(&schema)?, format!("[{values}]"))])
}

pub fn run(rounds: u32) -> Result<()> {
    let mut rows = Vec::new();
    for (name, constant) in KINDS {
        let mut row = vec![name.to_owned()];
        for keyword in ["enum", "oneOf"] {
            let cases = [case(keyword, constant, SIZES[0])?, case(keyword, constant, SIZES[1])?];
            let contestants = cases
                .each_ref()
                .map(|it| each(it, |(validator, text)| validator.is_valid(text.as_bytes())));
            let seconds = race(&contestants, rounds);
            row.extend([
                format!("{:.0}", seconds[1] * 1e9 / VALUES as f64),
                times(seconds[1] / seconds[0]),
            ]);
        }
        rows.push(row);
    }
    let header = [
        "constants",
        "enum of 1,000, ns a value",
        "vs 100",
        "oneOf of 1,000, ns a value",
        "vs 100",
    ];
    table::print("Choices among constants.", &header, &rows);
    Ok(())
}
