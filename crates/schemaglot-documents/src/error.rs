//! Why a text stands for no JSON.

use std::ops::Range;

use schemaglot_ir::{Diagnostic, Severity};
use schemaglot_value::text::Quoted;
use schemaglot_value::{Coded, Location, Setting, SyntaxError, coded_errors};

coded_errors! {
    /// What is wrong with a text in its own notation.
    pub enum NotationError {
        /// The text is not YAML 1.2. Look at the indentation, and for a value that needs quotes
        /// because it has `: ` in it or starts with one of `{[*&!%@`.
        #[code = "invalid-yaml"]
        #[error("invalid YAML: {0}")]
        InvalidYaml(String),
        /// The text is not TOML 1.1.
        #[code = "invalid-toml"]
        #[error("invalid TOML: {0}")]
        InvalidToml(String),
        /// A `/*` in JSONC or JSON5 has no `*/` after it.
        #[code = "unclosed-comment"]
        #[error("this comment is never closed")]
        UnclosedComment,
        /// A document is judged as the JSON that it stands for. JSON has no infinity and no NaN,
        /// and its keys are strings.
        #[code = "no-json-form"]
        #[error("JSON cannot hold {0}")]
        NoJsonForm(&'static str),
        /// A YAML mapping has the same key twice. Parsers disagree on what two `<<` mean, so merge
        /// several mappings with one: `<<: [*first, *second]`.
        #[code = "duplicate-key"]
        #[error("the key {0} appears twice")]
        DuplicateKey(Quoted),
        /// YAML's aliases count as what they stand for, against the limit on held bytes. Raise it
        /// with `--max-held-bytes` or `Limits::with_max_held_bytes`.
        #[code = "aliases-too-large"]
        #[error("the aliases stand for more than the limit of {0} bytes; raise it with {limit}")]
        #[settings(limit = MaxHeldBytes)]
        AliasesTooLarge(usize),
        /// In a schema, YAML's aliases count as what they stand for against the limit on its size. Raise it
        /// with `--max-schema-bytes` or `Limits::with_max_schema_bytes`.
        #[code = "aliases-too-large"]
        #[error("the aliases stand for more than the limit of {0} bytes; raise it with {limit}")]
        #[settings(limit = MaxSchemaBytes)]
        SchemaAliasesTooLarge(usize),
        /// A warning in a schema. The tag is not one of YAML's core schema, so its value is read as if
        /// it had none.
        #[code = "unknown-yaml-tag"]
        #[error("the tag {0} is unknown, and is ignored")]
        UnknownTag(Quoted),
        /// Advice in a document. A tag such as `!Ref` or `!secret` stands for something that only its own
        /// tool knows, so its value fits any rule.
        #[code = "unknown-yaml-tag"]
        #[error("the tag {0} is unknown, so {1} not checked")]
        UncheckedTag(Quoted, String),
        /// The text has `{{` or `{%` where YAML cannot, as Helm's and Jinja's templates do. Check what
        /// the template gives, or leave the file out with `--exclude`.
        #[code = "template"]
        #[error("this is a template, and not YAML")]
        Template,
        /// Advice. A no-break space looks like a space, but YAML takes it for part of a key or a
        /// string. Text that was copied from a web page often has them. Type a space in its place.
        #[code = "no-break-space"]
        #[error("U+00A0, a no-break space, is not white space in YAML")]
        NoBreakSpace,
        /// The text is not JSON5 1.0. Look for a missing comma, colon or quote just before the place.
        #[code = "invalid-json5"]
        #[error("invalid JSON5: expected {0}")]
        InvalidJson5(&'static str),
    }
}

/// What a [`Problem`] is.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ProblemKind {
    /// The text is in the wrong encoding, or breaks a limit.
    #[error(transparent)]
    Text(#[from] SyntaxError),
    /// It is at fault in its notation.
    #[error(transparent)]
    Notation(#[from] NotationError),
}

impl Coded for ProblemKind {
    fn code(&self) -> &'static str {
        match self {
            Self::Text(error) => error.code(),
            Self::Notation(error) => error.code(),
        }
    }

    fn settings(&self) -> &'static [Setting] {
        match self {
            Self::Text(error) => error.settings(),
            Self::Notation(error) => error.settings(),
        }
    }
}

/// An error, a warning or a piece of advice, and its place in the text.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{location}: {kind}")]
pub struct Problem {
    pub(crate) kind: Box<ProblemKind>,
    pub(crate) severity: Severity,
    pub(crate) span: Range<usize>,
    pub(crate) location: Location,
}

const REDACTED: &str = "<redacted>";

impl Problem {
    /// The same problem with nothing of the text in it but keys, for a log that others read.
    #[must_use]
    pub fn redacted(&self) -> Self {
        use NotationError::{InvalidToml, InvalidYaml};
        let kind = match &*self.kind {
            ProblemKind::Notation(InvalidYaml(_)) => InvalidYaml(REDACTED.into()).into(),
            ProblemKind::Notation(InvalidToml(_)) => InvalidToml(REDACTED.into()).into(),
            _ => return self.without_values(),
        };
        Self { kind: Box::new(kind), ..self.without_values() }
    }

    /// The same problem with no value of the text in it, for a text that has secrets.
    #[must_use]
    pub fn without_values(&self) -> Self {
        let kind = match &*self.kind {
            // An unquoted password may start with `!`.
            ProblemKind::Notation(NotationError::UnknownTag(_)) => {
                NotationError::UnknownTag(REDACTED.into()).into()
            }
            ProblemKind::Notation(NotationError::UncheckedTag(_, count)) => {
                NotationError::UncheckedTag(REDACTED.into(), count.clone()).into()
            }
            other => other.clone(),
        };
        Self { kind: Box::new(kind), location: self.location.without_excerpt(), ..self.clone() }
    }

    /// The problem ready to show, for a text called `file`.
    pub fn to_diagnostic(&self, file: &str) -> Diagnostic {
        Diagnostic::error(self.kind().clone())
            .with_severity(self.severity)
            .in_file(file, self.location.clone())
            .with_help(self.help().map(str::to_owned))
    }

    /// What is wrong.
    pub fn kind(&self) -> &ProblemKind {
        &self.kind
    }

    /// A hint at the fix.
    pub fn help(&self) -> Option<&'static str> {
        match self.kind() {
            ProblemKind::Notation(NotationError::DuplicateKey(key)) if &**key == "<<" => {
                Some("to merge several mappings, write `<<: [*first, *second]`")
            }
            ProblemKind::Notation(NotationError::Template) => Some(
                "check what the template gives; if this is meant as a string, put it in quotes",
            ),
            _ => None,
        }
    }

    /// The bytes at fault.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// The line, the column and an excerpt.
    pub fn location(&self) -> &Location {
        &self.location
    }
}
