//! A Telepact server without HTTP, against the Python package's and against serde_json alone.

use std::hint::black_box;
use std::process::Command;
use std::sync::Mutex;

use anyhow::{Result, ensure};
use fastrand::Rng;
use schemaglot::telepact::{Api, Server};
use schemaglot_telepact_sdk::{Binary, Client, block_on};
use serde::{Deserialize, Serialize};

use crate::measure::{Contestant, race, times};
use crate::table;

const SCHEMA: &str = r#"[
  {"struct.Line": {"sku": "string", "quantity": "integer", "price": "number"}},
  {"struct.Order": {"id": "integer", "customer": "string", "paid": "boolean", "lines": ["struct.Line"]}},
  {"fn.save": {"orders": ["struct.Order"]}, "->": [{"Ok_": {"orders": ["struct.Order"]}}]}
]"#;

#[derive(Deserialize, Serialize)]
struct Line {
    sku: String,
    quantity: i64,
    price: f64,
}

#[derive(Deserialize, Serialize)]
struct Order {
    id: i64,
    customer: String,
    paid: bool,
    lines: Vec<Line>,
}

#[derive(Deserialize, Serialize)]
struct Orders {
    orders: Vec<Order>,
}

#[derive(Deserialize, Serialize)]
struct Headers {}

#[derive(Deserialize, Serialize)]
enum Body {
    #[serde(rename = "fn.save")]
    Save(Orders),
    #[serde(rename = "Ok_")]
    Ok(Orders),
}

fn orders(count: usize) -> Orders {
    let random = &mut Rng::with_seed(0);
    let word = |random: &mut Rng| (0..random.usize(6..20)).map(|_| random.lowercase()).collect();
    let line = |random: &mut Rng| Line {
        sku: word(random),
        quantity: random.i64(1..20),
        price: f64::from(random.u16(..)) / 100.0,
    };
    let order = |_| Order {
        id: random.i64(0..1 << 32),
        customer: word(random),
        paid: random.bool(),
        lines: (0..random.usize(1..4)).map(|_| line(random)).collect(),
    };
    Orders { orders: (0..count).map(order).collect() }
}

/// What a client sends once it has the table of keys.
fn in_binary(server: &Server, orders: &Orders) -> Result<Vec<u8>> {
    let last = Mutex::new(Vec::new());
    let client = Client::new(async |request: Vec<u8>| {
        last.lock().expect("nothing panics").clone_from(&request);
        Ok(server.process(&request).await)
    });
    let (client, arguments) = (client.with_binary(true), schemaglot::Value::from_serde(orders)?);
    for _ in 0..2 {
        block_on(client.call("fn.save", &arguments))?;
    }
    Ok(last.into_inner()?)
}

fn with_serde_json(request: &[u8]) -> Option<Vec<u8>> {
    let (headers @ Headers {}, Body::Save(orders)) = serde_json::from_slice(request).ok()? else {
        return None;
    };
    serde_json::to_vec(&(headers, Body::Ok(orders))).ok()
}

/// Seconds for a call, if `cargo xtask bench` could install the package.
fn in_python(side: &str, request: &[u8]) -> Result<Option<f64>> {
    let Some(python) = std::env::var_os("BENCH_PYTHON") else { return Ok(None) };
    let folder = tempfile::tempdir()?;
    let paths = ["schema", "request"].map(|it| folder.path().join(it));
    std::fs::write(&paths[0], SCHEMA)?;
    std::fs::write(&paths[1], request)?;
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/telepact_peer.py");
    let output = Command::new(python).args([script, side]).args(paths).output()?;
    ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    Ok(Some(str::from_utf8(&output.stdout)?.trim().parse()?))
}

pub fn run(rounds: u32) -> Result<()> {
    let api = Api::new(&schemaglot::compile(SCHEMA)?)?;
    let server = Server::builder(api.clone())
        .with_handler("fn.save", async |_, orders: Orders| Ok(Body::Ok(orders)))
        .with_encoding(Binary::new)
        .build()?;
    let answer = |request: &[u8]| block_on(server.process(black_box(request)));
    let mut rows = Vec::new();
    for count in [1, 570] {
        let binary = in_binary(&server, &orders(count))?;
        let json = serde_json::to_vec(&(Headers {}, Body::Save(orders(count))))?;
        ensure!(Some(answer(&json)) == with_serde_json(&json), "the answers differ");
        let contestants: [Contestant<'_>; 3] = [
            Box::new(|| answer(&json).starts_with(br#"[{},{"Ok_""#)),
            // Only a success is in binary.
            Box::new(|| answer(&binary)[0] == 0x92),
            Box::new(|| black_box(with_serde_json(black_box(&json))).is_some()),
        ];
        let seconds = race(&contestants, rounds);
        for (name, request, ours, plain) in
            [("JSON", &json, seconds[0], Some(seconds[2])), ("binary", &binary, seconds[1], None)]
        {
            let python = in_python("server", request)?;
            let shown = |seconds: f64| format!("{:.1}", seconds * 1e6);
            rows.push(vec![
                format!("{} bytes of {name}", request.len()),
                shown(ours),
                python.map(shown).unwrap_or_default(),
                python.map(|it| times(it / ours)).unwrap_or_default(),
                plain.map(|it| times(ours / it)).unwrap_or_default(),
            ]);
        }
    }
    let header = ["request", "Schemaglot", "Python", "calls vs Python", "time vs serde_json"];
    table::print("A typed call without HTTP, in microseconds.", &header, &rows);
    clients(&api, rounds)
}

/// The client alone: its transport has the response at hand.
fn clients(api: &Api, rounds: u32) -> Result<()> {
    let (save, mut rows) = (api.function("fn.save").expect("the schema has it"), Vec::new());
    for count in [1, 570] {
        let (input, response) =
            (orders(count), serde_json::to_vec(&(Headers {}, Body::Ok(orders(count))))?);
        let (length, python) = (response.len(), in_python("client", &response)?);
        let client = Client::new(move |_| std::future::ready(Ok(response.clone())));
        let call = || matches!(block_on(save.call(&client, black_box(&input))), Ok(Body::Ok(_)));
        let (ours, shown) =
            (race(&[Box::new(call)], rounds)[0], |it: f64| format!("{:.1}", it * 1e6));
        rows.push(vec![
            format!("{length} bytes of JSON"),
            shown(ours),
            python.map(shown).unwrap_or_default(),
            python.map(|it| times(it / ours)).unwrap_or_default(),
        ]);
    }
    let header = ["response", "Schemaglot", "Python", "calls vs Python"];
    table::print("A typed client's call without a server, in microseconds.", &header, &rows);
    Ok(())
}
