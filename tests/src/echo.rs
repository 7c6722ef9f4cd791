//! A Telepact service that answers with its arguments, in JSON and in binary.

use std::sync::Mutex;

use fastrand::Rng;
use schemaglot::analysis::Sampler;
use schemaglot::telepact::{Api, Response, Server, StandardError};
use schemaglot::telepact_sdk::{Binary, Client, block_on};
use schemaglot::{Schema, Value};

/// The service's schema.
pub const SCHEMA: &str = include_str!("echo.telepact.json");

/// A server for any schema whose one function is `fn.echo`.
pub fn server(schema: &Schema) -> Server {
    Server::builder(Api::new(schema).unwrap())
        .with_handler("fn.echo", async |_, it: Value| Ok(Value::object([("Ok_", it)])))
        .with_encoding(Binary::new)
        .build()
        .unwrap()
}

/// Valid arguments without end.
pub fn arguments(api: &Api, seed: u64) -> impl Iterator<Item = Value> + use<> {
    let types = api.function("fn.echo").unwrap().arguments();
    let mut sampler = Sampler::new(types.schema()).unwrap().with_seed(seed);
    std::iter::repeat_with(move || sampler.next_valid().unwrap().parse().unwrap())
}

/// Equality that takes a number for the float that it is sent as, and keys in any order.
pub fn is_same(one: &Value, other: &Value) -> bool {
    match (one, other) {
        (Value::Number(one), Value::Number(other)) => match (one.to_i64(), other.to_i64()) {
            (Some(one), Some(other)) if one == other => true,
            _ => {
                let texts = [one, other].map(ToString::to_string);
                texts.iter().any(|it| it.contains(['.', 'e', 'E']))
                    && texts[0].parse::<f64>() == texts[1].parse()
            }
        },
        (Value::Array(one), Value::Array(other)) => {
            one.len() == other.len() && one.iter().zip(other).all(|(a, b)| is_same(a, b))
        }
        (Value::Object(one), Value::Object(other)) => {
            one.len() == other.len()
                && one.iter().all(|(key, a)| other.get(key).is_some_and(|b| is_same(a, b)))
        }
        _ => one == other,
    }
}

/// The service, with what it takes to damage its binary messages.
#[derive(Debug)]
pub struct Echo {
    server: Server,
    checksum: i64,
    /// Sound requests and responses. The first response has the table of keys.
    messages: Vec<Vec<u8>>,
}

impl Default for Echo {
    fn default() -> Self {
        let schema = schemaglot::compile(SCHEMA).unwrap();
        let (api, server) = (Api::new(&schema).unwrap(), server(&schema));
        let messages = Mutex::new(Vec::new());
        let client = Client::new(async |request: Vec<u8>| {
            let response = server.process(&request).await;
            messages.lock().unwrap().extend([request, response.clone()]);
            Ok(response)
        });
        for (index, it) in arguments(&api, 0).take(40).enumerate() {
            let client = client.clone().with_binary(true).with_packing(index % 2 == 1);
            block_on(client.call("fn.echo", &it)).unwrap();
        }
        let mut messages = messages.into_inner().unwrap();
        // That request asked for the table, in JSON.
        messages.remove(0);
        Self { checksum: Binary::new(&api).checksum(), server, messages }
    }
}

impl Echo {
    /// Some sound message.
    pub fn message(&self, random: &mut Rng) -> Vec<u8> {
        random.choice(&self.messages).unwrap().clone()
    }

    /// A packed message with sound headers.
    pub fn with_body(&self, body: &[u8]) -> Vec<u8> {
        let checksum = self.checksum.to_be_bytes();
        [&b"\x92\x82\xa5@pac_\xc3\xa5@bin_\x91\xd3"[..], &checksum, body].concat()
    }

    /// What the server answers to any bytes.
    pub fn answer(&self, request: &[u8]) -> Vec<u8> {
        block_on(self.server.process(request))
    }

    /// The server answers `message` with one that a client can read, and blames itself for nothing.
    /// A client that gets `message` as its response does not panic.
    pub fn survives(&self, message: &[u8]) {
        let _ = self.read(message);
        let response = self.read(&self.answer(message)).expect("the answer can be read");
        let error = response.standard_error();
        assert!(
            !matches!(
                error,
                Some(StandardError::Unknown(_) | StandardError::InvalidResponseBody(_))
            ),
            "{error:?}"
        );
    }

    /// What a client that knows the table makes of a response.
    fn read(&self, response: &[u8]) -> Result<Response, schemaglot::telepact::CallError> {
        let client = Client::new(async |request: Vec<u8>| {
            Ok(if request.starts_with(b"[") { self.messages[0].clone() } else { response.to_vec() })
        });
        let (client, nothing) = (client.with_binary(true), "{}".parse().unwrap());
        block_on(client.call("fn.ping_", &nothing))?;
        block_on(client.call("fn.ping_", &nothing))
    }
}
