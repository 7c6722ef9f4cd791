//! The validator, and how each of its calls picks an input and a sink for the walk.

use std::cell::Cell;
use std::fmt;
use std::io::{self, Read};
use std::sync::Arc;

use schemaglot_ir::{Limits, Schema, SchemaError};
use schemaglot_value::Cursor;
use schemaglot_value::scan::kernel::{Baseline, Best, Kernel};
use schemaglot_value::scan::{Feed, ReaderFeed, Scanner, SliceFeed};

use crate::annotation::Annotations;
use crate::input::{Input, TreeInput};
use crate::outcome::Halt;
use crate::product::{self, EarlyEnd, Product};
use crate::program::{Program, Slot};
use crate::sink::{Errors, Sink, Verdict};
use crate::strategy::MANY_FAILURES;
use crate::violation::Position;
use crate::walk::Walk;
use crate::{Annotation, Error, Report, Tree, Violation};

const FIRST_READ_BYTES: usize = 32 << 10;
/// Each thread keeps a buffer of this size. One that has had to grow is freed.
const READ_BUFFER_BYTES: usize = 128 << 10;

thread_local! {
    static FAILURES_ON_END: Cell<u8> = const { Cell::new(0) };
    static READ_BUFFER: Cell<Vec<u8>> = const { Cell::new(Vec::new()) };
}

/// Checks documents against a schema.
///
/// Make it once and keep it. It is `Send` and `Sync`, and cheap to clone.
#[derive(Clone)]
pub struct Validator {
    pub(crate) program: Arc<Program>,
    /// Without one the walk does everything, which lets tests hold the two to each other.
    pub(crate) product: Option<Arc<Product>>,
    schema: Schema,
    pub(crate) root: Slot,
    /// Whether a text goes to the product first, and to the walk only if that gives up.
    pub(crate) prefers_product: bool,
    limits: Limits,
    unknown_values: Option<Arc<[u64]>>,
}

impl Validator {
    /// A validator for the root of `schema`, with the default [`Limits`].
    ///
    /// # Errors
    ///
    /// Refuses a schema that almost surely [checks less than was meant](Schema::check_doubts).
    pub fn new(schema: &Schema) -> Result<Self, SchemaError> {
        schema.check_doubts()?;
        let program = Arc::new(Program::new(schema, true));
        let product = Product::new(Arc::clone(&program));
        Ok(Self::from_parts(schema, program, Some(product.into())))
    }

    /// A validator that runs all logic as it is written, one rule after another and with nothing
    /// [folded](schemaglot_ir::simplify) away. It is slower, and is for testing that the two agree.
    pub fn unsimplified(schema: &Schema) -> Self {
        Self::from_parts(schema, Program::new(schema, false).into(), None)
    }

    /// What `check` makes of it. The rules that it had to try one after another are taken from `budget`
    /// afterwards, since under logic those, and not the size of a text, decide its time.
    pub fn charging<T>(&self, budget: &schemaglot_ir::Budget, check: impl FnOnce(&Self) -> T) -> T {
        let before = crate::walk::trials_so_far();
        let outcome = check(self);
        budget.spend_on_items(2 * (crate::walk::trials_so_far() - before) as usize);
        outcome
    }

    /// The same validator twice: as it runs its first values, with the walk alone, and as it runs
    /// after many, with the product. From here on `self` uses the product too.
    ///
    /// It lets this project's short tests reach both, and is no part of the API.
    #[doc(hidden)]
    pub fn cold_and_warm(&self) -> [Self; 2] {
        if let Some(product) = &self.product {
            product.end_warm_up();
        }
        [Self { product: None, ..self.clone() }, self.clone()]
    }

    fn from_parts(schema: &Schema, program: Arc<Program>, product: Option<Arc<Product>>) -> Self {
        let root = program.slot(schema.gate().unwrap_or(schema.root()));
        Self {
            prefers_product: program.prefers_product_for_text(root),
            program,
            product,
            schema: schema.clone(),
            root,
            limits: Limits::new(),
            unknown_values: None,
        }
    }

