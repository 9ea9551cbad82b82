//! A streaming reader of tokens that know their line and column.

use std::fmt::Display;
use std::io::{self, Read};
use std::ops::{Range, RangeInclusive};
use std::str::FromStr;

#[cfg(feature = "simd-reader")]
use super::digits::{BEHIND, small_numbers};
use super::error::{Cause, ReadError};
use super::{decode, quoted};

const BUFFER: usize = 64 * 1024;
const LONGEST_NUMBER: usize = 64;
/// The longest white-space character, in bytes.
const LOOKAHEAD: usize = 3;

/// Whether white space is judged.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// Any white space separates tokens, in UTF-8 or UTF-16.
    #[default]
    Lenient,
    /// Exactly one space between tokens, `\n` where a line ends, and no leading zeros.
    Strict,
}

/// The tokens of an input or output file. Memory use does not grow with the file.
///
/// ```
/// let mut tokens = gainsay::Tokens::of("3 north\r\n", gainsay::Layout::Lenient);
/// assert_eq!(tokens.integer("the count", 1..=9), Ok(3));
/// assert_eq!(tokens.word("a direction", 5).unwrap(), "north");
/// assert!(tokens.finish().is_ok());
/// ```
pub struct Tokens<'a> {
    source: Box<dyn Read + Send + 'a>,
    layout: Layout,
    started: bool,
    exhausted: bool,
    buffer: Vec<u8>,
    capacity: usize,
    /// The next unread byte of `buffer`.
    at: usize,
    /// Bytes of the file that come before `buffer`.
    discarded: u64,
    line: u64,
    /// Offsets in the file.
    line_start: u64,
    token_start: u64,
    /// Line breaks that the format puts before the next token.
    breaks_due: usize,
    /// Under a strict layout: the end of the white space last checked, so that it is checked once.
    gap_end: Option<u64>,
}

impl<'a> Tokens<'a> {
    /// Reads from a stream.
    pub fn new(source: impl Read + Send + 'a, layout: Layout) -> Self {
        Self {
            source: Box::new(source),
            layout,
            started: false,
            exhausted: false,
            buffer: Vec::new(),
            capacity: BUFFER,
            at: 0,
            discarded: 0,
            line: 1,
            line_start: 0,
            token_start: 0,
            breaks_due: 0,
            gap_end: None,
        }
    }

    /// Reads from memory.
    pub fn of(text: &'a (impl AsRef<[u8]> + ?Sized), layout: Layout) -> Self {
        let text = text.as_ref();
        Self { capacity: text.len().min(BUFFER), ..Self::new(text, layout) }
    }

    /// The next token as an integer within `limits`. `what` names it in errors.
    #[inline(always)]
    pub fn integer<T>(&mut self, what: &str, limits: RangeInclusive<T>) -> Result<T, ReadError>
    where
        T: PartialOrd + Display + FromStr + TryFrom<u32>,
    {
        let within_limits =
            |[value]: [u32; 1]| T::try_from(value).ok().filter(|value| limits.contains(value));
        match self.small_integers(within_limits) {
            Some(value) => Ok(value),
            None => self.any_integer(what, limits),
        }
    }

    #[cfg(not(feature = "simd-reader"))]
    pub(crate) fn small_integers<const N: usize, T>(
        &mut self,
        _: impl FnOnce([u32; N]) -> Option<T>,
    ) -> Option<T> {
        None
    }

    /// The fast path: reads the next `N` tokens if they are small integers on one line and `accept`
    /// takes them. Otherwise it consumes nothing.
    #[cfg(feature = "simd-reader")]
    #[inline(always)]
    pub(crate) fn small_integers<const N: usize, T>(
        &mut self,
        accept: impl FnOnce([u32; N]) -> Option<T>,
    ) -> Option<T> {
        let window = self
            .buffer
            .get(self.at.checked_sub(BEHIND)?..)?
            .first_chunk()
            .filter(|_| self.layout == Layout::Lenient)?;
        let (numbers, length) = small_numbers(window)?;
        let accepted = accept(numbers)?;
        self.token_start = self.offset() + 1;
        if window[BEHIND] == b'\n' {
            self.line += 1;
            self.line_start = self.token_start;
        }
        self.at += length;
        Some(accepted)
    }

