//! The types that are read. A field's name has one type in all of them, so that a document's second
//! spelling stays right when a mutation leads it to another variant.

#![expect(dead_code, reason = "the fields are compared through `Debug`")]

use std::collections::BTreeMap;
use std::fmt;

use chrono::NaiveDateTime;
use schemaglot_value::Number;
use serde::Deserialize;
use serde_bytes::ByteBuf;

/// A number that is told from an `f64` when it is shown.
#[derive(Deserialize)]
#[serde(transparent)]
pub(crate) struct Exact(Number);

impl fmt::Debug for Exact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} exactly", self.0)
    }
}

/// The members of a [`Leaves`].
pub(crate) const LEAVES: &str = r#""data": "<data>", "buffer": "<buffer>", "text": "<text>",
    "time": "<time>", "clock": "<clock>", "number": "<number>", "float": "<number>""#;

/// Each type that a native string or a number can fill.
#[derive(Debug, Deserialize)]
pub(crate) struct Leaves {
    data: Vec<u8>,
    buffer: Option<ByteBuf>,
    text: Option<String>,
    time: Option<NaiveDateTime>,
    clock: Option<String>,
    number: Exact,
    float: Option<f64>,
}

#[derive(Debug, Deserialize)]
pub(crate) enum External {
    Unit,
    Newtype(Leaves),
    Tuple(Vec<u8>, Exact),
    Struct { buffer: ByteBuf, text: String, time: NaiveDateTime },
}

/// Serde allows no tuple variant here.
#[derive(Debug, Deserialize)]
#[serde(tag = "tag")]
pub(crate) enum Internal {
    Unit,
    Newtype(Leaves),
    Struct { buffer: ByteBuf, text: String, time: NaiveDateTime },
}

#[derive(Debug, Deserialize)]
#[serde(tag = "tag", content = "content")]
pub(crate) enum Adjacent {
    Unit,
    Newtype(Leaves),
    Tuple(Vec<u8>, Exact),
    Struct { buffer: ByteBuf, text: String, time: NaiveDateTime },
}

#[derive(Debug, Deserialize)]
#[serde(untagged)]
pub(crate) enum Untagged {
    Unit,
    Newtype(Leaves),
    Tuple(Vec<u8>, Exact),
    Struct { buffer: ByteBuf, text: String, time: NaiveDateTime },
}

/// Sends a type through a buffer that would need none.
#[derive(Debug, Deserialize)]
#[serde(untagged)]
pub(crate) enum Buffered<T> {
    Only(T),
}

#[derive(Debug, Deserialize)]
pub(crate) struct Flat<T> {
    id: Option<u8>,
    #[serde(flatten)]
    inner: T,
}

#[derive(Debug, Deserialize)]
pub(crate) struct WithRest {
    #[serde(flatten)]
    leaves: Leaves,
    #[serde(flatten)]
    rest: BTreeMap<String, Vec<u8>>,
}

/// Reading it swallows errors even when all is well.
#[derive(Debug, Deserialize)]
pub(crate) struct WithChoices {
    data: Option<Vec<u8>>,
    text: Option<String>,
    time: Option<NaiveDateTime>,
    choices: Vec<Untagged>,
}
