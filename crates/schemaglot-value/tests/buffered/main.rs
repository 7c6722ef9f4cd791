//! Behind `flatten`, a tag or `untagged`, the reader gives what `serde_json` gives.
//!
//! Only Base64, a local time or a `Number` makes the reader try other forms in serde's buffers, and
//! `serde_json` knows none of them. So each document is spelt twice: the reader gets those values as a
//! schema has them, and `serde_json` gets them in the form that their Rust types take.

mod documents;
mod models;

use std::cell::Cell;
use std::fmt::Debug;

use fastrand::Rng;
use schemaglot_value::{Value, typed};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer};

use documents::{EXTRA_DIGITS, Spellings};
use models::*;

thread_local! {
    static READINGS: Cell<u64> = const { Cell::new(0) };
}

/// Counts how often a document is read. Only `typed::buffered` reads one twice.
struct Counted<T>(T);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Counted<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        READINGS.set(READINGS.get() + 1);
        T::deserialize(deserializer).map(Self)
    }
}

/// Reads a document both ways, and tells whether it fits `T`.
fn assert_same_outcome<T: Debug + DeserializeOwned>(spellings: &Spellings) -> bool {
    let Spellings { ours: text, theirs: their_text, natives } = spellings;
    let mut guide = |offset| natives.get(&offset).copied();
    let ours = typed::read::<Counted<T>>(text, 8, Some(&mut guide)).map(|Counted(value)| value);
    match (ours, serde_json::from_str::<T>(their_text)) {
        (Ok(ours), Ok(theirs)) => {
            let expected =
                format!("{theirs:?}").replace(".5 exactly", &format!(".5{EXTRA_DIGITS} exactly"));
            assert_eq!(format!("{ours:?}"), expected, "from {text}");
            true
        }
        (Err(_), Err(_)) => false,
        (ours, theirs) => panic!("from {text}: {ours:?}, not {theirs:?}"),
    }
}

/// `SCHEMAGLOT_EFFORT=100` tries a hundred times as many seeds.
fn assert_agreement<T: Debug + DeserializeOwned>(templates: &[&str]) {
    // With its feature `arbitrary_precision`, `serde_json` cannot read a float from a buffer.
    if serde_json::from_str::<serde_json::Number>("1e999").is_ok() {
        return;
    }
    let effort: u64 = std::env::var("SCHEMAGLOT_EFFORT").map_or(1, |text| text.parse().unwrap());
    let seeds = 300 * effort;
    let (mut read_again, mut fitting_mutants) = (0, 0);
    for seed in 0..seeds {
        let random = &mut Rng::with_seed(seed);
        let template = templates[random.usize(..templates.len())];
        let mut document: Value = template.replace("LEAVES", LEAVES).parse().unwrap();
        documents::shuffle_members(&mut document, random);

        READINGS.set(0);
        assert!(assert_same_outcome::<T>(&Spellings::of(&document, random)), "{document}");
        read_again += u64::from(READINGS.get() > 1);

        for _ in 0..random.u8(1..4) {
            documents::mutate(&mut document, random);
        }
        fitting_mutants += u64::from(assert_same_outcome::<T>(&Spellings::of(&document, random)));
    }
    assert!(read_again > seeds / 5, "only {read_again} documents were read again");
    assert!(0 < fitting_mutants && fitting_mutants < seeds, "{fitting_mutants} mutants fit");
}

#[test]
fn an_externally_tagged_enum() {
    assert_agreement::<Buffered<External>>(&[
        r#""Unit""#,
        r#"{"Unit": null}"#,
        r#"{"Newtype": {LEAVES}}"#,
        r#"{"Tuple": ["<data>", "<number>"]}"#,
        r#"{"Struct": {"buffer": "<buffer>", "text": "<text>", "time": "<time>"}}"#,
    ]);
}

