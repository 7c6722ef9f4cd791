//! Reading allocates what the caller's type needs, and a scratch that does not grow with the text.

use allocation_counter::measure;
use schemaglot::Validator;
use serde::Deserialize;

const ROWS: &str = r#"{"Array": {"Object": {"required": {
    "id": "Integer", "name": "String", "at": "DateTime", "rest": "JSON"}}}}"#;

fn rows(count: usize) -> (Validator, String) {
    let row = r#"{"id":7,"name":"A\u00e9","at":"2015-04-05T14:30","rest":{"a\n":[1.5,"b\t"]}}"#;
    let validator = Validator::new(&schemaglot::compile(ROWS).unwrap()).unwrap();
    (validator, format!("[{}]", vec![row; count].join(",")))
}

#[derive(Deserialize)]
struct Row<Name> {
    id: u8,
    name: Name,
    at: chrono::NaiveDateTime,
}

#[test]
fn a_type_that_holds_nothing_costs_only_the_scratch() {
    let (validator, text) = rows(20_000);
    let counted = measure(|| {
        let all: Vec<serde::de::IgnoredAny> = validator.deserialize(text.as_bytes()).unwrap();
        assert_eq!(all.len(), 20_000);
    });
    assert!(counted.bytes_total < 1024, "{counted:?}");
}

#[test]
fn no_more_is_held_than_the_result() {
    let (validator, text) = rows(20_000);
    let mut all: Vec<Row<String>> = Vec::new();
    let counted = measure(|| all = validator.deserialize(text.as_bytes()).unwrap());
    assert_eq!((all[0].id, &*all[0].name), (7, "Aé"));
    assert_eq!(all[0].at.to_string(), "2015-04-05 14:30:00");
    // While a vector doubles, its old half is still there.
    let growing = size_of::<Row<String>>() * all.capacity() / 2;
    let scratch = counted.bytes_max as i64 - counted.bytes_current - growing as i64;
    assert!(scratch < 4096, "{counted:?}");
}

#[test]
fn borrowing_allocates_nothing() {
    #[derive(Deserialize)]
    struct Named<'a> {
        name: &'a str,
    }
    let validator = Validator::new(&schemaglot::compile(r#""JSON""#).unwrap()).unwrap();
    let text = br#"{"skipped": [{"a\n": "b\n"}, 1e3], "name": "Ada"}"#;
    assert!(validator.is_valid(text));
    let counted = measure(|| {
        assert_eq!(validator.deserialize_borrowed::<Named<'_>>(text).unwrap().name, "Ada");
    });
    assert_eq!(counted.count_total, 0);
}
