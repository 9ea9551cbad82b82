//! Threads for solvers that run in this process, which recurse as deeply as on a judge.

use std::cell::Cell;
use std::thread::{self, Scope, ScopedJoinHandle};
use std::{io, panic};

use super::error::AuditError;

thread_local! {
    /// The threads that [`spawn`] starts inherit it.
    static IS_SOLVER_ON_TRIAL: Cell<bool> = const { Cell::new(false) };
}

/// Within `work`, a generator or a shrinker may call a solver only where that can be stopped.
pub(crate) fn with_solver_on_trial<T: Send>(
    work: impl FnOnce() -> T + Send,
) -> Result<T, AuditError> {
    on_new_thread(|| {
        IS_SOLVER_ON_TRIAL.set(true);
        work()
    })
}

pub(crate) fn is_solver_on_trial() -> bool {
    IS_SOLVER_ON_TRIAL.get()
}

pub(crate) fn large_stack_thread() -> thread::Builder {
    thread::Builder::new().stack_size(256 << 20)
}

pub(super) fn spawn<'scope, T: Send + 'scope>(
    scope: &'scope Scope<'scope, '_>,
    work: impl FnOnce() -> T + Send + 'scope,
) -> io::Result<ScopedJoinHandle<'scope, T>> {
    let is_on_trial = is_solver_on_trial();
    large_stack_thread().spawn_scoped(scope, move || {
        IS_SOLVER_ON_TRIAL.set(is_on_trial);
        work()
    })
}

/// Waits for the result, and passes a panic on.
pub(crate) fn on_new_thread<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T, AuditError> {
    thread::scope(|scope| {
        let thread = spawn(scope, work)
            .map_err(|error| AuditError::CannotRun(format!("cannot start a thread: {error}")))?;
        Ok(thread.join().unwrap_or_else(|payload| panic::resume_unwind(payload)))
    })
}
