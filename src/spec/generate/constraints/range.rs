//! Interval arithmetic. A result contains every value that its operands can give.

use num_integer::{Integer, Roots};

use crate::spec::model::exact::{is_prime, small};
use crate::spec::model::expr::Operator;
use crate::spec::model::{INFINITY, LARGEST, RelOp};

/// Both ends are included. An end at `INFINITY` or `-INFINITY` is unbounded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Range {
    pub least: i128,
    pub most: i128,
}

pub(crate) const ANY: Range = Range { least: -INFINITY, most: INFINITY };
const EMPTY: Range = Range { least: INFINITY, most: -INFINITY };

fn capped(value: i128) -> i128 {
    value.clamp(-INFINITY, INFINITY)
}

impl Range {
    #[inline]
    pub(crate) fn new(least: i128, most: i128) -> Self {
        Self { least: capped(least), most: capped(most) }
    }

    #[inline]
    pub(crate) fn only(value: i128) -> Self {
        Self::new(value, value)
    }

    pub(crate) fn at_least(least: i128) -> Self {
        Self::new(least, INFINITY)
    }

    pub(crate) fn at_most(most: i128) -> Self {
        Self::new(-INFINITY, most)
    }

    #[inline]
    pub(crate) fn is_empty(self) -> bool {
        self.least > self.most
    }

    pub(crate) fn is_finite(self) -> bool {
        -INFINITY < self.least && self.most < INFINITY
    }

    pub(crate) fn value(self) -> Option<i128> {
        (self.least == self.most && self.is_finite()).then_some(self.least)
    }

    pub(crate) fn contains(self, value: i128) -> bool {
        (self.least..=self.most).contains(&value)
    }

    pub(crate) fn size(self) -> i128 {
        (self.most - self.least + 1).max(0)
    }

    /// The value in the range that is nearest to `value`.
    #[inline]
    pub(crate) fn clamp(self, value: i128) -> i128 {
        value.min(self.most).max(self.least)
    }

    /// The overlap with `other`, or else the end that is nearest to it.
    pub(crate) fn nearest(self, other: Self) -> Self {
        Self { least: self.clamp(other.least), most: self.clamp(other.most) }
    }

    /// The part within `distance` of 0, or of the end nearest to 0 if 0 is outside.
    #[inline]
    pub(crate) fn around_zero(self, distance: i128) -> Self {
        self.meet(Self::only(self.clamp(0)).plus(Self::new(-distance, distance)))
    }

    /// The part that an input can contain.
    #[inline]
    pub(crate) fn representable(self) -> Self {
        self.meet(Self::new(-LARGEST, LARGEST))
    }

    /// Removes `value` if it is at an end, since a range cannot have a hole.
    pub(super) fn without(self, value: i128) -> Self {
        let cut = |end| i128::from(end == value);
        Self { least: self.least + cut(self.least), most: self.most - cut(self.most) }
    }

    /// What one side of a comparison can be, if the other is in this range. `None` for `!=`.
    #[inline]
    pub(crate) fn compared(self, relation: RelOp, is_left: bool) -> Option<Self> {
        match relation {
            RelOp::AtMost if is_left => Some(Self::at_most(self.most)),
            RelOp::AtMost => Some(Self::at_least(self.least)),
            RelOp::Equal => Some(self),
            RelOp::Unequal => None,
        }
    }

    /// The intersection.
    #[inline]
    pub(crate) fn meet(self, other: Self) -> Self {
        Self { least: self.least.max(other.least), most: self.most.min(other.most) }
    }

    pub(crate) fn hull(self, other: Self) -> Self {
        Self { least: self.least.min(other.least), most: self.most.max(other.most) }
    }

    #[inline]
    pub(crate) fn negated(self) -> Self {
        Self { least: -self.most, most: -self.least }
    }

    pub(crate) fn abs(self) -> Self {
        Self { least: self.least.max(-self.most).max(0), most: self.most.max(-self.least) }
    }

    #[inline]
    pub(crate) fn plus(self, other: Self) -> Self {
        let end = |one: i128, other: i128, open: i128| {
            if one == open || other == open { open } else { one + other }
        };
        Self::new(end(self.least, other.least, -INFINITY), end(self.most, other.most, INFINITY))
    }

    #[inline]
    pub(crate) fn minus(self, other: Self) -> Self {
        self.plus(other.negated())
    }

