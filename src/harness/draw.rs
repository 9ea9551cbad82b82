//! Random choices for generators, and the seeded bytes behind them.

use std::ops::RangeInclusive;

use arbitrary::Unstructured;

use super::{Problem, Size};

/// An integer type that can be drawn and lowered. Its values must fit an `i128`.
pub trait Integer: Copy + TryInto<i128> + TryFrom<i128> {}

impl<T: Copy + TryInto<i128> + TryFrom<i128>> Integer for T {}

pub(super) fn widen(value: impl Integer) -> i128 {
    value.try_into().unwrap_or(i128::MAX)
}

/// Choices that never fail. Once the bytes run out, each gives its simplest outcome: the
/// start of the range, the first option, `false`.
pub trait Draw {
    /// Any value of the range, about evenly. An empty range gives its start.
    fn range<T: Integer>(&mut self, range: RangeInclusive<T>) -> T;

    /// True about `times` in `out_of` times.
    fn chance(&mut self, times: u32, out_of: u32) -> bool {
        self.range(1..=out_of) + times > out_of
    }

    /// One of the options, which must not be empty.
    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.range(0..=options.len() - 1)]
    }

    /// A value whose distance from the range's start is as likely to have few digits as many.
    fn magnitude<T: Integer>(&mut self, range: RangeInclusive<T>) -> T {
        let (least, most) = (widen(*range.start()), widen(*range.end()));
        let span = (most - least).max(0);
        let ceiling = (1 << self.range(0..=i128::BITS - span.leading_zeros())) - 1;
        let offset = self.range(ceiling / 2..=span.min(ceiling));
        T::try_from(least + offset).unwrap_or(*range.start())
    }

    /// A value that is often at an end of the range, next to one, or next to a power of two.
    fn edgy<T: Integer>(&mut self, range: RangeInclusive<T>) -> T {
        let (least, most) = (widen(*range.start()), widen(*range.end()));
        let value = match self.range(0..=9) {
            0 => least,
            1 | 2 => most,
            3 => self.pick(&[least + 1, most - 1]),
            4 => (1 << self.magnitude(1..=most.max(1)).ilog2()) + self.range(-1..=1),
            5 | 6 => self.magnitude(least..=most),
            _ => self.range(least..=most),
        };
        T::try_from(value.min(most).max(least)).unwrap_or(*range.start())
    }
}

impl Draw for Unstructured<'_> {
    // `int_in_range` is biased, and its mapping changes between releases, which would change
    // what a seed means.
    fn range<T: Integer>(&mut self, range: RangeInclusive<T>) -> T {
        let least = widen(*range.start());
        let span = u64::try_from((widen(*range.end()) - least).max(0)).unwrap_or(u64::MAX);
        let width = match span {
            0 => 0,
            // Three spare bits keep the bias under one part in eight.
            _ => (span.ilog2() as usize + 4).div_ceil(8).min(8),
        };
        let bytes = self.bytes(width.min(self.len())).unwrap_or_default();
        let drawn = bytes.iter().fold(0, |value, &byte| value << 8 | u64::from(byte));
        let offset = span.checked_add(1).map_or(drawn, |count| drawn % count);
        T::try_from(least + i128::from(offset)).unwrap_or(*range.start())
    }
}

/// The bytes that a generator may count on for one instance.
pub(crate) fn byte_supply(size: Size) -> usize {
    match size {
        Size::Tiny => 1 << 11,
        Size::Medium => 1 << 14,
        Size::Max => 1 << 18,
    }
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

    /// Lends at least `supply` bytes, and moves past those that were used.
    pub(crate) fn with<T>(
        &mut self,
        supply: usize,
        draw: impl FnOnce(&mut Unstructured<'_>) -> T,
    ) -> T {
        if self.used > self.bytes.len() / 2 {
            self.bytes.drain(..std::mem::take(&mut self.used));
        }
        while self.bytes.len() < self.used + supply {
            self.bytes.extend(mix(self.seed, self.words_made).to_le_bytes());
            self.words_made += 1;
        }
        let mut choices = Unstructured::new(&self.bytes[self.used..][..supply]);
        let drawn = draw(&mut choices);
        self.used += supply - choices.len();
        drawn
    }

    pub(crate) fn instance<P: Problem>(&mut self, size: Size) -> P::Instance {
        self.with(byte_supply(size), |choices| P::generate(choices, size))
    }
}

impl Draw for Stream {
    fn range<T: Integer>(&mut self, range: RangeInclusive<T>) -> T {
        self.with(8, |choices| choices.range(range))
    }
}

/// An endless series of instances that depends only on the seed. Without a size, sizes are mixed.
pub fn instances<P: Problem>(seed: u64, size: Option<Size>) -> impl Iterator<Item = P::Instance> {
    let mut stream = Stream::new(seed, 0);
    std::iter::repeat_with(move || {
        let size = size.unwrap_or_else(|| mixed_size(&mut stream));
        stream.instance::<P>(size)
    })
}

/// Mostly the cheap sizes.
pub(crate) fn mixed_size(choices: &mut impl Draw) -> Size {
    match choices.range(0..=15) {
        0..=8 => Size::Tiny,
        9..=14 => Size::Medium,
        _ => Size::Max,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_bytes_give_the_simplest_choices() {
        let mut none = Unstructured::new(&[]);
        assert_eq!((none.range(-3..=9), none.magnitude(5..=900), none.edgy(2..=7)), (-3, 5, 2));
        assert!(!none.chance(9, 10));
        assert_eq!(none.pick(&['a', 'b']), 'a');
    }

    #[test]
    fn every_value_of_a_range_is_drawn_and_no_other() {
        let draws: [fn(&mut Stream) -> i32; 3] =
            [|s| s.range(-2..=17), |s| s.magnitude(-2..=17), |s| s.edgy(-2..=17)];
        for draw in draws {
            let mut stream = Stream::new(1, 0);
            let seen: std::collections::BTreeSet<_> =
                (0..2000).map(|_| draw(&mut stream)).collect();
            assert!(seen.into_iter().eq(-2..=17));
        }
        assert!(Stream::new(1, 0).range(0..=u64::MAX) > u64::from(u32::MAX));
    }
}
