//! Kubernetes through the command and the facade. The crate's own tests have the verdicts.

use schemaglot::ir::{Bundle, Source};
use schemaglot::{Loader, Validator};

use crate::support::Desk;

pub(crate) const RULE: &str =
    "x-kubernetes-validations: [{rule: self.size > 0, message: it is empty}]";

const BUILT_IN: &str = r#"{"swagger": "2.0", "definitions": {"Secret": {"type": "object",
    "properties": {"data": {"type": "object", "additionalProperties": {"type": "string", "format": "byte"}}},
    "x-kubernetes-group-version-kind": [{"group": "", "version": "v1", "kind": "Secret"}]}}}"#;

/// A definition of the kind `Queue`, with one more line in the schema of its `spec`.
pub(crate) fn crd(more: &str) -> String {
    format!(
        "kind: CustomResourceDefinition
spec:
  group: example.com
  scope: Namespaced
  names: {{kind: Queue, plural: queues, shortNames: [q]}}
  versions:
    - name: v1
      schema:
        openAPIV3Schema:
          type: object
          properties:
            spec:
              type: object
              properties:
                size: {{type: integer, default: 1}}
                mode: {{type: string}}
                ports:
                  type: array
                  items: {{type: object, properties: {{port: {{type: integer, default: 80}}}}}}
                  x-kubernetes-list-type: map
                  x-kubernetes-list-map-keys: [port]
              {more}
"
    )
}

fn queue(spec: &str) -> String {
    format!("{{apiVersion: example.com/v1, kind: Queue, metadata: {{name: a}}, spec: {spec}}}\n")
}

#[test]
fn errors_point_into_the_manifest_as_it_was_written() {
    for (text, words) in [
        (queue("{mode: null, szie: 2}"), "m.yaml:1:83"),
        (queue("{mode: on}"), "put it in quotes"),
        (queue("{size: 00}"), "it is empty"),
        (format!("kind: List\nitems:\n- {}- {}", queue("{}"), queue("1")), "at /items/1/spec"),
        (queue("{}").replace("Queue", "Topic"), "expected \"Queue\""),
        (queue("{}").replace("example", "queues.example"), "example.com/v1"),
    ] {
        let run = Desk::new()
            .with("crd.yaml", crd(RULE))
            .with("m.yaml", text)
            .run("validate crd.yaml m.yaml");
        assert!(run.status == 1 && run.out.contains(words), "{words}: {run:?}");
    }
}

#[test]
fn other_kinds_are_named_and_a_version_can_be_forced() {
    let text = [queue("{}"), "{apiVersion: v1, kind: Pod}\n".into(), "resources: []\n".into()]
        .join("---\n");
    let desk = Desk::new().with("crd.yaml", crd("")).with("m.yaml", text);
    let summary = "1 document: 1 valid, 0 invalid; skipped 2 manifests of another kind (`Pod`)\n";
    assert_eq!(desk.run("validate crd.yaml m.yaml").out, summary);
    assert_eq!(desk.run("validate crd.yaml m.yaml --dialect openapi").out, summary);
    let desk = desk.with("m.yaml", queue("{}").replace("v1", "v2"));
    assert_eq!(
        ["", " --type v1"].map(|it| desk.run(&format!("validate crd.yaml m.yaml{it}")).status),
        [1, 0]
    );
}

#[test]
fn a_folder_compiles_only_what_a_manifest_needs() {
    let broken = crd("x-kubernetes-validations: [rule: self.isOdd()]").replace("Queue", "Topic");
    let desk = Desk::new()
        .with("s/queue.yaml", crd(""))
        .with("s/topic.yaml", broken)
        .with("s/built-in.json", BUILT_IN)
        .with("s/README.md", "Each is a CustomResourceDefinition: {")
        .with("queue.yaml", queue("{}"))
        .with("topic.yaml", queue("{}").replace("Queue", "Topic"));
    let statuses =
        ["validate s queue.yaml", "validate s topic.yaml", "check s"].map(|it| desk.run(it).status);
    assert_eq!(statuses, [0, 2, 1]);
}

