//! Two Rust functions from input text to output text.
//!
//! A function cannot be stopped, so the oracle is first led up to its limits in small steps, and
//! then gets nothing beyond them.

use std::sync::Mutex;
use std::time::Duration;

use arbitrary::Unstructured;

use super::series::Sources;
use super::{Lineup, SpecTrial};
use crate::choice::size::{Size, byte_supply};
use crate::choice::stream::Stream;
use crate::harness::campaign::error::{AuditError, Stop};
use crate::harness::campaign::failure::Failure;
use crate::harness::campaign::settings::Settings;
use crate::harness::campaign::trial::{Review, RunOptions};
use crate::harness::trials::lock;
use crate::harness::trials::program::run_function;
use crate::harness::trials::scripted::checker::Exhibit;
use crate::harness::trials::scripted::compare::Comparison;
use crate::harness::trials::scripted::helpers::fault_on;
use crate::harness::trials::scripted::panel::TWO_ANSWERS;
use crate::harness::trials::scripted::variety::Answers;
use crate::process::Run;
use crate::spec::Spec;
use crate::spec::generate::SizeTarget;
use crate::spec::input::{Input, Scale};

/// Inputs on each step of a climb. Large steps get half as many.
const TRIES: u64 = 6;
/// A climb ends after this many steps on which the inputs did not grow.
const IDLE_STEPS: u32 = 4;

pub(crate) struct Functions<S, O> {
    subject: S,
    oracle: O,
    comparison: Comparison,
    answers: Mutex<Answers>,
}

/// How far the oracle is led.
#[derive(Clone, Copy)]
pub(crate) struct Climb {
    /// It is slow from here on.
    pub time: Duration,
    pub size: u64,
}

impl<S: Fn(&str) -> String + Sync, O: Fn(&str) -> String + Sync> SpecTrial<Functions<S, O>> {
    pub(crate) fn of_functions(
        spec: &Spec,
        subject: S,
        oracle: O,
        settings: &Settings,
        climb: Climb,
    ) -> Result<Self, AuditError> {
        let comparison = Comparison { layout: settings.layout, ..Comparison::default() };
        let lineup = Functions { subject, oracle, comparison, answers: Mutex::default() };
        if !settings.inputs.is_empty() {
            return Self::new(spec, lineup, settings, None);
        }
        let fences = lineup.fences(spec.for_oracle().unwrap_or(spec), climb)?;
        let mut trial = Self::new(
            spec,
            lineup,
            settings,
            Some(Sources { fences: fences.clone(), ..Sources::default() }),
        )?;
        trial.reach.fences = Some(fences);
        Ok(trial)
    }

    /// An input of this size that the oracle can mostly answer.
    pub(crate) fn input(&self, size: Size, stream: &mut Stream) -> Result<Input, AuditError> {
        let aimed = self
            .series
            .as_ref()
            .map(|series| series.aimed(SizeTarget::of(size, stream), stream))
            .transpose()?;
        aimed.flatten().map_or_else(|| Ok(self.spec.generator()?.least().clone()), Ok)
    }

    /// The same from a fuzzer's bytes.
    pub(crate) fn decode(&self, choices: &mut Unstructured<'_>) -> Result<Input, AuditError> {
        let mut aim = SizeTarget::of(Size::Tiny, choices);
        self.reach.fences.iter().for_each(|fences| aim.keep_within(fences, choices));
        let input =
            self.spec.for_oracle().unwrap_or(&self.spec).generator()?.generate(choices, &aim);
        input.map_err(AuditError::OwnBug)
    }
}

/// By one at first, where the time may be a factorial, and then by ever more.
fn steps() -> impl Iterator<Item = u128> {
    std::iter::successors(Some(2), |&step: &u128| match step {
        ..12 => Some(step + 1),
        12..32 => Some(step + 2),
        32..4096 => Some(step * 3 / 2),
        _ => Some(step * 3).filter(|&next| next < 1 << 125),
    })
}

