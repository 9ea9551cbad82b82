//! The shapes that a step's lines may still have, and what each costs to believe.
//!
//! A cost is roughly a description's length, so the layout that explains most with least wins.

use std::ops::Range;

use super::layout::{Length, Reader, Shape, Source, Step, Times};
use super::lines::number;
use crate::choice::structure::Measure::{self, Plus, PowerOfTwo, Times as Each};

/// A line with more tokens than this is a list.
pub(super) const LONGEST_HEADER: usize = 8;
const MOST_TAGS: usize = 12;
/// A table's shape is judged by this many lines at each end, and as many changes of width.
const LINES_SAMPLED: usize = 48;
const MEASURES: [Measure; 6] = [Plus(0), Plus(-1), Plus(1), Each(2), Each(3), PowerOfTwo];

#[derive(Clone, Default)]
pub(super) struct Evidence<'a> {
    /// Empty until a line has been seen.
    shapes: Vec<Shape>,
    lines_seen: usize,
    /// The width that goes with each first token.
    tags: Vec<(&'a str, usize)>,
    /// A line has ended with something that is hardly a number.
    has_word: bool,
    /// The tables that it has read, and the lines of the longest.
    tables: usize,
    longest: usize,
}

fn measure_cost(measure: Measure) -> usize {
    match measure {
        Plus(0) => 0,
        Plus(..0) => 2,
        Plus(1..) => 4,
        Each(tokens) => 2 + usize::from(tokens),
        PowerOfTwo => 5,
    }
}

impl<'a> Evidence<'a> {
    /// `sources` are the counts that the step can see.
    pub(super) fn see(
        &mut self,
        reader: &Reader<'a>,
        step: usize,
        rows: Range<usize>,
        sources: &[Source],
    ) {
        let lines = reader.lines;
        (self.tables, self.longest) = (self.tables + 1, self.longest.max(rows.len()));
        if self.shapes.is_empty() && !rows.is_empty() {
            let fits = |shape: &Shape| reader.fits(step, rows.start, *shape, (0, rows.len()));
            self.shapes =
                possible_shapes(lines.width(rows.start), step, sources).filter(fits).collect();
        }
        let middle = rows.end.min(rows.start + LINES_SAMPLED);
        let middle = middle..middle.max(rows.end.saturating_sub(LINES_SAMPLED));
        let changes = lines.run_starts(middle.clone()).iter().copied().take(LINES_SAMPLED);
        let seen_before = self.lines_seen;
        for line in (rows.start..middle.start).chain(changes).chain(middle.end..rows.end) {
            let place = (line - rows.start, rows.len());
            self.shapes.retain(|&shape| reader.fits(step, line, shape, place));
            let (tag, width) = (lines.token(line, 0).unwrap_or_default(), lines.width(line));
            if self.shapes.contains(&Shape::Tagged) && !self.tags.contains(&(tag, width)) {
                if self.tags.len() == MOST_TAGS || self.tags.iter().any(|(known, _)| *known == tag)
                {
                    self.shapes.retain(|shape| *shape != Shape::Tagged);
                }
                self.tags.push((tag, width));
            }
            let last = lines.token(line, width.saturating_sub(1)).unwrap_or_default();
            self.has_word = self.has_word
                || last.len() > 4
                || (last.len() > 1 && (self.lines_seen > 1 || number(last).is_none()));
            self.lines_seen += 1;
        }
        self.lines_seen = seen_before + rows.len();
    }

    /// The shapes that are left, each with the cost of the step in that shape. Lengths that
    /// no count gives are charged for up to `most_bits`.
    pub(super) fn readings(&self, step: Step, index: usize, most_bits: u32) -> Vec<(usize, Shape)> {
        let bits = |count: usize| (count + 1).ilog2().min(most_bits) as usize;
        let uncounted = 2 * bits(self.longest) + bits(self.tables);
        let base = match step {
            Step::Line => 2,
            Step::Table(Times::Counted(length)) => 3 + measure_cost(length.measure),
            Step::Table(Times::UntilSentinel) => 5 + uncounted,
            Step::Table(Times::UntilEnd) => 6 + uncounted,
            Step::Table(Times::Run) => 7 + uncounted,
            Step::Cases { times: Times::Counted(_), .. } => 4,
            Step::Cases { .. } => 7,
        };
        let cost = |shape: Shape| match shape {
            Shape::Fixed(width) if width > LONGEST_HEADER && step == Step::Line => None,
            Shape::Fixed(width) => Some((width + 1).max(2 * width.saturating_sub(1)).min(14)),
            Shape::Row { head, length } => {
                let is_own = length.source.step == index;
                let doubt = if is_own && self.lines_seen > 2 { 0 } else { 2 * head };
                Some(1 + head + doubt + measure_cost(length.measure))
            }
            Shape::Spelled { head, length, .. } => {
                Some(head + measure_cost(length.measure) + if self.has_word { 0 } else { 4 })
            }
            Shape::Tagged => {
                (step != Step::Line || self.lines_seen > 1).then_some(5 + self.tags.len())
            }
            Shape::Triangle { .. } => (step.length().is_some() && self.lines_seen > 2).then_some(3),
            Shape::Ragged => Some(3 + 6 * bits(self.lines_seen)),
        };
        match self.shapes[..] {
            [] => vec![(base, Shape::Ragged)],
            _ => {
                self.shapes.iter().filter_map(|&shape| Some((base + cost(shape)?, shape))).collect()
            }
        }
    }
}

fn possible_shapes(width: usize, step: usize, sources: &[Source]) -> impl Iterator<Item = Shape> {
    let counted = (0..=width.min(4)).flat_map(move |head| {
        let own = (0..head).map(move |column| Source { step, column });
        own.chain(sources.iter().copied().filter(move |_| head <= 2)).flat_map(move |source| {
            let (lengths, words) =
                (MEASURES.map(|measure| Length { source, measure }), width - head);
            let spelled = lengths.into_iter().take(if (1..=4).contains(&words) { 2 } else { 0 });
            let spelled = spelled.map(move |length| Shape::Spelled { head, words, length });
            lengths.map(|length| Shape::Row { head, length }).into_iter().chain(spelled)
        })
    });
    let triangles = [true, false].map(|grows| Shape::Triangle { grows });
    [Shape::Fixed(width)]
        .into_iter()
        .chain(counted)
        .chain(triangles)
        .chain([Shape::Tagged, Shape::Ragged])
}
