//! What must hold for every schema and document. Each function panics if it does not.

use std::io::{self, Read};

use schemaglot::analysis::{Comparer, Mode, Sampler, Verdict, compare};
use schemaglot::ir::Source;
use schemaglot::{Limits, Loader, Report, Schema, Validator, Value};

use crate::{oracle, schemas};

const SAMPLES: usize = 8;

/// A reader that gives at most this many bytes at a time.
#[derive(Debug)]
pub struct Chunked<'a>(pub &'a [u8], pub usize);

impl Read for Chunked<'_> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let count = into.len().min(self.1);
        self.0.read(&mut into[..count])
    }
}

/// Everything that a report shows.
pub fn shown(report: &Report) -> Vec<String> {
    report.into_iter().map(|it| format!("{it} {:?}", it.location())).collect()
}

/// A check in pieces of this size has the `outcome` of the whole text, and refuses no start of a valid one.
pub fn pieces_agree(validator: &Validator, text: &[u8], size: usize, outcome: &Result<(), Report>) {
    let (mut check, context) = (validator.incremental(), String::from_utf8_lossy(text));
    for piece in text.chunks(size) {
        assert!(check.feed(piece).is_ok() || outcome.is_err(), "a start is refused: {context}");
    }
    assert_eq!(
        check.finish().err().as_ref().map(shown),
        outcome.as_ref().err().map(shown),
        "pieces of {size} disagree: {context}"
    );
}

/// Every way of validating agrees with the oracle and with the others. It gives the verdict.
pub fn engine_agrees(
    validator: &Validator,
    text: &[u8],
    chunk_sizes: impl IntoIterator<Item = usize>,
) -> bool {
    let [cold, validator] = &validator.cold_and_warm();
    let (is_valid, outcome, depth) =
        (validator.is_valid(text), validator.validate(text), validator.limits().max_depth());
    let context = String::from_utf8_lossy(text.trim_ascii_end());
    let expected = oracle::verdict(validator.schema(), text, depth);
    assert!(
        expected.is_none_or(|it| it == is_valid),
        "the oracle disagrees: {context} {outcome:?}"
    );
    assert_eq!(outcome.is_ok(), is_valid, "validate disagrees: {context}");
    assert_eq!(validator.annotate(text).is_ok(), is_valid, "annotate disagrees: {context}");
    assert_eq!(cold.is_valid(text), is_valid, "the walk alone disagrees: {context}");
    assert_eq!(
        cold.validate(text).as_ref().err().map(shown),
        outcome.as_ref().err().map(shown),
        "the walk alone reports something else: {context}"
    );

    for size in chunk_sizes {
        pieces_agree(validator, text, size, &outcome);
        let streamed = match validator.validate_reader(Chunked(text, size)) {
            Err(schemaglot::Error::Invalid(report)) => Some(shown(&report)),
            other => other.map(|()| None).expect("a slice can be read"),
        };
        assert_eq!(
            streamed,
            outcome.as_ref().err().map(shown),
            "reads of {size} disagree: {context}"
        );
    }

    lines_agree(validator, text);

    let parsed = oracle::parse(text, depth);
    if let Ok(tree) = serde_json::from_slice::<serde_json::Value>(text) {
        let respelt = validator.validate(tree.to_string().as_bytes());
        let in_memory = validator.validate_value(&tree);
        assert_eq!(
            validator.is_valid_value(&tree),
            respelt.is_ok(),
            "the value path disagrees: {tree}"
        );
        assert_eq!(in_memory.is_ok(), respelt.is_ok(), "validate_value disagrees: {tree}");
    }
    match validator.decode(text) {
        Ok(native) => {
            let encoded = validator
                .encode(&native)
                .unwrap_or_else(|report| panic!("cannot encode {context}: {report}"));
            assert_eq!(
                oracle::parse(encoded.as_bytes(), depth).map(canonical),
                parsed.map(canonical),
                "encoding changes {context}"
            );
        }
        Err(_) => assert!(!is_valid, "decode disagrees: {context}"),
    }
    is_valid
}

/// A line has the verdict of its text alone, whatever comes after it, and is handed over unchanged.
fn lines_agree(validator: &Validator, text: &[u8]) {
    let line = Vec::from_iter(text.iter().map(|&it| if it == b'\n' { b'\t' } else { it }));
    if line.trim_ascii().is_empty() || !line[0].is_ascii() || line.len() > 4096 {
        return;
    }
    let (head, tail) = line.split_at(line.len() / 2);
    let parts = [&line, &b"\r\n"[..], head, b"\n", tail, b"\n", &[b' '; 130], &line, b"\n"];
    let (input, mut last) = (parts.concat(), Vec::new());
    let visited = validator.lines(&input[..]).with_jobs(1).try_for_each(|it| {
        let context = String::from_utf8_lossy(it.json());
        assert_eq!(it.is_valid(), validator.is_valid(it.json()), "lines disagree: {context}");
        last.clear();
        it.write_to(&mut last)
    });
    assert!(visited.is_ok() && last == parts[6..].concat(), "lines changes {last:?}");
}

/// Base64 may spell the spare bits of its last group in several ways, and encoding clears them.
fn canonical(value: Value) -> Value {
    match value {
        Value::Array(elements) => Value::array(elements.into_iter().map(canonical)),
        Value::Object(members) => {
            Value::object(members.into_iter().map(|(key, value)| (key, canonical(value))))
        }
        Value::String(text) => schemaglot_engine::value::bytes::decode(text.as_bytes())
            .map_or(text.into(), Value::Bytes),
        other => other,
    }
}

