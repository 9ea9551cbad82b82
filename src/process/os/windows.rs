//! Starts a program in a job object of its own, reads its pipes, and ends the job.
//!
//! Every process that the program starts is in that job, and Windows ends them all when the job's
//! handle closes, as it does if we are killed. Each `unsafe` is a call that neither std nor
//! `win32job` has.

use std::fs::{self, File};
use std::io::{self, Read, Seek, Write};
use std::os::windows::fs::MetadataExt;
use std::os::windows::io::{AsHandle, AsRawHandle, BorrowedHandle, HandleOrNull, OwnedHandle};
use std::os::windows::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use win32job::Job;
use windows_sys::Win32::Foundation::{HANDLE, NTSTATUS, WAIT_OBJECT_0};
use windows_sys::Win32::Storage::FileSystem::FILE_ATTRIBUTE_RECALL_ON_DATA_ACCESS;
use windows_sys::Win32::System::Diagnostics::Debug::{
    GetErrorMode, SEM_FAILCRITICALERRORS, SEM_NOGPFAULTERRORBOX, SetErrorMode,
};
use windows_sys::Win32::System::JobObjects::{
    JOB_OBJECT_LIMIT_DIE_ON_UNHANDLED_EXCEPTION, JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE,
    JOBOBJECT_EXTENDED_LIMIT_INFORMATION, JobObjectExtendedLimitInformation,
    SetInformationJobObject, TerminateJobObject,
};
use windows_sys::Win32::System::Threading::{
    CREATE_NEW_PROCESS_GROUP, CREATE_SUSPENDED, OpenProcess, PROCESS_QUERY_LIMITED_INFORMATION,
    PROCESS_SYNCHRONIZE, WaitForSingleObject,
};

use super::{Exit, Process, ResourceUse};
use crate::process::panics::lock;
use crate::process::supervise::Capture;
use crate::process::{Ending, MIB};

/// What a command may leave out of a program's name, in the order in which `cmd` tries them.
pub(crate) const PROGRAM_EXTENSIONS: &[&str] = &["com", "exe", "bat", "cmd"];
/// A process that has been ended holds its files for a moment longer.
const LONGEST_EXIT: Duration = Duration::from_secs(5);
const LARGEST_COPY: u64 = MIB;

/// As a Unix shell on Windows numbers them in its exit code.
pub(crate) mod signals {
    pub(crate) const SIGABRT: i32 = 6;
    pub(crate) const SIGKILL: i32 = 9;
    pub(crate) const SIGBUS: i32 = 10;
    pub(crate) const SIGSEGV: i32 = 11;
}

#[link(name = "ntdll")]
unsafe extern "system" {
    /// `ResumeThread` needs a handle that std keeps to itself, and to look for it among all the
    /// system's threads would take longer than most runs.
    fn NtResumeProcess(process: HANDLE) -> NTSTATUS;
}

/// Starts the command with `input` on its standard input.
pub(crate) fn start(mut command: Command, input: &[u8]) -> io::Result<Box<dyn Process>> {
    // SAFETY: it takes plain flags. Programs inherit them, and then show no dialog box when they
    // crash or lack a library.
    unsafe { SetErrorMode(GetErrorMode() | SEM_FAILCRITICALERRORS | SEM_NOGPFAULTERRORBOX) };
    let (job, mut file) = (new_job()?, tempfile::tempfile()?);
    file.write_all(input)?;
    file.rewind()?;
    // Suspended, it starts nothing before it is in the job. In its own group, it gets no Ctrl-C.
    command.creation_flags(CREATE_SUSPENDED | CREATE_NEW_PROCESS_GROUP);
    command.stdin(file.try_clone()?).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut running = Running { root: command.spawn()?, job, input: file, pipes: Vec::new() };
    let root = running.root.as_raw_handle();
    running.job.assign_process(root as isize)?;
    running.pipes.extend(running.root.stdout.take().map(Pipe::reading).transpose()?);
    running.pipes.extend(running.root.stderr.take().map(Pipe::reading).transpose()?);
    // SAFETY: the handle is open.
    match unsafe { NtResumeProcess(root) } {
        0.. => Ok(Box::new(running)),
        status => Err(io::Error::other(format!("it cannot be resumed ({status:#X})"))),
    }
}

/// Its second flag keeps dialog boxes away even below a shell that resets the error mode.
fn new_job() -> io::Result<Job> {
    let (job, mut limits) = (Job::create()?, JOBOBJECT_EXTENDED_LIMIT_INFORMATION::default());
    limits.BasicLimitInformation.LimitFlags =
        JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE | JOB_OBJECT_LIMIT_DIE_ON_UNHANDLED_EXCEPTION;
    // SAFETY: the handle is open, and `limits` is the structure of that class, with its size.
    let is_set = unsafe {
        let (class, size) = (JobObjectExtendedLimitInformation, size_of_val(&limits) as u32);
        SetInformationJobObject(job.handle() as HANDLE, class, (&raw const limits).cast(), size)
    };
    if is_set == 0 { Err(io::Error::last_os_error()) } else { Ok(job) }
}

struct Running {
    root: Child,
    job: Job,
    input: File,
    /// Standard output, then standard error.
    pipes: Vec<Pipe>,
}

