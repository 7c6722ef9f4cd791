//! Choices among many constants.

use anyhow::Result;
use fastrand::Rng;
use schemaglot::Validator;

use crate::measure::{Contestant, race, times};
use crate::table;

const VALUES: usize = 2000;
const SIZES: [usize; 4] = [10, 100, 1000, 10_000];

type Constant = fn(usize) -> String;

const KINDS: [(&str, Constant); 5] = [
    ("strings", |n| format!("\"code-{n}\"")),
    ("integers", |n| (1000 + 3 * n).to_string()),
    ("fractions", |n| format!("{}.5", 1000 + n)),
    ("arrays", |n| format!("[{}, true]", 1000 + n)),
    ("objects", |n| format!("{{\"id\": {}, \"on\": true}}", 1000 + n)),
];

/// A list of the choice, and a document with random members.
fn case(keyword: &str, constant: Constant, size: usize) -> Result<(Validator, String)> {
    let member =
        |n| if keyword == "enum" { constant(n) } else { format!("{{\"const\": {}}}", constant(n)) };
    let members = Vec::from_iter((0..size).map(member)).join(",");
    let schema = schemaglot::json_schema::compile(&format!(
        "{{\"items\": {{\"{keyword}\": [{members}]}}}}"
    ))?;
    let mut random = Rng::with_seed(0);
    let values = Vec::from_iter((0..VALUES).map(|_| constant(random.usize(..size)))).join(",");
    Ok((Validator::new(&schema)?, format!("[{values}]")))
}

pub fn run(rounds: u32) -> Result<()> {
    let mut rows = Vec::new();
    for (name, constant) in KINDS {
        for keyword in ["enum", "oneOf"] {
            let mut contestants: Vec<Contestant<'_>> = Vec::new();
            for size in SIZES {
                let (validator, text) = case(keyword, constant, size)?;
                contestants.push(Box::new(move || validator.is_valid(text.as_bytes())));
            }
            let seconds = race(&contestants, rounds);
            let growth = seconds.windows(2).map(|pair| pair[1] / pair[0]).fold(0.0, f64::max);
            let mut row = vec![format!("`{keyword}` of {name}")];
            row.extend(seconds.iter().map(|all| format!("{:.0}", all * 1e9 / VALUES as f64)));
            row.push(times(growth));
            rows.push(row);
        }
    }
    let header = ["choice", "10", "100", "1,000", "10,000", "worst tenfold step"];
    table::print("Choices among so many constants, ns a value.", &header, &rows);
    Ok(())
}
