//! The library's messages name its own settings. The command's users know them as flags.

use std::borrow::Cow;

use schemaglot::Diagnostic;

const FLAGS: &[(&str, &str)] = &[
    ("`Comparer::with_max_work`", "`--max-work`"),
    ("`JsonSchema::with_resources`", "`--resources PREFIX=DIR`"),
    ("`Limits::with_max_depth`", "`--max-depth`"),
    ("`Limits::with_max_held_bytes`", "`--max-held-bytes`"),
    ("`Limits::with_max_schema_bytes`", "`--max-schema-bytes`"),
    ("`Loader::with_dialect`", "`--dialect`"),
    ("`Sampler::with_max_work`", "`--max-work`"),
    ("`Telepact::with_edition`", "`--dialect telepact-2025` or `--dialect telepact-2026`"),
    ("`Loader::with_entry`", "`--type`"),
    ("use `Validator::validate_each`", "pass `--input stream`"),
    ("use `Validator::lines`", "pass `--lines`"),
];

pub(crate) fn with_flags(diagnostic: &Diagnostic) -> Cow<'_, Diagnostic> {
    FLAGS.iter().fold(Cow::Borrowed(diagnostic), |diagnostic, (setting, flag)| {
        if !diagnostic.message().contains(setting)
            && !diagnostic.help().is_some_and(|it| it.contains(setting))
        {
            return diagnostic;
        }
        let message = diagnostic.message().replace(setting, flag);
        let help = diagnostic.help().map(|help| help.replace(setting, flag));
        Cow::Owned(diagnostic.into_owned().with_message(&message).with_help(help))
    })
}
