//! One finding, about a schema or a document, ready to show.

use std::any::Any;
use std::fmt;
use std::sync::Arc;

use schemaglot_value::text::{Escaped, shorten_pointer, without_credentials};
use schemaglot_value::{Coded, Location, Pointer, Setting};
use serde::ser::{Serialize, SerializeMap, Serializer};

use crate::{Severity, Span};

/// An error, a warning or a piece of advice: a code, a message, a place, and perhaps help.
///
/// `Display` gives one line. With the `render` feature, `render` gives an excerpt with a caret.
#[derive(Clone)]
pub struct Diagnostic {
    severity: Severity,
    code: &'static str,
    message: String,
    kind: Arc<dyn Any + Send + Sync>,
    file: Option<Box<str>>,
    location: Option<Location>,
    pointer: Option<Pointer>,
    schema_pointer: Option<Pointer>,
    schema_file: Option<Box<str>>,
    field: Option<Box<str>>,
    help: Option<String>,
    remark: Option<Box<str>>,
    notes: Vec<(String, Span)>,
    settings: Vec<Setting>,
    is_doubt: bool,
}

impl Diagnostic {
    /// An error of this kind, with no place yet.
    pub fn error(kind: impl Coded) -> Self {
        Self {
            severity: Severity::Error,
            code: kind.code(),
            message: Escaped(&kind.to_string()).to_string(),
            settings: kind.settings().to_vec(),
            kind: Arc::new(kind),
            file: None,
            location: None,
            pointer: None,
            schema_pointer: None,
            schema_file: None,
            field: None,
            help: None,
            remark: None,
            notes: Vec::new(),
            is_doubt: false,
        }
    }

    /// A warning of this kind, with no place yet.
    pub fn warning(kind: impl Coded) -> Self {
        Self::error(kind).with_severity(Severity::Warning)
    }

    /// Advice of this kind, with no place yet.
    pub fn advice(kind: impl Coded) -> Self {
        Self::error(kind).with_severity(Severity::Advice)
    }

    /// A warning which shows that a schema almost surely checks less than its author meant.
    pub fn doubt(kind: impl Coded) -> Self {
        Self { is_doubt: true, ..Self::warning(kind) }
    }

    /// Whether it is a [doubt](Self::doubt).
    pub fn is_doubt(&self) -> bool {
        self.is_doubt
    }

    /// Sets the severity.
    #[must_use]
    pub fn with_severity(self, severity: Severity) -> Self {
        Self { severity, ..self }
    }

    /// Rewords it.
    #[must_use]
    pub fn with_message(self, message: &str) -> Self {
        Self { message: Escaped(message).to_string(), ..self }
    }

