//! Converting a real JSON Schema keeps each annotation that its root reaches, or gives advice on it.

use std::collections::HashSet;

use schemaglot::ir::CommonError;
use serde_json::Value;

use crate::corpora::{bytes, groups};
use crate::support::compile;

const HOLD_SCHEMAS: &str = "additionalItems additionalProperties allOf anyOf contains else if items not oneOf \
    prefixItems propertyNames then unevaluatedItems unevaluatedProperties";
const HOLD_NAMED_SCHEMAS: &str = "dependencies dependentSchemas patternProperties properties";
/// The other keywords that are no annotations.
const OTHERS: &str = "$anchor $defs $dynamicAnchor $dynamicRef $recursiveAnchor $recursiveRef $ref $schema \
    $vocabulary const definitions dependentRequired enum exclusiveMaximum exclusiveMinimum maxContains maxItems \
    maxLength maxProperties maximum minContains minItems minLength minProperties minimum multipleOf pattern \
    required type uniqueItems";

/// Each annotation that `root` reaches, by a plain walk that goes into no keyword that is `left_out`.
fn annotations(root: &Value, left_out: &HashSet<&str>) -> HashSet<(String, String)> {
    let (mut found, mut seen, mut pending) = (HashSet::new(), HashSet::new(), vec![root]);
    let lists = |list: &str, key: &str| list.split(' ').any(|it| it == key);
    while let Some(schema) = pending.pop() {
        let Some(members) = schema.as_object().filter(|_| seen.insert(std::ptr::from_ref(schema)))
        else {
            continue;
        };
        for (key, value) in members.iter().filter(|it| !left_out.contains(&**it.0)) {
            if let ("$ref", Some(reference)) = (&**key, value.as_str()) {
                pending.extend(reference.strip_prefix('#').and_then(|it| root.pointer(it)));
            } else if lists(HOLD_SCHEMAS, key) {
                pending.extend(value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice));
            } else if lists(HOLD_NAMED_SCHEMAS, key) {
                pending.extend(value.as_object().into_iter().flat_map(|it| it.values()));
            } else if !lists(OTHERS, key) {
                found.insert((if key == "id" { "$id" } else { key }.to_owned(), value.to_string()));
            }
        }
    }
    found
}

#[test]
#[ignore = "needs a directory of corpora in SCHEMAGLOT_CORPORA"]
fn no_annotation_of_the_corpora_is_lost_in_silence() {
    let (mut schemas, mut kept, mut advised, mut silent) = (0, 0, 0, Vec::new());
    for group in groups("json-schema/schemastore.jsonl").iter().filter(|it| it["compiles"] == true)
    {
        let text =
            String::from_utf8(bytes(group["files"].as_object().unwrap().values().next().unwrap()))
                .unwrap();
        let conversion = schemaglot::json_schema::write(&compile("json-schema", &text).unwrap());
        let [source, output] =
            [&text, conversion.text()].map(|it| serde_json::from_str::<Value>(it).unwrap());
        assert!(jsonschema::meta::is_valid(&output), "{}", group["name"]);

        let named = conversion.findings().iter().filter_map(|it| match it.kind()? {
            CommonError::LostAnnotation { name, .. } => name.split(' ').next(),
            _ => None,
        });
        let (named, written) = (HashSet::from_iter(named), annotations(&output, &HashSet::new()));
        let unadvised = annotations(&source, &named);
        for annotation in annotations(&source, &HashSet::new()) {
            if written.contains(&annotation) {
                kept += 1;
            } else if unadvised.contains(&annotation) && !named.contains(&*annotation.0) {
                silent.push(format!("{}: {annotation:?}", group["name"]));
            } else {
                advised += 1;
            }
        }
        schemas += 1;
    }
    println!("{schemas} schemas: {kept} distinct annotations are kept, and {advised} get advice");
    assert!(kept > 0 && silent.is_empty(), "{silent:#?}");
}
