//! YAML, TOML, JSONC and streams, and ordinary input whose fault must be named.

use std::collections::BTreeSet;
use std::io::Write;

use flate2::{Compression, write::GzEncoder};
use schemaglot::documents;
use schemaglot::{Limits, Report, Value};
use schemaglot_tests::notations;
use schemaglot_tests::properties::Chunked;

use crate::support::{Desk, medea, seeds, validator};

fn desk() -> Desk {
    Desk::new().with("s.teleport.json", r#"{"Map": "Integer"}"#)
}

#[test]
fn each_notation_gets_the_verdict_and_the_pointers_of_its_json() {
    // Every string and every number is an error.
    let text = "$schema $start|>$type|>>$array|>>$object|>$element-type $start|>$properties\
                |>>$additional-properties-allowed|>>$additional-property-schema $start";
    let validator = validator("medea", &medea(text)).with_limits(Limits::new().with_max_errors(0));
    let pointers = |outcome: &Result<(), Report>| -> BTreeSet<String> {
        outcome.as_ref().err().into_iter().flatten().map(|it| it.pointer().to_string()).collect()
    };
    for (notation, mut random) in notations::ALL.into_iter().cycle().zip(seeds(900)) {
        let value = notations::value(&mut random, 3, &mut 0);
        let text = notations::spell(&value, notation, &mut random);
        let document = notation.read(text.as_bytes(), &Limits::new()).next().unwrap().expect(&text);
        let outcome = documents::validate(&validator, &document);
        assert_eq!(
            pointers(&outcome),
            pointers(&validator.validate(value.to_string().as_bytes())),
            "{text}"
        );
        for violation in outcome.err().into_iter().flatten() {
            let scalar = violation.pointer().steps().iter().fold(&value, |it, step| match step {
                schemaglot::value::Step::Index(index) => &it[*index],
                schemaglot::value::Step::Key(key) => &it[&**key],
            });
            let place = violation.location().unwrap();
            let line = text.lines().nth(place.line() as usize - 1).unwrap();
            let there: String = line.chars().skip(place.column() as usize - 1).collect();
            let spelt = scalar.to_string();
            assert!(
                there.starts_with(&spelt) || there.starts_with(spelt.trim_matches('"')),
                "{violation}\n{text}"
            );
        }
        let mut damaged = text.into_bytes();
        damaged.insert(
            random.usize(..=damaged.len()),
            *random.choice(b"\"'[]{}:&*!|>-\n\t\xFF").unwrap(),
        );
        notations::reader_survives(notation, &validator, &damaged);
    }
}

#[test]
fn errors_point_into_the_users_own_file() {
    let desk = desk()
        .with("a.yaml", "x: 1\n---\n# two\ny: no\n")
        .with("b.toml", "x = 1\n\n[y]\n")
        .with("c.jsonc", "{ // c\n  \"x\": true,\n}");
    let run = desk.run("validate s.teleport.json a.yaml b.toml c.jsonc --format json");
    assert_eq!(
        run.rows(&["file", "line", "column", "pointer"]),
        ["a.yaml 4 4 /y", "b.toml 3 1 /y", "c.jsonc 2 8 /x"]
    );
    assert!(desk.run("validate s.teleport.json a.yaml").out.contains("4 | y: no"));
    assert_eq!(desk.feed("validate s.teleport.json --input toml", b"x = 0x10").status, 0);
    let tagged = |flag: &str| {
        desk.feed(&format!("validate s.teleport.json --input yaml {flag}"), b"x: !n 1").status
    };
    assert_eq!([tagged(""), tagged("--pedantic")], [0, 1]);
}

#[test]
fn aliases_that_double_sixty_times_are_refused() {
    let text = (1..=60).fold("a0: &a0 1\n".to_owned(), |text, it| {
        format!("{text}a{it}: &a{it} [*a{0}, *a{0}]\n", it - 1)
    });
    let run = desk().with("d.yaml", text).run("validate s.teleport.json d.yaml --format json");
    assert_eq!(run.rows(&["code"]), ["aliases-too-large"]);
}

#[test]
fn a_stream_has_values_one_after_another() {
    let validator = validator("teleport", r#"{"Map": "Integer"}"#)
        .with_limits(Limits::new().with_max_errors(1));
    for (text, expected) in [
        (&b"{\"id\":1}{\"id\":2}"[..], "ok, ok"),
        (
            b"\xEF\xBB\xBF{\n \"id\": null\n}\n{}7 8",
            "2:8 wrong-type, ok, 4:3 wrong-type, 4:5 wrong-type",
        ),
        (b"{\"a\":[],\"b\":{\"c\":[]},\"d\":[]} {}", "1:6 wrong-type, ok"),
        (b"{} {, {}", "ok, 1:5 unexpected-character"),
        (
            b"\x1E{\"a\":\x1E{}\n\x1E\xFF\xFE\n\x1E{}\n",
            "1:7 unexpected-character, ok, 2:2 invalid-utf8, ok",
        ),
        (b"{} \xC3", "ok, 1:4 unexpected-end"),
        (b" \n", ""),
    ] {
        for size in [1, 3, 1000] {
            let mut found = Vec::new();
            let note = |it: Report| {
                format!("{} {}", it.violations()[0].location().unwrap(), it.violations()[0].code())
            };
            validator
                .validate_each(Chunked(text, size), |verdict| {
                    found.push(verdict.map_or_else(note, |()| "ok".to_owned()));
                    Ok::<(), std::io::Error>(())
                })
                .unwrap();
            assert_eq!(found.join(", "), expected);
        }
    }
    let run =
        desk().with("d.json-seq", "\x1E{}\n\x1E[]\n").run("validate s.teleport.json d.json-seq");
    assert!(run.out.ends_with("2 documents: 1 valid, 1 invalid\n"));
}

#[test]
fn the_message_names_the_cause() {
    for (flags, text, words) in [
        ("", "{\"id\":1}{\"id\":2}", "`--input stream`"),
        ("", "{\n}\n{\n}", "`--input stream`"),
        ("", "{\"a\":\u{A0}1}", "U+00A0"),
        ("", "{\u{200B}}", "U+200B"),
        ("", "{}\u{1A}", "U+001A"),
        ("--input jsonc", "{\"a\": 1\u{3000}}", "U+3000"),
        ("", "```json\n{}\n```\n", "Markdown code fence"),
        ("--lines", "[\n  {}\n]\n", "pretty-printed"),
        ("--lines", "{}\r{}\r", "carriage return"),
    ] {
        let run = desk()
            .feed(&format!("validate s.teleport.json --format json {flags}"), text.as_bytes());
        assert!(run.rows(&["message"])[0].contains(words), "{run:?}");
    }
    assert!(desk().feed("check -", "{\"Array\":\u{A0}\"JSON\"}".as_bytes()).out.contains("U+00A0"));
    let run = desk()
        .with("t.teleport.json", r#""DateTime""#)
        .feed("validate t.teleport.json --format json", br#""2025-02-26 12:42:03+00:00""#);
    assert!(run.rows(&["help"])[0].contains("a space where `T` belongs"));
}

#[test]
fn zeros_may_pad_gzip() {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(b"{}\n").unwrap();
    let member = encoder.finish().unwrap();
    let status = |end: &[u8]| {
        desk().feed("validate s.teleport.json --lines", &[&member, &member, end].concat()).status
    };
    assert_eq!([status(&[0; 70_000]), status(b"\0\0not gzip at all")], [0, 2]);
}

#[test]
fn sniffing_can_be_turned_off() {
    for first in [&b"a\0b\0"[..], b"\x1F\x8B\x08\0"] {
        let run =
            desk().feed("filter s.teleport.json --encoding utf-8", &[first, b"\n{}\n"].concat());
        assert_eq!((run.status, run.out.as_str()), (0, "{}\n"));
    }
}

#[test]
fn telepact_samples_start_with_the_users_own_functions() {
    let api = r#"[{"fn.a": {"x": "any"}, "->": [{"Ok_": {}}]}, {"fn.b": {}, "->": [{"Ok_": {}}]}]"#;
    let desk = desk().with("api.telepact.json", api);
    let called = |flags: &str| -> Vec<String> {
        let message = |line: &str| {
            let message: Value = line.parse().unwrap();
            assert_eq!(message[0].to_string(), "{}");
            message[1].as_object().unwrap()[0].0.clone()
        };
        desk.run(&format!("sample api.telepact.json {flags}")).out.lines().map(message).collect()
    };
    let all = called("");
    assert!(all[..10].iter().all(|it| !it.ends_with('_')) && all.contains(&"fn.ping_".to_owned()));
    assert_eq!(called("--type request:fn.b --count 3"), ["fn.b"; 3]);
    let run = desk.feed(
        "validate api.telepact.json --type request:fn.b --format telepact",
        br#"[{}, {"fn.a": {"x": 1}}]"#,
    );
    assert!(run.out.contains("FunctionUnknown"));
    assert!(desk.feed("validate api.telepact.json", b"{}").out.contains("`--type`"));
}

#[test]
fn a_stream_goes_on_after_a_document_that_is_given_up_on() {
    let schema =
        r##"{"uniqueItems": true, "pattern": "^(a*)*\\1$", "propertyNames": {"$ref": "#"}}"##;
    let validator = crate::support::validator("json-schema", schema)
        .with_limits(schemaglot::Limits::new().with_max_depth(4));
    let costly = format!("\"{}b\"", "a".repeat(40));
    for (document, code) in [
        (r#"[0, [{"a": 1, "a": "]\"]"}, {}]]"#, "repeated-key"),
        (r#"[[[[[["}"]]]], 2]]"#, "too-deep"),
        (&costly, "pattern-too-costly"),
        (&format!("{{{costly}: [1]}}"), "pattern-too-costly"),
    ] {
        for size in [1, 1000] {
            let (text, mut codes) = (format!("{document} [1, 1] []"), Vec::new());
            let reader = schemaglot_tests::properties::Chunked(text.as_bytes(), size);
            let visit = |verdict: Result<(), schemaglot::Report>| {
                codes.push(verdict.err().map(|it| it.violations()[0].code()));
                Ok::<(), std::io::Error>(())
            };
            validator.validate_each(reader, visit).unwrap();
            assert_eq!(codes, [Some(code), Some("equal-elements"), None], "{document}");
        }
    }
}

/// The JSON of a text's documents, or the first problem.
fn read(notation: documents::Notation, text: &str) -> String {
    let all: Result<Vec<_>, _> = notation.read(text.as_bytes(), &Limits::new()).collect();
    match all {
        Ok(all) => all.iter().map(|it| String::from_utf8_lossy(it.json())).collect(),
        Err(problem) => problem.to_diagnostic("").to_string(),
    }
}

#[test]
fn yaml_is_read_as_the_common_parsers_read_it() {
    for (text, json) in [
        ("a: [\n  \"x\"\n]\nb: {\n  c: [\n    'y'\n  ]\n}\n", r#"{"a":["x"],"b":{"c":["y"]}}"#),
        ("- é: [ # why\r\n    \"x\",\r\n  ]\r\n- [\r\n  {}\r\n]", r#"[{"é":["x"]},[{}]]"#),
        // In a scalar, such a line is text.
        ("a: |\n  }\n  x\n  ]\nb: [\n  'x\n  ]'\n]\n", r#"{"a":"}\nx\n]\n","b":["x ]"]}"#),
        (r#"["\ud83d\uDE00", "\\ud83d", '\ud83d\ude00']"#, r#"["😀","\\ud83d","\\ud83d\\ude00"]"#),
        ("['\u{7F}', a\u{85}b]", "[\"\\u007f\",\"a\\u0085b\"]"),
    ] {
        assert_eq!(
            read(documents::Notation::Yaml, text).parse::<Value>().ok(),
            json.parse().ok(),
            "{text}"
        );
    }
    let run = desk().feed(
        "validate s.teleport.json --input yaml --format json",
        b"a: [\n  \"\\ud83d\\ude00\"\n]\nb: x",
    );
    assert_eq!(run.rows(&["line", "column"]), ["1 4", "4 4"]);
}

#[test]
fn a_fault_in_yaml_is_named() {
    for (text, words) in [
        ("a:\n  b: [\n    \"x\"\n]", "4:1: error[invalid-yaml]"),
        (r#""\ud83d x""#, "error[invalid-yaml]"),
        ("a: &a {}\n<<: *a\n<<: *a", "`<<: [*first, *second]`"),
        ("a: x\u{1}y", "1:5: error[control-character]"),
        ("a: 'x\u{1B}'", "1:6: error[control-character]"),
        ("a: '\u{7F}'\nb: \u{9B}", "2:4: error[control-character]"),
        ("a: 1 # \u{7F}", "1:8: error[control-character]"),
        ("a: 1\nb:\u{A0}[]\nc: 1", "U+00A0"),
        (&("[".repeat(3000) + &"]".repeat(3000)), "1:513: error[too-deep]"),
        (&"- ".repeat(3000), "1:1025: error[too-deep]"),
        ("a: \"x\nb: \"y\"", "1:4: error[invalid-yaml]: invalid YAML: this quote is not closed"),
    ] {
        let shown = read(documents::Notation::Yaml, text);
        assert!(shown.contains(words), "{shown}");
    }
    assert!(crate::support::compile("json-schema", "title: a\u{1}b").is_ok());
    let merged =
        crate::support::compile("json-schema", "<<: {type: string}\n<<: {title: a}").unwrap();
    assert_eq!(merged.warnings()[0].code(), "duplicate-key");
}

#[test]
fn toml_is_as_deep_as_its_json() {
    let key = ["a"; 79].join(".");
    let text =
        format!("[{key}]\n{key} = {}1{}", format!("{{ {key} = ").repeat(79), " }".repeat(79));
    let work = move || {
        assert!(read(documents::Notation::Toml, &text).contains("error[too-deep]"));
        let limits = Limits::new().with_max_depth(10_000);
        assert!(documents::Notation::Toml.read(text.as_bytes(), &limits).all(|it| it.is_ok()));
    };
    std::thread::Builder::new().stack_size(128 << 10).spawn(work).unwrap().join().unwrap();
    let lists = format!("a = {}", "[".repeat(600));
    assert!(read(documents::Notation::Toml, &lists).contains("1:516: error[too-deep]"));
}

#[test]
fn json5_keeps_every_digit_and_character() {
    for (text, expected) in [
        (
            "{é$: 'a\\\r\nb', \\u0061_1: \"\\x41\\v\\0\\q\",}",
            r#"{"é$":"ab","a_1":"A\u000b\u0000q"}"#,
        ),
        (
            "[+.5, 5., -0xFFFFFFFFFFFFFFFFF, 1e999, '\\ud83d\\ude00',\u{A0}] // end",
            r#"[0.5,5.0,-295147905179352825855,1e999,"😀"]"#,
        ),
        ("[-Infinity]", "1:2: error[no-json-form]"),
        ("[007]", "1:2: error[invalid-number]"),
        ("[0x]", "1:2: error[invalid-number]"),
        ("'\\ud83d'", "1:2: error[lone-surrogate]"),
        ("{a-b: 1}", "1:3: error[invalid-json5]"),
        ("[1,,]", "1:4: error[invalid-json5]"),
        ("1 /* 2", "1:3: error[unclosed-comment]"),
        (&"[".repeat(100_000), "1:513: error[too-deep]"),
    ] {
        let found = read(documents::Notation::Json5, text);
        assert!(found.starts_with(expected), "{found}");
    }
}

#[test]
fn a_comment_is_read_where_a_tool_documents_it_and_gets_a_hint_elsewhere() {
    let validate = |name: &str| {
        desk().with(name, "{\"a\": 1, // why\n}").run(&format!("validate s.teleport.json {name}"))
    };
    for name in [
        "tsconfig.json",
        "a/tsconfig.build.json",
        "a/.vscode/tasks.json",
        ".devcontainer/devcontainer.json",
    ] {
        assert_eq!(validate(name).status, 0, "{name}");
    }
    for name in ["package.json", "tsconfigs.json", ".vscode/a/b.json"] {
        assert!(validate(name).out.contains("`--input jsonc`"), "{name}");
    }
}

#[test]
fn a_file_that_is_saved_another_way_gives_the_same_findings() {
    let in_utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| Vec::from_iter(text.encode_utf16().flat_map(bytes));
    for (name, text) in [
        ("a.json5", "// é\n{\n  a: 'x\\\ny',\n}\n"),
        ("a.cff", "# é\nb: 1\na: [\n  \"x\"\n]\n"),
        ("a.toml", "# é\na = [\n  'x',\n]\n"),
        ("tsconfig.json", "// é\n{\"a\": [],\n}\n"),
    ] {
        let marked = format!("\u{FEFF}{text}");
        let findings = |saved: &[u8]| {
            let run = desk()
                .with(name, saved)
                .run(&format!("validate s.teleport.json {name} --format json"));
            run.rows(&["code", "pointer", "line", "column"])
        };
        let plain = findings(text.as_bytes());
        assert!(plain.len() == 1 && plain[0].starts_with("wrong-type /a"), "{plain:?}");
        let crlf = text.replace('\n', "\r\n").into_bytes();
        for saved in [
            crlf,
            in_utf16(&marked, u16::to_le_bytes),
            in_utf16(&marked, u16::to_be_bytes),
            marked.into_bytes(),
        ] {
            assert_eq!(findings(&saved), plain, "{name}");
        }
    }
}

#[test]
fn a_toml_string_is_the_same_with_either_line_end() {
    assert_eq!(
        read(documents::Notation::Toml, "a = \"\"\"\r\nx\r\ny\\r\\n\"\"\"\r\n"),
        r#"{"a":"x\ny\r\n"}"#
    );
}

#[test]
fn an_error_in_large_yaml_has_the_place_that_it_has_in_a_small_file() {
    let schema =
        r#"{"items": {"required": ["port"], "properties": {"port": {"type": "integer"}}}}"#;
    let documents = "- port: 1\n---\n- port: https\n- name: [web]\n---\n- port: 2\n";
    let comment = format!("# {}\n", "x".repeat(4 << 20));
    let desk = Desk::new()
        .with("s.schema.json", schema)
        .with("schemaglot.toml", "[[files]]\nmatch = \"*.yaml\"\nschema = \"s.schema.json\"\n")
        .with("small.yaml", documents)
        .with("large.yaml", format!("{documents}{comment}"));
    for start in ["validate s.schema.json", "validate --auto"] {
        let [small, large] =
            ["small", "large"].map(|name| desk.run(&format!("{start} {name}.yaml")));
        assert_eq!((large.status, small.status), (1, 1));
        assert!(
            small.out.contains("small.yaml:3:9") && small.out.contains("small.yaml:4:3"),
            "{}",
            small.out
        );
        assert_eq!((large.out + &large.err).replace("large", "small"), small.out + &small.err);
    }
}

#[test]
fn a_schema_loses_no_rule_to_a_second_merge() {
    let text = "$defs: {a: &a {minimum: 1, maximum: 2}, b: &b {maximum: 3}}\n<<: *a\n<<: *b";
    crate::support::assert_verdicts(&schemaglot::compile(text).unwrap(), "1 | 3", "0 | 4");
}
