//! How far a number may be off. The arithmetic is exact, so 0.4 is within 0.1 of 0.3.

use std::fmt;
use std::str::FromStr;

use bigdecimal::{BigDecimal, Signed};

use crate::text::LONGEST_DECIMAL;

/// A token with a longer exponent is a word.
const LONGEST_EXPONENT: usize = 4;
/// No problem allows an absolute error of this size.
const LARGE_ERROR: u32 = 100;

/// How far a number may be off, as the user wrote it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Epsilon(BigDecimal);

impl FromStr for Epsilon {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let error = decimal(text.as_bytes()).filter(|error| !error.is_negative());
        error.map(Self).ok_or("expected a number that is not negative, such as 1e-6")
    }
}

impl fmt::Display for Epsilon {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// A number passes if it is within either error.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Tolerance {
    absolute: BigDecimal,
    relative: BigDecimal,
}

impl Tolerance {
    /// `None` if neither is given.
    pub(crate) fn new(absolute: Option<&Epsilon>, relative: Option<&Epsilon>) -> Option<Self> {
        absolute.or(relative)?;
        let [absolute, relative] =
            [absolute, relative].map(|error| error.map(|it| it.0.clone()).unwrap_or_default());
        Some(Self { absolute, relative })
    }

    /// Absolute and relative alike.
    pub(super) fn of(text: &str) -> Option<Self> {
        let error = text.parse().ok();
        Self::new(error.as_ref(), error.as_ref())
    }

    pub(super) fn scaled(&self, percent: u32) -> Self {
        let factor = BigDecimal::new(percent.into(), 2);
        Self { absolute: &self.absolute * &factor, relative: &self.relative * factor }
    }

    /// A warning if it is so large that `1e-6` may have lost its sign.
    pub(super) fn review(&self) -> Option<String> {
        let Self { absolute, relative } = self;
        let which = if absolute == relative {
            "--tolerance is relative too"
        } else {
            "the tolerance is relative"
        };
        match (*relative >= 1, *absolute >= LARGE_ERROR) {
            (true, _) => Some(format!("{which}, so with {relative}, 0 passes for any number")),
            (_, true) => Some(format!(
                "numbers may be off by {absolute}. The exponent may lack its minus sign"
            )),
            _ => None,
        }
    }

    /// Whether both tokens are numbers, and close enough.
    pub(super) fn allows(&self, found: &[u8], right: &[u8]) -> bool {
        decimal(found).zip(decimal(right)).is_some_and(|(found, right)| {
            let error = (found - &right).abs();
            error <= self.absolute || error <= &self.relative * right.abs()
        })
    }
}

/// Digits with perhaps a sign, a point and an exponent. NaN and infinity are no numbers.
pub(crate) fn decimal(token: &[u8]) -> Option<BigDecimal> {
    let text = str::from_utf8(token).ok().filter(|text| text.len() <= LONGEST_DECIMAL)?;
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
        Tolerance::of(tolerance).unwrap().allows(found.as_bytes(), right.as_bytes())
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
    fn an_error_may_be_only_absolute_or_only_relative() {
        let error: Epsilon = "0.1".parse().unwrap();
        let passes = |absolute, relative| {
            let tolerance = Tolerance::new(absolute, relative).unwrap();
            [("0.1", "0"), ("110", "100")]
                .map(|(a, b)| tolerance.allows(a.as_bytes(), b.as_bytes()))
        };
        assert_eq!(passes(Some(&error), None), [true, false]);
        assert_eq!(passes(None, Some(&error)), [false, true]);
        assert_eq!(Tolerance::new(None, None), None);

        let [large, huge] = ["5", "1e2"].map(|text| text.parse().ok());
        assert_eq!(Tolerance::new(large.as_ref(), None).unwrap().review(), None);
        assert!(
            Tolerance::new(huge.as_ref(), None).unwrap().review().unwrap().contains("minus sign")
        );
        let warning = Tolerance::new(None, large.as_ref()).unwrap().review().unwrap();
        assert!(warning.starts_with("the tolerance is relative, so with 5"));
    }

    #[test]
    fn a_tolerance_prints_as_it_reads_and_from_1_on_gets_a_warning() {
        for (text, is_warned) in [("1e-9", false), ("0.999", false), ("1", true), ("1e300", true)] {
            let (error, tolerance) =
                (text.parse::<Epsilon>().unwrap(), Tolerance::of(text).unwrap());
            assert_eq!(error.to_string().parse().as_ref(), Ok(&error));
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
            assert!(word.parse::<Epsilon>().is_err(), "{word}");
        }
        assert!("-1".parse::<Epsilon>().is_err());
    }
}
