//! Runs jobs on several threads, and hands their results back in the order of the jobs.

use std::collections::VecDeque;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread;

use super::threads::spawn;
use crate::process::Cancelled;
use crate::process::panics::lock;

type Work<'a, J, R> = &'a (dyn Fn(J, Cancelled<'_>) -> R + Sync);

pub(super) struct WorkerPool<'a, J, R> {
    work: Work<'a, J, R>,
    /// With none, each job runs when it is pushed.
    workers: usize,
    jobs: Sender<(u64, J)>,
    results: Receiver<(u64, thread::Result<R>)>,
    /// The number of the job at the front. Earlier ones are no longer wanted.
    front: &'a AtomicU64,
    /// `None` for a job that still runs.
    pending: VecDeque<Option<thread::Result<R>>>,
}

/// Lends `user` a pool that runs up to `threads` jobs at once.
pub(super) fn with_pool<J: Send, R: Send, T>(
    threads: usize,
    work: Work<'_, J, R>,
    user: impl FnOnce(WorkerPool<'_, J, R>) -> T,
) -> T {
    let ((jobs, queue), (done, results)) = (channel(), channel());
    let (queue, front) = (Mutex::new(queue), AtomicU64::new(0));
    let next_job = || lock(&queue).recv();
    let serve = || {
        while let Ok((number, job)) = next_job() {
            let is_unwanted = || number < front.load(Relaxed);
            let result = panic::catch_unwind(AssertUnwindSafe(|| work(job, &is_unwanted)));
            let _ = done.send((number, result));
        }
    };
    thread::scope(|scope| {
        // If the system has no more threads to give, fewer do the same work.
        let start = |_: &usize| spawn(scope, serve).is_ok();
        let workers = if threads > 1 { (0..threads).filter(start).count() } else { 0 };
        user(WorkerPool { work, workers, jobs, results, front: &front, pending: VecDeque::new() })
    })
}

impl<J, R> WorkerPool<'_, J, R> {
    pub(super) fn push(&mut self, job: J) {
        if self.workers == 0 {
            return self.push_result((self.work)(job, &|| false));
        }
        let _ = self.jobs.send((self.front.load(Relaxed) + self.pending.len() as u64, job));
        self.pending.push_back(None);
    }

    /// Queues a result that needs no work.
    pub(super) fn push_result(&mut self, result: R) {
        self.pending.push_back(Some(Ok(result)));
    }

    /// The result at the front. `None` if there is no job, or if it is not ready and there is
    /// room for another job while `more_follow`.
    pub(super) fn pop(&mut self, more_follow: bool) -> Option<R> {
        while self.pending.front()?.is_none() {
            let running = self.pending.iter().filter(|result| result.is_none()).count();
            let has_room = running < self.workers && self.pending.len() < 4 * self.workers;
            let (number, result) = if more_follow && has_room {
                self.results.try_recv().ok()?
            } else {
                self.results.recv().ok()?
            };
            if let Some(place) = number.checked_sub(self.front.load(Relaxed)) {
                self.pending[place as usize] = Some(result);
            }
        }
        self.front.fetch_add(1, Relaxed);
        Some(self.pending.pop_front()??.unwrap_or_else(|payload| panic::resume_unwind(payload)))
    }

    /// Cancels every job, and forgets every result.
    pub(super) fn clear(&mut self) {
        self.front.fetch_add(self.pending.drain(..).len() as u64, Relaxed);
    }
}

impl<J, R> Drop for WorkerPool<'_, J, R> {
    fn drop(&mut self) {
        self.clear();
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::AtomicBool;

    use super::*;

    fn wait_for(is_so: impl Fn() -> bool) {
        while !is_so() {
            thread::yield_now();
        }
    }

    #[test]
    fn results_come_in_order_though_a_later_job_ends_first() {
        let second_is_done = AtomicBool::new(false);
        let work = |job: u32, _: Cancelled<'_>| {
            wait_for(|| job == 2 || second_is_done.load(Relaxed));
            second_is_done.store(true, Relaxed);
            job
        };
        let results = with_pool(2, &work, |mut pool| {
            pool.push(1);
            assert_eq!(pool.pop(true), None);
            pool.push(2);
            pool.push_result(3);
            Vec::from_iter(std::iter::from_fn(|| pool.pop(false)))
        });
        assert_eq!(results, [1, 2, 3]);
    }

    #[test]
    fn a_cleared_job_is_cancelled_and_its_panic_is_forgotten() {
        let work = |job: u32, cancelled: Cancelled<'_>| {
            wait_for(|| job == 2 || cancelled());
            assert_eq!(job, 2);
            job
        };
        with_pool(2, &work, |mut pool| {
            pool.push(1);
            pool.clear();
            pool.push(2);
            assert_eq!([pool.pop(false), pool.pop(false)], [Some(2), None]);
        });
    }
}
