//! The inputs of a search, as its schedule asks for them, and no small one twice.
//!
//! A variation rests only on the answers up to a fixed place before its own, and waits for those.
//! So the series is the same on any number of jobs.

mod spares;

use std::collections::{BTreeMap, HashSet};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::corpus::{Answer, Candidate, Corpus};
use super::feedback::Feedback;
use super::schedule::Schedule;
use crate::choice::draw::Draw;
use crate::choice::size::{Size, byte_supply};
use crate::choice::stream::{Stream, mix};
use crate::choice::weight::fingerprint;
use crate::harness::campaign::error::{AuditError, Stop};
use crate::harness::campaign::settings::Settings;
use crate::harness::trials::lock;
use crate::process::Cancelled;
use crate::spec::Spec;
use crate::spec::generate::Variation;
use crate::spec::generate::{Literals, SizeTarget};
use crate::spec::input::{Input, Scale};

/// The series ends after this many inputs in a row that it has made before.
const MOST_REPEATS: u64 = 2_000;
/// Inputs are told apart up to this many, which bounds the memory.
const REMEMBERED: usize = 4_000_000;
/// Variations that are tried for one place, before a fresh input takes it.
const VARIATIONS: u64 = 8;
/// Keeps the streams of other inputs apart from those of the search.
const SPARE: u64 = 1 << 62;

/// What inputs are drawn from, besides the spec.
#[derive(Default)]
pub(super) struct Sources {
    pub literals: Literals,
    /// Most small inputs are kept within one of these, if there are any.
    pub fences: Vec<Scale>,
}

pub(super) struct Series {
    spec: Spec,
    sources: Sources,
    settings: Settings,
    schedule: Schedule,
    state: Mutex<State>,
    answered: Condvar,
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
    feedback: Feedback,
}

