//! No change to a Telepact API passes a comparison unmentioned, unless it is harmless.

use fastrand::Rng;
use schemaglot::analysis::{Comparer, Sampler, Verdict};
use schemaglot::ir::{NodeId, Schema};
use schemaglot::{Validator, Value};
use schemaglot_tests::schemas;

use crate::support::{Desk, compile, seeds};

/// Each change as its code, with `?` after that of a warning.
fn changes_with(comparer: &Comparer, old: &str, new: &str) -> Vec<String> {
    let [old, new] = [old, new]
        .map(|it| compile("telepact-2026", &format!("[{it}]").replace('\'', "\"")).unwrap());
    let comparison = comparer.compare_operations(&old, &new).unwrap();
    let name = |it: &schemaglot::analysis::Change| {
        format!("{}{}", it.diagnostic().code(), if it.is_break() { "" } else { "?" })
    };
    comparison.changes().iter().map(name).collect()
}

fn edited(api: &str, from: &str, to: &str) -> Vec<String> {
    assert!(api.contains(from), "{from}");
    changes_with(&Comparer::new(), api, &api.replace(from, to))
}

const PING: &str = "{'fn.f': {}, '->': [{'Ok_': {}}]}";

#[test]
fn types_that_no_function_uses_are_compared_by_name() {
    let user = "{'struct.User': {'id': 'integer'}}";
    for api in [user.to_owned(), format!("{user}, {PING}")] {
        assert_eq!(edited(&api, "integer", "string"), ["type-break"]);
        assert_eq!(edited(&api, "struct.User", "struct.Person"), ["removed-type"]);
        assert_eq!(edited(&api, "integer", "number"), [""; 0]);
    }
    assert_eq!(edited("{'union.U': [{'A': {}}, {'B': {}}]}", ", {'B': {}}", ""), ["type-break"]);
    assert_eq!(edited("{'errors.E': [{'ErrorE': {'a': 'any'}}]}", "any", "string"), ["type-break"]);
    assert_eq!(edited("{'headers.H': {'@a': 'any'}, '->': {}}", "any", "string"), ["type-break"]);
}

#[test]
fn asking_for_credentials_is_a_break() {
    let auth = "{'union.Auth_': [{'Key': {}}]}";
    let public =
        format!("{auth}, {{'fn.f': {{}}, '$authenticated': false, '->': [{{'Ok_': {{}}}}]}}");
    assert_eq!(edited(&public, "'$authenticated': false,", ""), ["needs-credentials"]);
    assert_eq!(edited(&public, "false", "true"), ["needs-credentials"]);
    assert_eq!(changes_with(&Comparer::new(), &format!("{auth}, {PING}"), &public), [""; 0]);
    let added = changes_with(&Comparer::new(), PING, &format!("{auth}, {PING}"));
    assert!(added.contains(&"needs-credentials".to_owned()));
}

#[test]
fn bytes_that_are_read_as_text_get_a_warning() {
    let api = "{'fn.f': {'a': ['bytes?']}, '->': [{'Ok_': {'b': 'string', 'c': 'any'}}]}";
    for (from, to) in
        [("'string'", "'bytes'"), ("'any'", "{'string': 'bytes'}"), ("bytes?", "string?")]
    {
        assert_eq!(edited(api, from, to), ["changed-decoding?"], "{to}");
    }
}

#[test]
fn new_tags_are_a_break_if_none_is_shared_or_unions_are_closed() {
    let api = "{'union.C': [{'Red': {}}, {'Green': {}}]}, {'fn.f': {}, '->': [{'Ok_': {'c': 'union.C'}}]}";
    assert_eq!(
        edited(api, "{'Red': {}}, {'Green': {}}", "{'Cat': {}}, {'Dog': {}}"),
        ["response-break"; 2]
    );
    assert_eq!(edited(api, "Green", "Blue"), ["extended-response?"]);
    let closed = Comparer::new().with_closed_unions(true);
    assert_eq!(changes_with(&closed, api, &api.replace("Green", "Blue")), ["extended-response"]);
    assert_eq!(
        changes_with(&closed, api, &api.replace("'c':", "'d': 'any', 'c':")),
        ["extended-response?"]
    );
    let desk = Desk::new().with("a.telepact.json", format!("[{api}]").replace('\'', "\""));
    let desk = desk
        .with("b.telepact.json", format!("[{api}]").replace('\'', "\"").replace("Green", "Blue"));
    let status =
        |flag: &str| desk.run(&format!("compare a.telepact.json b.telepact.json {flag}")).status;
    assert_eq!([status(""), status("--closed-unions")], [0, 1]);
}

