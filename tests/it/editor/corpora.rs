//! The server and `fmt` on corpora from outside the repository.

use schemaglot::Validator;
use schemaglot_lsp::Workspace;
use serde_json::{Value, json};

use super::protocol::Editor;
use super::typing::ask_everything;
use super::{edited, open};
use crate::corpora::{all_groups, bytes, groups};
use crate::support::{Desk, compile, seeds};

/// A repository with the schema of a group, and the names and texts of its documents. An editor holds only text.
fn repository_of(group: &Value) -> (Desk, Vec<(String, &str)>) {
    let (mut desk, files) = (Desk::new(), group["files"].as_object().unwrap());
    for (name, content) in files {
        desk = desk.with(&format!("schema/{name}"), bytes(content));
    }
    let file = if group["directory"] == true { "" } else { files.keys().next().unwrap() };
    let (mut rules, mut documents) = (String::new(), Vec::new());
    for (index, case) in group["cases"].as_array().unwrap().iter().enumerate() {
        let Some(text) = case["json"].as_str() else { continue };
        let name = format!("d/{index}{}", case["suffix"].as_str().unwrap_or(".json"));
        rules += &format!("[[files]]\nmatch = '{name}'\nschema = 'schema/{file}'\n");
        rules += &format!("dialect = {}\n", group["dialect"]);
        rules.extend(case.get("type").map(|it| format!("type = {it}\n")));
        desk = desk.with(&name, text);
        documents.push((name, text));
    }
    (desk.with("schemaglot.toml", rules), documents)
}

#[test]
#[ignore = "needs a directory of corpora in SCHEMAGLOT_CORPORA"]
fn the_servers_findings_are_the_commands() {
    let all = all_groups();
    let (mut count, mut differences) = (0, Vec::new());
    // Each group starts two processes, so all of them take minutes.
    let step = if std::env::var_os("SCHEMAGLOT_EFFORT").is_some() { 1 } else { 7 };
    let usable = all.iter().filter(|it| it["compiles"] == true && it["options"].is_null());
    for group in usable.step_by(step) {
        let (desk, documents) = repository_of(group);
        if documents.is_empty() {
            continue;
        }
        let run = desk.run("validate --auto d --format json");
        let rows = Vec::from_iter(run.out.lines().map(|it| it.parse::<Value>().unwrap()));
        let mut editor = Editor::new(&desk, "lsp", &json!({}));
        for (name, text) in documents {
            editor.open(&name, text);
            let ours = Vec::from_iter(
                editor
                    .diagnostics(&name)
                    .into_iter()
                    .map(|it| (it["code"].clone(), it["message"].as_str().unwrap().to_owned())),
            );
            let theirs = Vec::from_iter(rows.iter().filter(|it| it["file"] == name));
            let is_same = |(ours, theirs): (&(Value, String), &&Value)| {
                ours.0 == theirs["code"] && ours.1.starts_with(theirs["message"].as_str().unwrap())
            };
            if ours.len() != theirs.len() || !ours.iter().zip(&theirs).all(is_same) {
                differences.push(format!("{} {text:.99}: {ours:?}, not {theirs:?}", group["name"]));
            }
            count += 1;
        }
    }
    println!("{count} documents, {} differences", differences.len());
    assert!(count > 0 && differences.is_empty(), "{:#?}", &differences[..differences.len().min(9)]);
}

#[test]
#[ignore = "needs a directory of corpora in SCHEMAGLOT_CORPORA"]
fn real_configs_are_answered_and_fixed() {
    let mut count = 0;
    for (group, mut random) in groups("json-schema/schemastore.jsonl").iter().zip(seeds(10_000)) {
        let ((desk, documents), workspace) = (repository_of(group), Workspace::default());
        for (name, text) in documents {
            let file = workspace.open(&desk.path(&name), text.into());
            for (finding, fix) in file.findings().iter().filter_map(|it| Some((it, file.fix(it)?)))
            {
                let next = file.changed(edited(text, &fix.edit).into());
                let like_it = |file: &schemaglot_lsp::File| {
                    let same =
                        file.findings().iter().filter(|it| it.pointer() == finding.pointer());
                    same.filter(|it| it.message() == finding.message()).count()
                };
                let is_readable = next.findings().iter().all(|it| it.pointer().is_some());
                assert!(is_readable && like_it(&next) < like_it(&file), "{fix:?} in {text}");
                count += 1;
            }
            let cursor = text.floor_char_boundary(random.usize(..=text.len()));
            ask_everything(&file, cursor);
            ask_everything(&file.changed(text[..cursor].into()), cursor);
        }
    }
    println!("{count} fixes");
    assert!(count > 0);
}

#[test]
#[ignore = "needs a directory of corpora in SCHEMAGLOT_CORPORA"]
fn fmt_is_idempotent_and_keeps_the_verdicts() {
    let (desk, mut count) = (Desk::new(), 0);
    let format = |text: &str| open(&desk, "s.medea", text).0.formatted();
    for group in ["medea-spec.jsonl", "medea-random.jsonl", "medea-upstream.jsonl"]
        .into_iter()
        .flat_map(groups)
    {
        let Some(text) = group["files"].as_object().unwrap().values().next().unwrap().as_str()
        else {
            continue;
        };
        let once = format(text);
        assert_eq!(once.as_deref().and_then(format), once);
        if group["compiles"] == true {
            assert_eq!(format(&text.replace("    ", "\t")), once);
            let schema = compile("medea", &once.unwrap()).unwrap();
            for case in group["cases"].as_array().unwrap() {
                let entry = schema.entry(case["type"].as_str().unwrap_or("$start")).unwrap();
                let is_valid = Validator::new(&entry).unwrap().is_valid(&bytes(&case["json"]));
                assert_eq!(case["valid"], is_valid, "{text}");
                count += 1;
            }
        }
    }
    assert!(count > 0);
}
