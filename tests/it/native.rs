//! Decoding, encoding and serde.

use chrono::{DateTime, FixedOffset, NaiveDateTime, Utc};
use schemaglot::{Error, Value};
use serde::{Deserialize, Serialize};

use crate::support::validator;

const FILE: &str = r#"{"type": "object", "properties": [
    {"name": "data", "schema": {"type": "binary"}},
    {"name": "size", "required": false, "schema": {"type": "integer"}},
    {"name": "extra", "required": false, "schema": {"type": "json"}}
]}"#;

#[test]
fn decoding_gives_bytes_and_keeps_every_digit() {
    let native = validator("teleport", FILE)
        .decode(br#"{"data": "AAH/", "size": 1234567890123456789012345678901234567890.0}"#)
        .unwrap();
    assert_eq!(native["data"].as_bytes(), Some(&[0, 1, 255][..]));
    assert_eq!(
        native["size"].as_number().unwrap().as_str(),
        "1234567890123456789012345678901234567890.0"
    );
}

#[test]
fn timestamps_keep_their_offset_and_local_times_have_none() {
    let text = r#"["2013-10-18T01:58:24.904349Z","2020-01-01T00:00:00+05:30","2020-01-01T00:00:00-00:00","2015-04-05T14:30"]"#;
    let times = validator("teleport", r#"{"Array": "DateTime"}"#);
    let native = times.decode(text.as_bytes()).unwrap();
    let offset = |index: usize| {
        native[index].as_timestamp().unwrap().zoned().map(|it| it.offset().local_minus_utc())
    };
    assert_eq!([0, 1, 2, 3].map(offset), [Some(0), Some(19_800), Some(0), None]);
    assert_eq!(native[3].as_timestamp().unwrap().naive().to_string(), "2015-04-05 14:30:00");
    assert_eq!(times.encode(&native).unwrap(), text);
}

#[test]
fn null_is_left_out_only_where_it_is_not_admitted() {
    let file = validator("teleport", FILE);
    let native = Value::object([
        ("data", Value::Bytes(vec![])),
        ("size", Value::Null),
        ("extra", Value::Null),
    ]);
    assert_eq!(file.encode(&native).unwrap(), r#"{"data":"","extra":null}"#);
    assert_eq!(
        file.decode(br#"{"data": "", "extra": null}"#).unwrap().get("extra"),
        Some(&Value::Null)
    );
    assert_eq!(file.decode(br#"{"data": ""}"#).unwrap().get("extra"), None);
    assert_eq!(
        file.encode(&Value::object([("data", Value::Null)])).unwrap_err().violations()[0].code(),
        "wrong-type"
    );
}

#[test]
fn null_is_kept_if_a_later_alternative_admits_it() {
    let object = |name: &str, schema: &str| {
        format!(
            "||$schema {name}|>$properties|>>$property-name \"a\"|>>$property-schema {schema}|>>$optional-property"
        )
    };
    let text =
        format!("$schema $start|>$type|>>x|>>y{}{}", object("x", "$number"), object("y", "$null"));
    let native = Value::object([("a", Value::Null)]);
    assert_eq!(
        validator("medea", &crate::support::medea(&text)).encode(&native).unwrap(),
        r#"{"a":null}"#
    );
}

#[test]
fn an_open_object_keeps_unknown_keys() {
    let (open, text) = (
        validator("teleport", r#"{"Object": {"required": {"a": "Integer"}}}"#),
        r#"{"z":[null],"a":1}"#,
    );
    assert_eq!(open.encode(&open.decode(text.as_bytes()).unwrap()).unwrap(), text);
}

#[test]
fn serde_types_go_both_ways() {
    #[derive(Debug, PartialEq, Deserialize, Serialize)]
    struct File {
        data: Vec<u8>,
        size: Option<u128>,
    }
    let file = validator("teleport", FILE);
    let value = File { data: vec![0, 1, 255], size: None };
    assert_eq!(file.serialize(&value).unwrap(), r#"{"data":"AAH/"}"#);
    assert_eq!(file.deserialize::<File>(br#"{"data": "AAH/"}"#).unwrap(), value);
    assert_eq!(
        file.deserialize::<File>(br#"{"data": "", "size": 1e30}"#).unwrap().size,
        Some(10_u128.pow(30))
    );
    assert!(matches!(file.deserialize::<File>(br#"{"data": 1}"#), Err(Error::Invalid(_))));
    assert!(matches!(
        file.deserialize::<File>(br#"{"data": "", "size": -1}"#),
        Err(Error::Serde(_))
    ));
    assert!(matches!(file.serialize(&[1]), Err(Error::Invalid(_))));
}

#[test]
fn timestamps_arrive_as_chrono_values() {
    let times = validator("teleport", r#"{"Array": "DateTime"}"#);
    let text = br#"["2020-01-01t05:30:00+05:30", "2020-01-01T00:00:00z", "2015-04-05T14:30"]"#;
    let all @ (zoned, utc, _): (DateTime<FixedOffset>, DateTime<Utc>, NaiveDateTime) =
        times.deserialize(text).unwrap();
    assert_eq!((zoned.to_utc(), zoned.offset().local_minus_utc()), (utc, 19_800));
    assert_eq!(
        times.serialize(&all).unwrap(),
        r#"["2020-01-01T05:30:00+05:30","2020-01-01T00:00:00Z","2015-04-05T14:30:00"]"#
    );
}

#[test]
fn a_telepact_union_is_a_serde_enum() {
    #[derive(Debug, PartialEq, Deserialize, Serialize)]
    enum Shape {
        Dot {},
        Circle { radius: f64 },
    }
    let schema = crate::support::entry(
        "telepact",
        r#"[{"union.Shape": [{"Dot": {}}, {"Circle": {"radius": "number"}}]}]"#,
        r#"["union.Shape"]"#,
    );
    let (shapes, value) = (
        schemaglot::Validator::new(&schema).unwrap(),
        vec![Shape::Dot {}, Shape::Circle { radius: 0.5 }],
    );
    let text = shapes.serialize(&value).unwrap();
    assert_eq!(text, r#"[{"Dot":{}},{"Circle":{"radius":0.5}}]"#);
    assert_eq!(shapes.deserialize::<Vec<Shape>>(text.as_bytes()).unwrap(), value);
}
