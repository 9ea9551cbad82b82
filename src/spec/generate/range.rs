//! Arithmetic on ranges. A result holds every value that its operands can give.

use num_integer::Roots;

use crate::spec::model::INFINITY;
use crate::spec::model::exact::small;
use crate::spec::model::expr::Operator;

/// An end at `INFINITY` stands for that or anything past it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Range {
    pub least: i128,
    pub most: i128,
}

pub(super) const ANY: Range = Range { least: -INFINITY, most: INFINITY };
const NOTHING: Range = Range { least: INFINITY, most: -INFINITY };

fn capped(value: i128) -> i128 {
    value.clamp(-INFINITY, INFINITY)
}

impl Range {
    #[inline]
    pub(super) fn new(least: i128, most: i128) -> Self {
        Self { least: capped(least), most: capped(most) }
    }

    #[inline]
    pub(super) fn only(value: i128) -> Self {
        Self::new(value, value)
    }

    pub(super) fn at_least(least: i128) -> Self {
        Self::new(least, INFINITY)
    }

    pub(super) fn at_most(most: i128) -> Self {
        Self::new(-INFINITY, most)
    }

    #[inline]
    pub(super) fn is_empty(self) -> bool {
        self.least > self.most
    }

    pub(super) fn is_finite(self) -> bool {
        -INFINITY < self.least && self.most < INFINITY
    }

    pub(super) fn value(self) -> Option<i128> {
        (self.least == self.most && self.is_finite()).then_some(self.least)
    }

    pub(super) fn contains(self, value: i128) -> bool {
        (self.least..=self.most).contains(&value)
    }

    pub(super) fn size(self) -> i128 {
        (self.most - self.least + 1).max(0)
    }

    /// The value of it that is nearest.
    #[inline]
    pub(super) fn clamp(self, value: i128) -> i128 {
        value.min(self.most).max(self.least)
    }

    /// The part of it that is nearest to the other.
    pub(super) fn nearest(self, other: Self) -> Self {
        Self { least: self.clamp(other.least), most: self.clamp(other.most) }
    }

    /// The part of it that is at most so far from 0, or from its nearest value to 0.
    #[inline]
    pub(super) fn around_zero(self, distance: i128) -> Self {
        self.meet(Self::only(self.clamp(0)).plus(Self::new(-distance, distance)))
    }

    #[inline]
    pub(super) fn meet(self, other: Self) -> Self {
        Self { least: self.least.max(other.least), most: self.most.min(other.most) }
    }

    pub(super) fn hull(self, other: Self) -> Self {
        Self { least: self.least.min(other.least), most: self.most.max(other.most) }
    }

    #[inline]
    pub(super) fn negated(self) -> Self {
        Self { least: -self.most, most: -self.least }
    }

    pub(super) fn sizes(self) -> Self {
        Self { least: self.least.max(-self.most).max(0), most: self.most.max(-self.least) }
    }

    #[inline]
    pub(super) fn plus(self, other: Self) -> Self {
        let end = |one: i128, other: i128, open: i128| {
            if one == open || other == open { open } else { one + other }
        };
        Self::new(end(self.least, other.least, -INFINITY), end(self.most, other.most, INFINITY))
    }

    #[inline]
    pub(super) fn minus(self, other: Self) -> Self {
        self.plus(other.negated())
    }

    fn corners(self, other: Self, apply: impl Fn(i128, i128) -> i128) -> Self {
        let corners = [self.least, self.most]
            .into_iter()
            .flat_map(|one| [apply(one, other.least), apply(one, other.most)]);
        corners.map(Self::only).fold(NOTHING, Self::hull)
    }

    pub(super) fn times(self, other: Self) -> Self {
        self.corners(other, i128::saturating_mul)
    }

    /// Empty if it has no value, as after a division by 0.
    #[inline]
    pub(super) fn apply(self, operator: Operator, other: Self) -> Self {
        match operator {
            _ if self.is_empty() || other.is_empty() => NOTHING,
            Operator::Add => self.plus(other),
            Operator::Subtract => self.minus(other),
            Operator::Multiply => self.times(other),
            Operator::Divide => self.divided(other),
            Operator::Remainder => self.remainder(other),
            Operator::Power => self.power(other.meet(Self::at_least(0))),
            Operator::Min => {
                Self { least: self.least.min(other.least), most: self.most.min(other.most) }
            }
            Operator::Max => {
                Self { least: self.least.max(other.least), most: self.most.max(other.most) }
            }
        }
    }

