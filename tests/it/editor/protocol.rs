//! `schemaglot lsp`, as an editor sees it.

use std::io::BufReader;
use std::process::{Child, ChildStdout};

use lsp_server::Message;
use serde_json::{Value, json};

use crate::download::{Server as Web, answer};
use crate::support::Desk;

pub(super) struct Editor<'a> {
    desk: &'a Desk,
    server: Child,
    inbox: BufReader<ChildStdout>,
}

impl<'a> Editor<'a> {
    pub(super) fn new(desk: &'a Desk, args: &str, capabilities: &Value) -> Self {
        let mut server = desk.command(args).spawn().unwrap();
        let inbox = BufReader::new(server.stdout.take().unwrap());
        let mut editor = Self { desk, server, inbox };
        let root = editor.uri("");
        editor.ask("initialize", &json!({"capabilities": capabilities, "rootUri": root}));
        editor
    }

    fn uri(&self, name: &str) -> String {
        format!("file://{}", self.desk.path(name).display())
    }

    fn send(&mut self, message: Value) {
        let message: Message = serde_json::from_value(message).unwrap();
        message.write(self.server.stdin.as_mut().unwrap()).unwrap();
    }

    fn wait_for(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        let next = || Some(json!(Message::read(&mut self.inbox).unwrap()?));
        std::iter::from_fn(next).find(is_wanted).unwrap()
    }

    fn ask(&mut self, method: &str, params: &Value) -> Value {
        self.send(json!({"id": 1, "method": method, "params": params}));
        self.wait_for(|it| it["id"] == 1)
    }

    fn ask_at(&mut self, method: &str, name: &str, position: &Value) -> Value {
        let params = json!({"textDocument": {"uri": self.uri(name)}, "position": position});
        self.ask(method, &params)["result"].take()
    }

    pub(super) fn open(&mut self, name: &str, text: &str) {
        let document = json!({"uri": self.uri(name), "languageId": "", "version": 0, "text": text});
        self.send(json!({"method": "textDocument/didOpen", "params": {"textDocument": document}}));
    }

    fn change(&mut self, name: &str, change: &Value) {
        let document = json!({"uri": self.uri(name), "version": 1});
        let params = json!({"textDocument": document, "contentChanges": [change]});
        self.send(json!({"method": "textDocument/didChange", "params": params}));
    }

    /// The next that are published for a file.
    pub(super) fn diagnostics(&mut self, name: &str) -> Vec<Value> {
        let uri = self.uri(name);
        let mut message = self.wait_for(|it| it["params"]["uri"] == uri);
        serde_json::from_value(message["params"]["diagnostics"].take()).unwrap()
    }
}

impl Drop for Editor<'_> {
    fn drop(&mut self) {
        drop((self.server.kill(), self.server.wait()));
    }
}