    /// Sets the limits.
    ///
    /// ```
    /// # use schemaglot_engine::{Validator, ir::{Builder, List, Shape}};
    /// # let mut builder = Builder::new();
    /// # let flag = builder.add(Shape::BOOLEAN);
    /// # let flags = builder.add(List::new(flag));
    /// # let validator = Validator::new(&builder.finish(flags)?)?;
    /// // The schema is a list of booleans.
    /// let validator = validator.with_limits(schemaglot_engine::Limits::new().with_max_errors(2));
    /// assert_eq!(validator.validate(b"[1, 2, 3]").unwrap_err().violations().len(), 2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// A validator for one text, in which the nulls at these rising offsets stand for values that
    /// nobody here knows. Each fits any rule, so only what is wrong whatever they are is an error.
    #[must_use]
    pub fn with_unknown_values(self, offsets: &[u64]) -> Self {
        Self { unknown_values: Some(offsets.into()), ..self }
    }

    /// A validator for another entry of the same schema. It shares this one's tables and limits.
    ///
    /// # Errors
    ///
    /// Fails if the schema has no entry called `name`.
    pub fn entry(&self, name: &str) -> Result<Self, SchemaError> {
        Ok(self.with_root(self.schema.entry(name)?.root()))
    }

    /// A validator for any node of the same schema.
    ///
    /// # Panics
    ///
    /// May panic if `root` is from another schema.
    #[must_use]
    pub fn with_root(&self, root: schemaglot_ir::NodeId) -> Self {
        let schema = self.schema.with_root(root);
        let root = self.program.slot(schema.gate().unwrap_or(root));
        let prefers_product = self.program.prefers_product_for_text(root);
        Self { schema, root, prefers_product, ..self.clone() }
    }

    /// The schema, with the type that this checks as its root.
    pub fn schema(&self) -> &Schema {
        &self.schema
    }

