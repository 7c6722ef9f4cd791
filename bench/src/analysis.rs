//! Comparing and converting large schemas.

use anyhow::{Context, Result};
use schemaglot::analysis::{Comparer, Mode, Verdict};
use schemaglot::{Loader, Schema};

use crate::measure::{Contestant, race};
use crate::table;

const DEFINITIONS: usize = 1000;
const FUNCTIONS: usize = 200;
const ROUNDS: u32 = 5;

/// Structs that all reach each other, and functions over them. The last struct's `id` has `last_id`.
fn api(last_id: &str) -> Result<Schema> {
    let structs = DEFINITIONS - FUNCTIONS;
    let definition = |index: usize| match index.checked_sub(structs) {
        Some(number) => format!(
            r#"{{"fn.f{number}": {{"s": "struct.S{number}"}}, "->": [{{"Ok_": {{"s": "struct.S{}"}}}}]}}"#,
            3 * number
        ),
        None => format!(
            r#"{{"struct.S{index}": {{"id": "{}", "name": "string?", "next!": "struct.S{}", "others": ["struct.S{}"]}}}}"#,
            if index + 1 == structs { last_id } else { "number" },
            (index + 1) % structs,
            (7 * index + 3) % structs,
        ),
    };
    Ok(schemaglot::compile(&format!(
        "[{}]",
        (0..DEFINITIONS).map(definition).collect::<Vec<_>>().join(",")
    ))?)
}

pub fn run() -> Result<()> {
    let (old, same, changed) = (&api("number")?, &api("number")?, &api("integer")?);
    let (loader, comparer) = (&Loader::new(), &Comparer::new().with_mode(Mode::Full));
    let root = &old.entry("struct.S0")?;
    let medea = &schemaglot::compile(loader.convert(old, "medea")?.text())?;
    let medea_again = &schemaglot::compile(loader.convert(same, "medea")?.text())?;
    let by_function = |new| {
        comparer
            .compare_operations(old, new)
            .context("Telepact has operations")
            .map(|it| it.verdict())
            .ok()
    };
    let mut jobs: Vec<(String, Contestant<'_>)> = vec![
        (
            "compare, unchanged".into(),
            Box::new(|| comparer.compare(old, same).verdict() == Verdict::Compatible),
        ),
        (
            "compare, one break".into(),
            Box::new(|| comparer.compare(old, changed).verdict() == Verdict::Incompatible),
        ),
        (
            "compare by function, unchanged".into(),
            Box::new(|| by_function(same) == Some(Verdict::Compatible)),
        ),
        (
            "compare by function, one break".into(),
            Box::new(|| by_function(changed) == Some(Verdict::Incompatible)),
        ),
        (
            "compare as Medea, unchanged".into(),
            Box::new(|| comparer.compare(medea, medea_again).verdict() == Verdict::Compatible),
        ),
    ];

    for target in ["medea", "teleport", "teleport-2013", "telepact-2025", "json-schema"] {
        jobs.push((
            format!("convert to {target}"),
            Box::new(move || loader.convert(root, target).is_ok()),
        ));
    }
    let (names, contestants): (Vec<_>, Vec<_>) = jobs.into_iter().unzip();
    let rows = names
        .into_iter()
        .zip(race(&contestants, ROUNDS))
        .map(|(name, seconds)| vec![name, format!("{:.0}", seconds * 1e3)]);
    table::print(
        "A Telepact schema of 1,000 recursive definitions.",
        &["job", "ms"],
        &rows.collect::<Vec<_>>(),
    );
    Ok(())
}
