//! Between JSON text, native values and the caller's serde types, validated both ways.

use schemaglot_value::Value;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::input::{Native, TreeInput};
use crate::sink::Values;
use crate::{Error, Report, Validator};

impl Validator {
    /// Checks a document and gives its native form: bytes for Base64, timestamps, numbers with
    /// every digit, and whatever custom types decode to. Keys keep their order.
    ///
    /// # Errors
    ///
    /// Lists what is wrong with the document.
    pub fn decode(&self, json: &[u8]) -> Result<Value, Report> {
        let mut values = Values::default();
        self.collect(json, &mut values).map(|()| values.finish())
    }

    /// Checks a native value and writes it as compact JSON.
    ///
    /// A null in an optional field that does not admit null is left out. Where the schema asks
    /// for Base64, an array of bytes will do.
    ///
    /// # Errors
    ///
    /// Lists what is wrong with the value.
    pub fn encode(&self, value: &Value) -> Result<String, Report> {
        // A value that is valid as it stands must not be adapted to an earlier alternative.
        let json = value.to_string();
        if self.is_valid(json.as_bytes()) {
            return Ok(json);
        }
        let input = || TreeInput::new(Native::new(value));
        let mut values = Values::for_encoding();
        if self.accepts(input(), &mut values) {
            return Ok(values.finish().to_string());
        }
        Err(self.report_in_memory(input()).err().unwrap_or_else(|| self.fickle_check()))
    }

    /// Checks a document and reads it into the caller's type. Base64 arrives as bytes, which suit
    /// a `Vec<u8>`, and timestamps in the form that `chrono`'s types read.
    ///
    /// # Errors
    ///
    /// Fails if the document is invalid, or does not fit `T`.
    pub fn deserialize<T: DeserializeOwned>(&self, json: &[u8]) -> Result<T, Error> {
        Ok(self.decode(json)?.to_serde()?)
    }

    /// Writes the caller's value as a valid document, by the rules of [`encode`](Self::encode).
    ///
    /// # Errors
    ///
    /// Fails if the value has no JSON form, or if that form is invalid.
    pub fn serialize(&self, value: &(impl Serialize + ?Sized)) -> Result<String, Error> {
        Ok(self.encode(&Value::from_serde(value)?)?)
    }
}
