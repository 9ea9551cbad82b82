//! The integer types for vector lanes. An instruction handles twice as many `i32` as `i64`.

use std::array::from_fn;
use std::ops::{Add, BitAnd, BitOr, Not, Shl};

use super::orbits::{LANES, LaneIndex};

pub(super) trait Score:
    Copy
    + Ord
    + From<i8>
    + Into<i64>
    + Add<Output = Self>
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + Not<Output = Self>
    + Shl<usize, Output = Self>
{
    /// Far enough below zero that no sale lifts it, and no purchase overflows it.
    const IMPOSSIBLE: Self;

    /// The value must fit.
    fn of(cents: i64) -> Self;
}

impl Score for i32 {
    const IMPOSSIBLE: Self = Self::MIN / 2;

    #[inline(always)]
    fn of(cents: i64) -> Self {
        cents as Self
    }
}

impl Score for i64 {
    const IMPOSSIBLE: Self = Self::MIN / 2;

    #[inline(always)]
    fn of(cents: i64) -> Self {
        cents
    }
}

/// One day's scores, indexed by `LaneIndex`. The fixed size avoids bounds checks.
#[repr(align(64))]
pub(super) struct Scores<S>(pub [S; LaneIndex::BOUND + LANES]);

impl<S: Score> Scores<S> {
    #[inline(always)]
    pub(super) fn lanes_from(&self, index: usize) -> [S; LANES] {
        from_fn(|lane| self.0[index % LaneIndex::BOUND + lane])
    }

    #[inline(always)]
    pub(super) fn set(&mut self, orbit: usize, lanes: [S; LANES]) {
        self.0[orbit * LaneIndex::STRIDE..][..LaneIndex::STRIDE]
            .copy_from_slice([lanes; 2].as_flattened());
    }
}
