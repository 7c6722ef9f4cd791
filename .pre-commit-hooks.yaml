# These run the `schemaglot` that is on the PATH. Each runs always, since pre-commit does not count a deletion as a change.
- id: schemaglot
  name: Check each file against its own schema
  description: Runs `schemaglot validate --auto` on every tracked file, since a schema's change bears on other files.
  entry: schemaglot validate --auto --tracked
  language: unsupported
  always_run: true
  stages: [pre-commit, pre-merge-commit, pre-push, manual]
  pass_filenames: false
  minimum_pre_commit_version: 4.4.0

- id: schemaglot-validate
  name: Validate documents with Schemaglot
  description: Checks documents against the schema that is the first of `args`.
  entry: schemaglot validate --changed
  language: unsupported
  always_run: true
  stages: [pre-commit, pre-merge-commit, pre-push, manual]
  files: \.(cff|json|json5|jsonc|jsonl|ndjson|json-seq|ya?ml|toml)$
  # Schemas, and the settings of these two tools, are not the documents that a schema is meant for.
  exclude: (^|/)(\.pre-commit-(config|hooks)\.yaml|schemaglot\.toml|([^/]*\.)?(schema|teleport|telepact|jtd)\.(json|ya?ml))$
  require_serial: true
  minimum_pre_commit_version: 4.4.0

- id: schemaglot-check
  name: Check schemas with Schemaglot
  description: Checks that schemas are well formed.
  entry: schemaglot check --parts --changed
  language: unsupported
  always_run: true
  stages: [pre-commit, pre-merge-commit, pre-push, manual]
  # A bare `schema.yml` or `schema.json` is as often dbt's or GraphQL's.
  files: (\.medea|\.(teleport|telepact|jtd)\.json|\.telepact\.yaml|\.schema\.(json|ya?ml))$
  require_serial: true
  minimum_pre_commit_version: 4.4.0

# This one builds the command from this repository, which takes Rust and a few minutes once.
- id: schemaglot-python
  name: Check each file against its own schema
  description: As `schemaglot`, with a command that pre-commit installs.
  entry: schemaglot validate --auto --tracked
  language: python
  always_run: true
  stages: [pre-commit, pre-merge-commit, pre-push, manual]
  pass_filenames: false
  minimum_pre_commit_version: 4.4.0
