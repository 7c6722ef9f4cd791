//! Dependencies point one way, and libraries stay light.

use std::process::Command;

use serde_json::Value;

use crate::support::repository;

/// Each of these dependencies, and the one crate that may have it.
const KEPT_TO: [(&str, &str); 11] = [
    ("anstream", "schemaglot-cli"),
    ("clap", "schemaglot-cli"),
    ("clap_complete", "schemaglot-cli"),
    ("gix-index", "schemaglot-check"),
    ("globset", "schemaglot-check"),
    ("ignore", "schemaglot-check"),
    ("indicatif", "schemaglot-cli"),
    ("kube-cel", "schemaglot-kubernetes"),
    ("lsp-server", "schemaglot-lsp"),
    ("quick-junit", "schemaglot-check"),
    ("same-file", "schemaglot-cli"),
];

/// Dialects, writers and analysis share a layer, so none of them knows another.
fn layer(name: &str) -> Option<u8> {
    Some(match name.strip_prefix("schemaglot")? {
        "-value" | "-http" => 0,
        "-ir" => 1,
        "-documents" | "-engine" => 2,
        "-kubernetes" | "-telepact-sdk" => 4,
        "" => 5,
        "-check" | "-codegen" => 6,
        "-lsp" => 7,
        "-cli" => 8,
        _ => 3,
    })
}

#[test]
fn no_crate_depends_against_the_layers() {
    let output = Command::new(env!("CARGO"))
        .current_dir(repository())
        .args(["metadata", "--no-deps", "--offline", "--format-version=1"])
        .output();
    let metadata: Value = serde_json::from_slice(&output.unwrap().stdout).unwrap();
    let published: Vec<&Value> = metadata["packages"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|it| it["publish"].is_null())
        .collect();
    assert!(published.len() >= 10);
    for package in published {
        let name = package["name"].as_str().unwrap();
        for dependency in
            package["dependencies"].as_array().unwrap().iter().filter(|it| it["kind"] != "dev")
        {
            let other = dependency["name"].as_str().unwrap();
            assert!(layer(other) < layer(name), "{name} depends on {other}");
            assert!(
                KEPT_TO.iter().all(|&(kept, owner)| kept != other || owner == name),
                "{name} depends on {other}"
            );
            assert!(
                other != "serde_json" || dependency["features"] == Value::Array(Vec::new()),
                "{name} changes serde_json for its users"
            );
        }
    }
}