#[test]
fn an_internally_tagged_enum() {
    assert_agreement::<Internal>(&[
        r#"{"tag": "Unit"}"#,
        r#"{"tag": "Newtype", LEAVES}"#,
        r#"{"tag": "Struct", "buffer": "<buffer>", "text": "<text>", "time": "<time>"}"#,
    ]);
}

#[test]
fn an_adjacently_tagged_enum() {
    assert_agreement::<Adjacent>(&[
        r#"{"tag": "Unit"}"#,
        r#"{"tag": "Newtype", "content": {LEAVES}}"#,
        r#"{"tag": "Tuple", "content": ["<data>", "<number>"]}"#,
        r#"{"tag": "Struct", "content": {"buffer": "<buffer>", "text": "<text>", "time": "<time>"}}"#,
    ]);
}

#[test]
fn an_untagged_enum() {
    assert_agreement::<Untagged>(&[
        "null",
        "{LEAVES}",
        r#"["<data>", "<number>"]"#,
        r#"{"buffer": "<buffer>", "text": "<text>", "time": "<time>"}"#,
    ]);
}

#[test]
fn a_list_of_untagged_enums() {
    assert_agreement::<Vec<Untagged>>(&[
        r#"[{LEAVES}, null, ["<data>", "<number>"]]"#,
        r#"[{"buffer": "<buffer>", "text": "<text>", "time": "<time>"}, {LEAVES}]"#,
    ]);
}

#[test]
fn a_flattened_struct() {
    assert_agreement::<Flat<Leaves>>(&[r#"{"id": 1, LEAVES}"#]);
    assert_agreement::<Flat<Flat<Leaves>>>(&["{LEAVES}"]);
}

#[test]
fn a_flattened_map() {
    assert_agreement::<WithRest>(&["{LEAVES}", r#"{LEAVES, "a": "<data>", "b": "<data>"}"#]);
}

#[test]
fn a_flattened_enum() {
    assert_agreement::<Flat<External>>(&[
        r#"{"id": 1, "Unit": null}"#,
        r#"{"id": 1, "Newtype": {LEAVES}}"#,
        r#"{"id": 1, "Tuple": ["<data>", "<number>"]}"#,
        r#"{"Struct": {"buffer": "<buffer>", "text": "<text>", "time": "<time>"}}"#,
    ]);
    assert_agreement::<Flat<Internal>>(&[r#"{"id": 1, "tag": "Newtype", LEAVES}"#]);
    assert_agreement::<Flat<Adjacent>>(&[r#"{"tag": "Tuple", "content": ["<data>", "<number>"]}"#]);
    assert_agreement::<Flat<Untagged>>(&[r#"{"id": 1, LEAVES}"#]);
}

#[test]
fn a_flattened_option() {
    assert_agreement::<Flat<Option<Leaves>>>(&[r#"{"id": 1}"#, r#"{"id": 1, LEAVES}"#]);
    assert_agreement::<Flat<Option<Internal>>>(&[r#"{"id": 1, "tag": "Newtype", LEAVES}"#]);
}

#[test]
fn a_flattened_option_of_an_untagged_enum() {
    assert_agreement::<Flat<Option<Untagged>>>(&[
        r#"{"id": 1, LEAVES}"#,
        r#"{"id": 1, "buffer": "<buffer>", "text": "<text>", "time": "<time>"}"#,
    ]);
}

#[test]
fn a_flattened_option_with_untagged_enums_inside() {
    assert_agreement::<Flat<Option<WithChoices>>>(&[
        r#"{"id": 1, "data": "<data>", "choices": [null, ["<data>", "<number>"], {LEAVES}]}"#,
        r#"{"id": 1, "data": "<data>", "choices": [[[1], 2], [[], 3]]}"#,
        r#"{"text": "<text>", "choices": [[[1], 2], [[], 3]]}"#,
        r#"{"time": "<time>", "choices": [{"data": [], "number": 1}]}"#,
        r#"{"data": "<data>", "text": "<text>", "time": "<time>", "choices": [{LEAVES}]}"#,
    ]);
}