impl<S, O: Fn(&str) -> String> Functions<S, O> {
    /// Long lists of small values, short lists of large ones, and as much of both as is quick.
    fn fences(&self, spec: &Spec, limits: Climb) -> Result<Vec<Scale>, AuditError> {
        let generator = spec.generator()?;
        let climb = |most: u128, aim: &dyn Fn(u128) -> (u128, u128)| {
            let (mut reached, mut last, mut idle) = (generator.least().scale, 2, 0);
            for step in steps().take_while(|&step| step <= most) {
                let ((size, magnitude), mut scale) = (aim(step), reached);
                let aim = SizeTarget {
                    size: size as u64,
                    magnitude: magnitude as i128,
                    has_large_index_bounds: true,
                    is_full: true,
                    ..SizeTarget::LEAST
                };
                for round in 0..if size > 32 { TRIES / 2 } else { TRIES } {
                    let input = Stream::new(step as u64, round)
                        .with(byte_supply(Size::Tiny), |choices| generator.generate(choices, &aim));
                    let input = input.map_err(AuditError::OwnBug)?;
                    if !self.is_quick(&input.text, limits.time) {
                        return Ok((reached, last));
                    }
                    scale = scale.hull(input.scale);
                }
                // Behind a row of a fixed length, only the number of values shows that they grow.
                idle = if scale == reached { idle + 1 } else { 0 };
                (reached, last) = (scale, step);
                if idle == IDLE_STEPS {
                    break;
                }
            }
            Ok::<_, AuditError>((reached, last))
        };
        let (long, size) = climb(limits.size.into(), &|size| (size, 2))?;
        let (large, magnitude) = climb(u128::MAX, &|magnitude| (size.min(3), magnitude))?;
        let (both, shorter) = climb(size, &|size| (size, magnitude))?;
        let mixed = if shorter < size {
            climb(magnitude, &|magnitude| (size.min(8), magnitude))?.0
        } else {
            both
        };
        Ok(vec![long, large, both, mixed])
    }

    /// A busy machine can make one run slow, so that one is repeated unless it is far too slow.
    fn is_quick(&self, input: &str, limit: Duration) -> bool {
        let time = || {
            Some(run_function(&self.oracle, input))
                .filter(|(_, failure)| failure.is_none())
                .map(|(run, _)| run.time)
        };
        time().is_some_and(|first| {
            first <= limit || (first <= 50 * limit && time().is_some_and(|second| second <= limit))
        })
    }
}

impl<S: Fn(&str) -> String + Sync, O: Fn(&str) -> String + Sync> Lineup for Functions<S, O> {
    fn has_oracle(&self) -> bool {
        true
    }

    fn run(&self, input: &str, _: RunOptions<'_>) -> Result<(Run, Option<Failure>), Stop> {
        Ok(run_function(&self.subject, input))
    }

    fn answer(&self, input: &str, _: RunOptions<'_>) -> Result<(Vec<u8>, Duration), Stop> {
        match run_function(&self.oracle, input) {
            (_, Some(failure)) => {
                Err(fault_on(input, &format!("the oracle failed: {}", failure.reason)))
            }
            (run, None) => {
                let run = Run { read_input: true, ..run };
                lock(&self.answers).note(input, &run, false);
                Ok((run.output, run.time))
            }
        }
    }

    fn judge(&self, exhibit: Exhibit<'_>, _: RunOptions<'_>) -> Result<Option<Failure>, Stop> {
        Ok(self.comparison.judge(exhibit.output, exhibit.answer))
    }

    fn agreed(&self, failure: &Failure) -> [usize; 2] {
        self.comparison.agreed(&failure.output, &failure.expected)
    }

    fn doubts_the_oracle(&self) -> bool {
        lock(&self.answers).are_in_doubt()
    }

    fn confirm(
        &self,
        input: &str,
        failure: &Failure,
        is_the_oracles: bool,
    ) -> Result<Vec<String>, Stop> {
        let again = is_the_oracles
            .then(|| self.answer(input, RunOptions::new(Duration::MAX, &|| false)))
            .transpose()?;
        match again.and_then(|(again, _)| self.comparison.judge(&again, &failure.expected)) {
            Some(difference) => {
                Err(fault_on(input, &format!("{TWO_ANSWERS}: {}", difference.reason)))
            }
            None => Ok(Vec::new()),
        }
    }

    fn review(&self, passed: bool) -> Result<Review, AuditError> {
        let warning = lock(&self.answers).review(&"the function", true, false)?;
        Ok(Review { warnings: Vec::from_iter(warning.filter(|_| passed)), ..Review::default() })
    }
}
