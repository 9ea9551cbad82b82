//! The input formats that inference can recognise (lines, tables, test cases), and their reader.

use std::ops::Range;

use super::lines::TokenLines;
use crate::choice::structure::{Formula, Span};

/// Where a count is: in this column of the line that `part` read last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct CountRef {
    pub part: usize,
    pub column: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Length {
    pub count: CountRef,
    pub formula: Formula,
}

/// Where a table, or a series of test cases, ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Until {
    Count(Length),
    Sentinel,
    End,
    /// Before the first line with another number of tokens.
    WidthChanges,
}

/// A format is a sequence of these.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Part {
    Line,
    /// One line for each item.
    Table(Until),
    /// Test cases, each made of the next `parts` parts.
    Cases {
        until: Until,
        parts: usize,
    },
}

impl Part {
    pub(super) fn is_uncounted(self) -> bool {
        self != Self::Line && self.length().is_none()
    }

    pub(super) fn length(self) -> Option<Length> {
        match self {
            Self::Table(Until::Count(length)) | Self::Cases { until: Until::Count(length), .. } => {
                Some(length)
            }
            Self::Line | Self::Table(_) | Self::Cases { .. } => None,
        }
    }
}

/// What each line of a part looks like.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum LineShape {
    Fixed(usize),
    /// `head` scalars, and then a list. The list's count may be one of the scalars.
    Row {
        head: usize,
        length: Length,
    },
    /// `head` scalars, and then `words` words of `length` letters each, as in a grid.
    Words {
        head: usize,
        words: usize,
        length: Length,
    },
    /// The first token determines the width, as in `add x` and `move x y`.
    Tagged,
    /// Each line has one token more, or one fewer, than the one before.
    Triangle {
        grows: bool,
    },
    /// Lines of any widths, with no count.
    Ragged,
}

impl LineShape {
    pub(super) fn length(self) -> Option<Length> {
        match self {
            Self::Row { length, .. } | Self::Words { length, .. } => Some(length),
            Self::Fixed(_) | Self::Tagged | Self::Triangle { .. } | Self::Ragged => None,
        }
    }

    /// The number of scalars at the start of a line.
    pub(super) fn head(self) -> usize {
        match self {
            Self::Fixed(head) | Self::Row { head, .. } | Self::Words { head, .. } => head,
            Self::Tagged | Self::Triangle { .. } | Self::Ragged => 0,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Format {
    pub parts: Vec<Part>,
    /// One for each part.
    pub shapes: Vec<LineShape>,
}

#[derive(Clone)]
pub(super) enum Event {
    Rows(Range<usize>),
    /// A test case starts.
    Case,
    /// The test cases end, after this many.
    End(usize),
}

/// A cursor that walks through a text by the parts of a format.
#[derive(Clone)]
pub(super) struct LineReader<'a> {
    pub lines: &'a TokenLines<'a>,
    pub line: usize,
    /// For each part, the first of the lines that it read last.
    pub last_read: Vec<usize>,
}

/// Called with each part's index and what it has read. Returning `None` stops the reader.
pub(super) type Listener<'l, 'a> = &'l mut dyn FnMut(&LineReader<'a>, usize, Event) -> Option<()>;

impl<'a> LineReader<'a> {
    pub(super) fn new(lines: &'a TokenLines<'a>, parts: usize) -> Self {
        Self { lines, line: 0, last_read: vec![0; parts] }
    }

    pub(super) fn items(&self, Length { count, formula }: Length) -> Option<usize> {
        formula.items(self.lines.count(self.last_read[count.part], count.column)?)
    }

    /// Whether `line`, which is row `place` of the `rows` that `part` reads, has the shape.
    pub(super) fn fits(
        &self,
        part: usize,
        line: usize,
        shape: LineShape,
        (place, rows): (usize, usize),
    ) -> bool {
        let items = |length: Length| match length.count {
            CountRef { part: own, column } if own == part => {
                length.formula.items(self.lines.count(line, column)?)
            }
            _ => self.items(length),
        };
        let spans = self.lines.spans(line);
        match shape {
            LineShape::Fixed(width) => spans.len() == width,
            LineShape::Row { head, length } => {
                let tokens = items(length)
                    .and_then(|items| items.checked_mul(length.formula.tokens_per_item()));
                spans.len().checked_sub(head).is_some_and(|rest| Some(rest) == tokens)
            }
            LineShape::Words { head, words, length } => {
                let fits = |span: &Span| Some((span.end - span.start) as usize) == items(length);
                spans.len() == head + words && spans[head..].iter().all(fits)
            }
            LineShape::Tagged => !spans.is_empty(),
            LineShape::Triangle { grows } => {
                spans.len() == if grows { place + 1 } else { rows - place }
            }
            LineShape::Ragged => true,
        }
    }

    /// Reads the `chosen` parts. `None` if the text does not fit them.
    pub(super) fn read(
        &mut self,
        parts: &[Part],
        chosen: Range<usize>,
        listener: Listener<'_, 'a>,
    ) -> Option<()> {
        let mut part = chosen.start;
        while part < chosen.end {
            let rows = match parts[part] {
                Part::Line => 1,
                Part::Table(Until::Count(length)) => self.items(length)?,
                Part::Table(Until::Sentinel) => self.lines.next_sentinel(self.line) - self.line,
                Part::Table(Until::End) => self.lines.len() - self.line,
                Part::Table(Until::WidthChanges) => self.lines.run_end(self.line) - self.line,
                Part::Cases { parts: inner, .. } => {
                    self.read_cases(parts, part, 0..usize::MAX, listener)?;
                    part += inner + 1;
                    continue;
                }
            };
            let end = self.line.checked_add(rows).filter(|end| *end <= self.lines.len())?;
            self.last_read[part] = self.line;
            listener(self, part, Event::Rows(self.line..end))?;
            (self.line, part) = (end, part + 1);
        }
        Some(())
    }

    /// Reads these test cases of `part`, and returns whether its cases have ended.
    pub(super) fn read_cases(
        &mut self,
        parts: &[Part],
        part: usize,
        cases: Range<usize>,
        listener: Listener<'_, 'a>,
    ) -> Option<bool> {
        let Part::Cases { until, parts: inner } = parts[part] else { return None };
        for case in cases {
            let start = self.line;
            let goes_on = match until {
                Until::Count(length) => case < self.items(length)?,
                Until::Sentinel => self.lines.next_sentinel(start) > start,
                Until::End | Until::WidthChanges => start < self.lines.len(),
            };
            if !goes_on {
                return listener(self, part, Event::End(case)).map(|()| true);
            }
            listener(self, part, Event::Case)?;
            self.read(parts, part + 1..part + 1 + inner, listener)
                .filter(|()| self.line > start)?;
        }
        Some(false)
    }
}
