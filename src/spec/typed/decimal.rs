//! An exact decimal, for a field of the user's input type.

use std::fmt;

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::text::{push_decimal, quoted};

/// A decimal of an input, counted in units of its last place: 1.5 is `Decimal::<2>(150)`.
///
/// As a field in a [`Test`](crate::Test), it reads an amount of money without rounding.
///
/// ```
/// let price = gainsay::Decimal::<2>(-150);
/// assert_eq!((price.0, price.to_string()), (-150, "-1.50".to_owned()));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Decimal<const PLACES: usize>(pub i64);

impl<const PLACES: usize> fmt::Display for Decimal<PLACES> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = String::new();
        push_decimal(&mut text, self.0.into(), PLACES);
        f.pad(&text)
    }
}

impl<const PLACES: usize> Serialize for Decimal<PLACES> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de, const PLACES: usize> Deserialize<'de> for Decimal<PLACES> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = String::deserialize(deserializer)?;
        let (whole, fraction) = text.split_once('.').unwrap_or((&text, ""));
        let fraction = fraction.trim_end_matches('0');
        let units = format!("{whole}{fraction:0<PLACES$}").parse().ok();
        let units = units.filter(|_| fraction.len() <= PLACES && whole.ends_with(char::is_numeric));
        let why = || format!("{} is no `Decimal<{PLACES}>`", quoted(text.as_bytes()));
        units.map(Self).ok_or_else(|| D::Error::custom(why()))
    }
}