#[test]
fn no_error_shows_a_secret() {
    for (name, text) in [
        ("m.yaml", "{apiVersion: v1, kind: Secret, data: {password: hunter2!}}"),
        ("m.yaml", "{apiVersion: v1, kind: secret, data: {password: hunter2}}"),
        ("m.yaml", "apiVersion: v1\nkind: Secret\ndata:\n  password: *hunter2"),
        ("m.yaml", "apiVersion: v1\nkind: Secret\ndata:\n  password: !hunter2 x"),
        ("m.json", r#"{"apiVersion": "v1", "kind": "Secret", "data": {"password": "hunter2",}}"#),
    ] {
        let run = Desk::new()
            .with("s.json", BUILT_IN)
            .with(name, text)
            .run(&format!("validate s.json {name}"));
        assert!(run.status == 1 && !run.out.contains("hunter2"), "{run:?}");
    }
}

#[test]
fn a_repository_brings_its_own_definitions() {
    let desk = Desk::new()
        .with("config/crd/queue.yaml", crd(""))
        .with("chart/queue.yaml", "apiVersion: example.com/v1\nkind: {{ kind }}\n")
        .with("apps/kustomization.yaml", "patches: [path: parts/a.yaml]")
        .with("apps/parts/a.yaml", queue("{$patch: delete}"))
        .with("apps/a.yaml", queue("{size: big}"));
    let run = desk.run("validate --auto");
    assert!(run.status == 1 && run.out.contains("1 document: 0 valid, 1 invalid"), "{run:?}");
}

#[test]
fn a_malformed_manifest_of_a_defined_group_is_not_passed_over() {
    for (text, status) in [
        ("apiVersion: example.com/v1\nkind: Queue\nspec:\n  size: 1\n mode: a\n", 1),
        ("apiVersion: 'example.com/v1'\nkind:Queue\nspec: {\n", 1),
        ("apiversion: example.com/v1\nkind: Queue\n", 1),
        ("apiVersion: other.org/v1\nkind: Thing\nspec: {\n", 0),
    ] {
        let desk =
            Desk::new().with("crd.yaml", crd("")).with("a.yaml", queue("{}")).with("b.yaml", text);
        assert_eq!(desk.run("validate --auto").status, status, "{text}");
    }
}

#[test]
fn a_comparison_sees_names_versions_and_rules() {
    for (old, new, status) in [
        (
            crd(RULE),
            crd(RULE).replace("mode:", "weight: {type: integer}\n                mode:"),
            0,
        ),
        (crd(RULE), crd(""), 0),
        (crd(""), crd(RULE), 1),
        (crd(""), crd("").replace("[q]", "[]"), 1),
        (crd(""), crd("").replace("name: v1", "name: v1\n      served: false"), 1),
        (crd("").replace("type: map", "type: atomic"), crd(""), 1),
    ] {
        let run = Desk::new()
            .with("old.yaml", old)
            .with("new.yaml", &new)
            .run("compare old.yaml new.yaml");
        assert_eq!(run.status, status, "{new}{run:?}");
    }
}

#[test]
fn the_other_tools_take_a_file_or_a_folder() {
    let desk = Desk::new().with("s/crd.yaml", crd(RULE)).with("built-in.json", BUILT_IN);
    for (schema, field) in [("s", "size"), ("s/crd.yaml", "size"), ("built-in.json", "data")] {
        for tool in
            ["generate", "convert --to json-schema", "sample", "sample --invalid --count 50"]
        {
            let run = desk.run(&format!("{tool} {schema}"));
            assert!(run.status == 0 && run.out.contains(field), "{tool} {schema}: {run:?}");
        }
        let samples = desk.run(&format!("sample {schema}")).out;
        assert_eq!(
            desk.feed(&format!("validate {schema} - --lines"), samples.as_bytes()).status,
            0
        );
    }
}

#[test]
fn a_definition_that_was_stored_as_openapi_still_opens() {
    let files = vec![("crd.yaml".to_owned(), Source::new("crd.yaml", crd(RULE)))];
    for entry in [None, Some("v1".to_owned())] {
        let bundle =
            Bundle { dialect: "openapi".into(), files: files.clone(), entry, ..Bundle::default() };
        let validator = Validator::new(&Loader::new().compile_bundle(&bundle).unwrap()).unwrap();
        let of_size = |size| serde_json::json!({"apiVersion": "example.com/v1", "kind": "Queue", "metadata": {"name": "a"}, "spec": {"size": size}});
        assert_eq!([1, 0].map(|size| validator.is_valid_value(&of_size(size))), [true, false]);
    }
}
