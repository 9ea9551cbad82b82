//! What kind of input comes at each place in a search.
//!
//! A place never depends on the clock, so that one seed gives one finding. A slow program gets
//! only the first few hundred, so every kind comes early, and the costly ones then ever more rarely.

use crate::choice::draw::Draw;
use crate::choice::size::Size;
use crate::choice::stream::Stream;
use crate::spec::generate::Generator;
use crate::spec::generate::Shape;
use crate::spec::generate::SizeTarget;

/// An input of more values is large.
const LARGE: u64 = 1_000;
/// The first inputs grow step by step.
const RAMP: u64 = 32;
/// The place of the first input of a kind, the gap after it, and by how much each gap grows.
const FULL: Spacing = Spacing { first: 79, gap: 96, growth: 16 };
const MIDDLING: Spacing = Spacing { first: 21, gap: 16, growth: 2 };
/// Arrays, trees and recursion limits are sized so, and break at these or one more.
const ROUND_SIZES: [u64; 10] = [2_048, 1_000, 1_024, 100, 128, 256, 2_000, 4_096, 5_000, 10_000];
const RARE_ROUND_SIZES: [u64; 3] = [32_768, 65_536, 100_000];
/// A middling input has no more values than this for each unit of its size.
const MIDDLING_WIDTH: u64 = 12;
const SMALLEST_TRIES: u64 = 32;
const MOST_FILL: u64 = 400;

struct Spacing {
    first: u64,
    gap: u64,
    growth: u64,
}

impl Spacing {
    /// How many inputs of the kind come before this place, if it is one of theirs.
    fn round_at(&self, index: u64) -> Option<u64> {
        let place = |round: u64| self.first + round * self.gap + round * round * self.growth;
        let most = (index / self.growth).isqrt();
        (0..=most).rev().find(|&round| place(round) <= index).filter(|&round| place(round) == index)
    }
}

pub(super) struct Schedule {
    /// The only size that the user wants.
    size: Option<Size>,
    shapes: Vec<Shape>,
    has_large: bool,
    has_datasets: bool,
}

impl Schedule {
    pub(super) fn new(generator: &Generator, size: Option<Size>) -> Self {
        let (has_large, has_datasets) = (generator.may_exceed(LARGE), generator.has_datasets());
        Self { size, shapes: generator.shapes(), has_large, has_datasets }
    }

    fn at_the_limits(&self, round: u64, stream: &mut Stream) -> SizeTarget<'static> {
        SizeTarget {
            shape: self.shapes.get(round as usize).copied(),
            ..SizeTarget::of(Size::Max, stream)
        }
    }

    /// `None` where a small input comes.
    pub(super) fn large(&self, index: u64, stream: &mut Stream) -> Option<SizeTarget<'static>> {
        match self.size {
            _ if !self.has_large => None,
            Some(Size::Max) => Some(self.at_the_limits(index, stream)),
            Some(_) => None,
            None => match FULL.round_at(index) {
                Some(round) => Some(self.at_the_limits(round, stream)),
                None => Some(self.middling(MIDDLING.round_at(index)?, stream)),
            },
        }
    }

    fn middling(&self, round: u64, stream: &mut Stream) -> SizeTarget<'static> {
        let shape = self.shapes.get(round as usize).copied();
        let size = match shape {
            Some(_) => ROUND_SIZES[0] + 1,
            None if round % 16 == 15 => stream.pick(&RARE_ROUND_SIZES) + 1,
            None => stream.pick(&ROUND_SIZES) + stream.pick(&[0, 1, 1]),
        };
        let aim = if shape.is_some() {
            SizeTarget::of(Size::Max, stream)
        } else {
            SizeTarget::up_to(size, stream)
        };
        SizeTarget {
            size,
            shape,
            is_full: true,
            most_values: MIDDLING_WIDTH * size.max(LARGE),
            ..aim
        }
    }

    pub(super) fn is_variation(&self, index: u64) -> bool {
        self.size.is_none() && index >= RAMP / 2 && index % 3 == 2
    }

    /// The aim after so many tries for this place have given nothing new.
    pub(super) fn small(&self, index: u64, tries: u64, stream: &mut Stream) -> SizeTarget<'static> {
        let is_smallest = index < 4 || index.is_multiple_of(if index < 4 * RAMP { 3 } else { 24 });
        let aim = match self.size {
            // No input comes twice, so these go through the smallest ones.
            None if is_smallest && tries < SMALLEST_TRIES => {
                let growth = (index.min(2 * RAMP) / 4 + tries).isqrt();
                SizeTarget {
                    size: 2 + growth / 3,
                    magnitude: 1 + i128::from(growth),
                    ..SizeTarget::LEAST
                }
            }
            // When the small inputs are used up, the tries run ahead of the place.
            _ => self.of_one_dataset(index + tries / 4, stream),
        };
        // One start tries many datasets, and shows what is left over from one to the next.
        let is_filled = self.has_datasets && index >= 3 && aim.size <= 16 && stream.chance(1, 2);
        let most = (8 * index).min(MOST_FILL);
        SizeTarget { dataset_count: is_filled.then(|| stream.range(most / 8..=most)), ..aim }
    }

    fn of_one_dataset(&self, index: u64, stream: &mut Stream) -> SizeTarget<'static> {
        let grown = index.saturating_sub(RAMP);
        let size = match (self.size, index % 16) {
            (Some(size), _) => return SizeTarget::of(size, stream),
            (_, 15) if !self.has_large => return self.at_the_limits(index / 16, stream),
            _ if index < RAMP => 3 + index / 6,
            (_, 7) => stream.magnitude(16..=(32 + 2 * grown).min(LARGE)),
            (_, 3 | 11 | 13) => stream.range(8..=(12 + grown / 8).min(40)),
            _ => stream.range(2..=9),
        };
        let mut aim = SizeTarget::up_to(size, stream);
        // A program's time may grow with a value, so at first most values are small.
        if index < 2 * RAMP && stream.chance(1, 2) {
            aim.magnitude = aim.magnitude.min(size as i128 + 1 + i128::from(index / 4));
        }
        let most_values = (LARGE + 8 * index).min(8 * LARGE);
        SizeTarget {
            has_large_index_bounds: stream.chance(if aim.has_whole_ranges() { 3 } else { 1 }, 4),
            most_values: if size > 16 { most_values } else { aim.most_values },
            ..aim
        }
    }
}
