//! `schemaglot fetch`

use std::time::Duration;

use schemaglot::telepact_sdk::{Client, HttpTransport, block_on};
use schemaglot::value::Object;
use schemaglot::{Diagnostic, Value};

use crate::Status;
use crate::args::Fetch;
use crate::error::{CommandError, Exit};
use crate::output::produce;

pub(super) fn run(args: &Fetch) -> Result<Status, Exit> {
    let definitions =
        definitions(args).map_err(|reason| Diagnostic::error(CommandError::FetchFailed(reason)))?;
    produce(format!("{definitions:#}\n").as_bytes())
}

fn definitions(args: &Fetch) -> Result<Value, String> {
    if !args.url.starts_with("http://") && !args.url.starts_with("https://") {
        return Err("a URL starts with `http://` or `https://`".to_owned());
    }
    let transport = args
        .headers
        .iter()
        .fold(HttpTransport::new(&args.url), |it, (name, value)| it.with_header(name, value));
    let client = Client::new(transport).with_timeout(Duration::from_secs(args.timeout));
    let response =
        block_on(client.call("fn.api_", &Object::new().into())).map_err(|it| it.to_string())?;
    match (&response.result()["Ok_"]["api"], response.standard_error()) {
        (definitions @ Value::Array(_), _) => Ok(definitions.clone()),
        (_, Some(error)) => Err(error.to_string()),
        _ => Err(format!("the service answered `{}` with no list of definitions", response.tag())),
    }
}
