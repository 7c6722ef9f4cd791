//! Each rule has one spelling, and tools get one answer about it.

use schemaglot_ir::value::{Kind, Kinds, Value};
use schemaglot_ir::{
    Budget, Builder, Choice, Constants, Field, List, NodeId, Record, Schema, Shape, Tag, Tagged,
    TextForm, simplify,
};

fn number(builder: &mut Builder, text: &str) -> NodeId {
    builder.add(Constants::from_iter([text.parse::<Value>().unwrap()]))
}

fn strings(builder: &mut Builder, texts: &[&str]) -> NodeId {
    builder.add(Constants::from_iter(texts.iter().copied()))
}

/// The values of each alternative for the tag that they all require, if that tells them apart.
fn tag_values(schema: &Schema, alternatives: &[NodeId]) -> Option<Vec<Vec<Value>>> {
    let budget = Budget::new(1000);
    let tag =
        Choice::new(schema, alternatives, &budget).exclusive_tags().find(|it| it.is_required())?;
    Some(tag.values().iter().flatten().map(|values| values.constants().to_vec()).collect())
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
fn the_builder_gives_each_rule_one_spelling() {
    let mut builder = Builder::new();
    let flag = builder.add(Shape::BOOLEAN);
    for (written, normal) in [
        (Constants::from_iter([true, false, true]).into(), Shape::BOOLEAN),
        (Constants::from_iter([()]).into(), Shape::NULL),
        (Constants::from_iter([0; 0]).into(), Shape::NOTHING),
        (Shape::Kinds(Kinds::NONE), Shape::NOTHING),
        (Shape::Kinds(Kind::String.into()), TextForm::Any.into()),
        (Shape::AllOf(Vec::new()), Shape::ANY),
        (Shape::AllOf(vec![flag]), Shape::AnyOf(vec![flag])),
        (Shape::ExactlyOne(vec![flag]), Shape::AnyOf(vec![flag])),
        (
            List::new(flag).with_first([flag; 3]).with_length(2, Some(2)).into(),
            List::tuple([flag; 2]).into(),
        ),
    ] as [(Shape, Shape); _]
    {
        let id = builder.add(written);
        assert_eq!(format!("{:?}", builder.get(id).unwrap().shape()), format!("{normal:?}"));
    }
}

#[test]
fn an_all_of_lists_or_records_becomes_one_with_all_their_rules() {
    let mut builder = Builder::new();
    let (any, flag) = (builder.add(Shape::ANY), builder.add(Shape::BOOLEAN));
    let lists = [List::new(flag), List::new(any).with_distinct(true)].map(|it| builder.add(it));
    let open = Record::new([]).with_others(any);
    let records =
        [open.clone().with_others(flag), open.with_count(1, None)].map(|it| builder.add(it));
    let both = [lists, records].map(|operands| builder.add(Shape::AllOf(operands.into())));
    let schema = simplify(&builder.finish(any).unwrap());
    let [list, record] = both.map(|id| schema[schema.sole_alternative(id).unwrap()].shape());
    assert_eq!(list.as_list(), Some(&List::new(flag).with_distinct(true)));
    assert_eq!(
        record.as_record().map(|it| (it.others(), it.count())),
        Some((Some(flag), (1, None)))
    );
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

    let (schema, _) =
        choice(|builder| vec![builder.add(Shape::NON_NULL), strings(builder, &["a"])]);
    assert!(!schema.takes_everything(schema.root()));
}

#[test]
fn a_tag_may_be_a_string_a_number_or_a_boolean() {
    let (schema, all) = choice(|builder| {
        let tags = [
            strings(builder, &["1"]),
            number(builder, "1"),
            builder.add(Constants::from_iter([true])),
        ];
        tags.map(|tag| with_tag(builder, tag, true)).into()
    });
    assert_eq!(Value::from(tag_values(&schema, &all)).to_string(), r#"[["1"],[1],[true]]"#);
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
        let budget = Budget::new(1000);
        let choice = Choice::new(&schema, &all, &budget);
        assert_eq!(choice.tags().next().unwrap().is_required(), is_required);
        assert_eq!(choice.exclusive_tags().next().is_some(), is_exclusive);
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
    assert_eq!(Value::from(tag_values(&schema, &all)).to_string(), r#"[["b"],["a"]]"#);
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
    assert_eq!(tag_values(&schema, &all), None);
}
