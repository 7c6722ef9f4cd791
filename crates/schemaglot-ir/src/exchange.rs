//! An operation over HTTP, whose messages have parts that travel apart.

use crate::{NodeId, Span};

/// The request and the responses of an [`Operation`](crate::Operation) over HTTP.
#[derive(Clone, Debug)]
pub struct Exchange {
    /// The same in two versions of the operation, whatever the parameters of its path are called.
    pub key: String,
    /// What the caller sends.
    pub request: Message,
    /// Each under its status, a range such as `4XX`, or `default`.
    pub responses: Vec<(String, Message)>,
    /// The caller needs all the credentials of one of these. There is at least one, which may be empty.
    pub credentials: Vec<Vec<String>>,
    /// Whether the server is the caller, as for a webhook.
    pub is_reversed: bool,
}

impl Exchange {
    /// The keys under which the response with a status may stand, the most specific first.
    pub fn keys_for_status(status: &str) -> [String; 3] {
        let range = format!("{}XX", status.get(..1).unwrap_or_default());
        [status.to_owned(), range, "default".to_owned()]
    }
}

/// A request or a response.
#[derive(Clone, Debug)]
pub struct Message {
    /// Its parameters and headers.
    pub parameters: Vec<Part>,
    /// It has one of these, each under its media type.
    pub bodies: Vec<Part>,
    /// Whether it always has a body.
    pub needs_body: bool,
    /// Its place in the source.
    pub span: Span,
}

/// A parameter, a header or a body.
#[derive(Clone, Debug)]
pub struct Part {
    /// The same in two versions of the message.
    pub key: String,
    /// What messages call it, such as ``the query parameter `state` ``.
    pub label: String,
    /// The values that its sender may send.
    pub sent: NodeId,
    /// The values that its receiver takes. These may be more, since `1` in a URL is also a string.
    pub taken: NodeId,
    /// Whether a message must have it.
    pub is_required: bool,
    /// Whether its type says all about what is on the wire. That of a picture or of XML does not.
    pub is_understood: bool,
    /// How its value is spelt on the wire. Two spellings can only be told to be equal or not.
    pub spelling: String,
    /// The types that a tag may name in the place of one that it has, each under that tag.
    pub subtypes: Vec<Part>,
    /// Its place in the source.
    pub span: Span,
}
