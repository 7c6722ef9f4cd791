//! Under a schema that asks for nothing, reading and writing give what `serde_json` gives.

use std::collections::BTreeMap;
use std::fmt::Debug;

use fastrand::Rng;
use schemaglot::Validator;
use serde::de::{DeserializeOwned, IgnoredAny};
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;
use serde_json::value::RawValue;

use crate::support::{seeds, validator};

macro_rules! models {
    ($($item:item)*) => {$(#[derive(Debug, Deserialize, Serialize)] $item)*};
}

models! {
    struct Unit;
    struct Newtype(i16);
    struct Pair(u8, String);
    struct Point { a: i32, b: Option<f64> }

    #[serde(deny_unknown_fields, rename_all = "UPPERCASE")]
    struct Strict { a: u64, #[serde(rename = "é\n", alias = "b", default)] c: f32 }

    struct Skips {
        #[serde(default, skip_serializing_if = "Option::is_none")] a: Option<char>,
        #[serde(skip)] _b: u8,
    }

    #[serde(transparent)]
    struct Transparent { a: Vec<bool> }

    struct Flat { c: u8, #[serde(flatten)] point: Point, #[serde(flatten)] rest: BTreeMap<String, Loose> }
    struct FlatEnum { c: u8, #[serde(flatten)] choice: Option<External> }

    enum External { A, B(i64), C(u8, f64), D { a: String }, E(Unit) }

    #[serde(tag = "t")]
    enum Internal { A, B(Point), D { a: f32, b: ByteBuf }, #[serde(other)] Other }

    #[serde(tag = "t", content = "c")]
    enum Adjacent { A, B(i128), C(u8, f64), D { a: String } }

    #[serde(untagged)]
    enum Loose { A, B(u8), C(i64), D(f64), E(String), F(bool, bool), G(Point), H(Vec<Loose>) }

    #[derive(PartialEq, Eq, PartialOrd, Ord)]
    enum KeyEnum { A, B }

    #[derive(PartialEq, Eq, PartialOrd, Ord)]
    struct KeyNewtype(u8);
}

/// A key that is a float.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Clone, Copy, Deserialize, Serialize)]
#[serde(from = "f64", into = "f64")]
struct Bits(u64);

impl From<f64> for Bits {
    fn from(float: f64) -> Self {
        Self(float.to_bits())
    }
}

impl From<Bits> for f64 {
    fn from(bits: Bits) -> Self {
        Self::from_bits(bits.0)
    }
}

const KEYS: &str = r#"a|b|c|t|A|B|C|D|E|é\n|\u0061|1|-1| 1|01|1.5|1e2|256|true|false|null|"#;
const STRINGS: &str = r#"A|B|D|x||é|\ud83d\ude00|a\"\\\/\b\f\n\r\t\u0000\u001f\u007f|1|😀"#;
const INTEGERS: &str = "0|1|-1|127|128|255|256|-129|65536|4294967296|9007199254740993|\
    9223372036854775807|9223372036854775808|-9223372036854775808|-9223372036854775809|\
    18446744073709551615|18446744073709551616|170141183460469231731687303715884105728|\
    -170141183460469231731687303715884105728|340282366920938463463374607431768211456";
const FLOATS: &str = "0.1|-2.5|1e-7|4.9e-324|2.4e-324|1e-999|1e999|2.2250738585072011e-308|\
    9007199254740993.5|1.00000005960464477539062500001|1.00000000000000011102230246251565404236316680908203126";

fn pick(random: &mut Rng, list: &str) -> String {
    random.choice(list.split('|').collect::<Vec<_>>()).unwrap().to_owned()
}

/// Never a whole number with a fraction or an exponent: that fills an integer, which is an exception.
fn float(random: &mut Rng) -> String {
    let mut digits = |most| (0..random.usize(..most)).map(|_| random.digit(10)).collect::<String>();
    let (whole, fraction) = (digits(12), digits(22));
    let exponent = if random.bool() { format!("E-{}", random.u16(..330)) } else { String::new() };
    format!("{}1{whole}.{fraction}7{exponent}", if random.bool() { "-" } else { "" })
}

fn scalar(random: &mut Rng) -> String {
    match random.u8(..7) {
        0 => pick(random, "null|true|false"),
        1 | 2 => format!("\"{}\"", pick(random, STRINGS)),
        3 => pick(random, INTEGERS),
        4 => pick(random, FLOATS),
        5 => float(random),
        _ => random.u8(..).to_string(),
    }
}

/// Never `{}`: that fills a unit, which is an exception.
fn value(random: &mut Rng, depth: u8) -> String {
    let (count, gap) = (random.usize(..3), pick(random, "|| |\n\t"));
    let member =
        |random: &mut Rng| format!("\"{}\"{gap}:{}", pick(random, KEYS), value(random, depth - 1));
    match random.u8(..4) {
        0 if depth > 0 => {
            format!(
                "[{gap}{}]",
                Vec::from_iter((0..count).map(|_| value(random, depth - 1))).join(" , ")
            )
        }
        1 if depth > 0 => {
            format!("{{{}{gap}}}", Vec::from_iter((0..=count).map(|_| member(random))).join(","))
        }
        _ => scalar(random),
    }
}

/// One of the patterns, with `?` any value, `#` a byte, `%` a float, `$` a string and `@` a key.
fn document(random: &mut Rng, patterns: &str) -> String {
    let pattern = if random.u8(..8) == 0 { "?".to_owned() } else { pick(random, patterns) };
    let fill = |symbol| match symbol {
        '?' | '#' | '%' | '$' if symbol == '?' || random.u8(..8) == 0 => value(random, 2),
        '#' => random.u8(..).to_string(),
        '%' => float(random),
        '$' => format!("\"{}\"", pick(random, STRINGS)),
        '@' => format!("\"{}\"", pick(random, KEYS)),
        '\'' => "\"".to_owned(),
        other => other.to_string(),
    };
    pattern.chars().map(fill).collect()
}

/// `Debug` shows floats to the bit.
fn agree<T: Debug + DeserializeOwned + Serialize>(any: &Validator, patterns: &str) {
    let (name, mut read) = (std::any::type_name::<T>(), 0);
    for mut random in seeds(600) {
        let text = document(&mut random, patterns);
        match (any.deserialize::<T>(text.as_bytes()), serde_json::from_str::<T>(&text)) {
            (Ok(ours), Ok(theirs)) => {
                assert_eq!(format!("{ours:?}"), format!("{theirs:?}"), "{name} from {text}");
                // serde_json writes an infinity as null, which is an exception.
                let is_finite = !format!("{ours:?}").contains("inf");
                let written = serde_json::to_string(&ours).ok().filter(|_| is_finite);
                assert_eq!(any.serialize(&ours).ok(), written, "{name} from {text}");
                read += 1;
            }
            (Err(_), Err(_)) => {}
            (ours, theirs) => panic!("{name} from {text}: {ours:?}, not {theirs:?}"),
        }
    }
    assert!(read > 5, "{name} was read {read} times");
}

macro_rules! agree {
    ($($($type:ty),+ => $patterns:expr;)*) => {
        let any = validator("teleport", r#""JSON""#);
        $($(agree::<$type>(&any, $patterns);)+)*
    };
}

#[test]
fn scalars_and_sequences() {
    agree! {
        bool, char, String, (), Unit, Option<u8>, Option<Option<bool>>, Newtype => "?";
        i8, i16, i32, i64, i128, u8, u16, u32, u64, u128 => INTEGERS;
        f32, f64 => &format!("%|%|%|%|?|-0|-0.0|1E+2|1.0e22|1e23|{FLOATS}");
        Vec<u8>, ByteBuf, [u8; 2], (u8,), Pair => "[]|[#]|[#,#]|[#,$]|[#,#,#]|$";
        Transparent => "[true]|[?]";
        Box<RawValue>, Vec<Box<RawValue>> => "?|[ ? , ? ]";
    }
    let any = validator("teleport", r#""JSON""#);
    assert!(
        seeds(600)
            .all(|mut it| any.deserialize::<IgnoredAny>(value(&mut it, 3).as_bytes()).is_ok())
    );
}

#[test]
fn structs_and_enums() {
    agree! {
        Point, Skips => "{'a':#}|{'a':$}|{'b':%,'a':#}|{'a':#,@:?}|{@:?}|[#,%]|[#]|[#,%,?]";
        Strict => r"{'A':#}|{'A':#,'b':%}|{'é\n':%,'A':#,@:?}|{'é\n':%,'A':#}|[#]";
        External => "$|{'A':null}|{'B':#}|{'C':[#,%]}|{'D':{'a':$}}|{'D':[$]}|{'E':?}|{@:?}|{'B':#,@:?}";
    }
}

#[test]
#[cfg_attr(feature = "arbitrary-precision", ignore = "serde_json then fails on buffered floats")]
fn values_that_serde_buffers() {
    agree! {
        Flat => "{'c':#,'a':#}|{'a':#,@:?,'c':#,'b':%}|{@:?,@:?,'c':#,'a':#}";
        FlatEnum => "{'c':#,'B':#}|{'C':[#,%],'c':#}|{'c':#,@:?}";
        Internal => "{'t':$}|{'a':#,'b':%,'t':'B'}|{'t':'D','a':%,'b':$}|{'a':?,'t':$,'b':[#]}|[$,#,%]";
        Adjacent => "{'t':$}|{'t':'B','c':?}|{'c':[#,#],'t':'C'}|{'c':{'a':$},@:?,'t':'D'}|[$,?]";
        Loose, serde_json::Value => "?|[?,?]|{'a':#,@:?}|[true,false]";
    }
}

#[test]
fn each_kind_of_map_key() {
    macro_rules! keyed_by {
        ($($key:ty),*) => { agree! { $(BTreeMap<$key, u8>),* => "{@:#}|{@:#}|{@:#,@:#}"; } };
    }
    keyed_by!(String, char, bool, i8, u8, i64, u64, i128, u128, Bits, KeyEnum, KeyNewtype);
    keyed_by!(Option<String>, Option<u8>, ByteBuf);
}
