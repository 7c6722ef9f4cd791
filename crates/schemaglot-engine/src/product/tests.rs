//! That a pass reaches a verdict by itself. The walk would hide it if it always gave up.

use schemaglot_ir::{Builder, Field, List, Record, Shape};
use schemaglot_value::scan::kernel::Baseline;
use schemaglot_value::scan::{Scanner, SliceFeed};

use super::{EarlyEnd, Product, text, tree};
use crate::depths::Depths;
use crate::program::{Program, Slot};

/// Distinct objects, each with an `a` that is null or else a `b` that is a boolean.
fn product() -> Product {
    let mut builder = Builder::new();
    let [any, null, boolean] =
        [Shape::ANY, Shape::NULL, Shape::BOOLEAN].map(|shape| builder.add(shape));
    let alternatives = [("a", null), ("b", boolean)]
        .map(|(key, node)| builder.add(Record::new([Field::required(key, node)]).with_others(any)));
    let element = builder.add(Shape::ExactlyOne(alternatives.into()));
    let root = builder.add(List::new(element).with_distinct(true));
    let product = Product::new(Program::new(&builder.finish(root).unwrap(), true).into());
    product.end_warm_up();
    product
}

fn root(product: &Product) -> Slot {
    product.program.slot(product.program.schema.root())
}

fn pass_over_text(product: &Product, json: &str) -> Result<(), EarlyEnd> {
    let padded = json.to_owned() + &"\0".repeat(128);
    let scanner = Scanner::new(SliceFeed::before_zeros(&padded, json.len()), Baseline::new());
    let depths = Depths { start: 0, max: 512 };
    text::pass(product, root(product), scanner.lookahead(0), depths).verdict
}

#[test]
fn it_decides_text_and_trees_alike() {
    let product = product();
    for (json, verdict) in [
        (r#"[{"a": null}, {"b": true, "a": 1}, {"a": null, "b": [{}]}]"#, Ok(())),
        ("[ {\"\\u0061\" :\n null , \"c\": \"\\n\"} ]", Ok(())),
        (r#"[{"a": null, "b": true}]"#, Err(EarlyEnd::Invalid)),
        (r#"[{"c": null}]"#, Err(EarlyEnd::Invalid)),
        (r#"[{"a": null}, {"a": null}]"#, Err(EarlyEnd::Unsure)),
    ] {
        assert_eq!(pass_over_text(&product, json), verdict, "{json}");
        let value: serde_json::Value = json.parse().unwrap();
        assert_eq!(tree::pass(&product, root(&product), &value, 512), verdict);
    }
}

#[test]
fn it_leaves_repeated_keys_and_bad_syntax_to_the_walk() {
    let product = product();
    for json in [r#"[{"a": null, "c": 1, "c": 1}]"#, r#"[{"a": null,}]"#, r#"[{"a": nul}]"#, "["] {
        assert_eq!(pass_over_text(&product, json), Err(EarlyEnd::Unsure), "{json}");
    }
}

#[test]
fn a_second_document_of_the_same_form_builds_nothing() {
    let product = product();
    let size = || (product.questions.count(), product.states.count());
    assert_eq!(pass_over_text(&product, r#"[{"a": 1, "b": true}]"#), Ok(()));
    let before = size();
    assert_eq!(pass_over_text(&product, r#"[{"a": 2, "b": false}, {"a": 3, "b": true}]"#), Ok(()));
    assert_eq!(size(), before);
}

#[test]
fn nothing_is_built_for_the_first_passes() {
    let product = Product { warm_up: 2.into(), ..product() };
    for _ in 0..2 {
        assert_eq!(pass_over_text(&product, r#"[{"a": null}]"#), Err(EarlyEnd::Unsure));
    }
    assert_eq!(product.questions.count(), 0);
    assert_eq!(pass_over_text(&product, r#"[{"a": null}]"#), Ok(()));
}
