//! Tells from Linux's `/proc` whether a worker may be waiting for a thread that only its parent has.

use std::fmt::Display;
use std::fs::{self, File};
use std::os::unix::fs::FileExt;

use rustix::process::Pid;

/// A word of memory, and the value that it must have for a thread to go on sleeping on it.
struct Futex {
    address: u64,
    value: u32,
    /// A wait for a thread's end is not, and a fork may clear its word.
    is_private: bool,
}

pub(crate) struct Waits {
    worker: Pid,
    /// What the parent's threads slept on at the fork.
    sleepers: Vec<Futex>,
}

impl Waits {
    /// For a worker that has just been forked, and has had no call.
    pub(crate) fn new(worker: Pid) -> Self {
        let all = futexes_of("self").into_iter().flatten().flatten();
        let sleepers = all.filter(|it| it.is_private && it.is_changed_in(worker) == Some(false));
        Self { worker, sleepers: sleepers.collect() }
    }

    /// Whether all its threads wait for a lock or a thread, or it has tried to wake one of the
    /// parent's. The second shows a worker that gave a pool a job, and polls for the result.
    pub(crate) fn is_blocked(&self) -> Option<bool> {
        let has_woken = self.sleepers.iter().any(|it| it.is_changed_in(self.worker) == Some(true));
        Some(has_woken || futexes_of(self.worker)?.iter().all(Option::is_some))
    }
}

impl Futex {
    /// From a thread's `syscall` file, which has the call's number and then its arguments.
    fn of_call(call: &str) -> Option<Self> {
        let mut words = call.split(' ');
        words.next().filter(|number| number.parse() == Ok(libc::SYS_futex))?;
        let mut argument = || u64::from_str_radix(words.next()?.strip_prefix("0x")?, 16).ok();
        let (address, operation, value) = (argument()?, argument()?, argument()? as u32);
        Some(Self { address, value, is_private: operation & libc::FUTEX_PRIVATE_FLAG as u64 != 0 })
    }

    fn is_changed_in(&self, process: Pid) -> Option<bool> {
        let (memory, mut word) = (File::open(format!("/proc/{process}/mem")).ok()?, [0; _]);
        memory.read_exact_at(&mut word, self.address).ok()?;
        Some(u32::from_ne_bytes(word) != self.value)
    }
}

/// For each thread of a process, what it sleeps on. `None` if we may not know.
fn futexes_of(process: impl Display) -> Option<Vec<Option<Futex>>> {
    let threads = fs::read_dir(format!("/proc/{process}/task")).ok()?.flatten();
    let calls = threads.filter_map(|it| fs::read_to_string(it.path().join("syscall")).ok());
    Some(Vec::from_iter(calls.map(|call| Futex::of_call(&call)))).filter(|all| !all.is_empty())
}
