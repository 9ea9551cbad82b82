//! What the search's inputs covered.

use std::time::Duration;

use crate::harness::report::extent::Extent;
use crate::spec::Spec;
use crate::spec::input::Input;
use crate::text::{count_tokens, counted};

#[derive(Clone, Copy)]
pub(super) enum Share {
    Compared,
    Alone,
    Refused,
}

/// An input by its size, which orders them.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Outline {
    values: u64,
    sizes: Vec<u128>,
    tokens: usize,
}

impl Outline {
    fn of(input: &Input) -> Self {
        Self {
            values: input.scale.values,
            sizes: input.sizes.clone(),
            tokens: count_tokens(&input.text),
        }
    }

    fn described(&self, spec: &Spec) -> String {
        let parts = [spec.sizes_of(&self.sizes), counted(self.tokens, "token")];
        parts.join(", ").trim_start_matches(", ").to_owned()
    }
}

#[derive(Default)]
pub(super) struct Record {
    /// By `Share`.
    counts: [u64; 3],
    largest: [Option<Outline>; 2],
    slowest: Option<(Duration, Outline)>,
    reached: Vec<bool>,
}

impl Record {
    pub(super) fn note(&mut self, input: &Input, share: Share, time: Duration) {
        self.counts[share as usize] += 1;
        let Some(largest) = self.largest.get_mut(share as usize) else { return };
        if largest.as_ref().is_none_or(|largest| {
            (largest.values, &largest.sizes) < (input.scale.values, &input.sizes)
        }) {
            *largest = Some(Outline::of(input));
        }
        if self.slowest.as_ref().is_none_or(|(slowest, _)| *slowest < time) {
            self.slowest = Some((time, Outline::of(input)));
        }
        self.reached.resize(input.reached.len(), false);
        self.reached.iter_mut().zip(&input.reached).for_each(|(ever, now)| *ever |= now);
    }

    pub(super) fn extent(&self, spec: &Spec) -> Extent {
        let [compared, alone, refused] = self.counts;
        let [largest_compared, largest_alone] =
            self.largest.each_ref().map(|it| Some(it.as_ref()?.described(spec)));
        let mut unreached = Vec::from_iter(
            spec.bounds()
                .zip(&self.reached)
                .filter(|(_, is_reached)| !**is_reached)
                .map(|(bound, _)| bound),
        );
        unreached.dedup();
        Extent {
            compared,
            alone,
            refused,
            largest_compared,
            largest_alone,
            slowest_input: self.slowest.as_ref().map(|(_, input)| input.described(spec)),
            slowest: self.slowest.as_ref().map_or(Duration::ZERO, |(time, _)| *time),
            unreached,
        }
    }
}
