//! What kind of input to make.

use super::range::Range;
use super::shape::Shape;
use crate::choice::draw::Draw;
use crate::choice::size::Size;
use crate::spec::input::Scale;
use crate::spec::model::{Kind, LARGEST};

/// The most values in a generated input, unless the least input has more.
pub(crate) const MOST_GENERATED: u64 = 5_000_000;
const CHOICES: u64 = 16;
static NO_LITERALS: Literals = Literals { numbers: Vec::new(), words: Vec::new() };

/// All of it gives way where the constraints demand it.
#[derive(Clone, Copy)]
pub(crate) struct SizeTarget<'a> {
    /// No count is greater, but each has this many values to choose from, up to `CHOICES`.
    pub size: u64,
    /// Other numbers are at most this far from 0, or from the nearest that they can be.
    pub magnitude: i128,
    /// A bound on indices is a number like any other. Otherwise it keeps to `size`.
    pub has_large_index_bounds: bool,
    /// The counts go as high as they may.
    pub is_full: bool,
    /// The least and the most turns of the `repeat` of datasets. This does not give way.
    pub datasets: Option<(usize, usize)>,
    /// So many turns of that `repeat`, whatever `size` is.
    pub dataset_count: Option<u64>,
    pub most_values: u64,
    /// In place of styles that are drawn.
    pub shape: Option<Shape>,
    pub literals: &'a Literals,
}

/// What the sources of the program and the oracle spell out, and so may treat apart.
#[derive(Clone, Default)]
pub(crate) struct Literals {
    /// In order.
    pub numbers: Vec<i128>,
    pub words: Vec<String>,
}

impl SizeTarget<'_> {
    pub(crate) const LEAST: Self = Self {
        size: 1,
        magnitude: 0,
        has_large_index_bounds: false,
        is_full: false,
        datasets: None,
        dataset_count: None,
        most_values: MOST_GENERATED,
        shape: None,
        literals: &NO_LITERALS,
    };

    /// Small values or any, equally often.
    pub(crate) fn up_to(size: u64, choices: &mut impl Draw) -> Self {
        let small = i128::from(size) + 1;
        let between = small.max(choices.pick(&[30, 100, 1_000, 100_000]));
        let magnitude = choices.pick(&[
            small,
            small,
            small.max(10),
            small.max(10),
            between,
            LARGEST,
            LARGEST,
            LARGEST,
        ]);
        Self { size, magnitude, is_full: choices.chance(1, 6), ..Self::LEAST }
    }

    /// Room for a little more than an input of this scale has.
    pub(crate) fn near(scale: Scale) -> Self {
        Self {
            size: scale.size.saturating_add(2),
            magnitude: 2 * scale.magnitude as i128 + 10,
            ..Self::LEAST
        }
    }

    pub(crate) fn of(size: Size, choices: &mut impl Draw) -> Self {
        match size {
            Size::Tiny => Self::up_to(choices.range(2..=7), choices),
            Size::Medium => Self {
                has_large_index_bounds: choices.chance(1, 2),
                ..Self::up_to(choices.magnitude(8..=300), choices)
            },
            Size::Max => Self { size: u64::MAX, magnitude: LARGEST, is_full: true, ..Self::LEAST },
        }
    }

    #[inline]
    pub(crate) fn has_whole_ranges(&self) -> bool {
        self.magnitude >= LARGEST
    }

    /// Keeps to one of these scales, if there are any.
    pub(crate) fn keep_within(&mut self, fences: &[Scale], choices: &mut impl Draw) {
        if !fences.is_empty() {
            let fence = choices.pick(fences);
            self.size = self.size.min(fence.size.max(1));
            self.magnitude = self.magnitude.min(fence.magnitude as i128);
            self.dataset_count = self.dataset_count.map(|turns| turns.min(fence.size.max(1)));
        }
    }

    /// The greatest value for a count that is at least `least`, after so many doublings.
    pub(super) fn most_count(&self, least: i128, doublings: u32) -> i128 {
        let choices = i128::from(self.size.min(CHOICES)) << doublings;
        (least.max(1) + choices - 1).max(i128::from(self.size) << doublings)
    }

    /// A word from a source may be longer than the size.
    pub(super) fn longest_row(&self) -> usize {
        let word = self.literals.words.iter().map(String::len).max().unwrap_or(0);
        usize::try_from(self.size).unwrap_or(usize::MAX).saturating_add(word)
    }

    /// The part of a number's range that keeps to the magnitude.
    #[inline]
    pub(super) fn window(&self, range: Range, kind: Kind) -> Range {
        match kind {
            _ if self.has_whole_ranges() => range,
            Kind::Number { decimals: decimals @ 1.., .. } => {
                range.around_zero(self.magnitude.saturating_mul(10i128.pow(decimals)))
            }
            _ => range.around_zero(self.magnitude),
        }
    }

    /// The most values in the whole input.
    pub(super) fn budget(&self) -> i128 {
        let datasets = self
            .datasets
            .map_or(1, |(least, _)| least.max(1) as u64)
            .max(self.dataset_count.unwrap_or(1));
        self.size
            .saturating_mul(self.size.saturating_add(64))
            .saturating_mul(datasets)
            .min(self.most_values)
            .into()
    }
}
