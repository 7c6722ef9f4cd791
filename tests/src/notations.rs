//! Random values, written in each notation, and what must hold for any text in one.

use fastrand::Rng;
use schemaglot::documents::{self, Notation};
use schemaglot::{Limits, Validator, Value};

use crate::schemas::pick;

/// Every notation.
pub const ALL: [Notation; 4] = [Notation::Json5, Notation::Jsonc, Notation::Toml, Notation::Yaml];

/// An object in which no two scalars are alike. TOML has no null, so it has none.
pub fn value(random: &mut Rng, depth: usize, serial: &mut u32) -> Value {
    let mut members = Vec::new();
    for _ in 0..random.usize(..4) {
        *serial += 1;
        let key = format!("{}{serial}", pick(random, &["k", "é ", "a.b", "no: "]));
        members.push((key, part(random, depth, serial)));
    }
    Value::object(members)
}

fn part(random: &mut Rng, depth: usize, serial: &mut u32) -> Value {
    *serial += 1;
    match random.u8(..if depth == 0 { 4 } else { 7 }) {
        0 => (*serial).into(),
        1 => format!("-{serial}.50").parse().expect("it is a number"),
        2 => format!("word{serial}").into(),
        3 => format!("{serial} # \"語\"\n// x").into(),
        4 => Value::array((0..random.u8(..3)).map(|_| part(random, depth - 1, serial))),
        _ => value(random, depth - 1, serial),
    }
}

/// The text of an object, with comments and in a random layout.
pub fn spell(value: &Value, notation: Notation, random: &mut Rng) -> String {
    let text = match notation {
        Notation::Toml => toml(value, "", random),
        Notation::Yaml => format!("# é\n---{}\n", yaml(value, 0, random)),
        _ => format!("// é\n{}", inline(value, ": /* , */ ", ",")),
    };
    if random.bool() { text.replace('\n', "\r\n") } else { text }
}

fn inline(value: &Value, colon: &str, last: &str) -> String {
    let (parts, [opener, closer]): (Vec<String>, _) = match value {
        Value::Array(elements) => {
            (elements.iter().map(|it| inline(it, colon, last)).collect(), ['[', ']'])
        }
        Value::Object(members) => {
            let member = |(key, it): &(String, Value)| {
                format!("{}{colon}{}", Value::from(&**key), inline(it, colon, last))
            };
            (members.iter().map(member).collect(), ['{', '}'])
        }
        scalar => return scalar.to_string(),
    };
    format!("{opener}{}{}{closer}", parts.join(", "), if parts.is_empty() { "" } else { last })
}

fn yaml(value: &Value, indent: usize, random: &mut Rng) -> String {
    let is_block = random.u8(..4) > 0;
    let mut line =
        |head: String, it| format!("\n{:indent$}{head}{}", "", yaml(it, indent + 2, random));
    match value {
        Value::Array(elements) if is_block && !elements.is_empty() => {
            elements.iter().map(|it| line("-".to_owned(), it)).collect()
        }
        Value::Object(members) if is_block && !members.is_empty() => {
            members.iter().map(|(key, it)| line(format!("{}:", Value::from(&**key)), it)).collect()
        }
        Value::String(text) if text.starts_with("word") => format!(" {text} # a comment"),
        _ => format!(" {}", inline(value, ": ", "")),
    }
}

fn toml(table: &Value, path: &str, random: &mut Rng) -> String {
    let (mut own, mut later) = (String::new(), String::new());
    for (key, it) in table.as_object().into_iter().flatten() {
        let key = Value::from(&**key);
        if it.as_object().is_some() && random.bool() {
            later += &format!("[{path}{key}]\n{}", toml(it, &format!("{path}{key}."), random));
        } else {
            own += &format!("{key} = {} # é\n", inline(it, " = ", ""));
        }
    }
    own + &later
}

/// Any bytes give problems that can be shown, or JSON whose errors can.
pub fn reader_survives(notation: Notation, validator: &Validator, text: &[u8]) {
    let limits = Limits::new().with_max_held_bytes(1 << 16).with_max_depth(64);
    for document in notation.read(text, &limits) {
        let shown = match document {
            Err(problem) => vec![problem.to_diagnostic("text")],
            Ok(document) => {
                let is_json = crate::oracle::parse(document.json(), 512).is_some();
                assert!(is_json || notation == Notation::Jsonc, "{document:?}");
                let report = documents::validate(validator, &document).err();
                report.into_iter().flatten().map(|it| it.to_diagnostic("text")).collect()
            }
        };
        for diagnostic in shown {
            assert!(
                diagnostic.location().is_some_and(|it| it.offset() <= text.len().max(3) as u64)
            );
            assert!(diagnostic.render().contains(diagnostic.code()));
        }
    }
}