fn desk() -> Desk {
    let rule = r#"{"enum": ["fast", "${1:x}"], "description": "[a](https://example.com)"}"#;
    Desk::new().with("s.json", format!(r#"{{"properties": {{"mode": {rule}}}}}"#))
}

fn at(line: u32, character: u32) -> Value {
    json!({"line": line, "character": character})
}

const TEXT: &str = "{\"$schema\": \"s.json\",\r\n\"😀é\": 1, \"mode\": \"fats\"}\r\n";

#[test]
fn positions_are_in_the_units_that_were_agreed() {
    let desk = desk();
    for (encodings, start) in [(json!(["utf-16"]), 18), (json!(["utf-8", "utf-16"]), 21)] {
        let capabilities = json!({"general": {"positionEncodings": encodings}});
        let mut editor = Editor::new(&desk, "lsp", &capabilities);
        editor.open("d.json", TEXT);
        let range = json!({"start": at(1, start), "end": at(1, start + 6)});
        let found = editor.diagnostics("d.json");
        assert_eq!((found.len(), &found[0]["range"]), (1, &range));
        assert_eq!(found[0]["relatedInformation"][0]["location"]["uri"], editor.uri("s.json"));

        let params = json!({"textDocument": {"uri": editor.uri("d.json")}, "range": range});
        let actions = editor.ask("textDocument/codeAction", &params);
        let edit = &actions["result"][0]["edit"]["changes"][editor.uri("d.json")][0];
        editor.change("d.json", &json!({"range": edit["range"], "text": edit["newText"]}));
        assert_eq!(editor.diagnostics("d.json"), [Value::Null; 0]);
    }
}

#[test]
fn a_schemas_text_stays_text() {
    let desk = desk();
    let snippets =
        json!({"textDocument": {"completion": {"completionItem": {"snippetSupport": true}}}});
    let mut editor = Editor::new(&desk, "lsp", &snippets);
    editor.open("d.json", TEXT);
    let hover = editor.ask_at("textDocument/hover", "d.json", &at(1, 12));
    assert_eq!(hover["contents"]["kind"], "plaintext");
    let offers = editor.ask_at("textDocument/completion", "d.json", &at(1, 20));
    assert_eq!(offers[1]["textEdit"]["newText"], r#""\${1:x\}"$0"#);
}

#[test]
fn a_change_to_a_schema_checks_its_documents_again() {
    let desk = desk();
    let mut editor = Editor::new(&desk, "lsp", &json!({}));
    editor.open("d.json", TEXT);
    assert_eq!(editor.diagnostics("d.json").len(), 1);
    editor.open("s.json", r#"{"type": "object"}"#);
    assert_eq!(editor.diagnostics("d.json").len(), 0);
}

#[test]
fn a_bad_request_ends_nothing() {
    let desk = desk();
    let mut editor = Editor::new(&desk, "lsp", &json!({}));
    editor.open("d.json", TEXT);
    assert_eq!(editor.ask("no/such", &json!({}))["error"]["code"], -32601);
    let no_position = json!({"textDocument": {"uri": editor.uri("d.json")}});
    assert_eq!(editor.ask("textDocument/hover", &no_position)["error"]["code"], -32602);
    assert_eq!(editor.ask_at("textDocument/hover", "d.json", &at(99, 99)), Value::Null);
    assert_eq!(editor.ask_at("textDocument/hover", "closed.json", &at(0, 0)), Value::Null);

    assert_eq!(editor.ask("shutdown", &Value::Null)["result"], Value::Null);
    editor.send(json!({"method": "exit"}));
    assert!(editor.server.wait().unwrap().success());
}

#[test]
fn a_schema_that_does_not_come_holds_up_no_other_file() {
    let silent = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let desk = desk();
    let mut editor = Editor::new(&desk, "lsp --download --cache cache", &json!({}));
    let address = silent.local_addr().unwrap();
    editor.open("slow.json", &format!(r#"{{"$schema": "http://{address}/s.json"}}"#));
    let _connection = silent.accept().unwrap();

    let params = json!({"textDocument": {"uri": editor.uri("slow.json")}, "position": at(0, 1)});
    editor.send(json!({"id": 2, "method": "textDocument/completion", "params": params}));
    editor.send(json!({"method": "$/cancelRequest", "params": {"id": 2}}));
    assert_eq!(editor.wait_for(|it| it["id"] == 2)["error"]["code"], -32800);

    editor.open("d.json", TEXT);
    let first = editor.wait_for(|it| it["params"]["diagnostics"].is_array());
    assert_eq!(first["params"]["uri"], editor.uri("d.json"));
}

#[test]
fn it_connects_only_if_downloads_are_allowed() {
    let (desk, web) = (desk(), Web::start(&answer("200 OK", "", r#"{"type": "array"}"#)));
    let text = format!(r#"{{"$schema": "{}"}}"#, web.url);
    for (args, code, requests) in
        [("lsp", "unusable-schema", 0), ("lsp --download --cache cache", "wrong-type", 1)]
    {
        let mut editor = Editor::new(&desk, args, &json!({}));
        editor.open("d.json", &text);
        assert!(editor.diagnostics("d.json").iter().any(|it| it["code"] == code), "{args}");
        assert_eq!(web.requests.lock().unwrap().len(), requests);
    }
}
