//! An author's own words about a rule.

use crate::{Schema, Span};

/// Words to show with an error whose rule is written within `about`.
#[derive(Clone, Debug)]
pub(crate) struct Remark {
    pub(crate) about: Span,
    pub(crate) words: Box<str>,
}

impl Schema {
    /// What the author [has said](crate::Builder::add_remark) about the rule at `rule`. Of several
    /// remarks, it is the one about the least text.
    pub fn remark_on(&self, rule: &Span) -> Option<&str> {
        let covers = |remark: &&Remark| {
            let (outer, inner) = (remark.about.bytes(), rule.bytes());
            outer.start <= inner.start
                && inner.end <= outer.end
                && remark.about.source() == rule.source()
        };
        let nearest = self
            .graph()
            .remarks
            .iter()
            .filter(covers)
            .min_by_key(|remark| remark.about.bytes().len());
        nearest.map(|remark| &*remark.words)
    }
}