    #[inline(never)]
    fn any_integer<T>(&mut self, what: &str, limits: RangeInclusive<T>) -> Result<T, ReadError>
    where
        T: PartialOrd + Display + FromStr,
    {
        let strict = self.layout == Layout::Strict;
        let form = if strict { " with no leading zero" } else { "" };
        let (least, most) = (limits.start(), limits.end());
        let expected = format_args!("{what} (an integer from {least} to {most}{form})");
        self.parse(expected, LONGEST_NUMBER, |token| {
            let padded = token.starts_with("-0") || (token.len() > 1 && token.starts_with('0'));
            let misspelled = token.starts_with('+') || (strict && padded);
            token.parse().ok().filter(|value| !misspelled && limits.contains(value))
        })
    }

    /// The next token as it stands, if it has at most `longest` bytes.
    pub fn word(&mut self, what: &str, longest: usize) -> Result<String, ReadError> {
        let expected = format_args!("{what} (at most {longest} characters)");
        self.parse(expected, longest, |token| Some(token.to_owned()))
    }

    /// The next token through `convert`. If that gives `None`, or the token has more than
    /// `longest` bytes, the error shows the token and what was `expected`.
    pub fn parse<T>(
        &mut self,
        expected: impl Display,
        longest: usize,
        convert: impl FnOnce(&str) -> Option<T>,
    ) -> Result<T, ReadError> {
        let last_line = self.line;
        if self.at_end()? {
            let found = if self.offset() == 0 { "an empty file" } else { "the end of the file" };
            let message = format!("expected {expected}, found {found}");
            return Err(ReadError::new((last_line, 1), Cause::EndOfFile, message));
        }
        let span = self.take_token(longest.max(LONGEST_NUMBER))?;
        let token = &self.buffer[span];
        let text = str::from_utf8(token).ok().filter(|text| text.len() <= longest);
        text.and_then(convert)
            .ok_or_else(|| self.error(format_args!("expected {expected}, found {}", quoted(token))))
    }

    /// Says that the format ends a line here. Only a strict layout holds the file to it.
    #[inline]
    pub fn end_line(&mut self) {
        self.breaks_due += 1;
    }

    /// An error at the token that was read last.
    pub fn error(&self, message: impl Display) -> ReadError {
        let column = self.token_start.saturating_sub(self.line_start) + 1;
        ReadError::new((self.line, column), Cause::Content, message.to_string())
    }

    /// Succeeds if nothing but white space is left.
    pub fn finish(&mut self) -> Result<(), ReadError> {
        if self.at_end()? { Ok(()) } else { self.parse("the end of the file", 0, |_| None) }
    }

    /// The line of the token that was read last, or after `at_end` of the next one.
    pub(crate) fn line(&self) -> u64 {
        self.line
    }

    /// The bytes read so far.
    #[inline]
    pub(crate) fn offset(&self) -> u64 {
        self.discarded + self.at as u64
    }

    /// Moves to the next token, and tells whether there is none.
    pub(crate) fn at_end(&mut self) -> Result<bool, ReadError> {
        match self.layout {
            Layout::Lenient => self.skip_white_space()?,
            Layout::Strict => self.skip_exact_gap()?,
        }
        Ok(self.ahead(1)?.is_empty())
    }

    fn skip_white_space(&mut self) -> Result<(), ReadError> {
        loop {
            let ahead = self.ahead(LOOKAHEAD)?;
            let Some(length) = white_space(ahead) else { return Ok(()) };
            let breaks_line = matches!(ahead[0], b'\n' | b'\r');
            self.advance(length, breaks_line);
        }
    }

