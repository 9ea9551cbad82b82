//! Keeps a slow but correct program from being blamed for the size of a batch.

use std::time::Instant;

use super::error::Stop;
use super::failure::Found;
use super::settings::Settings;
use super::trial::{Outcome, RunOptions, Tally, Trial};
use crate::harness::report::Verdict;
use crate::process::Cancelled;

/// A hang that needs more datasets than this cannot be told from slowness in bounded time.
const SMALL_BATCH: usize = 5;

/// A batch gets the limits of one dataset. If it passes them, only a part of it that passes its
/// own limits is at fault.
pub(super) fn examine_batch<T: Trial>(
    trial: &T,
    file: Vec<T::Dataset>,
    settings: &Settings,
    search_is_over: impl Fn() -> bool,
    cancelled: Cancelled<'_>,
) -> Result<Result<Tally, Found<T::Dataset>>, Stop> {
    let options = RunOptions { time_limit: settings.timeout, cancelled, count_situations: true };
    let failure = match trial.examine(&file, options)? {
        Outcome::Passed(tally) => return Ok(Ok(tally)),
        Outcome::Failed(failure) => failure,
    };
    if file.len() == 1 || !failure.grows_with_the_batch() {
        return Ok(Err(Found { file, failure }));
    }

    let started = Instant::now();
    let mut tally = Tally { split_batches: 1, ..Tally::default() };
    let whole = (3..=SMALL_BATCH).contains(&file.len()).then_some(&file[..]);
    let mut time_alone = None;
    for part in file.chunks(1).chain(file.windows(2)).chain(whole) {
        let alone = part.len() == 1;
        if !alone {
            let slowness_explains_it =
                *time_alone.get_or_insert(started.elapsed()) > settings.timeout / 2;
            if slowness_explains_it || !failure.ran_out_of_time() {
                break;
            }
        }
        if search_is_over() && started.elapsed() > settings.timeout {
            tally.skipped += u64::from(alone);
            continue;
        }
        match trial
            .examine(part, RunOptions { time_limit: settings.time_for(part.len()), ..options })?
        {
            Outcome::Passed(passed) if alone => tally += passed,
            Outcome::Passed(_) => {}
            Outcome::Failed(failure) if !alone && failure.verdict == Verdict::MemoryLimit => {}
            Outcome::Failed(failure) => return Ok(Err(Found { file: part.to_vec(), failure })),
        }
    }
    Ok(Ok(tally))
}

#[cfg(test)]
mod tests {
    use std::thread::sleep;
    use std::time::Duration;

    use super::super::failure::Failure;
    use super::super::fake::{Fake, OUT_OF_MEMORY, OUT_OF_TIME, ends, wrong};
    use super::*;

    const AMPLE: Duration = Duration::from_secs(3600);

    /// The datasets that passed and were skipped, or the part of `0..length` that is blamed.
    fn examined(
        length: u32,
        timeout: Duration,
        search_is_over: bool,
        behaviour: impl Fn(&[u32], Duration) -> Option<Failure> + Sync,
    ) -> Result<(u64, u64), Vec<u32>> {
        let trial = Fake(&|file, options| Ok(behaviour(file, options.time_limit)));
        let (file, settings) = ((0..length).collect(), Settings { timeout, ..Settings::default() });
        match examine_batch(&trial, file, &settings, || search_is_over, &|| false).unwrap() {
            Ok(tally) => {
                assert_eq!(tally.split_batches, 1);
                Ok((tally.datasets, tally.skipped))
            }
            Err(found) => Err(found.file),
        }
    }

    fn from(
        length: usize,
        failure: Option<Failure>,
    ) -> impl Fn(&[u32], Duration) -> Option<Failure> {
        move |file, _| failure.clone().filter(|_| file.len() >= length)
    }

    #[test]
    fn a_wrong_batch_and_a_late_single_dataset_are_blamed_at_once() {
        assert_eq!(examined(9, AMPLE, false, from(9, wrong())), Err((0..9).collect()));
        let runs = std::sync::atomic::AtomicU32::new(0);
        let once = |_: &[u32], _| {
            ends(OUT_OF_TIME)
                .filter(|_| runs.fetch_add(1, std::sync::atomic::Ordering::Relaxed) == 0)
        };
        assert_eq!(examined(1, AMPLE, false, once), Err(vec![0]));
    }

    #[test]
    fn the_dataset_that_passes_a_limit_alone_is_blamed() {
        for ending in [OUT_OF_TIME, OUT_OF_MEMORY] {
            let on_seven = |file: &[u32], _| ends(ending).filter(|_| file.contains(&7));
            for search_is_over in [false, true] {
                assert_eq!(examined(9, AMPLE, search_is_over, on_seven), Err(vec![7]));
            }
        }
    }

    #[test]
    fn memory_is_never_blamed_on_several_datasets() {
        assert_eq!(examined(3, AMPLE, false, from(2, ends(OUT_OF_MEMORY))), Ok((3, 0)));
        let by_length = |of_two, of_three| {
            move |file: &[u32], _| {
                [None, None, Some(of_two), Some(of_three)][file.len()].and_then(ends)
            }
        };
        assert_eq!(examined(3, AMPLE, false, by_length(OUT_OF_TIME, OUT_OF_MEMORY)), Ok((3, 0)));
        let greedy_given_time = |file: &[u32], time| {
            ends(if time > AMPLE { OUT_OF_MEMORY } else { OUT_OF_TIME }).filter(|_| file.len() > 1)
        };
        assert_eq!(examined(3, AMPLE, false, greedy_given_time), Ok((3, 0)));
    }

    #[test]
    fn a_hang_is_blamed_on_up_to_five_datasets_with_a_timeout_each() {
        assert_eq!(examined(9, AMPLE, false, from(2, ends(OUT_OF_TIME))), Err(vec![0, 1]));
        assert_eq!(examined(5, AMPLE, false, from(5, ends(OUT_OF_TIME))), Err(vec![0, 1, 2, 3, 4]));
        assert_eq!(examined(6, AMPLE, false, from(6, ends(OUT_OF_TIME))), Ok((6, 0)));
        let slow =
            |file: &[u32], time| ends(OUT_OF_TIME).filter(|_| time < AMPLE * file.len() as u32);
        assert_eq!(examined(5, AMPLE, false, slow), Ok((5, 0)));
    }

    #[test]
    fn datasets_that_are_slow_alone_explain_a_late_batch() {
        let timeout = Duration::from_millis(40);
        let slow = |file: &[u32], _| {
            sleep(timeout * 3 / 8);
            ends(OUT_OF_TIME).filter(|_| file.len() > 1)
        };
        assert_eq!(examined(2, timeout, false, slow), Ok((2, 0)));
    }

    #[test]
    fn after_the_search_a_split_batch_gets_one_more_timeout() {
        let timeout = Duration::from_millis(1);
        let slow = |file: &[u32], _| {
            sleep(2 * timeout);
            ends(OUT_OF_TIME).filter(|_| file.len() > 1)
        };
        assert_eq!(examined(4, timeout, false, slow), Ok((4, 0)));
        let (passed, skipped) = examined(4, timeout, true, slow).unwrap();
        assert!(passed <= 1 && passed + skipped == 4);
    }
}
