//! The outcome of comparing two schemas.

use std::fmt;

use schemaglot_engine::Diagnostic;
use schemaglot_engine::ir::{Severity, coded_errors};
use schemaglot_engine::value::Pointer;
use schemaglot_engine::value::text::Quoted;

/// Whether a change to a schema is safe.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Verdict {
    /// It is proved safe.
    Compatible,
    /// At least one break has been found.
    Incompatible,
    /// No break was found, and none could be ruled out.
    Undecided,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Compatible => "compatible",
            Self::Incompatible => "incompatible",
            Self::Undecided => "undecided",
        })
    }
}

/// One of the two schemas of a comparison.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    /// The schema before the change.
    Old,
    /// The schema after it.
    New,
}

impl fmt::Display for Side {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Self::Old { "old" } else { "new" })
    }
}

coded_errors! {
    /// What a comparison can find. In forward mode, the two schemas swap their parts.
    pub enum ChangeKind {
        /// A document that is valid under the old schema is invalid under the new one. The witness
        /// is such a document.
        #[code = "backward-break"]
        #[error("the new schema refuses what the old one accepts: {0}")]
        BackwardBreak(String),

        /// A document that is valid under the new schema is invalid under the old one. The witness
        /// is such a document.
        #[code = "forward-break"]
        #[error("the old schema refuses what the new one accepts: {0}")]
        ForwardBreak(String),

        /// Clients can call a function that the server does not have. The witness is a request for it.
        #[code = "removed-function"]
        #[error("{function} is missing from the {server} schema")]
        RemovedFunction {
            /// The function.
            function: Quoted,
            /// Which schema the server has.
            server: Side,
        },

        /// Clients can send a request that the server refuses. The witness is such a request.
        #[code = "request-break"]
        #[error("a request to {function} is refused by the {server} schema: {cause}")]
        RequestBreak {
            /// The function.
            function: Quoted,
            /// Which schema the server has.
            server: Side,
            /// The server's error.
            cause: String,
        },

        /// The server can send a response that lacks a field which clients count on, or has a
        /// value of a wider type than they know. The witness is such a response.
        #[code = "response-break"]
        #[error("a response from {function} breaks {clients} clients: {cause}")]
        ResponseBreak {
            /// The function.
            function: Quoted,
            /// Which schema the clients have.
            clients: Side,
            /// The clients' error.
            cause: String,
        },

        /// Clients know an optional response field that the server never sends. The witness is a
        /// response that has it.
        #[code = "removed-response-field"]
        #[error("the response from {function} lacks the field {field} that {clients} clients know")]
        RemovedResponseField {
            /// The function.
            function: Quoted,
            /// Which schema the clients have.
            clients: Side,
            /// The field.
            field: Quoted,
        },

        /// A warning. A response can have a field or a tag that clients do not know. That is safe
        /// for those that ignore extra fields and have a default case for tags. With
        /// `--closed-unions`, a new tag is a break.
        #[code = "extended-response"]
        #[error("the response from {function} can have {key}, which {clients} clients do not know")]
        ExtendedResponse {
            /// The function.
            function: Quoted,
            /// Which schema the clients have.
            clients: Side,
            /// The field or the tag.
            key: Quoted,
        },

        /// A warning. Requests have a further check, which the server makes more strictly. For
        /// Telepact that is `@select_`, which names types, tags and fields: renaming a struct changes
        /// no message, but a client that selects from it by its old name is refused.
        #[code = "narrowed-check"]
        #[error("{check} for {function} may be refused by the {server} schema")]
        NarrowedCheck {
            /// The function.
            function: Quoted,
            /// Which schema the server has.
            server: Side,
            /// What is checked.
            check: Quoted,
        },

        /// No counterexample was confirmed, and no proof was found that there is none. A custom
        /// check can be run but not reasoned about, and the work can exceed its limit.
        #[code = "undecided"]
        #[error("undecided: {0}")]
        Undecided(String),

        /// The server asks for credentials where it did not, so clients that send none are refused.
        #[code = "needs-credentials"]
        #[error("{function} needs credentials in the {server} schema only")]
        NeedsCredentials {
            /// The function.
            function: Quoted,
            /// Which schema the server has.
            server: Side,
        },

        /// A warning. One side sends bytes where the other expects text. Their Base64 is valid for
        /// both, but the reader gets another value than was sent.
        #[code = "changed-decoding"]
        #[error("a message of {function} has bytes that the {reader} schema reads as text")]
        ChangedDecoding {
            /// The function.
            function: Quoted,
            /// Which schema the reader has.
            reader: Side,
        },

        /// A type that no function uses, or a schema of an API description, is compared by its name,
        /// as documents are. The witness is a value of it that only one schema accepts.
        #[code = "type-break"]
        #[error("a value of {name} is refused by the {refuser} schema: {cause}")]
        TypeBreak {
            /// The type.
            name: Quoted,
            /// Which schema refuses the value.
            refuser: Side,
            /// Its error.
            cause: String,
        },

        /// A type that no function uses, or a schema of an API description, is gone. Whoever uses it
        /// knows it by its name.
        #[code = "removed-type"]
        #[error("{name} is missing from the {refuser} schema")]
        RemovedType {
            /// The type.
            name: Quoted,
            /// Which schema lacks it.
            refuser: Side,
        },

        /// The stored documents may still be valid, but their users no longer find them. In Kubernetes
        /// that is a change to the scope or to a name of a custom resource.
        #[code = "out-of-reach"]
        #[error("{0}")]
        OutOfReach(String),
    }
}

/// One break, warning or open question.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Change {
    pub(crate) kind: ChangeKind,
    pub(crate) pointer: Pointer,
    pub(crate) witness: Option<String>,
    pub(crate) diagnostic: Diagnostic,
}

impl Change {
    /// What it is, with its cause.
    pub fn kind(&self) -> &ChangeKind {
        &self.kind
    }

    /// Whether it makes the schemas incompatible.
    pub fn is_break(&self) -> bool {
        self.diagnostic.severity() == Severity::Error
            && !matches!(self.kind, ChangeKind::Undecided(_))
    }

    /// The place in the witness.
    pub fn pointer(&self) -> &Pointer {
        &self.pointer
    }

    /// A small document that one schema accepts and the other refuses, where one shows the change
    /// and is not too large to build.
    pub fn witness(&self) -> Option<&str> {
        self.witness.as_deref()
    }

    /// The change ready to show, with its places in the schemas.
    pub fn diagnostic(&self) -> &Diagnostic {
        &self.diagnostic
    }
}

impl fmt::Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.diagnostic.fmt(f)
    }
}

/// What comparing two schemas has found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Comparison {
    pub(crate) changes: Vec<Change>,
    pub(crate) is_truncated: bool,
}

impl Comparison {
    /// Whether the change is safe. Warnings do not count against it.
    pub fn verdict(&self) -> Verdict {
        if self.changes.iter().any(Change::is_break) {
            Verdict::Incompatible
        } else if self.changes.iter().any(|change| matches!(change.kind, ChangeKind::Undecided(_)))
        {
            Verdict::Undecided
        } else {
            Verdict::Compatible
        }
    }

    /// The breaks, the warnings and the open questions.
    pub fn changes(&self) -> &[Change] {
        &self.changes
    }

    /// Whether the search stopped listing breaks, or warnings, at the limit on errors or on work.
    pub fn is_truncated(&self) -> bool {
        self.is_truncated
    }
}
