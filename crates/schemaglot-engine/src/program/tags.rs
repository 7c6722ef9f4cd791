//! Finding the field that tells the alternatives of a choice apart.

use std::sync::Arc;

use foldhash::HashMap;
use schemaglot_ir::{Choices, NodeId, Schema, Shape, Span, Strings};
use schemaglot_value::scan::KeyPattern;
use schemaglot_value::{Kind, with_stack};

use super::{Check, ObjectRule, Program, Slot};

/// How many fields of the first alternative are tried as the tag.
const MAX_CANDIDATES: usize = 8;
/// How many alternatives may take any tag. Each is tried for every tag.
const MAX_UNTAGGED: usize = 4;

/// A choice among objects that have a listed string as the value of one key.
pub(crate) struct TagRule {
    pub(crate) node: NodeId,
    pub(crate) key: Box<str>,
    pub(crate) pattern: KeyPattern,
    pub(crate) by_tag: HashMap<Box<[u8]>, Variant>,
    /// Every alternative, if some take an object without a known tag.
    pub(crate) fallback: Option<Box<[Slot]>>,
    /// Whether some variant is flat.
    pub(crate) has_flat: bool,
    pub(crate) tags: Arc<Choices>,
    /// Where the schema asks for the key, and where it lists the tags.
    pub(crate) spans: [Option<Span>; 2],
}

/// What takes the objects with one tag.
pub(crate) struct Variant {
    /// Most have one.
    pub(crate) alternatives: Box<[Slot]>,
    /// The first of them, if a run can pass its objects and it lists this tag.
    pub(crate) flat: Option<Arc<ObjectRule>>,
}

/// The tags that are found in a type.
#[derive(Default)]
struct Tags<'s> {
    listed: Vec<&'s str>,
    may_be_absent: bool,
}

impl TagRule {
    /// The rule whose tag leaves the fewest alternatives, if any tag leaves fewer than all.
    pub(super) fn infer(
        program: &Program,
        node: NodeId,
        alternatives: &[NodeId],
        fuel: &mut usize,
    ) -> Option<Self> {
        let schema = &program.schema;
        let mut first = *alternatives.first()?;
        while schema[first].shape().declared().is_none() {
            *fuel = fuel.checked_sub(1)?;
            first =
                objects_of(schema, first)?.find(|&it| schema.kinds(it).contains(Kind::Object))?;
        }
        let fields = schema[first].shape().declared()?.fields().iter();
        let candidates = fields.filter(|it| schema.kinds(it.node()) == Kind::String.into());
        let mut listed = Vec::from_iter(candidates.filter(|it| {
            add_listed(schema, it.node(), &mut Vec::new(), &mut 64).is_some()
                || is_list(schema, it.node())
        }));
        listed.sort_by_key(|it| !it.is_required());
        let rules = listed.into_iter().take(MAX_CANDIDATES).filter_map(|field| {
            let spans = [field.span().cloned(), schema[node].span().cloned()];
            Some(Self { spans, ..Self::for_key(program, node, alternatives, field.name(), fuel)? })
        });
        let most_left =
            |rule: &Self| rule.by_tag.values().map(|it| it.alternatives.len()).max().unwrap_or(0);
        rules
            .filter(|rule| most_left(rule) < alternatives.len())
            .min_by_key(|rule| (rule.fallback.is_some(), most_left(rule)))
    }

    pub(super) fn for_key(
        program: &Program,
        node: NodeId,
        alternatives: &[NodeId],
        key: &str,
        fuel: &mut usize,
    ) -> Option<Self> {
        let (mut tags, mut untagged) = (Tags::default(), Vec::new());
        // The places of the alternatives that list each tag.
        let mut by_tag = HashMap::<_, Vec<usize>>::default();
        for (place, &alternative) in alternatives.iter().enumerate() {
            let start = tags.listed.len();
            if add_tags(&program.schema, alternative, key, &mut tags, fuel).is_none() {
                tags.listed.truncate(start);
                untagged.push(place);
                (untagged.len() <= MAX_UNTAGGED).then_some(())?;
            }
            for tag in &tags.listed[start..] {
                let takers = by_tag.entry(*tag).or_default();
                takers.extend((takers.last() != Some(&place)).then_some(place));
            }
        }
        let slot = |place: usize| program.slot(alternatives[place]);
        let variant = |(tag, mut takers): (&str, Vec<usize>)| {
            let flat = match program.rule(slot(takers[0])).check(Kind::Object) {
                Check::Object(rule) if rule.is_flat && !rule.has_more_checks => Some(rule.clone()),
                _ => None,
            };
            takers.extend(&untagged);
            takers.sort_unstable();
            let alternatives = takers.into_iter().map(slot).collect();
            (tag.as_bytes().into(), Variant { alternatives, flat })
        };
        let by_tag: HashMap<_, _> = by_tag.into_iter().map(variant).collect();
        Some(Self {
            node,
            key: key.into(),
            pattern: KeyPattern::new(key),
            has_flat: by_tag.values().any(|it| it.flat.is_some()),
            by_tag,
            fallback: (tags.may_be_absent || !untagged.is_empty())
                .then(|| (0..alternatives.len()).map(slot).collect()),
            tags: Arc::new(tags.listed.into_iter().collect()),
            spans: [None, None],
        })
    }
}

fn is_list(schema: &Schema, id: NodeId) -> bool {
    schema
        .sole_alternative(id)
        .is_some_and(|it| matches!(schema[it].shape(), Shape::String(Strings::OneOf(_))))
}

/// The types that a node's objects are drawn from.
fn objects_of(schema: &Schema, id: NodeId) -> Option<impl Iterator<Item = NodeId>> {
    let (some, one) = match schema[id].shape() {
        Shape::AnyOf(all) | Shape::ExactlyOne(all) => (&all[..], None),
        Shape::AllOf(all) => (all.get(..1)?, None),
        Shape::Refined(refined) => (&[][..], Some(refined.base())),
        _ => return None,
    };
    Some(some.iter().copied().chain(one))
}

/// Adds every value that the objects of a type can have for `key`, if those are listed.
fn add_tags<'s>(
    schema: &'s Schema,
    id: NodeId,
    key: &str,
    tags: &mut Tags<'s>,
    fuel: &mut usize,
) -> Option<()> {
    *fuel = fuel.checked_sub(1)?;
    match schema[id].shape().declared() {
        _ if !schema.kinds(id).contains(Kind::Object) => Some(()),
        Some(record) => {
            let field = record.field(key)?;
            tags.may_be_absent |= !field.is_required();
            add_listed(schema, field.node(), &mut tags.listed, fuel)
        }
        None => with_stack(|| {
            objects_of(schema, id)?.try_for_each(|it| add_tags(schema, it, key, tags, fuel))
        }),
    }
}

fn add_listed<'s>(
    schema: &'s Schema,
    id: NodeId,
    tags: &mut Vec<&'s str>,
    fuel: &mut usize,
) -> Option<()> {
    match schema[id].shape() {
        Shape::String(Strings::OneOf(choices)) => {
            *fuel = fuel.checked_sub(choices.iter().len())?;
            tags.extend(choices.iter());
            Some(())
        }
        Shape::AnyOf(all) => {
            *fuel = fuel.checked_sub(all.len())?;
            with_stack(|| all.iter().try_for_each(|&it| add_listed(schema, it, tags, fuel)))
        }
        _ => None,
    }
}
