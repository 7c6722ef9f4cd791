//! Our side of `xtask/telepact_calls.py`: a server of the echo service, or a client of one.

use axum::body::Bytes;
use axum::routing::{Router, post};
use schemaglot::Value;
use schemaglot::telepact::{Api, HandlerError, Server};
use schemaglot::telepact_sdk::{Client, HttpTransport, block_on};
use schemaglot_tests::echo;

#[tokio::main(flavor = "current_thread")]
async fn serve(server: Server) -> Result<(), HandlerError> {
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await?;
    println!("http://{}/api", listener.local_addr()?);
    let handle = async move |request: Bytes| server.process(&request).await;
    Ok(axum::serve(listener, Router::new().route("/api", post(handle))).await?)
}

fn call(api: &Api, url: &str, mode: &str, count: usize) -> Result<(), HandlerError> {
    let client = Client::new(HttpTransport::new(url));
    let client = client.with_binary(mode != "json").with_packing(mode == "packed");
    let function = api.function("fn.echo").ok_or("the schema has no `fn.echo`")?;
    for sent in echo::arguments(api, 1).take(count) {
        let result: Value =
            block_on(function.call(&client, &sent)).map_err(|it| format!("{sent} gave: {it}"))?;
        if !echo::is_same(&result["Ok_"], &sent) {
            return Err(format!("{sent} came back as {result}").into());
        }
    }
    Ok(())
}

fn main() -> Result<(), HandlerError> {
    match &Vec::from_iter(std::env::args().skip(1))[..] {
        [schema] => serve(echo::server(&schemaglot::load(schema)?)),
        [schema, url, mode, count] => {
            call(&Api::new(&schemaglot::load(schema)?)?, url, mode, count.parse()?)
        }
        _ => Err("usage: peer SCHEMA [URL json|binary|packed COUNT]".into()),
    }
}
