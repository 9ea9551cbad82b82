//! The error type for an input or output file that cannot be read, with its line and column.

use std::fmt;

/// A file that cannot be read: the place, what was found and what is allowed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReadError(Box<ReadErrorData>);

// Boxed so that a `Result` of one number stays in registers.
#[derive(Clone, Debug, PartialEq, Eq)]
struct ReadErrorData {
    line: u64,
    column: u64,
    cause: Cause,
    message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Cause {
    Content,
    EndOfFile,
    Io,
}

impl ReadError {
    pub(super) fn new((line, column): (u64, u64), cause: Cause, message: String) -> Self {
        Self(Box::new(ReadErrorData { line, column, cause, message }))
    }

    pub(crate) fn at_line(line: u64, message: String) -> Self {
        Self::new((line, 1), Cause::Content, message)
    }

    /// An error at a byte offset of `text`.
    pub(crate) fn in_text(text: &[u8], offset: usize, message: String) -> Self {
        let is_at_end = offset >= text.len();
        let before = if is_at_end { text.trim_ascii_end() } else { &text[..offset] };
        let mut lines = before.rsplit(|&byte| byte == b'\n');
        let column = lines.next().map_or(0, <[u8]>::len) + 1;
        let place = (lines.count() as u64 + 1, if is_at_end { 1 } else { column as u64 });
        Self::new(place, if is_at_end { Cause::EndOfFile } else { Cause::Content }, message)
    }

    /// The line, from 1.
    pub fn line(&self) -> u64 {
        self.0.line
    }

    /// The column, in bytes of UTF-8, from 1.
    pub fn column(&self) -> u64 {
        self.0.column
    }

    pub(crate) fn is_io(&self) -> bool {
        self.0.cause == Cause::Io
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ReadErrorData { line, column, cause, message } = &*self.0;
        match cause {
            Cause::Content => write!(f, "line {line}, column {column}: {message}"),
            Cause::EndOfFile | Cause::Io => write!(f, "line {line}: {message}"),
        }
    }
}

impl std::error::Error for ReadError {}