    fn divided(self, other: Self) -> Self {
        let floor = |one, other| small(Operator::Divide, one, other).unwrap_or(0);
        let parts = [Self::at_most(-1), Self::at_least(1)].map(|part| other.meet(part));
        let quotients = parts.into_iter().filter(|part| !part.is_empty()).map(|part| {
            // An open end gives an open end, on the side that the signs say.
            let open = Self::new(
                if self.least == -INFINITY { -INFINITY } else { 0 },
                if self.most == INFINITY { INFINITY } else { 0 },
            );
            let open = if self.is_finite() {
                NOTHING
            } else if part.least > 0 {
                open
            } else {
                open.negated()
            };
            let tiny = if part.is_finite() { NOTHING } else { Self::new(-1, 0) };
            self.corners(part, floor).hull(open).hull(tiny)
        });
        quotients.fold(NOTHING, Self::hull)
    }

    fn remainder(self, other: Self) -> Self {
        if let Some(divisor) = other.value().filter(|_| self.is_finite()) {
            let ends = [self.least, self.most].map(|end| small(Operator::Remainder, end, divisor));
            match ends {
                [Some(least), Some(most)] if most - least == self.most - self.least => {
                    return Self { least, most };
                }
                [None, _] => return NOTHING,
                _ => {}
            }
        }
        Self { least: 0, most: 0 }.hull(other.plus(Self::new(1, -1)).hull(Self::only(0)))
    }

    fn power(self, exponent: Self) -> Self {
        let raise = |base: i128, exponent: i128| {
            // Past 128, only whether it is odd still counts.
            base.saturating_pow(if exponent > 128 { 128 + exponent % 2 } else { exponent } as u32)
        };
        let most = raise(self.sizes().most.max(1), exponent.most.max(0));
        match (self.value(), exponent.value()) {
            _ if exponent.is_empty() => NOTHING,
            (Some(base), Some(exponent)) => Self::only(raise(base, exponent)),
            (_, Some(even)) if even % 2 == 0 => self.sizes().corners(exponent, raise),
            (_, Some(_)) => self.corners(exponent, raise),
            _ if self.least >= 0 => self.corners(exponent, raise).hull(if self.least == 0 {
                Self::new(0, 1)
            } else {
                NOTHING
            }),
            _ => Self::new(-most, most),
        }
    }

    /// What one operand can be, if the result is this and the other operand is `other`.
    pub(super) fn undone(self, operator: Operator, other: Self, is_left: bool) -> Self {
        match operator {
            Operator::Add => self.minus(other),
            Operator::Subtract if is_left => self.plus(other),
            Operator::Subtract => other.minus(self),
            Operator::Multiply if other.least > 0 || other.most < 0 => Self {
                least: self.negated().divided(other).negated().least,
                most: self.divided(other).most,
            },
            Operator::Divide if is_left && other.least > 0 => {
                self.times(other).plus(Self::new(0, other.most).plus(Self::new(0, -1)))
            }
            Operator::Power if is_left && self.most >= 0 && self.most < INFINITY => {
                match other.value() {
                    Some(even @ 2..=128) if even % 2 == 0 => {
                        let root = self.most.nth_root(even as u32);
                        Self::new(-root, root)
                    }
                    _ => ANY,
                }
            }
            Operator::Min if other.least > self.most => self,
            Operator::Min => Self::at_least(self.least),
            Operator::Max if other.most < self.least => self,
            Operator::Max => Self::at_most(self.most),
            _ => ANY,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Operator::*;
    use super::*;

    #[test]
    fn no_value_is_lost_forwards_or_backwards_and_single_values_are_exact() {
        let ends = [-INFINITY, -4, -3, -1, 0, 1, 2, 5, INFINITY];
        let ranges =
            Vec::from_iter(ends.iter().flat_map(|&least| ends.map(|most| Range { least, most })));
        let values = |range: Range| (-6..=6).filter(move |value| range.contains(*value));
        for operator in [Add, Subtract, Multiply, Divide, Remainder, Power, Min, Max] {
            for (&left, &right) in
                ranges.iter().flat_map(|left| ranges.iter().map(move |right| (left, right)))
            {
                let result = left.apply(operator, right);
                for (one, other) in
                    values(left).flat_map(|one| values(right).map(move |other| (one, other)))
                {
                    let exact = small(operator, one, other);
                    assert_eq!(Range::only(one).apply(operator, Range::only(other)).value(), exact);
                    let Some(exact) = exact else { continue };
                    assert!(result.contains(exact), "{left:?} {operator:?} {right:?}");
                    for wanted in
                        [Range::only(exact), Range::at_most(exact), Range::at_least(exact)]
                    {
                        assert!(
                            wanted.undone(operator, right, true).contains(one),
                            "{wanted:?} {operator:?} {right:?}"
                        );
                        assert!(
                            wanted.undone(operator, left, false).contains(other),
                            "{wanted:?} {operator:?} {left:?}"
                        );
                    }
                }
            }
        }
    }
}
