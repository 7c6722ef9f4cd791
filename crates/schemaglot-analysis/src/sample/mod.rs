//! Sample documents.

mod coverage;
mod fitter;
mod generator;
mod hints;
pub(crate) mod mutate;
mod random;
mod scalars;

use std::fmt;

use fastrand::Rng;
use schemaglot_engine::ir::simplify_within;
use schemaglot_engine::ir::{NodeId, coded_errors};
use schemaglot_engine::{Diagnostic, Limits, Schema, SchemaError, Validator, Value};

use crate::DEFAULT_MAX_WORK;
use crate::MAX_VALUES;
use coverage::Coverage;
pub(crate) use fitter::Fitter;
use generator::{Failure, Generator};
use schemaglot_engine::ir::Budget;

/// How many changes are tried for one invalid sample.
const MUTATIONS: usize = 512;
const MUTATIONS_PER_DOCUMENT: usize = 16;
/// How many samples come before any that shows a built-in tag.
const OWN_SAMPLES: usize = 10;

coded_errors! {
    /// Why a type has no samples.
    pub enum SampleError {
        /// Every value of the type would have to contain another without end, or its rules
        /// contradict each other.
        #[code = "no-finite-value"]
        #[error("this type has no finite value")]
        NoFiniteValue,

        /// Even the smallest document of the type has more than a million values, or nests deeper
        /// than `--max-depth` allows.
        #[code = "sample-too-large"]
        #[error("the smallest value of this type has over a million parts or is deeper than {limit}")]
        #[settings(limit = MaxDepth)]
        TooLarge,

        /// Random values all failed a pattern, some logic or a custom check. Give a custom type some
        /// values that pass, with `Refinement::examples`.
        #[code = "unmet-check"]
        #[error("no value was found that passes the check of this type")]
        UnmetCheck,

        /// Invalid samples are valid ones with one change. Every change that was tried left the
        /// document valid, as happens with a type that takes any value.
        #[code = "no-invalid-sample"]
        #[error("no document was found that has exactly one fault")]
        NoInvalidSample,

        /// One sample would take more work or more bytes than the limit. Raise it with `--max-work`
        /// or `Sampler::with_max_work`.
        #[code = "sample-work-limit"]
        #[error("a sample exceeds the work limit; raise it with {limit}")]
        #[settings(limit = MaxSampleWork)]
        OutOfWork,

        /// A warning. Showing every option would take more work than the limit, so the samples
        /// stop before that. Ask for more with `--count`, or raise `--max-work`.
        #[code = "incomplete-samples"]
        #[error("showing every option exceeds the work limit; raise it with {limit}")]
        #[settings(limit = MaxSampleWork)]
        Incomplete,
    }
}

/// Makes documents for a schema, as compact JSON. The same seed gives the same documents.
///
/// ```
/// use schemaglot_analysis::Sampler;
/// use schemaglot_engine::Validator;
/// use schemaglot_engine::ir::{Builder, List, Shape};
///
/// let mut builder = Builder::new();
/// let flag = builder.add(Shape::BOOLEAN);
/// let flags = builder.add(List::new(flag));
/// let schema = builder.finish(flags)?;
///
/// let (mut sampler, validator) = (Sampler::new(&schema)?.with_seed(7), Validator::new(&schema)?);
/// assert!(validator.is_valid(sampler.next_valid()?.as_bytes()));
/// assert!(!validator.is_valid(sampler.next_invalid()?.as_bytes()));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Sampler {
    validator: Validator,
    /// If the schema has a gate, that has the last word on a sample.
    gate: Option<Validator>,
    coverage: Coverage,
    random: Rng,
    max_work: u64,
    /// Of folding the schema, and of all the samples so far.
    work: u64,
    made: usize,
}

impl Sampler {
    /// A sampler for the root of `schema`, with seed 0.
    ///
    /// # Errors
    ///
    /// Fails with a [`SampleError`] if the type has no value of a reasonable size.
    pub fn new(schema: &Schema) -> Result<Self, SchemaError> {
        schema.check_doubts()?;
        let gate = schema.gate().map(|_| Validator::new(schema)).transpose()?;
        let schema = &schema.with_definitions()?;
        let budget = Budget::new(DEFAULT_MAX_WORK as usize);
        let sampler =
            Self::for_validator(Validator::unsimplified(&simplify_within(schema, &budget).0))?;
        Ok(Self { work: DEFAULT_MAX_WORK - budget.steps_left() as u64, gate, ..sampler })
    }

    pub(crate) fn for_validator(validator: Validator) -> Result<Self, SchemaError> {
        let schema = validator.schema();
        let coverage = Coverage::new(schema);
        match coverage.smallest(schema.root()) {
            None => Err(failure(SampleError::NoFiniteValue, schema, schema.root())),
            Some(proof) if proof.cost > MAX_VALUES => {
                Err(failure(SampleError::TooLarge, schema, schema.root()))
            }
            Some(_) => Ok(Self {
                validator,
                gate: None,
                coverage,
                random: Rng::with_seed(0),
                max_work: DEFAULT_MAX_WORK,
                work: 0,
                made: 0,
            }),
        }
    }

