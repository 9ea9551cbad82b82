//! Random choices for generators.

use std::ops::RangeInclusive;

use arbitrary::Unstructured;

use super::seam::near_a_seam;

/// An integer type that can be drawn and lowered. Its values must fit an `i128`.
pub trait Integer: Copy + TryInto<i128> + TryFrom<i128> {}

impl<T: Copy + TryInto<i128> + TryFrom<i128>> Integer for T {}

pub(crate) fn widen(value: impl Integer) -> i128 {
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

    /// A value at which `amount` is just under or just over 2^15, 2^16, 2^31, 2^32 or the like.
    /// `amount` is a sum or product that a solver may have to hold, and must not fall as the value
    /// grows. `None` if it crosses no such seam within the range.
    ///
    /// ```
    /// use gainsay::{Draw, Unstructured};
    ///
    /// // A price at which 1,000 items cost about as much as some integer type holds.
    /// let price = Unstructured::new(&[]).seam(1..=1_000_000u64, |price| (1_000 * price).into());
    /// assert_eq!(price, Some(32));
    /// ```
    fn seam<T: Integer>(
        &mut self,
        range: RangeInclusive<T>,
        amount: impl Fn(T) -> u128,
    ) -> Option<T> {
        let narrow = |value| T::try_from(value).unwrap_or(*range.start());
        let ends = (widen(*range.start()), widen(*range.end()));
        near_a_seam(self, ends, |value| amount(narrow(value))).map(narrow)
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

#[cfg(test)]
mod tests {
    use super::super::stream::Stream;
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
