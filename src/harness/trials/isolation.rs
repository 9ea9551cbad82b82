//! Holds Rust code to the limits of an audit, by running it in a worker process.

use std::fmt::Display;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Instant;

use super::usual_times::UsualTimes;
use crate::harness::campaign::error::Stop;
use crate::harness::campaign::failure::Failure;
use crate::harness::campaign::settings::Settings;
use crate::harness::campaign::trial::RunOptions;
use crate::harness::report::Verdict;
use crate::process::worker::{Borrows, HAS_WORKERS, Head, Stopped, Workers};
use crate::process::{Limits, RunError, Start};

pub(crate) enum Isolated<R> {
    Returned(R, String),
    Stopped(Box<Stopped>),
    /// The system gave no worker.
    NotRun,
}

pub(crate) struct Isolation {
    workers: Workers,
    memory: u64,
    is_in_doubt: AtomicBool,
    usual_times: UsualTimes,
}

impl Isolation {
    pub(crate) fn new(&Settings { timeout, memory, .. }: &Settings) -> Self {
        let (workers, usual_times) = (Workers::new(timeout), UsualTimes::new(timeout));
        Self { workers, memory, is_in_doubt: AtomicBool::new(false), usual_times }
    }

    /// Whether a worker did not start, or was blocked as it may not have been in this process.
    pub(crate) fn is_in_doubt(&self) -> bool {
        self.is_in_doubt.load(Relaxed)
    }

    pub(super) fn call<Q: Head, R: Head>(
        &self,
        serve: (impl Fn(Q, &str) -> (R, String), Borrows),
        request: (Q, &str),
        limits: Limits<'_>,
    ) -> Result<Isolated<R>, Stop> {
        let (outcome, is_in_doubt) = match self.workers.call(serve, request, limits) {
            Ok(Ok((head, text))) => return Ok(Isolated::Returned(head, text)),
            Ok(Err(stopped)) if stopped.was_blocked => (Isolated::Stopped(stopped), true),
            Ok(Err(stopped)) => (Isolated::Stopped(stopped), false),
            Err(RunError::Io(_)) => (Isolated::NotRun, true),
            Err(RunError::Cancelled) => return Err(Stop::Cancelled),
        };
        self.is_in_doubt.fetch_or(is_in_doubt, Relaxed);
        Ok(outcome)
    }

    /// A call ahead of the same work in this process, which alone has the effects that the user's
    /// closures may count on. Only a stop that is surely the subject's fault is passed on.
    pub(super) fn rehearse<Q: Head, R: Head>(
        &self,
        serve: impl Fn(Q, &str) -> (R, String),
        request: (Q, &str),
        limits: Limits<'_>,
    ) -> Result<Isolated<R>, Stop> {
        if self.is_in_doubt() {
            return Ok(Isolated::NotRun);
        }
        // The run that confirms is the one in this process, so a new worker would add nothing.
        let limits = Limits { start: Start::Forked, ..limits };
        Ok(match self.call((serve, Borrows::OtherStacks), request, limits)? {
            Isolated::Stopped(stopped) if stopped.was_blocked => Isolated::NotRun,
            outcome => outcome,
        })
    }

    pub(super) fn limits<'o>(&self, options: RunOptions<'o>) -> Limits<'o> {
        let RunOptions { time_limit, cancelled, start, .. } = options;
        Limits { time: time_limit, memory: self.memory, output: 0, cancelled, start }
    }

    /// Gives `run` the subject's limits for an input of `bytes`. It tells whether it ended.
    pub(super) fn as_subject<T>(
        &self,
        bytes: usize,
        options: RunOptions<'_>,
        run: impl FnOnce(Limits<'_>) -> Result<(T, bool), Stop>,
    ) -> Result<T, Stop> {
        let (time, started) = (self.usual_times.limit(bytes, options), Instant::now());
        let (outcome, has_ended) = run(Limits { time, ..self.limits(options) })?;
        if has_ended {
            self.usual_times.note(bytes, started.elapsed());
        }
        Ok(outcome)
    }

    pub(crate) fn caveat(&self) -> Option<String> {
        let when = match HAS_WORKERS {
            true => "when it waits for a pool of threads that had started before",
            false => "always on Windows",
        };
        self.is_in_doubt().then(|| {
            format!(
                "the code under test could not run in a process of its own, as {when}. So a stack \
                 overflow or a hang may give no shrunk input"
            )
        })
    }
}

/// The failure of the function `who`, in which a worker was stopped.
pub(super) fn failure_of(who: impl Display, Stopped { run, was_blocked, .. }: &Stopped) -> Failure {
    let wait = if *was_blocked { ". It may wait for a lock or a thread" } else { "" };
    let reason = format!("the {who} {}{wait}", run.how_it_ended());
    // A function has no reason to exit, even with code 0.
    let verdict = Failure::of_ending(run.ending).map_or(Verdict::Crash, |it| it.verdict);
    Failure {
        ending: Some(run.ending),
        errors: run.errors.clone(),
        ..Failure::new(verdict, reason)
    }
}
