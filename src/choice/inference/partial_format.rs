//! A node of the format search: a format that fits the start of the text, and its extensions.
//!
//! The parts of a test case are guessed from the first case, and then checked against the others.

use std::hash::Hash;
use std::ops::Range;
use std::rc::Rc;

use super::format::{
    CountRef, Event, Format, Length, LineReader, LineShape, Listener, Part, Until,
};
use super::line_shapes::{LONGEST_HEADER, ShapeFilter};
use super::lines::TokenLines;
use crate::choice::structure::Formula;

const MAX_PARTS: usize = 16;
const MAX_NESTING: usize = 2;
const MAX_UNCOUNTED: usize = 3;
/// Outermost test cases must start within this many parts.
const LONGEST_PREAMBLE: usize = 5;
/// A guess is checked on this many test cases, and on the rest only if it is still the best.
const FIRST_CASES: usize = 32;
/// The search effort charged for making one node, in lines read.
const NODE_EFFORT: usize = 16;
const MAX_CHOICES_OF_SHAPES: usize = 24;
/// The cost of taking a last line of zeros for a list item, rather than an end marker.
const MISSED_SENTINEL: usize = 14;

#[derive(Clone)]
pub(super) struct PartialFormat<'a> {
    parts: Vec<Part>,
    filters: Vec<Rc<ShapeFilter<'a>>>,
    reader: LineReader<'a>,
    /// The `Cases` parts whose first test case is still being guessed.
    open: Vec<usize>,
    /// The `Cases` part that has been checked on `FIRST_CASES` cases, but not yet on the rest.
    unfinished: Option<usize>,
    /// The counts that are in scope for the next part.
    counts: Vec<CountRef>,
    /// The penalty for parts that start or end amid lines of equal width.
    split_cost: usize,
}

impl<'a> PartialFormat<'a> {
    pub(super) fn new(lines: &'a TokenLines<'a>) -> Self {
        let reader = LineReader::new(lines, MAX_PARTS);
        let (parts, filters, open, unfinished, counts, split_cost) = Default::default();
        Self { parts, filters, reader, open, unfinished, counts, split_cost }
    }

    pub(super) fn line(&self) -> usize {
        self.reader.line
    }

    pub(super) fn depth(&self) -> usize {
        self.open.len()
    }

    pub(super) fn is_complete(&self) -> bool {
        self.open.is_empty() && self.unfinished.is_none() && self.line() == self.reader.lines.len()
    }

    /// Equal for nodes at the same line inside the same test cases. The beam width applies per key.
    pub(super) fn beam_key(&self) -> impl Hash + Eq + use<> {
        let cases = |&part: &usize| {
            (self.reader.last_read[part], self.parts[part].length().map(|length| length.count))
        };
        (self.line(), Vec::from_iter(self.open.iter().map(cases)), self.unfinished)
    }

    fn shape_costs(&self, most_bits: u32) -> impl Iterator<Item = Vec<(usize, LineShape)>> {
        let filters = self.filters.iter().enumerate();
        filters.map(move |(part, filter)| filter.shape_costs(self.parts[part], part, most_bits))
    }

    /// The search priority. Lengths count for little, so nodes that have read far do not starve.
    pub(super) fn cost(&self) -> usize {
        let cheapest =
            self.shape_costs(2).filter_map(|costs| costs.iter().map(|(cost, _)| *cost).min());
        self.split_cost + cheapest.sum::<usize>()
    }

    pub(super) fn successors(&self, effort: &mut usize) -> Vec<Self> {
        if let Some(part) = self.unfinished {
            return Vec::from_iter(self.clone().with_cases(part, FIRST_CASES..usize::MAX, effort));
        }
        let mut next = Vec::from_iter(self.with_case_closed(effort));
        let parts = self.possible_parts();
        *effort += NODE_EFFORT * parts.len();
        next.extend(parts.into_iter().filter_map(|part| self.with_part(part, effort)));
        next
    }

    fn possible_parts(&self) -> Vec<Part> {
        if self.parts.len() == MAX_PARTS {
            return Vec::new();
        }
        let (left, is_outermost) =
            (self.reader.lines.len() - self.reader.line, self.open.is_empty());
        let may_open = if is_outermost {
            self.parts.len() <= LONGEST_PREAMBLE
        } else {
            self.open.len() < MAX_NESTING
        };
        let mut parts = vec![Part::Line];
        let offsets = |count| [0, -1, 1].map(|offset| (count, offset));
        for (&count, offset) in self.counts.iter().flat_map(offsets) {
            let length = Length { count, formula: Formula::Plus(offset) };
            let Some(items) = self.reader.items(length).filter(|items| *items <= left) else {
                continue;
            };
            // A table of under two lines is plausible in a test case: later cases may have more.
            if items > 1 || !is_outermost || (items == 1 && offset <= 0) {
                parts.push(Part::Table(Until::Count(length)));
            }
            if may_open && offset == 0 && (1..=left / 2).contains(&items) {
                parts.push(Part::Cases { until: Until::Count(length), parts: 0 });
            }
        }
        if self.parts.iter().filter(|part| part.is_uncounted()).count() < MAX_UNCOUNTED {
            parts.extend([Until::Sentinel, Until::End, Until::WidthChanges].map(Part::Table));
            let is_at_sentinel =
                self.reader.lines.next_sentinel(self.reader.line) == self.reader.line;
            let cases = [Until::Sentinel, Until::End].map(|until| Part::Cases { until, parts: 0 });
            parts.extend(cases.into_iter().filter(|_| may_open && is_outermost && !is_at_sentinel));
        }
        parts
    }

