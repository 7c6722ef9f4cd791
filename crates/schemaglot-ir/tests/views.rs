//! The views give one answer for every shape that says the same.

use std::ops::Bound::Included;

use schemaglot_ir::value::{Kind, Kinds, Number};
use schemaglot_ir::{
    Builder, Choice, Constant, Dictionary, Distinction, Field, Interval, KeyRule, List, NodeId,
    NumberForm, Record, Schema, Sequence, Shape, Strings, Tag, Tagged,
};

fn number(builder: &mut Builder, text: &str) -> NodeId {
    let value: Number = text.parse().unwrap();
    let only = Interval::new(NumberForm::Any).with_min(Included(value.clone()));
    builder.add(only.with_max(Included(value)))
}

fn strings(builder: &mut Builder, texts: &[&str]) -> NodeId {
    builder.add(Strings::OneOf(texts.iter().collect()))
}

/// A schema, and the alternatives that `make` gives.
fn choice(make: impl FnOnce(&mut Builder) -> Vec<NodeId>) -> (Schema, Vec<NodeId>) {
    let mut builder = Builder::new();
    let alternatives = make(&mut builder);
    let root = builder.add(Shape::AnyOf(alternatives.clone()));
    (builder.finish(root).unwrap(), alternatives)
}

fn with_tag(builder: &mut Builder, tag: NodeId, is_required: bool) -> NodeId {
    builder.add(Record::new([Field::optional("v", tag).with_required(is_required)]))
}

#[test]
fn a_sequence_is_seen_as_the_list_or_tuple_that_it_equals() {
    let flag = Builder::new().add(Shape::Boolean);
    let list = Shape::from(List::new(flag).with_length(1, Some(2)));
    assert_eq!(
        list.as_array(),
        Shape::from(Sequence::new([], flag).with_length(1, Some(2))).as_array()
    );
    let tuple = Shape::Tuple(vec![flag]);
    let tuple = tuple.as_array().unwrap();
    assert_eq!((tuple.node_at(0), tuple.node_at(1), tuple.element()), (Some(flag), None, None));
    assert_eq!([0, 1, 2].map(|length| tuple.allows_length(length)), [false, true, false]);
    assert_eq!(Shape::Distinct.as_array(), None);
}

#[test]
fn a_dictionary_and_a_record_tell_the_types_of_a_key() {
    let flag = Builder::new().add(Shape::Boolean);
    let dictionary = Shape::from(Dictionary::new([], [KeyRule::unmatched([], flag)]));
    let record = Shape::from(Record::new([]).with_others(flag).with_key_prefix("@"));
    let (dictionary, record) = (dictionary.as_object().unwrap(), record.as_object().unwrap());
    assert_eq!(
        [dictionary.types_of("a"), record.types_of("@a")],
        [Some(vec![flag]), Some(vec![flag])]
    );
    assert!(record.has_no_place_for("a") && !record.is_closed() && record.every_other().is_none());
    assert!(dictionary.rules_cover_every_key() && !dictionary.is_closed());
}

#[test]
fn every_kind_spelt_out_takes_everything_and_one_less_does_not() {
    let (schema, kinds) = choice(|builder| {
        // The element comes after its list.
        let (list, any) = (builder.reserve(), builder.reserve());
        builder.define(list, List::new(any));
        builder.define(any, Shape::AllOf(Vec::new()));
        let others = Kind::ALL.into_iter().filter(|&kind| kind != Kind::Array);
        others.map(|kind| builder.add(Shape::every(kind, any))).chain([list]).collect()
    });
    assert!(schema.takes_everything(schema.root()));
    assert_eq!(schema.whole_kinds(kinds[5]), Kinds::from(Kind::Array));
    assert_eq!(Choice::new(&schema, &kinds).distinction(), Some(Distinction::Kind));

    let (schema, _) = choice(|builder| vec![builder.add(Shape::NonNull), strings(builder, &["a"])]);
    assert!(!schema.takes_everything(schema.root()));
}

#[test]
fn a_tag_may_be_a_string_a_number_or_a_boolean() {
    let (schema, all) = choice(|builder| {
        let tags =
            [strings(builder, &["1"]), number(builder, "1"), builder.add(Shape::Truth(true))];
        tags.map(|tag| with_tag(builder, tag, true)).into()
    });
    let Some(Distinction::Tag(tag)) = Choice::new(&schema, &all).distinction() else { panic!() };
    let shown = tag.values().iter().flatten().map(|values| values.constants()[0].to_string());
    assert_eq!(Vec::from_iter(shown), ["\"1\"", "1", "true"]);
}

#[test]
fn equal_numbers_are_one_tag_and_an_optional_tag_says_so() {
    let pair = |second: &str, is_required| {
        choice(|builder| {
            let tags = [number(builder, "20"), number(builder, second)];
            tags.map(|tag| with_tag(builder, tag, is_required)).into()
        })
    };
    for (second, is_required, is_exclusive) in [("2.0e1", true, false), ("2", false, true)] {
        let (schema, all) = pair(second, is_required);
        let choice = Choice::new(&schema, &all);
        let tag = choice.tags().next().unwrap();
        assert_eq!((tag.is_required(), tag.is_exclusive()), (is_required, is_exclusive));
        assert_eq!(choice.distinction(), None);
    }
}

#[test]
fn a_tag_is_seen_through_all_ofs_and_inner_tags() {
    let (schema, all) = choice(|builder| {
        let (wide, narrow) = (strings(builder, &["a", "b"]), strings(builder, &["b", "z"]));
        let operands = vec![with_tag(builder, wide, false), with_tag(builder, narrow, true)];
        let bare = builder.add(Record::new([]));
        vec![
            builder.add(Shape::AllOf(operands)),
            builder.add(Tagged::new("v", [Tag::new("a", bare)])),
        ]
    });
    let Some(Distinction::Tag(tag)) = Choice::new(&schema, &all).distinction() else { panic!() };
    assert_eq!(tag.values()[0].as_ref().unwrap().constants(), [Constant::String("b".into())]);
}

#[test]
fn a_key_is_an_alternatives_own_only_if_the_others_refuse_it() {
    for (is_open, keys) in [(false, Some(vec!["run", "uses"])), (true, None)] {
        let (schema, all) = choice(|builder| {
            let any = builder.add(Shape::Any);
            let record =
                |key| Record::new([Field::required(key, any)]).with_others(is_open.then_some(any));
            vec![builder.add(record("run")), builder.add(record("uses"))]
        });
        assert_eq!(Choice::new(&schema, &all).distinction(), keys.map(Distinction::OwnKey));
    }
}

#[test]
fn a_type_that_doubles_at_each_level_costs_only_the_steps_given() {
    let (schema, all) = choice(|builder| {
        let mut tag = strings(builder, &["a"]);
        for _ in 0..100 {
            tag = builder.add(Shape::AnyOf(vec![tag, tag]));
        }
        vec![with_tag(builder, tag, true); 2]
    });
    let choice = Choice::new(&schema, &all).with_steps(1000);
    assert_eq!((choice.distinction(), choice.steps_left()), (None, 0));
}
