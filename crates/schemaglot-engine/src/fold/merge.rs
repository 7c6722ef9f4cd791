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

/// Bounds on a length, and the nodes that have set them.
struct Lengths {
    min: u64,
    min_by: NodeId,
    max: Option<u64>,
    max_by: NodeId,
}

impl Lengths {
    /// Each item is a least length, a greatest one and their node.
    fn tightest(all: impl Iterator<Item = (u64, Option<u64>, NodeId)> + Clone) -> Option<Self> {
        let (min, _, min_by) = all.clone().max_by_key(|&(min, _, _)| min)?;
        let (_, max, max_by) = all.min_by_key(|&(_, max, _)| max.unwrap_or(u64::MAX))?;
        Some(Self { min, min_by, max, max_by })
    }
}

/// What one of the objects that are being merged asks of the keys that it does not declare.
struct OtherKeys {
    owner: NodeId,
    rules: Vec<KeyRule>,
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
                let doc = plain.iter().find_map(|&id| self.node(id).doc());
                let span = node.span().cloned().or_else(|| self.span(plain[0]));
                plain = vec![self.add(node.with_doc(doc).with_span(span))];
            }
        }
        // What is left over is an error only once all else fits.
        others.sort_by_key(|&id| self.as_leftovers(id).is_some());
        Ok([plain, others].concat())
    }

    fn with_lengths(&self, shape: impl Into<Shape>, lengths: &Lengths) -> Node {
        Node::new(shape)
            .with_span_of(Aspect::Min, self.span_of(lengths.min_by, Aspect::Min))
            .with_span_of(Aspect::Max, self.span_of(lengths.max_by, Aspect::Max))
    }

    fn numbers(&self, ids: &[NodeId]) -> Option<Node> {
        let mut all: Vec<(Interval, NodeId)> = Vec::new();
        for &id in ids {
            let interval = match self.shape(id).as_interval() {
                Some(interval) => interval.clone(),
                None => Interval::new(self.shape(id).as_numbers()?.form()),
            };
            all.push((interval, id));
        }
        let (strictest, form_by) = all.iter().max_by_key(|(own, _)| strictness(own.form()))?;
        let (highest, min_by) =
            all.iter().max_by(|(a, _), (b, _)| tightness(a.min(), b.min(), Ordering::Greater))?;
        let (lowest, max_by) =
            all.iter().max_by(|(a, _), (b, _)| tightness(a.max(), b.max(), Ordering::Less))?;
        let mut merged = Interval::new(strictest.form())
            .with_min(highest.min().cloned())
            .with_max(lowest.max().cloned());
        let mut step_spans = Vec::new();
        for (interval, id) in &all {
            for (index, step) in interval.steps().iter().enumerate() {
                merged = merged.with_step(step.clone());
                step_spans.push(self.span_of(*id, Aspect::Step(index)));
            }
        }
        let mut node = Node::new(merged)
            .with_span_of(Aspect::Kinds, self.span_of(*form_by, Aspect::Kinds))
            .with_span_of(Aspect::Min, self.span_of(*min_by, Aspect::Min))
            .with_span_of(Aspect::Max, self.span_of(*max_by, Aspect::Max));
        for (index, span) in step_spans.into_iter().enumerate() {
            node = node.with_span_of(Aspect::Step(index), span);
        }
        Some(node)
    }

    fn strings(&mut self, ids: &[NodeId]) -> Option<Node> {
        let lists = ids.iter().filter_map(|&id| Some((self.shape(id).as_listed()?, id)));
        if let Some((shortest, id)) = lists.min_by_key(|(list, _)| list.iter().len()) {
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
            texts.clone().map(|(text, id)| (text.min_length(), text.max_length(), id)),
        )?;
        let mut text = Text::new().with_length(lengths.min, lengths.max);
        let mut seen = foldhash::HashSet::default();
        for pattern in texts
            .flat_map(|(own, _)| own.patterns())
            .filter(|pattern| seen.insert(pattern.description()))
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
            all.iter().zip(ids).map(|(array, &id)| (array.min_length(), array.max_length(), id)),
        )?;
        let longest = all.iter().map(|array| array.first().len()).max()?;
        self.spend(longest * all.len()).then_some(())?;
        let mut at = |index: usize| {
            self.meet(&all.iter().map(|array| array.node_at(index)).collect::<Vec<_>>())
        };
        let first: Vec<NodeId> = (0..longest).map(&mut at).collect();
        let merged = Sequence::new(first, at(longest)).with_length(lengths.min, lengths.max);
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
                Some(others) => {
                    ruled.push(OtherKeys { owner: id, rules: vec![KeyRule::unmatched([], others)] })
                }
                None if object.is_closed() => {
                    closer = closer.or(Some(id));
                    ruled.push(OtherKeys {
                        owner: id,
                        rules: vec![KeyRule::unmatched([], self.nothing)],
                    });
                }
                None => ruled.push(OtherKeys { owner: id, rules: object.key_rules().to_vec() }),
            }
        }
        let rule_count: usize = ruled.iter().map(|others| others.rules.len()).sum();
        self.spend(fields.len() * (1 + rule_count / 4) + rule_count).then_some(())?;

        let (mut merged, closed_at) =
            (Vec::new(), closer.and_then(|id| self.span_of(id, Aspect::OtherKeys)));
        for (field, mut types) in fields {
            for OtherKeys { owner, rules } in &ruled {
                let declared = self.shape(*owner).declared();
                if declared.is_none_or(|record| record.field(field.name()).is_some()) {
                    continue;
                }
                for rule in rules {
                    types.extend(rule.applies_to(field.name())?.then_some(rule.node()));
                }
                // The empty type of a closed record gets the place that has closed it.
                if types.pop_if(|last| *last == self.nothing).is_some() {
                    let span = self.span_of(*owner, Aspect::OtherKeys);
                    types.push(self.add(Node::new(Shape::AnyOf(Vec::new())).with_span(span)));
                }
            }
            // A closed record says better than an empty type that a key has no place.
            let is_forbidden = types.iter().any(|id| self.kinds[id.index()] == Kinds::NONE);
            if field.is_required() || !is_forbidden || closer.is_none() {
                merged.push(field.with_node(self.meet(&types)));
            }
        }
        let rules: Vec<KeyRule> = ruled.into_iter().flat_map(|others| others.rules).collect();
        let shape: Shape = match closer {
            Some(_) => Record::new(merged).into(),
            None if rules.iter().any(|rule| !rule.patterns().is_empty()) => {
                Dictionary::new(merged, rules).into()
            }
            None => Record::new(merged)
                .with_others(self.meet(&rules.iter().map(KeyRule::node).collect::<Vec<_>>()))
                .into(),
        };
        Some(Node::new(shape).with_span_of(Aspect::OtherKeys, closed_at))
    }
}

/// A form with a higher number takes fewer numbers.
fn strictness(form: NumberForm) -> u8 {
    match form {
        NumberForm::Any => 0,
        NumberForm::Whole => 1,
        _ => 2,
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
        (Some((left, is_left_open)), Some((right, is_right_open))) => {
            let by_value = Number::cmp(left, right);
            let by_value = if inward == Ordering::Greater { by_value } else { by_value.reverse() };
            by_value.then(is_left_open.cmp(&is_right_open))
        }
        (left, right) => left.is_some().cmp(&right.is_some()),
    }
}
