//! All-ofs: one shape from several of the same kind. Each rule keeps the place that it came from.

use std::cmp::Ordering;
use std::ops::Bound;

use foldhash::HashMap;
use schemaglot_ir::{
    Aspect, Dictionary, Field, Interval, KeyRule, Node, NodeId, Nodes, NumberForm, Record,
    Sequence, Shape, Strings, Text,
};
use schemaglot_value::{Kind, Kinds, Number};

use super::{Folder, Part, distinct};

/// Bounds on a length, each with the node that set it.
struct Lengths {
    min: (u64, NodeId),
    max: (Option<u64>, NodeId),
}

impl Lengths {
    fn tightest(all: impl Iterator<Item = (u64, Option<u64>, NodeId)> + Clone) -> Option<Self> {
        let min = all.clone().map(|(min, _, id)| (min, id)).max_by_key(|it| it.0)?;
        let max = all.map(|(_, max, id)| (max, id)).min_by_key(|it| it.0.unwrap_or(u64::MAX))?;
        Some(Self { min, max })
    }
}

/// Whether a shape can be made one with others of its kind.
fn can_merge(shape: &Shape) -> bool {
    shape.as_numbers().is_some_and(|numbers| numbers.literal_range().is_none())
        || shape.as_interval().is_some()
        || shape.as_text().is_some()
        || shape.as_listed().is_some()
        || shape.as_array().is_some()
        || shape.declared().is_some_and(|record| record.key_prefix().is_empty())
}

impl Folder {
    pub(super) fn all_of(&mut self, parts: &[Part], kind: Kind, id: NodeId) -> Part {
        let mut operands = match self.merged(parts, kind) {
            Ok(operands) => operands,
            Err(none) => return none,
        };
        if kind == Kind::Object && operands.len() > 1 && self.budget > 0 {
            self.distribute(&mut operands, id);
        }
        self.joined(operands, id)
    }

    pub(super) fn joined(&mut self, operands: Vec<NodeId>, id: NodeId) -> Part {
        match operands[..] {
            [] => Part::All,
            [only] => Part::As(only),
            _ => Part::As(self.add_at(Shape::AllOf(operands), id)),
        }
    }

    /// The operands of an all-of, with those that merge made one and put first.
    pub(super) fn merged(&mut self, parts: &[Part], kind: Kind) -> Result<Vec<NodeId>, Part> {
        let mut operands = Vec::new();
        for &part in parts {
            match part {
                Part::None(_) => return Err(part),
                Part::All => {}
                Part::As(id) => match self.shape(id).as_all_of() {
                    Some(inner) if self.budget > 0 => operands.extend(inner),
                    _ => operands.push(id),
                },
            }
        }
        if operands.len() < 2 || !self.spend(operands.len()) {
            return Ok(operands);
        }
        let (mut plain, mut others): (Vec<NodeId>, Vec<NodeId>) =
            distinct(operands).into_iter().partition(|&id| can_merge(self.shape(id)));
        if plain.len() > 1 {
            let merged = match kind {
                Kind::Number => self.numbers(&plain),
                Kind::String => self.strings(&plain),
                Kind::Array => self.arrays(&plain),
                _ => self.objects(&plain),
            };
            if let Some(node) = merged {
                let doc = plain.iter().find_map(|&it| self.node(it).doc());
                let span = node.span().cloned().or_else(|| self.span(plain[0]));
                plain = vec![self.add(node.with_doc(doc).with_span(span))];
            }
        }
        // What is left over is an error only once all else fits.
        others.sort_by_key(|&id| self.as_leftovers(id).is_some());
        Ok([plain, others].concat())
    }

    fn with_lengths(&self, shape: impl Into<Shape>, Lengths { min, max }: &Lengths) -> Node {
        let node = Node::new(shape).with_span_of(Aspect::Min, self.span_of(min.1, Aspect::Min));
        node.with_span_of(Aspect::Max, self.span_of(max.1, Aspect::Max))
    }

