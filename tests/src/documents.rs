//! Random documents: samples of a schema, spelt in many ways, and often damaged.

use fastrand::Rng;
use schemaglot::analysis::Sampler;
use schemaglot::{Schema, Value};

use crate::schemas::pick;

const NUMBERS: [&str; 14] = [
    "-0",
    "0.0",
    "1.0",
    "1e2",
    "1E+2",
    "10e-1",
    "-1.5e-7",
    "1e999",
    "999999999999999999",
    "9223372036854775807",
    "9223372036854775808",
    "-9223372036854775809",
    "1234567890123456789012345678901",
    "0.123456789012345678901234567890123",
];
const STRINGS: [&str; 4] = [
    "\u{1F600}\u{7F}/",
    "a string that is longer than one block of thirty-two bytes",
    "\\\\\\\"\"\t",
    "AB==",
];
const DAMAGE: [&[u8]; 20] = [
    b"", b",", b":", b"\"", b"\\", b"[", b"]", b"{", b"}", b"0", b"-", b".", b"e", b" ", b"\n",
    b"\0", b"\xFF", b"\xC3", b"\\ud800", b"null",
];

/// Documents for `schema`. About half are valid.
pub fn around(schema: &Schema, random: &mut Rng, count: usize) -> Vec<Vec<u8>> {
    let mut sampler = Sampler::new(schema).ok().map(|it| it.with_seed(random.u64(..)));
    let mut document = || {
        let sample = sampler.as_mut().and_then(|it| {
            if random.u8(..6) == 0 { it.next_invalid() } else { it.next_valid() }.ok()
        });
        let value = sample.and_then(|text| text.parse().ok()).unwrap_or_else(|| Value::array([1]));
        let indent = pick(random, &[None, None, Some(0), Some(2), Some(15)]);
        let mut speller =
            Speller { indent, oddity: pick(random, &[0, 0, 8, 40]), random, text: String::new() };
        speller.value(&value, 0);
        let mut text = speller.text.into_bytes();
        // Enough to keep the last token out of the last block, or the whole out of the padded path.
        text.resize(text.len() + pick(random, &[0, 0, 0, 70, 9000]), b' ');
        if random.u8(..4) == 0 {
            let at = random.usize(..=text.trim_ascii_end().len());
            text.splice(
                at..(at + random.usize(..2)).min(text.len()),
                pick(random, &DAMAGE).iter().copied(),
            );
        }
        text
    };
    (0..count).map(|_| document()).collect()
}

struct Speller<'a> {
    random: &'a mut Rng,
    indent: Option<usize>,
    /// In 256, how often something is done the unusual way.
    oddity: u8,
    text: String,
}

impl Speller<'_> {
    fn is_odd(&mut self) -> bool {
        self.random.u8(..) < self.oddity
    }

    fn token(&mut self, token: &str) {
        if self.is_odd() {
            self.text += pick(self.random, &[" ", "\t", "\r\n", "   "]);
        }
        self.text += token;
    }

    fn line(&mut self, depth: usize) {
        if let Some(indent) = self.indent {
            self.text += &format!("\n{:1$}", "", indent * depth);
        }
    }

    fn string(&mut self, text: &str) {
        let spelt = if self.is_odd() {
            format!(
                "\"{}\"",
                text.encode_utf16().map(|unit| format!("\\u{unit:04x}")).collect::<String>()
            )
        } else {
            Value::from(text).to_string()
        };
        self.token(&spelt);
    }

    fn value(&mut self, value: &Value, depth: usize) {
        match value {
            Value::Array(elements) => {
                self.items(["[", "]"], elements.iter().map(|it| (None, it)).collect(), depth)
            }
            Value::Object(members) => self.items(
                ["{", "}"],
                members.iter().map(|(key, it)| (Some(&**key), it)).collect(),
                depth,
            ),
            Value::Number(_) if self.is_odd() => self.text += pick(self.random, &NUMBERS),
            Value::String(text) => {
                let text = if self.is_odd() { pick(self.random, &STRINGS) } else { text };
                self.string(text);
            }
            scalar => self.token(&scalar.to_string()),
        }
    }

    fn items(
        &mut self,
        [opener, closer]: [&str; 2],
        mut items: Vec<(Option<&str>, &Value)>,
        depth: usize,
    ) {
        // Repeats at every level of a deep value would double its length again and again.
        if !items.is_empty() && self.is_odd() && depth < 12 {
            items.push(pick(self.random, &items));
        }
        if opener == "{" && self.oddity > 0 && self.random.bool() {
            self.random.shuffle(&mut items);
        }
        self.token(opener);
        for (index, &(key, value)) in items.iter().enumerate() {
            self.token(if index == 0 { "" } else { "," });
            self.line(depth + 1);
            if let Some(key) = key {
                self.string(key);
                self.token(if self.indent.is_some() { ": " } else { ":" });
            }
            self.value(value, depth + 1);
        }
        if !items.is_empty() {
            self.line(depth);
        }
        self.token(closer);
    }
}
