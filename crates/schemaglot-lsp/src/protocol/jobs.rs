//! The work that is done beside the loop of messages, so that a slow schema holds up nothing else.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex};
use std::thread;

use foldhash::{HashMap, HashSet};
use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response, ResponseError};
use serde_json::{Value, json};

use super::requests::{Subject, error};
use crate::workspace::lock;

const PANIC: &str = "Schemaglot has failed here, which is a bug";

/// What is to become of a file whose check is running.
enum Next {
    Publish,
    /// The outcome is stale, and this version is to be checked instead.
    Check(Subject, i32),
    Closed,
}

pub(super) struct Jobs {
    send: Box<dyn Fn(Message) + Send + Sync>,
    /// The requests that have been neither answered nor cancelled.
    open_requests: Mutex<HashSet<RequestId>>,
    checks: Mutex<HashMap<String, Next>>,
}

impl Jobs {
    pub(super) fn new(send: impl Fn(Message) + Send + Sync + 'static) -> Arc<Self> {
        Arc::new(Self {
            send: Box::new(send),
            open_requests: Mutex::default(),
            checks: Mutex::default(),
        })
    }

    pub(super) fn respond(&self, id: RequestId, response_result: Result<Value, ResponseError>) {
        (self.send)(Response { id, response_result }.into());
    }

    /// Sends a request whose answer is of no interest.
    pub(super) fn ask(&self, method: &str, params: Value) {
        (self.send)(
            Request { id: method.to_owned().into(), method: method.to_owned(), params }.into(),
        );
    }

    pub(super) fn answer(self: &Arc<Self>, request: Request, subject: Subject) {
        lock(&self.open_requests).insert(request.id.clone());
        let jobs = Arc::clone(self);
        thread::spawn(move || {
            let answer =
                catch_unwind(AssertUnwindSafe(|| subject.answer(&request.method, &request.params)));
            jobs.conclude(
                request.id,
                answer.unwrap_or_else(|_| Err(error(ErrorCode::InternalError, PANIC))),
            );
        });
    }

    pub(super) fn cancel(&self, id: RequestId) {
        self.conclude(id, Err(error(ErrorCode::RequestCanceled, "it has been cancelled")));
    }

    fn conclude(&self, id: RequestId, outcome: Result<Value, ResponseError>) {
        if lock(&self.open_requests).remove(&id) {
            self.respond(id, outcome);
        }
    }

    /// A file has one check at a time. The versions that are typed meanwhile are never checked, but for the last.
    pub(super) fn check(self: &Arc<Self>, subject: Subject, version: i32) {
        let (uri, jobs) = (subject.uri.clone(), Arc::clone(self));
        if lock(&self.checks).insert(uri.clone(), Next::Check(subject, version)).is_none() {
            thread::spawn(move || jobs.keep_checking(&uri));
        }
    }

    fn keep_checking(&self, uri: &str) {
        let mut outcome = Value::Null;
        loop {
            let mut checks = lock(&self.checks);
            match checks.insert(uri.to_owned(), Next::Publish) {
                Some(Next::Check(subject, version)) => {
                    drop(checks);
                    let all = catch_unwind(AssertUnwindSafe(|| subject.diagnostics())).unwrap_or_else(|_| {
                        vec![json!({"range": super::positions::Extent::default(), "message": PANIC})]
                    });
                    outcome = json!({"uri": uri, "version": version, "diagnostics": all});
                }
                last => {
                    checks.remove(uri);
                    if matches!(last, Some(Next::Publish)) {
                        self.publish(outcome);
                    }
                    return;
                }
            }
        }
    }

    pub(super) fn clear(&self, uri: &str) {
        let mut checks = lock(&self.checks);
        checks.get_mut(uri).into_iter().for_each(|next| *next = Next::Closed);
        self.publish(json!({"uri": uri, "diagnostics": []}));
    }

    fn publish(&self, params: Value) {
        (self.send)(
            Notification { method: "textDocument/publishDiagnostics".to_owned(), params }.into(),
        );
    }
}
