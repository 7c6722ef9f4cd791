//! The caller's own types, where the schema or an error's place makes us differ from `serde_json`.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt::Debug;
use std::sync::Arc;

use chrono::NaiveDateTime;
use schemaglot::ir::{Builder, Refined, Refinement, Rejection, Shape, TextForm};
use schemaglot::{Base64, Error, Limits, Number, Validator, Value};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;
use serde_json::json;
use serde_json::value::RawValue;

use crate::support::{entry, medea, validator};

#[derive(Debug, PartialEq, Deserialize, Serialize)]
struct Plain<T> {
    x: T,
}

#[derive(Debug, PartialEq, Deserialize, Serialize)]
struct Flat<T> {
    #[serde(flatten)]
    inner: Plain<T>,
}

#[derive(Debug, PartialEq, Deserialize, Serialize)]
#[serde(tag = "t")]
enum Tagged<T> {
    A { x: T },
}

#[derive(Debug, PartialEq, Deserialize, Serialize)]
#[serde(untagged)]
enum Untagged<T> {
    Other { y: bool },
    A { x: T },
}

fn any() -> Validator {
    validator("teleport", r#""JSON""#)
}

/// An object whose `x` has the Teleport type `of`.
fn holder(of: &str) -> Validator {
    if of == "binary" {
        let fields = r#"{"name": "x", "schema": {"type": "binary"}},
            {"name": "t", "required": false, "schema": {"type": "string"}}"#;
        return validator(
            "teleport",
            &format!(r#"{{"type": "object", "properties": [{fields}]}}"#),
        );
    }
    validator("teleport", &format!(r#"{{"Object": {{"required": {{"x": "{of}"}}}}}}"#))
}

/// `json` reads as `value` and `value` writes as `written`: plainly, and wherever serde buffers.
#[track_caller]
fn assert_everywhere<T>(of: &str, json: &str, value: T, written: &str)
where
    T: Clone + Debug + PartialEq + DeserializeOwned + Serialize,
{
    fn both<T: Debug + PartialEq + DeserializeOwned + Serialize>(
        validator: &Validator,
        [read, written]: &[String; 2],
        value: T,
    ) {
        assert_eq!(validator.deserialize::<T>(read.as_bytes()).unwrap(), value);
        assert_eq!(validator.serialize(&value).unwrap(), *written);
    }
    let (validator, x) = (holder(of), || value.clone());
    let bare = [json, written].map(|it| format!(r#"{{"x":{it}}}"#));
    let tagged = [json, written].map(|it| format!(r#"{{"t":"A","x":{it}}}"#));
    both(&validator, &bare, Plain { x: x() });
    both(&validator, &bare, Flat { inner: Plain { x: x() } });
    both(&validator, &bare, Untagged::A { x: x() });
    both(&validator, &tagged, Tagged::A { x: x() });
}

#[test]
fn base64_is_bytes_or_text_as_the_type_wants() {
    let text = r#""AAH/""#;
    assert_everywhere("binary", text, vec![0_u8, 1, 255], text);
    assert_everywhere("binary", text, [0_u8, 1, 255], text);
    assert_everywhere("binary", text, ByteBuf::from([0, 1, 255]), text);
    assert_everywhere("binary", text, Base64::from(vec![0, 1, 255]), text);
    assert_everywhere("binary", text, Some(ByteBuf::from([0, 1, 255])), text);
    assert_everywhere("binary", text, "AAH/".to_owned(), text);
    assert_everywhere("binary", text, json!("AAH/"), text);
    assert_everywhere("binary", r#""""#, Vec::<u8>::new(), r#""""#);
    assert_everywhere("String", text, Base64::from(vec![0, 1, 255]), text);
}

#[derive(Debug, PartialEq, Deserialize)]
struct Maybe<T> {
    #[serde(flatten)]
    inner: Option<T>,
}

#[derive(Debug, PartialEq, Deserialize)]
struct Pair<X, Y> {
    x: X,
    y: Y,
}

fn pair_of_bytes() -> Validator {
    let pair = r#"[{"struct.P": {"x": "bytes", "y": "bytes", "n!": "integer"}}]"#;
    Validator::new(&entry("telepact-2026", pair, "struct.P")).unwrap()
}

#[test]
fn a_swallowed_error_hides_no_bytes_and_no_digits() {
    #[derive(Debug, PartialEq, Deserialize)]
    #[serde(untagged)]
    enum OrAnything<T> {
        Known(T),
        Other(serde_json::Value),
    }
    type Both = Pair<Vec<u8>, Vec<u8>>;
    let (text, both) = (br#"{"x":"AQ==","y":"Ag=="}"#, || Pair { x: vec![1], y: vec![2] });
    assert_eq!(pair_of_bytes().deserialize::<Maybe<Both>>(text).unwrap().inner, Some(both()));
    let known = pair_of_bytes().deserialize::<OrAnything<Both>>(text).unwrap();
    assert_eq!(known, OrAnything::Known(both()));
    let close = br#"{"x":0.10000000000000000001,"y":0.10000000000000000002}"#;
    let error = any().deserialize::<Maybe<Pair<Number, Number>>>(close).unwrap_err();
    assert!(error.to_string().contains("rounded two different numbers"), "{error}");
}

#[test]
fn a_misfit_behind_a_buffer_is_not_blamed_on_base64() {
    #[derive(Debug, Deserialize)]
    #[expect(dead_code)]
    struct Outer {
        #[serde(flatten)]
        inner: Inner,
    }
    #[derive(Debug, Deserialize)]
    #[expect(dead_code)]
    struct Inner {
        x: Vec<u8>,
        y: String,
        #[serde(rename = "n!")]
        n: u8,
    }
    let message = |text: &[u8]| pair_of_bytes().deserialize::<Outer>(text).unwrap_err().to_string();
    assert!(message(br#"{"x":"AQ==","y":"Ag==","n!":300}"#).contains("`300`, expected u8"));
    assert!(message(br#"{"x":"AQ==","y":"Ag=="}"#).contains("missing field `n!`"));
}

#[test]
fn bytes_are_base64_only_where_the_schema_says_so() {
    let integers = validator("teleport", r#"{"Array": "Integer"}"#);
    assert_eq!(integers.serialize(&ByteBuf::from([1, 2])).unwrap(), "[1,2]");
    assert_eq!(any().serialize(&ByteBuf::from([1, 2])).unwrap(), "[1,2]");
    assert_eq!(any().deserialize::<ByteBuf>(br#""AAH/""#).unwrap(), b"AAH/");
    assert!(holder("binary").serialize(&Plain { x: [256] }).is_err());
}

#[test]
fn a_local_time_is_as_written_unless_chrono_wants_it() {
    let (text, time) = (r#""2015-04-05T14:30""#, "2015-04-05T14:30:00");
    assert_everywhere("DateTime", text, "2015-04-05T14:30".to_owned(), text);
    assert_everywhere("DateTime", text, json!("2015-04-05T14:30"), text);
    let naive: NaiveDateTime = time.parse().unwrap();
    assert_everywhere("DateTime", text, naive, &format!("\"{time}\""));
    let lower = r#""2020-01-01t00:00:00.50z""#;
    assert_everywhere("DateTime", lower, lower.trim_matches('"').to_owned(), lower);
}

#[test]
fn a_number_keeps_every_digit() {
    for text in ["1234567890123456789012345", "0.1234567890123456789012345", "-7", "2.5"] {
        assert_everywhere("Decimal", text, text.parse::<Number>().unwrap(), text);
    }
    for text in ["1.50", "1e999", "-0"] {
        let number: Number = any().deserialize(text.as_bytes()).unwrap();
        assert_eq!(any().serialize(&number).unwrap(), text);
    }
    let long = b"1234567890123456789012345";
    assert_eq!(any().deserialize::<u128>(long).unwrap(), 1_234_567_890_123_456_789_012_345);
    assert!(any().deserialize::<u64>(long).is_err());
    assert!(any().deserialize::<f64>(b"1e999").is_err());
}

#[test]
fn a_raw_value_is_the_text_itself() {
    let text = r#"{"x":[1.50, {"a":"\u00e9"}]}"#;
    let raw: Plain<Box<RawValue>> = any().deserialize(text.as_bytes()).unwrap();
    assert_eq!(raw.x.get(), r#"[1.50, {"a":"\u00e9"}]"#);
    assert_eq!(any().serialize(&raw).unwrap(), text);
    assert!(matches!(holder("String").serialize(&raw), Err(Error::Invalid(_))));
    assert_eq!(Value::from_serde(&raw).unwrap().to_string(), r#"{"x":[1.50,{"a":"é"}]}"#);
}

#[test]
fn private_tokens_neither_leak_nor_smuggle() {
    let value = json!({"a": [1, -2.5, u64::MAX]});
    assert_eq!(any().serialize(&value).unwrap(), value.to_string());
    assert_eq!(Value::from_serde(&value).unwrap().to_string(), value.to_string());
    // serde_json would parse this string, and hand over an array that nothing has checked.
    let smuggled = br#"{"$serde_json::private::RawValue": "[1]"}"#;
    let strings = validator("teleport", r#"{"Map": "String"}"#);
    assert!(strings.deserialize::<serde_json::Value>(smuggled).is_err());
}

#[test]
fn no_entry_is_lost_in_silence() {
    let message = any().deserialize::<Plain<u8>>(br#"{"x":1,"x":2}"#).unwrap_err().to_string();
    assert!(message.contains("duplicate field `x`"), "{message}");
    for key in [" 1", "1 ", "01", "+1", "1.0", "1e0", ""] {
        let text = format!(r#"{{"1":1,"{key}":2}}"#);
        assert!(any().deserialize::<BTreeMap<u32, u8>>(text.as_bytes()).is_err(), "{key}");
    }
    assert!(any().deserialize::<BTreeMap<i128, u8>>(br#"{"0":1,"-0":2}"#).is_err());
}

#[test]
fn a_unit_variant_is_a_union_tag_without_fields() {
    #[derive(Debug, PartialEq, Deserialize, Serialize)]
    enum State {
        Active,
    }
    let union = r#"[{"union.State": [{"Active": {}}]}]"#;
    let states = Validator::new(&entry("telepact-2026", union, r#"["union.State"]"#)).unwrap();
    assert_eq!(states.serialize(&[State::Active]).unwrap(), r#"[{"Active":{}}]"#);
    assert_eq!(states.deserialize::<[State; 1]>(br#"[{"Active":{}}]"#).unwrap(), [State::Active]);
    assert_eq!(any().serialize(&State::Active).unwrap(), r#""Active""#);
    assert!(states.serialize(&["Active"]).is_err());
}

#[test]
fn a_none_elsewhere_does_not_change_the_alternative() {
    let field =
        |name: &str, of: &str| format!("|>>$property-name \"{name}\"|>>$property-schema {of}");
    let text = format!(
        "$schema $start|>$properties{}{}|>>$optional-property||$schema x|>$type|>>a|>>b\
         ||$schema a|>$properties{}|>>$optional-property||$schema b|>$properties{}",
        field("x", "x"),
        field("note", "$string"),
        field("n", "$number"),
        field("n", "$null"),
    );
    let validator = validator("medea", &medea(&text));
    for value in [json!({"x": {"n": null}}), json!({"x": {"n": null}, "note": null})] {
        assert_eq!(validator.serialize(&value).unwrap(), r#"{"x":{"n":null}}"#);
    }
}

#[test]
fn a_none_is_left_out_under_any_logic() {
    let a = json!({"properties": {"a": {"type": "string"}, "n": {"type": "integer"}}, "required": ["a"]});
    let b = json!({"properties": {"b": {"type": "string"}}, "required": ["b"]});
    let tagged = |tag: &str, rest: &serde_json::Value| json!({"allOf": [{"properties": {"t": {"const": tag}}, "required": ["t"]}, rest]});
    let outer = json!({"m": {"type": "boolean"}});
    for (schema, absent) in [
        (json!({"oneOf": [b, a]}), &["n"][..]),
        (json!({"anyOf": [b, a]}), &["n"]),
        (json!({"properties": outer, "oneOf": [b, a]}), &["m", "n"]),
        (json!({"properties": outer, "if": {"required": ["t"]}, "then": a}), &["m", "n"]),
        (json!({"properties": outer, "dependentSchemas": {"t": a}}), &["m", "n"]),
        (json!({"anyOf": [tagged("x", &b), tagged("x", &a), tagged("y", &b)]}), &["n"]),
    ] {
        let value = json!({"a": "", "m": null, "n": null, "t": "x"});
        let mut expected = value.clone();
        expected.as_object_mut().unwrap().retain(|key, _| !absent.contains(&key.as_str()));
        let simplified = validator("json-schema", &json!({"items": schema}).to_string());
        for validator in [Validator::unsimplified(simplified.schema()), simplified] {
            let written = validator.serialize(&[&value]).map_err(|it| it.to_string());
            assert_eq!(written, Ok(json!([expected]).to_string()), "{schema}");
        }
    }
}

#[test]
fn an_alternative_is_chosen_in_the_light_of_the_other_rules() {
    #[derive(Serialize)]
    enum Switch {
        On,
    }
    #[derive(Serialize)]
    struct Pair {
        a: Option<u8>,
        b: Switch,
    }
    let fields = json!({"properties": {"a": {"type": "integer"}, "b": {"type": "string"}}});
    let first = json!({"properties": {"b": {"type": "object"}}});
    let second = json!({"properties": {"a": {"type": "string"}}});
    for choice in [json!({"anyOf": [first, second]}), json!({"anyOf": [second, first]})] {
        for all in [[&fields, &choice], [&choice, &fields]] {
            let validator = validator("json-schema", &json!({"allOf": all}).to_string());
            assert_eq!(
                validator.serialize(&Pair { a: None, b: Switch::On }).unwrap(),
                r#"{"b":"On"}"#
            );
        }
    }
}

#[test]
fn a_misfit_has_a_place() {
    let result = any().deserialize::<Plain<Vec<u8>>>("{\"é\": 0,\n \"x\": [1, 300]}".as_bytes());
    let Err(Error::Serde(error)) = result else { panic!("{result:?}") };
    assert_eq!(error.pointer().to_string(), "/x/1");
    assert_eq!(error.location().unwrap().to_string(), "2:11");
    assert!(error.message().contains("300") && error.message().contains("u8"));
    let Err(Error::Serde(error)) = any().serialize(&Plain { x: [0.0, f64::NAN] }) else { panic!() };
    assert_eq!(error.pointer().to_string(), "/x/1");
}

#[test]
fn strings_are_borrowed_unless_escaped() {
    #[derive(Deserialize)]
    struct Texts<'a>(&'a str, #[serde(borrow)] Cow<'a, str>, #[serde(borrow)] Cow<'a, str>);
    let texts: Texts<'_> = any().deserialize_borrowed(br#"["a", "b", "c\n"]"#).unwrap();
    assert!(matches!(texts, Texts("a", Cow::Borrowed("b"), Cow::Owned(c)) if c == "c\n"));
    assert!(any().deserialize_borrowed::<&str>(br#""c\n""#).is_err());
}

#[test]
fn the_callers_code_and_writer_see_nothing_invalid() {
    struct Untouched;
    impl<'de> Deserialize<'de> for Untouched {
        fn deserialize<D: serde::Deserializer<'de>>(_: D) -> Result<Self, D::Error> {
            panic!("called for an invalid document")
        }
    }
    let (integers, mut out) = (validator("teleport", r#"{"Array": "Integer"}"#), Vec::new());
    for text in ["[1, true]", "[1] x", "[1"] {
        assert!(matches!(
            integers.deserialize::<Untouched>(text.as_bytes()),
            Err(Error::Invalid(_))
        ));
    }
    assert!(integers.serialize_to_writer(&mut out, &(1, true)).is_err());
    integers.serialize_to_writer(&mut out, &(1, 2)).unwrap();
    assert_eq!(out, b"[1,2]");
    let full = integers.serialize_to_writer(&mut [0_u8; 2][..], &(1, 2));
    assert!(matches!(full, Err(Error::Io(_))));
}

#[test]
fn a_swallowed_error_leaves_the_reader_at_the_next_value() {
    #[derive(Debug, PartialEq)]
    struct OrNone(Option<Vec<u8>>);
    impl<'de> Deserialize<'de> for OrNone {
        fn deserialize<D: serde::Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
            Ok(Self(Vec::deserialize(from).ok()))
        }
    }
    let all: Vec<OrNone> = any().deserialize(br#"[[1, "a", [2]], {"b": 3}, 300, [4]]"#).unwrap();
    assert_eq!(all, [OrNone(None), OrNone(None), OrNone(None), OrNone(Some(vec![4]))]);
}

#[test]
fn a_custom_type_arrives_in_the_form_that_it_decodes_to() {
    struct Lower;
    impl Refinement for Lower {
        fn check(&self, _: &Value) -> Result<(), Rejection> {
            Ok(())
        }
        fn decode(&self, value: Value) -> Result<Value, Rejection> {
            Ok(value.as_str().unwrap().to_lowercase().into())
        }
    }
    let mut builder = Builder::new();
    let base = builder.add(Shape::from(TextForm::Any));
    let root = builder.add(Refined::new(base, Arc::new(Lower)));
    let lower = Validator::new(&builder.finish(root).unwrap()).unwrap();
    assert_eq!(lower.deserialize::<String>(br#""Ab""#).unwrap(), "ab");
    assert_eq!(lower.deserialize_borrowed::<&str>(br#""Ab""#).unwrap(), "Ab");
}

#[test]
fn nesting_to_the_limit_overflows_no_stack() {
    #[derive(Deserialize, Serialize)]
    struct Nest(Vec<Nest>);
    impl Drop for Nest {
        fn drop(&mut self) {
            while let Some(mut inner) = self.0.pop() {
                self.0.append(&mut inner.0);
            }
        }
    }
    let check = || {
        for depth in [512, 20_000] {
            let deep = any().with_limits(Limits::new().with_max_depth(depth));
            let text = "[".repeat(depth) + &"]".repeat(depth);
            let nest: Nest = deep.deserialize(text.as_bytes()).unwrap();
            assert_eq!(deep.serialize(&nest).unwrap(), text);
            assert!(deep.serialize(&[nest]).is_err());
            assert!(deep.deserialize::<Nest>(format!("[{text}]").as_bytes()).is_err());
        }
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(check).unwrap().join().unwrap();
}

#[test]
fn findings_can_be_compared_and_returned() {
    let integers = validator("teleport", r#"{"Array": "Integer"}"#);
    let report = |text: &str| integers.validate(text.as_bytes()).unwrap_err();
    assert_eq!(report("[true]"), report("[true]"));
    assert_ne!(report("[true]"), report("[1, true]"));
    let violation = serde_json::to_value(&report("[true]").violations()[0]).unwrap();
    assert_eq!((&violation["code"], &violation["pointer"]), (&json!("wrong-type"), &json!("/0")));
    assert_eq!(serde_json::to_value(report("[true]")).unwrap()["violations"][0], violation);
    let error = || schemaglot::compile(r#"{"Array": "Integr"}"#).unwrap_err();
    assert_eq!(error(), error());
    let diagnostic = serde_json::to_value(&error().diagnostics()[0]).unwrap();
    assert_eq!(diagnostic["code"], error().diagnostics()[0].code());
}

#[test]
fn a_bad_body_has_one_shape_whoever_refuses_it() {
    #[derive(Debug, serde::Deserialize, schemars::JsonSchema)]
    #[serde(deny_unknown_fields)]
    struct Lamp {
        #[expect(dead_code)]
        level: u8,
    }
    let derived = schemaglot::compile_value(&schemars::schema_for!(Lamp)).unwrap();
    for (body, code, field) in [
        ("{}", Some("missing-field"), Some("level")),
        (r#"{"level": 1, "hue": 2}"#, Some("unknown-field"), Some("hue")),
        (r#"{"level": 31337}"#, None, None),
    ] {
        for validator in [any(), Validator::new(&derived).unwrap()] {
            let error = validator.deserialize::<Lamp>(body.as_bytes()).unwrap_err();
            let json = serde_json::json!(schemaglot::Report::from(error).redacted());
            let first = &json["violations"][0];
            assert_eq!(first["field"].as_str(), field);
            assert!(code.is_none_or(|it| first["code"] == it) && first["line"] == 1, "{json}");
            assert!(first["pointer"].is_string() && !json.to_string().contains("31337"), "{json}");
        }
    }
}
