//! What can occur in or below a value of each type.

use schemaglot_ir::{Claim, Schema, Shape, Text, TextForm};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Reach {
    /// A string that a caller's type may want in another form.
    pub(crate) natives: bool,
    /// A refinement that may decode a value to other JSON.
    pub(crate) rewrites: bool,
    /// A pattern that may give up, which stops the walk.
    pub(crate) costly_patterns: bool,
}

impl Reach {
    /// The reach of every node, by its index.
    pub(super) fn of_all(schema: &Schema) -> Vec<Self> {
        let mut all = vec![Self::default(); schema.ids().len()];
        schema.ids().for_each(|id| all[id.index()] = Self::own(schema[id].shape()));
        let mut changed: Vec<usize> =
            (0..all.len()).filter(|&index| all[index] != Self::default()).collect();
        if changed.is_empty() {
            return all;
        }
        let mut parents = vec![Vec::new(); all.len()];
        for id in schema.ids() {
            for child in schema[id].shape().children() {
                parents[child.index()].push(id.index());
            }
        }
        while let Some(child) = changed.pop() {
            for &parent in &parents[child] {
                let joined = all[parent].join(all[child]);
                if std::mem::replace(&mut all[parent], joined) != joined {
                    changed.push(parent);
                }
            }
        }
        all
    }

    fn own(shape: &Shape) -> Self {
        let of_strings = shape.as_text().into_iter().flat_map(Text::patterns);
        let key_rules = shape.as_record().map_or(&[][..], |object| object.key_rules());
        let claims = if let Shape::Leftovers(leftovers) = shape { leftovers.claims() } else { &[] };
        let of_claims = claims.iter().filter_map(|(_, claim)| match claim {
            Claim::Matching(pattern) => Some(pattern),
            _ => None,
        });
        let of_keys = key_rules.iter().map(|rule| &rule.0);
        let mut patterns = of_strings.chain(of_keys).chain(of_claims);
        Self {
            costly_patterns: patterns.any(|pattern| pattern.matcher().may_give_up()),
            natives: matches!(
                shape.as_text().map(Text::form),
                Some(TextForm::Base64 | TextForm::TimestampOrLocal)
            ),
            rewrites: shape.as_refined().is_some_and(|refined| refined.refinement().may_rewrite()),
        }
    }

    fn join(self, other: Self) -> Self {
        Self {
            natives: self.natives || other.natives,
            rewrites: self.rewrites || other.rewrites,
            costly_patterns: self.costly_patterns || other.costly_patterns,
        }
    }
}
