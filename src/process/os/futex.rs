//! Tells from Linux's `/proc` whether a worker may be waiting for a thread that only its parent has.
//!
//! An idle thread sleeps on a futex, which is a word of memory, and whoever gives it a job changes
//! that word. So a change in the worker's copy shows the need, even if the worker then only polls.

use std::fmt::Display;
use std::fs::{self, File};
use std::os::unix::fs::FileExt;

use rustix::process::Pid;

struct Futex {
    address: u64,
    /// The thread sleeps while the word has this value.
    value: u32,
    /// A wait for a thread's end is not, and a fork may clear its word.
    is_private: bool,
}

/// What the threads of this process were doing just before a fork.
pub(crate) struct Threads {
    futexes: Vec<Futex>,
    /// None of the others was running. One that was may be needed, and nothing would show it.
    pub were_idle: bool,
}

impl Threads {
    pub(crate) fn now() -> Self {
        let calls = calls_of("self");
        let futexes = calls.iter().filter_map(|call| Futex::of(call)).filter(|it| it.is_private);
        let were_idle = calls.iter().all(|call| call.starts_with(char::is_numeric));
        Self { futexes: futexes.collect(), were_idle }
    }

    /// Leaves out those that woke before the fork. The worker must have had no call yet.
    pub(crate) fn at_fork_of(mut self, worker: Pid) -> Self {
        let woken = self.futexes.extract_if(.., |it| it.is_changed_in(worker)).count();
        Self { were_idle: self.were_idle && woken == 0, ..self }
    }

    /// Whether the worker has tried to wake one, or all its own threads wait for a lock or a
    /// thread. `None` if we may not know.
    pub(crate) fn is_blocked(&self, worker: Pid) -> Option<bool> {
        let calls = Some(calls_of(worker)).filter(|calls| !calls.is_empty())?;
        let has_woken = self.futexes.iter().any(|it| it.is_changed_in(worker));
        Some(has_woken || calls.iter().all(|call| Futex::of(call).is_some()))
    }
}

impl Futex {
    fn of(call: &str) -> Option<Self> {
        let mut words = call.split(' ');
        words.next().filter(|number| number.parse() == Ok(libc::SYS_futex))?;
        let mut argument = || u64::from_str_radix(words.next()?.strip_prefix("0x")?, 16).ok();
        let (address, operation, value) = (argument()?, argument()?, argument()? as u32);
        Some(Self { address, value, is_private: operation & libc::FUTEX_PRIVATE_FLAG as u64 != 0 })
    }

    fn is_changed_in(&self, process: Pid) -> bool {
        let (memory, mut word) = (File::open(format!("/proc/{process}/mem")), [0; _]);
        memory.and_then(|it| it.read_exact_at(&mut word, self.address)).is_ok()
            && u32::from_ne_bytes(word) != self.value
    }
}

/// For each thread, the number and the arguments of the system call that it waits in, or `running`.
fn calls_of(process: impl Display) -> Vec<String> {
    let threads = fs::read_dir(format!("/proc/{process}/task")).into_iter().flatten().flatten();
    threads.filter_map(|thread| fs::read_to_string(thread.path().join("syscall")).ok()).collect()
}
