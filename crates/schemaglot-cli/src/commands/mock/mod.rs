//! `schemaglot mock`

mod access;

use std::io;
use std::time::Duration;

use axum::Router;
use axum::body::{Body, HttpBody, to_bytes};
use axum::extract::Request;
use axum::http::header::{ALLOW, CONTENT_TYPE};
use axum::http::{Method, StatusCode};
use axum::response::{IntoResponse, Response};
use schemaglot::telepact::{Api, Edition, Server, Telepact};
use schemaglot::telepact_sdk::MockServer;
use schemaglot::{Diagnostic, Dialect};
use tokio::net::TcpListener;
use tokio::time::timeout;

use crate::Status;
use crate::args::Mock;
use crate::error::{CommandError, Exit};
use crate::output::{Printer, printing, produce};
use crate::schema::Schemas;
use access::Access;

/// How long a request's body may take to arrive.
const BODY_TIME: Duration = Duration::from_secs(60);
/// How long the calls that are under way have after Ctrl-C. A stalled one must not keep it running.
const GRACE_TIME: Duration = Duration::from_secs(1);

pub(super) fn run(args: &Mock, printer: &Printer) -> Result<Status, Exit> {
    let schema = Schemas::new(&args.target.options)?.prepare(&args.target.schema, printer)?;
    let mock = MockServer::builder(&schema)
        .with_seed(args.seed)
        .with_stubs_only(args.stubs_only)
        .build()?;
    // It serves the 2026 edition, which cannot say all that 2025 can.
    let conversion =
        Telepact::new().with_edition(Edition::V2026).write(Api::new(&schema)?.schema())?;
    printing(Status::Success, || printer.findings(conversion.warnings()))?;

    let address = format!("{}:{}", args.host, args.port);
    let failed = |error: io::Error| {
        Exit::from(Diagnostic::error(CommandError::CannotListen(
            (&address).into(),
            error.to_string(),
        )))
    };
    let runtime = tokio::runtime::Runtime::new().map_err(failed)?;
    let outcome = runtime.block_on(async {
        let listener = TcpListener::bind((args.host.as_str(), args.port)).await.map_err(failed)?;
        let stop = stop_signal().map_err(failed)?;
        produce(
            format!(
                "listening on http://{}{}\n",
                listener.local_addr().map_err(failed)?,
                args.path
            )
            .as_bytes(),
        )?;

        let (server, path) = (mock.server().clone(), args.path.clone());
        let access = Access::new(
            &args.host,
            listener.local_addr().map_err(failed)?.ip(),
            &args.allowed_origins,
        );
        let router = Router::new().fallback(async move |request: Request| {
            match access.admit(request.headers()) {
                Ok(permissions) => {
                    (permissions, answer(&server, &path, request).await).into_response()
                }
                Err(reason) => (StatusCode::FORBIDDEN, reason).into_response(),
            }
        });
        let (stopping, stopped) = tokio::sync::oneshot::channel::<()>();
        let serving =
            axum::serve(listener, router).with_graceful_shutdown(async { drop(stopped.await) });
        let serving = tokio::spawn(serving.into_future());
        stop.await;
        drop(stopping);
        let _ = timeout(GRACE_TIME, serving).await;
        Ok(Status::Success)
    });
    runtime.shutdown_background();
    outcome
}

async fn answer(server: &Server, path: &str, request: Request) -> Response {
    match *request.method() {
        _ if request.uri().path() != path => {
            (StatusCode::NOT_FOUND, format!("the mock is at {path}\n")).into_response()
        }
        Method::OPTIONS => StatusCode::NO_CONTENT.into_response(),
        Method::POST => call(server, request.into_body()).await,
        _ => (
            StatusCode::METHOD_NOT_ALLOWED,
            [(ALLOW, "POST, OPTIONS")],
            "a Telepact request is a POST\n",
        )
            .into_response(),
    }
}

async fn call(server: &Server, body: Body) -> Response {
    let limit = server.max_request_bytes();
    if body.size_hint().lower() > limit as u64 {
        let refusal = format!("the request is over the limit of {limit} bytes\n");
        return (StatusCode::PAYLOAD_TOO_LARGE, refusal).into_response();
    }
    match timeout(BODY_TIME, to_bytes(body, limit)).await {
        Ok(Ok(request)) => {
            // A large call takes long, and meanwhile other clients and Ctrl-C must be heard.
            let (server, runtime) = (server.clone(), tokio::runtime::Handle::current());
            let answering =
                tokio::task::spawn_blocking(move || runtime.block_on(server.process(&request)));
            let Ok(response) = answering.await else {
                return StatusCode::INTERNAL_SERVER_ERROR.into_response();
            };
            ([(CONTENT_TYPE, Server::content_type(&response))], response).into_response()
        }
        Ok(Err(_)) => {
            (StatusCode::BAD_REQUEST, format!("the request is cut off, or over {limit} bytes\n"))
                .into_response()
        }
        Err(_) => StatusCode::REQUEST_TIMEOUT.into_response(),
    }
}

/// It listens from the moment it is made, so no signal after the first line of output is missed.
#[cfg(unix)]
fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
    let (mut interrupt, mut terminate) =
        (signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?);
    Ok(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
        }
    })
}

#[cfg(not(unix))]
fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    Ok(async { drop(tokio::signal::ctrl_c().await) })
}
