//! The inputs of a search: the least first, then ever larger ones among the small, and none twice.

use std::collections::{BTreeMap, HashSet};
use std::sync::Mutex;

use crate::choice::draw::Draw;
use crate::choice::size::{Size, byte_supply};
use crate::choice::stream::Stream;
use crate::choice::weight::fingerprint;
use crate::harness::campaign::error::{AuditError, Stop};
use crate::harness::campaign::settings::Settings;
use crate::harness::trials::lock;
use crate::process::Cancelled;
use crate::spec::Spec;
use crate::spec::generate::aim::Aim;
use crate::spec::input::{Input, Scale};

/// The first inputs grow step by step.
const RAMP: u64 = 48;
/// The series ends after this many inputs in a row that it has made before.
const MOST_REPEATS: u64 = 2_000;
/// Inputs are told apart up to this many, which bounds the memory.
const REMEMBERED: usize = 4_000_000;
/// An input of a greater size is made outside the lock, and is new by its size alone.
const LARGE: u64 = 1_000;
/// Sizes at which `1 << n` is slow, before it wraps around.
const STONES: [u64; 3] = [24, 27, 30];
/// Keeps the streams of other inputs apart from those of the search.
const SPARE: u64 = 1 << 62;

/// What inputs are drawn from, besides the spec.
#[derive(Default)]
pub(super) struct Sources {
    pub literals: Vec<i128>,
    /// Most small inputs are kept within one of these, if there are any.
    pub fences: Vec<Scale>,
}

pub(super) struct Series {
    spec: Spec,
    sources: Sources,
    settings: Settings,
    /// The spec allows an input of more than `LARGE` values.
    has_large: bool,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    /// The index that the next small input gets, and the draws that were made.
    next: u64,
    draws: u64,
    seen: HashSet<u64>,
    /// Made on the way to a later index, for a worker that has not asked yet.
    waiting: BTreeMap<u64, Input>,
    is_spent: bool,
    /// Draws that gave no input.
    misses: u64,
}

impl Series {
    pub(super) fn new(
        spec: &Spec,
        settings: &Settings,
        sources: Sources,
    ) -> Result<Self, AuditError> {
        let has_large = spec.generator()?.may_exceed(LARGE);
        spec.for_oracle().map(Spec::generator).transpose()?;
        let series = Self {
            spec: spec.clone(),
            sources,
            settings: settings.clone(),
            has_large,
            state: Mutex::default(),
        };
        if let Some(most) = settings.datasets {
            series
                .draw(
                    spec,
                    Aim::of(Size::Tiny, &mut series.stream(SPARE)),
                    &mut series.stream(SPARE),
                )?
                .ok_or_else(|| {
                    AuditError::BadInput(format!(
                        "the spec has no input with at most {most} datasets"
                    ))
                })?;
        }
        Ok(series)
    }

    fn stream(&self, index: u64) -> Stream {
        Stream::new(self.settings.seed, index)
    }

    fn draw(
        &self,
        spec: &Spec,
        aim: Aim<'_>,
        stream: &mut Stream,
    ) -> Result<Option<Input>, AuditError> {
        let datasets = self.settings.datasets.map(|most| (0, most));
        let (aim, generator) =
            (Aim { datasets, literals: &self.sources.literals, ..aim }, spec.generator()?);
        let input = stream
            .with(byte_supply(Size::Tiny), |choices| generator.attempt(choices, &aim))
            .map_err(AuditError::OwnBug)?;
        // A condition is no bound of the problem.
        match input {
            Some(input) if !std::ptr::eq(spec, &self.spec) => Ok(self.spec.read(input.text).ok()),
            input => Ok(input),
        }
    }

