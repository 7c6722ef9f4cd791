//! The operations of an OpenAPI file: comparing them, checking them, and picking their bodies.

use crate::support::Desk;

const API: &str = "openapi: 3.0.3
paths:
  /orders/{id}:
    parameters: [{in: path, name: id, required: true, schema: {type: integer}}]
    get:
      parameters: [$ref: '#/components/parameters/State', {in: header, name: X-Shop, schema: {type: string}}]
      responses:
        200: {content: {application/json: {schema: {$ref: '#/components/schemas/Order'}}}}
        default: {content: {text/html: {schema: {type: string}}}}
    put:
      security: [key: [write]]
      requestBody: {$ref: '#/components/requestBodies/Order'}
      responses:
        201:
          headers: {ETag: {required: true, schema: {type: string}}}
          content: {application/json: {schema: {$ref: '#/components/schemas/Order'}}}
      callbacks:
        done:
          '{$url}':
            post: {requestBody: {content: {application/json: {schema: {enum: [sent, lost]}}}}}
components:
  securitySchemes: {key: {type: oauth2}}
  parameters:
    State: {in: query, name: state, schema: {enum: [open, paid]}}
  requestBodies:
    Order: {content: {application/json: {schema: {$ref: '#/components/schemas/Order'}}}}
  schemas:
    Order:
      type: object
      required: [id, sku]
      properties: {id: {type: integer, readOnly: true}, sku: {type: string, maxLength: 9}}
";

const SWAGGER: &str = "swagger: '2.0'
paths:
  /notes:
    post:
      parameters:
      - {in: query, name: limit, type: integer, maximum: 9}
      - {in: formData, name: text, type: string, required: true}
      responses: {200: {schema: {type: array, items: {type: string}}}}
";

#[track_caller]
fn assert_changes(api: &str, cases: &[(&str, &str, &str)]) {
    for (from, to, expected) in cases {
        assert!(api.contains(from), "{from}");
        let desk = Desk::new().with("old.yaml", api).with("new.yaml", api.replace(from, to));
        let run = desk.run("compare old.yaml new.yaml --format json");
        assert_eq!(run.rows(&["code"]).join(" "), *expected, "{from} to {to}: {run:?}");
    }
}

#[test]
fn each_part_is_judged_in_its_own_direction() {
    assert_changes(
        API,
        &[
            ("maxLength: 9", "maxLength: 8", "request-break"),
            ("maxLength: 9", "maxLength: 10", "response-break"),
            ("properties: {", "properties: {note: {type: string}, ", ""),
            ("[id, sku]", "[sku]", "response-break"),
            ("[open, paid]", "[open]", "request-break"),
            ("[sent, lost]", "[sent]", ""),
            ("[sent, lost]", "[sent, lost, late]", "request-break"),
            ("ETag: {required: true,", "etag: {", "response-break"),
            (
                "id, required: true, schema: {type: integer}",
                "id, required: true, schema: {type: string}",
                "",
            ),
        ],
    );
}

#[test]
fn what_has_no_schema_is_compared_too() {
    assert_changes(
        API,
        &[
            ("    get:", "    head:", "removed-function"),
            ("X-Shop", "x-shop", ""),
            ("X-Shop,", "X-Shop, required: true,", "request-break"),
            ("Order: {content", "Order: {required: true, content", "request-break"),
            (
                "Order: {content: {application/json",
                "Order: {content: {application/a+json",
                "request-break",
            ),
            ("201:", "202:", "response-break"),
            ("201:", "303:", "response-break"),
            ("{type: oauth2}", "{type: oauth2, flows: {implicit: {}}}", "request-break"),
            ("name: X-Shop,", "name: X-Shop, explode: true,", ""),
            ("[write]", "[write, read]", "request-break"),
            ("[write]", "[]", ""),
            ("key:", "token:", ""),
            ("    get:", "    get:\n      security: [key: []]", "needs-credentials"),
            ("name: state,", "name: state, style: pipeDelimited,", "undecided"),
            ("text/html: {schema: {type: string", "text/html: {schema: {type: object", "undecided"),
        ],
    );
}

