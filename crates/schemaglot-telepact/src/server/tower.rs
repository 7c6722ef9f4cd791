//! A server as a `tower` service, which is one route in axum, hyper or the like.

use std::convert::Infallible;
use std::pin::Pin;
use std::task::{Context, Poll};

use bytes::Bytes;
use http::header::{ALLOW, CONTENT_TYPE};
use http::{HeaderName, HeaderValue, Method, Request, Response, StatusCode};
use http_body::Body;
use http_body_util::{BodyExt, Full, LengthLimitError, Limited};

use super::{HandlerError, Server};
use crate::value::Object;

type Answer = Response<Full<Bytes>>;

fn answer(status: StatusCode, (name, value): (HeaderName, &'static str), body: Bytes) -> Answer {
    let mut response = Response::new(Full::new(body));
    *response.status_mut() = status;
    response.headers_mut().insert(name, HeaderValue::from_static(value));
    response
}

/// It takes a `POST` of at most [`max_request_bytes`](Server::max_request_bytes). A handler gets the request's
/// [`Parts`](http::request::Parts) from [`Call::context`](crate::Call::context).
impl<B> tower_service::Service<Request<B>> for Server
where
    B: Body<Data: Send, Error: Into<HandlerError>> + Send + 'static,
{
    type Response = Answer;
    type Error = Infallible;
    type Future = Pin<Box<dyn Future<Output = Result<Answer, Infallible>> + Send>>;

    fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), Infallible>> {
        Poll::Ready(Ok(()))
    }

    fn call(&mut self, request: Request<B>) -> Self::Future {
        let (server, (parts, body)) = (self.clone(), request.into_parts());
        let body: Pin<Box<dyn Future<Output = Result<_, HandlerError>> + Send>> =
            Box::pin(Limited::new(body, self.max_request_bytes()).collect());
        Box::pin(async move {
            if parts.method != Method::POST {
                return Ok(answer(StatusCode::METHOD_NOT_ALLOWED, (ALLOW, "POST"), Bytes::new()));
            }
            let message = match body.await.map(|it| it.to_bytes()) {
                Ok(request) => server.process_with_context(&request, Object::new(), parts).await,
                Err(error) if error.is::<LengthLimitError>() => {
                    server.send_json(None, server.too_large())
                }
                Err(error) => {
                    let plain = (CONTENT_TYPE, "text/plain; charset=utf-8");
                    return Ok(answer(StatusCode::BAD_REQUEST, plain, error.to_string().into()));
                }
            };
            Ok(answer(StatusCode::OK, (CONTENT_TYPE, Self::content_type(&message)), message.into()))
        })
    }
}