    fn corners(self, other: Self, apply: impl Fn(i128, i128) -> i128) -> Self {
        let corners = [self.least, self.most]
            .into_iter()
            .flat_map(|one| [apply(one, other.least), apply(one, other.most)]);
        corners.map(Self::only).fold(EMPTY, Self::hull)
    }

    pub(crate) fn times(self, other: Self) -> Self {
        self.corners(other, i128::saturating_mul)
    }

    /// Empty if the result is undefined, as after a division by 0.
    #[inline]
    pub(crate) fn apply(self, operator: Operator, other: Self) -> Self {
        match operator {
            _ if self.is_empty() || other.is_empty() => EMPTY,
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
            Operator::Gcd => match self.value().zip(other.value()) {
                Some((one, other)) => Self::only(one.gcd(&other)),
                None => Self::new(0, self.hull(other).abs().most),
            },
        }
    }

    /// 1 for a prime and 0 for any other number.
    pub(super) fn primality(self) -> Self {
        self.value().and_then(is_prime).map_or(Self::new(0, 1), |it| Self::only(it.into()))
    }

    /// The part from its least prime to its greatest.
    pub(super) fn between_primes(self) -> Self {
        let mut values = (self.least.max(2)..=self.most).filter(|&it| is_prime(it) != Some(false));
        values
            .next()
            .map_or(EMPTY, |least| Self { least, most: values.next_back().unwrap_or(least) })
    }

    fn divided(self, other: Self) -> Self {
        let floor = |one, other| small(Operator::Divide, one, other).unwrap_or(0);
        let parts = [Self::at_most(-1), Self::at_least(1)].map(|part| other.meet(part));
        let quotients = parts.into_iter().filter(|part| !part.is_empty()).map(|part| {
            // An unbounded dividend gives an unbounded quotient, flipped by a negative divisor.
            let open_end = |end: i128, infinity| if end == infinity { end } else { 0 };
            let open = Self::new(open_end(self.least, -INFINITY), open_end(self.most, INFINITY));
            let open = if part.least > 0 { open } else { open.negated() };
            let open = if self.is_finite() { EMPTY } else { open };
            let tiny = if part.is_finite() { EMPTY } else { Self::new(-1, 0) };
            self.corners(part, floor).hull(open).hull(tiny)
        });
        quotients.fold(EMPTY, Self::hull)
    }

    fn remainder(self, other: Self) -> Self {
        if let Some(divisor) = other.value().filter(|_| self.is_finite()) {
            let ends = [self.least, self.most].map(|end| small(Operator::Remainder, end, divisor));
            match ends {
                [Some(least), Some(most)] if most - least == self.most - self.least => {
                    return Self { least, most };
                }
                [None, _] => return EMPTY,
                _ => {}
            }
        }
        Self { least: 0, most: 0 }.hull(other.plus(Self::new(1, -1)).hull(Self::only(0)))
    }

    fn power(self, exponent: Self) -> Self {
        let raise = |base: i128, exponent: i128| {
            // Past 128 the result saturates, so only the exponent's parity matters.
            base.saturating_pow(if exponent > 128 { 128 + exponent % 2 } else { exponent } as u32)
        };
        let most = raise(self.abs().most.max(1), exponent.most.max(0));
        match (self.value(), exponent.value()) {
            _ if exponent.is_empty() => EMPTY,
            (Some(base), Some(exponent)) => Self::only(raise(base, exponent)),
            (_, Some(even)) if even % 2 == 0 => self.abs().corners(exponent, raise),
            (_, Some(_)) => self.corners(exponent, raise),
            _ if self.least == 0 => self.corners(exponent, raise).hull(Self::new(0, 1)),
            _ if self.least > 0 => self.corners(exponent, raise),
            _ => Self::new(-most, most),
        }
    }

    /// What one operand can be, if the result is this and the other operand is `other`.
    pub(crate) fn inverse(self, operator: Operator, other: Self, is_left: bool) -> Self {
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
        for operator in [Add, Subtract, Multiply, Divide, Remainder, Power, Min, Max, Gcd] {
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
                        for (value, known, is_left) in [(one, right, true), (other, left, false)] {
                            let operand = wanted.inverse(operator, known, is_left);
                            assert!(operand.contains(value), "{wanted:?} {operator:?} {known:?}");
                        }
                    }
                }
            }
        }
    }
}
