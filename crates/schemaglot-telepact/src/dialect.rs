//! The dialect and its settings.

use std::path::Path;
use std::sync::Arc;

use crate::ir::{Code, Conversion, Findings, Language, Sources};
use crate::lower::{self, Origin, REQUEST};
use crate::model::{Expression, Model};
use crate::{Dialect, Edition, Limits, Schema, SchemaError, TelepactError, check, read, write};

impl Edition {
    /// The edition of a Telepact schema, unless nothing decided it.
    pub fn of(schema: &Schema) -> Option<Self> {
        let is_guess = schema
            .warnings()
            .iter()
            .any(|it| matches!(it.kind(), Some(TelepactError::AmbiguousEdition)));
        schema.origin::<Origin>().filter(|_| !is_guess).map(|origin| origin.model.edition)
    }
}

/// The Telepact dialect. By default it detects the edition.
///
/// ```
/// use schemaglot_telepact::{Dialect, Edition, Telepact, Validator};
///
/// let telepact = Telepact::new().with_edition(Edition::V2026);
/// let schema = telepact.compile_str(r#"[{"struct.Point": {"x": "integer"}}]"#)?;
/// let points = telepact.entry(&schema, r#"["struct.Point"]"#)?;
/// assert!(Validator::new(&points)?.is_valid(br#"[{"x": 1}]"#));
/// # Ok::<(), schemaglot_telepact::SchemaError>(())
/// ```
///
/// It also writes a schema of any other dialect:
///
/// ```
/// use schemaglot_telepact::ir::{Builder, Field, Record, Shape};
/// use schemaglot_telepact::{Dialect, Telepact};
///
/// let mut builder = Builder::new();
/// let flag = builder.add(Shape::BOOLEAN);
/// let lamp = builder.add(Record::new([Field::required("isOn", flag)]));
/// let conversion = Telepact::new().write(&builder.finish(lamp)?)?;
/// assert!(conversion.text().contains(r#""isOn": "boolean""#));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Telepact {
    edition: Option<Edition>,
}

impl Telepact {
    /// Detects the edition of what it reads, and writes the latest.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads and writes one edition only.
    #[must_use]
    pub fn with_edition(self, edition: Edition) -> Self {
        Self { edition: Some(edition) }
    }
}

impl Dialect for Telepact {
    fn id(&self) -> &str {
        match self.edition {
            None => "telepact",
            Some(Edition::V2025) => "telepact-2025",
            Some(Edition::V2026) => "telepact-2026",
        }
    }

    fn compile(&self, sources: &Sources, limits: &Limits) -> Result<Schema, SchemaError> {
        self.compile_entry(sources, limits, REQUEST)
    }

    fn compile_entry(
        &self,
        sources: &Sources,
        limits: &Limits,
        name: &str,
    ) -> Result<Schema, SchemaError> {
        sources.check_size(limits)?;
        let mut findings = Findings::new(limits);
        let mut model = read::model(sources, self.edition, limits, &mut findings)?;
        check::definitions(&mut model, limits, &mut findings);
        findings.check()?;
        // A fault in the schema comes before one in the name.
        let root = expression(&model, name);
        let schema = lower::schema(&Arc::new(model), root.clone().unwrap_or_default())?;
        check::termination(&schema, &mut findings);
        let schema = schema.with_warnings(findings.finish()?).with_dialect(Arc::new(self.clone()));
        if root?.is_some() { Ok(schema) } else { schema.entry(name) }
    }

    /// Besides the names of [`Schema::entries`], `name` may be a type expression.
    fn entry(&self, schema: &Schema, name: &str) -> Result<Schema, SchemaError> {
        let Some(origin) = schema.origin::<Origin>() else { return schema.entry(name) };
        match expression(&origin.model, name)? {
            None => schema.entry(name),
            root => {
                Ok(lower::schema(&origin.model, root)?.with_warnings(schema.warnings().to_vec()))
            }
        }
    }

