//! Runs a Python file in a fork of an interpreter that has already started, and has imported what
//! the file imports. `server.py` is the other side.

use std::ffi::OsString;
use std::io::{self, IoSlice};
use std::mem::MaybeUninit;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::{Mutex, MutexGuard};
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::Errno;
use rustix::net::{
    AddressFamily, SendAncillaryBuffer, SendAncillaryMessage, SendFlags, SocketFlags, SocketType,
    send, sendmsg, socketpair,
};
use rustix::process::Pid;
use tempfile::TempDir;

use super::os::unix::{ProcessGroup, ending_of, file_holding, start_with};
use super::os::{Exit, linux};
use super::panics::lock;
use super::supervise::supervise;
use super::{Cancelled, Run, RunError, RunRequest};

const SERVER: &str = include_str!("server.py");
/// A server that does not answer in this time is given up.
const ANSWER_TIME: Duration = Duration::from_secs(20);
/// Forks share their server's hash seed, so servers start anew: the first after this many runs,
/// and each after twice as many as the one before.
const FIRST_LIFETIME: u32 = 32;
const LONGEST_LIFETIME: u32 = 2048;
/// If the file uses sets, this many runs get a seed each before that.
const SINGLE_RUNS: u32 = 24;
/// As in `server.py`.
const LONGEST_REQUEST: usize = 1 << 16;

/// The servers of one source file. Each serves one run at a time.
#[derive(Default)]
pub(super) struct Pool(Mutex<PoolState>);

#[derive(Default)]
struct PoolState {
    idle: Vec<Server>,
    started: u32,
    uses_sets: bool,
    /// This interpreter or this file cannot be served.
    is_broken: bool,
}

impl std::fmt::Debug for Pool {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Pool")
    }
}

impl Pool {
    fn state(&self) -> MutexGuard<'_, PoolState> {
        lock(&self.0)
    }

    pub(super) fn uses_sets(&self) -> bool {
        self.state().uses_sets
    }

    /// `None` if the run needs a fresh interpreter. The source file is the command's argument at
    /// `source`, and those before it are the interpreter's.
    pub(super) fn run(
        &self,
        command: &Command,
        source: usize,
        request: &RunRequest<'_>,
    ) -> Option<Result<Run, RunError>> {
        let folder = command.get_current_dir().unwrap_or(Path::new(".")).as_os_str();
        let words = [folder].into_iter().chain(command.get_args().skip(source + 1));
        let message = Vec::from_iter(words.map(|word| word.as_encoded_bytes())).join(&0);
        if message.len() > LONGEST_REQUEST || self.state().is_broken {
            return None;
        }
        let outcome =
            self.server(command, source, request.limits.cancelled).and_then(|mut server| {
                let run = server.run(request, &message);
                server.runs_left -= 1;
                if !matches!(run, Err(RunError::Io(_))) {
                    self.state().idle.push(server);
                }
                Ok(Run { was_forked: true, ..run? })
            });
        if let Err(RunError::Io(_)) = outcome {
            self.state().is_broken = true;
            return None;
        }
        Some(outcome)
    }

    fn server(
        &self,
        model: &Command,
        source: usize,
        cancelled: Cancelled<'_>,
    ) -> Result<Server, RunError> {
        let idle = self.state().idle.pop();
        let mut server = match idle {
            Some(server) if server.runs_left > 0 => return Ok(server),
            Some(server) => server.restarted()?,
            None => Server::start(model, source)?,
        };
        let uses_sets = match &*server.receive(cancelled)? {
            "ready" => false,
            "ready with sets" => true,
            _ => return Err(misbehaved().into()),
        };
        let mut state = self.state();
        let doublings = state.started.checked_sub(if uses_sets { SINGLE_RUNS } else { 0 });
        server.runs_left =
            doublings.map_or(1, |count| (FIRST_LIFETIME << count.min(16)).min(LONGEST_LIFETIME));
        (state.started, state.uses_sets) = (state.started + 1, uses_sets);
        Ok(server)
    }
}

