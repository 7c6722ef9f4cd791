//! The product, which runs logic in one pass, against the walk, which tries one rule after another.

use fastrand::Rng;
use schemaglot::{Limits, Validator};
use schemaglot_tests::json_schemas;
use schemaglot_tests::properties::{engine_agrees, samples_hold};
use serde_json::{Value, json};

use crate::support::{seeds, validator};

/// Each document has its verdict, on a new product and on one that has seen the others.
#[track_caller]
fn check(schema: &Value, valid: &[&str], invalid: &[&str]) {
    let used = validator("json-schema", &schema.to_string());
    for (documents, verdict) in [(valid, true), (invalid, false)] {
        for text in documents {
            let new = Validator::new(used.schema()).unwrap();
            for validator in [&new, &used, &used, &Validator::unsimplified(used.schema())] {
                assert_eq!(engine_agrees(validator, text.as_bytes(), [1, 4096]), verdict, "{text}");
            }
        }
    }
}

/// The same value in another spelling: other white space, escapes, and perhaps a member twice.
fn respelt(value: &Value, random: &mut Rng) -> String {
    fn space(random: &mut Rng) -> &'static str {
        ["", "", "", " ", "\n  ", "\t"][random.usize(..6)]
    }
    fn string(text: &str, random: &mut Rng) -> String {
        match text.strip_prefix('a') {
            Some(rest) if random.u8(..4) == 0 => {
                format!("\"\\u0061{}", &json!(rest).to_string()[1..])
            }
            _ => json!(text).to_string(),
        }
    }
    let core = match value {
        Value::Array(elements) => {
            let parts: Vec<String> = elements.iter().map(|part| respelt(part, random)).collect();
            format!("[{}{}]", parts.join(","), space(random))
        }
        Value::Object(members) => {
            let mut members: Vec<_> = members.clone().into_iter().collect();
            if let Some((key, _)) = members.first().filter(|_| random.u8(..6) == 0) {
                members.push((key.clone(), json_schemas::value(random, 1)));
            }
            random.shuffle(&mut members);
            let mut parts = Vec::new();
            for (key, part) in members {
                let (before, key) = (space(random), string(&key, random));
                parts.push(format!("{before}{key}{}:{}", space(random), respelt(&part, random)));
            }
            format!("{{{}{}}}", parts.join(","), space(random))
        }
        Value::String(text) => string(text, random),
        Value::Number(number) if number.is_i64() && random.u8(..6) == 0 => format!("{number}.0"),
        other => other.to_string(),
    };
    format!("{}{core}{}", space(random), space(random))
}

#[test]
fn it_gives_the_verdict_of_the_walk_in_any_spelling() {
    let mut verdicts = [0, 0];
    for (dialect, mut random) in json_schemas::DRAFTS.into_iter().cycle().zip(seeds(500)) {
        let text = json_schemas::random(&mut random, dialect).to_string();
        let validator = validator(dialect, &text);
        let samples = samples_hold(validator.schema(), 0);
        let mut values: Vec<Value> = samples.iter().flat_map(|text| text.parse()).collect();
        values.extend((0..12).map(|_| json_schemas::value(&mut random, 3)));
        for value in values {
            let json = respelt(&value, &mut random);
            // `annotate` must see every value, so it never uses the product.
            let expected = validator.annotate(json.as_bytes()).is_ok();
            assert_eq!(validator.is_valid(json.as_bytes()), expected, "{dialect}\n{text}\n{json}");
            verdicts[usize::from(expected)] += 1;
        }
    }
    assert!(verdicts.iter().all(|&count| count > 1500), "{verdicts:?}");
}

