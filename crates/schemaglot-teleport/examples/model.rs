//! A reference to another API's model, which a resolver supplies. The model refers to itself.

use std::error::Error;

use schemaglot_teleport::ir::Source;
use schemaglot_teleport::{Dialect, Registry, Teleport, Validator};

const TWIT: &str = r#"{"type": "object", "properties": [
    {"name": "text", "schema": {"type": "string"}},
    {"name": "reply_to", "schema": {"type": "tweeter.Twit"}, "required": false}
]}"#;

fn main() -> Result<(), Box<dyn Error>> {
    let registry = Registry::new()
        .with_resolver(|name| (name == "tweeter.Twit").then(|| Source::new(name, TWIT)));
    let teleport = Teleport::new().with_registry(registry);
    let schema = teleport.compile_str(r#"{"type": "array", "items": {"type": "tweeter.Twit"}}"#)?;
    let validator = Validator::new(&schema)?;

    assert!(validator.is_valid(br#"[{"text": "Yes", "reply_to": {"text": "Tea?"}}]"#));
    println!("{}", validator.validate(br#"[{"text": "Yes", "reply_to": {}}]"#).unwrap_err());
    Ok(())
}
