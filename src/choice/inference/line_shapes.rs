//! Narrows down which line shapes fit one part of a format, and gives each a cost.
//!
//! A cost is roughly a description length, so the simplest format that explains the text wins.

use std::ops::Range;

use super::format::{CountRef, Length, LineReader, LineShape, Part, Until};
use super::lines::number;
use crate::choice::structure::Formula::{self, Plus, PowerOfTwo};

/// A line with more tokens than this is a list.
pub(super) const LONGEST_HEADER: usize = 8;
const MAX_TAGS: usize = 12;
/// A table's shape is checked on this many lines at each end, and on as many changes of width.
const LINES_SAMPLED: usize = 48;
const FORMULAS: [Formula; 6] =
    [Plus(0), Plus(-1), Plus(1), Formula::Times(2), Formula::Times(3), PowerOfTwo];

#[derive(Clone, Default)]
pub(super) struct ShapeFilter<'a> {
    /// The shapes that fit every line so far. Empty until a line has been seen.
    shapes: Vec<LineShape>,
    lines_seen: usize,
    /// Each first token seen, with the width of its lines.
    tags: Vec<(&'a str, usize)>,
    /// Some line ended with a token that looks more like a string than a number.
    has_word: bool,
    /// How many tables the part has read, and the lines of the longest.
    tables: usize,
    longest: usize,
}

fn formula_cost(formula: Formula) -> usize {
    match formula {
        Plus(0) => 0,
        Plus(..0) => 2,
        Plus(1..) => 4,
        Formula::Times(tokens) => 2 + usize::from(tokens),
        PowerOfTwo => 5,
    }
}

impl<'a> ShapeFilter<'a> {
    /// Discards the shapes that these rows do not fit. `counts` are those in scope for the part.
    pub(super) fn narrow(
        &mut self,
        reader: &LineReader<'a>,
        part: usize,
        rows: Range<usize>,
        counts: &[CountRef],
    ) {
        let lines = reader.lines;
        (self.tables, self.longest) = (self.tables + 1, self.longest.max(rows.len()));
        if self.shapes.is_empty() && !rows.is_empty() {
            let fits = |shape: &LineShape| reader.fits(part, rows.start, *shape, (0, rows.len()));
            self.shapes =
                possible_shapes(lines.width(rows.start), part, counts).filter(fits).collect();
        }
        let middle = rows.end.min(rows.start + LINES_SAMPLED);
        let middle = middle..middle.max(rows.end.saturating_sub(LINES_SAMPLED));
        let changes = lines.run_starts(middle.clone()).iter().copied().take(LINES_SAMPLED);
        let seen_before = self.lines_seen;
        for line in (rows.start..middle.start).chain(changes).chain(middle.end..rows.end) {
            let place = (line - rows.start, rows.len());
            self.shapes.retain(|&shape| reader.fits(part, line, shape, place));
            let (tag, width) = (lines.token(line, 0).unwrap_or_default(), lines.width(line));
            if self.shapes.contains(&LineShape::Tagged) && !self.tags.contains(&(tag, width)) {
                if self.tags.len() == MAX_TAGS || self.tags.iter().any(|(known, _)| *known == tag) {
                    self.shapes.retain(|shape| *shape != LineShape::Tagged);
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

    /// The remaining shapes, each with the cost of the part in that shape. A length that no count
    /// explains costs its logarithm, up to `most_bits`.
    pub(super) fn shape_costs(
        &self,
        part: Part,
        index: usize,
        most_bits: u32,
    ) -> Vec<(usize, LineShape)> {
        let bits = |count: usize| (count + 1).ilog2().min(most_bits) as usize;
        let uncounted = 2 * bits(self.longest) + bits(self.tables);
        let base = match part {
            Part::Line => 2,
            Part::Table(Until::Count(length)) => 3 + formula_cost(length.formula),
            Part::Table(Until::Sentinel) => 5 + uncounted,
            Part::Table(Until::End) => 6 + uncounted,
            Part::Table(Until::WidthChanges) => 7 + uncounted,
            Part::Cases { until: Until::Count(_), .. } => 4,
            Part::Cases { .. } => 7,
        };
        let cost = |shape: LineShape| match shape {
            LineShape::Fixed(width) if width > LONGEST_HEADER && part == Part::Line => None,
            LineShape::Fixed(width) => Some((width + 1).max(2 * width.saturating_sub(1)).min(14)),
            LineShape::Row { head, length } => {
                let is_own = length.count.part == index;
                let penalty = if is_own && self.lines_seen > 2 { 0 } else { 2 * head };
                Some(1 + head + penalty + formula_cost(length.formula))
            }
            LineShape::Words { head, length, .. } => {
                Some(head + formula_cost(length.formula) + if self.has_word { 0 } else { 4 })
            }
            LineShape::Tagged => {
                (part != Part::Line || self.lines_seen > 1).then_some(5 + self.tags.len())
            }
            LineShape::Triangle { .. } => {
                (part.length().is_some() && self.lines_seen > 2).then_some(3)
            }
            LineShape::Ragged => Some(3 + 6 * bits(self.lines_seen)),
        };
        if self.shapes.is_empty() {
            return vec![(base, LineShape::Ragged)];
        }
        self.shapes.iter().filter_map(|&shape| Some((base + cost(shape)?, shape))).collect()
    }
}

fn possible_shapes(
    width: usize,
    part: usize,
    counts: &[CountRef],
) -> impl Iterator<Item = LineShape> {
    let counted = (0..=width.min(4)).flat_map(move |head| {
        let own = (0..head).map(move |column| CountRef { part, column });
        own.chain(counts.iter().copied().filter(move |_| head <= 2)).flat_map(move |count| {
            let (lengths, words) =
                (FORMULAS.map(|formula| Length { count, formula }), width - head);
            let grids = lengths.into_iter().take(if (1..=4).contains(&words) { 2 } else { 0 });
            let grids = grids.map(move |length| LineShape::Words { head, words, length });
            lengths.map(|length| LineShape::Row { head, length }).into_iter().chain(grids)
        })
    });
    let triangles = [true, false].map(|grows| LineShape::Triangle { grows });
    let others = triangles.into_iter().chain([LineShape::Tagged, LineShape::Ragged]);
    [LineShape::Fixed(width)].into_iter().chain(counted).chain(others)
}
