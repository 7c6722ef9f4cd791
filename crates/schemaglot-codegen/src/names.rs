//! Legal, distinct identifiers for any text.

use heck::{ToSnakeCase, ToUpperCamelCase};
use proc_macro2::{Ident, Span};
use schemaglot::ir::Names;

const MAX_BYTES: usize = 80;

/// The names that generated code uses for something else.
const TAKEN: [&str; 30] = [
    "BTreeMap",
    "Base64",
    "Box",
    "Call",
    "D",
    "Default",
    "Deserialize",
    "Deserializer",
    "Err",
    "Fields",
    "HandlerError",
    "Kind",
    "None",
    "Number",
    "Ok",
    "Option",
    "Result",
    "S",
    "Self",
    "Serialize",
    "Service",
    "Some",
    "String",
    "Timestamp",
    "Value",
    "Vec",
    "Send",
    "Sync",
    "AnyVariant",
    "KeepOthers",
];

pub(crate) fn can_name_a_type(name: &str) -> bool {
    is_upper_camel(name) && !is_taken(name)
}

pub(crate) fn is_upper_camel(name: &str) -> bool {
    name.starts_with(|it: char| it.is_ascii_uppercase())
        && name.bytes().all(|it| it.is_ascii_alphanumeric())
}

/// A name in snake case, which is raw if it is a keyword.
pub(crate) fn field_identifier(name: &str) -> Ident {
    // `gen` is a keyword from the 2024 edition on.
    syn::parse_str(name)
        .ok()
        .filter(|_| name != "gen")
        .unwrap_or_else(|| Ident::new_raw(name, Span::call_site()))
}

fn is_taken(name: &str) -> bool {
    TAKEN.contains(&name)
}

/// ASCII words. A text that has no letter or digit has its signs spelt out.
fn words(text: &str) -> String {
    let ascii = deunicode::deunicode(text).replace("++", " plus plus ");
    if ascii.contains(|it: char| it.is_ascii_alphanumeric()) {
        return ascii;
    }
    let word = |sign| match sign {
        '*' => "star ",
        '+' => "plus ",
        '-' => "minus ",
        '/' => "slash ",
        '.' => "dot ",
        '<' => "less ",
        '>' => "greater ",
        '=' => "equal ",
        '!' => "not ",
        _ => "sign ",
    };
    if ascii.is_empty() { "empty".to_owned() } else { ascii.chars().map(word).collect() }
}

/// In upper camel case, and not in capitals alone.
pub(crate) fn camel(text: &str) -> String {
    let mut name = words(text).to_upper_camel_case();
    if !name.contains(|it: char| it.is_ascii_lowercase()) {
        name[1..].make_ascii_lowercase();
    }
    if name.starts_with(|it: char| it.is_ascii_digit()) { format!("V{name}") } else { name }
}

/// The identifiers of one scope.
#[derive(Default)]
pub(crate) struct Scope(Names);

impl Scope {
    pub(crate) fn claim(&mut self, name: &str) -> Ident {
        Ident::new(&self.0.claim(name, MAX_BYTES), Span::call_site())
    }

    /// `name` is in upper camel case already.
    pub(crate) fn type_name(&mut self, name: &str) -> Ident {
        self.claim(&format!("{name}{}", if is_taken(name) { "Type" } else { "" }))
    }

    pub(crate) fn variant(&mut self, text: &str) -> Ident {
        let name = camel(text);
        self.claim(if name == "Self" { "Itself" } else { &name })
    }

    pub(crate) fn field(&mut self, text: &str) -> Ident {
        let mut name = words(text).to_snake_case();
        if name.starts_with(|it: char| it.is_ascii_digit()) {
            name.insert(0, 'n');
        } else if matches!(&*name, "crate" | "self" | "super") {
            name.push('_');
        }
        field_identifier(&self.0.claim(&name, MAX_BYTES))
    }
}
