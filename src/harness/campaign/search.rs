//! Tries the seed's inputs on all cores until one fails.
//!
//! The failure with the lowest index wins, and only inputs before it are counted, so the result
//! does not depend on the number of jobs. After a number that is barely wrong, the search goes on
//! for a while, since another input may fail clearly.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::Instant;

use super::batch::examine_batch;
use super::error::{AuditError, Stop};
use super::failure::{Found, Margin};
use super::fork_guard::ForkGuard;
use super::input_files::GivenInput;
use super::settings::{Progress, Settings};
use super::threads::spawn;
use super::trial::{Phase, RunOptions, Tally, Trial};
use crate::process::panics::{self, lock};
use crate::text::counted;

/// Inputs that are tried after one that fails by less than a clear margin.
const TRIES_FOR_A_CLEAR_FAILURE: u64 = 200;
/// A pass on fewer datasets gets a warning if the time ended it: the default time, or the user's.
const FEW_DATASETS: u64 = 50;
const FEW_IN_THE_GIVEN_TIME: u64 = 20;

pub(super) struct Searched<D> {
    pub runs: u64,
    pub tally: Tally,
    /// With the index of its input.
    pub found: Option<(u64, Found<D>)>,
    pub warnings: Vec<String>,
}

/// How an input ends the search.
type SearchEnd<D> = Result<Found<D>, AuditError>;

struct Results<D> {
    /// So many of this shard's inputs, from its first on, have all passed and are in `tally`.
    counted: u64,
    tally: Tally,
    passed_early: BTreeMap<u64, Tally>,
    ends: BTreeMap<u64, SearchEnd<D>>,
}

impl<D> Results<D> {
    fn pass(&mut self, turn: u64, tally: Tally) -> Progress {
        self.passed_early.insert(turn, tally);
        while let Some(tally) = self.passed_early.remove(&self.counted) {
            self.tally += tally;
            self.counted += 1;
        }
        Progress::Searching { runs: self.counted, datasets: self.tally.datasets }
    }
}

pub(super) fn search<T: Trial>(
    trial: &T,
    loaded: Option<&[GivenInput<T::Dataset>]>,
    settings: &Settings,
) -> Result<Searched<T::Dataset>, AuditError> {
    let started = Instant::now();
    let is_over = || started.elapsed() >= settings.search_time();
    let cases =
        settings.cases.unwrap_or(u64::MAX).min(loaded.map_or(u64::MAX, |files| files.len() as u64));
    let (shard, shards) = settings.shard;
    let index_of = |turn: u64| turn.saturating_mul(shards).saturating_add(shard);
    let (next_turn, last_turn) = (AtomicU64::new(0), AtomicU64::new(u64::MAX));
    let (passed_early, ends) = Default::default();
    let results = Mutex::new(Results { counted: 0, tally: Tally::default(), passed_early, ends });
    let (forks, has_tried_all) = (ForkGuard::default(), AtomicBool::new(false));

    let work = || {
        while !is_over() {
            let turn = next_turn.fetch_add(1, Relaxed);
            let index = index_of(turn);
            let cancelled = || settings.interrupted() || turn > last_turn.load(Relaxed);
            if index >= cases || cancelled() {
                return;
            }
            let examined = panics::catch(|| {
                let options = RunOptions::new(Phase::Search, settings.timeout, &cancelled);
                let file = match loaded {
                    Some(files) => files[index as usize].file.clone(),
                    None => trial.generate(index, options)?,
                };
                if file.is_empty() {
                    has_tried_all.store(true, Relaxed);
                    return Err(Stop::Cancelled);
                }
                let options = RunOptions { start: forks.start(), ..options };
                match examine_batch(trial, file, settings, is_over, options)? {
                    Err(found) if found.failure.was_forked => {
                        forks.confirm(trial, found, settings, &cancelled)
                    }
                    examined => Ok(examined),
                }
            });
            let end = match examined {
                Ok(Ok(Ok(tally))) => {
                    (settings.observer)(lock(&results).pass(turn, tally));
                    continue;
                }
                Ok(Ok(Err(found))) => Ok(found),
                Ok(Err(Stop::Cancelled)) => return,
                Ok(Err(Stop::Error(error))) => Err(error),
                Err(panic) => {
                    Err(AuditError::OwnBug(format!("the problem's code panicked: {panic}")))
                }
            };
            if let Ok(Found { file, failure }) = &end
                && failure.margin < Margin::Clear
            {
                last_turn.fetch_min(turn + TRIES_FOR_A_CLEAR_FAILURE, Relaxed);
                lock(&results)
                    .pass(turn, Tally { datasets: file.len() as u64, ..Tally::default() });
            } else {
                last_turn.fetch_min(turn, Relaxed);
            }
            lock(&results).ends.insert(turn, end);
        }
    };
    thread::scope(|scope| {
        for _ in 1..settings.jobs {
            // If the system has no more threads to give, fewer do the same work.
            let _ = spawn(scope, work);
        }
        work();
    });

    let Results { counted: mut runs, mut tally, ends, .. } =
        results.into_inner().unwrap_or_else(PoisonError::into_inner);
    // An error that came after a finding must not hide it.
    let margin = |end: &SearchEnd<_>| end.as_ref().ok().map(|it| it.failure.margin);
    let last_turn = last_turn.into_inner();
    let ends = ends.into_iter().filter(|(turn, _)| *turn <= last_turn);
    let clearest = ends.min_by_key(|(_, end)| Reverse(margin(end)));
    let found = clearest.map(|(turn, end)| end.map(|found| (index_of(turn), found))).transpose()?;
    if let Some((_, found)) = found.as_ref().filter(|(_, it)| it.failure.margin == Margin::Clear) {
        runs += 1;
        tally.datasets += found.file.len() as u64;
    }
    let was_cut_short = found.is_none()
        && loaded.is_none()
        && index_of(runs) < cases
        && !has_tried_all.into_inner()
        && !settings.interrupted();
    let few = if settings.time.is_some() { FEW_IN_THE_GIVEN_TIME } else { FEW_DATASETS };
    let few_runs = (was_cut_short && tally.datasets < few).then(|| {
        format!("the time was up after only {}. Give a longer --time", counted(runs, "run"))
    });
    Ok(Searched {
        runs,
        tally,
        found,
        warnings: forks.warning().into_iter().chain(few_runs).collect(),
    })
}
