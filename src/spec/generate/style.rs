//! How the values of one name are drawn. Each input gives each name one style (swarm testing).

use super::dice::Dice;
use super::range::Range;
use crate::choice::draw::Draw;
use crate::choice::stream::mix;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Pattern {
    /// As likely to have few digits as many.
    Digits,
    Uniform,
    Equal,
    /// Two or three neighbouring values.
    Narrow,
    Edgy,
    Extremes,
    Rising,
    Falling,
    Outlier,
    Periodic,
    /// Next to a power of two or ten.
    Round,
    /// Another value, or a sum, difference or product of two, or one off.
    Meeting,
    /// Next to a number in a program's source.
    Literal,
}
use Pattern::*;

/// The first gives the simplest value when the bytes have run out.
const PATTERNS: [Pattern; 20] = [
    Digits, Uniform, Uniform, Uniform, Uniform, Uniform, Equal, Equal, Narrow, Narrow, Edgy,
    Extremes, Rising, Falling, Outlier, Periodic, Round, Meeting, Meeting, Literal,
];
const SIZE_PATTERNS: [Pattern; 8] =
    [Uniform, Uniform, Uniform, Digits, Equal, Equal, Edgy, Literal];

/// Where in a range a pattern has its centre.
#[derive(Clone, Copy)]
enum Anchor {
    Zero,
    Most,
    Least,
    Somewhere,
}

#[derive(Clone, Copy)]
pub(super) struct Style {
    pattern: Pattern,
    anchor: Anchor,
    /// Settles all that stays the same from value to value.
    key: u64,
}

/// What a style may look at.
pub(super) struct Context<'a> {
    /// The place of the turn, and the number of turns.
    pub place: (usize, usize),
    pub recent: &'a [i128],
    pub literals: &'a [i128],
}

impl Style {
    pub(super) const UNIFORM: Self = Self { pattern: Uniform, anchor: Anchor::Zero, key: 0 };
    pub(super) const LEAST: Self = Self { pattern: Equal, anchor: Anchor::Least, key: 0 };
    pub(super) const MOST: Self = Self { pattern: Equal, anchor: Anchor::Most, key: 0 };

    pub(super) fn of_value(dice: &mut Dice<'_, '_>) -> Self {
        let anchors = [Anchor::Zero, Anchor::Most, Anchor::Most, Anchor::Least, Anchor::Somewhere];
        Self {
            pattern: dice.pick(&PATTERNS),
            anchor: dice.pick(&anchors),
            key: dice.range(0..=4095),
        }
    }

    pub(super) fn near_the_most(dice: &mut Dice<'_, '_>) -> Self {
        Self {
            pattern: dice.pick(&[Equal, Narrow, Outlier]),
            key: dice.range(0..=4095),
            ..Self::MOST
        }
    }

    pub(super) fn of_size(dice: &mut Dice<'_, '_>) -> Self {
        Self { pattern: dice.pick(&SIZE_PATTERNS), ..Self::MOST }
    }

    /// The same for one `salt` and one range.
    fn fixed(self, salt: usize, range: Range) -> i128 {
        Dice::seeded(mix(self.key, salt as u64)).within(range)
    }

    #[inline]
    fn centre(self, range: Range) -> i128 {
        match self.anchor {
            Anchor::Zero => range.clamp(0),
            Anchor::Most => range.most,
            Anchor::Least => range.least,
            Anchor::Somewhere => self.fixed(0, range),
        }
    }

    #[inline]
    pub(super) fn draw(self, range: Range, context: &Context<'_>, dice: &mut Dice<'_, '_>) -> i128 {
        let (place, turns) = context.place;
        let signed = |size: i128, dice: &mut Dice<'_, '_>| {
            if range.least < 0 && dice.chance(1, 2) { -size } else { size }
        };
        let value = match self.pattern {
            Uniform => return dice.within(range),
            Digits => {
                let origin = range.clamp(0);
                match range.least < origin && (range.most == origin || dice.chance(1, 2)) {
                    true => origin - dice.magnitude(0..=origin - range.least),
                    false => dice.magnitude(origin..=range.most),
                }
            }
            Equal => self.centre(range),
            Narrow => {
                let width = 1 + i128::from(self.key % 2);
                let least =
                    (self.centre(range) - width / 2).min(range.most - width).max(range.least);
                dice.within(range.meet(Range::new(least, least + width)))
            }
            Edgy => dice.edgy(range.least..=range.most),
            Extremes => dice.pick(&[range.least, range.most]),
            Rising | Falling => {
                let step = if self.pattern == Rising { place } else { turns - 1 - place } as i128;
                match range.size() / turns as i128 {
                    0 => range.least + step * range.size() / turns as i128,
                    _ if self.key.is_multiple_of(2) && turns > 1 => {
                        self.centre(range).min(range.most + 1 - turns as i128) + step
                    }
                    width => range.least + step * width + dice.range(0..=width - 1),
                }
            }
            Outlier if self.fixed(1, Range::new(0, turns as i128 - 1)) == place as i128 => {
                dice.edgy(range.least..=range.most)
            }
            Outlier => self.centre(range),
            Periodic => self.fixed(place % (2 + self.key as usize % 3), range),
            Round => {
                let size = dice.magnitude(1..=range.sizes().most.max(1));
                let power =
                    if dice.chance(1, 2) { 1 << size.ilog2() } else { 10i128.pow(size.ilog10()) };
                signed(power + dice.range(-1..=1), dice)
            }
            Meeting | Literal => {
                let pool = if self.pattern == Meeting { context.recent } else { context.literals };
                let met = (!pool.is_empty() && dice.chance(3, 4)).then(|| {
                    let (one, other) = (dice.pick(pool), dice.pick(pool));
                    let values = [one, one + other, one - other, one.saturating_mul(other), -one];
                    let value = if self.pattern == Meeting {
                        dice.pick(&values)
                    } else {
                        signed(one, dice)
                    };
                    value.saturating_add(dice.pick(&[0, 0, 1, -1]))
                });
                met.filter(|value| range.contains(*value)).unwrap_or_else(|| dice.within(range))
            }
        };
        range.clamp(value)
    }
}