#[test]
fn swagger_has_its_schemas_in_its_parameters() {
    assert_changes(
        SWAGGER,
        &[
            ("maximum: 9", "maximum: 8", "request-break"),
            ("required: true", "required: false", ""),
            ("name: text", "name: words", "request-break"),
            ("items: {type: string}", "items: {}", "response-break"),
        ],
    );
}

#[test]
fn a_parameter_of_swagger_is_no_schema_in_json_either() {
    let api = r#"{"swagger": "2.0", "paths": {"/a": {"get": {"parameters": [
        {"name": "a", "in": "query", "type": "string", "required": true}]}}}}"#;
    assert_eq!(Desk::new().with("api.json", api).run("check api.json").status, 0);
}

#[test]
fn a_sender_may_use_what_it_is_expressly_allowed() {
    let api = "openapi: 3.1.0
paths: {/a: {post: {requestBody: {content: {
  'application/json; version=1': {schema: {properties: {a: {}}, additionalProperties: true}},
  application/xml: {schema: {xml: {name: a}}}}}}}}";
    assert_changes(
        api,
        &[
            ("Properties: true", "Properties: false", "request-break"),
            ("{a: {}}", "{a: {}, b: {type: string}}", ""),
            ("version=1", "version=2", "request-break"),
            ("name: a", "name: b", "undecided"),
        ],
    );
}