    /// The limits.
    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    /// Whether `json` is a valid document. This is the fastest call: it stops at the first error.
    ///
    /// ```
    /// # use schemaglot_engine::{Validator, ir::{Builder, List, Shape}};
    /// # let mut builder = Builder::new();
    /// # let flag = builder.add(Shape::BOOLEAN);
    /// # let flags = builder.add(List::new(flag));
    /// # let validator = Validator::new(&builder.finish(flags)?)?;
    /// // The schema is a list of booleans.
    /// assert!(validator.is_valid(b"[true, false]"));
    /// assert!(!validator.is_valid(b"[true, fals"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn is_valid(&self, json: &[u8]) -> bool {
        self.check_bytes(json).is_some()
    }

    /// A validator that minds only the syntax and the limits.
    #[must_use]
    pub fn for_any_value(&self) -> Self {
        Self { root: Slot::ANY, prefers_product: false, ..self.clone() }
    }

    /// Checks a document.
    ///
    /// ```
    /// # use schemaglot_engine::{Validator, ir::{Builder, List, Shape}};
    /// # let mut builder = Builder::new();
    /// # let flag = builder.add(Shape::BOOLEAN);
    /// # let flags = builder.add(List::new(flag));
    /// # let validator = Validator::new(&builder.finish(flags)?)?;
    /// // The schema is a list of booleans.
    /// let report = validator.validate(b"[true, 0]").unwrap_err();
    /// let violation = &report.violations()[0];
    /// assert_eq!(violation.code(), "wrong-type");
    /// assert_eq!(violation.pointer().to_string(), "/1");
    /// assert_eq!(violation.location().unwrap().column(), 8);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Lists what is wrong with it.
    pub fn validate(&self, json: &[u8]) -> Result<(), Report> {
        let failures = FAILURES_ON_END.get();
        let outcome = match failures < MANY_FAILURES && self.is_valid(json) {
            true => Ok(()),
            false => self.explain(json, Cursor::START),
        };
        FAILURES_ON_END.set(if outcome.is_ok() { 0 } else { failures.saturating_add(1) });
        outcome
    }

    /// Checks one document of any size as it is read. The reader needs no buffer of its own.
    ///
    /// ```
    /// # use schemaglot_engine::{Validator, ir::{Builder, List, Shape}};
    /// # let mut builder = Builder::new();
    /// # let flag = builder.add(Shape::BOOLEAN);
    /// # let flags = builder.add(List::new(flag));
    /// # let validator = Validator::new(&builder.finish(flags)?)?;
    /// // The schema is a list of booleans.
    /// let file = std::io::Cursor::new("[true, null]");
    /// let outcome = validator.validate_reader(file);
    /// assert!(matches!(outcome, Err(schemaglot_engine::Error::Invalid(_))));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Gives what [`validate`](Self::validate) would, or the reader's error.
    pub fn validate_reader(&self, mut reader: impl Read) -> Result<(), Error> {
        let mut buffer = READ_BUFFER.try_with(Cell::take).unwrap_or_default();
        if buffer.len() != READ_BUFFER_BYTES {
            // Unlike `resize`, this leaves untouched the pages that a short document never needs.
            buffer = vec![0; READ_BUFFER_BYTES];
        }
        let outcome = self.validate_from(&mut reader, &mut buffer);
        if buffer.capacity() == READ_BUFFER_BYTES {
            let _ = READ_BUFFER.try_with(|kept| kept.set(buffer));
        }
        outcome
    }

    #[inline]
    fn validate_from(&self, reader: &mut impl Read, buffer: &mut Vec<u8>) -> Result<(), Error> {
        let mut read = |into: &mut [u8]| loop {
            match reader.read(into) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                outcome => break outcome,
            }
        };
        // A document that comes in one read needs no stream.
        let first = read(&mut buffer[..FIRST_READ_BYTES])?;
        match if first == 0 { 0 } else { read(&mut buffer[first..][..64])? } {
            0 => Ok(self.validate(&buffer[..first])?),
            second => self.validate_stream(reader, buffer, first + second),
        }
    }

    fn validate_stream(
        &self,
        reader: &mut dyn Read,
        buffer: &mut Vec<u8>,
        filled: usize,
    ) -> Result<(), Error> {
        let feed = ReaderFeed::new(reader, buffer, filled, self.limits.max_held_bytes());
        Ok(match Best::detect() {
            Some(kernel) => self.report_on_text(Scanner::new(feed, kernel)),
            None => self.report_on_text(baseline(feed)),
        }??)
    }

    /// Whether a value that is already in memory is valid.
    ///
    /// Its numbers are judged as `serde_json` would write them, so an integer beyond 64 bits,
    /// which it reads as a float, is no longer an integer.
    ///
    /// ```
    /// # use schemaglot_engine::{Validator, ir::{Builder, List, Shape}};
    /// # let mut builder = Builder::new();
    /// # let flag = builder.add(Shape::BOOLEAN);
    /// # let flags = builder.add(List::new(flag));
    /// # let validator = Validator::new(&builder.finish(flags)?)?;
    /// // The schema is a list of booleans.
    /// assert!(validator.is_valid_value(&serde_json::json!([true])));
    /// assert!(!validator.is_valid_value(&serde_json::json!({"flag": true})));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn is_valid_value(&self, value: &serde_json::Value) -> bool {
        self.is_valid_tree(value)
    }

    /// Checks a value that is already in memory, as [`is_valid_value`](Self::is_valid_value) does.
    ///
    /// # Errors
    ///
    /// Lists what is wrong with it, with pointers and no positions.
    pub fn validate_value(&self, value: &serde_json::Value) -> Result<(), Report> {
        self.validate_tree(value)
    }

    /// As [`is_valid_value`](Self::is_valid_value), for a value in another representation.
    pub fn is_valid_tree<'t>(&self, value: impl Tree<'t>) -> bool {
        if let Some(product) = &self.product
            && self.program.prefers_product_for_trees()
        {
            match product::tree::pass(product, self.root, value, self.limits.max_depth()) {
                Ok(()) => return true,
                Err(EarlyEnd::Invalid) => return false,
                Err(EarlyEnd::Unsure | EarlyEnd::Unsupported) => {}
            }
        }
        self.accepts(TreeInput::new(value), &mut Verdict)
    }

    /// As [`validate_value`](Self::validate_value), for a value in another representation.
    ///
    /// # Errors
    ///
    /// Lists what is wrong with it, with pointers and no positions.
    pub fn validate_tree<'t>(&self, value: impl Tree<'t>) -> Result<(), Report> {
        if self.is_valid_tree(value) {
            Ok(())
        } else {
            self.report_in_memory(TreeInput::new(value))
        }
    }

    /// Tells which named types the parts of a document matched, in the order of the document.
    /// Parts whose type has no name are left out.
    ///
    /// # Errors
    ///
    /// Lists what is wrong with an invalid document.
    pub fn annotate(&self, json: &[u8]) -> Result<Vec<Annotation>, Report> {
        let mut annotations = Annotations::new(&self.program.schema);
        self.collect(json, &mut annotations).map(|()| annotations.finish())
    }

    /// Runs a sink that needs a valid text.
    pub(crate) fn collect(&self, json: &[u8], sink: &mut impl Sink) -> Result<(), Report> {
        if self.accepts(baseline(SliceFeed::new(json)), sink) {
            return Ok(());
        }
        Err(self.refusal(json))
    }

    /// The errors of a text that has been found invalid.
    #[cold]
    pub(crate) fn refusal(&self, json: &[u8]) -> Report {
        self.explain(json, Cursor::START).err().unwrap_or_else(|| self.inconsistent_refinement())
    }

    /// The report for when a refinement has broken its promise to answer the same each time.
    fn inconsistent_refinement(&self) -> Report {
        let mismatch = crate::Mismatch::FailedCheck {
            expected: self.schema.describe(self.schema.root()),
            reason: "a custom type passed its check and then failed to decode".to_owned(),
        };
        let violation = Violation::mismatch_of(
            &self.program,
            Some(self.schema.root()),
            mismatch,
            Position::default(),
        );
        Report::new(vec![violation], false)
    }

    #[inline(always)]
    pub(crate) fn walk_over<I: Input>(&self, input: I) -> Walk<'_, I> {
        let mut walk =
            Walk::new(&self.program, self.product.as_deref(), input, self.limits.max_depth());
        walk.unknown_values = self.unknown_values.as_deref();
        walk
    }

    #[inline(always)]
    pub(crate) fn accepts(&self, input: impl Input, sink: &mut impl Sink) -> bool {
        self.walk(input, sink).is_some()
    }

    #[inline(always)]
    pub(crate) fn walk(&self, input: impl Input, sink: &mut impl Sink) -> Option<usize> {
        let mut walk = self.walk_over(input);
        walk.document(sink, self.root).ok().map(|()| walk.deepest)
    }

    fn report_in_memory(&self, input: impl Input) -> Result<(), Report> {
        self.report(input).expect("a value cannot fail to be read")
    }

    #[inline]
    pub(crate) fn report_on_text<F: Feed, K: Kernel>(
        &self,
        mut scanner: Scanner<F, K>,
    ) -> io::Result<Result<(), Report>> {
        if scanner.refuse_other_encodings().is_ok() {
            return self.report(scanner);
        }
        let (error, location) = Input::take_failure(&mut scanner)?;
        Ok(Err(Report::new(vec![Violation::syntax_of(error, location)], false)))
    }

    #[inline]
    fn report(&self, input: impl Input) -> io::Result<Result<(), Report>> {
        let mut errors = Errors::new(self.limits.max_errors());
        let mut walk = self.walk_over(input);
        let failure = match walk.document(&mut errors, self.root) {
            Ok(()) => return Ok(Ok(())),
            Err(Halt::Stopped) if !errors.is_truncated() => Some(walk.input.take_failure()?),
            Err(_) => None,
        };
        let last = failure.map(|(error, location)| Violation::syntax_of(error, location));
        Ok(Err(errors.finish(last).keeping_secrets_of(&self.schema)))
    }
}

/// A scanner that runs on every processor of the target.
#[inline(always)]
pub(crate) fn baseline<F: Feed>(feed: F) -> Scanner<F, Baseline> {
    Scanner::new(feed, Baseline::new())
}

impl fmt::Debug for Validator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Validator");
        fields.field("schema", &self.schema).field("limits", &self.limits).finish_non_exhaustive()
    }
}
