//! `schemaglot mock` and `schemaglot fetch`, on loopback.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::Child;
use std::time::Duration;

use schemaglot::Value;
use schemaglot::telepact_sdk::{Client, HttpTransport, block_on};

use crate::support::Desk;

const API: &str = r#"[{"fn.count": {"of": "integer"}, "->": [{"Ok_": {"total": "integer"}}]}]"#;

struct Mock {
    desk: Desk,
    process: Child,
    url: String,
}

impl Mock {
    fn start(flags: &str) -> Self {
        let desk = Desk::new().with("api.telepact.json", API);
        let args = format!("mock api.telepact.json --port 0 {flags}");
        let mut process = desk.command(args.trim()).spawn().unwrap();
        let line = BufReader::new(process.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        Self { desk, process, url: line.split(' ').next_back().unwrap().to_owned() }
    }

    fn call(&self, function: &str, arguments: &str) -> Value {
        let client = Client::new(HttpTransport::new(&self.url));
        let (client, arguments) =
            (client.with_timeout(Duration::from_secs(60)), arguments.parse().unwrap());
        block_on(client.call(function, &arguments)).unwrap().result().clone()
    }

    /// A connection on which `text` has been sent.
    fn send(&self, text: &str) -> TcpStream {
        let mut stream = TcpStream::connect(self.url.split('/').nth(2).unwrap()).unwrap();
        stream.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
        stream.write_all(text.as_bytes()).unwrap();
        stream
    }
}

impl Drop for Mock {
    fn drop(&mut self) {
        let _ = (self.process.kill(), self.process.wait());
    }
}

fn request(start: &str, body: &str) -> String {
    let length = body.len();
    format!(
        "{start}\r\nhost: localhost\r\nconnection: close\r\ncontent-length: {length}\r\n\r\n{body}"
    )
}

fn response(mut stream: TcpStream) -> String {
    let mut text = String::new();
    stream.read_to_string(&mut text).unwrap();
    text
}

#[test]
fn stalled_and_broken_connections_lose_no_call() {
    let mock = Mock::start("");
    let whole = request("POST /api HTTP/1.1", r#"[{}, {"fn.count": {"of": 1}}]"#);
    let (mut sound, mut stalled) = (Vec::new(), Vec::new());
    for index in 0..200 {
        match index % 5 {
            0 => stalled.push((mock.send(&whole[..10]), 10)),
            1 => stalled.push((mock.send(&whole[..whole.len() - 5]), whole.len() - 5)),
            2 => drop(mock.send(&whole[..whole.len() - 5])),
            _ => sound.push(mock.send(&whole)),
        }
    }
    let verify = |times: usize| {
        let wanted = format!(
            r#"{{"call": {{"fn.count": {{}}}}, "count!": {{"Exact": {{"times": {times}}}}}}}"#
        );
        assert_eq!(mock.call("fn.verify_", &wanted).to_string(), r#"{"Ok_":{}}"#);
    };
    assert!(sound.into_iter().all(|it| response(it).contains(r#"{"Ok_":{"total":"#)));
    verify(80);
    for (mut stream, sent) in stalled {
        stream.write_all(&whole.as_bytes()[sent..]).unwrap();
        assert!(response(stream).contains(r#"{"Ok_":{"total":"#));
    }
    verify(160);
}

#[test]
fn a_page_on_loopback_may_call_it() {
    let mock = Mock::start("--path /v1");
    let start = "OPTIONS /v1 HTTP/1.1\r\norigin: http://localhost:3000\r\n\
                 access-control-request-headers: content-type";
    let answer = response(mock.send(&request(start, "")));
    assert!(answer.contains("allow-origin: http://localhost:3000"), "{answer}");
    assert!(answer.contains("allow-headers: content-type"), "{answer}");
    let answer = response(mock.send(&request("POST /api HTTP/1.1", "")));
    assert!(answer.contains("404") && answer.ends_with("the mock is at /v1\n"), "{answer}");
}

#[test]
fn another_page_or_host_is_refused_before_its_call_counts() {
    let mock = Mock::start("--allow-origin https://app.example");
    let call = |origin: &str, host: &str| {
        let text =
            request(&format!("POST /api HTTP/1.1{origin}"), r#"[{}, {"fn.count": {"of": 1}}]"#);
        response(mock.send(&text.replace("host: localhost", &format!("host: {host}"))))
    };
    for origin in [
        "https://other.example",
        "http://app.example",
        "https://app.example:8443",
        "http://localhost.other.example",
        "null",
    ] {
        let answer = call(&format!("\r\norigin: {origin}"), "localhost");
        assert!(
            answer.starts_with("HTTP/1.1 403") && !answer.contains("access-control"),
            "{answer}"
        );
    }
    for host in ["other.example", "other.example:8080", "127.0.0.1.other.example", "192.0.2.1"] {
        assert!(call("", host).starts_with("HTTP/1.1 403"), "{host}");
    }
    assert_eq!(mock.call("fn.verifyNoMoreInteractions_", "{}").to_string(), r#"{"Ok_":{}}"#);
    for origin in ["https://app.example", "http://127.0.0.1:5173", "http://[::1]:3000"] {
        let answer = call(&format!("\r\norigin: {origin}"), "[::1]:8080");
        assert!(
            answer.contains(&format!("allow-origin: {origin}")) && answer.contains("Ok_"),
            "{answer}"
        );
    }
}

#[test]
fn its_flags_choose_the_answers() {
    let answer = |flags| Mock::start(flags).call("fn.count", r#"{"of": 1}"#).to_string();
    assert_eq!(answer("--seed 4"), answer("--seed 4"));
    assert_eq!(answer("--stubs-only"), r#"{"ErrorNoMatchingStub_":{}}"#);
}

#[cfg(unix)]
#[test]
fn an_interrupt_stops_it_though_a_call_is_stalled() {
    let mut mock = Mock::start("");
    let _stalled = mock.send("POST /api HTTP/1.1\r\ncontent-length: 9\r\n\r\n[");
    let kill = format!("kill -INT {}", mock.process.id());
    assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    assert!(mock.process.wait().unwrap().success());
}

#[test]
fn a_fetched_schema_can_gate_a_deployment() {
    let mock = Mock::start("");
    let fetched = mock.desk.run(&format!("fetch {}", mock.url));
    assert_eq!(fetched.status, 0, "{fetched:?}");
    let desk = Desk::new()
        .with("live.telepact.json", fetched.out)
        .with("same.telepact.json", API)
        .with("new.telepact.json", API.replace(r#""of": "integer""#, r#""of": "string""#));
    assert_eq!(desk.run("compare live.telepact.json same.telepact.json").status, 0);
    assert_eq!(desk.run("compare live.telepact.json new.telepact.json").status, 1);

    let lost = desk.run(&format!("fetch {}/elsewhere", mock.url));
    assert!(lost.status == 2 && lost.out.is_empty() && lost.err.contains("404"), "{lost:?}");
}

#[test]
fn a_request_that_is_too_large_is_refused_unread() {
    let mock = Mock::start("");
    let start = "POST /api HTTP/1.1\r\nconnection: close\r\ncontent-length: 17000000\r\n\r\n";
    assert!(response(mock.send(start)).starts_with("HTTP/1.1 413"));
}
