//! The values that a schema itself suggests: its examples, its default, and those of its format.

use fastrand::Rng;
use schemaglot_engine::Value;
use schemaglot_engine::ir::Node;

use super::scalars::word;

/// What the author has written down, which need not be valid.
pub(super) fn written(node: &Node) -> Vec<&Value> {
    let mut found = Vec::new();
    for (name, value) in node.annotations() {
        match name {
            "examples" => found.extend(value.as_array().into_iter().flatten()),
            "default" | "example" => found.push(value),
            _ => {}
        }
    }
    found
}

/// A string of the node's format, if that is a well-known one.
pub(super) fn of_format(node: &Node, random: &mut Rng) -> Option<String> {
    let format = node.annotations().find(|&(name, _)| name == "format")?.1.as_str()?;
    let (name, number) = (word(random), random.u8(1..=28));
    let date = format!("{}-{:02}-{number:02}", random.u16(2000..2040), random.u8(1..=12));
    let time = format!("{:02}:{:02}:{:02}Z", random.u8(..24), random.u8(..60), random.u8(..60));
    // The hosts and the addresses are those that are reserved for documentation.
    Some(match format {
        "byte" => schemaglot_engine::Base64(name.into()).to_string(),
        "date" => date,
        "date-time" => format!("{date}T{time}"),
        "duration" => format!("P{number}D"),
        "email" | "idn-email" => format!("{name}{number}@example.com"),
        "hostname" | "idn-hostname" => format!("{name}{number}.example.com"),
        "ipv4" => format!("192.0.2.{}", random.u8(1..255)),
        "ipv6" => format!("2001:db8::{:x}", random.u16(1..)),
        "iri" | "uri" | "url" => format!("https://example.com/{name}/{number}"),
        "iri-reference" | "json-pointer" | "uri-reference" => format!("/{name}/{number}"),
        "regex" => format!("^{name}+$"),
        "relative-json-pointer" => format!("1/{name}"),
        "time" => time,
        "uri-template" => format!("/{name}/{{id}}"),
        "uuid" => {
            let (first, last) = (random.u32(..), random.u64(..1 << 48));
            let [second, third, fourth] =
                [random.u16(..), random.u16(..1 << 12), random.u16(..1 << 12)];
            format!("{first:08x}-{second:04x}-4{third:03x}-a{fourth:03x}-{last:012x}")
        }
        _ => return None,
    })
}