    fn numbers(&self, ids: &[NodeId]) -> Option<Node> {
        let interval = |&id: &NodeId| {
            let unbounded = || Some(Interval::new(self.shape(id).as_numbers()?.form()));
            Some((self.shape(id).as_interval().cloned().or_else(unbounded)?, id))
        };
        let all: Vec<(Interval, NodeId)> = ids.iter().map(interval).collect::<Option<_>>()?;
        let strictness = |form| {
            [NumberForm::Any, NumberForm::Whole].iter().position(|&it| it == form).unwrap_or(2)
        };
        let form = all.iter().max_by_key(|it| strictness(it.0.form()))?;
        let min = all.iter().max_by(|a, b| tightness(a.0.min(), b.0.min(), Ordering::Greater))?;
        let max = all.iter().max_by(|a, b| tightness(a.0.max(), b.0.max(), Ordering::Less))?;
        let steps = all.iter().flat_map(|(it, id)| {
            it.steps().iter().enumerate().map(move |(at, step)| (step, at, *id))
        });
        let merged = Interval::new(form.0.form())
            .with_min(min.0.min().cloned())
            .with_max(max.0.max().cloned());
        let node =
            Node::new(steps.clone().fold(merged, |merged, it| merged.with_step(it.0.clone())))
                .with_span_of(Aspect::Kinds, self.span_of(form.1, Aspect::Kinds))
                .with_span_of(Aspect::Min, self.span_of(min.1, Aspect::Min))
                .with_span_of(Aspect::Max, self.span_of(max.1, Aspect::Max));
        Some(steps.enumerate().fold(node, |node, (index, (_, at, id))| {
            node.with_span_of(Aspect::Step(index), self.span_of(id, Aspect::Step(at)))
        }))
    }

    fn strings(&mut self, ids: &[NodeId]) -> Option<Node> {
        let lists = ids.iter().filter_map(|&id| Some((self.shape(id).as_listed()?, id)));
        if let Some((shortest, id)) = lists.min_by_key(|it| it.0.iter().len()) {
            let admits = |text: &str, id: NodeId| self.shape(id).admits_scalar(text);
            let mut kept = Vec::new();
            for text in shortest.iter() {
                kept.extend(
                    ids.iter()
                        .try_fold(true, |all, &id| Some(all && admits(text, id)?))?
                        .then_some(text),
                );
            }
            let (node, work) = (
                Node::new(Strings::OneOf(kept.into_iter().collect())),
                shortest.iter().len() * ids.len(),
            );
            self.spend(work / 4);
            return Some(node.with_span(self.span(id)));
        }
        let texts = ids.iter().filter_map(|&id| Some((self.shape(id).as_text()?, id)));
        let lengths = Lengths::tightest(
            texts.clone().map(|(it, id)| (it.min_length(), it.max_length(), id)),
        )?;
        let mut text = Text::new().with_length(lengths.min.0, lengths.max.0);
        let mut seen = foldhash::HashSet::default();
        for pattern in
            texts.flat_map(|it| it.0.patterns()).filter(|it| seen.insert(it.description()))
        {
            text = text.with_pattern(pattern.clone());
        }
        let (work, node) = (text.patterns().len(), self.with_lengths(text, &lengths));
        self.spend(work);
        Some(node)
    }

    fn arrays(&mut self, ids: &[NodeId]) -> Option<Node> {
        let sequence = |&id: &NodeId| {
            let array = self.shape(id).as_array()?;
            let sequence = Sequence::new(array.first().to_vec(), array.rest().unwrap_or(self.any));
            Some(sequence.with_length(array.min_length(), array.max_length()))
        };
        let all: Vec<Sequence> = ids.iter().map(sequence).collect::<Option<_>>()?;
        let lengths = Lengths::tightest(
            all.iter().zip(ids).map(|(it, &id)| (it.min_length(), it.max_length(), id)),
        )?;
        let longest = all.iter().map(|it| it.first().len()).max()?;
        self.spend(longest * all.len()).then_some(())?;
        let mut at =
            |index: usize| self.meet(&all.iter().map(|it| it.node_at(index)).collect::<Vec<_>>());
        let first: Vec<NodeId> = (0..longest).map(&mut at).collect();
        let merged = Sequence::new(first, at(longest)).with_length(lengths.min.0, lengths.max.0);
        Some(self.with_lengths(merged.simplest(), &lengths))
    }

