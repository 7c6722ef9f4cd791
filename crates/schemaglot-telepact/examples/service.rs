//! A Telepact service on loopback that checks its requests and its responses.
//!
//! ```text
//! cargo run -p schemaglot-telepact --example service -- 8000
//! curl -d '[{}, {"fn.divide": {"x": 6, "y": 3}}]' http://127.0.0.1:8000/api
//! ```

use std::error::Error;

use axum::body::Bytes;
use axum::extract::State;
use axum::http::header::CONTENT_TYPE;
use axum::response::IntoResponse;
use axum::routing::{Router, post};
use schemaglot_telepact::value::Number;
use schemaglot_telepact::{Api, Refusal, Value};
use tokio::net::TcpListener;

const SCHEMA: &str = r#"
- ///: Divides one number by another.
  fn.divide:
    x: "number"
    y: "number"
  ->:
    - Ok_:
        result: "number"
    - ErrorNoQuotient: {}
"#;

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Box<dyn Error>> {
    let port = std::env::args().nth(1).map_or(Ok(0), |port| port.parse())?;
    let listener = TcpListener::bind(("127.0.0.1", port)).await?;
    println!("http://{}/api", listener.local_addr()?);
    Ok(axum::serve(listener, service()?).await?)
}

fn service() -> Result<Router, Box<dyn Error>> {
    let api = Api::new(&schemaglot_telepact::compile(SCHEMA)?)?;
    Ok(Router::new().route("/api", post(handle)).with_state(api))
}

async fn handle(State(api): State<Api>, message: Bytes) -> impl IntoResponse {
    let response =
        respond(&api, &message).unwrap_or_else(|refusal| format!("[{{}},{}]", refusal.reply()));
    ([(CONTENT_TYPE, "application/json")], response)
}

fn respond(api: &Api, message: &[u8]) -> Result<String, Refusal> {
    let request = api.check_request(message)?;
    let body = match request.function().name() {
        "fn.divide" => match divide(message) {
            Some(result) => format!(r#"{{"Ok_":{{"result":{result}}}}}"#),
            None => r#"{"ErrorNoQuotient":{}}"#.to_owned(),
        },
        "fn.ping_" => r#"{"Ok_":{}}"#.to_owned(),
        _ => r#"{"ErrorUnknown_":{"caseId":"not-implemented"}}"#.to_owned(),
    };
    let response = format!("[{{}},{body}]");
    request.check_response(response.as_bytes())?;
    Ok(response)
}

fn divide(message: &[u8]) -> Option<Number> {
    let message: Value = str::from_utf8(message).ok()?.parse().ok()?;
    let argument = |name: &str| message[1]["fn.divide"][name].as_number()?.to_f64();
    Number::from_f64(argument("x")? / argument("y")?)
}

#[cfg(test)]
mod tests {
    use std::io::{Read, Write};
    use std::net::{SocketAddr, TcpStream};

    fn post(address: SocketAddr, body: &str) -> String {
        let mut stream = TcpStream::connect(address).unwrap();
        let head = "POST /api HTTP/1.1\r\nHost: localhost\r\nConnection: close";
        write!(stream, "{head}\r\nContent-Length: {}\r\n\r\n{body}", body.len()).unwrap();
        let mut response = String::new();
        stream.read_to_string(&mut response).unwrap();
        response.split_once("\r\n\r\n").unwrap().1.to_owned()
    }

    #[tokio::test]
    async fn answers_over_a_real_connection() {
        let listener = super::TcpListener::bind("127.0.0.1:0").await.unwrap();
        let address = listener.local_addr().unwrap();
        tokio::spawn(axum::serve(listener, super::service().unwrap()).into_future());
        for (request, body) in [
            (r#"[{},{"fn.divide":{"x":6,"y":3}}]"#, r#"{"Ok_":{"result":2.0}}"#),
            (r#"[{},{"fn.divide":{"x":6,"y":0}}]"#, r#"{"ErrorNoQuotient":{}}"#),
            ("{", r#"{"ErrorParseFailure_":{"reasons":[{"ExpectedJsonArrayOfTwoObjects":{}}]}}"#),
            (
                r#"[{},{"fn.divide":{"x":6}}]"#,
                r#"{"ErrorInvalidRequestBody_":{"cases":[{"path":["fn.divide"],"reason":{"RequiredObjectKeyMissing":{"key":"y"}}}]}}"#,
            ),
        ] {
            let response =
                tokio::task::spawn_blocking(move || post(address, request)).await.unwrap();
            assert_eq!(response, format!("[{{}},{body}]"));
        }
    }
}
