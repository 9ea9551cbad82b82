//! One worker: the fork, the messages to and from it, and the watch over a call.

use std::fs::File;
use std::io::{self, PipeReader, PipeWriter, Read, Write};
use std::os::fd::AsFd;
use std::os::unix::fs::FileExt;
use std::os::unix::net::UnixStream;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::thread;
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::Errno;
use rustix::process::{Pid, Resource, Rlimit, setrlimit};
use serde::Serialize;
use serde::de::IgnoredAny;

use super::{Activity, Borrows, Reply, Serve, Stopped};
use crate::process::clock::Clock;
use crate::process::os::unix::{ProcessGroup, file_holding, system};
use crate::process::supervise::{Capture, TICK};
use crate::process::{Cancelled, Ending, Limits, MIB, Run, RunError, panics};

/// A worker that has been blocked this long is stopped.
const BLOCKED_TIME: Duration = Duration::from_millis(200);
/// Bounds the work between the stages, the sending of a message, and the wait for other threads.
const PATIENCE: Duration = Duration::from_secs(60);
const QUICK_TIME: Duration = Duration::from_millis(500);
const PRINTS_KEPT: usize = 8 * 1024;
/// A serial number, and then an [`Activity`] as JSON, padded with spaces.
type StageRecord = [u8; 128];
const SERIAL: usize = size_of::<u64>();

/// Set only in a worker. A pipe in its place would wake the parent at every stage.
static STAGE_FILE: OnceLock<File> = OnceLock::new();

pub(super) fn is_worker() -> bool {
    STAGE_FILE.get().is_some()
}

pub(super) fn announce(activity: Activity<impl Serialize>) {
    static STAGES: AtomicU64 = AtomicU64::new(0);
    let Some(file) = STAGE_FILE.get() else { return };
    let mut record: StageRecord = [b' '; _];
    record[..SERIAL].copy_from_slice(&STAGES.fetch_add(1, Relaxed).to_le_bytes());
    let _ = serde_json::to_writer(&mut record[SERIAL..], &activity);
    let _ = file.write_all_at(&record, 0);
}

/// Dropping it ends the process.
pub(super) struct Worker {
    group: ProcessGroup<'static>,
    socket: UnixStream,
    /// Its standard output and error.
    prints: PipeReader,
    stage_file: File,
    parent: system::Threads,
}

/// The stage that the worker was last seen in, and what it had used when it was first seen there.
struct Watch {
    record: StageRecord,
    since: Instant,
    processor: Duration,
    resident: u64,
    clock: Clock,
    blocked_since: Option<Instant>,
}

impl Worker {
    pub(super) fn fork(serve: Serve<'_>, borrows: Borrows) -> io::Result<Self> {
        let fork = fork_function(borrows).ok_or(io::ErrorKind::Unsupported)?;
        if is_worker() {
            return Err(io::Error::other("a worker has no workers of its own"));
        }
        let ((socket, theirs), (prints, printer)) = (UnixStream::pair()?, io::pipe()?);
        let stage_file = file_holding(&[])?;
        socket.set_read_timeout(Some(PATIENCE))?;
        socket.set_write_timeout(Some(PATIENCE))?;
        rustix::io::ioctl_fionbio(&prints, true)?;
        // The first call takes locks, which a worker may not get.
        let _ = panics::catch(|| ());
        let parent = system::Threads::now();
        // SAFETY: only a fork can run a closure that the caller has made. The child has this thread
        // alone, so it may block on another thread's lock, which `look` notices. It never returns
        // to our caller, and `_exit` runs none of the parent's handlers or destructors.
        let id = unsafe { fork() };
        if id == 0 {
            drop((socket, prints));
            let _ = panics::catch(|| work(serve, theirs, printer, stage_file));
            // SAFETY: see above.
            unsafe { libc::_exit(1) }
        }
        let id = Pid::from_raw(id.max(0)).ok_or_else(io::Error::last_os_error)?;
        let (group, parent) = (ProcessGroup::of_worker(id), parent.at_fork_of(id));
        Ok(Self { group, socket, prints, stage_file, parent })
    }

    /// Waits for a moment at which no other thread runs, but not for ever.
    pub(super) fn fork_when_idle(
        serve: Serve<'_>,
        borrows: Borrows,
        cancelled: Cancelled<'_>,
    ) -> io::Result<Self> {
        let started = Instant::now();
        while started.elapsed() < PATIENCE && !cancelled() {
            let worker = system::Threads::now().were_idle.then(|| Self::fork(serve, borrows));
            match worker.transpose()? {
                Some(worker) if worker.parent.were_idle => return Ok(worker),
                _ => thread::sleep(TICK),
            }
        }
        Self::fork(serve, borrows)
    }

