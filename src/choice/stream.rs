//! Reproducible streams of random bytes, made from a seed.

use std::hash::{BuildHasher, RandomState};
use std::ops::RangeInclusive;

use arbitrary::Unstructured;

use super::draw::{Draw, Integer};

/// A fresh seed that is short to type.
pub(crate) fn random_seed() -> u64 {
    RandomState::new().hash_one(()) % 1_000_000_000
}

/// Scrambles two numbers into one (the SplitMix64 finaliser).
pub(crate) fn mix(seed: u64, index: u64) -> u64 {
    let scramble = |mut bits: u64| {
        bits = (bits ^ (bits >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        bits = (bits ^ (bits >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        bits ^ (bits >> 31)
    };
    scramble(scramble(seed).wrapping_add(index.wrapping_add(1).wrapping_mul(0x9E37_79B9_7F4A_7C15)))
}

/// An endless, seeded supply of choices.
pub(crate) struct Stream {
    seed: u64,
    words_made: u64,
    bytes: Vec<u8>,
    used: usize,
}

impl Stream {
    /// Each `index` of a seed is a stream of its own.
    pub(crate) fn new(seed: u64, index: u64) -> Self {
        Self { seed: mix(seed, index), words_made: 0, bytes: Vec::new(), used: 0 }
    }

    /// Lends `draw` the next `supply` bytes, then advances past those that it used.
    pub(crate) fn with<T>(
        &mut self,
        supply: usize,
        draw: impl FnOnce(&mut Unstructured<'_>) -> T,
    ) -> T {
        if self.used > self.bytes.len() / 2 {
            self.bytes.drain(..std::mem::take(&mut self.used));
        }
        let made = self.bytes.len();
        if made < self.used + supply {
            self.bytes.resize(made + (self.used + supply - made).next_multiple_of(8), 0);
            for word in self.bytes[made..].as_chunks_mut().0 {
                *word = mix(self.seed, self.words_made).to_le_bytes();
                self.words_made += 1;
            }
        }
        let mut choices = Unstructured::new(&self.bytes[self.used..][..supply]);
        let drawn = draw(&mut choices);
        self.used += supply - choices.len();
        drawn
    }
}

impl Draw for Stream {
    fn range<T: Integer>(&mut self, range: RangeInclusive<T>) -> T {
        self.with(8, |choices| choices.range(range))
    }
}