    fn with_part(&self, part: Part, effort: &mut usize) -> Option<Self> {
        let (mut next, index, start) = (self.clone(), self.parts.len(), self.reader.line);
        next.parts.push(part);
        next.filters.push(Rc::default());
        if let Part::Cases { .. } = part {
            next.open.push(index);
            next.reader.last_read[index] = start;
            return Some(next);
        }
        next.read(effort, |reader, parts, listener| {
            reader.read(parts, index..index + 1, listener)
        })?;
        let (lines, end) = (next.reader.lines, next.reader.line);
        if end == start && part.is_uncounted() {
            return None;
        }
        let splits_a_run =
            end > start && end < lines.len() && lines.width(end) == lines.width(end - 1);
        if part == Part::Line {
            next.split_cost +=
                3 * usize::from(start > 0 && lines.run_end(start - 1) > start + LONGEST_HEADER);
            let columns = (0..lines.width(start)).filter(|_| lines.width(start) <= LONGEST_HEADER);
            let columns = columns.filter(|&column| lines.count(start, column).is_some());
            next.counts.extend(columns.map(|column| CountRef { part: index, column }));
        } else {
            next.split_cost += usize::from(splits_a_run);
        }
        Some(next)
    }

    /// Ends the innermost test case here, and reads the following cases in the same format.
    fn with_case_closed(&self, effort: &mut usize) -> Option<Self> {
        let mut next = self.clone();
        let part = next.open.pop()?;
        let body = &self.parts[part + 1..];
        let Part::Cases { until, .. } = self.parts[part] else { return None };
        if body.len() < 2 || !body.contains(&Part::Line) {
            return None;
        }
        next.parts[part] = Part::Cases { until, parts: body.len() };
        // Without a count, equal lines are a table and not cases.
        let (lines, start) = (self.reader.lines, self.reader.last_read[part + 1]);
        let is_even =
            body.iter().all(|part| *part == Part::Line) && lines.run_end(start) + 1 >= lines.len();
        (next.parts[part].length().is_some() || !is_even)
            .then(|| next.with_cases(part, 1..FIRST_CASES, effort))?
    }

    fn with_cases(mut self, part: usize, cases: Range<usize>, effort: &mut usize) -> Option<Self> {
        let is_all = self.read(effort, |reader, parts, listener| {
            reader.read_cases(parts, part, cases, listener)
        })?;
        self.unfinished = (!is_all).then_some(part);
        self.counts.retain(|count| !is_all || count.part < part);
        Some(self)
    }

    fn read<R>(
        &mut self,
        effort: &mut usize,
        read: impl FnOnce(&mut LineReader<'a>, &[Part], Listener<'_, 'a>) -> R,
    ) -> R {
        let Self { parts, filters, reader, counts, .. } = self;
        read(reader, parts, &mut |reader, part, event| {
            if let Event::Rows(rows) = event {
                let visible = counts.partition_point(|count| count.part < part);
                *effort += 1 + rows.len().min(NODE_EFFORT);
                Rc::make_mut(&mut filters[part]).narrow(reader, part, rows, &counts[..visible]);
            }
            Some(())
        })
    }

    /// The cheapest complete formats with these parts and a line shape for each, with costs.
    pub(super) fn formats(&self) -> Vec<(usize, Format)> {
        let lines = self.reader.lines;
        let is_sentinel =
            self.parts.last() == Some(&Part::Line) && self.is_outside_cases(self.parts.len() - 1);
        let misses_sentinel = lines.is_zeros(lines.len() - 1)
            && self.parts.iter().any(|part| part.is_uncounted())
            && !is_sentinel;
        let base = self.split_cost + MISSED_SENTINEL * usize::from(misses_sentinel);
        let mut choices = vec![(base, Vec::<LineShape>::new())];
        for (part, shape_costs) in self.shape_costs(u32::MAX).enumerate() {
            let extended = choices.iter().flat_map(|(cost, shapes)| {
                shape_costs.iter().filter_map(move |&(more, shape)| {
                    let shapes = [shapes, &[shape][..]].concat();
                    Some((cost + more + self.cost_of_counts(part, &shapes)?, shapes))
                })
            });
            choices = extended.collect();
            choices.sort_by_key(|(cost, _)| *cost);
            choices.truncate(MAX_CHOICES_OF_SHAPES);
        }
        let format = |shapes| Format { parts: self.parts.clone(), shapes };
        choices.into_iter().map(|(cost, shapes)| (cost, format(shapes))).collect()
    }

    fn is_outside_cases(&self, part: usize) -> bool {
        let encloses =
            |outer| matches!(self.parts[outer], Part::Cases { parts, .. } if outer + parts >= part);
        !(0..part).any(encloses)
    }

    /// Penalises counts that are reused, used out of order, or first used as other than plain `n`.
    /// `None` if `part` takes an item of a list for a count.
    fn cost_of_counts(&self, part: usize, shapes: &[LineShape]) -> Option<usize> {
        let lengths =
            |part: usize| [self.parts[part].length(), shapes[part].length()].into_iter().flatten();
        let (mut used, mut cost) =
            (Vec::from_iter((0..part).flat_map(lengths).map(|length| length.count)), 0);
        for Length { count, formula } in lengths(part) {
            shapes[count.part].head().checked_sub(count.column + 1)?;
            cost += usize::from(formula != Formula::Plus(0) && !used.contains(&count));
            let is_later =
                |other: &CountRef| other.part == count.part && other.column >= count.column;
            cost += usize::from(used.iter().any(is_later));
            used.push(count);
        }
        Some(cost)
    }
}
