//! How the values of one name are drawn. Each input gives each name one style (swarm testing).

use super::dice::Dice;
use super::notable::notable;
use super::range::Range;
use crate::choice::draw::Draw;
use crate::choice::stream::mix;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Pattern {
    /// As likely to have few digits as many.
    Digits,
    Uniform,
    Equal,
    /// Two or three neighbouring values.
    Narrow,
    /// Two to four values from anywhere.
    Few,
    Edgy,
    Extremes,
    Rising,
    Falling,
    /// An arithmetic progression that goes on from row to row, and wraps around.
    Steps,
    /// Rising or falling by one, from so far inside the range.
    Chain {
        rises: bool,
        offset: u8,
    },
    /// Each value is near the one before.
    Walk,
    /// Each value is mostly the one before.
    Runs,
    Outlier,
    /// The least value, and then the most in the last turn.
    LastDiffers,
    /// The least value in the first half, and the most in the second.
    Halves,
    /// The least and the most value in turn, each so many times.
    Zigzag(u8),
    Periodic,
    /// Next to a power of two or ten.
    Round,
    /// Next to a square, a cube, a prime and the like.
    Notable,
    Middle,
    At(u32),
    /// The square root of the most, where two sizes share a bound on their product.
    Root,
    /// Another value, or a sum, difference or product of two, or one off.
    Meeting,
    /// Next to a number in a program's source.
    Literal,
}
use Pattern::*;

/// The first gives the simplest value when the bytes have run out.
const PATTERNS: [Pattern; 27] = [
    Digits, Digits, Uniform, Uniform, Uniform, Uniform, Equal, Equal, Narrow, Narrow, Few, Few,
    Edgy, Extremes, Rising, Falling, Steps, Steps, Walk, Runs, Outlier, Periodic, Round, Notable,
    Meeting, Meeting, Literal,
];
/// For a value that stands alone, where most of those would come to the same.
const SINGLE_PATTERNS: [Pattern; 20] = [
    Digits, Digits, Digits, Uniform, Uniform, Uniform, Equal, Equal, Narrow, Few, Edgy, Round,
    Round, Notable, Notable, Notable, Notable, Meeting, Meeting, Literal,
];
const SIZE_PATTERNS: [Pattern; 8] =
    [Uniform, Uniform, Uniform, Digits, Equal, Equal, Edgy, Literal];
/// The width of a window at one end of a range.
const WINDOWS: [i128; 4] = [2, 4, 9, 20];

/// Where in a range a pattern has its centre.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Anchor {
    Zero,
    Most,
    Least,
    Somewhere,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Style {
    pattern: Pattern,
    anchor: Anchor,
    /// The pattern keeps to so many values around the anchor.
    window: Option<i128>,
    /// Settles all that stays the same from value to value.
    key: u64,
}

/// What the styles of an input's names have in common.
#[derive(Clone, Copy)]
pub(super) enum Mood {
    Free,
    /// Every value is drawn evenly.
    Plain,
    /// One style, so that names of one range draw from the same few values.
    Shared(Style),
    /// Most values are at their upper bounds together, as an overflow needs.
    Extreme,
    /// Each name is at one of its bounds.
    Corner,
    /// Most single values are at their upper bounds, and the others are mostly drawn evenly.
    Parameters,
}

impl Mood {
    pub(super) fn new(has_whole_ranges: bool, dice: &mut Dice<'_, '_>) -> Self {
        match dice.range(0..=15) {
            3..=5 if has_whole_ranges => Self::Parameters,
            6..=8 => Self::Plain,
            9 | 10 => Self::Shared(Style::any(false, dice)),
            11 => Self::Shared(Style {
                pattern: dice.pick(&[Few, Few, Narrow]),
                ..Style::any(false, dice)
            }),
            12 | 13 if has_whole_ranges => Self::Extreme,
            14 | 15 if has_whole_ranges => Self::Corner,
            _ => Self::Free,
        }
    }

    pub(super) fn style(self, is_single: bool, dice: &mut Dice<'_, '_>) -> Style {
        let style = Style::any(is_single, dice);
        let mut near = |anchor| {
            let pattern = dice.pick(&[Equal, Equal, Narrow, Outlier]);
            if dice.chance(1, 5) { style } else { Style { pattern, anchor, window: None, ..style } }
        };
        match self {
            Self::Free => style,
            Self::Parameters if style.key.is_multiple_of(4) => style,
            Self::Plain | Self::Parameters => Style::UNIFORM,
            Self::Shared(shared) => shared,
            Self::Extreme => near(Anchor::Most),
            Self::Corner => near(
                [Anchor::Most, Anchor::Least, Anchor::Most, Anchor::Zero]
                    [style.key as usize / 8 % 4],
            ),
        }
    }
}

/// What a style may look at.
pub(super) struct Context<'a> {
    /// The place of the turn, and the number of turns.
    pub place: (usize, usize),
    /// The number of the row, if the name has several.
    pub row: usize,
    /// What was last drawn for this name.
    pub previous: Option<i128>,
    pub recent: &'a [i128],
    pub literals: &'a [i128],
}