impl Series {
    pub(super) fn new(
        spec: &Spec,
        settings: &Settings,
        sources: Sources,
    ) -> Result<Self, AuditError> {
        let schedule = Schedule::new(spec.generator()?, settings.size);
        spec.for_oracle().map(Spec::generator).transpose()?;
        let feedback = Feedback::new(Corpus::new(sources.literals.clone()));
        let series = Self {
            spec: spec.clone(),
            sources,
            settings: settings.clone(),
            schedule,
            answered: Condvar::new(),
            state: Mutex::new(State { feedback, ..State::default() }),
        };
        if let Some(most) = settings.datasets {
            series
                .draw(
                    spec,
                    SizeTarget::of(Size::Tiny, &mut series.stream(SPARE)),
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
        aim: SizeTarget<'_>,
        stream: &mut Stream,
    ) -> Result<Option<Input>, AuditError> {
        let (aim, generator) = (self.completed(aim), spec.generator()?);
        let input = stream
            .with(byte_supply(Size::Tiny), |choices| generator.attempt(choices, &aim))
            .map_err(AuditError::OwnBug)?;
        Ok(input.and_then(|input| self.adopted(spec, input)))
    }

    fn completed<'a>(&'a self, aim: SizeTarget<'a>) -> SizeTarget<'a> {
        let datasets = self.settings.datasets.map(|most| (0, most));
        SizeTarget { datasets, literals: &self.sources.literals, ..aim }
    }

    /// A condition for the oracle is no bound of the problem.
    fn adopted(&self, maker: &Spec, input: Input) -> Option<Input> {
        if std::ptr::eq(maker, &self.spec) { Some(input) } else { self.spec.read(input.text).ok() }
    }

    /// The spec to draw from, with the aim kept to it: mostly what the oracle can answer.
    fn source(&self, aim: &mut SizeTarget<'_>, stream: &mut Stream) -> &Spec {
        if stream.chance(1, 8) || self.settings.size == Some(Size::Max) {
            return &self.spec;
        }
        aim.keep_within(&self.sources.fences, stream);
        self.spec.for_oracle().unwrap_or(&self.spec)
    }

    pub(super) fn aimed(
        &self,
        mut aim: SizeTarget<'_>,
        stream: &mut Stream,
    ) -> Result<Option<Input>, AuditError> {
        self.draw(self.source(&mut aim, stream), aim, stream)
    }

    fn large(&self, index: u64) -> Option<SizeTarget<'static>> {
        self.schedule.large(index, &mut self.stream(SPARE - 1 - index))
    }

    /// The small input for this place, after so many that would not do.
    fn small(
        &self,
        index: u64,
        tries: u64,
        state: &State,
        samples: &[Input],
    ) -> Result<Option<Candidate>, AuditError> {
        let mut stream = Stream::new(mix(self.settings.seed, index), tries);
        if (index, tries, self.settings.size, self.settings.datasets) == (0, 0, None, None) {
            return Ok(Some(Candidate::fresh(self.spec.generator()?.least().clone())));
        }
        if self.schedule.is_variation(index)
            && tries < VARIATIONS
            && let Some(varied) = self.varied(&state.feedback.corpus, samples, &mut stream)?
        {
            return Ok(Some(varied));
        }
        let fresh = self.aimed(self.schedule.small(index, tries, &mut stream), &mut stream)?;
        Ok(fresh.map(Candidate::fresh))
    }

    fn varied(
        &self,
        corpus: &Corpus,
        samples: &[Input],
        stream: &mut Stream,
    ) -> Result<Option<Candidate>, AuditError> {
        let sample = samples.get(stream.range(0..=samples.len().saturating_sub(1)));
        let (model, origin) = match (sample.filter(|_| stream.chance(1, 3)), corpus.pick(stream)) {
            (Some(sample), _) => (sample, None),
            (None, Some((input, kind))) => (input, Some(kind)),
            (None, None) => return Ok(None),
        };
        let near = SizeTarget::near(model.scale);
        let aim = SizeTarget {
            magnitude: near.magnitude.max(SizeTarget::up_to(near.size, stream).magnitude),
            ..near
        };
        let varied = self.vary(model, aim, Variation::Any, &corpus.literals, stream)?;
        Ok(varied.map(|input| Candidate { input, origin }))
    }

    fn vary(
        &self,
        model: &Input,
        mut aim: SizeTarget<'static>,
        variation: Variation,
        literals: &Literals,
        stream: &mut Stream,
    ) -> Result<Option<Input>, AuditError> {
        let spec = self.source(&mut aim, stream);
        let varied = spec.generator()?.vary(
            model,
            &SizeTarget { literals, ..self.completed(aim) },
            variation,
            stream.range(0..=u64::MAX),
        );
        Ok(varied.and_then(|input| self.adopted(spec, input)))
    }

    /// `None` once there are no more. The samples come before place 0.
    pub(super) fn input(
        &self,
        index: u64,
        samples: &[Input],
        cancelled: Cancelled<'_>,
    ) -> Result<Option<Input>, Stop> {
        // A large input is made outside the lock, and is new by its size alone.
        if let Some(aim) = self.large(index) {
            let input = self.draw(&self.spec, aim, &mut self.stream(SPARE / 2 + index))?;
            lock(&self.state).misses += u64::from(input.is_none());
            return Ok(Some(input.map_or_else(|| self.spare(index), Ok)?));
        }
        let mut state = lock(&self.state);
        while state.next <= index && !state.is_spent {
            let next = state.next;
            if cancelled() {
                return Err(Stop::Cancelled);
            } else if self.large(next).is_some() {
                state.next += 1;
            } else if self.schedule.is_variation(next) && !state.feedback.catch_up(next) {
                state = self.wait(state);
            } else {
                self.advance(&mut state, samples, cancelled)?;
            }
        }
        Ok(state.waiting.remove(&index))
    }

    fn wait<'s>(&self, state: MutexGuard<'s, State>) -> MutexGuard<'s, State> {
        let woken = self.answered.wait_timeout(state, Duration::from_millis(5));
        woken.unwrap_or_else(PoisonError::into_inner).0
    }

    fn is_ours(&self, place: u64) -> bool {
        place % self.settings.shard.1 == self.settings.shard.0
    }

    /// Makes the next small input.
    fn advance(
        &self,
        state: &mut State,
        samples: &[Input],
        cancelled: Cancelled<'_>,
    ) -> Result<(), Stop> {
        let (index, mut repeats) = (state.next, 0);
        for tries in (0..).take_while(|_| !cancelled()) {
            let input = self.small(index, tries, state, samples)?;
            (state.draws, state.misses) =
                (state.draws + 1, state.misses + u64::from(input.is_none()));
            // One miss has cost many drafts.
            repeats += if input.is_none() { MOST_REPEATS / 50 } else { 1 };
            if let Some(candidate) = input.filter(|Candidate { input, .. }| {
                state.seen.len() >= REMEMBERED || state.seen.insert(fingerprint(&input.text))
            }) {
                if self.is_ours(index + samples.len() as u64) {
                    if self.settings.size.is_none() {
                        state.feedback.expect(index, &candidate);
                    }
                    state.waiting.insert(index, candidate.input);
                }
                state.next += 1;
                return Ok(());
            }
            if repeats >= MOST_REPEATS {
                state.is_spent = true;
                return Ok(());
            }
        }
        Err(Stop::Cancelled)
    }

    /// The search will try this sample at this place, before any input of ours.
    #[cfg(feature = "cli")]
    pub(super) fn expect_sample(&self, place: u64, sample: &Input) {
        let mut state = lock(&self.state);
        state.seen.insert(fingerprint(&sample.text));
        if self.is_ours(place) {
            state.feedback.expect(0, &Candidate::fresh(sample.clone()));
        }
    }

    /// Takes note of the program's output, or with `None` of a validator's refusal. The oracle's
    /// output would not do, since the clock decides whether there is one.
    pub(super) fn hear(&self, input: &Input, output: Option<&[u8]>) {
        if Corpus::would_take(input) {
            let answer = output.map(|output| Answer::of(input, output));
            lock(&self.state).feedback.hear(input, answer);
            self.answered.notify_all();
        }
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
