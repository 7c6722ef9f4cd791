//! What the editor can do, and how it names files.

use std::path::PathBuf;

use serde_json::{Value, json};
use url::Url;

#[derive(Clone, Copy)]
pub(super) struct Client {
    pub(super) counts_in_utf8: bool,
    pub(super) has_snippets: bool,
    pub(super) can_watch_files: bool,
}

impl Client {
    pub(super) fn new(capabilities: &Value) -> Self {
        let has = |pointer| capabilities.pointer(pointer) == Some(&Value::Bool(true));
        let encodings =
            capabilities.pointer("/general/positionEncodings").and_then(Value::as_array);
        Self {
            counts_in_utf8: encodings.is_some_and(|all| all.iter().any(|it| it == "utf-8")),
            has_snippets: has("/textDocument/completion/completionItem/snippetSupport"),
            can_watch_files: has("/workspace/didChangeWatchedFiles/dynamicRegistration"),
        }
    }

    /// The answer to `initialize`.
    pub(super) fn greeting(self) -> Value {
        const INCREMENTAL: u8 = 2;
        json!({
            "serverInfo": {"name": "schemaglot", "version": env!("CARGO_PKG_VERSION")},
            "capabilities": {
                "positionEncoding": if self.counts_in_utf8 { "utf-8" } else { "utf-16" },
                "textDocumentSync": {"openClose": true, "change": INCREMENTAL, "save": true},
                "completionProvider": {"triggerCharacters": ["\"", "$", "."]},
                "hoverProvider": true,
                "definitionProvider": true,
                "referencesProvider": true,
                "renameProvider": {"prepareProvider": true},
                "documentSymbolProvider": true,
                "codeActionProvider": {"codeActionKinds": ["quickfix"]},
                "documentFormattingProvider": true,
                "workspace": {"workspaceFolders": {"supported": true, "changeNotifications": true}},
            },
        })
    }
}

pub(super) fn path_of(uri: &str) -> Option<PathBuf> {
    Url::parse(uri).ok().filter(|it| it.scheme() == "file")?.to_file_path().ok()
}

/// A text that is in no file gets a name in the working directory, which ends with that of its language.
pub(super) fn stand_in_for(uri: &str, language: &str) -> PathBuf {
    let name =
        String::from_iter(uri.chars().map(|it| if it.is_ascii_alphanumeric() { it } else { '-' }));
    std::env::current_dir()
        .unwrap_or_default()
        .join(name)
        .with_extension(language.replace(['/', '\\'], "-"))
}
