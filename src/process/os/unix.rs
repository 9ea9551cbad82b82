//! Starts a program in a process group of its own, reads its pipes, and ends the group.

use std::fs::{File, FileTimes};
use std::io::{self, PipeReader, PipeWriter, Read, Seek, Write};
use std::os::fd::AsFd;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::{Child, Command, ExitStatus};
use std::sync::Once;
use std::time::{Duration, UNIX_EPOCH};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::{Errno, retry_on_intr};
use rustix::process::{
    Pid, Resource, Rlimit, Signal, WaitId, WaitIdOptions, WaitOptions, getrlimit, kill_process,
    kill_process_group, setrlimit, waitid, waitpgid,
};

#[cfg(target_os = "linux")]
pub(in crate::process) use super::linux as system;
#[cfg(not(target_os = "linux"))]
pub(in crate::process) use super::other_unix as system;
use super::{Exit, Process, ResourceUse};
use crate::process::supervise::Capture;
use crate::process::{Ending, MIB, STACK};

pub(crate) const PROGRAM_EXTENSIONS: &[&str] = &[];
/// Without a notice of its exit, a program is looked at this many times as often.
const POLLING_FACTOR: u32 = 20;

/// Starts the command with `input` on its standard input.
pub(crate) fn start(mut command: Command, input: &[u8]) -> io::Result<Box<dyn Process>> {
    start_with(input, move |input, [output, errors]| {
        Ok(ProcessGroup::spawn(command.stdin(input).stdout(output).stderr(errors))?.0)
    })
}

/// `spawn` gets the program's ends of its three streams.
pub(crate) fn start_with<'p>(
    input: &[u8],
    spawn: impl FnOnce(File, [PipeWriter; 2]) -> io::Result<ProcessGroup<'p>>,
) -> io::Result<Box<dyn Process + 'p>> {
    let (input, (from_output, output), (from_errors, errors)) =
        (file_holding(input)?, io::pipe()?, io::pipe()?);
    rustix::io::ioctl_fionbio(&from_output, true)?;
    rustix::io::ioctl_fionbio(&from_errors, true)?;
    let group = spawn(input.try_clone()?, [output, errors])?;
    Ok(Box::new(Running { group, input, pipes: [from_output, from_errors].map(Some) }))
}

pub(crate) fn link(original: &Path, link: &Path) -> io::Result<()> {
    std::os::unix::fs::symlink(original, link)
}

pub(crate) fn is_marked_executable(path: &Path) -> bool {
    rustix::fs::access(path, rustix::fs::Access::EXEC_OK).is_ok()
}

/// Input comes from a file, as on a judge: it can be mapped, and need not be read.
pub(crate) fn file_holding(bytes: &[u8]) -> io::Result<File> {
    let mut file = system::anonymous_file()?;
    file.write_all(bytes)?;
    file.rewind()?;
    file.set_times(FileTimes::new().set_accessed(UNIX_EPOCH))?;
    Ok(file)
}

struct Running<'p> {
    group: ProcessGroup<'p>,
    input: File,
    /// `None` once it has reached its end.
    pipes: [Option<PipeReader>; 2],
}

impl Running<'_> {
    /// Takes what is waiting, but no more than a pipe can hold, so a flood cannot keep us here.
    fn drain(&mut self, streams: &mut [Capture; 2]) -> io::Result<()> {
        for (pipe, stream) in self.pipes.iter_mut().zip(streams) {
            match pipe.as_ref().map(|source| stream.read_from(source.take(MIB))) {
                Some(Ok(count)) if (count as u64) < MIB => *pipe = None,
                Some(Err(error)) if error.kind() != io::ErrorKind::WouldBlock => return Err(error),
                _ => {}
            }
        }
        Ok(())
    }
}

impl Process for Running<'_> {
    fn wait(&mut self, pause: Duration, streams: &mut [Capture; 2]) -> io::Result<bool> {
        let notice = self.group.descendants.exit_notice.as_ref().map(AsFd::as_fd);
        let pause = if notice.is_some() { pause } else { pause / POLLING_FACTOR };
        let watched = self.pipes.iter().flatten().map(AsFd::as_fd).chain(notice);
        let mut watched =
            Vec::from_iter(watched.map(|fd| PollFd::from_borrowed_fd(fd, PollFlags::IN)));
        match poll(&mut watched, Timespec::try_from(pause).ok().as_ref()) {
            Ok(_) | Err(Errno::INTR) => self.drain(streams)?,
            Err(error) => return Err(error.into()),
        }
        self.group.has_exited()
    }

    fn usage(&self, memory_limit: u64) -> ResourceUse {
        self.group.descendants.usage(self.group.root, memory_limit)
    }

    fn end(&mut self, memory_limit: u64, streams: &mut [Capture; 2]) -> io::Result<Exit> {
        let mut exit = self.group.end()?;
        if exit.peak > memory_limit && system::may_be_inherited(exit.peak) {
            exit.peak = 0;
        }
        self.drain(streams).map(|()| exit)
    }

    /// A program that maps the file, or opens `/dev/stdin` anew, moves only its time of access.
    fn has_read_input(&self) -> bool {
        let accessed = self.input.metadata().and_then(|metadata| metadata.accessed());
        let position = (&self.input).stream_position();
        !(position.is_ok_and(|at| at == 0) && accessed.is_ok_and(|at| at == UNIX_EPOCH))
    }
}

