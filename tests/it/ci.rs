//! What a job in CI asks of the command: many files, its formats, and no secrets in its log.

use std::io::{BufRead, BufReader, Write};

use serde_json::Value;

use crate::support::{Desk, Run};

fn desk() -> Desk {
    let desk = Desk::new().with("conf/s.teleport.json", r#"{"Map": "Integer"}"#);
    let bad = [
        "b.json",
        "a/z.yaml",
        "a/.hidden.json",
        ".git/x.json",
        "b.json~",
        "#b.json#",
        "README.md",
        "c.conf",
    ];
    bad.iter()
        .fold(desk, |desk, name| desk.with(&format!("conf/{name}"), "[]"))
        .with("conf/good.toml", "a = 1")
}

fn validate(desk: &Desk, arguments: &str) -> Run {
    desk.run(&format!("validate conf/s.teleport.json {arguments}"))
}

#[test]
fn directories_and_globs_give_files_in_order() {
    for (argument, expected) in [
        ("conf", &["conf/a/z.yaml", "conf/b.json"][..]),
        ("conf/*", &["conf/a/z.yaml", "conf/b.json"]),
        ("conf/**", &["conf/a/z.yaml", "conf/b.json"]),
        ("**/*.{yaml,toml}", &["conf/a/z.yaml"]),
        ("conf/*.conf", &["conf/c.conf"]),
        ("conf/a/.h*", &["conf/a/.hidden.json"]),
        ("conf/b.json~", &["conf/b.json~"]),
    ] {
        assert_eq!(
            validate(&desk(), &format!("{argument} --format json")).rows(&["file"]),
            expected,
            "{argument}"
        );
    }
    for glob in ["conf/*.xml", "gone/*", "conf/[a"] {
        assert_eq!(validate(&desk(), glob).status, 2, "{glob}");
    }
    assert_eq!(validate(&desk().with("[1].json", "{}"), "[1].json").status, 0);
}

#[test]
fn a_glob_that_matches_nothing_does_not_stop_the_others() {
    let run = validate(&desk(), "none/*.json conf/b.json --format json");
    assert_eq!(run.status, 2);
    assert_eq!(run.rows(&["file", "code"]), ["none/*.json no-match", "conf/b.json wrong-type"]);
}

#[test]
fn a_file_that_the_schema_refers_to_is_no_document() {
    let desk = Desk::new()
        .with("conf/main.schema.json", r#"{"$ref": "common.json"}"#)
        .with("conf/common.json", r#"{"required": ["a"]}"#)
        .with("conf/bad.json", "{}");
    let run = desk.run("validate conf/main.schema.json conf --format json");
    assert_eq!(run.rows(&["file"]), ["conf/bad.json"]);
}

#[test]
fn a_schema_directory_may_have_other_files() {
    let desk = [".DS_Store", "README.md", "a.telepact.yaml~", ".git/config"]
        .iter()
        .fold(Desk::new(), |desk, it| desk.with(&format!("api/{it}"), "?"));
    assert_eq!(desk.run("check api --format json").rows(&["code"]), ["empty-directory"]);
    assert_eq!(desk.with("api/a.telepact.yaml", "- struct.S: {}").run("check api").status, 0);
}

#[test]
fn check_takes_several_schemas() {
    let desk = desk().with("bad.teleport.json", "\"Intger\"");
    let run = desk.feed("check bad.teleport.json - conf/*.teleport.json", b"\"JSON\"");
    assert!(
        run.status == 1 && run.out.ends_with("-: no errors\nconf/s.teleport.json: no errors\n"),
        "{run:?}"
    );
    let run = desk.run("check gone.medea conf/s.teleport.json");
    assert!(run.status == 2 && run.out.contains("no errors"));
}

#[test]
fn a_verdict_does_not_wait_for_the_pipe_to_close() {
    for flags in ["--lines", "--input stream"] {
        let desk = desk();
        let arguments = format!("validate conf/s.teleport.json --format json {flags}");
        let mut child = desk.command(&arguments).spawn().unwrap();
        let mut pipe = child.stdin.take().unwrap();
        pipe.write_all(b"1\n").unwrap();
        let first = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        assert!(first.contains("wrong-type"));
        drop(pipe);
        child.wait().unwrap();

        let mut child = desk.command(&format!("{arguments} --fail-fast")).spawn().unwrap();
        let mut pipe = child.stdin.take().unwrap();
        pipe.write_all(b"{}\n1\n2\n").unwrap();
        let run = Run::from(child.wait_with_output().unwrap());
        assert_eq!((run.status, run.rows(&["line"])), (1, vec!["2".to_owned()]));
    }
    assert_eq!(
        validate(&desk(), "conf --fail-fast --format json").rows(&["file"]),
        ["conf/a/z.yaml"]
    );
}

#[test]
fn no_document_is_a_fault_only_on_request() {
    let status = |flags: &str| validate(&desk(), &format!("--lines {flags}")).status;
    assert_eq!([status(""), status("--strict"), status("--deny-empty")], [0, 0, 1]);
    assert_eq!(validate(&desk(), "conf/good.toml --deny-empty").status, 0);
}

#[test]
fn text_from_documents_stays_text_in_sarif_and_junit() {
    let desk = desk().with("a b%.json", r#"{"[x](y) {0} <&]]>\u0001\uffff": true}"#);
    let sarif: Value =
        serde_json::from_str(&validate(&desk, "a*.json conf/good.toml --format sarif").out)
            .unwrap();
    let [result] = &sarif["runs"][0]["results"].as_array().unwrap()[..] else { panic!("{sarif}") };
    assert_eq!(
        result["locations"][0]["physicalLocation"]["artifactLocation"]["uri"],
        "a%20b%25.json"
    );
    assert!(result["message"]["text"].as_str().unwrap().contains(r"\[x\](y) {{0}}"));

    let run = validate(&desk, "a*.json conf/good.toml gone.json --format junit");
    assert_eq!((run.status, run.err.as_str()), (2, ""));
    assert!(
        run.out.contains(r#"tests="3""#) && run.out.contains(r#"failures="1" errors="1""#),
        "{run:?}"
    );
    assert!(run.out.contains("&lt;&amp;]]&gt;") && !run.out.contains(['\u{1}', '\u{FFFF}']));
    let run = desk.run("validate gone.medea conf --format sarif");
    assert!(run.status == 2 && run.out.contains(r#""executionSuccessful": false"#));
}

#[test]
fn redaction_shows_no_value() {
    let schema = r#"{"Struct": {"required": {}, "optional": {"n": "Integer", "t": "DateTime", "s": "Schema", "ok": "String"}}}"#;
    let desk = Desk::new()
        .with("s.teleport.json", schema)
        .with(
            "d/a.json",
            r#"{"ok": "hunter2", "n": 7357.5, "t": "hunter2", "s": "hunter2", "x": "hunter2"}"#,
        )
        .with("d/b.json", r#"{"ok": hunter2}"#)
        .with("d/c.yaml", "ok: !hunter2 x\n---\nok: hunter2: x")
        .with("d/d.toml", "ok = hunter2")
        .with("d/e.jsonl", "{\"n\": \"hunter2\"}\n");
    for format in ["human", "json", "sarif", "junit"] {
        let run = desk.run(&format!("validate s.teleport.json d --redact --format {format}"));
        let all = run.out + &run.err;
        assert!(
            run.status == 1
                && all.contains("/t")
                && !all.contains("hunter")
                && !all.contains("7357"),
            "{all}"
        );
    }
    assert!(!desk.run("filter s.teleport.json d --redact").err.contains("hunter"));
}

#[test]
fn sarif_is_what_code_scanning_reads() {
    let desk = desk().with("a.json", r#"{"é": "éé"}"#);
    let run = validate(&desk, "conf/../a.json --format sarif");
    assert_eq!(validate(&desk, "conf/../a.json --format sarif --quiet"), run);
    let log: Value = serde_json::from_str(&run.out).unwrap();
    let (rule, result) =
        (&log["runs"][0]["tool"]["driver"]["rules"][0], &log["runs"][0]["results"][0]);
    assert_eq!(rule["shortDescription"]["text"], "Wrong type");
    assert!(rule["fullDescription"]["text"].as_str().unwrap().len() > 30);
    assert_eq!(result["properties"]["schema_file"], "conf/s.teleport.json");
    let place = &result["locations"][0]["physicalLocation"];
    assert_eq!(place["artifactLocation"]["uri"], "a.json");
    assert_eq!([&place["region"]["startColumn"], &place["region"]["endColumn"]], [7, 11]);

    let run = validate(&desk.with("many.jsonl", "1\n".repeat(25_002)), "many.jsonl --format sarif");
    let log: Value = serde_json::from_str(&run.out).unwrap();
    assert_eq!(log["runs"][0]["results"].as_array().unwrap().len(), 25_000);
    assert!(
        log["runs"][0]["invocations"][0]["toolExecutionNotifications"]
            .to_string()
            .contains("2 results")
    );
}