    /// Places it in a schema.
    #[must_use]
    pub fn at<'a>(self, span: impl Into<Option<&'a Span>>) -> Self {
        match span.into() {
            Some(span) => self.in_file(span.source().name(), span.location()),
            None => self,
        }
    }

    /// Places it in a file, or makes it about the file as a whole.
    #[must_use]
    pub fn in_file(self, file: &str, location: impl Into<Option<Location>>) -> Self {
        Self { file: Some(without_credentials(file).into()), location: location.into(), ..self }
    }

    /// Sets the part of a document that it is about.
    #[must_use]
    pub fn with_pointer(self, pointer: Pointer) -> Self {
        Self { pointer: Some(pointer), ..self }
    }

    /// Sets the part of a schema that has the broken rule.
    #[must_use]
    pub fn with_schema_pointer(self, pointer: impl Into<Option<Pointer>>) -> Self {
        Self { schema_pointer: pointer.into(), ..self }
    }

    /// Sets the file that has the broken rule.
    #[must_use]
    pub fn with_schema_file<'a>(self, file: impl Into<Option<&'a str>>) -> Self {
        Self { schema_file: file.into().map(|file| without_credentials(file).into()), ..self }
    }

    /// Replaces the code, as a check does that has one of its own.
    #[must_use]
    pub fn with_code(self, code: &'static str) -> Self {
        Self { code, ..self }
    }

    /// Sets the words of the schema's author. They are shown as one line of plain text, and cut if long.
    #[must_use]
    pub fn with_remark<'a>(self, words: impl Into<Option<&'a str>>) -> Self {
        const MAX_BYTES: usize = 1000;
        let plain = |words: &str| {
            let mut line = Vec::from_iter(words.split_whitespace()).join(" ");
            if line.len() > MAX_BYTES {
                line.replace_range(line.floor_char_boundary(MAX_BYTES).., "…");
            }
            Escaped(&line).to_string().into()
        };
        Self { remark: words.into().map(plain), ..self }
    }

    /// The words of the schema's author, if there are any.
    pub fn remark(&self) -> Option<&str> {
        self.remark.as_deref()
    }

    /// Sets the name of the field that is missing or unknown.
    #[must_use]
    pub fn with_field(self, name: Option<&str>) -> Self {
        Self { field: name.map(Box::from), ..self }
    }

    /// Sets the advice.
    #[must_use]
    pub fn with_help(self, help: impl Into<Option<String>>) -> Self {
        Self { help: help.into().map(|help| Escaped(&help).to_string()), ..self }
    }

    /// Points to a related place in a schema, if there is one.
    #[must_use]
    pub fn with_note<'a>(mut self, text: &str, span: impl Into<Option<&'a Span>>) -> Self {
        self.notes.extend(span.into().map(|span| (Escaped(text).to_string(), span.clone())));
        self
    }

    /// Declares that its message or its help names these settings, each as it displays.
    #[must_use]
    pub fn with_settings(mut self, settings: &[Setting]) -> Self {
        self.settings.extend_from_slice(settings);
        self
    }

    /// Gives its [`settings`](Self::settings) the names that they have in your program. One for which
    /// `spell` gives `None` keeps the library's name.
    ///
    /// ```
    /// use schemaglot_ir::{CommonError, Diagnostic, Setting};
    ///
    /// let error = Diagnostic::error(CommonError::SchemaTooLarge(10));
    /// let flag = |setting| (setting == Setting::MaxSchemaBytes).then_some("`--max-size`");
    /// assert!(error.spelled(flag).message().ends_with("raise it with `--max-size`"));
    /// ```
    #[must_use]
    pub fn spelled<S: AsRef<str>>(mut self, spell: impl Fn(Setting) -> Option<S>) -> Self {
        for &setting in &self.settings {
            let Some(name) = spell(setting) else { continue };
            for text in [Some(&mut self.message), self.help.as_mut()].into_iter().flatten() {
                *text = text.replace(&setting.to_string(), name.as_ref());
            }
        }
        self
    }

    /// The settings that it tells its reader to change.
    pub fn settings(&self) -> &[Setting] {
        &self.settings
    }

    /// Whether it is an error or a warning.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// The stable kebab-case code.
    pub fn code(&self) -> &'static str {
        self.code
    }

    /// What is wrong, in one line with no control characters.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The enum value that it was made from, if that is an `E`.
    pub fn kind<E: Coded>(&self) -> Option<&E> {
        self.kind.downcast_ref()
    }

    /// The name of the file.
    pub fn file(&self) -> Option<&str> {
        self.file.as_deref()
    }

    /// The place in the file.
    pub fn location(&self) -> Option<&Location> {
        self.location.as_ref()
    }

    /// The part of a document that it is about.
    pub fn pointer(&self) -> Option<&Pointer> {
        self.pointer.as_ref()
    }

    /// The part of a schema that has the broken rule, if the schema is written in JSON or YAML.
    pub fn schema_pointer(&self) -> Option<&Pointer> {
        self.schema_pointer.as_ref()
    }

    /// The name of the file that [`schema_pointer`](Self::schema_pointer) points into.
    pub fn schema_file(&self) -> Option<&str> {
        self.schema_file.as_deref()
    }

    /// Advice on a fix.
    pub fn help(&self) -> Option<&str> {
        self.help.as_deref()
    }

    /// Related places in a schema, each with what it shows.
    pub fn notes(&self) -> impl ExactSizeIterator<Item = (&str, &Span)> {
        self.notes.iter().map(|(text, span)| (text.as_str(), span))
    }

    /// The pointer in words, unless it is the root.
    pub(crate) fn pointer_label(&self) -> Option<String> {
        let pointer = self.pointer().filter(|pointer| !pointer.is_root())?;
        Some(format!("at {}", shorten_pointer(pointer)))
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let file =
            self.file().filter(|file| !file.is_empty()).map(|file| Escaped(file).to_string());
        let place: Vec<String> =
            file.into_iter().chain(self.location().map(Location::to_string)).collect();
        if !place.is_empty() {
            write!(f, "{}: ", place.join(":"))?;
        }
        write!(f, "{}[{}]: {}", self.severity, self.code, self.message)?;
        self.pointer_label().map_or(Ok(()), |label| write!(f, " {label}"))?;
        self.help().map_or(Ok(()), |help| write!(f, " ({help})"))?;
        self.remark().map_or(Ok(()), |remark| write!(f, " (the schema says: {remark})"))
    }
}

impl fmt::Debug for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Diagnostic").field(&self.to_string()).finish()
    }
}

impl std::error::Error for Diagnostic {}

/// Two are equal if they show the same.
impl PartialEq for Diagnostic {
    fn eq(&self, other: &Self) -> bool {
        (self.severity, self.code, &self.message, &self.help, &self.notes)
            == (other.severity, other.code, &other.message, &other.help, &other.notes)
            && (&self.file, &self.location, &self.pointer, &self.remark)
                == (&other.file, &other.location, &other.pointer, &other.remark)
    }
}

impl Eq for Diagnostic {}

/// An object with `file`, `line`, `column`, `severity`, `code`, `message`, `pointer`,
/// `schema_pointer`, `schema_file`, `help` and `remark`, as the command prints it. What it does not have is left out.
impl Serialize for Diagnostic {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut members = serializer.serialize_map(None)?;
        if let Some(file) = self.file().filter(|file| !file.is_empty()) {
            members.serialize_entry("file", file)?;
        }
        Location::serialize_into(self.location(), &mut members)?;
        members.serialize_entry("severity", &self.severity)?;
        members.serialize_entry("code", self.code)?;
        members.serialize_entry("message", &self.message)?;
        self.pointer().map_or(Ok(()), |pointer| members.serialize_entry("pointer", pointer))?;
        self.field.as_ref().map_or(Ok(()), |name| members.serialize_entry("field", name))?;
        self.schema_pointer().map_or(Ok(()), |it| members.serialize_entry("schema_pointer", it))?;
        self.schema_file().map_or(Ok(()), |it| members.serialize_entry("schema_file", it))?;
        self.help().map_or(Ok(()), |help| members.serialize_entry("help", help))?;
        self.remark().map_or(Ok(()), |remark| members.serialize_entry("remark", remark))?;
        members.end()
    }
}
