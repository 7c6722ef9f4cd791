//! All-ofs: one shape from several of the same kind. Each rule keeps the place that it came from.

use std::cmp::Ordering;
use std::ops::Bound;

use foldhash::{HashMap, HashSet};
use schemaglot_value::{Kind, Kinds, Number, Value};

use super::{Folder, Part, distinct};
use crate::choice::Nodes;
use crate::{
    Aspect, Constants, Field, Interval, KeyRule, List, Node, NodeId, NumberForm, Record, Shape,
    Text, TextForm,
};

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

/// Whether a shape can be made one with others of its kind.
fn can_merge(shape: &Shape) -> bool {
    match shape {
        Shape::Constants(it) => it.kinds() & Kinds::CONTAINERS == Kinds::NONE,
        Shape::Interval(it) => it.literal_range().is_none(),
        Shape::Record(it) => it.key_prefix().is_empty(),
        _ => matches!(shape, Shape::Text(_) | Shape::List(_)),
    }
}

impl Folder {
    pub(super) fn all_of(&mut self, parts: &[Part], kind: Kind, id: NodeId) -> Part {
        let mut operands = match self.merged(parts, kind) {
            Ok(operands) => operands,
            Err(none) => return none,
        };
        if kind == Kind::Object && operands.len() > 1 && !self.budget.is_spent() {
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
                    Some(inner) if !self.budget.is_spent() => operands.extend(inner),
                    _ => operands.push(id),
                },
            }
        }
        if operands.len() < 2 || !self.budget.spend(operands.len()) {
            return Ok(operands);
        }
        let (mut plain, mut others): (Vec<NodeId>, Vec<NodeId>) =
            distinct(operands).into_iter().partition(|&id| can_merge(self.shape(id)));
        if plain.len() > 1 {
            let merged = match kind {
                _ if plain.iter().any(|&id| self.shape(id).as_constants().is_some()) => {
                    self.constants(&plain)
                }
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

    /// Those of the shortest list that all the others take.
    fn constants(&self, ids: &[NodeId]) -> Option<Node> {
        let lists =
            ids.iter().filter_map(|&id| Some((self.shape(id).as_constants()?.values(), id)));
        let (shortest, id) = lists.min_by_key(|(values, _)| values.len())?;
        self.budget.take(shortest.len() * ids.len() / 4)?;
        let mut kept: Vec<Value> = Vec::new();
        for value in shortest {
            let is_kept =
                ids.iter().try_fold(true, |all, &id| Some(all && self.shape(id).admits(value)?))?;
            kept.extend(is_kept.then(|| value.clone()));
        }
        Some(Node::new(Constants::from_iter(kept)).with_span(self.span(id)))
    }

    fn numbers(&self, ids: &[NodeId]) -> Option<Node> {
        let all =
            Vec::from_iter(ids.iter().filter_map(|&id| Some((self.shape(id).as_interval()?, id))));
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

    fn strings(&self, ids: &[NodeId]) -> Option<Node> {
        let texts = ids.iter().filter_map(|&id| Some((self.shape(id).as_text()?, id)));
        let mut forms =
            texts.clone().map(|(text, id)| (text.form(), id)).filter(|it| it.0 != TextForm::Any);
        let (form, form_by) = forms.next().unwrap_or((TextForm::Any, ids[0]));
        forms.all(|(other, _)| other == form).then_some(())?;
        let lengths = Lengths::tightest(
            texts.clone().map(|(text, id)| (text.min_length(), text.max_length(), id)),
        )?;
        let (patterns, mut seen) = (texts.flat_map(|(own, _)| own.patterns()), HashSet::default());
        let patterns = patterns.filter(|pattern| seen.insert(pattern.description())).cloned();
        let text = Text::new().with_form(form).with_length(lengths.min, lengths.max);
        let text = patterns.fold(text, Text::with_pattern);
        self.budget.spend(text.patterns().len());
        Some(
            self.with_lengths(text, &lengths)
                .with_span_of(Aspect::Form, self.span_of(form_by, Aspect::Form)),
        )
    }

    fn arrays(&mut self, ids: &[NodeId]) -> Option<Node> {
        let all: Vec<List> =
            ids.iter().filter_map(|&id| self.shape(id).as_list().cloned()).collect();
        let lengths = Lengths::tightest(
            all.iter().zip(ids).map(|(list, &id)| (list.min_length(), list.max_length(), id)),
        )?;
        let longest = all.iter().map(|list| list.first().len()).max()?;
        self.budget.take(all.iter().map(|list| longest + list.contains().len()).sum())?;
        let mut at =
            |index| self.meet(&Vec::from_iter(all.iter().filter_map(|list| list.node_at(index))));
        let first: Vec<NodeId> = (0..longest).map(&mut at).collect();
        let distinct_by = all.iter().position(List::is_distinct).map(|place| ids[place]);
        let merged = List::new(at(longest)).with_first(first).with_length(lengths.min, lengths.max);
        let merged = all.iter().flat_map(List::contains).cloned().fold(merged, List::with_contains);
        let node = self.with_lengths(merged.with_distinct(distinct_by.is_some()), &lengths);
        Some(node.with_span_of(
            Aspect::Distinct,
            distinct_by.and_then(|id| self.span_of(id, Aspect::Distinct)),
        ))
    }

    fn objects(&mut self, ids: &[NodeId]) -> Option<Node> {
        let all = Vec::from_iter(
            ids.iter().filter_map(|&id| Some((self.shape(id).as_record()?.clone(), id))),
        );
        let closer = all.iter().find(|(record, _)| record.is_closed());
        let merged = if closer.is_some() { Record::new([]) } else { self.other_keys(&all)? };
        let merged = merged.with_fields(self.fields(&all, closer.is_some())?);
        let refuser = closer.or(all.iter().find(|(record, _)| record.others().is_none()));
        let names = Vec::from_iter(all.iter().filter_map(|(record, _)| record.names()));
        let namer = all.iter().find(|(record, _)| record.names().is_some());
        let counts =
            Lengths::tightest(all.iter().map(|(it, id)| (it.count().0, it.count().1, *id)))?;
        let merged =
            merged.with_names(namer.map(|_| self.meet(&names))).with_count(counts.min, counts.max);
        let place = |by: Option<&(Record, NodeId)>, aspect| self.span_of(by?.1, aspect);
        let node = self
            .with_lengths(merged, &counts)
            .with_span_of(Aspect::Names, place(namer, Aspect::Names));
        Some(node.with_span_of(Aspect::OtherKeys, place(refuser, Aspect::OtherKeys)))
    }

    /// Each field of some records, with all that they ask of its key.
    fn fields(&mut self, all: &[(Record, NodeId)], is_closed: bool) -> Option<Vec<Field>> {
        let mut fields: Vec<(Field, Vec<NodeId>)> = Vec::new();
        let mut places: HashMap<&str, usize> = HashMap::default();
        for field in all.iter().flat_map(|(record, _)| record.fields()) {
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
        let is_open =
            |record: &Record| record.every_other().is_some_and(|id| self.shape(id).is_any());
        let ruling = Vec::from_iter(all.iter().filter(|(record, _)| !is_open(record)));
        let rule_count: usize = ruling.iter().map(|(record, _)| 1 + record.key_rules().len()).sum();
        self.budget.take(fields.len() * (1 + rule_count / 4) + rule_count)?;

        let mut merged = Vec::new();
        for (field, mut types) in fields {
            for (record, id) in ruling.iter().filter(|(it, _)| it.field(field.name()).is_none()) {
                if record.has_no_place_for(field.name()) {
                    let span = self.span_of(*id, Aspect::OtherKeys);
                    types.push(self.add(Node::new(Shape::NOTHING).with_span(span)));
                } else {
                    types.extend(record.types_of(field.name())?);
                }
            }
            // A closed record says better than an empty type that a key has no place.
            let is_forbidden = types.iter().any(|id| self.kinds[id.index()] == Kinds::NONE);
            if field.is_required() || !is_forbidden || !is_closed {
                merged.push(field.with_node(self.meet(&types)));
            }
        }
        Some(merged)
    }

    /// What some records, none of them closed, ask of the keys that none declares. One record cannot say
    /// that if a key may pass a pattern of one and yet be among the others of another that has patterns.
    fn other_keys(&mut self, all: &[(Record, NodeId)]) -> Option<Record> {
        let rules = Vec::from_iter(all.iter().flat_map(|(record, _)| record.key_rules()));
        self.budget.take(rules.len() * rules.len() / 16)?;
        let has_all_patterns = |record: &Record| {
            rules.iter().all(|rule| record.key_rules().iter().any(|own| own.0 == rule.0))
        };
        let is_open = |record: &Record| record.others().is_some_and(|id| self.shape(id).is_any());
        let mut patterned = all.iter().map(|it| &it.0).filter(|it| !it.key_rules().is_empty());
        patterned.all(|record| is_open(record) || has_all_patterns(record)).then_some(())?;

        let for_every_key =
            Vec::from_iter(all.iter().filter_map(|(record, _)| record.every_other()));
        let narrowed = |rule: &KeyRule| {
            KeyRule(rule.0.clone(), self.meet(&[&[rule.1], &*for_every_key].concat()))
        };
        let record = Record::new([]).with_key_rules(rules.into_iter().map(narrowed));
        let others: Option<Vec<NodeId>> = all.iter().map(|(record, _)| record.others()).collect();
        Some(record.with_others(others.map(|types| self.meet(&types))))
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
