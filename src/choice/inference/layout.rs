//! A format as a series of lines, tables and test cases, and how a text is read by one.

use std::ops::Range;

use super::lines::Lines;
use crate::choice::structure::Measure;

/// Where a count stands: in a column of the line that a step has read last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Source {
    pub step: usize,
    pub column: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Length {
    pub source: Source,
    pub measure: Measure,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Times {
    Counted(Length),
    UntilSentinel,
    UntilEnd,
    /// While the lines are equally wide.
    Run,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Step {
    Line,
    /// One line for each item.
    Table(Times),
    /// The next `steps` steps for each item.
    Cases {
        times: Times,
        steps: usize,
    },
}

impl Step {
    pub(super) fn is_uncounted(self) -> bool {
        self != Self::Line && self.length().is_none()
    }

    pub(super) fn length(self) -> Option<Length> {
        match self {
            Self::Table(Times::Counted(length))
            | Self::Cases { times: Times::Counted(length), .. } => Some(length),
            Self::Line | Self::Table(_) | Self::Cases { .. } => None,
        }
    }
}

/// What the lines of a step look like.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    Fixed(usize),
    /// `head` single values, and then a list. Its count may be among them.
    Row {
        head: usize,
        length: Length,
    },
    /// `head` single values, and then `words` words of that many letters.
    Spelled {
        head: usize,
        words: usize,
        length: Length,
    },
    /// The first token tells the width.
    Tagged,
    /// Each line has one token more, or one fewer, than the one before.
    Triangle {
        grows: bool,
    },
    Ragged,
}

impl Shape {
    pub(super) fn length(self) -> Option<Length> {
        match self {
            Self::Row { length, .. } | Self::Spelled { length, .. } => Some(length),
            Self::Fixed(_) | Self::Tagged | Self::Triangle { .. } | Self::Ragged => None,
        }
    }

    /// How many tokens at the start of a line are single values.
    pub(super) fn head(self) -> usize {
        match self {
            Self::Fixed(head) | Self::Row { head, .. } | Self::Spelled { head, .. } => head,
            Self::Tagged | Self::Triangle { .. } | Self::Ragged => 0,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Layout {
    pub steps: Vec<Step>,
    /// One for each step.
    pub shapes: Vec<Shape>,
}

#[derive(Clone)]
pub(super) enum Event {
    Lines(Range<usize>),
    /// A test case starts.
    Turn,
    /// After the last of this many.
    End(usize),
}

/// The place of a reading in a text.
#[derive(Clone)]
pub(super) struct Reader<'a> {
    pub lines: &'a Lines<'a>,
    pub line: usize,
    /// For each step, the line that it has read last.
    pub last_read: Vec<usize>,
}

/// Hears what a step has read, and may refuse it.
pub(super) type Listener<'l, 'a> = &'l mut dyn FnMut(&Reader<'a>, usize, Event) -> Option<()>;

impl<'a> Reader<'a> {
    pub(super) fn count(&self, source: Source) -> Option<usize> {
        self.lines.count(self.last_read[source.step], source.column)
    }

    pub(super) fn items(&self, length: Length) -> Option<usize> {
        length.measure.items(self.count(length.source)?)
    }

    /// Whether a line that `step` reads has the shape. `place` is its index in a table of `rows`.
    pub(super) fn fits(
        &self,
        step: usize,
        line: usize,
        shape: Shape,
        (place, rows): (usize, usize),
    ) -> bool {
        let items = |length: Length| match length.source {
            Source { step: own, column } if own == step => {
                length.measure.items(self.lines.count(line, column)?)
            }
            _ => self.items(length),
        };
        let spans = self.lines.spans(line);
        match shape {
            Shape::Fixed(width) => spans.len() == width,
            Shape::Row { head, length } => {
                let tokens = items(length)
                    .and_then(|items| items.checked_mul(length.measure.tokens_per_item()));
                spans.len().checked_sub(head).is_some_and(|rest| Some(rest) == tokens)
            }
            Shape::Spelled { head, words, length } => {
                spans.len() == head + words
                    && spans[head..]
                        .iter()
                        .all(|span| Some((span.end - span.start) as usize) == items(length))
            }
            Shape::Tagged => !spans.is_empty(),
            Shape::Triangle { grows } => {
                spans.len() == if grows { place + 1 } else { rows - place }
            }
            Shape::Ragged => true,
        }
    }

    /// Reads with these of the steps.
    pub(super) fn read(
        &mut self,
        steps: &[Step],
        chosen: Range<usize>,
        listener: Listener<'_, 'a>,
    ) -> Option<()> {
        let mut step = chosen.start;
        while step < chosen.end {
            let rows = match steps[step] {
                Step::Line => 1,
                Step::Table(Times::Counted(length)) => self.items(length)?,
                Step::Table(Times::UntilSentinel) => {
                    self.lines.next_sentinel(self.line) - self.line
                }
                Step::Table(Times::UntilEnd) => self.lines.len() - self.line,
                Step::Table(Times::Run) => self.lines.run_end(self.line) - self.line,
                Step::Cases { steps: inner, .. } => {
                    self.read_cases(steps, step, 0..usize::MAX, listener)?;
                    step += inner + 1;
                    continue;
                }
            };
            let end = self.line.checked_add(rows).filter(|end| *end <= self.lines.len())?;
            self.last_read[step] = self.line;
            listener(self, step, Event::Lines(self.line..end))?;
            (self.line, step) = (end, step + 1);
        }
        Some(())
    }

    /// Reads these of the test cases of `step`, and tells whether that was all.
    pub(super) fn read_cases(
        &mut self,
        steps: &[Step],
        step: usize,
        turns: Range<usize>,
        listener: Listener<'_, 'a>,
    ) -> Option<bool> {
        let Step::Cases { times, steps: inner } = steps[step] else { return None };
        for turn in turns {
            let start = self.line;
            let goes_on = match times {
                Times::Counted(length) => turn < self.items(length)?,
                Times::UntilSentinel => self.lines.next_sentinel(start) > start,
                Times::UntilEnd | Times::Run => start < self.lines.len(),
            };
            if !goes_on {
                return listener(self, step, Event::End(turn)).map(|()| true);
            }
            listener(self, step, Event::Turn)?;
            self.read(steps, step + 1..step + 1 + inner, listener)
                .filter(|()| self.line > start)?;
        }
        Some(false)
    }
}