/// Valid samples, if the schema has any. Each is checked, and so are some invalid ones.
pub fn samples_hold(schema: &Schema, seed: u64) -> Vec<String> {
    let Ok(sampler) = Sampler::new(schema) else { return Vec::new() };
    let (mut sampler, validator) =
        (sampler.with_seed(seed), Validator::new(schema).expect("it can be run"));
    let valid: Vec<String> =
        std::iter::from_fn(|| sampler.next_valid().ok()).take(SAMPLES).collect();
    for text in &valid {
        assert_ne!(
            oracle::verdict(schema, text.as_bytes(), 512),
            Some(false),
            "an invalid sample: {text}"
        );
    }
    for text in std::iter::from_fn(|| sampler.next_invalid().ok()).take(SAMPLES / 4) {
        assert_ne!(
            oracle::verdict(schema, text.as_bytes(), 512),
            Some(true),
            "a valid near miss: {text}"
        );
        assert_eq!(validator.validate(text.as_bytes()).map_err(|it| it.violations().len()), Err(1));
    }
    valid
}

/// The conversion compiles, accepts all that the schema does, and no more unless it has warned.
pub fn conversion_holds(schema: &Schema, dialect: &str, samples: &[String]) -> Verdict {
    let conversion = Loader::new().convert(schema, dialect).expect("the dialect has a writer");
    let (text, is_exact) = (conversion.text(), conversion.warnings().is_empty());
    let mut loader = Loader::new().with_dialect(dialect);
    if let Some(entry) = conversion.entry() {
        loader = loader.with_entry(entry);
    }
    let converted = loader
        .compile(&Source::new("converted", text).into())
        .unwrap_or_else(|error| panic!("{error}\n{text}"));
    // No Telepact schema can take the other edition's `ErrorUnknown_`, or select inside `any`.
    let says = |words: &str| conversion.warnings().iter().any(|it| it.message().contains(words));
    if says("ErrorUnknown_") || (says("nullable lists") && conversion.entry().is_none()) {
        return Verdict::Undecided;
    }
    let validator = Validator::new(&converted).expect("it can be run");
    for sample in samples {
        assert!(validator.is_valid(sample.as_bytes()), "{dialect} refuses {sample}\n{text}");
    }
    // That loss takes documents away, but none that a sample would be.
    if says("with another tag") {
        return Verdict::Undecided;
    }
    let comparer = Comparer::new().with_mode(if is_exact { Mode::Full } else { Mode::Backward });
    // What is converted is the root, which in a collection takes everything, and not each definition.
    let root_alone =
        || schemaglot::ir::Builder::from(schema).finish(schema.root()).expect("it is a copy");
    let original = if schema.is_collection() { &root_alone() } else { schema };
    let comparison = comparer.compare(original, &converted);
    assert_ne!(comparison.verdict(), Verdict::Incompatible, "{:?}\n{text}", comparison.changes());
    comparison.verdict()
}

/// Every witness is real, and no document contradicts a "compatible".
pub fn comparison_holds(old: &Schema, new: &Schema, documents: &[Vec<u8>]) -> Verdict {
    // Two collections are compared definition by definition.
    let mut pairs = vec![(old.clone(), new.clone())];
    if old.is_collection() && new.is_collection() {
        let [old, new] = [old, new].map(|it| it.with_definitions().unwrap_or_else(|_| it.clone()));
        let pair = |(name, id)| Some((old.with_root(id), new.entry(name).ok()?));
        pairs.extend(old.entries().filter_map(pair));
    }
    let separates = |text: &[u8]| {
        pairs.iter().try_fold(false, |before, (old, new)| {
            Some(before || oracle::verdict(old, text, 512)? && !oracle::verdict(new, text, 512)?)
        })
    };
    let comparison = compare(old, new);
    for witness in comparison.changes().iter().filter_map(|change| change.witness()) {
        assert_ne!(separates(witness.as_bytes()), Some(false), "a false witness: {witness}");
    }
    for text in documents.iter().filter(|_| comparison.verdict() == Verdict::Compatible) {
        assert_ne!(
            separates(text),
            Some(true),
            "not compatible: {}",
            String::from_utf8_lossy(text)
        );
    }
    comparison.verdict()
}

/// Any bytes give errors that can be shown, or a schema that every tool can work with.
pub fn compiler_survives(dialect: &str, name: &str, text: &[u8]) {
    // Deeper output would need more than the default limits to compile.
    let loader = Loader::new()
        .with_dialect(dialect)
        .with_limits(Limits::new().with_max_depth(64).with_max_schema_bytes(1 << 16));
    match loader.compile(&Source::new(name, text).into()) {
        Err(error) => assert!(error.diagnostics().iter().all(|it| it.render().contains(it.code()))),
        Ok(schema) => {
            // One of each, so that a fuzzer's runs stay short.
            let roots: Vec<_> = schema.entries().map(|(_, id)| id).chain([schema.root()]).collect();
            let schema = schema.with_root(roots[text.len() % roots.len()]);
            let samples = samples_hold(&schema, 0);
            conversion_holds(
                &schema,
                schemas::DIALECTS[text.len() % schemas::DIALECTS.len()],
                &samples,
            );
            assert!(schemaglot::json_schema::write(&schema).text().parse::<Value>().is_ok());
        }
    }
}