    fn write(&self, schema: &Schema) -> Result<Conversion, SchemaError> {
        let conversion = write::write(schema, self.edition.unwrap_or(Edition::V2026));
        // What this dialect writes, it must read back with the same meaning.
        if self.edition.is_none() && !read::is_plainly_2026(conversion.text()) {
            return Ok(write::write(schema, Edition::V2025));
        }
        Ok(conversion)
    }

    fn suffixes(&self) -> &[&str] {
        &read::SUFFIXES
    }

    fn recognizes(&self, text: &[u8]) -> bool {
        // One long line of JSON need not be searched for its end.
        if let [opener @ (b'[' | b'{'), ..] = text {
            return *opener == b'[';
        }
        // A schema is a list, which in YAML may come after comments and the start of a document.
        let lines = text.split(|byte| b"\r\n".contains(byte)).map(<[u8]>::trim_ascii);
        let mut content =
            lines.filter(|line| !matches!(line, [] | [b'#' | b'%', ..] | [b'-', b'-', b'-', ..]));
        matches!(content.next(), Some([b'[', ..] | [b'-'] | [b'-', b' ' | b'\t', ..]))
    }

    fn in_edition_of(&self, schema: &Schema, other: &Schema) -> Option<Schema> {
        let edition = Edition::of(other).filter(|_| Edition::of(schema).is_none())?;
        let (dialect, provenance) = (Self::new().with_edition(edition), schema.provenance()?);
        // The text has been held to the user's limits already.
        let limits = Limits::new().with_max_schema_bytes(usize::MAX).with_max_depth(usize::MAX);
        let (sources, entry) = (provenance.sources(), provenance.entry());
        let again = dialect.compile_entry(sources, &limits, entry.unwrap_or(REQUEST)).ok()?;
        Some(again.with_provenance(dialect.id(), sources, entry))
    }

    fn reads_directories(&self) -> bool {
        true
    }

    fn variants(&self) -> Vec<Arc<dyn Dialect>> {
        let editions = [None, Some(Edition::V2025), Some(Edition::V2026)].into_iter();
        editions
            .filter(|&it| it != self.edition)
            .map(|edition| Arc::new(Self { edition }) as _)
            .collect()
    }

    fn language(&self) -> Option<&dyn Language> {
        Some(self)
    }

    fn codes(&self) -> &[Code] {
        TelepactError::CODES
    }
}

/// The type expression that the name of an entry is, if it is one.
fn expression(model: &Model, name: &str) -> Result<Option<Expression>, SchemaError> {
    let mut findings = Findings::new(&Limits::new());
    let expression = read::is_expression(name)
        .then(|| read::expression(name, model.edition, &mut findings))
        .flatten();
    expression.iter().for_each(|it| check::reference(model, it, &mut findings));
    findings.check().map(|()| expression)
}

/// Compiles a schema in JSON or YAML, of either edition. Its root is a request.
///
/// ```
/// use schemaglot_telepact::{Validator, compile};
///
/// let schema = compile(r#"[{"struct.Point": {"x": "integer"}}]"#)?;
/// let point = Validator::new(&schema.entry("struct.Point")?)?;
/// assert!(point.is_valid(br#"{"x": 1}"#) && !point.is_valid(b"{}"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Lists what is wrong with it.
pub fn compile(text: &str) -> Result<Schema, SchemaError> {
    Telepact::new().compile_str(text)
}

/// Compiles a file or a directory of files, of either edition. Its root is a request.
///
/// ```
/// let folder = tempfile::tempdir()?;
/// std::fs::write(folder.path().join("point.telepact.yaml"), "- struct.Point: {x: integer}")?;
/// std::fs::write(folder.path().join("line.telepact.yaml"), "- struct.Line: {end: struct.Point}")?;
///
/// let schema = schemaglot_telepact::load(folder.path())?;
/// assert!(schema.entry("struct.Line").is_ok());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Says why a file cannot be read, or lists what is wrong with the schema.
pub fn load(path: impl AsRef<Path>) -> Result<Schema, SchemaError> {
    Telepact::new().compile_path(path.as_ref())
}
