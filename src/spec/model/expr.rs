//! Integer expressions over the values of an input.

use super::exact::Exact;
use super::{AxisId, LARGEST, NameId, TotalId};

#[derive(Clone, Debug, PartialEq)]
pub(in crate::spec) enum Expr {
    Constant(i128),
    /// A name's value in the current turn of its axis, as in `A_i`.
    Value(NameId),
    /// A name's value in another turn, as in `A_{i+1}`, with a subscript for each enclosing axis.
    Element(NameId, Vec<(AxisId, Expr)>),
    /// The subscript of the current turn.
    Index(AxisId),
    /// The subscript of the turn that a rule on pairs compares the current one with.
    SecondIndex,
    Total(TotalId),
    /// 1 if the name has this value, and otherwise 0.
    Is(NameId, i128),
    /// The absolute value.
    Abs(Box<Expr>),
    /// 1 for a prime, and otherwise 0.
    IsPrime(Box<Expr>),
    Binary(Operator, Box<[Expr; 2]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::spec) enum Operator {
    Add,
    Subtract,
    Multiply,
    /// Rounds down.
    Divide,
    Remainder,
    Power,
    Min,
    Max,
    Gcd,
}

impl Expr {
    /// Builds `self operator right`. It folds constants, and puts an added or multiplied constant
    /// last: `1 + 2N` becomes `N * 2 + 1`.
    pub(in crate::spec) fn join(self, operator: Operator, right: Self) -> Self {
        if let (&Self::Constant(left), &Self::Constant(right)) = (&self, &right)
            && let Some(Exact::Small(value)) = Exact::Small(left).apply(operator, right.into())
            && (-LARGEST..=LARGEST).contains(&value)
        {
            return Self::Constant(value);
        }
        match (operator, &self, &right) {
            (_, Self::Constant(_), Self::Constant(_)) => {}
            (Operator::Add, _, &Self::Constant(offset)) => return self.plus(offset),
            (Operator::Add, &Self::Constant(offset), _) => return right.plus(offset),
            (Operator::Subtract, _, &Self::Constant(offset)) => return self.plus(-offset),
            (Operator::Multiply, Self::Constant(_), _) => return right.join(operator, self),
            (Operator::Multiply, _, Self::Constant(1)) => return self,
            (Operator::Multiply, Self::Binary(Operator::Multiply, sides), Self::Constant(_)) => {
                if let factor @ Self::Constant(_) = sides[1].clone().join(operator, right.clone()) {
                    return sides[0].clone().join(operator, factor);
                }
            }
            // As `x^2`, interval arithmetic sees that `x * x` is never negative.
            (Operator::Multiply, Self::Value(_), _) if self == right => {
                return self.join(Operator::Power, Self::Constant(2));
            }
            _ => {}
        }
        Self::Binary(operator, Box::new([self, right]))
    }

    pub(in crate::spec) fn plus(self, offset: i128) -> Self {
        let add =
            |core, offset| Self::Binary(Operator::Add, Box::new([core, Self::Constant(offset)]));
        let (core, own) = self.split();
        match (core.cloned(), own.checked_add(offset).filter(|sum| sum.abs() <= 2 * LARGEST)) {
            (_, None) => add(self, offset),
            (None, Some(sum)) => Self::Constant(sum),
            (Some(core), Some(0)) => core,
            (Some(core), Some(sum)) => add(core, sum),
        }
    }

    /// Splits off an added constant: `N + 1` gives `(Some(N), 1)`, and `5` gives `(None, 5)`.
    pub(in crate::spec) fn split(&self) -> (Option<&Self>, i128) {
        match self {
            Self::Constant(value) => (None, *value),
            Self::Binary(Operator::Add, sides) => match sides[1] {
                Self::Constant(offset) => (Some(&sides[0]), offset),
                _ => (Some(self), 0),
            },
            _ => (Some(self), 0),
        }
    }

    /// The `x` of `0 - x`.
    pub(in crate::spec) fn negative_of(&self) -> Option<&Self> {
        match self {
            Self::Binary(Operator::Subtract, sides) if sides[0] == Self::Constant(0) => {
                Some(&sides[1])
            }
            _ => None,
        }
    }

    /// How many integers there are from the first to the last.
    pub(in crate::spec) fn length([first, last]: [Self; 2]) -> Self {
        last.join(Operator::Subtract, first).plus(1)
    }

    /// This expression and all its subexpressions.
    pub(in crate::spec) fn parts(&self) -> impl Iterator<Item = &Self> {
        let mut stack = vec![self];
        std::iter::from_fn(move || {
            let part = stack.pop()?;
            match part {
                Self::Element(_, path) => stack.extend(path.iter().map(|(_, subscript)| subscript)),
                Self::Abs(inner) | Self::IsPrime(inner) => stack.push(inner),
                Self::Binary(_, sides) => stack.extend(sides.iter().rev()),
                _ => {}
            }
            Some(part)
        })
    }

    /// The name, if this expression only looks at one name's value in the current turn.
    pub(in crate::spec) fn name(&self) -> Option<NameId> {
        if let Self::Value(name) | Self::Is(name, _) = *self { Some(name) } else { None }
    }

    pub(in crate::spec) fn names(&self) -> impl Iterator<Item = NameId> {
        self.parts().filter_map(Self::name)
    }
}
