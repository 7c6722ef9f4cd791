//! `--download`, against a server on loopback that misbehaves in every way.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::sync::{Arc, Mutex};

use crate::support::{Desk, Run};

const SCHEMA: &str = r#"{"type": "object", "required": ["port"]}"#;
const STALL: &str = "stall";

/// It gives each path that has none of its own the same answer, until the test's process ends.
pub(crate) struct Server {
    pub(crate) url: String,
    answer: Arc<Mutex<HashMap<String, String>>>,
    pub(crate) requests: Arc<Mutex<Vec<String>>>,
}

pub(crate) fn answer(status: &str, headers: &str, body: &str) -> String {
    format!(
        "HTTP/1.1 {status}\r\nconnection: close\r\n{headers}content-length: {}\r\n\r\n{body}",
        body.len()
    )
}

impl Server {
    pub(crate) fn start(first: &str) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("http://{}/s.json", listener.local_addr().unwrap());
        let server = Self {
            url,
            answer: Arc::new(Mutex::new([(String::new(), first.to_owned())].into())),
            requests: Arc::default(),
        };
        let (answer, requests) = (Arc::clone(&server.answer), Arc::clone(&server.requests));
        std::thread::spawn(move || {
            let mut waiting = Vec::new();
            for mut stream in listener.incoming().flatten() {
                let lines = BufReader::new(&stream)
                    .lines()
                    .map_while(Result::ok)
                    .take_while(|line| !line.is_empty());
                let request = Vec::from_iter(lines).join("\n");
                let path = request.split(' ').nth(1).unwrap_or_default().to_owned();
                requests.lock().unwrap().push(request);
                let answers = answer.lock().unwrap();
                match &**answers.get(&path).unwrap_or(&answers[""]) {
                    STALL => waiting.push(stream),
                    text => drop(stream.write_all(text.as_bytes())),
                }
            }
        });
        server
    }

    pub(crate) fn set(&self, answer: &str) {
        self.set_for("", answer);
    }

    fn set_for(&self, path: &str, answer: &str) {
        self.answer.lock().unwrap().insert(path.to_owned(), answer.to_owned());
    }

    /// A repository whose one file is invalid for [`SCHEMA`].
    fn desk(&self) -> Desk {
        Desk::new().with("r/a.json", format!(r#"{{"$schema": "{}"}}"#, self.url))
    }
}

fn check(desk: &Desk) -> Run {
    desk.run(
        "validate --auto r --download --cache cache --download-timeout 1 --max-schema-bytes 1K",
    )
}

fn faults() -> [(String, &'static str); 17] {
    [
        (STALL.to_owned(), "took more than 1 s"),
        (answer("302 Found", "location: /s.json\r\n", ""), "redirects more than"),
        (answer("302 Found", "location: file:///s.json\r\n", ""), "only `https`"),
        (answer("200 OK", "", &format!("{{{}}}", " ".repeat(2000))), "more than 1024 bytes"),
        ("HTTP/1.1 200 OK\r\ncontent-length: 100\r\n\r\n{}".to_owned(), "cut off"),
        ("HTTP/1.1 200 OK\r\n\r\ntype: object\n".to_owned(), "may be cut off"),
        (answer("200 OK", "", "<html>Log in</html>"), "a web page"),
        (answer("200 OK", "", r#"{"type": "#), "malformed"),
        (answer("200 OK", "", "Service Unavailable"), "neither a schema"),
        (answer("200 OK", "", r#"{"message": "Slow down", "status": 429}"#), "reports a failure"),
        (
            answer("200 OK", "", r#"{"title": "No", "status": 404, "type": "about:blank"}"#),
            "reports a failure",
        ),
        (answer("200 OK", "", r#"{"error": "x", "description": "y"}"#), "reports a failure"),
        (answer("200 OK", "", "null"), "is empty"),
        (answer("200 OK", "", "[]"), "is empty"),
        (answer("200 OK", "content-encoding: br\r\n", "{}"), "not with gzip"),
        (answer("429 Busy", "retry-after: 3600\r\n", "{}"), "429"),
        (answer("500 Oops", "", "{}"), "500"),
    ]
}

#[test]
fn with_no_copy_each_fault_is_an_error() {
    let more =
        [(answer("304 Not Modified", "", ""), "304"), (answer("404 Not Found", "", "{}"), "404")];
    for (fault, words) in faults().into_iter().chain(more) {
        let desk = Server::start(&fault).desk();
        let run = check(&desk);
        assert!(run.status == 2 && run.out.contains(words), "{words}: {run:?}");
        assert!(!desk.path("cache").exists());
    }
}

#[test]
fn with_a_copy_each_fault_is_a_warning_and_spoils_nothing() {
    let server = Server::start(&answer("200 OK", "etag: \"1\"\r\n", SCHEMA));
    let desk = server.desk();
    assert_eq!(check(&desk).status, 1);
    for (fault, words) in faults() {
        server.set(&fault);
        let run = check(&desk);
        assert!(
            run.status == 1 && run.err.contains("stale-copy") && run.err.contains(words),
            "{words}: {run:?}"
        );
    }
    server.set(&answer("304 Not Modified", "", ""));
    assert_eq!((check(&desk).status, &*check(&desk).err), (1, ""));
    assert!(server.requests.lock().unwrap().last().unwrap().contains("if-none-match: \"1\""));
    server.set(&answer("404 Not Found", "", ""));
    assert_eq!(check(&desk).status, 2);
    server.set(&answer("500 Oops", "", ""));
    assert_eq!(check(&desk).status, 2);
    server.set(&answer("200 OK", "", "{\"title\": \"New\"}"));
    assert_eq!(check(&desk).status, 0);
}

#[test]
fn nothing_connects_without_the_flag_or_while_a_copy_is_fresh() {
    let server = Server::start(&answer("200 OK", "cache-control: max-age=600\r\n", SCHEMA));
    let (desk, count) = (server.desk(), || server.requests.lock().unwrap().len());
    for args in [
        "validate --auto r",
        "validate --auto r --cache cache",
        &format!("validate {} r", server.url),
    ] {
        let run = desk.run(args);
        assert!(
            run.status == 2 && (run.out + &run.err).contains("`--download`") && count() == 0,
            "{args}"
        );
    }
    let statuses =
        [check(&desk), check(&desk), desk.run(&format!("validate {} r --cache cache", server.url))]
            .map(|run| run.status);
    assert_eq!((statuses, count()), ([1; 3], 1));
}

#[test]
fn a_damaged_entry_is_fetched_again_and_runs_at_once_agree() {
    let server = Server::start(&answer("200 OK", "cache-control: max-age=600\r\n", SCHEMA));
    let desk = server.desk();
    std::thread::scope(|scope| {
        (0..6).for_each(|_| drop(scope.spawn(|| assert_eq!(check(&desk).status, 1))))
    });
    let entries =
        Vec::from_iter(desk.path("cache").read_dir().unwrap().map(|entry| entry.unwrap().path()));
    assert_eq!(entries.len(), 1);
    std::fs::write(
        &entries[0],
        std::fs::read_to_string(&entries[0]).unwrap().replace("required", "xequired"),
    )
    .unwrap();
    assert_eq!(check(&desk).status, 1);
}

#[test]
fn a_download_cannot_refer_to_a_file_or_to_endless_others() {
    let server = Server::start("");
    let desk = server.desk().with("local.json", "{}");
    server.set(&answer(
        "200 OK",
        "",
        &format!(r#"{{"$ref": "file://{}"}}"#, desk.path("local.json").display()),
    ));
    assert!(check(&desk).out.contains("may not read it"));
    server.set(&answer("200 OK", "", r#"{"items": {"$ref": "a/s.json"}}"#));
    let run = desk.run("validate --auto r --download --cache cache");
    assert!(run.status == 2 && run.out.contains("1000 files"), "{run:?}");
}

#[test]
fn a_redirect_moves_the_references_and_the_validators() {
    let redirect = |to: &str| answer("302 Found", &format!("location: {to}\r\n"), "");
    let server = Server::start(&redirect("/1/s.json?token=secret"));
    server.set_for(
        "/1/s.json?token=secret",
        &answer("200 OK", "etag: \"1\"\r\n", r#"{"$ref": "part.json"}"#),
    );
    server.set_for("/1/part.json", &answer("200 OK", "", SCHEMA));
    server.set_for("/2.json", &answer("200 OK", "", "{}"));
    let desk = server.desk();
    assert_eq!((check(&desk).status, desk.run("validate --auto r --cache cache").status), (1, 1));
    let mut entries = desk.path("cache").read_dir().unwrap().flatten();
    assert!(entries.all(|it| !std::fs::read_to_string(it.path()).unwrap().contains("secret")));
    assert_eq!(desk.run(&format!("generate {} --cache cache", server.url)).status, 0);
    server.set(&redirect("/2.json"));
    assert_eq!(check(&desk).status, 0);
    let requests = server.requests.lock().unwrap();
    assert!(requests.iter().all(|it| it.contains("GET /1/s") || !it.contains("if-none-match")));
}

#[test]
fn what_may_not_be_stored_is_not_and_a_busy_server_is_asked_again() {
    let server = Server::start(&answer("200 OK", "cache-control: No-Store\r\n", SCHEMA));
    let desk = server.desk();
    assert!(check(&desk).status == 1 && !desk.path("cache").exists());
    server.set(&answer("503 Busy", "retry-after: 0\r\n", ""));
    assert_eq!((check(&desk).status, server.requests.lock().unwrap().len()), (2, 5));
}
