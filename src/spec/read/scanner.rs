//! Splits an input into tokens and parses numbers. In strict mode it also checks the white space.

use crate::spec::model::LARGEST;
use crate::text::{quoted, white_space};

/// A byte offset in the text, and the message for it.
pub(super) type ScanError = (usize, String);

#[derive(Clone)]
pub(super) struct Scanner<'t> {
    text: &'t [u8],
    at: usize,
    pub is_strict: bool,
    /// Line breaks that the layout puts before the next token.
    pub breaks_due: usize,
    pub token_start: usize,
}

impl<'t> Scanner<'t> {
    pub(super) fn new(text: &'t [u8], is_strict: bool) -> Self {
        Self { text, at: 0, is_strict, breaks_due: 0, token_start: 0 }
    }

    #[inline]
    fn gap(&self) -> &'t [u8] {
        let mut end = self.at;
        while let Some(length) = white_space(&self.text[end..]) {
            end += length;
        }
        &self.text[self.at..end]
    }

    pub(super) fn is_at_end(&self) -> bool {
        self.at + self.gap().len() == self.text.len()
    }

    /// Whether the line that the layout expects next has no more tokens.
    pub(super) fn is_at_end_of_line(&self) -> bool {
        self.is_at_end()
            || self.gap().iter().filter(|&&byte| byte == b'\n').count() > self.breaks_due
    }

    /// The fast path: reads a plain unsigned integer after exactly the expected space or line
    /// break. For anything else it consumes nothing.
    #[inline(always)]
    pub(super) fn plain_integer(&mut self) -> Option<u64> {
        let (&gap, rest) = self.text.get(self.at..)?.first_chunk::<21>()?.split_first()?;
        let (mut value, mut length) = (0u64, 0);
        while length < 19 && rest[length].is_ascii_digit() {
            (value, length) = (10 * value + u64::from(rest[length] - b'0'), length + 1);
        }
        let is_due = matches!((self.breaks_due, gap), (0, b' ') | (1, b'\n')) && self.at > 0;
        (is_due
            && length > 0
            && matches!(rest[length], b' ' | b'\n')
            && (length == 1 || rest[0] != b'0'))
            .then(|| {
                (self.token_start, self.breaks_due) = (self.at + 1, 0);
                self.at += 1 + length;
                value
            })
    }

    /// The next token, which is empty at the end of the text.
    #[inline]
    pub(super) fn token(&mut self) -> Result<&'t [u8], ScanError> {
        let gap = self.gap();
        if self.is_strict {
            self.check_gap(gap)?;
        }
        (self.token_start, self.breaks_due) = (self.at + gap.len(), 0);
        let rest = &self.text[self.token_start..];
        let ends = |&at: &usize| !rest[at].is_ascii_graphic() && white_space(&rest[at..]).is_some();
        let length = (0..rest.len()).find(ends).unwrap_or(rest.len());
        self.at = self.token_start + length;
        Ok(&rest[..length])
    }

    fn check_gap(&self, gap: &[u8]) -> Result<(), ScanError> {
        let (byte, name, due) = match self.breaks_due {
            0 => (b' ', "one space", usize::from(self.at > 0 && !self.is_at_end())),
            breaks => (b'\n', "a line break (LF)", breaks),
        };
        let right = gap.iter().take(due).take_while(|&&own| own == byte).count();
        if right == due && right == gap.len() {
            return Ok(());
        }
        let (expected, rest) =
            (if right < due { name } else { "no more white space" }, &self.text[self.at + right..]);
        let found = found(rest.get(..white_space(rest).unwrap_or(1)).unwrap_or_default());
        Err((self.at + right, format!("strict layout: expected {expected}, found {found}")))
    }

    /// An error at the token that was read last.
    pub(super) fn error(&self, message: String) -> ScanError {
        (self.token_start, message)
    }

    pub(super) fn unexpected(&self, expected: &str, token: &[u8]) -> ScanError {
        self.error(format!("expected {expected}, found {}", found(token)))
    }

    /// Whether the token is this literal. Unless the layout is strict, `007` matches `7`.
    pub(super) fn is_literal(&self, token: &[u8], word: &str) -> bool {
        let value = |text| number(text, 0, false).map(|(value, _)| value);
        token == word.as_bytes()
            || (!self.is_strict && value(token).is_some() && value(token) == value(word.as_bytes()))
    }

    /// Whether these words come next, as a line of their own or as the end of the text.
    pub(super) fn sees_line(&self, words: &[String]) -> bool {
        let (mut ahead, mut is_one_line) = (Self { is_strict: false, ..self.clone() }, true);
        let is_next = |(at, word): (usize, &String)| {
            is_one_line &= at == 0 || !ahead.is_at_end_of_line();
            ahead.token().is_ok_and(|token| self.is_literal(token, word))
        };
        words.iter().enumerate().all(is_next)
            && (ahead.is_at_end() || is_one_line && ahead.is_at_end_of_line())
    }
}

fn found(token: &[u8]) -> String {
    if token.is_empty() { "the end of the file".to_owned() } else { quoted(token) }
}

/// Parses a number scaled by 10^`decimals`, and counts its decimals: `1.5` with 2 is `(150, 1)`.
#[inline]
pub(super) fn number(token: &[u8], decimals: u32, is_strict: bool) -> Option<(i128, u32)> {
    let (is_negative, digits) =
        token.strip_prefix(b"-").map_or((false, token), |rest| (true, rest));
    let point = (decimals > 0).then(|| digits.iter().position(|&byte| byte == b'.')).flatten();
    let (whole, fraction) =
        point.map_or((digits, None), |at| (&digits[..at], Some(&digits[at + 1..])));
    let places = u32::try_from(fraction.map_or(0, <[u8]>::len)).ok()?;
    let mut units = unsigned(whole)?;
    if decimals > 0 {
        let part = fraction
            .map_or(Some(0), unsigned)?
            .checked_mul(10i128.pow(decimals.checked_sub(places)?))?;
        units = units.checked_mul(10i128.pow(decimals))?.checked_add(part)?;
    }
    let is_padded = (whole.len() > 1 && whole[0] == b'0') || (is_negative && units == 0);
    (units <= LARGEST && !(is_strict && is_padded))
        .then_some((if is_negative { -units } else { units }, places))
}

#[inline]
fn unsigned(digits: &[u8]) -> Option<i128> {
    let digit = |byte: &u8| byte.is_ascii_digit().then(|| byte - b'0');
    match digits.len() {
        0 => None,
        1..=19 => digits
            .iter()
            .try_fold(0, |value, byte| Some(10 * value + u64::from(digit(byte)?)))
            .map(i128::from),
        _ => digits
            .iter()
            .try_fold(0i128, |value, byte| value.checked_mul(10)?.checked_add(digit(byte)?.into())),
    }
}
