//! Which files `--auto` takes, and how far it trusts a catalog.

use std::process::Command;

use crate::support::Desk;

fn desk(patterns: &str) -> Desk {
    Desk::new()
        .with(
            "c.json",
            format!(
                r#"{{"schemas": [{{"name": "App", "url": "s.json", "fileMatch": [{patterns}]}}]}}"#
            ),
        )
        .with("s.json", r#"{"type": "object", "required": ["port"]}"#)
        .with("schemaglot.toml", "catalogs = ['c.json']")
}

fn faulty(desk: &Desk, args: &str) -> Vec<String> {
    desk.run(&format!("validate --auto --format json {args}")).rows(&["file", "code"])
}

#[test]
fn excluded_files_are_counted_and_not_checked() {
    let settings = "catalogs = ['c.json']\nexclude = ['old/', '!old/b.yml']\n[[files]]\nmatch = 'c.yml'\nschema = 'none'";
    let desk = ["old/in/a.yml", "old/b.yml", "c.yml", "d.yml", "e/f.yml"]
        .into_iter()
        .fold(desk(r#""*.yml""#).with("schemaglot.toml", settings), |desk, name| {
            desk.with(name, "a: 1")
        });
    assert_eq!(faulty(&desk, "--exclude e"), ["d.yml missing-field", "old/b.yml missing-field"]);
    let run = desk.run("validate --auto --exclude e");
    assert!(
        run.out.ends_with("3 files checked, 2 with no schema; skipped 3 excluded files\n"),
        "{run:?}"
    );
    assert!(run.out.contains("entry `App` is a guess; if it is wrong, use `--exclude`"));
    assert_eq!(desk.run("validate s.json d.yml e --exclude d.* --exclude e/*").status, 1);
    assert_eq!(desk.run("validate s.json d.yml --exclude [").status, 2);
}

#[test]
fn a_catalog_claims_no_template_and_nothing_but_data() {
    let desk = desk(r#""a*""#)
        .with("a.patch", "--- a/x\n+++ b/x\n")
        .with("a.map", [0xFF, 0, 1])
        .with("a1.yml", "port: 1\n---\nport: {{ .Values.port }}\n")
        .with("a2.yml", "a: b\n{{- if .x }}\nc: d\n{{- end }}\n# $schema")
        .with("a3.yml", "{% if x %}\nport: 1\n{% endif %}\n")
        .with("a4.yml", "run: |\n  {{ text }}\nname: '{{ text }}'\nb: ${{ text }}\nport: [\n")
        .with("a5rc", "{\"port\": ")
        .with("a6rc", "a: 1");
    assert_eq!(
        faulty(&desk, ""),
        ["a4.yml invalid-yaml", "a5rc unexpected-end", "a6rc missing-field"]
    );
    assert!(desk.run("validate --auto").out.ends_with("skipped 3 templates and 2 other files\n"));
}

#[test]
fn of_entries_that_tie_none_is_taken() {
    let entry = |name: &str, url: &str| {
        format!(r#"{{"name": "{name}", "url": "{url}", "fileMatch": ["m.json"]}}"#)
    };
    let with = |second: &str| {
        desk("").with("m.json", "{}").with(
            "c.json",
            format!(r#"{{"schemas": [{}, {}]}}"#, entry("A", "s.json"), entry("B", second)),
        )
    };
    assert_eq!(faulty(&with("t.json"), ""), ["m.json ambiguous-catalog", ". no-documents"]);
    assert_eq!(faulty(&with("s.json"), ""), ["m.json missing-field"]);
}

#[test]
fn git_decides_which_files_there_are_and_where_paths_start() {
    let desk = desk(r#""*.yml""#).with(".gitignore", "old\n").with("in/old/a.yml", "a: 1");
    for arguments in ["init -q", "add -f ."] {
        let mut git = Command::new("git");
        assert!(
            git.args(arguments.split(' ')).current_dir(desk.path("")).status().unwrap().success()
        );
    }
    let desk = desk.with("in/old/b.yml", "a: 1").with("in/scratch.yml", "a: 1");
    assert_eq!(faulty(&desk, "in"), ["in/old/a.yml missing-field", "in/scratch.yml missing-field"]);
    assert_eq!(faulty(&desk, "--tracked"), ["in/old/a.yml missing-field"]);
    let output =
        crate::support::command_in(&desk.path("in"), "validate --auto --format sarif").output();
    assert!(String::from_utf8(output.unwrap().stdout).unwrap().contains(r#""in/old/a.yml""#));
    assert_eq!(Desk::new().run("validate --auto --tracked").status, 2);
}
