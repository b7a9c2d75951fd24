//! The language server for `.ta` and Timbuk files.
//!
//! One thread, the `workspace`, owns the database and takes events in the order they arrived.
//! Requests and diagnostics run on threads of their own, each on a `snapshot`. An edit cancels
//! them all, so typing never waits for the engine.

mod abilities;
mod analysis;
mod backend;
mod diagnostics;
mod documents;
mod jobs;
mod lines;
mod outbox;
mod requests;
mod service;
mod settings;
mod snapshot;
mod threads;
mod workspace;

use backend::Backend;
use service::{EndOfInput, Lifecycle};
use std::process::ExitCode;
use tokio::io::AsyncReadExt;
use tower_lsp::{LspService, Server};

/// A cancellation is read only while fewer handlers than this are busy.
const CONCURRENCY: usize = 256;

/// Serves one client on standard input and output, until it says `exit` or hangs up.
///
/// Threads may still be at work then, so the process should end.
pub fn serve() -> std::io::Result<ExitCode> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_time().build()?;
    let code = runtime.block_on(async {
        let service = LspService::build(Backend::new)
            .custom_method("tac/preview", Backend::preview)
            .custom_method("tac/convert", Backend::convert);
        #[cfg(debug_assertions)]
        let service = service.custom_method("tac/panic", Backend::panic);
        let (service, socket) = service.finish();
        let (service, ending) = Lifecycle::new(service);
        let input = tokio::io::stdin().chain(EndOfInput(ending.clone()));
        let server = Server::new(input, tokio::io::stdout(), socket).concurrency_level(CONCURRENCY);
        tokio::select! {
            () = server.serve(service) => {}
            () = ending.exit() => {}
        }
        ending.code()
    });
    // The thread that reads standard input cannot be interrupted.
    runtime.shutdown_background();
    Ok(code)
}
