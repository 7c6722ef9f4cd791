//! A server for `cargo xtask interop`. Each line of input is a schema's path, a request in
//! hexadecimal, and what the handler answers. Each line of output is the response.

use std::collections::HashMap;
use std::pin::pin;
use std::sync::{Arc, Mutex};
use std::task::{Context, Poll, Waker};

use schemaglot::telepact::{Api, HandlerError, Server};
use schemaglot::{Loader, Value};

fn server(path: &str, answer: &Arc<Mutex<Value>>) -> Result<Server, HandlerError> {
    let schema = Loader::new().with_dialect("telepact-2026").load(path)?;
    let api = Api::new(&schema)?;
    let hook = async |it: Value| {
        if it.to_string().len().is_multiple_of(5) { Err("refused".into()) } else { Ok(()) }
    };
    let mut builder = match schema.entry("union.Auth_") {
        Ok(_) => Server::builder_with_auth(api.clone(), hook),
        Err(_) => Server::builder(api.clone()),
    };
    for name in
        api.functions().map(|it| it.name()).filter(|it| !matches!(*it, "fn.ping_" | "fn.api_"))
    {
        let answer = Arc::clone(answer);
        builder = builder.with_handler(name, move |_, _: Value| {
            let answer = answer.lock().unwrap().clone();
            async move { if answer == Value::Null { Err("it fails".into()) } else { Ok(answer) } }
        });
    }
    Ok(builder.build()?)
}

fn main() -> Result<(), HandlerError> {
    let (mut servers, answer) = (HashMap::new(), Arc::default());
    for line in std::io::stdin().lines() {
        let line: Value = line?.parse()?;
        let (path, hex) =
            line[0].as_str().zip(line[1].as_str()).ok_or("a line starts with two strings")?;
        let request = (0..hex.len())
            .step_by(2)
            .map(|at| u8::from_str_radix(&hex[at..at + 2], 16))
            .collect::<Result<Vec<u8>, _>>()?;
        if !servers.contains_key(path) {
            servers.insert(path.to_owned(), server(path, &answer)?);
        }
        *answer.lock().unwrap() = line[2].clone();
        let Poll::Ready(response) =
            pin!(servers[path].process(&request)).poll(&mut Context::from_waker(Waker::noop()))
        else {
            return Err("no handler here waits".into());
        };
        println!("{}", String::from_utf8(response)?);
    }
    Ok(())
}
