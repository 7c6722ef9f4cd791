//! A generic type: `{"Nullable": T}` takes null or a `T`.

use std::error::Error;

use schemaglot_teleport::ir::Shape;
use schemaglot_teleport::{Dialect, Registry, Teleport, Validator};

fn main() -> Result<(), Box<dyn Error>> {
    let registry = Registry::new().with_generic("Nullable", |context, parameter| {
        Ok(Shape::AnyOf(vec![context.compile(parameter), context.add(Shape::NULL)]))
    });
    let teleport = Teleport::new().with_registry(registry);
    let validator =
        Validator::new(&teleport.compile_str(r#"{"Array": {"Nullable": "Integer"}}"#)?)?;

    assert!(validator.is_valid(b"[1, null]"));
    println!("{}", validator.validate(br#"[1, "two"]"#).unwrap_err());
    Ok(())
}