    fn objects(&mut self, ids: &[NodeId]) -> Option<Node> {
        // Each field, with the types that it must have.
        let mut fields: Vec<(Field, Vec<NodeId>)> = Vec::new();
        let mut places: HashMap<&str, usize> = HashMap::default();
        let (mut ruled, mut closer) = (Vec::new(), None);
        for &id in ids {
            let object = self.shape(id).as_object()?;
            for field in object.fields() {
                let at = *places.entry(field.name()).or_insert(fields.len());
                fields.extend((at == fields.len()).then(|| (field.clone(), Vec::new())));
                let (known, types) = &mut fields[at];
                let doc = known.doc().or(field.doc()).map(str::to_owned);
                if field.is_required() && !known.is_required() {
                    *known = field.clone();
                }
                if known.doc().is_none() {
                    *known = known.clone().with_doc(doc.as_deref());
                }
                types.push(field.node());
            }
            match object.every_other() {
                Some(others) if self.shape(others).is_any() => {}
                Some(others) => ruled.push((id, vec![KeyRule::unmatched([], others)])),
                None if object.is_closed() => {
                    closer = closer.or(Some(id));
                    ruled.push((id, vec![KeyRule::unmatched([], self.nothing)]));
                }
                None => ruled.push((id, object.key_rules().to_vec())),
            }
        }
        let rule_count: usize = ruled.iter().map(|it| it.1.len()).sum();
        self.spend(fields.len() * (1 + rule_count / 4) + rule_count).then_some(())?;

        let (mut merged, closed_at) =
            (Vec::new(), closer.and_then(|id| self.span_of(id, Aspect::OtherKeys)));
        for (field, mut types) in fields {
            for (id, rules) in ruled
                .iter()
                .filter(|it| {
                    self.shape(it.0).declared().is_some_and(|it| it.field(field.name()).is_none())
                })
                .collect::<Vec<_>>()
            {
                for rule in rules {
                    types.extend(rule.applies_to(field.name())?.then_some(rule.node()));
                }
                if types.pop_if(|last| *last == self.nothing).is_some() {
                    types.push(
                        self.add(
                            Node::new(Shape::AnyOf(Vec::new()))
                                .with_span(self.span_of(*id, Aspect::OtherKeys)),
                        ),
                    );
                }
            }
            // A closed record says better than an empty type that a key has no place.
            let is_forbidden = types.iter().any(|it| self.kinds[it.index()] == Kinds::NONE);
            if field.is_required() || !is_forbidden || closer.is_none() {
                merged.push(field.with_node(self.meet(&types)));
            }
        }
        let rules: Vec<KeyRule> = ruled.into_iter().flat_map(|it| it.1).collect();
        let shape: Shape = match closer {
            Some(_) => Record::new(merged).into(),
            None if rules.iter().any(|it| !it.patterns().is_empty()) => {
                Dictionary::new(merged, rules).into()
            }
            None => Record::new(merged)
                .with_others(self.meet(&rules.iter().map(KeyRule::node).collect::<Vec<_>>()))
                .into(),
        };
        Some(Node::new(shape).with_span_of(Aspect::OtherKeys, closed_at))
    }
}

/// Which of two bounds leaves less. `inward` is how a number inside compares with its bound.
fn tightness(left: Bound<&Number>, right: Bound<&Number>, inward: Ordering) -> Ordering {
    let open = |bound| match bound {
        Bound::Included(end) => Some((end, false)),
        Bound::Excluded(end) => Some((end, true)),
        Bound::Unbounded => None,
    };
    match (open(left), open(right)) {
        (Some(left), Some(right)) => {
            let by_value = Number::compare(left.0, right.0);
            if inward == Ordering::Greater { by_value } else { by_value.reverse() }
                .then(left.1.cmp(&right.1))
        }
        (left, right) => left.is_some().cmp(&right.is_some()),
    }
}
