//! Choices of objects as a table from their tag to the alternatives that take it.

use std::sync::Arc;

use foldhash::HashMap;
use schemaglot_ir::{Aspect, Budget, Choice, ChoiceTag, NodeId, Span, StringSet, Tagged};
use schemaglot_value::scan::KeyPattern;
use schemaglot_value::{Kind, Value};

use super::{Check, ObjectRule, Program, Slot};

/// How many keys are tried as the tag.
const MAX_CANDIDATES: usize = 12;
/// How many alternatives may take any tag. Each is tried for every tag.
const MAX_UNTAGGED: usize = 4;

/// A choice among objects that have a listed scalar as the value of one key.
pub(crate) struct TagRule {
    pub(crate) node: NodeId,
    pub(crate) key: Box<str>,
    pub(crate) pattern: KeyPattern,
    /// The variants whose tag is a string, which is looked up with no copy.
    pub(crate) by_string: HashMap<Box<[u8]>, Variant>,
    /// Those whose tag is a number, a boolean or null.
    pub(crate) by_scalar: HashMap<Value, Variant>,
    pub(crate) alternatives: Box<[Slot]>,
    /// Whether some alternative takes an object without the key.
    pub(crate) may_be_absent: bool,
    /// Whether some alternative takes a tag that none lists.
    pub(crate) may_be_unknown: bool,
    /// Whether some variant is flat.
    pub(crate) has_flat: bool,
    /// Every tag, in the order of the schema, and those of them that are strings.
    pub(crate) tags: Box<[Value]>,
    pub(crate) strings: Arc<StringSet>,
    /// Where the schema asks for the key, and where it lists the tags.
    pub(crate) spans: [Option<Span>; 2],
}

/// What takes the objects with one tag.
pub(crate) struct Variant {
    /// Most have one.
    pub(crate) alternatives: Box<[Slot]>,
    /// The first of them, if a run can pass its objects and it takes this tag.
    pub(crate) flat: Option<Arc<ObjectRule>>,
}

impl TagRule {
    /// The rule whose tag leaves the fewest alternatives, if any tag leaves fewer than all.
    pub(super) fn infer(
        program: &Program,
        node: NodeId,
        alternatives: &[NodeId],
        budget: &Budget,
    ) -> Option<Self> {
        let schema = &program.schema;
        let choice = Choice::new(schema, alternatives, budget);
        let rules = choice.tags().filter_map(|tag| Self::new(program, node, alternatives, &tag));
        // A tie goes to the key that is declared earliest, whatever the order of the alternatives.
        let declarations = |key: &str| {
            let records = alternatives.iter().filter_map(|&id| schema[id].shape().as_record());
            let places = records
                .filter_map(|record| record.fields().iter().position(|field| field.name() == key));
            places.min()
        };
        let best = rules
            .take(MAX_CANDIDATES)
            .filter(|rule| rule.most_left() < alternatives.len())
            .min_by_key(|rule| {
                (rule.may_be_absent, rule.most_left(), declarations(&rule.key), rule.key.clone())
            });
        let rule = best?;
        let spans = [field_span(program, alternatives[0], &rule.key), schema[node].span().cloned()];
        Some(Self { spans, ..rule })
    }

    /// The rule for a tag that the schema names itself.
    pub(super) fn declared(program: &Program, id: NodeId, tagged: &Tagged) -> Self {
        let (node, budget) = (&program.schema[id], Budget::new(usize::MAX));
        let variants = node.shape().children();
        let tag = Choice::new(&program.schema, &variants, &budget).tag(tagged.key());
        let spans =
            [Aspect::Kinds, Aspect::Variants].map(|it| node.span_of(it).or(node.span()).cloned());
        Self { spans, ..Self::new(program, id, &variants, &tag).expect("each variant has its tag") }
    }

    fn new(program: &Program, node: NodeId, ids: &[NodeId], tag: &ChoiceTag<'_>) -> Option<Self> {
        let (mut tags, mut untagged) = (Vec::new(), Vec::new());
        // The places of the alternatives that list each tag.
        let mut takers = HashMap::<&Value, Vec<usize>>::default();
        for (place, values) in tag.values().iter().enumerate() {
            untagged.extend(values.is_none().then_some(place));
            for constant in values.iter().flat_map(|values| values.constants()) {
                let places = takers.entry(constant).or_default();
                tags.extend(places.is_empty().then(|| constant.clone()));
                places.push(place);
            }
        }
        if untagged.len() > MAX_UNTAGGED {
            return None;
        }

        let alternatives: Box<[Slot]> = ids.iter().map(|&id| program.slot(id)).collect();
        let (mut by_string, mut by_scalar) = (HashMap::default(), HashMap::default());
        for (constant, mut places) in takers {
            let first = alternatives[places[0]];
            places.extend(&untagged);
            places.sort_unstable();
            let alternatives = places.into_iter().map(|place| alternatives[place]).collect();
            match constant.as_str() {
                Some(text) => {
                    let flat = flat_rule(program, first, tag.key(), text);
                    by_string.insert(text.as_bytes().into(), Variant { alternatives, flat })
                }
                None => by_scalar.insert(constant.clone(), Variant { alternatives, flat: None }),
            };
        }
        Some(Self {
            node,
            key: tag.key().into(),
            pattern: KeyPattern::new(tag.key()),
            has_flat: by_string.values().any(|variant| variant.flat.is_some()),
            by_string,
            by_scalar,
            alternatives,
            may_be_absent: !tag.is_required(),
            may_be_unknown: !untagged.is_empty(),
            strings: Arc::new(tags.iter().filter_map(Value::as_str).collect()),
            tags: tags.into(),
            spans: [None, None],
        })
    }

    /// The most alternatives that any one tag leaves to try.
    fn most_left(&self) -> usize {
        let variants = self.by_string.values().chain(self.by_scalar.values());
        variants.map(|variant| variant.alternatives.len()).max().unwrap_or(0)
    }
}

/// The record of an alternative, if a run can pass its objects without checking the tag again.
fn flat_rule(program: &Program, slot: Slot, key: &str, tag: &str) -> Option<Arc<ObjectRule>> {
    let Check::Object(rule) = program.rule(slot).check(Kind::Object) else { return None };
    let field = rule.by_name(key.as_bytes()).first()?;
    let takes_tag = field.checked.as_ref()?.strings.admit(tag.as_bytes());
    (takes_tag && rule.is_flat && !rule.has_more_checks).then(|| rule.clone())
}

/// Where the first record of an alternative declares `key`.
fn field_span(program: &Program, mut id: NodeId, key: &str) -> Option<Span> {
    let schema = &program.schema;
    loop {
        let shape = schema[id].shape();
        if let Some(record) = shape.as_record() {
            return record.field(key)?.span().cloned();
        }
        let parts = shape.as_choice().or(shape.as_all_of()).unwrap_or_default();
        let first = parts.iter().copied().find(|&part| schema.kinds(part).contains(Kind::Object));
        id = first.or(shape.as_refined().map(|refined| refined.base()))?;
    }
}
