//! A concrete type with a check and a native form of its own.

use std::error::Error;

use schemaglot_teleport::ir::{Refinement, Rejection};
use schemaglot_teleport::{Dialect, Registry, Teleport, Validator, Value};

#[derive(Clone, Copy, Debug, PartialEq)]
struct Rgb([u8; 3]);

impl Rgb {
    fn parse(value: &Value) -> Option<Self> {
        let digits = value.as_str()?.strip_prefix('#')?;
        if digits.len() != 6 || !digits.bytes().all(|digit| digit.is_ascii_hexdigit()) {
            return None;
        }
        let [_, red, green, blue] = u32::from_str_radix(digits, 16).ok()?.to_be_bytes();
        Some(Self([red, green, blue]))
    }
}

impl From<Rgb> for Value {
    fn from(color @ Rgb([red, green, blue]): Rgb) -> Self {
        Self::custom(color, format!("#{red:02x}{green:02x}{blue:02x}"))
    }
}

struct Color;

impl Refinement for Color {
    fn check(&self, value: &Value) -> Result<(), Rejection> {
        self.decode(value.clone()).map(drop)
    }

    fn decode(&self, value: Value) -> Result<Value, Rejection> {
        let color = Rgb::parse(&value).ok_or("it is not `#` and six hexadecimal digits")?;
        Ok(Value::custom(color, value))
    }

    fn may_rewrite(&self) -> bool {
        false
    }

    fn examples(&self) -> Vec<Value> {
        vec![Rgb([0, 128, 128]).into()]
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let registry = Registry::new().with_concrete("Color", r#""String""#, Color);
    let schema = Teleport::new().with_registry(registry).compile_str(r#"{"Array": "Color"}"#)?;
    let validator = Validator::new(&schema)?;

    let palette = validator.decode(br##"["#ff8000"]"##)?;
    assert_eq!(palette[0].as_custom(), Some(&Rgb([255, 128, 0])));
    assert_eq!(validator.encode(&Value::array([Rgb([0, 0, 255])]))?, r##"["#0000ff"]"##);

    println!("{}", validator.validate(br#"["teal"]"#).unwrap_err());
    Ok(())
}