    /// Sets the seed.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { random: Rng::with_seed(seed), ..self }
    }

    /// Sets the limits that samples stay within.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { validator: self.validator.with_limits(limits), ..self }
    }

    /// Sets how many steps one sample may take. A value is a step, and so are 16 bytes. The default
    /// is two million.
    #[must_use]
    pub fn with_max_work(self, max_work: u64) -> Self {
        Self { max_work, ..self }
    }

    /// Whether the samples so far have together taken more than the limit on work. A loop that
    /// waits for [`has_covered_all`](Self::has_covered_all) should end then.
    pub fn has_exceeded_max_work(&self) -> bool {
        self.work > self.max_work
    }

    /// Whether the samples so far have shown every alternative, tag, listed string and optional
    /// field that a document within the limits can have. Each sample shows a new one until then.
    pub fn has_covered_all(&self) -> bool {
        self.coverage.is_complete()
    }

    /// A valid document.
    ///
    /// # Errors
    ///
    /// Fails with a [`SampleError`] if a custom check cannot be met, or if the limits are too tight.
    pub fn next_valid(&mut self) -> Result<String, SchemaError> {
        self.metered(Self::valid_within)
    }

    /// A near miss: a document in which the validator finds exactly one error.
    ///
    /// # Errors
    ///
    /// Fails as [`next_valid`](Self::next_valid) does, or if the type takes every near miss.
    pub fn next_invalid(&mut self) -> Result<String, SchemaError> {
        self.metered(Self::invalid_within)
    }

    fn judge(&self) -> &Validator {
        self.gate.as_ref().unwrap_or(&self.validator)
    }

    fn metered(
        &mut self,
        make: fn(&mut Self, &Budget) -> Result<String, SchemaError>,
    ) -> Result<String, SchemaError> {
        let budget = Budget::new(self.max_work.try_into().unwrap_or(usize::MAX));
        let before = budget.steps_left();
        let sample = make(self, &budget);
        self.work = self.work.saturating_add((before - budget.steps_left()) as u64);
        sample
    }

    pub(crate) fn valid_within(&mut self, budget: &Budget) -> Result<String, SchemaError> {
        self.value(budget).map(|(_, text)| text)
    }

    fn invalid_within(&mut self, budget: &Budget) -> Result<String, SchemaError> {
        for _ in 0..MUTATIONS / MUTATIONS_PER_DOCUMENT {
            let (valid, _) = self.value(budget)?;
            for _ in 0..MUTATIONS_PER_DOCUMENT {
                let text = mutate::once(valid.clone(), &mut self.random).to_string();
                if let Err(report) =
                    self.judge().charging(budget, |it| it.validate(text.as_bytes()))
                    && !report.is_truncated()
                    && matches!(report.violations(), [only] if only.mismatch().is_some())
                {
                    return Ok(text);
                }
                if !budget.spend_on_items(text.len()) {
                    break;
                }
            }
        }
        let schema = self.validator.schema();
        Err(failure(SampleError::NoInvalidSample, schema, schema.root()))
    }

    fn value(&mut self, budget: &Budget) -> Result<(Value, String), SchemaError> {
        let schema = self.validator.schema();
        self.made += 1;
        if self.made > OWN_SAMPLES {
            self.coverage.offer_deferred(schema);
        }
        let route = self.coverage.take_target(self.validator.limits().max_depth());
        let mut error = failure(SampleError::TooLarge, schema, schema.root());
        // A document that comes out too deep, or that a check refuses, gives way to a plainer one.
        for (way, is_smallest) in [(&route[..], false), (&route[..], true), (&[][..], true)] {
            let mark = self.coverage.mark();
            let mut generator = Generator::new(
                &self.validator,
                &mut self.coverage,
                &mut self.random,
                budget,
                is_smallest,
            );
            match generator.value(schema.root(), way) {
                Ok(value) => {
                    let text = value.to_string();
                    if self.judge().charging(budget, |it| it.is_valid(text.as_bytes())) {
                        self.coverage.settle(way);
                        return Ok((value, text));
                    }
                }
                Err(Failure::UnmetCheck(id)) => {
                    error = failure(SampleError::UnmetCheck, schema, id)
                }
                Err(Failure::OutOfWork) => {
                    error = failure(SampleError::OutOfWork, schema, schema.root())
                }
            }
            self.coverage.undo(mark);
        }
        Err(error)
    }
}

impl fmt::Debug for Sampler {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sampler").field("validator", &self.validator).finish_non_exhaustive()
    }
}

fn failure(kind: SampleError, schema: &Schema, id: NodeId) -> SchemaError {
    Diagnostic::error(kind).at(schema[id].span()).into()
}
