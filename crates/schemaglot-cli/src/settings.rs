//! The flags that stand for the library's settings.

use schemaglot::ir::Setting;

pub(crate) fn flag(setting: Setting) -> Option<&'static str> {
    Some(match setting {
        Setting::MaxDepth => "`--max-depth`",
        Setting::MaxHeldBytes => "`--max-held-bytes`",
        Setting::MaxSchemaBytes => "`--max-schema-bytes`",
        Setting::MaxComparisonWork | Setting::MaxSampleWork => "`--max-work`",
        Setting::Dialect => "`--dialect`",
        Setting::Edition => "`--dialect telepact-2025` or `--dialect telepact-2026`",
        Setting::Entry => "`--type`",
        Setting::Resources => "`--resources PREFIX=DIR`",
        Setting::Lines => "`--lines`",
        Setting::Stream => "`--input stream`",
        Setting::Jsonc => "`--input jsonc`",
        Setting::OwnSchema => "`--auto`",
        Setting::Hidden => "`--hidden`",
        Setting::Download => "`--download`",
        Setting::ClosedObjects => "`--assume-closed`",
        Setting::Formats => "`--formats`",
        Setting::NamedTypes => "`--define`",
        Setting::OldDialect => "`--old-dialect`",
        Setting::NewDialect => "`--new-dialect`",
        Setting::Notation => "`--input yaml` or `--input toml`",
        Setting::Exclude => "`--exclude`, or `exclude` in schemaglot.toml",
        _ => return None,
    })
}
