//! How far a number may be off. The arithmetic is exact, so 0.4 is within 0.1 of 0.3.

use std::fmt;
use std::str::FromStr;

use bigdecimal::{BigDecimal, Signed};

/// Longer tokens, and those with a longer exponent, are words. This bounds a comparison's cost.
const LONGEST_NUMBER: usize = 4096;
const LONGEST_EXPONENT: usize = 4;

/// An absolute or relative error, whichever allows more.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Tolerance(BigDecimal);

impl FromStr for Tolerance {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let error = decimal(text.as_bytes()).filter(|error| !error.is_negative());
        error.map(Self).ok_or("expected a number that is not negative, such as 1e-6")
    }
}

impl fmt::Display for Tolerance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl Tolerance {
    /// A warning if it is so large that 0 passes for any number, as when `1e-6` lost its sign.
    pub(super) fn review(&self) -> Option<String> {
        (self.0 >= 1).then(|| {
            format!("--tolerance is relative too, so with {self}, 0 passes for any number")
        })
    }

    /// Whether both tokens are numbers, and close enough.
    pub(super) fn allows(&self, found: &[u8], right: &[u8]) -> bool {
        decimal(found).zip(decimal(right)).is_some_and(|(found, right)| {
            let error = (found - &right).abs();
            error <= self.0 || error <= &self.0 * right.abs()
        })
    }
}

/// Digits with perhaps a sign, a point and an exponent. NaN and infinity are no numbers.
pub(crate) fn decimal(token: &[u8]) -> Option<BigDecimal> {
    let text = str::from_utf8(token).ok().filter(|text| text.len() <= LONGEST_NUMBER)?;
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let [mantissa, exponent] =
        [mantissa, exponent].map(|part| part.strip_prefix(['+', '-']).unwrap_or(part));
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    let is_number = is_digits(&mantissa.replacen('.', "", 1))
        && is_digits(exponent)
        && exponent.len() <= LONGEST_EXPONENT;
    is_number.then(|| text.parse().ok())?
}

#[cfg(test)]
mod tests {
    use super::*;

    fn allows(tolerance: &str, found: &str, right: &str) -> bool {
        tolerance.parse::<Tolerance>().unwrap().allows(found.as_bytes(), right.as_bytes())
    }

    #[test]
    fn the_error_may_be_absolute_or_relative_and_reach_its_bound() {
        for (tolerance, inside, outside, right) in [
            ("0.1", "0.4", "0.40000000000000000001", "0.3"),
            ("1e-6", "1.234568", "1.2345683", "1.234567"),
            ("1e-6", "-1000001", "-1000001.1", "-1e6"),
            ("1e-6", "-.000001", "-0.0000011", "0"),
            ("0", "9007199254740993.0", "9007199254740992", "9007199254740993"),
            ("0", "+5.", "-5", "05.00"),
            ("0", "-0.0E+00", "1e-9999", "0"),
        ] {
            assert!(allows(tolerance, inside, right), "{inside}");
            assert!(!allows(tolerance, outside, right), "{outside}");
        }
    }

    #[test]
    fn a_tolerance_prints_as_it_reads_and_from_1_on_gets_a_warning() {
        for (text, is_warned) in [("1e-9", false), ("0.999", false), ("1", true), ("1e300", true)] {
            let tolerance: Tolerance = text.parse().unwrap();
            assert_eq!(tolerance.to_string().parse().as_ref(), Ok(&tolerance));
            assert_eq!(
                tolerance.review().map(|warning| warning.contains("any number")),
                is_warned.then_some(true)
            );
        }
    }

    #[test]
    fn nothing_but_a_decimal_passes_for_a_number() {
        for word in [
            "nan", "-nan", "NaN", "inf", "-inf", "Infinity", "1e99999", "1_0", "0x1", "1,0", ".",
            "-", "1e", "e1", "1..0", "--1", ".-1", "1e1.0", "",
        ] {
            assert!(!allows("1e9", word, "1") && !allows("1e9", "1", word), "{word}");
            assert!(word.parse::<Tolerance>().is_err(), "{word}");
        }
        assert!("-1".parse::<Tolerance>().is_err());
    }
}
