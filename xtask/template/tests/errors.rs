//! What users see when a schema or a document is wrong.

use schemaglot_template::{Validator, compile};

#[test]
fn a_schema_has_all_its_errors_listed() {
    let error = compile("name: strng\nage\n").unwrap_err();
    insta::assert_snapshot!(error, @r"
    <schema>:1:7: error[template-unknown-type]: unknown type `strng` (did you mean `string`?)
    <schema>:2:1: error[template-malformed-line]: expected `name: type`
    ");
}

#[test]
fn a_document_is_checked() {
    let validator = Validator::new(&compile("name: string\nage?: number\n").unwrap()).unwrap();
    let report = validator.validate(br#"{"age": "old"}"#).unwrap_err();
    insta::assert_snapshot!(report, @r"
    1:1: error[missing-field]: the required field `name` is missing
    1:9: error[wrong-type]: expected a number, found a string at /age
    ");
}