    /// Slow programs get only a few hundred runs, so the full limits come early, and later rarely.
    fn large_aim(&self, index: u64) -> Option<Aim<'static>> {
        let period = if index < 16 * RAMP { 32 } else { 256 };
        let mut stream = self.stream(SPARE - 1 - index);
        match (self.settings.size, index.checked_sub(RAMP).map(|index| index % period)) {
            _ if !self.has_large => None,
            (Some(Size::Max), _) | (None, Some(15)) => Some(Aim::of(Size::Max, &mut stream)),
            (None, Some(31)) => Some(Aim {
                is_full: true,
                ..Aim::up_to(stream.magnitude(LARGE..=100 * LARGE), &mut stream)
            }),
            _ => None,
        }
    }

    fn small_aim(&self, index: u64, stream: &mut Stream) -> Aim<'static> {
        let grown = index.saturating_sub(RAMP);
        let size = match (self.settings.size, index % 16) {
            (Some(size), _) => return Aim::of(size, stream),
            _ if index < 6 => {
                return Aim { size: 2, magnitude: 1 + i128::from(index / 2), ..Aim::LEAST };
            }
            _ if index < RAMP => 2 + index / 7,
            (_, 15) if !self.has_large => return Aim::of(Size::Max, stream),
            (_, 7) => stream.magnitude(16..=(16 + 2 * grown).min(LARGE)),
            (_, 3 | 11 | 13) => stream.range(8..=(12 + grown / 8).min(40)),
            _ => stream.range(2..=9),
        };
        Aim { frees_extents: stream.chance(1, 3), ..Aim::up_to(size, stream) }
    }

    /// An input of this aim, mostly one that the oracle can answer.
    pub(super) fn aimed(
        &self,
        mut aim: Aim<'_>,
        stream: &mut Stream,
    ) -> Result<Option<Input>, AuditError> {
        let is_for_oracle = !stream.chance(1, 8) && self.settings.size != Some(Size::Max);
        if is_for_oracle {
            aim.keep_within(&self.sources.fences, stream);
        }
        self.draw(
            self.spec.for_oracle().filter(|_| is_for_oracle).unwrap_or(&self.spec),
            aim,
            stream,
        )
    }

    fn small(&self, index: u64, draw: u64, samples: &[Input]) -> Result<Option<Input>, AuditError> {
        let mut stream = self.stream(draw);
        let is_free = self.settings.size.is_none() && self.settings.datasets.is_none();
        if draw == 0 && is_free {
            return Ok(Some(self.spec.generator()?.least().clone()));
        }
        if !samples.is_empty() && is_free && draw % 8 == 5 {
            let (sample, noise) =
                (&samples[stream.range(0..=samples.len() - 1)], stream.pick(&[1, 2, 4]));
            if let Some(varied) = self.spec.varied(sample, noise, stream.range(0..=u64::MAX)) {
                return Ok(Some(varied));
            }
        }
        // When the small inputs are used up, the draws run ahead of the index.
        self.aimed(self.small_aim(index.max(draw / 4), &mut stream), &mut stream)
    }

    /// `None` once there are no more.
    pub(super) fn input(
        &self,
        index: u64,
        samples: &[Input],
        cancelled: Cancelled<'_>,
    ) -> Result<Option<Input>, Stop> {
        if let Some(aim) = self.large_aim(index) {
            let input = self.draw(&self.spec, aim, &mut self.stream(SPARE / 2 + index))?;
            lock(&self.state).misses += u64::from(input.is_none());
            return Ok(Some(input.map_or_else(|| self.spare(index), Ok)?));
        }
        let mut state = lock(&self.state);
        if state.draws == 0 {
            state.seen.extend(samples.iter().map(|sample| fingerprint(&sample.text)));
        }
        let ((shard, shards), mut repeats) = (self.settings.shard, 0);
        while state.next <= index && !state.is_spent {
            if cancelled() {
                return Err(Stop::Cancelled);
            }
            let own = state.next;
            if self.large_aim(own).is_some() {
                state.next += 1;
                continue;
            }
            let input = self.small(own, state.draws, samples)?;
            (state.draws, state.misses) =
                (state.draws + 1, state.misses + u64::from(input.is_none()));
            // One miss has cost many drafts.
            repeats += if input.is_none() { MOST_REPEATS / 50 } else { 1 };
            match input.filter(|input| {
                state.seen.len() >= REMEMBERED || state.seen.insert(fingerprint(&input.text))
            }) {
                Some(input) => {
                    state.waiting.extend(
                        ((own + samples.len() as u64) % shards == shard).then_some((own, input)),
                    );
                    (state.next, repeats) = (own + 1, 0);
                }
                None => state.is_spent = repeats >= MOST_REPEATS,
            }
        }
        Ok(state.waiting.remove(&index))
    }

    pub(super) fn spare(&self, round: u64) -> Result<Input, AuditError> {
        let mut stream = self.stream(SPARE + round);
        let input = self.aimed(Aim::up_to(2 + round % 5, &mut stream), &mut stream)?;
        input.map_or_else(|| Ok(self.spec.generator()?.least().clone()), Ok)
    }

    /// Full inputs of a smaller size than this, with small values.
    pub(super) fn stones_below(
        &self,
        size: u64,
    ) -> impl Iterator<Item = Result<Input, AuditError>> {
        STONES.into_iter().filter(move |_| size > STONES[STONES.len() - 1]).filter_map(|size| {
            let aim = Aim { size, magnitude: 3, is_full: true, ..Aim::LEAST };
            let stones =
                (0..4).map(|round| self.draw(&self.spec, aim, &mut Stream::new(size, round)));
            let stones = stones.collect::<Result<Vec<_>, _>>();
            stones
                .map(|all| {
                    all.into_iter().flatten().max_by_key(|stone| stone.sizes.iter().min().copied())
                })
                .transpose()
        })
    }

    pub(super) fn note(&self) -> Option<String> {
        lock(&self.state).is_spent.then(|| {
            "the search ended early, since the spec gave no input that had not been tried"
                .to_owned()
        })
    }

    pub(super) fn warning(&self) -> Option<String> {
        let State { draws, misses, .. } = *lock(&self.state);
        (4 * misses > draws).then(|| format!("{misses} of {draws} tries gave no input, so the inputs may lack variety. Some constraints rarely hold together"))
    }
}
