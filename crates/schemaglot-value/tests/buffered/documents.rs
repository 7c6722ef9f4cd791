//! Documents with placeholders such as `"<data>"`: changing them, and filling them in.

use std::collections::HashMap;

use fastrand::Rng;
use schemaglot_value::typed::{Native, Site};
use schemaglot_value::{Value, bytes};

/// More than an `f64` holds.
pub(crate) const EXTRA_DIGITS: &str = "0000000000000000000001";

/// None is `{}` or `1.0`, which the reader takes for a unit and an integer, unlike `serde_json`.
const OTHER_VALUES: [&str; 13] = [
    "null",
    "true",
    "7",
    "-300",
    r#""<number>""#,
    r#""word""#,
    r#""Unit""#,
    r#""Newtype""#,
    r#""Tuple""#,
    r#""Struct""#,
    "[]",
    "[1, 2]",
    r#"{"other": 1}"#,
];

/// One document, for the reader and for `serde_json`.
#[derive(Default)]
pub(crate) struct Spellings {
    pub(crate) ours: String,
    pub(crate) theirs: String,
    /// What a schema would say of the strings in `ours`, by their offsets.
    pub(crate) natives: HashMap<usize, (Site, Native)>,
}

impl Spellings {
    pub(crate) fn of(document: &Value, random: &mut Rng) -> Self {
        let mut spellings = Self::default();
        let text = document.to_string();
        let mut rest = text.as_str();
        while let Some((before, after)) = rest.split_once("\"<") {
            let (placeholder, after) = after.split_once(">\"").unwrap();
            spellings.push(before, before);
            spellings.fill(placeholder, random);
            rest = after;
        }
        spellings.push(rest, rest);
        spellings
    }

    fn push(&mut self, ours: &str, theirs: &str) {
        self.ours += ours;
        self.theirs += theirs;
    }

    fn push_native(&mut self, site: Site, native: Native, ours: &str, theirs: &str) {
        self.natives.insert(self.ours.len(), (site, native));
        self.push(ours, theirs);
    }

    fn fill(&mut self, placeholder: &str, random: &mut Rng) {
        let data: Vec<u8> = (0..random.usize(..5)).map(|_| random.u8(..)).collect();
        let (base64, array) = (format!("\"{}\"", bytes::encode(&data)), format!("{data:?}"));
        let minutes = format!("2024-02-29T13:{:02}", random.u8(..60));
        let with_seconds = format!("\"{minutes}:00\"");
        let time =
            if random.u8(..4) == 0 { with_seconds.clone() } else { format!("\"{minutes}\"") };
        let whole = random.u8(..);
        match placeholder {
            "data" => self.push_native(0, Native::Bytes, &base64, &array),
            "buffer" => self.push_native(1, Native::Bytes, &base64, &array),
            "text" => self.push_native(2, Native::Bytes, &base64, &base64),
            "time" => self.push_native(3, Native::Time, &time, &with_seconds),
            "clock" => self.push_native(4, Native::Time, &time, &time),
            "number" => self.push(&format!("{whole}.5{EXTRA_DIGITS}"), &format!("{whole}.5")),
            _ => panic!("there is no placeholder {placeholder}"),
        }
    }
}

/// A tag that comes late makes serde buffer more.
pub(crate) fn shuffle_members(value: &mut Value, random: &mut Rng) {
    if let Some(members) = value.as_object_mut() {
        random.shuffle(members);
    }
    for part in parts(value) {
        shuffle_members(part, random);
    }
}

/// Replaces, adds, repeats or removes one part.
pub(crate) fn mutate(value: &mut Value, random: &mut Rng) {
    let mut parts = parts(value);
    if !parts.is_empty() && random.u8(..5) < 3 {
        return mutate(parts.swap_remove(random.usize(..parts.len())), random);
    }
    let other: Value = OTHER_VALUES[random.usize(..OTHER_VALUES.len())].parse().unwrap();
    match (&mut *value, random.u8(..4)) {
        (Value::Object(members), 0) => members.push(("other".to_owned(), other)),
        (Value::Object(members), 1) => {
            let repeated = members[random.usize(..members.len())].clone();
            members.push(repeated);
        }
        (Value::Object(members), 2) if members.len() > 1 => {
            let index = random.usize(..members.len());
            Vec::remove(members, index);
        }
        (Value::Array(elements), 0) => elements.push(other),
        (Value::Array(elements), 1) => drop(elements.pop()),
        _ => *value = other,
    }
}

fn parts(value: &mut Value) -> Vec<&mut Value> {
    match value {
        Value::Array(elements) => elements.iter_mut().collect(),
        Value::Object(members) => members.iter_mut().map(|(_, value)| value).collect(),
        _ => Vec::new(),
    }
}
