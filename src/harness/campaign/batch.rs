//! Keeps a slow but correct program from being blamed for the size of a batch, and a hang from
//! hiding in one.
//!
//! A batch gets the limits of one dataset. If it goes over them, it is bisected until each part
//! passes or one dataset fails alone. That the parts pass does not yet explain a timeout, since a
//! hang may need two datasets. Only a prefix of the batch that finishes, and takes that long, does.

use std::ops::Range;
use std::time::Duration;

use super::error::{AuditError, Stop};
use super::failure::{Failure, Found};
use super::settings::Settings;
use super::trial::{Outcome, RunOptions, Tally, Trial};
use crate::harness::report::Verdict;

/// A hang that needs more datasets than this cannot be told from slowness in bounded time.
const SMALL_BATCH: usize = 5;
/// A part is split once it takes this many times as long as the slowest part that passed.
const SLOWDOWN: u32 = 3;

pub(super) type Examined<D> = Result<Result<Tally, Found<D>>, Stop>;

pub(super) fn examine_batch<T: Trial>(
    trial: &T,
    file: Vec<T::Dataset>,
    settings: &Settings,
    search_is_over: impl Fn() -> bool,
    options: RunOptions<'_>,
) -> Examined<T::Dataset> {
    match trial.examine(&file, options)? {
        Outcome::Passed(tally) => Ok(Ok(tally)),
        // A failure that names its dataset went over the limits of that one.
        Outcome::Failed(failure)
            if file.len() > 1 && failure.is_time_or_memory() && failure.dataset.is_none() =>
        {
            let was_late = failure.ran_out_of_time();
            Batch { trial, file: &file, settings, options, was_late }.bisect(search_is_over)
        }
        Outcome::Failed(failure) => Ok(Err(Found { file, failure })),
    }
}

/// A file that went over the limits of one dataset.
struct Batch<'a, T: Trial> {
    trial: &'a T,
    file: &'a [T::Dataset],
    settings: &'a Settings,
    options: RunOptions<'a>,
    /// It went over the time limit, and not the one on memory.
    was_late: bool,
}

fn halves(part: Range<usize>) -> [Range<usize>; 2] {
    let middle = part.start.midpoint(part.end);
    [middle..part.end, part.start..middle]
}