#[test]
fn a_condition_may_come_before_or_after_what_depends_on_it() {
    check(
        &json!({"if": {"properties": {"v": {"const": 1}}, "required": ["v"]},
            "then": {"properties": {"x": {"type": "string"}}},
            "else": {"if": {"properties": {"v": {"const": 2}}},
                "then": {"properties": {"x": {"type": "null"}}}, "else": false}}),
        &[r#"{"v":1,"x":""}"#, r#"{"x":"","v":1.0}"#, r#"{"x":null}"#, r#"{"x":null,"v":2}"#],
        &[r#"{"x":""}"#, r#"{"x":null,"v":1}"#, r#"{"v":3}"#, r#"{"v":1,"x":"","v":2}"#],
    );
}

#[test]
fn equal_elements_are_found_however_they_are_written() {
    check(
        &json!({"uniqueItems": true, "items": {"properties": {"a": {"minimum": 0}}}}),
        &[r#"[{"a":1,"b":2},{"a":2,"b":1},[1,2],[2,1],[[]],[{}],"1",1,true,null,0.5]"#],
        &[
            r#"[{"a":1,"b":[2]},{"b":[2e0],"\u0061":1.0}]"#,
            r#"[0,-0]"#,
            r#"[0.5,5e-1]"#,
            r#"[1e40,10e39]"#,
            r#"["é","\u00e9"]"#,
            r#"[{"b":1,"b":2}]"#,
        ],
    );
    check(&json!({"not": {"uniqueItems": true}}), &["[1,1]", "[[],2,[]]"], &["[]", "[1,2]"]);
}

#[test]
fn counts_and_keys_are_judged_in_the_same_pass() {
    check(
        &json!({"contains": {"type": "string"}, "minContains": 2, "maxContains": 3,
            "prefixItems": [{"type": "null"}],
            "propertyNames": {"maxLength": 2}, "maxProperties": 2,
            "patternProperties": {"^a": {"type": "number"}, "b$": {"minimum": 1}},
            "additionalProperties": false}),
        &[r#"[null,"",1,""]"#, r#"[null,"","",""]"#, r#"{"ab":1,"b":""}"#],
        &[
            r#"[null,""]"#,
            r#"["",""]"#,
            r#"[null,"","","",""]"#,
            r#"{"ab":0}"#,
            r#"{"abc":1}"#,
            r#"{"c":1}"#,
            r#"{"a":1,"b":1,"ab":1}"#,
        ],
    );
}

#[test]
fn a_text_of_any_length_is_read_to_its_end() {
    let schema = json!({"uniqueItems": true, "items": {"not": {"type": "object"}}});
    let validator = validator("json-schema", &schema.to_string());
    for length in [8100, 8192, 8193, 70_000, 262_144, 262_145] {
        for (end, verdict) in [
            ("1]", true),
            ("1] \n", true),
            ("0]", false),
            ("1]]", false),
            ("1", false),
            ("1]\0", false),
        ] {
            let text = format!("[0,\"{}\",{end}", "a".repeat(length - 6 - end.len()));
            assert_eq!(validator.is_valid(text.as_bytes()), verdict, "{length} {end}");
        }
    }
}

#[test]
fn the_limit_on_nesting_holds() {
    let schema = json!({"uniqueItems": true, "items": {"$ref": "#"}});
    for limit in [1, 2, 3, 17, 40] {
        let limits = Limits::new().with_max_depth(limit);
        let validator = validator("json-schema", &schema.to_string()).with_limits(limits);
        for depth in 1..limit + 3 {
            let text = "[".repeat(depth) + &"]".repeat(depth);
            assert_eq!(engine_agrees(&validator, text.as_bytes(), [4096]), depth <= limit);
        }
    }
}

/// Each set of keys leads to a state of its own, so the budget runs out while the threads are at work.
#[test]
fn threads_share_it_and_verdicts_outlast_its_budget() {
    let rule = |n: usize| {
        json!({"if": {"properties": {format!("k{n}"): {"const": true}}},
            "then": {"properties": {"last": {"not": {"const": n}}}}})
    };
    let schema = json!({"allOf": Vec::from_iter((0..40).map(rule))});
    let validator = validator("json-schema", &schema.to_string());
    std::thread::scope(|scope| {
        for mut random in seeds(4).take(4) {
            let validator = &validator;
            scope.spawn(move || {
                for _ in 0..300 {
                    let (flags, last) = (random.u64(..), random.usize(..40));
                    let members: String =
                        (0..40).map(|n| format!("\"k{n}\":{},", flags >> n & 1 == 1)).collect();
                    let text = format!("{{{members}\"last\":{last}}}");
                    assert_eq!(validator.is_valid(text.as_bytes()), flags >> last & 1 == 0);
                }
            });
        }
    });
}

#[test]
fn a_pattern_that_gives_up_is_an_error_however_the_text_is_read() {
    let (costly, text) = (json!({"pattern": r"^(a+)+\1b$"}), "a".repeat(40));
    for (schema, document) in [
        (json!({"anyOf": [{"items": costly}, {"contains": {"const": 1}}]}), json!([1, text])),
        (
            json!({"uniqueItems": true, "items": {"anyOf": [costly, {"const": text}]}}),
            json!([text]),
        ),
    ] {
        assert!(
            !validator("json-schema", &schema.to_string())
                .is_valid(document.to_string().as_bytes())
        );
    }
}

#[test]
fn a_rule_that_takes_everything_has_one_verdict_on_a_repeated_key() {
    let open = json!({"anyOf": [{"not": {"properties": {"k": {"const": 1}}}}, true]});
    let validator = validator("json-schema", &json!({"properties": {"a": open}}).to_string());
    let text = r#"{"a":{"k":0,"k":0}}"#;
    let verdict = engine_agrees(&validator, text.as_bytes(), [1]);
    assert_eq!(validator.is_valid((text.to_owned() + &" ".repeat(300_000)).as_bytes()), verdict);
}

#[test]
fn malformed_text_has_one_report_however_it_is_read() {
    let starting = |start| json!({"properties": {"b": {"pattern": start}}, "minProperties": 1});
    for logic in ["anyOf", "oneOf", "allOf"] {
        let schema = json!({logic: [starting("^a"), starting("^c")]});
        check(&schema, &[], &[r#"{"b": "1"$id": 1}"#, r#"{"b": "1", "c": [1,]}"#]);
    }
}
