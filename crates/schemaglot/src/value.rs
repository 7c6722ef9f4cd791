//! JSON values, and the places in a text that they come from.

pub use schemaglot_engine::value::{
    Array, Base64, Code, Coded, Custom, Encoding, Kind, Kinds, Limits, LineIndex, Location, Number,
    NumberError, Object, ParseError, Pointer, SerdeError, Setting, Step, SyntaxError, Timestamp,
    Value, chrono, text, tree, with_stack,
};