impl<T: Trial> Batch<'_, T> {
    fn examine(&self, part: &[T::Dataset], time_limit: Duration) -> Result<Outcome, Stop> {
        self.trial.examine(part, RunOptions { time_limit, ..self.options })
    }

    fn blame(part: &[T::Dataset], failure: Failure) -> Examined<T::Dataset> {
        Ok(Err(Found { file: part.to_vec(), failure }))
    }

    /// A limit that only steers the bisection, so it may be short.
    fn probe_time(&self, passed_in: Duration) -> Duration {
        passed_in.saturating_mul(SLOWDOWN).clamp(self.settings.probe_time(), self.settings.timeout)
    }

    fn bisect(&self, search_is_over: impl Fn() -> bool) -> Examined<T::Dataset> {
        let timeout = self.settings.timeout;
        let mut tally = Tally { split_batches: 1, ..Tally::default() };
        let mut pending = Vec::from(halves(0..self.file.len()));
        let (mut slowest, mut next_check, mut is_explained) = (Duration::ZERO, timeout, false);
        while let Some(range) = pending.pop() {
            let part = &self.file[range.clone()];
            if is_explained && search_is_over() {
                tally.skipped += part.len() as u64;
                continue;
            }
            let limit = if part.len() == 1 { timeout } else { self.probe_time(slowest) };
            match self.examine(part, limit)? {
                Outcome::Passed(passed) => {
                    slowest = slowest.max(passed.time);
                    tally += passed;
                }
                Outcome::Failed(failure) if part.len() > 1 && failure.is_time_or_memory() => {
                    pending.extend(halves(range));
                    continue;
                }
                Outcome::Failed(failure) => return Self::blame(part, failure),
            }

            let is_whole = pending.is_empty();
            let may_stop = search_is_over() && tally.time >= next_check && range.end > 1;
            if is_explained || !(is_whole || may_stop) {
                continue;
            }
            next_check = tally.time.saturating_mul(2);
            let prefix = &self.file[..range.end];
            let ample = self.settings.time_for(SMALL_BATCH).saturating_add(next_check);
            is_explained = match self
                .examine(prefix, ample.min(self.settings.time_for(prefix.len())))?
            {
                // Near the limit, one run may be late and the next not.
                Outcome::Passed(passed) if is_whole => !self.was_late || passed.time >= timeout / 4,
                Outcome::Passed(passed) => passed.time >= timeout,
                Outcome::Failed(failure) if failure.verdict == Verdict::MemoryLimit => {
                    !self.was_late || tally.time >= timeout / 2
                }
                Outcome::Failed(failure) if failure.ran_out_of_time() => {
                    return self.find_hang(prefix, failure, self.probe_time(tally.time));
                }
                Outcome::Failed(failure) => return Self::blame(prefix, failure),
            };
        }
        if is_explained {
            Ok(Ok(tally))
        } else {
            Err(self.unexplained("it did not run that long a second time"))
        }
    }

    /// Looks for a few datasets of `prefix` that hang together, though each passes alone.
    fn find_hang(
        &self,
        prefix: &[T::Dataset],
        failure: Failure,
        probe_time: Duration,
    ) -> Examined<T::Dataset> {
        // Moves a bound from where the part hangs as far as it can towards where it does not.
        let tighten =
            |mut hangs: usize, mut passes: usize, part: &dyn Fn(usize) -> Range<usize>| {
                while hangs.abs_diff(passes) > 1 {
                    let middle = hangs.midpoint(passes);
                    match self.examine(&prefix[part(middle)], probe_time)? {
                        Outcome::Failed(failure) if failure.ran_out_of_time() => hangs = middle,
                        _ => passes = middle,
                    }
                }
                Ok::<_, Stop>(hangs)
            };
        let end = tighten(prefix.len(), 1, &|end| 0..end)?;
        let first = tighten(0, end - 1, &|first| first..end)?;
        let pair = [prefix[first].clone(), prefix[end - 1].clone()];
        let mut suspects = vec![&pair, &prefix[first..end]];
        suspects.dedup();
        for part in suspects.into_iter().filter(|part| part.len() <= SMALL_BATCH && *part != prefix)
        {
            match self.examine(part, self.settings.time_for(part.len()))? {
                Outcome::Failed(failure) if failure.verdict != Verdict::MemoryLimit => {
                    return Self::blame(part, failure);
                }
                _ => {}
            }
        }
        if prefix.len() <= SMALL_BATCH {
            return Self::blame(prefix, failure);
        }
        Err(self.unexplained(&format!("it seems to hang on {} datasets together", end - first)))
    }

    fn unexplained(&self, what_followed: &str) -> Stop {
        AuditError::Inconclusive(format!(
            "an input of {} datasets went past the limits of one. Its parts pass, and slowness does \
             not explain it: {what_followed}. To leave such inputs out, lower --datasets",
            self.file.len()
        ))
        .into()
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Mutex;
    use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

    use super::super::fake_trial::{OUT_OF_MEMORY, OUT_OF_TIME, Timed, ends, wrong};
    use super::super::trial::Phase;
    use super::*;

    /// In milliseconds.
    const TIMEOUT: u64 = 10_000;
    const FOR_EVER: u64 = u64::MAX;

    #[derive(Debug, PartialEq)]
    enum Fate {
        Passed { datasets: u64, skipped: u64 },
        Blamed(Vec<u32>),
        Unexplained,
    }
    use Fate::*;

    /// What becomes of the file `0..length`, and how many timeouts' worth of time that takes.
    /// `behaviour` gives the milliseconds that a file needs, and how it fails after them.
    fn fate(
        length: u32,
        search_is_over: bool,
        behaviour: impl Fn(&[u32]) -> (u64, Option<Failure>) + Sync,
    ) -> (Fate, u64) {
        let spent = Mutex::new(Duration::ZERO);
        let trial = Timed(|file: &[u32], limit: Duration| {
            let (needed, failure) = behaviour(file);
            let needed = Duration::from_millis(needed);
            *spent.lock().unwrap() += needed.min(limit);
            (needed, if needed > limit { ends(OUT_OF_TIME) } else { failure })
        });
        let settings = Settings { timeout: Duration::from_millis(TIMEOUT), ..Settings::default() };
        let file = (0..length).collect();
        let options = RunOptions::new(Phase::Search, settings.timeout, &|| false);
        let fate = match examine_batch(&trial, file, &settings, || search_is_over, options) {
            Ok(Ok(Tally { datasets, skipped, split_batches: 1, .. })) => {
                Passed { datasets, skipped }
            }
            Ok(Err(found)) => Blamed(found.file),
            Err(Stop::Error(AuditError::Inconclusive(_))) => Unexplained,
            _ => panic!("the batch was not split"),
        };
        (fate, spent.into_inner().unwrap().as_millis() as u64 / TIMEOUT)
    }

    /// It takes a tenth of a second to start, and hangs where it is told to.
    fn hanging(hangs: impl Fn(&[u32]) -> bool) -> impl Fn(&[u32]) -> (u64, Option<Failure>) {
        move |file| (if hangs(file) { FOR_EVER } else { 100 }, None)
    }

    #[test]
    fn a_wrong_batch_and_a_late_single_dataset_are_blamed_at_once() {
        assert_eq!(fate(9, false, |_| (0, wrong())).0, Blamed((0..9).collect()));
        assert_eq!(fate(1, false, hanging(|_| true)), (Blamed(vec![0]), 1));
    }

    #[test]
    fn one_dataset_among_many_is_found_in_under_three_timeouts_even_after_the_search() {
        for (culprit, search_is_over) in [(0, false), (777, true), (1499, true)] {
            let hangs = hanging(|file| file.contains(&culprit));
            assert_eq!(fate(1500, search_is_over, hangs), (Blamed(vec![culprit]), 2));
            let hogs =
                |file: &[u32]| (100, ends(OUT_OF_MEMORY).filter(|_| file.contains(&culprit)));
            assert_eq!(fate(1500, search_is_over, hogs).0, Blamed(vec![culprit]));
        }
    }

    #[test]
    fn a_slow_start_does_not_pass_for_slow_datasets() {
        let slow_start = |file: &[u32]| (if file.contains(&1499) { FOR_EVER } else { 3_000 }, None);
        assert_eq!(fate(1500, true, slow_start).0, Blamed(vec![1499]));
    }

    #[test]
    fn a_hang_is_blamed_on_up_to_five_datasets_with_a_timeout_each() {
        let blamed = |length, hangs: fn(&[u32]) -> bool| fate(length, true, hanging(hangs)).0;
        assert_eq!(blamed(9, |file| file.len() > 1), Blamed(vec![0, 1]));
        assert_eq!(blamed(5, |file| file.len() > 4), Blamed(vec![0, 1, 2, 3, 4]));
        assert_eq!(blamed(900, |file| file.len() > 4), Blamed(vec![0, 1, 2, 3, 4]));
        let apart = |file: &[u32]| file.contains(&3) && file.contains(&700);
        assert_eq!(blamed(900, apart), Blamed(vec![3, 700]));
    }

    #[test]
    fn a_timeout_that_is_not_explained_is_no_pass() {
        assert_eq!(fate(6, false, hanging(|file| file.len() > 5)).0, Unexplained);
        assert_eq!(fate(900, true, hanging(|file| file.len() > 255)).0, Unexplained);
        let runs = AtomicU32::new(0);
        let once = hanging(|_| runs.fetch_add(1, Relaxed) == 0);
        assert_eq!(fate(9, false, once).0, Unexplained);
        let ends_of_the_hang_leak = |file: &[u32]| match file {
            [0, 8] => (100, ends(OUT_OF_MEMORY)),
            _ => hanging(|file| file.len() == 9)(file),
        };
        assert_eq!(fate(9, false, ends_of_the_hang_leak).0, Unexplained);
        let hangs_and_grows = |file: &[u32]| {
            if file.len() > 1 { (TIMEOUT + 1, ends(OUT_OF_MEMORY)) } else { (1, None) }
        };
        assert_eq!(fate(2, false, hangs_and_grows).0, Unexplained);
    }

    #[test]
    fn slowness_explains_a_late_batch() {
        let all = |datasets| Passed { datasets, skipped: 0 };
        let each = |time: u64| move |file: &[u32]| (time * file.len() as u64, None);
        assert_eq!(fate(2, false, each(TIMEOUT)).0, all(2));
        let runs = AtomicU32::new(0);
        let quicker_once_warm =
            |_: &[u32]| (if runs.fetch_add(1, Relaxed) == 0 { 11_000 } else { 6_000 }, None);
        assert_eq!(fate(2, false, quicker_once_warm).0, all(2));
        assert_eq!(fate(1500, false, each(7)).0, all(1500));
        assert_eq!(fate(1500, false, each(900)).0, all(1500));
        assert_eq!(fate(200, false, |file| (file.len().pow(2) as u64, None)).0, all(200));
    }

    #[test]
    fn after_the_search_the_rest_of_a_slow_batch_is_skipped() {
        let (fate, timeouts) = fate(1500, true, |file| (900 * file.len() as u64, None));
        let Passed { datasets, skipped } = fate else { panic!("{fate:?}") };
        assert!(datasets + skipped == 1500 && datasets < 30 && timeouts < 6, "{fate:?} {timeouts}");
    }

    #[test]
    fn memory_is_never_blamed_on_several_datasets() {
        for time in [1, 4_000, TIMEOUT] {
            let leaks = |file: &[u32]| {
                (time * file.len() as u64, ends(OUT_OF_MEMORY).filter(|_| file.len() > 1))
            };
            assert_eq!(fate(3, false, leaks).0, Passed { datasets: 3, skipped: 0 });
        }
    }

    #[test]
    fn a_fault_that_the_timeout_hid_is_found() {
        let slow_and_wrong =
            |file: &[u32]| (2_000 * file.len() as u64, wrong().filter(|_| file.len() == 9));
        assert_eq!(fate(9, false, slow_and_wrong).0, Blamed((0..9).collect()));
    }
}
