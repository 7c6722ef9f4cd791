//! The command's formats, statuses and streams.

use std::fs;
use std::io::{BufRead, BufReader, Write};

use flate2::Compression;
use flate2::write::GzEncoder;

use crate::support::{Desk, Run};

fn desk() -> Desk {
    Desk::new()
        .with("s.teleport.json", r#"{"Array": "Integer"}"#)
        .with("good.json", "[1]")
        .with("bad.json", "[1,\n true]")
}

/// Line `n` is invalid if 1,000 divides it.
fn many_lines() -> String {
    (1..=200_000)
        .map(
            |number| {
                if number % 1000 == 0 { "[null]\n".to_owned() } else { format!("[{number}]\n") }
            },
        )
        .collect()
}

fn gzip(text: &str) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn the_status_says_who_is_at_fault() {
    let desk =
        desk().with("broken.teleport.json", r#""Intger""#).with("warned.medea", "$schema $start");
    for (args, status) in [
        ("check s.teleport.json", 0),
        ("check warned.medea", 0),
        ("check warned.medea --strict", 1),
        ("check broken.teleport.json", 1),
        ("check gone.medea", 2),
        ("check s.teleport.json --type Other", 2),
        ("validate s.teleport.json good.json", 0),
        ("validate s.teleport.json good.json bad.json", 1),
        ("validate broken.teleport.json good.json", 2),
        ("validate warned.medea good.json --strict", 2),
        ("validate", 2),
        ("compare s.teleport.json warned.medea", 0),
        ("compare warned.medea s.teleport.json", 1),
        ("compare broken.teleport.json s.teleport.json", 2),
        ("convert s.teleport.json --to medea", 0),
        ("convert s.teleport.json --to medea --strict", 2),
        ("convert s.teleport.json --to xml", 2),
        ("sample s.teleport.json --format telepact", 2),
        ("explain wrong-type", 0),
        ("completions bash", 0),
        ("--version", 0),
    ] {
        assert_eq!(desk.run(args).status, status, "{args}");
    }
}

#[test]
fn json_output_is_one_object_for_each_finding() {
    let run =
        desk().feed("validate s.teleport.json bad.json gone.json good.json - --format json", b"{}");
    assert_eq!(
        run.rows(&["file", "line", "column", "severity", "code", "pointer"]),
        [
            "bad.json 2 2 error wrong-type /1",
            "gone.json 1 1 error unreadable-file null",
            "- 1 1 error wrong-type "
        ]
    );
    assert_eq!((run.status, run.err.as_str()), (2, ""));
}

#[test]
fn the_telepact_format_has_a_reply_for_each_invalid_message() {
    let desk = Desk::new()
        .with("api.telepact.yaml", "- info.Api: {}\n")
        .with("calls.jsonl", "[{}, {\"fn.ping_\": {}}]\n\n[]\n");
    for args in ["", "--lines"] {
        let run = desk.feed(
            &format!("validate api.telepact.yaml --format telepact --max-held-bytes 9 {args}"),
            b"[{}, {\"fn.ping_\": {}}]",
        );
        assert!(run.status == 1 && run.rows(&["reply"])[0].contains("ErrorParseFailure_"));
    }
    let run = desk.run("validate api.telepact.yaml calls.jsonl --format telepact");
    assert_eq!(
        run.rows(&["file", "line", "reply"]),
        [
            r#"calls.jsonl 3 {"ErrorParseFailure_":{"reasons":[{"ExpectedJsonArrayOfTwoObjects":{}}]}}"#
        ]
    );
}

#[test]
fn a_comparison_has_its_witness_in_json() {
    let run = desk()
        .with("new.medea", "$schema $start\n    $max-length 1\n")
        .run("compare s.teleport.json new.medea --new-type $start --format json");
    assert_eq!(run.rows(&["file", "code", "witness"]), ["new.medea backward-break [0,0]"]);
}

#[test]
fn define_names_a_teleport_type() {
    let desk = desk().with("lists.json", r#"{"Array": "shop.List"}"#);
    assert_eq!(
        desk.feed("validate lists.json --define shop.List=s.teleport.json", b"[[1]]").status,
        0
    );
    assert_eq!(
        desk.feed("validate lists.json --define shop.List=s.teleport.json", b"[1]").status,
        1
    );
}

#[test]
fn colour_is_for_terminals_and_those_who_ask() {
    let desk = desk();
    let is_colored = |args: &str, variables: &[&str]| {
        let output = desk
            .command(&format!("validate s.teleport.json bad.json {args}"))
            .envs(variables.iter().map(|it| (it, "1")))
            .output();
        output.unwrap().stdout.contains(&0x1B)
    };
    assert!(is_colored("--color always", &[]) && is_colored("", &["CLICOLOR_FORCE"]));
    assert!(!is_colored("", &[]) && !is_colored("", &["CLICOLOR_FORCE", "NO_COLOR"]));
}

#[test]
fn quiet_prints_only_why_the_job_failed() {
    assert_eq!(
        desk().run("validate s.teleport.json bad.json --quiet"),
        Run { status: 1, out: String::new(), err: String::new() }
    );
    assert!(
        desk().run("validate s.teleport.json gone.json --quiet").err.contains("unreadable-file")
    );
}

#[test]
fn lines_and_files_keep_their_order_on_any_number_of_threads() {
    let desk = desk().with("a.jsonl", many_lines()).with("b.ndjson.gz", gzip(&many_lines()));
    let of = |file: &'static str| (1..=200).map(move |it| format!("{file} {}", it * 1000));
    let expected: Vec<String> =
        of("a.jsonl").chain(["bad.json 2".to_owned()]).chain(of("b.ndjson.gz")).collect();
    for jobs in [1, 2, 7] {
        assert_eq!(
            desk.run(&format!(
                "validate s.teleport.json a.jsonl bad.json b.ndjson.gz --format json -j {jobs}"
            ))
            .rows(&["file", "line"]),
            expected
        );
    }
}

#[test]
fn one_bad_line_never_spoils_the_next() {
    let input =
        [&b"[1\n[2]\n\"open\n \t\r\n[\xFF]\n["[..], &b"1,".repeat(400_000), b"1]\n[true]"].concat();
    let run =
        desk().feed("validate s.teleport.json --lines --format json --max-held-bytes 1K", &input);
    assert_eq!(
        run.rows(&["line", "code"]),
        ["1 unexpected-end", "3 unexpected-end", "5 invalid-utf8", "6 too-large", "7 wrong-type"]
    );
}

#[test]
fn filter_sorts_every_line_byte_for_byte() {
    let (desk, long) = (desk(), format!("[{}1]\n", "1,".repeat(400_000)));
    let input = [&b"[ 1 ]\r\n[\xFF]\r\n\n"[..], long.as_bytes(), b"\t[2]\n{"].concat();
    let run = desk.feed("filter s.teleport.json --rejects out.jsonl --max-held-bytes 1K", &input);
    assert_eq!((run.status, run.out.as_str()), (0, "[ 1 ]\r\n\t[2]\n"));
    assert!(run.err.contains("invalid-utf8") && run.err.ends_with("5 lines: 2 kept, 3 rejected\n"));
    assert!(
        fs::read(desk.path("out.jsonl")).unwrap()
            == [&b"[\xFF]\r\n"[..], long.as_bytes(), b"{\n"].concat()
    );
}

#[test]
fn filter_goes_on_past_an_unreadable_file() {
    let zipped = gzip(&many_lines());
    let run = desk()
        .with("cut.gz", &zipped[..zipped.len() / 2])
        .run("filter s.teleport.json gone cut.gz good.json --quiet");
    assert_eq!((run.status, run.err.matches("unreadable-file").count()), (2, 2));
    assert!(run.out.starts_with("[1]\n[2]\n") && run.out.ends_with("]\n[1]\n"));
}

#[test]
fn filter_never_overwrites_what_it_reads() {
    let desk = desk();
    fs::hard_link(desk.path("good.json"), desk.path("link.json")).unwrap();
    let open = |name| {
        fs::OpenOptions::new().read(true).append(true).create(true).open(desk.path(name)).unwrap()
    };
    let outputs = [
        desk.command("filter s.teleport.json good.json --rejects link.json").output(),
        desk.command("filter s.teleport.json good.json --rejects s.teleport.json").output(),
        desk.command("filter s.teleport.json --rejects good.json")
            .stdin(open("good.json"))
            .output(),
        desk.command("filter s.teleport.json bad.json new.jsonl --rejects new.jsonl").output(),
        desk.command("filter s.teleport.json good.json").stdout(open("good.json")).output(),
        desk.command("filter s.teleport.json good.json --rejects both")
            .stdout(open("both"))
            .output(),
    ];
    for run in outputs.map(|it| Run::from(it.unwrap())) {
        assert!(run.status == 2 && run.err.contains("same-file"), "{run:?}");
    }
    assert_eq!(desk.run("filter s.teleport.json gone.json --rejects good.json").status, 2);
    assert_eq!(fs::read(desk.path("good.json")).unwrap(), b"[1]");
    let into_input =
        desk.command("filter s.teleport.json bad.json").stderr(open("bad.json")).output();
    assert_eq!(into_input.unwrap().status.code(), Some(2));
}

#[test]
fn the_line_that_a_cut_off_archive_ends_in_is_rejected() {
    let zipped = gzip("[1]\n[2]");
    let desk = desk().with("cut.gz", &zipped[..zipped.len() - 4]);
    let run = desk.run("filter s.teleport.json cut.gz --rejects out");
    assert_eq!((run.status, run.out.as_str()), (2, "[1]\n"));
    assert_eq!(fs::read(desk.path("out")).unwrap(), b"[2]\n");
}

#[test]
#[cfg(target_os = "linux")]
fn a_failed_write_is_status_2() {
    let desk = desk();
    assert_eq!(desk.run("filter s.teleport.json bad.json --rejects /dev/full").status, 2);
    for args in [
        "filter s.teleport.json good.json",
        "validate s.teleport.json bad.json --format json",
        "sample s.teleport.json",
        "convert s.teleport.json --to teleport",
    ] {
        let run = Run::from(
            desk.command(args).stdout(fs::File::create("/dev/full").unwrap()).output().unwrap(),
        );
        assert!(run.status == 2 && run.err.contains("write-failed"), "{args}: {run:?}");
    }
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let desk =
        desk().with("good.jsonl", "[1]\n".repeat(200_000)).with("bad.jsonl", "1\n".repeat(200_000));
    for (args, status) in [
        ("filter s.teleport.json good.jsonl", 0),
        ("validate s.teleport.json bad.jsonl bad.jsonl", 1),
        ("sample s.teleport.json --count 1000000000", 0),
    ] {
        let mut child = desk.command(args).spawn().unwrap();
        drop(child.stdout.take());
        assert_eq!(
            Run::from(child.wait_with_output().unwrap()),
            Run { status, out: String::new(), err: String::new() }
        );
    }
}

#[test]
fn filter_answers_a_slow_stream_as_it_comes() {
    let desk = desk();
    let mut child = desk.command("filter s.teleport.json").spawn().unwrap();
    let (mut input, mut output) =
        (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    for number in 10..20 {
        writeln!(input, "[{number}]").unwrap();
        assert_eq!(output.next().unwrap().unwrap(), format!("[{number}]"));
    }
    drop(input);
    assert!(child.wait().unwrap().success());
}

#[test]
fn users_text_cannot_drive_the_terminal_or_flood_it() {
    let document = format!(r#"{{"\u001b[2J{0}": "{0}"}}"#, "x".repeat(1 << 20));
    let desk =
        Desk::new().with("s.teleport.json", r#"{"Map": "Integer"}"#).with("a\x1Bb.json", document);
    let run = desk.run("validate s.teleport.json a\x1Bb.json");
    assert!(run.status == 1 && run.out.len() < 1000 && !run.out.contains('\x1B'), "{}", run.out);
}

#[test]
fn advice_fails_a_run_only_when_it_is_pedantic() {
    let desk = Desk::new()
        .with("s.schema.json", r#"{"type": "string", "default": "a", "description": "Kept"}"#);
    let run = |flag: &str| desk.run(&format!("convert s.schema.json --to jtd {flag}"));
    assert_eq!([run("--strict").status, run("--pedantic").status], [0, 2]);
    let advice = run("").err;
    assert!(
        advice.contains("`default` is left out") && !advice.contains("`description`"),
        "{advice}"
    );
}

#[test]
fn a_converted_constant_keeps_its_structure_and_warns_once_of_each_loss() {
    let convert = |text: &str| {
        let schema = crate::support::compile("json-schema", text).unwrap();
        let conversion = schemaglot::Loader::new().convert(&schema, "jtd").unwrap();
        (conversion.text().replace([' ', '\n'], ""), conversion.warnings().len())
    };
    let record = r#"{"properties":{"a":{"enum":["x"]},"b":{"properties":{}}}}"#;
    assert_eq!(convert(r#"{"const": {"a": "x", "b": {}}}"#), (record.to_owned(), 0));
    assert_eq!(convert(r#"{"enum": [1, 2, 3]}"#), (r#"{"type":"uint8"}"#.to_owned(), 1));
}
