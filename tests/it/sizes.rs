//! No finding and no status depends on a file's size.

use crate::support::Desk;

const SCHEMA: &str = r#"{"type": "object", "additionalProperties": false, "properties": {
    "port": {"type": "integer"}, "pad": {},
    "jobs": {"items": {"properties": {"timeout": {}, "old": {"deprecated": true}}}},
    "step": {"anyOf": [{"required": ["run"], "properties": {"shell": {}}}, {"required": ["uses"]}]}}}"#;

/// The status and the findings for `text`, which must be the same with a short `PAD` and with a long one.
#[track_caller]
fn findings(name: &str, text: &str, arguments: &str) -> (i32, Vec<String>) {
    let [short, long] = [1, 5 << 20].map(|length| {
        let desk =
            Desk::new().with("s.json", SCHEMA).with(name, text.replace("PAD", &"x".repeat(length)));
        let run = desk.run(&format!("validate {arguments} {name} --format json"));
        (run.status, run.rows(&["line", "column", "code", "pointer"]))
    });
    assert_eq!(short, long, "{text}");
    short
}

#[test]
fn a_file_names_its_schema_anywhere_and_is_not_held() {
    let auto = |text: &str| findings("d.json", text, "--max-held-bytes 1M --auto");
    assert_eq!(auto("{\"pad\": \"PAD\",\n\"$schema\": \"s.json\"}"), (0, vec![]));
    assert_eq!(
        auto("{\"pad\": [\"PAD\"],\n\"$schema\": \"s.json\", \"port\": true}").1,
        ["2 30 wrong-type /port"]
    );
    assert_eq!(
        auto("{\"pad\": \"PAD\"\n\"$schema\": \"s.json\"}").1,
        ["2 1 unexpected-character "]
    );
}

#[test]
fn a_document_of_any_size_gets_advice() {
    let json = "{\"pad\": \"PAD\",\n\"jobs\": [{\"timeout\": 1, \"timeuot\": 2}, {\"timeuot\": 1, \"old\": 1}],\n\"step\": {\"shel\": 1, \"run\": 1}}";
    let expected = [
        "2 41 misspelt-key /jobs/1/timeuot",
        "2 55 deprecated-field /jobs/1/old",
        "3 10 misspelt-key /step/shel",
    ];
    assert_eq!(findings("d.json", json, "s.json"), (0, expected.map(str::to_owned).into()));
    assert_eq!(findings("d.json", json, "--pedantic --quiet s.json").0, 1);
    assert_eq!(findings("d.json", &json[..json.len() - 1], "s.json").1.len(), 1);
    let yaml = "port: 1\n---\npad: PAD\njobs:\n- timeuot: 1\n---\nport: x\n";
    assert_eq!(
        findings("d.yaml", yaml, "--pedantic s.json").1,
        ["5 3 misspelt-key /jobs/0/timeuot", "7 7 wrong-type /port"]
    );
}

#[test]
fn advice_says_where_a_limit_has_stopped_it() {
    let text = format!(r#"{{"step": {{"run": "{}"}}}}"#, "x".repeat(2 << 20));
    let run = Desk::new()
        .with("s.json", SCHEMA)
        .with("d.json", text)
        .run("validate s.json d.json --max-held-bytes 1M --pedantic");
    assert!(run.status == 1 && run.out.contains("`--max-held-bytes`"), "{run:?}");
}

#[test]
fn the_keys_of_a_large_map_do_not_crowd_out_a_slip() {
    let keys = String::from_iter((0..60_000).map(|number| format!(r#""{number}": {{"a": 1}},"#)));
    let desk = Desk::new()
        .with("s.json", SCHEMA)
        .with("d.json", format!(r#"{{"jobs": [{{{keys} "timeuot": 1}}]}}"#));
    assert_eq!(
        desk.run("validate s.json d.json --format json").rows(&["pointer"]),
        ["/jobs/0/timeuot"]
    );
}
