# The repository's root is a workspace, which pre-commit cannot build as one crate. So these run
# the `schemaglot` that is on the PATH.
- id: schemaglot-validate
  name: Validate documents with Schemaglot
  description: Checks documents against the schema that is the first of `args`.
  entry: schemaglot validate
  language: system
  files: \.(cff|json|json5|jsonc|jsonl|ndjson|json-seq|ya?ml|toml)$
  require_serial: true

- id: schemaglot-check
  name: Check schemas with Schemaglot
  description: Checks that schemas are well formed.
  entry: schemaglot check
  language: system
  files: (\.medea|\.(teleport|telepact|jtd)\.json|\.telepact\.yaml|schema\.(json|ya?ml))$
