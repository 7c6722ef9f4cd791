//! What is compared for two schemas: their documents, their functions or their definitions.

use schemaglot_engine::ir::{Setting, Severity};
use schemaglot_engine::value::Pointer;
use schemaglot_engine::{Diagnostic, Schema, SchemaError};

use super::{Comparer, Mode};
use crate::{Change, ChangeKind, Comparison, Verdict};

impl Comparer {
    /// Compares two schemas, which may be of different dialects.
    ///
    /// Two whole [APIs](Schema::is_api) are compared function by function, and two
    /// [collections](Schema::is_collection) definition by definition. Of any others, the documents are
    /// compared. A schema that is [in doubt](Schema::check_doubts) leaves the comparison undecided.
    pub fn compare(&self, old: &Schema, new: &Schema) -> Comparison {
        let [old_again, new_again] = Self::in_one_edition(old, new);
        let (old_as_read, new_as_read) =
            (old_again.as_ref().unwrap_or(old), new_again.as_ref().unwrap_or(new));
        let comparison = self.compare_as_read(old_as_read, new_as_read);
        let open_side = old_again
            .as_ref()
            .map(|_| Setting::OldDialect)
            .or(new_again.as_ref().map(|_| Setting::NewDialect));
        match open_side {
            Some(setting)
                if comparison.verdict() == Verdict::Incompatible
                    && self.compare_as_read(old, new).verdict() == Verdict::Compatible =>
            {
                let (alone, borrowed) =
                    if old_again.is_some() { (old, old_as_read) } else { (new, new_as_read) };
                undecided(&depends_on_edition(alone, borrowed, setting).into())
            }
            _ => comparison,
        }
    }

    /// Each schema as it is compared, if it fits several editions and so takes that of the other.
    pub fn in_one_edition(old: &Schema, new: &Schema) -> [Option<Schema>; 2] {
        [(old, new), (new, old)].map(|(own, other)| own.dialect()?.in_edition_of(own, other))
    }

    fn compare_as_read(&self, old: &Schema, new: &Schema) -> Comparison {
        let attempt = || {
            if old.is_collection() && new.is_collection() {
                let (old, new) = (&old.with_definitions()?, &new.with_definitions()?);
                return Ok(self
                    .compare_operations(old, new)
                    .unwrap_or_else(|| self.compare_entries(old, new)));
            }
            old.check_doubts().and(new.check_doubts())?;
            let (old, new) = (&old.with_definitions()?, &new.with_definitions()?);
            let by_function =
                (old.is_api() && new.is_api()).then(|| self.compare_operations(old, new));
            let mut comparison =
                by_function.flatten().unwrap_or_else(|| self.compare_documents(old, new));
            comparison.changes.splice(..0, self.out_of_reach(old, new));
            Ok(comparison)
        };
        attempt().unwrap_or_else(|error: SchemaError| undecided(&error))
    }

    /// The breaks that only the dialect can see, since no document shows them.
    fn out_of_reach(&self, old: &Schema, new: &Schema) -> Vec<Change> {
        let directions = [(Mode::Forward, old, new), (Mode::Backward, new, old)];
        let wanted = directions.into_iter().filter(|(unless, ..)| self.mode != *unless);
        let found = wanted.filter_map(|(_, from, to)| Some(from.dialect()?.out_of_reach(from, to)));
        let change = |(cause, span)| {
            let kind = ChangeKind::OutOfReach(cause);
            let diagnostic = Diagnostic::error(kind.clone()).at(&span);
            Change { kind, pointer: Pointer::root(), witness: None, diagnostic }
        };
        found.flatten().map(change).collect()
    }
}

/// For a break that is only there because a schema has taken the other's edition.
fn depends_on_edition(alone: &Schema, borrowed: &Schema, setting: Setting) -> Diagnostic {
    let id = borrowed.dialect().map_or("the other's edition", |it| it.id());
    let reason = format!(
        "nothing decides the edition: as `{id}` the change is a break, and otherwise it is safe"
    );
    let file = alone.provenance().map(|it| it.sources().name().to_owned()).unwrap_or_default();
    // The warning that only the guess has is the one about the edition.
    let warning = alone.warnings().iter().find(|it| !borrowed.warnings().contains(it));
    let diagnostic = match warning {
        Some(warning) => warning.clone().with_severity(Severity::Error).with_message(&reason),
        None => Diagnostic::error(ChangeKind::Undecided(reason)).in_file(&file, None),
    };
    diagnostic.with_help(format!("name the edition with {setting}")).with_settings(&[setting])
}

fn undecided(error: &SchemaError) -> Comparison {
    let change = |diagnostic: &Diagnostic| Change {
        kind: ChangeKind::Undecided(diagnostic.message().to_owned()),
        pointer: Pointer::root(),
        witness: None,
        diagnostic: diagnostic.clone(),
    };
    Comparison { changes: error.diagnostics().iter().map(change).collect(), is_truncated: false }
}
