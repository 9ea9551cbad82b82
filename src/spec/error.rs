//! Errors and warnings about a spec, and how they show the line at fault.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use crate::text::{escape, width};

/// Of a long line, this many characters are shown on each side of the fault.
const CONTEXT: usize = 60;

/// A part of one line of a spec.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Source {
    /// Counted from 1. It is 0 for a `--where` condition, which is not in the spec's text.
    pub line: usize,
    pub text: Arc<str>,
    pub span: Range<usize>,
}

impl Source {
    pub(super) fn at(&self, span: Range<usize>) -> Self {
        Self { span, ..self.clone() }
    }

    pub(super) fn part(&self) -> &str {
        self.text.get(self.span.clone()).unwrap_or_default()
    }

    pub(super) fn error(&self, message: impl Into<String>) -> SpecError {
        SpecError::new(message, vec![self.clone()])
    }

    pub(super) fn error_at(&self, span: &Range<usize>, message: impl Into<String>) -> SpecError {
        self.at(span.clone()).error(message)
    }

    pub(super) fn warning(&self, message: &str) -> Warning {
        Warning { line: self.line, message: shown(message) }
    }

    /// The text at this place in the line, without the `$` signs of LaTeX.
    pub(super) fn quote(&self, span: &Range<usize>) -> String {
        self.text.get(span.clone()).unwrap_or_default().replace('$', "")
    }

    /// Quotes the constraint in an error about an input: "`N <= 5` (line 6 of the spec)".
    pub(super) fn cited(&self) -> String {
        format!("`{}` (line {} of the spec)", shown(self.part()), self.line)
    }

    fn before(&self) -> &str {
        self.text.get(..self.span.start).unwrap_or_default()
    }
}

fn shown(text: &str) -> String {
    escape(text.replace(char::is_whitespace, " ").as_bytes())
}

/// A line that may not mean what it was meant to.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Warning {
    line: usize,
    message: String,
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            0 => write!(f, "the condition for the oracle: {}", self.message),
            line => write!(f, "line {line}: {}", self.message),
        }
    }
}

/// A spec that is not understood, or from which no input can be made. `Debug` and `Display` both
/// show the line, the place in it, and the nearest form that works.
#[derive(Clone, PartialEq, Eq)]
pub struct SpecError(Box<SpecErrorData>);

#[derive(Clone, PartialEq, Eq)]
struct SpecErrorData {
    sources: Vec<Source>,
    message: String,
    help: Option<String>,
}

impl SpecError {
    /// An error that points at several lines, or at none.
    pub(super) fn new(message: impl Into<String>, sources: Vec<Source>) -> Self {
        Self(Box::new(SpecErrorData { sources, message: message.into(), help: None }))
    }

    pub(crate) fn own_bug(why: String) -> Self {
        Self::new(format!("a bug in gainsay: {why}"), Vec::new())
    }

    /// Adds a help line, unless there is one already: the first is the most specific.
    pub(super) fn help(mut self, help: impl Into<String>) -> Self {
        self.0.help.get_or_insert_with(|| help.into());
        self
    }

    /// The line of the spec, from 1, if the fault has one.
    pub fn line(&self) -> Option<usize> {
        self.0.sources.first().map(|source| source.line).filter(|&line| line > 0)
    }

    /// The column, in characters, from 1, if the fault has one.
    pub fn column(&self) -> Option<usize> {
        self.0.sources.first().map(|source| source.before().chars().count() + 1)
    }
}

impl fmt::Display for SpecError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let SpecErrorData { sources, message, help } = &*self.0;
        match (self.line(), self.column()) {
            (Some(line), Some(column)) => write!(f, "line {line}, column {column}: ")?,
            (None, Some(column)) => write!(f, "column {column}: ")?,
            _ => {}
        }
        f.write_str(&shown(message))?;
        for source in sources {
            let hidden = source.before().chars().count().saturating_sub(CONTEXT);
            let before = shown(&String::from_iter(source.before().chars().skip(hidden)));
            let clipped = |text: &str| shown(&String::from_iter(text.chars().take(2 * CONTEXT)));
            let rest = clipped(source.text.get(source.span.start..).unwrap_or_default());
            let number = if source.line > 0 { source.line.to_string() } else { String::new() };
            write!(f, "\n{number:>5} | {before}{}", rest.trim_end())?;
            if sources.len() == 1 {
                let marks = "^".repeat(width(&clipped(source.part())).max(1));
                write!(f, "\n      | {}{marks}", " ".repeat(width(&before)))?;
            }
        }
        help.iter().try_for_each(|help| write!(f, "\n help: {}", shown(help)))
    }
}

impl fmt::Debug for SpecError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for SpecError {}