/// Waits for a process, which need not be our own child.
pub(crate) type Reap<'p> = &'p (dyn Fn(Pid) -> io::Result<Exit> + Sync);

/// A process that leads a group, and all that it starts.
pub(crate) struct ProcessGroup<'p> {
    pub root: Pid,
    pub descendants: system::Descendants,
    /// `None` once the group has been ended.
    pub reap: Option<Reap<'p>>,
}

impl ProcessGroup<'_> {
    pub(crate) fn spawn(command: &mut Command) -> io::Result<(Self, Child)> {
        set_inherited_limits();
        let (descendants, child) = system::Descendants::spawn(command.process_group(0))?;
        Ok((Self { root: Pid::from_child(&child), descendants, reap: Some(&reap_child) }, child))
    }

    pub(crate) fn of_worker(root: Pid) -> Self {
        Self { root, descendants: system::Descendants::of_worker(root), reap: Some(&reap_child) }
    }

    /// Leaves the root unreaped, so that its id cannot pass to a stranger before we signal it.
    pub(crate) fn has_exited(&self) -> io::Result<bool> {
        let Some(notice) = &self.descendants.exit_notice else {
            let options = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
            return Ok(waitid(WaitId::Pid(self.root), options)?.is_some());
        };
        let mut watched = [PollFd::new(notice, PollFlags::IN)];
        Ok(retry_on_intr(|| poll(&mut watched, Some(&Timespec::default())))? > 0)
    }

    /// Ends and reaps every member, the first time that it is called.
    pub(in crate::process) fn end(&mut self) -> io::Result<Exit> {
        let reap = self.reap.take().ok_or(Errno::CHILD)?;
        let _ = kill_process_group(self.root, Signal::KILL);
        let _ = kill_process(self.root, Signal::KILL);
        let exit = reap(self.root);
        while matches!(waitpgid(self.root, WaitOptions::empty()), Ok(_) | Err(Errno::INTR)) {}
        while self.descendants.end_strays(self.root) {}
        exit
    }
}

impl Drop for ProcessGroup<'_> {
    fn drop(&mut self) {
        let _ = self.end();
    }
}

/// Sets what children inherit. Setting it in each child would rule out `posix_spawn`, which
/// starts programs much faster than `fork` does.
fn set_inherited_limits() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        let stack = getrlimit(Resource::Stack);
        if stack.current.is_some_and(|current| current < STACK) {
            let current = Some(stack.maximum.map_or(STACK, |most| most.min(STACK)));
            let _ = setrlimit(Resource::Stack, Rlimit { current, ..stack });
        }
        let _ = setrlimit(Resource::Core, Rlimit { current: Some(0), ..getrlimit(Resource::Core) });
    });
}

/// The standard library names a signal only within a status, as in "signal: 6 (SIGABRT)".
pub(crate) fn signal_name(signal: i32) -> Option<String> {
    let status = ExitStatus::from_raw(signal).to_string();
    Some(status.split_once('(')?.1.split_once(')')?.0.to_owned())
}

/// From the status of a `wait` call.
pub(crate) fn ending_of(status: i32) -> Ending {
    let status = ExitStatus::from_raw(status);
    status.code().map_or(Ending::Signalled(status.signal().unwrap_or(0)), Ending::Exited)
}

fn reap_child(pid: Pid) -> io::Result<Exit> {
    let mut status = 0;
    loop {
        // SAFETY: `rusage` is plain integers, and `wait4` writes only to the two locals. Neither
        // std nor rustix reports one child's resource usage.
        let (reaped, usage) = unsafe {
            let mut usage: libc::rusage = std::mem::zeroed();
            (libc::wait4(pid.as_raw_nonzero().get(), &mut status, 0, &mut usage), usage)
        };
        if reaped > 0 {
            let times = [usage.ru_utime, usage.ru_stime]
                .map(|time| Duration::new(time.tv_sec as u64, time.tv_usec as u32 * 1000));
            let peak = usage.ru_maxrss as u64 * system::RUSAGE_UNIT;
            return Ok(Exit { ending: ending_of(status), peak, processor: times[0] + times[1] });
        }
        let error = io::Error::last_os_error();
        if error.kind() != io::ErrorKind::Interrupted {
            return Err(error);
        }
    }
}
