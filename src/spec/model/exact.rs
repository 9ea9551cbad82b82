//! Integers that do not overflow.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_integer::Integer;

use super::expr::Operator;

/// Enough for `2^N` with a million for `N`.
const MAX_BITS: u64 = 1 << 21;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::spec) enum Exact {
    Small(i128),
    /// Only for values that do not fit an `i128`, so that each number has one representation.
    Big(Box<BigInt>),
}

impl From<i128> for Exact {
    fn from(value: i128) -> Self {
        Self::Small(value)
    }
}

impl Exact {
    fn big(&self) -> BigInt {
        match self {
            Self::Small(value) => (*value).into(),
            Self::Big(value) => (**value).clone(),
        }
    }

    pub(in crate::spec) fn small(&self) -> Option<i128> {
        if let Self::Small(value) = *self { Some(value) } else { None }
    }

    #[inline]
    pub(in crate::spec) fn compare(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Small(left), Self::Small(right)) => left.cmp(right),
            _ => self.big().cmp(&other.big()),
        }
    }

    /// `None` for a division by zero, a negative exponent, or a result past `MAX_BITS`.
    #[inline]
    pub(in crate::spec) fn apply(self, operator: Operator, right: Self) -> Option<Self> {
        if let (Self::Small(left), Self::Small(right)) = (&self, &right)
            && let Some(value) = small(operator, *left, *right)
        {
            return Some(Self::Small(value));
        }
        let value = big(operator, self.big(), right.big()).filter(|it| it.bits() <= MAX_BITS)?;
        Some(i128::try_from(&value).map_or_else(|_| Self::Big(value.into()), Self::Small))
    }
}

/// The operation on `i128`, or `None` if it overflows or is undefined.
#[inline]
pub(in crate::spec) fn small(operator: Operator, left: i128, right: i128) -> Option<i128> {
    match operator {
        Operator::Add => left.checked_add(right),
        Operator::Subtract => left.checked_sub(right),
        Operator::Multiply => left.checked_mul(right),
        Operator::Divide => left.checked_div(right).map(|_| Integer::div_floor(&left, &right)),
        Operator::Remainder => left.checked_div(right).map(|_| left.mod_floor(&right)),
        Operator::Power => left.checked_pow(right.try_into().ok()?),
        Operator::Min => Some(left.min(right)),
        Operator::Max => Some(left.max(right)),
        Operator::Gcd => left.unsigned_abs().gcd(&right.unsigned_abs()).try_into().ok(),
    }
}

/// `None` from 2^64 on, where no quick test is certain.
pub(in crate::spec) fn is_prime(value: i128) -> Option<bool> {
    u64::try_from(value.max(0)).ok().map(primal_check::miller_rabin)
}

#[cold]
fn big(operator: Operator, left: BigInt, right: BigInt) -> Option<BigInt> {
    let divisor = (right != BigInt::ZERO).then_some(&right);
    Some(match operator {
        Operator::Add => left + right,
        Operator::Subtract => left - right,
        Operator::Multiply => left * right,
        Operator::Divide => left.div_floor(divisor?),
        Operator::Remainder => left.mod_floor(divisor?),
        Operator::Power => {
            let fits =
                |exponent: &u32| left.bits().saturating_sub(1) * u64::from(*exponent) < MAX_BITS;
            left.pow(u32::try_from(right).ok().filter(fits)?)
        }
        Operator::Min => left.min(right),
        Operator::Max => left.max(right),
        Operator::Gcd => left.gcd(&right),
    })
}

#[cfg(test)]
mod tests {
    use super::Operator::*;
    use super::*;

    #[test]
    fn division_rounds_down_and_nothing_overflows() {
        let apply =
            |left: i128, operator, right: i128| Exact::from(left).apply(operator, right.into());
        assert_eq!(
            [apply(-7, Divide, 2), apply(-7, Remainder, 2)],
            [-4, 1].map(|it| Some(it.into()))
        );
        let huge = apply(10, Power, 60).unwrap();
        assert_eq!(huge.compare(&i128::MAX.into()), Ordering::Greater);
        assert_eq!(huge.apply(Divide, apply(10, Power, 58).unwrap()), Some(100.into()));
        for undefined in
            [apply(1, Divide, 0), apply(2, Power, -1), apply(10, Power, 10_000_000_000)]
        {
            assert_eq!(undefined, None);
        }
    }
}
