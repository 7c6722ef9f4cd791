//! The `template` dialect: an object, with one `name: type` line for each field.
//!
//! ```
//! use schemaglot_engine::Validator;
//!
//! let schema = schemaglot_template::compile("name: string\nage?: number\n")?;
//! assert!(Validator::new(&schema)?.is_valid(br#"{"name": "Ada"}"#));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![forbid(unsafe_code)]

#[doc(no_inline)]
pub use schemaglot_engine::essentials::*;

use ir::{
    Builder, Code, Field, Findings, Node, NumberForm, Record, Shape, Source, Sources, TextForm,
};
use value::text::{Quoted, did_you_mean};

fn types() -> [(&'static str, Shape); 3] {
    [
        ("boolean", Shape::BOOLEAN),
        ("number", NumberForm::Any.into()),
        ("string", TextForm::Any.into()),
    ]
}

ir::coded_errors! {
    /// What is wrong with a schema.
    pub enum TemplateError {
        /// Each line is UTF-8: a name, a `?` if the field is optional, a colon and a type.
        #[code = "template-malformed-line"]
        #[error("expected `name: type`")]
        MalformedLine,

        /// The types are `boolean`, `number` and `string`.
        #[code = "template-unknown-type"]
        #[error("unknown type {0}")]
        UnknownType(Quoted),
    }
}

/// The dialect. `Loader::register` makes it known to the facade.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Template;

impl Template {
    /// The dialect with its default settings.
    pub fn new() -> Self {
        Self
    }
}

impl Dialect for Template {
    fn id(&self) -> &str {
        "template"
    }

    fn compile(&self, sources: &Sources, limits: &Limits) -> Result<Schema, SchemaError> {
        sources.check_size(limits)?;
        let source = sources.single()?;
        let (mut builder, mut findings) = (Builder::new(), Findings::new(limits));
        let (mut fields, mut start) = (Vec::new(), source.text_start());
        for line in source.bytes()[start..].split(|&byte| byte == b'\n') {
            if !line.trim_ascii().is_empty() {
                fields.extend(field(
                    source,
                    start..start + line.trim_ascii_end().len(),
                    &mut builder,
                    &mut findings,
                ));
            }
            start += line.len() + 1;
        }
        let warnings = findings.finish()?;
        let root = builder.add(Node::new(Record::new(fields)).with_span(source.span(0..0)));
        Ok(builder.finish(root)?.with_warnings(warnings))
    }

    fn suffixes(&self) -> &[&str] {
        &[".template"]
    }

    fn codes(&self) -> &[Code] {
        TemplateError::CODES
    }
}

/// Reads one line. After an error it gives nothing, and the next line is still read.
fn field(
    source: &Source,
    line: std::ops::Range<usize>,
    builder: &mut Builder,
    findings: &mut Findings,
) -> Option<Field> {
    let text = str::from_utf8(&source.bytes()[line.clone()]).ok();
    let Some((name, type_name)) = text.and_then(|text| text.split_once(':')) else {
        findings.error(TemplateError::MalformedLine, &source.span(line));
        return None;
    };
    let (name, type_name) = (name.trim(), type_name.trim_start());
    let span = source.span(line.end - type_name.len()..line.end);
    let Some((_, shape)) = types().into_iter().find(|&(known, _)| known == type_name) else {
        findings
            .error(TemplateError::UnknownType(type_name.into()), &span)
            .help(|| did_you_mean(type_name, types().map(|(known, _)| known)));
        return None;
    };
    let node = builder.add(Node::new(shape).with_span(span));
    let field = name
        .strip_suffix('?')
        .map_or(Field::required(name, node), |name| Field::optional(name, node));
    Some(field.with_span(source.span(line)))
}

/// Compiles a schema.
///
/// # Errors
///
/// Lists what is wrong with it.
pub fn compile(text: &str) -> Result<Schema, SchemaError> {
    Template::new().compile_str(text)
}
