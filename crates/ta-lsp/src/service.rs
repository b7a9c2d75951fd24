//! Wrappers that make `shutdown`, `exit` and hanging up work as the protocol says.

use std::pin::Pin;
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::{Context, Poll};
use std::time::Duration;
use tokio::io::{AsyncRead, ReadBuf};
use tokio::sync::Notify;
use tower_lsp::jsonrpc::Request;
use tower_service::Service;

/// Time for the last answers to be written.
const LAST_WORDS: Duration = Duration::from_millis(50);

/// Time for open requests once the input has closed, which a script may still be waiting for.
const LAST_REQUESTS: Duration = Duration::from_secs(2);

pub(crate) struct Lifecycle<S> {
    inner: S,
    ending: Arc<Ending>,
}

#[derive(Default)]
pub(crate) struct Ending {
    is_shut_down: AtomicBool,
    exit: Notify,
    hang_up: Notify,
}

/// Read after the input, to learn of its end.
pub(crate) struct EndOfInput(pub(crate) Arc<Ending>);

impl AsyncRead for EndOfInput {
    fn poll_read(
        self: Pin<&mut Self>,
        _: &mut Context<'_>,
        _: &mut ReadBuf<'_>,
    ) -> Poll<std::io::Result<()>> {
        self.0.hang_up.notify_one();
        Poll::Ready(Ok(()))
    }
}

impl Ending {
    /// Waits for the end. On its own, tower-lsp goes on until its input has closed and every
    /// request is answered.
    pub(crate) async fn exit(&self) {
        let grace = tokio::select! {
            biased;
            () = self.exit.notified() => LAST_WORDS,
            () = self.hang_up.notified() => LAST_REQUESTS,
        };
        tokio::time::sleep(grace).await;
    }

    pub(crate) fn code(&self) -> ExitCode {
        if self.is_shut_down.load(Ordering::Relaxed) {
            ExitCode::SUCCESS
        } else {
            ExitCode::FAILURE
        }
    }
}

impl<S> Lifecycle<S> {
    pub(crate) fn new(inner: S) -> (Self, Arc<Ending>) {
        let ending = Arc::<Ending>::default();
        (Self { inner, ending: ending.clone() }, ending)
    }
}

impl<S: Service<Request>> Service<Request> for Lifecycle<S> {
    type Response = S::Response;
    type Error = S::Error;
    type Future = S::Future;

    fn poll_ready(&mut self, context: &mut Context<'_>) -> Poll<Result<(), S::Error>> {
        self.inner.poll_ready(context)
    }

    fn call(&mut self, request: Request) -> S::Future {
        match request.method() {
            "shutdown" => self.ending.is_shut_down.store(true, Ordering::Relaxed),
            "exit" => self.ending.exit.notify_one(),
            _ => return self.inner.call(request),
        }
        // tower-lsp refuses these two with any parameters, even null.
        let (method, id, _) = request.into_parts();
        let bare = Request::build(method);
        self.inner.call(match id {
            Some(id) => bare.id(id).finish(),
            None => bare.finish(),
        })
    }
}