#[test]
fn an_ambiguous_edition_is_that_of_the_other_side() {
    let desk = Desk::new()
        .with("old.telepact.json", r#"[{"fn.f": {"a": ["string"]}, "->": [{"Ok_": {}}]}]"#)
        .with(
            "new.telepact.json",
            r#"[{"fn.f": {"a": ["string"], "b!": "string"}, "->": [{"Ok_": {}}]}]"#,
        );
    let run = desk.run("compare old.telepact.json new.telepact.json --format json");
    assert_eq!((run.status, run.out.as_str()), (0, ""));
    let run = desk.run("compare new.telepact.json old.telepact.json --strict --format json");
    assert_eq!((run.status, run.rows(&["code"])), (1, vec!["request-break".to_owned()]));
}

#[test]
fn a_change_whose_example_is_huge_is_reported_without_it() {
    let doubling: String = (0..40)
        .map(|it| {
            format!("{{'struct.S{it}': {{'a': 'struct.S{0}', 'b': 'struct.S{0}'}}}},", it + 1)
        })
        .collect();
    let api = format!(
        "{doubling} {{'struct.S40': {{}}}}, {{'fn.f': {{}}, '->': [{{'Ok_': {{'s': 'struct.S0'}}}}]}}"
    );
    assert_eq!(edited(&api, "'s':", "'t': 'any', 's':"), ["extended-response?"]);
    assert_eq!(
        edited(&api, "'s': 'struct.S0'", "'s': 'struct.S0', 'h': 'any'"),
        ["extended-response?"]
    );
    assert_eq!(
        edited(&api.replace("'s':", "'n': 'integer', 's':"), "integer", "string"),
        ["response-break"]
    );
}

#[test]
fn standard_definitions_that_are_written_out_are_no_change() {
    let standard = include_str!("../../crates/schemaglot-telepact/src/read/standard.telepact.json");
    let printed = format!("{}, {PING}", standard.trim().trim_matches(['[', ']']).replace('\'', ""));
    let both_ways = Comparer::new().with_mode(schemaglot::analysis::Mode::Full);
    assert_eq!(changes_with(&both_ways, &printed, PING), [""; 0]);
    let stricter = printed.replace(r#""fn.ping_": {}"#, r#""fn.ping_": {"a": "any"}"#);
    assert_eq!(changes_with(&Comparer::new(), PING, &stricter), ["request-break"]);
}

#[test]
fn a_counterexample_is_reported_once() {
    let api =
        "{'fn.f': {}, '->': [{'Ok_': {'r': 'any'}}]}, {'fn.g': {}, '->': [{'Ok_': {'r': 'any'}}]}";
    assert_eq!(edited(api, "'fn.f': {}", "'fn.f': {'a': 'any', 'b': 'any'}"), ["request-break"]);
    assert_eq!(edited(api, "'r': 'any'", ""), ["response-break"]);
}

/// Changes one thing anywhere in a schema's JSON: a key, a type, an attribute or a list.
fn edit(value: &mut Value, random: &mut Rng) {
    const KEYS: [&str; 10] = ["a", "a!", "b", "b!", "z", "A", "Z", "@z", "struct.Z", "fn.z"];
    const TYPES: [&str; 10] = [
        "boolean", "integer", "number", "string", "string?", "bytes", "any", "struct.S", "union.U",
        "fn.f",
    ];
    let (key, of) = (KEYS[random.usize(..10)], Value::from(TYPES[random.usize(..10)]));
    let (goes_on, choice) = (random.u8(..10) > 0, random.u8(..3));
    match value {
        Value::Array(elements) if !elements.is_empty() => {
            let index = random.usize(..elements.len());
            match choice {
                _ if goes_on => edit(&mut elements[index], random),
                0 => drop(elements.remove(index)),
                _ => elements.push(Value::object([(key, Value::object([("a", of)]))])),
            }
        }
        Value::Object(members) if !members.is_empty() => {
            let index = random.usize(..members.len());
            match choice {
                _ if goes_on && random.u8(..4) > 0 => edit(&mut members[index].1, random),
                0 => drop(Vec::remove(members, index)),
                1 => members[index].0 = key.to_owned(),
                _ if members.get("->").is_some() => {
                    members
                        .insert(["$internal", "$authenticated"][random.usize(..2)], random.bool());
                }
                _ => drop(members.insert(key, of)),
            }
        }
        Value::Object(members) => drop(members.insert(key, of)),
        Value::Boolean(truth) => *truth = !*truth,
        other => *other = if choice == 0 { Value::array([of]) } else { of },
    }
}

/// What the first schema sends, the second takes. With `decodes`, it also gets the same value.
fn assert_carries(
    (from, sent): (&Schema, NodeId),
    (to, read): (&Schema, NodeId),
    decodes: bool,
    context: &str,
) {
    let [sender, reader] =
        [from.with_root(sent), to.with_root(read)].map(|it| Validator::new(&it).unwrap());
    let mut sampler = Sampler::new(sender.schema()).unwrap();
    for text in std::iter::from_fn(|| sampler.next_valid().ok()).take(40) {
        let got = reader
            .decode(text.as_bytes())
            .unwrap_or_else(|report| panic!("{report}\n{text}\n{context}"));
        let count_bytes = |value: &Value| format!("{value:?}").matches("Bytes(").count();
        assert!(
            !decodes || count_bytes(&got) == count_bytes(&sender.decode(text.as_bytes()).unwrap()),
            "{text}\n{context}"
        );
    }
}

/// Read from the JSON, and not from what the product makes of it.
fn is_public(api: &Value) -> bool {
    let has = |key: &str| api.as_array().unwrap().iter().find(|it| it.get(key).is_some());
    let is = |key: &str, truth: bool| has("fn.f").is_some_and(|it| it[key] == truth);
    has("union.Auth_").is_none() || is("$authenticated", false) || is("$internal", true)
}

#[test]
fn a_random_edit_is_mentioned_or_harmless() {
    let (mut mentioned, mut harmless) = (0, 0);
    for mut random in seeds(1500) {
        let mut before: Value = schemas::text(&mut random, "telepact-2026").parse().unwrap();
        let Value::Array(definitions) = &mut before else { unreachable!() };
        if let (Value::Object(function), true) = (&mut definitions[2], random.bool()) {
            function.insert("$authenticated", false);
        }
        definitions.extend(
            random
                .bool()
                .then(|| r#"{"union.Auth_": [{"Key": {"a": "string"}}]}"#.parse().unwrap()),
        );
        if random.u8(..8) == 0 {
            definitions.remove(2);
        }
        let mut after = before.clone();
        edit(&mut after, &mut random);
        let [Ok(old), Ok(new)] =
            [&before, &after].map(|it| compile("telepact-2026", &it.to_string()))
        else {
            continue;
        };
        let comparison = Comparer::new().compare_operations(&old, &new).unwrap();
        let context = format!("{before}\n{after}");
        assert_ne!(comparison.verdict(), Verdict::Undecided, "{context}");
        if !comparison.changes().is_empty() {
            mentioned += 1;
            continue;
        }
        harmless += 1;
        let mut used = Vec::new();
        for called in old.operations().unwrap() {
            let served = new
                .operations()
                .unwrap()
                .iter()
                .find(|it| it.name() == called.name())
                .expect(&context);
            assert_carries((&old, called.request()), (&new, served.request()), true, &context);
            assert_carries((&new, served.response()), (&old, called.response()), true, &context);
            assert!(is_public(&after) || !is_public(&before), "{context}");
            used = old.reachable_from([called.request(), called.response()]);
        }
        for name in ["struct.S", "union.U"] {
            let id = old.entry(name).unwrap().root();
            if !used.contains(&id) {
                assert_carries(
                    (&old, id),
                    (&new, new.entry(name).expect(&context).root()),
                    false,
                    &context,
                );
            }
        }
    }
    assert!(mentioned > 200 && harmless > 50, "{mentioned} {harmless}");
}

#[test]
fn a_conversion_to_the_other_edition_keeps_authentication() {
    use schemaglot::telepact::{Api, Server};
    let function = r#"{"fn.f": {}, "->": [{"Ok_": {}}]}"#;
    for (from, auth, to, credentials) in [
        (
            "2025",
            r#"{"struct.Auth_": {"token": ["string"]}}"#,
            "2026",
            r#"{"Credentials": {"token": "t"}}"#,
        ),
        ("2026", r#"{"union.Auth_": [{"Key": {"token": "string"}}]}"#, "2025", r#"{"token": "t"}"#),
        (
            "2026",
            r#"{"union.Auth_": [{"Key": {}}, {"Guest": {}}]}"#,
            "2025",
            r#"{"credentials": {"Key": {}}}"#,
        ),
    ] {
        let [from, to] = [from, to].map(|edition| format!("telepact-{edition}"));
        let source = crate::support::compile(&from, &format!("[{auth}, {function}]")).unwrap();
        let conversion = schemaglot::Loader::new().convert(&source, &to).unwrap();
        assert!(conversion.warnings()[0].message().contains("clients must send"), "{auth}");
        let converted = crate::support::compile(&to, conversion.text()).unwrap();
        assert!(converted.operations().unwrap()[0].needs_credentials(), "{auth}");
        assert!(Server::builder(Api::new(&converted).unwrap()).build().is_err());
        let request =
            |credentials: &str| format!(r#"[{{"@auth_": {credentials}}}, {{"fn.f": {{}}}}]"#);
        crate::support::assert_verdicts(&converted, &request(credentials), &request("{}"));
    }
}
