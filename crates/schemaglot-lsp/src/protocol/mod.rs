//! The Language Server Protocol: one loop that keeps the texts, and hands all other work to [`jobs`].

mod client;
mod jobs;
mod positions;
mod requests;

use std::io::{self, BufRead, Write};
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use foldhash::HashMap;
use lsp_server::{ErrorCode, Message, Notification, Request, ResponseError};
use schemaglot::ir::Setting;
use serde_json::{Value, json};

use crate::workspace::{lock, real_path};
use crate::{File, Workspace};
use client::{Client, path_of, stand_in_for};
use jobs::Jobs;
use positions::{Extent, Lines};
use requests::{Spelling, Subject, error, field};

/// The files that can be schemas or settings.
const WATCHED: &str = "**/*.{json,yaml,yml,toml,medea}";

/// Serves an editor until it says `exit` or goes away. It tells whether the editor has asked it to shut down first.
///
/// `spelling` gives the names that findings use for settings.
///
/// # Errors
///
/// Fails if the input cannot be read, or is not the protocol.
pub fn serve(
    workspace: Workspace,
    spelling: fn(Setting) -> Option<&'static str>,
    mut input: impl BufRead,
    output: impl Write + Send + 'static,
) -> io::Result<bool> {
    let output = Mutex::new(output);
    // If the editor has gone, the input ends too.
    let jobs = Jobs::new(move |message| drop(message.write(&mut *lock(&output))));
    let (open, uris, folders) = Default::default();
    let mut server = Server {
        workspace,
        spelling,
        jobs,
        client: None,
        open,
        uris,
        folders,
        is_shut_down: false,
    };
    while let Some(message) = Message::read(&mut input)? {
        match message {
            Message::Request(request) => server.request(request),
            Message::Notification(it) if it.method == "exit" => break,
            // A notification cannot be answered, so a malformed one is passed over.
            Message::Notification(notification) => drop(server.notification(notification)),
            Message::Response(_) => {}
        }
    }
    Ok(server.is_shut_down)
}

struct Server {
    workspace: Workspace,
    spelling: Spelling,
    jobs: Arc<Jobs>,
    /// There is none before `initialize`.
    client: Option<Client>,
    /// Each file and its version, by its URI.
    open: HashMap<String, (File, i32)>,
    uris: Arc<HashMap<PathBuf, String>>,
    folders: Vec<PathBuf>,
    is_shut_down: bool,
}

fn folders_in(list: &Value) -> impl Iterator<Item = PathBuf> {
    list.as_array().into_iter().flatten().filter_map(|it| path_of(it["uri"].as_str()?))
}

impl Server {
    fn request(&mut self, request: Request) {
        let (params, uri) = (&request.params, request.params["textDocument"]["uri"].as_str());
        let outcome = match &*request.method {
            "initialize" => {
                self.folders = folders_in(&params["workspaceFolders"]).collect();
                self.folders.extend(params["rootUri"].as_str().and_then(path_of));
                self.workspace.set_folders(self.folders.clone());
                Ok(self.client.insert(Client::new(&params["capabilities"])).greeting())
            }
            _ if self.client.is_none() => {
                Err(error(ErrorCode::ServerNotInitialized, "send `initialize` first"))
            }
            _ if self.is_shut_down => {
                Err(error(ErrorCode::InvalidRequest, "the server has been shut down"))
            }
            "shutdown" => {
                self.is_shut_down = true;
                Ok(Value::Null)
            }
            _ if let Some(subject) = uri.and_then(|it| self.subject(it)) => {
                return self.jobs.answer(request, subject);
            }
            _ if uri.is_some() => Ok(Value::Null),
            other => Err(error(ErrorCode::MethodNotFound, format!("unknown method {other}"))),
        };
        self.jobs.respond(request.id, outcome);
    }

    fn notification(
        &mut self,
        Notification { method, params }: Notification,
    ) -> Result<(), ResponseError> {
        let Some(client) = self.client else { return Ok(()) };
        let document = &params["textDocument"];
        let uri = || field::<String>(document, "uri");
        match &*method {
            "initialized" if client.can_watch_files => self.jobs.ask(
                "client/registerCapability",
                json!({"registrations": [{
                    "id": "files",
                    "method": "workspace/didChangeWatchedFiles",
                    "registerOptions": {"watchers": [{"globPattern": WATCHED}]},
                }]}),
            ),
            "textDocument/didOpen" => {
                let (uri, text) = (uri()?, field::<String>(document, "text")?);
                let path = path_of(&uri).unwrap_or_else(|| {
                    stand_in_for(&uri, document["languageId"].as_str().unwrap_or_default())
                });
                let is_needed = self.workspace.is_needed(&path);
                Arc::make_mut(&mut self.uris).insert(real_path(&path), uri.clone());
                let file = self.workspace.open(&path, text.into());
                self.open.insert(uri.clone(), (file, field(document, "version")?));
                self.check(&uri, is_needed);
            }
            "textDocument/didChange" => {
                let uri = uri()?;
                let Some((file, version)) = self.open.get_mut(&uri) else { return Ok(()) };
                let is_needed = self.workspace.is_needed(file.path());
                *file =
                    file.changed(edited(file.text(), &params["contentChanges"], client)?.into());
                *version = field(document, "version")?;
                self.check(&uri, is_needed);
            }
            "textDocument/didClose" => {
                let uri = uri()?;
                let Some((file, _)) = self.open.remove(&uri) else { return Ok(()) };
                let is_needed = self.workspace.is_needed(file.path());
                Arc::make_mut(&mut self.uris).retain(|_, it| *it != uri);
                self.workspace.close(file.path());
                self.jobs.clear(&uri);
                self.check(&uri, is_needed);
            }
            "workspace/didChangeWorkspaceFolders" => {
                let removed = Vec::from_iter(folders_in(&params["event"]["removed"]));
                self.folders.retain(|it| !removed.contains(it));
                self.folders.extend(folders_in(&params["event"]["added"]));
                self.workspace.set_folders(self.folders.clone());
                self.check("", true);
            }
            // A new file may be a part of a schema, or a definition for Kubernetes.
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => {
                self.workspace.forget();
                self.check("", true);
            }
            "$/cancelRequest" => self.jobs.cancel(field(&params, "id")?),
            _ => {}
        }
        Ok(())
    }

    fn subject(&self, uri: &str) -> Option<Subject> {
        let (file, uris) = (self.open.get(uri)?.0.clone(), Arc::clone(&self.uris));
        Some(Subject {
            file,
            uri: uri.to_owned(),
            client: self.client?,
            spelling: self.spelling,
            uris,
        })
    }

    /// Checks the file that has changed, and perhaps all the others.
    fn check(&mut self, changed: &str, affects_others: bool) {
        let mut uris = vec![changed.to_owned()];
        for (uri, (file, _)) in self.open.iter_mut().filter(|it| affects_others && it.0 != changed)
        {
            *file = file.refreshed();
            uris.push(uri.clone());
        }
        for subject in uris.iter().filter_map(|it| self.subject(it)) {
            let version = self.open[&subject.uri].1;
            self.jobs.check(subject, version);
        }
    }
}

fn edited(text: &str, changes: &Value, client: Client) -> Result<String, ResponseError> {
    let mut text = text.to_owned();
    for change in changes.as_array().into_iter().flatten() {
        let extent: Option<Extent> = field(change, "range")?;
        let bytes =
            extent.map_or(0..text.len(), |it| Lines::new(&text, client.counts_in_utf8).bytes(it));
        text.replace_range(bytes, change["text"].as_str().unwrap_or_default());
    }
    Ok(text)
}
