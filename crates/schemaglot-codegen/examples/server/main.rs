//! A Telepact API behind axum, on loopback. It prints its URL.
//!
//! `api.rs` is what `schemaglot generate notes.telepact.yaml` writes.

#[rustfmt::skip]
#[allow(unreachable_pub)]
mod api;

use std::sync::Mutex;

use api::{AddInput, AddOutput, Auth, ListInput, ListOutput, Note};
use schemaglot::telepact::{Call, Denial, HandlerError};
use schemaglot::telepact_sdk::Binary;

#[derive(Default)]
struct Notes(Mutex<Vec<Note>>);

impl api::Service for Notes {
    type Caller = String;

    async fn authenticate(&self, Auth::Token { secret }: Auth) -> Result<String, HandlerError> {
        if secret == "open sesame" {
            Ok("Ada".to_owned())
        } else {
            Err(Denial::new("a wrong token").into())
        }
    }

    async fn add(&self, call: Call<String>, input: AddInput) -> Result<AddOutput, HandlerError> {
        let AddInput { title, attachment } = input;
        if title.is_empty() {
            return Ok(AddOutput::ErrorNoTitle {});
        }
        let author = call.caller().clone();
        self.0.lock().unwrap().push(Note { author, title, attachment, marks: Vec::new() });
        Ok(AddOutput::Ok {})
    }

    async fn list(&self, _: Call<String>, _: ListInput) -> Result<ListOutput, HandlerError> {
        Ok(ListOutput::Ok { notes: self.0.lock().unwrap().clone() })
    }
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let server = api::server(Notes::default())
        .with_encoding(Binary::new)
        .with_error_hook(|it| eprintln!("{it}"))
        .build()?;
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await?;
    println!("http://{}/api", listener.local_addr()?);
    Ok(axum::serve(listener, axum::Router::new().route_service("/api", server)).await?)
}
