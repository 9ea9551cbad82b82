//! Runs a Rust closure in a worker, which is a fork of this process. There it can be stopped at a
//! limit, and its stack overflow or abort ends nothing else.
//!
//! A worker serves many calls and keeps its state between them. It has none of this process's
//! other threads, so it waits in vain for a lock that one of them held, or for a pool of them. Such a
//! stop is marked, since it may not be the closure's fault.

#[cfg(unix)]
mod unix;

use std::io;
use std::sync::Mutex;
use std::time::Duration;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

#[cfg(unix)]
use self::unix::{Worker, announce, is_worker};
use super::panics::lock;
use super::{Ending, Limits, Run, RunError, Start};

/// Whether this system has workers.
pub(crate) const HAS_WORKERS: bool = cfg!(unix);
/// How long a second worker runs, to show whether a hang is a wait for a thread.
const SECOND_LOOK: Duration = Duration::from_secs(1);

/// What a worker is doing, which decides its limits.
#[derive(Serialize, Deserialize)]
enum Activity<Stage> {
    Limited(Stage),
    Quick,
    Unlimited,
}

/// Runs the code under test. In a worker the limits apply to each such stage by itself, and to
/// nothing between them. If the worker is stopped, `stage` tells where.
pub(crate) fn limited<T>(stage: &impl Serialize, work: impl FnOnce() -> T) -> T {
    announced(Activity::Limited(stage), work)
}

/// Runs code that the caller can do without, but only in a worker. That is stopped if it takes long.
pub(crate) fn if_quick<T>(work: impl FnOnce() -> T) -> Option<T> {
    is_worker().then(|| announced(Activity::<()>::Quick, work))
}

fn announced<T>(activity: Activity<impl Serialize>, work: impl FnOnce() -> T) -> T {
    /// A panic ends the activity too.
    struct End;
    impl Drop for End {
        fn drop(&mut self) {
            announce(Activity::<()>::Unlimited);
        }
    }
    announce(activity);
    let _end = End;
    work()
}

/// A call from which the worker did not return.
pub(crate) struct Stopped {
    /// Its ending, and all that it printed as `errors`.
    pub run: Run,
    /// It may have waited for a lock or for another thread.
    pub was_blocked: bool,
    /// Such a wait would have shown, since no other thread was running at the fork.
    is_certain: bool,
    /// As JSON.
    activity: Vec<u8>,
}

impl Stopped {
    /// For code that ran elsewhere, and is no longer waited for.
    pub(crate) fn out_of_time(limit: Duration, stage: &impl Serialize) -> Box<Self> {
        let activity = serde_json::to_vec(&Activity::Limited(stage)).unwrap_or_default();
        let run = Run::ended(Ending::OutOfTime(limit));
        Self { run, was_blocked: false, is_certain: true, activity }.into()
    }

    /// `None` if it was outside [`limited`].
    pub(crate) fn stage<S: DeserializeOwned>(&self) -> Option<S> {
        match serde_json::from_slice(&self.activity).ok()? {
            Activity::Limited(stage) => Some(stage),
            Activity::Quick | Activity::Unlimited => None,
        }
    }
}

/// What a closure uses besides the heap and the stack of the thread that calls it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Borrows {
    Nothing,
    OtherStacks,
}

/// The workers of one closure.
pub(crate) struct Workers {
    idle: Mutex<Vec<Worker>>,
    /// A call that is stopped after this long counts as a hang.
    timeout: Duration,
    /// The activities that have been seen to hang on their own. One look at each is enough.
    hanging: Mutex<Vec<Vec<u8>>>,
}

impl Workers {
    pub(crate) fn new(timeout: Duration) -> Self {
        Self { idle: Mutex::default(), timeout, hanging: Mutex::default() }
    }

    /// What `serve` returns in a worker. It must be the same closure in every call.
    pub(crate) fn call<Q: Head, R: Head>(
        &self,
        (serve, borrows): (impl Fn(Q, &str) -> (R, String), Borrows),
        (head, text): (Q, &str),
        limits: Limits<'_>,
    ) -> Result<Result<(R, String), Box<Stopped>>, RunError> {
        let serve = |request: &[u8]| {
            let (head, text) = decode(request).map(|(head, text)| serve(head, text))?;
            encode(head, &text)
        };
        let request = encode(head, text)?;
        let attempt = |idle: Option<Worker>| {
            let mut worker = idle.map_or_else(|| Worker::fork(&serve, borrows), Ok)?;
            let reply = worker.call(&request, limits)?;
            lock(&self.idle).extend(reply.is_ok().then_some(worker));
            Ok::<_, RunError>(reply)
        };
        let idle = lock(&self.idle).pop();
        let reply = match attempt(idle.filter(|_| limits.start == Start::Forked))? {
            // Most locks are held only for a moment, and the next fork gets them free.
            Err(stopped) if stopped.was_blocked => attempt(None)?,
            reply => reply,
        };
        let mut stopped = match reply {
            Ok(reply) => return Ok(Ok(decode(&reply).map(|(head, text)| (head, text.into()))?)),
            Err(stopped) => stopped,
        };
        let is_hang = matches!(stopped.run.ending, Ending::OutOfTime(time) if time >= self.timeout);
        if is_hang && !stopped.was_blocked && !lock(&self.hanging).contains(&stopped.activity) {
            if !stopped.is_certain {
                let mut worker = Worker::fork_when_idle(&serve, borrows, limits.cancelled)?;
                let limits = Limits { time: limits.time.min(SECOND_LOOK), ..limits };
                stopped.was_blocked =
                    worker.call(&request, limits)?.is_err_and(|it| it.was_blocked);
            }
            lock(&self.hanging).extend((!stopped.was_blocked).then(|| stopped.activity.clone()));
        }
        Ok(Err(stopped))
    }
}

/// A message is a short head, and a text that may be too long to escape in an unoptimised build.
pub(crate) trait Head: Serialize + DeserializeOwned {}

impl<T: Serialize + DeserializeOwned> Head for T {}

fn encode(head: impl Head, text: &str) -> io::Result<Vec<u8>> {
    Ok([&serde_json::to_string(&head)?, "\n", text].concat().into())
}

fn decode<H: Head>(message: &[u8]) -> io::Result<(H, &str)> {
    let (head, text) =
        str::from_utf8(message).map_err(io::Error::other)?.split_once('\n').unwrap_or_default();
    Ok((serde_json::from_str(head)?, text))
}

type Serve<'a> = &'a dyn Fn(&[u8]) -> io::Result<Vec<u8>>;
type Reply = Result<Vec<u8>, Box<Stopped>>;

#[cfg(not(unix))]
enum Worker {}

#[cfg(not(unix))]
impl Worker {
    fn fork(_: Serve<'_>, _: Borrows) -> io::Result<Self> {
        Err(io::ErrorKind::Unsupported.into())
    }

    fn fork_when_idle(
        serve: Serve<'_>,
        borrows: Borrows,
        _: super::Cancelled<'_>,
    ) -> io::Result<Self> {
        Self::fork(serve, borrows)
    }

    fn call(&mut self, _: &[u8], _: Limits<'_>) -> Result<Reply, RunError> {
        match *self {}
    }
}

#[cfg(not(unix))]
fn announce(_: Activity<impl Serialize>) {}

#[cfg(not(unix))]
fn is_worker() -> bool {
    false
}
