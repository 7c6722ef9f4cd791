//! Random bounds, patterns, tags and logic, for the graphs of [`schemas`](crate::schemas).

use std::ops::Bound;
use std::sync::Arc;

use fastrand::Rng;
use schemaglot::Value;
use schemaglot::ir::{
    Builder, Claim, Conditional, Constants, Contains, Description, Field, Interval, KeyRule,
    Leftovers, List, Matcher, NodeId, NumberForm, Pattern, Record, Shape, Tag, Tagged, Text,
    TextForm,
};

use crate::schemas::{KEYS, pick, some};

struct StartsWith(&'static str);

impl Matcher for StartsWith {
    fn matches(&self, text: &str) -> Option<bool> {
        Some(text.starts_with(self.0))
    }

    fn may_give_up(&self) -> bool {
        false
    }

    fn example(&self, seed: u64) -> Option<String> {
        Some(format!("{}{}", self.0, "z".repeat(seed as usize % 3)))
    }
}

fn pattern(random: &mut Rng) -> Pattern {
    let start = pick(random, &["a", "a_", "x", "@"]);
    Pattern::new(Description::Pattern(format!("^{start}").into()), Arc::new(StartsWith(start)))
}

fn most(random: &mut Rng) -> Option<u64> {
    pick(random, &[None, None, Some(1), Some(3)])
}

pub(crate) fn interval(random: &mut Rng, form: NumberForm) -> Interval {
    let mut bound = |ends: &[&str]| {
        let end = pick(random, ends).parse().expect("it is a number");
        pick(random, &[Bound::Unbounded, Bound::Included(&end), Bound::Excluded(&end)]).cloned()
    };
    let interval = Interval::new(form)
        .with_min(bound(&["0", "-1.5", "1e0"]))
        .with_max(bound(&["1", "2.25", "255", "1e30"]));
    some(random, &["0.5", "2", "3"], 1)
        .iter()
        .fold(interval, |all, step| all.with_step(step.parse().expect("it is a number")))
}

pub(crate) fn text(random: &mut Rng) -> Shape {
    let form = if random.u8(..8) == 0 { TextForm::Base64 } else { TextForm::Any };
    let text = Text::new().with_form(form).with_length(random.u64(..3), most(random));
    (0..random.u8(..2)).fold(text, |text, _| text.with_pattern(pattern(random))).into()
}

pub(crate) fn constants(random: &mut Rng) -> Shape {
    let all = [
        "null",
        "true",
        "false",
        "1",
        "2.0",
        "0.5",
        "\"x\"",
        "\"\"",
        "[]",
        "[1]",
        "{}",
        "{\"a\": 1}",
    ];
    let values =
        some(random, &all, 4).into_iter().map(|it| it.parse::<Value>().expect("it is JSON"));
    Constants::from_iter(values).into()
}

fn fields(random: &mut Rng, keys: &[&str], types: &[NodeId]) -> Vec<Field> {
    some(random, keys, 3)
        .iter()
        .map(|key| Field::required(key, pick(random, types)).with_required(random.bool()))
        .collect()
}

/// Records that a tag tells apart: one that is declared, or one that the engine must infer.
pub(crate) fn variants(random: &mut Rng, builder: &mut Builder, types: &[NodeId]) -> Shape {
    let (is_declared, mut variants) = (random.bool(), Vec::new());
    for tag in some(random, &["x", "y", "é"], 3) {
        let mut fields = fields(random, &KEYS[1..], types);
        if !is_declared {
            let tags = builder.add(Constants::from_iter([tag, pick(random, &[tag, tag, "x"])]));
            fields.insert(random.usize(..=fields.len()), Field::required(KEYS[0], tags));
        }
        let others = (random.u8(..3) == 0).then(|| pick(random, types));
        variants.push(Tag::new(tag, builder.add(Record::new(fields).with_others(others))));
    }
    if is_declared {
        Tagged::new(KEYS[0], variants).into()
    } else {
        Shape::AnyOf(variants.iter().map(Tag::node).collect())
    }
}

pub(crate) fn logic(random: &mut Rng, builder: &mut Builder, later: &[NodeId]) -> Shape {
    let any = builder.add(Shape::ANY);
    // Open records overlap, which gives the logic something to decide.
    let mut part = |random: &mut Rng| match random.u8(..4) {
        0 => builder.add(Record::new(fields(random, &KEYS[..3], &[any])).with_others(any)),
        1 => builder.add(Record::new(fields(random, &KEYS[..3], later)).with_others(any)),
        _ => pick(random, later),
    };
    let parts: Vec<NodeId> = (0..3).map(|_| part(random)).collect();
    let few = parts[..random.usize(1..=3)].to_vec();
    match random.u8(..15) {
        0..=3 => Shape::AllOf(few),
        4 | 5 => Shape::ExactlyOne(few),
        6 => Shape::Not(parts[0]),
        7 | 8 => Conditional::new(parts[0], parts[1], pick(random, &[parts[2], any])).into(),
        9 | 10 => {
            let list = List::new(pick(random, &[later[0], any])).with_first(few[1..].to_vec());
            let list =
                list.with_length(random.u64(..3), most(random)).with_distinct(random.u8(..3) == 0);
            let contains = Contains::new(parts[0], random.u64(..3), most(random));
            if random.u8(..3) == 0 { list.with_contains(contains) } else { list }.into()
        }
        11 => Record::new(fields(random, &KEYS, later))
            .with_others(pick(random, &[Some(any), Some(any), Some(parts[1]), None]))
            .with_names(random.bool().then_some(parts[0]))
            .with_count(random.u64(..3), most(random))
            .into(),
        12 | 13 => Record::new(fields(random, &KEYS, later))
            .with_key_rules(few.into_iter().map(|node| KeyRule(pattern(random), node)))
            .with_others(pick(random, &[Some(any), Some(any), Some(parts[2]), None]))
            .with_key_prefix(pick(random, &["", "", "", "@"]))
            .into(),
        _ => {
            let (leftovers, claims) = match random.bool() {
                true => {
                    (Leftovers::of_array(parts[0]), [Claim::First(1), Claim::Fitting(parts[1])])
                }
                false => (
                    Leftovers::of_object(parts[0]),
                    [Claim::Keys(KEYS[..2].iter().collect()), Claim::Matching(pattern(random))],
                ),
            };
            claims
                .into_iter()
                .fold(leftovers, |all, claim| {
                    all.with_claim(random.bool().then_some(parts[2]), claim)
                })
                .into()
        }
    }
}