#[test]
fn a_schema_may_have_a_draft_of_its_own() {
    let api = "openapi: 3.1.0
components: {schemas: {B: {type: string}, A: {
  $schema: 'http://json-schema.org/draft-07/schema#', items: [$ref: '#/components/schemas/B']}}}";
    let validator =
        schemaglot::Validator::new(&crate::support::entry("openapi", api, "A")).unwrap();
    assert!(validator.is_valid(br#"["a", 1]"#) && !validator.is_valid(b"[1]"));
}

#[test]
fn one_cause_is_one_finding() {
    let desk = Desk::new().with("old.yaml", API).with("new.yaml", API.replace("[id, sku]", "[id]"));
    let run = desk.run("compare old.yaml new.yaml");
    assert!(run.out.contains("it touches `GET /orders/{id}`, `PUT /orders/{id}`"), "{run:?}");
    assert!(run.out.ends_with("incompatible, with 1 error\n"), "{run:?}");
}

#[test]
fn a_counterexample_repeats_no_key_without_need() {
    let api = "openapi: 3.1.0
paths: {/a: {get: {responses: {200: {content: {application/json: {schema: {discriminator: {propertyName: k}, oneOf: [
  {type: object, required: [k, m], properties: {k: {enum: [a]}, m: {type: integer}}},
  {type: object, required: [k, m], properties: {k: {enum: [b]}, m: {type: integer}}}]}}}}}}}}";
    let desk = Desk::new().with("old.yaml", api).with("new.yaml", api.replace("[b]", "[b, c]"));
    let run = desk.run("compare old.yaml new.yaml");
    assert!(run.out.contains(r#"for example: {"k":"c","m":0}"#), "{run:?}");
}

#[test]
fn a_long_path_is_named_whole() {
    let path = "/accounts/{account}/conferences/{conference}/participants/{participant}/recordings";
    let desk = Desk::new()
        .with("old.yaml", format!("openapi: 3.1.0\npaths: {{'{path}': {{get: {{}}}}}}"))
        .with("new.yaml", "openapi: 3.1.0");
    assert!(
        desk.run("compare old.yaml new.yaml").out.contains(&format!("`GET {path}` is missing"))
    );
}

#[test]
fn a_body_has_the_properties_of_its_sender() {
    let load = |entry: &str| {
        schemaglot::Validator::new(&crate::support::entry("openapi", API, entry)).unwrap()
    };
    let verdicts = |entry| {
        [r#"{"sku": "a"}"#, r#"{"id": 1.0, "sku": "a"}"#]
            .map(|it| load(entry).is_valid(it.as_bytes()))
    };
    assert_eq!(verdicts("request:PUT /orders/{id}"), [true, false]);
    assert_eq!(verdicts("response:GET /orders/{order} 200"), [false, true]);
    assert_eq!(verdicts("Order"), [true, true]);
    let desk = Desk::new().with("api.yaml", API).with("swagger.yaml", SWAGGER);
    for (file, entry, words) in [
        ("api.yaml", "request:PUT /orders/{id}", "pub sku: String"),
        ("api.yaml", "response:PUT /orders/{id} 201", "pub id: i64"),
        ("swagger.yaml", "request:POST /notes", "pub text: String"),
    ] {
        let output = desk.command(&format!("generate {file} --type")).arg(entry).output().unwrap();
        assert!(String::from_utf8_lossy(&output.stdout).contains(words), "{entry}: {output:?}");
    }
}

#[test]
fn a_check_follows_references_to_other_files() {
    let api = "openapi: 3.0.3\npaths: {/a: {$ref: a.yaml}}";
    let item = "get: {parameters: [$ref: p.yaml]}";
    let check = |parameter: &str| {
        let desk = Desk::new().with("api.yaml", api).with("a.yaml", item).with("p.yaml", parameter);
        desk.run("check api.yaml --format json").rows(&["code"])
    };
    assert_eq!(
        check("{in: query, name: a, required: true, schema: {type: integer}, example: b}"),
        ["invalid-example"]
    );
    assert_eq!(check("{in: query, name: a, schema: {type: strng}}"), ["json-schema-invalid"]);
}

#[test]
fn a_counterexample_that_both_schemas_take_is_a_removed_field() {
    let schema = |fields| format!(r#"{{"type": "object", "properties": {{"a": {{}}{fields}}}}}"#);
    let desk = Desk::new().with("old.json", schema(r#", "b": {}"#)).with("new.json", schema(""));
    assert!(
        desk.run("compare old.json new.json --assume-closed")
            .out
            .contains("a field has been removed")
    );
}

#[test]
fn a_child_travels_wherever_its_parent_does() {
    let api = |message: &str| {
        format!(
            "openapi: 3.0.3
paths:
  /pets:
    post: {message}
components:
  schemas:
    Pets: {{type: array, items: {{$ref: '#/components/schemas/Pet'}}}}
    Pet: {{type: object, discriminator: {{propertyName: kind}}}}
    Cat: {{allOf: [$ref: '#/components/schemas/Pet', properties: {{lives: {{maximum: 9}}}}]}}
    Dog: {{allOf: [$ref: '#/components/schemas/Pet']}}
"
        )
    };
    let content = "{content: {application/json: {schema: {$ref: '#/components/schemas/Pets'}}}}";
    let (wider, narrower) = (("maximum: 9", "maximum: 10"), ("maximum: 9", "maximum: 8"));
    assert_changes(
        &api(&format!("{{responses: {{200: {content}}}}}")),
        &[(wider.0, wider.1, "response-break"), (narrower.0, narrower.1, ""), ("Dog", "Cow", "")],
    );
    assert_changes(
        &api(&format!("{{requestBody: {content}}}")),
        &[
            (wider.0, wider.1, ""),
            (narrower.0, narrower.1, "request-break"),
            ("Dog", "Cow", "request-break"),
        ],
    );
    // A dog is no cat, though both are pets.
    let dog = api(&format!("{{responses: {{200: {}}}}}", content.replace("Pets", "Dog")));
    assert_changes(&dog, &[(wider.0, wider.1, "")]);
}

#[test]
fn a_description_is_known_by_its_own_address() {
    let api = "openapi: 3.2.0
$self: https://example.com/apis/pets
components:
  schemas:
    Name: {type: string}
    Pet: {properties: {name: {$ref: '/apis/pets#/components/schemas/Name'}}}
";
    let desk = Desk::new().with("api.yaml", api).with("pet.json", r#"{"name": 1}"#);
    let run = desk.run("validate api.yaml pet.json --type Pet --format json");
    assert_eq!(run.rows(&["pointer"]), ["/name"], "{run:?}");
}
