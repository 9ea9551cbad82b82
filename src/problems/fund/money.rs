//! Money in whole cents, and the ways that it is spelled.

use std::fmt;

use crate::text::push_hundredths;

/// A sum of money. It prints with two decimals.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Cents(pub u64);

impl fmt::Display for Cents {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{:02}", self.0 / 100, self.0 % 100)
    }
}

/// A sum of money and its spelling in the input: `5`, `5.0` or `5.00`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Amount {
    cents: Cents,
    decimals: u8,
}

impl Amount {
    /// Spelled with this many decimals (0 to 2), or more if the value needs them.
    pub fn new(cents: Cents, decimals: u8) -> Self {
        let needed = u8::from(!cents.0.is_multiple_of(100)) + u8::from(!cents.0.is_multiple_of(10));
        Self { cents, decimals: decimals.clamp(needed, 2) }
    }

    /// The value.
    pub fn cents(self) -> Cents {
        self.cents
    }

    pub(super) fn decimals(self) -> u8 {
        self.decimals
    }

    /// Changes the value, and keeps the spelling where it can.
    pub(super) fn set(&mut self, cents: u64) {
        *self = Self::new(Cents(cents), self.decimals);
    }

    /// Digits, optionally followed by a dot and one or two digits.
    pub(super) fn parse(text: &str) -> Option<Self> {
        let (whole, fraction) = match text.as_bytes() {
            [whole @ .., b'.', tenths, hundredths] => (whole, &[*tenths, *hundredths][..]),
            [whole @ .., b'.', tenths] => (whole, &[*tenths][..]),
            whole => (whole, &[][..]),
        };
        let mut digits = whole.iter().chain(fraction).chain(&b"00"[fraction.len()..]);
        let cents = digits.try_fold(0u64, |value, &digit| {
            value.checked_mul(10)?.checked_add(char::from(digit).to_digit(10)?.into())
        })?;
        (!whole.is_empty()).then_some(Self { cents: Cents(cents), decimals: fraction.len() as u8 })
    }

    pub(super) fn write(self, out: &mut String) {
        push_hundredths(out, self.cents.0);
        out.truncate(out.len() - [3, 1, 0][usize::from(self.decimals)]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_legal_spelling_reads_and_prints_as_itself() {
        for (text, cents) in
            [("505", 50500), ("98.9", 9890), ("98.31", 9831), ("0.05", 5), ("5.0", 500), ("0", 0)]
        {
            let amount = Amount::parse(text).unwrap();
            let mut printed = String::new();
            amount.write(&mut printed);
            assert_eq!((amount.cents(), printed.as_str()), (Cents(cents), text));
        }
        assert_eq!(Amount::parse("007.5").map(Amount::cents), Some(Cents(750)));
    }

    #[test]
    fn nothing_else_is_an_amount() {
        for text in [
            "",
            ".",
            ".5",
            "5.",
            "1,5",
            "1.234",
            "-1",
            "+1",
            "1e3",
            "1..5",
            "1.2.3",
            "99999999999999999999",
        ] {
            assert_eq!(Amount::parse(text), None, "{text}");
        }
    }
}
