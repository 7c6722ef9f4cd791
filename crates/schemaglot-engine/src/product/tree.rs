//! A pass over a value in memory.

use std::hint::cold_path;

use schemaglot_value::scan::KeyDigest;
use schemaglot_value::{Kind, with_stack};

use super::guide::Guide;
use super::tables::{Answer, Edge, Place, QuestionId, Watch};
use super::{EarlyEnd, Product};
use crate::Tree;
use crate::depths::LEVELS_PER_CHECK;
use crate::hashes;
use crate::input::nested::MAX_LEVELS;
use crate::input::size_of_json;
use crate::program::Slot;

/// Checks an array or an object that is inside no other. It succeeds if the value is valid.
#[inline]
pub(crate) fn pass<'t>(
    product: &Product,
    slot: Slot,
    value: impl Tree<'t>,
    max_depth: usize,
) -> Result<(), EarlyEnd> {
    let guide = Guide(product);
    let hashes = hashes::Stack::default();
    let mut pass = Pass { guide, max_depth, hash: 0, hashes, number: String::new() };
    guide.start(slot, |question| match value.kind() {
        Some(kind @ (Kind::Array | Kind::Object)) => pass.container(value, question, kind, 0),
        _ => Err(EarlyEnd::Unsure),
    })
}

struct Pass<'p> {
    guide: Guide<'p>,
    max_depth: usize,
    /// That of the last value, if the focus asks for it.
    hash: u64,
    hashes: hashes::Stack,
    /// The text of the last number.
    number: String,
}

impl<'p> Pass<'p> {
    /// Reads a container that is inside `depth` others.
    fn container<'t>(
        &mut self,
        value: impl Tree<'t>,
        question: QuestionId,
        kind: Kind,
        depth: usize,
    ) -> Result<Answer, EarlyEnd> {
        if depth >= self.max_depth {
            return Err(EarlyEnd::Invalid);
        }
        let place = self.guide.enter(question, kind)?;
        if place.question.asked.slots.is_empty()
            && place.container.focus != Watch::Values
            && size_of_json(value, (self.max_depth - depth).min(MAX_LEVELS)).is_some()
        {
            return Ok(Answer::ALL);
        }
        if (depth + 1).is_multiple_of(LEVELS_PER_CHECK) {
            cold_path();
            return with_stack(|| self.parts(value, place, depth));
        }
        self.parts(value, place, depth)
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    fn parts<'t>(
        &mut self,
        value: impl Tree<'t>,
        place: Place<'p>,
        depth: usize,
    ) -> Result<Answer, EarlyEnd> {
        match (place.container.kind, place.container.focus) {
            (Kind::Array, Watch::Values) => self.elements::<true>(value, place, depth),
            (Kind::Array, _) => self.elements::<false>(value, place, depth),
            (_, Watch::Values) => self.members::<true, _>(value, place, depth),
            _ => self.members::<false, _>(value, place, depth),
        }
    }

    /// `VALUES` tells whether it must hash the object.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn members<'t, const VALUES: bool, T: Tree<'t>>(
        &mut self,
        object: T,
        mut place: Place<'p>,
        depth: usize,
    ) -> Result<Answer, EarlyEnd> {
        let (guide, keys) = (self.guide, &place.container.keys);
        let (mut seen, mut count, mut hash) = (0, 0, hashes::EMPTY_OBJECT);
        for (key, value) in object.members().ok_or(EarlyEnd::Unsure)? {
            let key = T::key_text(key).ok_or(EarlyEnd::Invalid)?.as_bytes();
            let index = keys.find(key, KeyDigest::of(key)).unwrap_or(keys.len());
            let edge = guide.member(place, index, key)?;
            let answer = self.part::<VALUES>(value, edge, depth)?;
            place.state = guide.advance(place, edge, answer)?;
            (seen, count) = (seen | edge.bit, count + 1);
            if VALUES {
                hash = hashes::with_member(hash, hashes::string(key), self.hash);
            }
        }
        self.hash = hash;
        guide.leave(place.state, seen, count)
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    fn elements<'t, const VALUES: bool>(
        &mut self,
        array: impl Tree<'t>,
        mut place: Place<'p>,
        depth: usize,
    ) -> Result<Answer, EarlyEnd> {
        let (guide, elements) = (self.guide, array.elements().ok_or(EarlyEnd::Unsure)?);
        let count = elements.len() as u64;
        let (mut frame, mut hash) = (self.hashes.open(), hashes::EMPTY_ARRAY);
        for element in elements {
            let edge = guide.element(place)?;
            let answer = self.part::<VALUES>(element, edge, depth)?;
            place.state = guide.advance(place, edge, answer)?;
            if VALUES {
                hash = hashes::with_element(hash, self.hash);
                if place.container.compares_elements {
                    self.hashes.push(&mut frame, self.hash);
                }
            }
        }
        if VALUES {
            if !self.hashes.close(frame) {
                return Err(EarlyEnd::Unsure);
            }
            self.hash = hash;
        }
        guide.leave(place.state, 0, count)
    }

    /// Reads an element or a member's value, in a container that is inside `depth` others.
    #[inline(always)]
    fn part<'t, const VALUES: bool>(
        &mut self,
        value: impl Tree<'t>,
        edge: &Edge,
        depth: usize,
    ) -> Result<Answer, EarlyEnd> {
        let (kind, plain) = (value.kind().ok_or(EarlyEnd::Invalid)?, edge.plain.scalars);
        match kind {
            _ if !VALUES && plain.has_kind(kind) => Ok(Answer::ALL),
            Kind::Array | Kind::Object => self.container(value, edge.question, kind, depth + 1),
            Kind::Number if !VALUES && plain.has_numbers(value.number_class()) => Ok(Answer::ALL),
            _ => self.scalar::<VALUES>(value, kind, edge.question),
        }
    }

    fn scalar<'t, const VALUES: bool>(
        &mut self,
        value: impl Tree<'t>,
        kind: Kind,
        question: QuestionId,
    ) -> Result<Answer, EarlyEnd> {
        match kind {
            Kind::Null => {
                self.hash = hashes::NULL;
                self.guide.null(question)
            }
            Kind::Boolean => {
                self.hash = hashes::boolean(value.is_true());
                self.guide.boolean(question, value.is_true())
            }
            Kind::Number => {
                self.number.clear();
                value.write_number(&mut self.number);
                if VALUES {
                    self.hash = hashes::number(self.number.as_bytes());
                }
                self.guide.number(question, self.number.as_bytes())
            }
            _ => {
                let content = value.as_str().unwrap_or_default().as_bytes();
                if VALUES {
                    self.hash = hashes::string(content);
                }
                self.guide.string(question, content, KeyDigest::of(content))
            }
        }
    }
}
