//! Tokens, numbers and line ends.

use std::ops::RangeInclusive;

/// Turns a rule into something `?` can stop at.
pub fn require(rule: bool) -> Option<()> {
    rule.then_some(())
}

/// A cursor over an input.
///
/// Strict: one space between the tokens of a line, one `\n` after every line, no leading zeros and
/// no negative zero. Lenient: any ASCII white space separates tokens, lines do not count, and
/// leading zeros and negative zero pass. Neither allows a `+` or an exponent.
pub struct Scanner<'a> {
    rest: &'a [u8],
    strict: bool,
    at_line_start: bool,
}

impl<'a> Scanner<'a> {
    /// Starts at the beginning of `text`.
    pub fn new(text: &'a str, strict: bool) -> Self {
        Self { rest: text.as_bytes(), strict, at_line_start: true }
    }

    /// Whether the input is used up.
    pub fn at_end(&self) -> bool {
        if self.strict { self.rest.is_empty() } else { self.rest.trim_ascii_start().is_empty() }
    }

    /// Ends the current line, which may be empty.
    pub fn end_line(&mut self) -> Option<()> {
        if self.strict {
            self.rest = self.rest.strip_prefix(b"\n")?;
            self.at_line_start = true;
        }
        Some(())
    }

    /// The next token, which is never empty.
    pub fn token(&mut self) -> Option<&'a [u8]> {
        if !self.strict {
            self.rest = self.rest.trim_ascii_start();
        } else if !self.at_line_start {
            self.rest = self.rest.strip_prefix(b" ")?;
        }
        self.at_line_start = false;
        let length = self.rest.iter().take_while(|byte| !byte.is_ascii_whitespace()).count();
        let (token, rest) = self.rest.split_at(length);
        self.rest = rest;
        (!token.is_empty()).then_some(token)
    }

    /// A token that is one of `choices`.
    pub fn keyword(&mut self, choices: &[&str]) -> Option<()> {
        let token = self.token()?;
        require(choices.iter().any(|choice| choice.as_bytes() == token))
    }

    /// A token with a length in `length` and only `allowed` characters.
    pub fn word(
        &mut self,
        length: RangeInclusive<usize>,
        allowed: impl Fn(&u8) -> bool,
    ) -> Option<&'a [u8]> {
        self.token().filter(|word| length.contains(&word.len()) && word.iter().all(allowed))
    }

    /// An integer in `range`.
    pub fn int(&mut self, range: RangeInclusive<i64>) -> Option<i64> {
        self.scaled(0).filter(|value| range.contains(value))
    }

    /// An integer in `range`, for use as a count or an index.
    pub fn size(&mut self, range: RangeInclusive<usize>) -> Option<usize> {
        usize::try_from(self.scaled(0)?).ok().filter(|value| range.contains(value))
    }

    /// A decimal with at most two digits after the point. It and `range` are in hundredths, so
    /// that values compare exactly.
    pub fn hundredths(&mut self, range: RangeInclusive<i64>) -> Option<i64> {
        self.scaled(2).filter(|value| range.contains(value))
    }

    /// A number with at most `places` digits after the point, times ten to the `places`.
    fn scaled(&mut self, places: usize) -> Option<i64> {
        let token = self.token()?;
        let negative = token.starts_with(b"-");
        let mut parts = token[usize::from(negative)..].splitn(2, |&byte| byte == b'.');
        let whole = parts.next().filter(|digits| !digits.is_empty())?;
        let fraction = match parts.next() {
            Some([]) => return None,
            digits => digits.unwrap_or_default(),
        };
        let padding = std::iter::repeat_n(&b'0', places.checked_sub(fraction.len())?);
        let mut value = 0_i64;
        for &byte in whole.iter().chain(fraction).chain(padding) {
            let digit = char::from(byte).to_digit(10)?;
            value = value.checked_mul(10)?.checked_add(i64::from(digit))?;
        }
        if self.strict {
            require(!matches!(whole, [b'0', _, ..]))?;
            require(!negative || value != 0)?;
        }
        Some(if negative { -value } else { value })
    }
}