struct Server {
    control: OwnedFd,
    group: ProcessGroup<'static>,
    runs_left: u32,
    _folder: TempDir,
    /// Keeps its standard error open.
    _child: Child,
}

impl Server {
    fn start(model: &Command, source: usize) -> io::Result<Self> {
        let folder = tempfile::tempdir()?;
        let script = folder.path().join("server.py");
        std::fs::write(&script, SERVER)?;
        let mut words = Vec::from_iter(model.get_args().take(source + 1).map(OsString::from));
        words.insert(source, script.into());
        let variables = model.get_envs().filter_map(|(name, value)| Some((name, value?)));
        let (control, theirs) =
            socketpair(AddressFamily::UNIX, SocketType::SEQPACKET, SocketFlags::CLOEXEC, None)?;
        // Python notes at its start which streams can seek, so these are alike to a run's in that.
        let mut command = Command::new(model.get_program());
        command.args(words).envs(variables).stdin(file_holding(&[])?).stdout(theirs);
        let (group, child) = ProcessGroup::spawn(command.stderr(Stdio::piped()))?;
        Ok(Self { control, group, runs_left: 0, _folder: folder, _child: child })
    }

    /// Quicker than a new server, since `python3` is often a script that looks for the real one.
    fn restarted(self) -> io::Result<Self> {
        send(&self.control, b"restart", SendFlags::NOSIGNAL)?;
        Ok(self)
    }

    fn run(&self, request: &RunRequest<'_>, message: &[u8]) -> Result<Run, RunError> {
        let reap = |_| self.reap();
        let process = start_with(request.input, |input, [output, errors]| {
            let root = self.fork(message, [input.as_fd(), output.as_fd(), errors.as_fd()])?;
            linux::forked(root, &self.group, &reap)
        });
        supervise(process?, request)
    }

    fn fork(&self, message: &[u8], streams: [BorrowedFd<'_>; 3]) -> io::Result<Pid> {
        let mut space = [MaybeUninit::uninit(); rustix::cmsg_space!(ScmRights(3))];
        let mut rights = SendAncillaryBuffer::new(&mut space);
        rights.push(SendAncillaryMessage::ScmRights(&streams));
        sendmsg(&self.control, &[IoSlice::new(message)], &mut rights, SendFlags::NOSIGNAL)?;
        let [id] = self.numbers()?;
        i32::try_from(id).ok().and_then(Pid::from_raw).ok_or_else(misbehaved)
    }

    fn numbers<const COUNT: usize>(&self) -> io::Result<[u64; COUNT]> {
        let said = self.receive(&|| false).map_err(|_| misbehaved())?;
        let numbers: Option<Vec<_>> = said.split(' ').map(|word| word.parse().ok()).collect();
        numbers.and_then(|numbers| numbers.try_into().ok()).ok_or_else(misbehaved)
    }

    fn receive(&self, cancelled: Cancelled<'_>) -> Result<String, RunError> {
        let (started, pause) = (Instant::now(), Timespec { tv_sec: 0, tv_nsec: 10_000_000 });
        loop {
            match poll(&mut [PollFd::new(&self.control, PollFlags::IN)], Some(&pause)) {
                Ok(1..) => break,
                Ok(0) | Err(Errno::INTR) if cancelled() => return Err(RunError::Cancelled),
                Ok(0) | Err(Errno::INTR) if started.elapsed() < ANSWER_TIME => {}
                _ => return Err(misbehaved().into()),
            }
        }
        let mut packet = [0; 64];
        let length = rustix::io::read(&self.control, &mut packet).map_err(io::Error::from)?;
        Ok(String::from_utf8_lossy(&packet[..length]).into_owned())
    }

    /// Has the server wait for its child.
    fn reap(&self) -> io::Result<Exit> {
        send(&self.control, b"?", SendFlags::NOSIGNAL)?;
        let [status, peak, microseconds] = self.numbers()?;
        let (ending, processor) = (ending_of(status as i32), Duration::from_micros(microseconds));
        Ok(Exit { ending, peak: peak * linux::RUSAGE_UNIT, processor })
    }
}

fn misbehaved() -> io::Error {
    io::Error::other("the fork server does not answer as it should")
}
