//! Running the released command and today's on the same inputs.

use std::collections::BTreeSet;
use std::path::Path;
use std::thread;

use anyhow::{Result, anyhow, ensure};

use super::cases::{self, Case};
use super::{Release, corrections, differences};
use crate::shell::{Run, cargo, corpora, target};

/// Fails on a difference that is not listed as a correction. It runs the cases that start with `prefix`.
pub(super) fn check(release: &Release, prefix: &str) -> Result<()> {
    let corrections = corrections::read()?;
    let old = release.command()?;
    // The tests have built this one already. It is the same program as `schemaglot`.
    cargo("build --quiet --workspace --tests").run()?;
    let new = target().join("debug/schemaglot-under-test");

    let mut all = cases::own()?;
    all.extend(cases::fixtures(&release.checkout)?);
    if let Some(folder) = corpora() {
        all.extend(cases::corpora(&folder)?);
    }
    all.retain(|case| case.name.starts_with(prefix));
    ensure!(!all.is_empty(), "no case starts with `{prefix}`");

    let (mut used, mut corrected, mut unlisted) = (BTreeSet::new(), 0, 0);
    for case in &all {
        for (command, difference) in run(case, &old, &new)? {
            match corrections.iter().position(|it| it.allows(&case.name, &difference)) {
                Some(index) => {
                    used.insert(index);
                    corrected += 1;
                }
                None => {
                    println!("{}: `{command}`: {difference}", case.name);
                    unlisted += 1;
                }
            }
        }
    }
    let commands: usize = all.iter().map(|case| case.commands.len()).sum();
    println!("{commands} commands: {corrected} corrected differences, {unlisted} others");
    ensure!(
        unlisted == 0,
        "the command differs from the release. If the release was wrong, list the difference in \
         xtask/release/corrections.json and tell users in docs/upgrading.md"
    );
    // One that nothing shows would only hide a later break.
    if prefix.is_empty() {
        for (index, correction) in corrections.iter().enumerate() {
            let is_shown_here = correction.cases.iter().any(|case| !case.starts_with("corpus/"));
            ensure!(
                used.contains(&index) || !(is_shown_here || corpora().is_some()),
                "no case shows the correction `{}`",
                correction.heading
            );
        }
    }
    Ok(())
}

/// Each difference, after the start of the command that shows it.
fn run(case: &Case, old: &Path, new: &Path) -> Result<Vec<(String, String)>> {
    // Each has a folder of its own, since a command may write files.
    let run_all = |binary: &Path| {
        let folder = case.write()?;
        case.commands
            .iter()
            .map(|args| cases::run(binary, folder.path(), args))
            .collect::<Result<Vec<_>>>()
    };
    let (before, after) = thread::scope(|scope| {
        let before = scope.spawn(|| run_all(old));
        let after = run_all(new);
        (before.join().map_err(|_| anyhow!("the thread for the release panicked")), after)
    });
    let mut found = Vec::new();
    for (args, (before, after)) in case.commands.iter().zip(before??.iter().zip(&after?)) {
        let command = args[..args.len().min(8)].join(" ");
        let differences = differences::between(args, before, after);
        found.extend(differences.into_iter().map(|difference| (command.clone(), difference)));
    }
    Ok(found)
}
