//! No name of a generated type depends on the order of a schema, or on a definition that is added.

use std::collections::BTreeSet;

use fastrand::Rng;
use schemaglot::Value;
use schemaglot_codegen::Generator;
use schemaglot_tests::{json_schemas, schemas};

use crate::corpora::{bytes, groups};
use crate::support::{compile, seeds};

/// Each type, and each of its fields and variants with the type that it has.
fn names(schema: &Value, dialect: &str) -> Option<BTreeSet<String>> {
    let schema = compile(dialect, &schema.to_string()).ok()?;
    let code = Generator::new().with_root_name("Document").generate_compiled(&schema).unwrap();
    let (mut names, mut owner) = (BTreeSet::new(), None);
    for line in code.lines().filter(|line| !line.trim_start().starts_with(['/', '#'])) {
        if ["pub struct", "pub enum", "pub type"].iter().any(|start| line.starts_with(start)) {
            names.insert(line.to_owned());
            owner = line.ends_with('{').then_some(line);
        } else if line == "}" {
            owner = None;
        } else if let Some(owner) = owner {
            names.insert(format!("{owner} {}", line.trim()));
        }
    }
    Some(names)
}

fn shuffle(value: &mut Value, key: &str, random: &mut Rng) {
    match value {
        Value::Array(elements) => {
            if ["anyOf", "oneOf", "enum"].contains(&key) {
                random.shuffle(elements);
            }
            elements.iter_mut().for_each(|element| shuffle(element, "", random));
        }
        Value::Object(members) => {
            random.shuffle(members);
            members.iter_mut().for_each(|(key, member)| shuffle(member, key, random));
        }
        _ => {}
    }
}

/// Adds a definition that extends each of the others, and one that repeats one of them.
fn grow(schema: &mut Value) {
    for list in ["$defs", "definitions"] {
        let Some(definitions) = schema.get_mut(list).and_then(Value::as_object_mut) else {
            continue;
        };
        let plain = definitions.iter().filter(|(name, _)| name.chars().all(char::is_alphanumeric));
        let Some((name, copy)) = plain.min_by_key(|(name, _)| name).cloned() else { continue };
        let extension = format!(
            r##"{{"allOf": [{{"$ref": "#/{list}/{name}"}}, {{"properties": {{"zq": {{"enum": ["z"]}}}}}}]}}"##
        );
        Vec::insert(definitions, 0, ("Aaaq".to_owned(), extension.parse().unwrap()));
        // A copy of an id would be a second schema with that id.
        if !["id\"", "nchor\""].iter().any(|it| copy.to_string().contains(it)) {
            Vec::insert(definitions, 0, ("Aabq".to_owned(), copy));
        }
    }
}

/// The names that change, if any do.
fn changes(text: &str, dialect: &str, random: &mut Rng) -> Option<String> {
    let mut schema: Value = text.parse().ok()?;
    // A pointer to an alternative by its index would lead elsewhere.
    let has_index = ["Of/", "enum/"].iter().any(|it| text.contains(it));
    let before = names(&schema, dialect).filter(|_| !has_index)?;
    shuffle(&mut schema, "", random);
    grow(&mut schema);
    let after = names(&schema, dialect)?;
    let added =
        after.difference(&before).filter(|name| !name.contains("Aaaq") && !name.contains("Aabq"));
    let lost: Vec<_> = before.difference(&after).take(4).collect();
    (!lost.is_empty()).then(|| format!("{lost:#?} became {:#?}", Vec::from_iter(added.take(4))))
}

#[test]
fn shuffling_and_growing_rename_nothing() {
    for (mut random, dialect) in seeds(300).zip(json_schemas::DRAFTS.into_iter().cycle()) {
        let text = schemas::text(&mut random, dialect);
        assert_eq!(changes(&text, dialect, &mut random), None, "{text}");
    }
}

#[test]
#[ignore = "needs a directory of corpora in SCHEMAGLOT_CORPORA"]
fn real_schemas_keep_their_names() {
    let mut failures = 0;
    for (group, seed) in groups("json-schema/schemastore.jsonl").into_iter().zip(0..) {
        let text = bytes(group["files"].as_object().unwrap().values().next().unwrap());
        if let Some(changes) =
            changes(str::from_utf8(&text).unwrap(), "json-schema", &mut Rng::with_seed(seed))
        {
            println!("{}: {changes}", group["name"]);
            failures += 1;
        }
    }
    assert_eq!(failures, 0);
}
