//! Threads for solvers that run in this process, which recurse as deeply as on a judge.

use std::{panic, thread};

use super::error::AuditError;

pub(super) fn large_stack_thread() -> thread::Builder {
    thread::Builder::new().stack_size(256 << 20)
}

/// Waits for the result, and passes a panic on.
pub(crate) fn on_new_thread<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T, AuditError> {
    thread::scope(|scope| {
        let thread = large_stack_thread()
            .spawn_scoped(scope, work)
            .map_err(|error| AuditError::CannotRun(format!("cannot start a thread: {error}")))?;
        Ok(thread.join().unwrap_or_else(|payload| panic::resume_unwind(payload)))
    })
}
