//! Keeps a slow but correct program from being blamed for the size of a batch.

use std::time::Instant;

use super::Audit;
use super::trial::{Failure, Outcome, Stop, Tally, Terms, Trial};
use crate::process::Cancelled;

/// A hang that needs more datasets than this cannot be told from slowness in bounded time.
const SMALL_BATCH: usize = 5;

/// A file and how it fails.
#[derive(Clone)]
pub(super) struct Found<D> {
    pub file: Vec<D>,
    pub failure: Failure,
}

/// A batch gets the limits of one dataset. If it passes them, only a part of it that passes its
/// own limits is at fault.
pub(super) fn examine_fairly<T: Trial>(
    trial: &T,
    file: Vec<T::Dataset>,
    audit: &Audit,
    search_is_over: impl Fn() -> bool,
    cancelled: Cancelled<'_>,
) -> Result<Result<Tally, Found<T::Dataset>>, Stop> {
    let terms = Terms { time: audit.timeout, cancelled, counting: true };
    let failure = match trial.examine(&file, terms)? {
        Outcome::Passed(tally) => return Ok(Ok(tally)),
        Outcome::Failed(failure) => failure,
    };
    if file.len() == 1 || !failure.grows_with_the_batch() {
        return Ok(Err(Found { file, failure }));
    }

    let started = Instant::now();
    let mut tally = Tally { split_batches: 1, ..Tally::default() };
    let whole = (3..=SMALL_BATCH).contains(&file.len()).then_some(&file[..]);
    let mut slowness_explains_it = false;
    for part in file.chunks(1).chain(file.windows(2)).chain(whole) {
        let alone = part.len() == 1;
        if alone {
            slowness_explains_it = started.elapsed() > audit.timeout / 2;
        } else if slowness_explains_it || !failure.ran_out_of_time() {
            break;
        }
        if search_is_over() && started.elapsed() > audit.timeout {
            tally.skipped += u64::from(alone);
            continue;
        }
        match trial.examine(part, Terms { time: audit.time_for(part.len()), ..terms })? {
            Outcome::Passed(passed) if alone => tally += passed,
            Outcome::Passed(_) => {}
            Outcome::Failed(failure)
                if !alone && failure.verdict == super::Verdict::MemoryLimit => {}
            Outcome::Failed(failure) => return Ok(Err(Found { file: part.to_vec(), failure })),
        }
    }
    Ok(Ok(tally))
}
