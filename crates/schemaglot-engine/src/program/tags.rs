//! Finding the field that tells the alternatives of a choice apart.

use std::sync::Arc;

use foldhash::HashMap;
use schemaglot_ir::{Choices, NodeId, Schema, Shape, Span, Strings};
use schemaglot_value::scan::KeyPattern;
use schemaglot_value::{Kind, with_stack};

use super::{Program, Slot};

/// How many fields of the first alternative are tried as the tag.
const MAX_CANDIDATES: usize = 8;

/// A choice among objects that all require one key, with a listed string as its value.
pub(crate) struct TagRule {
    pub(crate) node: NodeId,
    pub(crate) key: Box<str>,
    pub(crate) pattern: KeyPattern,
    /// The alternatives that take each tag. Most have one.
    pub(crate) by_tag: HashMap<Box<[u8]>, Box<[Slot]>>,
    pub(crate) tags: Arc<Choices>,
    /// Where the schema asks for the key, and where it lists the tags.
    pub(crate) spans: [Option<Span>; 2],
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
        let candidates =
            fields.filter(|it| it.is_required() && schema.kinds(it.node()) == Kind::String.into());
        let listed = candidates.filter(|it| {
            add_listed(schema, it.node(), &mut Vec::new(), &mut 64).is_some()
                || is_list(schema, it.node())
        });
        let rules = listed.take(MAX_CANDIDATES).filter_map(|field| {
            let spans = [field.span().cloned(), schema[node].span().cloned()];
            Some(Self { spans, ..Self::for_key(program, node, alternatives, field.name(), fuel)? })
        });
        let most_left = |rule: &Self| rule.by_tag.values().map(|it| it.len()).max().unwrap_or(0);
        rules.filter(|rule| most_left(rule) < alternatives.len()).min_by_key(most_left)
    }

    pub(super) fn for_key(
        program: &Program,
        node: NodeId,
        alternatives: &[NodeId],
        key: &str,
        fuel: &mut usize,
    ) -> Option<Self> {
        let (mut all, mut by_tag) = (Vec::new(), HashMap::<_, Vec<NodeId>>::default());
        for &alternative in alternatives {
            let start = all.len();
            add_tags(&program.schema, alternative, key, &mut all, fuel)?;
            for tag in &all[start..] {
                let takers = by_tag.entry(*tag).or_default();
                takers.extend((takers.last() != Some(&alternative)).then_some(alternative));
            }
        }
        let slots = |(tag, takers): (&str, Vec<NodeId>)| {
            (tag.as_bytes().into(), takers.into_iter().map(|it| program.slot(it)).collect())
        };
        let by_tag = by_tag.into_iter().map(slots).collect();
        let tags = Arc::new(all.into_iter().collect());
        Some(Self {
            node,
            key: key.into(),
            pattern: KeyPattern::new(key),
            by_tag,
            tags,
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

/// Adds every value that the objects of a type can have for `key`, if they all require it.
fn add_tags<'s>(
    schema: &'s Schema,
    id: NodeId,
    key: &str,
    tags: &mut Vec<&'s str>,
    fuel: &mut usize,
) -> Option<()> {
    *fuel = fuel.checked_sub(1)?;
    match schema[id].shape().declared() {
        _ if !schema.kinds(id).contains(Kind::Object) => Some(()),
        Some(record) => {
            add_listed(schema, record.field(key).filter(|it| it.is_required())?.node(), tags, fuel)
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
