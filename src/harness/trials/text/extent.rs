//! Records how far the search went, for the report's `extent`: the largest inputs, the slowest
//! run and the bounds that were reached.

use std::time::Duration;

use super::inputs::refused::RefusedInputs;
use super::weak_pass::UncheckedRuns;
use crate::harness::report::extent::Extent;
use crate::process::Run;
use crate::spec::Spec;
use crate::spec::input::Input;
use crate::text::{count_tokens, counted};

/// What was done with an input.
#[derive(Clone, Copy)]
pub(super) enum Usage {
    Compared,
    Alone,
}

struct InputSizes {
    values: u64,
    sizes: Vec<u128>,
    tokens: usize,
}

impl InputSizes {
    fn of(input: &Input) -> Self {
        Self {
            values: input.scale.values,
            sizes: input.sizes.clone(),
            tokens: count_tokens(&input.text),
        }
    }

    fn described(&self, spec: Option<&Spec>) -> String {
        let parts = [
            spec.map(|spec| spec.sizes_of(&self.sizes)).unwrap_or_default(),
            counted(self.tokens, "token"),
        ];
        parts.join(", ").trim_start_matches(", ").to_owned()
    }
}

#[derive(Default)]
pub(super) struct ExtentRecorder {
    /// By `Usage`.
    counts: [u64; 2],
    largest: [Option<InputSizes>; 2],
    slowest: Option<(Duration, InputSizes)>,
    reached: Vec<bool>,
    pub refusals: RefusedInputs,
    pub unchecked: UncheckedRuns,
}

impl ExtentRecorder {
    /// Gives the number of inputs that the program has had.
    pub(super) fn note(&mut self, input: &Input, usage: Usage, run: &Run) -> u64 {
        let time = run.time;
        if let Usage::Alone = usage {
            self.unchecked.note(run);
        }
        self.counts[usage as usize] += 1;
        self.refusals.note_accepted(input.scale);
        let largest = &mut self.largest[usage as usize];
        if largest.as_ref().is_none_or(|largest| {
            (largest.values, &largest.sizes) < (input.scale.values, &input.sizes)
        }) {
            *largest = Some(InputSizes::of(input));
        }
        if self.slowest.as_ref().is_none_or(|(slowest, _)| *slowest < time) {
            self.slowest = Some((time, InputSizes::of(input)));
        }
        self.reached.resize(input.reached.len(), false);
        self.reached.iter_mut().zip(&input.reached).for_each(|(ever, now)| *ever |= now);
        self.counts.iter().sum()
    }

    pub(super) fn extent(&self, spec: Option<&Spec>) -> Extent {
        let [compared, alone] = self.counts;
        let [largest_compared, largest_alone] =
            self.largest.each_ref().map(|it| Some(it.as_ref()?.described(spec)));
        let bounds = spec.into_iter().flat_map(Spec::bounds).zip(&self.reached);
        let mut unreached = Vec::from_iter(bounds.filter(|it| !it.1).map(|(bound, _)| bound));
        unreached.dedup();
        Extent {
            compared,
            alone,
            refused: self.refusals.count,
            largest_compared,
            largest_alone,
            slowest_input: self.slowest.as_ref().map(|(_, input)| input.described(spec)),
            slowest: self.slowest.as_ref().map_or(Duration::ZERO, |(time, _)| *time),
            unreached,
            has_replay: false,
        }
    }
}
