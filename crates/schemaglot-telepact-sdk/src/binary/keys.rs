//! The numbers that stand for keys.

use std::collections::BTreeSet;

use foldhash::HashMap;
use schemaglot_telepact::ir::{Field, Tag};
use schemaglot_telepact::{Api, Value};

/// One table of keys. A checksum tells a client and a server whether they have the same.
#[derive(Debug, Default)]
pub(crate) struct Keys {
    pub(crate) checksum: i64,
    /// Each as JSON with its colon, in the order of their numbers.
    written: Vec<Box<str>>,
    numbers: HashMap<Box<[u8]>, usize>,
}

impl Keys {
    fn new<'a>(checksum: i64, names: impl Iterator<Item = &'a str> + Clone) -> Self {
        Self {
            checksum,
            written: names.clone().map(|it| format!("{}:", Value::from(it)).into()).collect(),
            numbers: names.enumerate().map(|(number, it)| (it.as_bytes().into(), number)).collect(),
        }
    }

    /// The table of an API, and that table as the header `@enc_` has it. It has the functions' names,
    /// and every key that their arguments or their `Ok_` can have.
    pub(crate) fn of(api: &Api) -> (Self, Value) {
        let (schema, mut names, mut roots) =
            (api.schema(), BTreeSet::from([super::OK]), Vec::new());
        for function in api.functions() {
            let result = schema[function.result().schema().root()].shape().as_union();
            names.insert(function.name());
            roots.push(function.arguments().schema().root());
            roots.extend(result.and_then(|it| it.tag(super::OK)).map(Tag::node));
        }
        for shape in schema.reachable_from(roots).into_iter().map(|id| schema[id].shape()) {
            names.extend(shape.as_record().into_iter().flat_map(|it| it.fields()).map(Field::name));
            names.extend(shape.as_union().into_iter().flat_map(|it| it.tags()).map(Tag::name));
        }
        let checksum = crc32fast::hash(Vec::from_iter(names.iter().copied()).join("\n").as_bytes());
        let header = Value::object(names.iter().enumerate().map(|(number, &name)| (name, number)));
        (Self::new(checksum.cast_signed().into(), names.iter().copied()), header)
    }

    /// The table that a server has sent, if it numbers its keys from 0 with no gap.
    #[cfg(feature = "client")]
    pub(crate) fn from_header(checksum: i64, header: &Value) -> Option<Self> {
        let numbered = header
            .as_object()?
            .iter()
            .map(|(name, it)| Some((it.as_number()?.to_u64()?, name.as_str())));
        let mut numbered: Vec<(u64, &str)> = numbered.collect::<Option<_>>()?;
        numbered.sort_unstable();
        let has_no_gap = numbered.iter().map(|it| it.0).eq(0..numbered.len() as u64);
        has_no_gap.then(|| Self::new(checksum, numbered.iter().map(|it| it.1)))
    }

    pub(crate) fn len(&self) -> usize {
        self.written.len()
    }

    pub(crate) fn number(&self, name: &[u8]) -> Option<usize> {
        self.numbers.get(name).copied()
    }

    pub(crate) fn written(&self, number: u64) -> Option<&str> {
        self.written.get(usize::try_from(number).ok()?).map(|it| &**it)
    }
}