impl Running {
    /// The processes that still run, but for the root.
    fn descendants(&self) -> Vec<OwnedHandle> {
        let ids = self.job.query_process_id_list().unwrap_or_default();
        let ids = ids.into_iter().map(|id| id as u32).filter(|&id| id != self.root.id());
        let rights = PROCESS_QUERY_LIMITED_INFORMATION | PROCESS_SYNCHRONIZE;
        // SAFETY: the call gives a handle that nobody else owns, or null.
        let open = |id| unsafe { HandleOrNull::from_raw_handle(OpenProcess(rights, 0, id)) };
        ids.filter_map(|id| open(id).try_into().ok()).collect()
    }

    fn terminate(&mut self) {
        let descendants = self.descendants();
        // SAFETY: the handle is open.
        unsafe { TerminateJobObject(self.job.handle() as HANDLE, 1) };
        // It may not have got into the job.
        let _ = self.root.kill();
        for process in descendants.iter().map(AsHandle::as_handle).chain([self.root.as_handle()]) {
            exits_within(process, LONGEST_EXIT);
        }
    }

    fn drain(&self, streams: &mut [Capture; 2]) -> io::Result<()> {
        self.pipes.iter().zip(streams).try_for_each(|(pipe, stream)| {
            let arrived = std::mem::take(&mut *lock(&pipe.arrived));
            stream.read_from(&arrived[..]).map(drop)
        })
    }
}

impl Process for Running {
    fn wait(&mut self, pause: Duration, streams: &mut [Capture; 2]) -> io::Result<bool> {
        let has_exited = exits_within(self.root.as_handle(), pause);
        self.drain(streams).map(|()| has_exited)
    }

    /// A job's own memory limit would count pages that were never touched, as in a large array.
    fn usage(&self, _memory_limit: u64) -> ResourceUse {
        let descendants = self.descendants();
        let handles = descendants.iter().map(AsRawHandle::as_raw_handle);
        let sizes = Vec::from_iter(
            handles
                .chain([self.root.as_raw_handle()])
                .filter_map(|it| win32job::utils::get_process_memory_info(it as isize).ok()),
        );
        let together = sizes.iter().map(|it| it.working_set_size).sum();
        let resident = sizes.iter().map(|it| it.peak_working_set_size).fold(together, usize::max);
        let account = self.job.query_basic_and_io_accounting_info();
        let processor = account.map(|it| it.total_user_time + it.total_kernel_time);
        let (resident, processor) = (resident as u64, processor.unwrap_or_default());
        ResourceUse { resident, processor, is_runnable: None }
    }

    fn end(&mut self, memory_limit: u64, streams: &mut [Capture; 2]) -> io::Result<Exit> {
        let ResourceUse { resident: peak, processor, .. } = self.usage(memory_limit);
        self.terminate();
        for reader in self.pipes.iter_mut().filter_map(|pipe| pipe.reader.take()) {
            reader.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
        }
        self.drain(streams)?;
        let code = self.root.wait()?.code().ok_or(io::ErrorKind::InvalidData)?;
        Ok(Exit { ending: Ending::Exited(code), peak, processor })
    }

    fn has_read_input(&self) -> bool {
        !(&self.input).stream_position().is_ok_and(|at| at == 0)
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.terminate();
    }
}

fn exits_within(process: BorrowedHandle<'_>, time: Duration) -> bool {
    // SAFETY: the handle is open.
    let outcome = unsafe { WaitForSingleObject(process.as_raw_handle(), time.as_millis() as u32) };
    outcome == WAIT_OBJECT_0
}

/// A pipe cannot be polled here, so a thread reads it to its end.
struct Pipe {
    arrived: Arc<Mutex<Vec<u8>>>,
    reader: Option<JoinHandle<io::Result<()>>>,
}

impl Pipe {
    fn reading(mut source: impl Read + Send + 'static) -> io::Result<Self> {
        let arrived = Arc::<Mutex<Vec<u8>>>::default();
        let (sink, mut buffer) = (arrived.clone(), vec![0; 64 * 1024]);
        let reader = thread::Builder::new().spawn(move || {
            while let count @ 1.. = source.read(&mut buffer)? {
                lock(&sink).extend_from_slice(&buffer[..count]);
            }
            Ok(())
        })?;
        Ok(Self { arrived, reader: Some(reader) })
    }
}

/// A symbolic link needs a privilege, so this makes a junction or a hard link. Where the drive has
/// none, a small file is copied unless it is only in the cloud, and anything else is left out.
pub(crate) fn link(original: &Path, link: &Path) -> io::Result<()> {
    let Ok(entry) = fs::metadata(original) else { return Ok(()) };
    let is_local = entry.file_attributes() & FILE_ATTRIBUTE_RECALL_ON_DATA_ACCESS == 0;
    if entry.is_dir() {
        let _ = junction::create(original, link);
    } else if fs::hard_link(original, link).is_err() && is_local && entry.len() <= LARGEST_COPY {
        let _ = fs::copy(original, link);
    }
    Ok(())
}

pub(crate) fn is_marked_executable(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    PROGRAM_EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known))
}

pub(crate) fn signal_name(_: i32) -> Option<String> {
    None
}
