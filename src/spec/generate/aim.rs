//! What kind of input to make.

use crate::choice::draw::Draw;
use crate::choice::size::Size;
use crate::spec::input::Scale;
use crate::spec::model::LARGEST;

/// The most values in a generated input, unless the least input has more.
pub(crate) const MOST_GENERATED: u64 = 5_000_000;

/// All of it gives way where the constraints demand it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Aim<'a> {
    /// Each count has at most this many values to choose from, from its least.
    pub size: u64,
    /// Other numbers are at most this far from 0, or from the nearest that they can be.
    pub magnitude: i128,
    /// A bound on indices is a number like any other. Otherwise it keeps to `size`.
    pub frees_extents: bool,
    /// The counts go as high as they may.
    pub is_full: bool,
    /// The least and the most turns of the `repeat` of datasets. This does not give way.
    pub datasets: Option<(usize, usize)>,
    /// Numbers to try, with their neighbours.
    pub literals: &'a [i128],
}

impl Aim<'_> {
    pub(crate) const LEAST: Self = Self {
        size: 1,
        magnitude: 0,
        frees_extents: false,
        is_full: false,
        datasets: None,
        literals: &[],
    };

    /// Small values or any, equally often.
    pub(crate) fn up_to(size: u64, choices: &mut impl Draw) -> Self {
        let small = i128::from(size) + 1;
        let magnitude =
            choices.pick(&[small, small.max(10), small.max(100), LARGEST, LARGEST, LARGEST]);
        Self { size, magnitude, is_full: choices.chance(1, 6), ..Self::LEAST }
    }

    pub(crate) fn of(size: Size, choices: &mut impl Draw) -> Self {
        match size {
            Size::Tiny => Self::up_to(choices.range(2..=7), choices),
            Size::Medium => Self {
                frees_extents: choices.chance(1, 2),
                ..Self::up_to(choices.magnitude(8..=300), choices)
            },
            Size::Max => Self { size: u64::MAX, magnitude: LARGEST, is_full: true, ..Self::LEAST },
        }
    }

    /// Keeps to one of these scales, if there are any.
    pub(crate) fn keep_within(&mut self, fences: &[Scale], choices: &mut impl Draw) {
        if !fences.is_empty() {
            let fence = choices.pick(fences);
            self.size = self.size.min(fence.size.max(1));
            self.magnitude = self.magnitude.min(fence.magnitude as i128);
        }
    }

    /// The most values in the whole input.
    pub(super) fn budget(&self) -> i128 {
        let datasets = self.datasets.map_or(1, |(least, _)| least.max(1) as u64);
        self.size
            .saturating_mul(self.size.saturating_add(64))
            .saturating_mul(datasets)
            .min(MOST_GENERATED)
            .into()
    }
}