impl Style {
    pub(super) const UNIFORM: Self = Self::of(Uniform);
    pub(super) const LEAST: Self = Self { anchor: Anchor::Least, ..Self::of(Equal) };
    pub(super) const MOST: Self = Self { anchor: Anchor::Most, ..Self::of(Equal) };

    pub(super) const fn of(pattern: Pattern) -> Self {
        Self { pattern, anchor: Anchor::Zero, window: None, key: 1 }
    }

    pub(super) fn any(is_single: bool, dice: &mut Dice<'_, '_>) -> Self {
        let anchors = [Anchor::Zero, Anchor::Most, Anchor::Most, Anchor::Least, Anchor::Somewhere];
        let patterns = if is_single { &SINGLE_PATTERNS[..] } else { &PATTERNS };
        let (pattern, anchor) = (dice.pick(patterns), dice.pick(&anchors));
        let anchor = if pattern == Steps && dice.chance(1, 2) { Anchor::Zero } else { anchor };
        Self {
            pattern,
            anchor,
            window: dice.chance(1, 5).then(|| dice.pick(&WINDOWS)),
            key: dice.range(0..=(1 << 20) - 1),
        }
    }

    pub(super) fn of_size(dice: &mut Dice<'_, '_>) -> Self {
        Self { pattern: dice.pick(&SIZE_PATTERNS), ..Self::MOST }
    }

    /// The same for one `salt`.
    fn fixed(self, salt: usize) -> Dice<'static, 'static> {
        Dice::seeded(mix(self.key, salt as u64))
    }

    #[inline]
    fn centre(self, range: Range) -> i128 {
        match self.anchor {
            Anchor::Zero => range.clamp(0),
            Anchor::Most => range.most,
            Anchor::Least => range.least,
            Anchor::Somewhere => self.fixed(0).within(range),
        }
    }

    /// `width` more than one value, as evenly around the centre as the range allows.
    #[inline]
    fn around_centre(self, range: Range, width: i128) -> Range {
        let least = (self.centre(range) - width / 2).min(range.most - width).max(range.least);
        range.meet(Range::new(least, least + width))
    }

    #[inline]
    pub(super) fn draw(self, range: Range, context: &Context<'_>, dice: &mut Dice<'_, '_>) -> i128 {
        let range = self.window.map_or(range, |width| self.around_centre(range, width));
        let (place, turns) = context.place;
        let signed = |size: i128, dice: &mut Dice<'_, '_>| {
            if range.least < 0 && dice.chance(1, 2) { -size } else { size }
        };
        let end = |is_most: bool| if is_most { range.most } else { range.least };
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
            Narrow => dice.within(self.around_centre(range, 1 + i128::from(self.key % 2))),
            Few => {
                let kinds = [2, 2, 3, 4][self.key as usize % 4];
                self.fixed(dice.below(kinds)).edgy(range.least..=range.most)
            }
            Edgy => dice.edgy(range.least..=range.most),
            Extremes => end(dice.chance(1, 2)),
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
            Steps => self.step(range, context),
            Chain { rises, offset } => {
                let direction = if rises { 1 } else { -1 };
                let previous = context.previous.filter(|_| place > 0);
                previous.map_or(end(!rises) + direction * i128::from(offset), |it| it + direction)
            }
            Walk => {
                let stride = self.fixed(1).magnitude(1..=(range.size() / 8).max(1));
                let previous = context.previous.unwrap_or_else(|| self.centre(range));
                previous + dice.within(Range::new(-stride, stride))
            }
            Runs => match context.previous {
                Some(previous) if dice.chance(2, 3) => previous,
                _ => dice.within(range),
            },
            Outlier if self.fixed(1).edgy(0..=turns - 1) == place => {
                dice.edgy(range.least..=range.most)
            }
            Outlier => self.centre(range),
            LastDiffers => end(place + 1 == turns),
            Halves => end(2 * place >= turns),
            Zigzag(length) => end(place / usize::from(length) % 2 == 1),
            Periodic => self.fixed(place % (2 + self.key as usize % 3)).within(range),
            Round => {
                let size = dice.magnitude(1..=range.sizes().most.max(1));
                let power =
                    if dice.chance(1, 2) { 1 << size.ilog2() } else { 10i128.pow(size.ilog10()) };
                signed(power + dice.range(-1..=1), dice)
            }
            Notable => {
                let size = notable(range.sizes().most, turns, dice) + dice.pick(&[0, 0, 0, 1, -1]);
                signed(size, dice)
            }
            Middle => range.least.midpoint(range.most),
            At(value) => value.into(),
            Root => range.most.max(0).isqrt(),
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

    fn step(self, range: Range, context: &Context<'_>) -> i128 {
        let (mut fixed, (place, turns)) = (self.fixed(1), context.place);
        let special = match context.literals {
            [] => fixed.range(2..=10),
            // Small numbers in a source are the ones that it counts by.
            all => all[fixed.magnitude(0..=all.len() - 1)],
        };
        let step = fixed.pick(&[1, 1, 1, 1, -1, -1, 2, special]);
        let row_step = fixed.pick(&[step * turns as i128, special, special, 1]);
        let start = self.centre(range) + fixed.range(0..=range.size().min(15));
        let value = start + step * place as i128 + row_step * context.row as i128;
        range.least + (value - range.least).rem_euclid(range.size().max(1))
    }
}