    pub(super) fn call(&mut self, request: &[u8], limits: Limits<'_>) -> Result<Reply, RunError> {
        send(&self.socket, request)?;
        let (mut prints, mut watch) = (Capture::new(PRINTS_KEPT), None);
        let mut next_look = Instant::now() + TICK;
        let over_limit = loop {
            let has_message = self.wait(&mut prints)?;
            if has_message && let Ok(reply) = receive(&self.socket) {
                return Ok(Ok(reply));
            } else if (limits.cancelled)() {
                return Err(RunError::Cancelled);
            } else if self.group.has_exited()? {
                watch = None;
                break None;
            } else if Instant::now() >= next_look {
                next_look = Instant::now() + TICK;
                if let Some(ending) = self.look(&mut watch, limits) {
                    break Some(ending);
                }
            }
        };
        let is_blocked = self.parent.is_blocked(self.group.root);
        let exit = self.group.end()?;
        let _ = prints.read_from((&self.prints).take(MIB));
        // Where the system does not tell what it waited for, any sleep may have been for a lock.
        let was_blocked = matches!(over_limit, Some(Ending::OutOfTime(limit))
            if is_blocked.unwrap_or(exit.processor < limit / 2));
        let record = watch.map_or_else(|| self.stage(), |watch| watch.record);
        let run = Run::of_worker(over_limit.unwrap_or(exit.ending), prints.kept);
        let (is_certain, activity) = (self.parent.were_idle, record[SERIAL..].to_vec());
        Ok(Err(Stopped { run, was_blocked, is_certain, activity }.into()))
    }

    /// Waits for a tick at most, and tells whether the socket can be read.
    fn wait(&self, prints: &mut Capture) -> io::Result<bool> {
        let mut watched = [self.socket.as_fd(), self.prints.as_fd()]
            .map(|source| PollFd::from_borrowed_fd(source, PollFlags::IN));
        match poll(&mut watched, Timespec::try_from(TICK).ok().as_ref()) {
            Ok(_) | Err(Errno::INTR) => {}
            Err(error) => return Err(error.into()),
        }
        if !watched[1].revents().is_empty() {
            let _ = prints.read_from((&self.prints).take(MIB));
        }
        Ok(!watched[0].revents().is_empty())
    }

    fn stage(&self) -> StageRecord {
        let mut record = [b' '; _];
        let _ = self.stage_file.read_at(&mut record, 0);
        record
    }

    /// The limit that the current stage has gone over, if any.
    fn look(&self, watch: &mut Option<Watch>, limits: Limits<'_>) -> Option<Ending> {
        let (record, root, now) = (self.stage(), self.group.root, Instant::now());
        let (usage, resident) =
            (self.group.descendants.usage(root, u64::MAX), system::resident_now(root));
        // The figures may be those of the next stage already.
        watch.take_if(|watch| watch.record != record || record != self.stage());
        let watch = watch.get_or_insert_with(|| {
            let (processor, clock) = (usage.processor, Clock::default());
            Watch { record, since: now, processor, resident, clock, blocked_since: None }
        });
        let is_blocked = self.parent.is_blocked(root) == Some(true);
        watch.blocked_since = is_blocked.then(|| watch.blocked_since.unwrap_or(now));
        let processor = usage.processor.saturating_sub(watch.processor);
        let time = watch.clock.look(now - watch.since, processor, usage.is_runnable);

        let (time_limit, memory_limit) = match serde_json::from_slice(&record[SERIAL..]) {
            Ok(Activity::<IgnoredAny>::Limited(_)) => (limits.time, limits.memory),
            Ok(Activity::Quick) => (QUICK_TIME, limits.memory),
            Ok(Activity::Unlimited) | Err(_) => (limits.time.max(PATIENCE), u64::MAX),
        };
        if resident.saturating_sub(watch.resident) > memory_limit {
            return Some(Ending::OutOfMemory { limit: limits.memory });
        }
        let is_stuck = watch.blocked_since.is_some_and(|since| now - since > BLOCKED_TIME);
        (time > time_limit || is_stuck).then_some(Ending::OutOfTime(time_limit))
    }
}

type Fork = unsafe extern "C" fn() -> libc::pid_t;

/// glibc's `fork` frees the allocator's locks in the child, but also hands the stacks of the other
/// threads to any new one. `_Fork`, which it has had since 2.34, does neither.
fn fork_function(borrows: Borrows) -> Option<Fork> {
    if borrows == Borrows::Nothing || !cfg!(target_env = "gnu") {
        return Some(libc::fork);
    }
    // SAFETY: the name ends in a zero, and that symbol has this type. A null pointer is `None`.
    unsafe {
        let symbol = libc::dlsym(libc::RTLD_DEFAULT, c"_Fork".as_ptr());
        std::mem::transmute::<*mut libc::c_void, Option<Fork>>(symbol)
    }
}

/// The worker's whole life.
fn work(serve: Serve<'_>, socket: UnixStream, printer: PipeWriter, stages: File) -> io::Result<()> {
    let _ = STAGE_FILE.set(stages);
    rustix::stdio::dup2_stdout(&printer)?;
    rustix::stdio::dup2_stderr(&printer)?;
    let _ = setrlimit(Resource::Core, Rlimit { current: Some(0), maximum: Some(0) });
    for signal in [libc::SIGABRT, libc::SIGINT, libc::SIGTERM] {
        // SAFETY: the default action runs no code. A fuzzer's handler would save a crash of its own.
        unsafe { libc::signal(signal, libc::SIG_DFL) };
    }
    loop {
        send(&socket, &serve(&receive(&socket)?)?)?;
    }
}

fn send(mut socket: &UnixStream, message: &[u8]) -> io::Result<()> {
    socket.write_all(&[&message.len().to_le_bytes(), message].concat())
}

fn receive(mut socket: &UnixStream) -> io::Result<Vec<u8>> {
    let mut length = [0; _];
    socket.read_exact(&mut length)?;
    let mut message = vec![0; usize::from_le_bytes(length)];
    socket.read_exact(&mut message).map(|()| message)
}
