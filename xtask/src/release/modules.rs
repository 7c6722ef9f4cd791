//! Building the modules that the release generated against today's crates.
//!
//! Users keep such modules in their repositories. Each is given documents that the release wrote,
//! and must give the same answers on the release's crates and on today's.

use std::fs;
use std::path::Path;

use anyhow::{Result, ensure};

use super::{Release, cases};
use crate::shell::{Run, cargo, outside_target, root};

/// Prints what becomes of each document: its text after a round trip, or that it is refused.
const SHOW: &str = r#"
fn show(documents: &str, round_trip: fn(&[u8]) -> Result<String, schemaglot::Error>) {
    for document in documents.lines() {
        println!("{document} -> {}", round_trip(document.as_bytes()).unwrap_or("refused".into()));
    }
}
"#;

pub(super) fn check(release: &Release) -> Result<()> {
    let (command, project) = (release.command()?, release.folder.join("modules"));
    fs::create_dir_all(project.join("src"))?;
    let (mut modules, mut calls, mut count) = (String::new(), String::new(), 0);
    for case in cases::own()? {
        let folder = case.write()?;
        for args in case.commands.iter().filter(|args| args[0] == "generate") {
            let run = |words: &[&str]| {
                let words = words.iter().map(|&word| word.to_owned());
                let args: Vec<String> = words.chain(args[1..].iter().cloned()).collect();
                cases::run(&command, folder.path(), &args)
            };
            let code = run(&["generate", "--root=Document"])?;
            if code.status != Some(0) {
                continue;
            }
            let documents = run(&["sample"])?.out + &run(&["sample", "--invalid"])?.out;
            fs::write(project.join(format!("src/m{count}.rs")), code.out)?;
            fs::write(project.join(format!("src/m{count}.jsonl")), documents)?;
            modules += &format!("pub mod m{count};\n");
            calls += &format!(
                "show(include_str!(\"m{count}.jsonl\"), |json| m{count}::Document::from_json(json)?.to_json());\n"
            );
            count += 1;
        }
    }
    let program = format!("#![deny(warnings)]\n{modules}{SHOW}\nfn main() {{\n{calls}}}\n");
    fs::write(project.join("src/main.rs"), program)?;

    // The release's command has built most of what its own run needs.
    let before = run_against(&project, &release.checkout, &release.folder.join("command"))?;
    let after = run_against(&project, root(), &outside_target())?;
    ensure!(before.contains(" -> {") && before.contains(" -> refused"), "no module ran:\n{before}");
    let changed = before.lines().zip(after.lines()).find(|(before, after)| before != after);
    ensure!(before == after, "a module that the release generated has changed: {changed:?}");
    println!("{count} modules give the same answers for {} documents", before.lines().count());
    Ok(())
}

/// Runs the program in `project` on the crates of `workspace`, and gives its output.
fn run_against(project: &Path, workspace: &Path, build: &Path) -> Result<String> {
    let facade = workspace.join("crates/schemaglot");
    let manifest = format!(
        "[package]\nname = \"modules\"\nedition = \"2024\"\n[workspace]\n[dependencies]\n\
         schemaglot.path = {facade:?}\nserde = {{ version = \"1\", features = [\"derive\"] }}\n\
         [profile.dev]\ndebug = false\nincremental = false\n"
    );
    fs::write(project.join("Cargo.toml"), manifest)?;
    fs::copy(workspace.join("Cargo.lock"), project.join("Cargo.lock"))?;
    cargo("run --quiet --target-dir").arg(build).current_dir(project).read()
}
