//! The source of random choices: a fuzzer's bytes for a small input, a seed for a large one.

use std::ops::RangeInclusive;

use arbitrary::Unstructured;

use super::constraints::Range;
use crate::choice::draw::{Draw, Integer, widen};
use crate::choice::stream::mix;

pub(super) enum Choices<'c, 'b> {
    Bytes(&'c mut Unstructured<'b>),
    Seeded { seed: u64, words_made: u64 },
}

impl Choices<'_, '_> {
    pub(super) fn seeded(seed: u64) -> Self {
        Self::Seeded { seed, words_made: 0 }
    }

    #[inline]
    fn up_to(&mut self, most: u64) -> u64 {
        match self {
            Self::Bytes(bytes) => bytes.range(0..=most),
            Self::Seeded { seed, words_made } => {
                *words_made += 1;
                ((u128::from(mix(*seed, *words_made)) * (u128::from(most) + 1)) >> 64) as u64
            }
        }
    }

    #[inline]
    pub(super) fn within(&mut self, range: Range) -> i128 {
        let span = (range.most - range.least).max(0);
        range.least
            + match u64::try_from(span) {
                Ok(0) => 0,
                Ok(span) => self.up_to(span).into(),
                Err(_) => {
                    (i128::from(self.up_to((span >> 64) as u64)) << 64
                        | i128::from(self.up_to(u64::MAX)))
                        % (span + 1)
                }
            }
    }

    #[inline]
    pub(super) fn below(&mut self, count: usize) -> usize {
        self.up_to(count.saturating_sub(1) as u64) as usize
    }

    pub(super) fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in 1..items.len() {
            items.swap(last, last - self.below(last + 1));
        }
    }
}

impl Draw for Choices<'_, '_> {
    #[inline]
    fn range<T: Integer>(&mut self, range: RangeInclusive<T>) -> T {
        let value = self.within(Range { least: widen(*range.start()), most: widen(*range.end()) });
        T::try_from(value).unwrap_or(*range.start())
    }
}
