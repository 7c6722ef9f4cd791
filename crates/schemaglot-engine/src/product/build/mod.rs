//! Filling the cells of the product. It all happens under one lock, and runs no code of the user's.

mod containers;
mod forks;

use foldhash::HashMap;
use schemaglot_value::Kind;

use super::tables::{Answer, Asked, Question, QuestionId, StateId};
use super::term::{Term, Terms};
use super::{EarlyEnd, Product};
use crate::program::Program;

/// The budget of a product. A step is one look at a formula, or four bytes that are kept.
const FREE_STEPS: usize = 1 << 22;
const STEPS_PER_NODE: usize = 1024;
const BYTES_PER_STEP: usize = 4;

/// What has been built so far, by its content, so that nothing is built twice.
pub(super) struct Known {
    terms: Terms,
    questions: HashMap<Asked, QuestionId>,
    states: HashMap<(QuestionId, Kind, Box<[Term]>), StateId>,
    /// For each answer, the places of the rules that fit. That of [`Answer::ALL`] is not used.
    answers: Vec<Box<[usize]>>,
    answers_by_places: HashMap<Box<[usize]>, Answer>,
}

impl Known {
    pub(super) fn new() -> Self {
        Self {
            terms: Terms::new(),
            questions: HashMap::default(),
            states: HashMap::default(),
            answers: vec![Box::default()],
            answers_by_places: HashMap::default(),
        }
    }
}

pub(super) struct Builder<'a> {
    program: &'a Program,
    product: &'a Product,
    known: &'a mut Known,
}

impl<'a> Builder<'a> {
    /// It fails once the budget is spent. The last piece of work may go beyond that, but only by
    /// an amount in step with the schema.
    pub(super) fn new(product: &'a Product, known: &'a mut Known) -> Result<Self, EarlyEnd> {
        let program = &*product.program;
        if known.terms.steps > FREE_STEPS + STEPS_PER_NODE * program.schema.ids().len() {
            return Err(EarlyEnd::Unsupported);
        }
        Ok(Self { program, product, known })
    }

    pub(super) fn pay_for(&mut self, bytes: usize) {
        self.known.terms.steps += bytes / BYTES_PER_STEP;
    }

    pub(super) fn question(&mut self, asked: Asked) -> QuestionId {
        if let Some(&id) = self.known.questions.get(&asked) {
            return id;
        }
        self.pay_for(size_of::<Question>() + 2 * size_of_val(&*asked.slots));
        let id = self.product.questions.push_with(|id| Question {
            id: id as QuestionId,
            asked: asked.clone(),
            scalars: Default::default(),
            array: Default::default(),
            object: Default::default(),
        }) as QuestionId;
        self.known.questions.insert(asked, id);
        id
    }

    /// The answer that some goals give, once each of them is a constant.
    fn answer(&mut self, goals: &[Term]) -> Answer {
        let places: Box<[usize]> = (0..goals.len()).filter(|&at| goals[at] == Term::TRUE).collect();
        if places.len() == goals.len() {
            return Answer::ALL;
        } else if let Some(&answer) = self.known.answers_by_places.get(&places) {
            return answer;
        }
        self.pay_for(2 * size_of_val(&*places));
        let answer = Answer(self.known.answers.len());
        self.known.answers.push(places.clone());
        self.known.answers_by_places.insert(places, answer);
        answer
    }
}