    fn skip_exact_gap(&mut self) -> Result<(), ReadError> {
        if self.gap_end == Some(self.offset()) {
            return Ok(());
        }
        let (gap, name, times) = match std::mem::take(&mut self.breaks_due) {
            0 if self.offset() == 0 || self.ahead(1)?.is_empty() => (b' ', "", 0),
            0 => (b' ', "one space", 1),
            breaks => (b'\n', "a line break (LF)", breaks),
        };
        for _ in 0..times {
            if self.ahead(1)?.first() != Some(&gap) {
                return Err(self.layout_error(name));
            }
            self.advance(1, gap == b'\n');
        }
        if white_space(self.ahead(LOOKAHEAD)?).is_some() {
            return Err(self.layout_error("no more white space"));
        }
        self.gap_end = Some(self.offset());
        Ok(())
    }

    fn layout_error(&mut self, expected: &str) -> ReadError {
        self.token_start = self.offset();
        let ahead = &self.buffer[self.at..];
        let found = match ahead {
            [] => "the end of the file".to_owned(),
            _ => quoted(&ahead[..white_space(ahead).unwrap_or(1)]),
        };
        self.error(format_args!("strict layout: expected {expected}, found {found}"))
    }

    fn advance(&mut self, bytes: usize, breaks_line: bool) {
        self.at += bytes;
        if breaks_line {
            self.line += 1;
            self.line_start = self.offset();
        }
    }

    /// Stops one byte past `longest`, so an endless token costs nothing.
    fn take_token(&mut self, longest: usize) -> Result<Range<usize>, ReadError> {
        self.token_start = self.offset();
        let mut length = 0;
        while length <= longest {
            match &self.ahead(length + LOOKAHEAD)?[length..] {
                [b'!'..=b'~', ..] => length += 1,
                rest if rest.is_empty() || white_space(rest).is_some() => break,
                _ => length += 1,
            }
        }
        self.at += length;
        Ok(self.at - length..self.at)
    }

    /// The unread bytes: at least `wanted`, unless the file ends first.
    #[inline]
    fn ahead(&mut self, wanted: usize) -> Result<&[u8], ReadError> {
        if self.buffer.len() - self.at < wanted && !self.exhausted {
            self.refill(wanted).map_err(|error| {
                ReadError::new((self.line, 1), Cause::Io, format!("cannot read: {error}"))
            })?;
        }
        Ok(&self.buffer[self.at..])
    }

    #[cold]
    fn refill(&mut self, wanted: usize) -> io::Result<()> {
        if !std::mem::replace(&mut self.started, true) && self.layout == Layout::Lenient {
            self.source =
                decode::as_utf8(std::mem::replace(&mut self.source, Box::new(io::empty())))?;
        }
        self.discarded += self.at as u64;
        let mut filled = self.buffer.len() - self.at;
        self.buffer.copy_within(std::mem::take(&mut self.at).., 0);
        self.buffer.resize(self.capacity.max(2 * wanted), 0);
        let mut outcome = Ok(());
        while filled < wanted && !self.exhausted && outcome.is_ok() {
            match self.source.read(&mut self.buffer[filled..]) {
                Ok(0) => self.exhausted = true,
                Ok(count) => filled += count,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => outcome = Err(error),
            }
        }
        self.buffer.truncate(filled);
        outcome
    }
}

/// The length of the white-space character that `bytes` start with.
#[inline]
pub(crate) fn white_space(bytes: &[u8]) -> Option<usize> {
    match bytes {
        [b'\r', b'\n', ..] => Some(2),
        // 0x1A is the end-of-file mark of DOS tools.
        [b' ' | b'\t'..=b'\r' | 0x1A, ..] => Some(1),
        // A no-break space, as copied from a web page.
        [0xC2, 0xA0, ..] => Some(2),
        // A byte-order mark, which joined files also have in the middle.
        [0xEF, 0xBB, 0xBF, ..] => Some(3),
        _ => None,
    }
}
