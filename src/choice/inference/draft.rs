//! A layout that reads the start of a text, and the ways to go on with it.
//!
//! A test case's steps are drafted on the first case, and then held to all others.

use std::hash::Hash;
use std::ops::Range;
use std::rc::Rc;

use super::evidence::{Evidence, LONGEST_HEADER};
use super::layout::{Event, Layout, Length, Listener, Reader, Shape, Source, Step, Times};
use super::lines::Lines;
use crate::choice::structure::Measure;

const MOST_STEPS: usize = 16;
const MOST_NESTING: usize = 2;
const MOST_UNCOUNTED: usize = 3;
/// Test cases start within this many steps, unless they are inside others.
const LONGEST_PREAMBLE: usize = 5;
/// A test case's steps are held to this many cases, and to the rest only if they still lead.
const FIRST_CASES: usize = 32;
/// What making a draft counts for, in lines.
const DRAFT_EFFORT: usize = 16;
const MOST_CHOICES_OF_SHAPES: usize = 24;
/// The cost of taking a last line of zeros for an item of a list, and not for its end.
const SWALLOWED_SENTINEL: usize = 14;

#[derive(Clone)]
pub(super) struct Draft<'a> {
    steps: Vec<Step>,
    evidence: Vec<Rc<Evidence<'a>>>,
    reader: Reader<'a>,
    /// The steps whose test cases are still being drafted.
    open: Vec<usize>,
    /// The step whose first test cases have been read, and not yet the rest.
    unfinished: Option<usize>,
    /// The counts that the next step can see.
    sources: Vec<Source>,
    /// The cost of breaks in the middle of equal lines.
    seams: usize,
}

impl<'a> Draft<'a> {
    pub(super) fn new(lines: &'a Lines<'a>) -> Self {
        let reader = Reader { lines, line: 0, last_read: vec![0; MOST_STEPS] };
        let (steps, evidence, open, unfinished, sources, seams) = Default::default();
        Self { steps, evidence, reader, open, unfinished, sources, seams }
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

    /// Equal for drafts that have come to the same line inside the same test cases.
    pub(super) fn situation(&self) -> impl Hash + Eq + use<> {
        let cases = |&step: &usize| {
            (self.reader.last_read[step], self.steps[step].length().map(|length| length.source))
        };
        (self.line(), Vec::from_iter(self.open.iter().map(cases)), self.unfinished)
    }

    fn readings(&self, most_bits: u32) -> impl Iterator<Item = Vec<(usize, Shape)>> {
        self.evidence
            .iter()
            .enumerate()
            .map(move |(step, evidence)| evidence.readings(self.steps[step], step, most_bits))
    }

    /// A draft that has come far must not wait for all that have not, so size counts for little.
    pub(super) fn cost(&self) -> usize {
        let cheapest =
            self.readings(2).filter_map(|readings| readings.iter().map(|(cost, _)| *cost).min());
        self.seams + cheapest.sum::<usize>()
    }

    pub(super) fn successors(&self, effort: &mut usize) -> Vec<Self> {
        if let Some(step) = self.unfinished {
            return Vec::from_iter(self.clone().with_cases(step, FIRST_CASES..usize::MAX, effort));
        }
        let mut next = Vec::from_iter(self.closed(effort));
        let steps = self.possible_steps();
        *effort += DRAFT_EFFORT * steps.len();
        next.extend(steps.into_iter().filter_map(|step| self.with(step, effort)));
        next
    }

    fn possible_steps(&self) -> Vec<Step> {
        if self.steps.len() == MOST_STEPS {
            return Vec::new();
        }
        let (left, is_outermost) =
            (self.reader.lines.len() - self.reader.line, self.open.is_empty());
        let may_open = if is_outermost {
            self.steps.len() <= LONGEST_PREAMBLE
        } else {
            self.open.len() < MOST_NESTING
        };
        let mut steps = vec![Step::Line];
        for (&source, offset) in
            self.sources.iter().flat_map(|source| [0, -1, 1].map(|offset| (source, offset)))
        {
            let length = Length { source, measure: Measure::Plus(offset) };
            let Some(items) = self.reader.items(length).filter(|items| *items <= left) else {
                continue;
            };
            // Only a later test case can show what a table of one line or none is for.
            if items > 1 || !is_outermost || (items == 1 && offset <= 0) {
                steps.push(Step::Table(Times::Counted(length)));
            }
            if may_open && offset == 0 && (1..=left / 2).contains(&items) {
                steps.push(Step::Cases { times: Times::Counted(length), steps: 0 });
            }
        }
        if self.steps.iter().filter(|step| step.is_uncounted()).count() < MOST_UNCOUNTED {
            steps.extend([Times::UntilSentinel, Times::UntilEnd, Times::Run].map(Step::Table));
            let is_at_sentinel =
                self.reader.lines.next_sentinel(self.reader.line) == self.reader.line;
            let cases = [Times::UntilSentinel, Times::UntilEnd]
                .map(|times| Step::Cases { times, steps: 0 });
            steps.extend(cases.into_iter().filter(|_| may_open && is_outermost && !is_at_sentinel));
        }
        steps
    }

    fn with(&self, step: Step, effort: &mut usize) -> Option<Self> {
        let (mut next, index, start) = (self.clone(), self.steps.len(), self.reader.line);
        next.steps.push(step);
        next.evidence.push(Rc::default());
        if let Step::Cases { .. } = step {
            next.open.push(index);
            next.reader.last_read[index] = start;
            return Some(next);
        }
        next.read(effort, |reader, steps, listener| {
            reader.read(steps, index..index + 1, listener)
        })?;
        let (lines, end) = (next.reader.lines, next.reader.line);
        if end == start && step.is_uncounted() {
            return None;
        }
        let is_seam = end > start && end < lines.len() && lines.width(end) == lines.width(end - 1);
        if step == Step::Line {
            next.seams +=
                3 * usize::from(start > 0 && lines.run_end(start - 1) > start + LONGEST_HEADER);
            let columns = (0..lines.width(start)).filter(|_| lines.width(start) <= LONGEST_HEADER);
            let columns = columns.filter(|&column| lines.count(start, column).is_some());
            next.sources.extend(columns.map(|column| Source { step: index, column }));
        } else {
            next.seams += usize::from(is_seam);
        }
        Some(next)
    }

    /// Ends the innermost test case here, and reads the others like it.
    fn closed(&self, effort: &mut usize) -> Option<Self> {
        let mut next = self.clone();
        let step = next.open.pop()?;
        let body = &self.steps[step + 1..];
        let Step::Cases { times, .. } = self.steps[step] else { return None };
        if body.len() < 2 || !body.contains(&Step::Line) {
            return None;
        }
        next.steps[step] = Step::Cases { times, steps: body.len() };
        // Without a count, equal lines are a table and not cases.
        let (lines, start) = (self.reader.lines, self.reader.last_read[step + 1]);
        let is_even =
            body.iter().all(|step| *step == Step::Line) && lines.run_end(start) + 1 >= lines.len();
        (next.steps[step].length().is_some() || !is_even)
            .then(|| next.with_cases(step, 1..FIRST_CASES, effort))?
    }

    fn with_cases(mut self, step: usize, turns: Range<usize>, effort: &mut usize) -> Option<Self> {
        let is_all = self.read(effort, |reader, steps, listener| {
            reader.read_cases(steps, step, turns, listener)
        })?;
        self.unfinished = (!is_all).then_some(step);
        self.sources.retain(|source| !is_all || source.step < step);
        Some(self)
    }

    fn read<R>(
        &mut self,
        effort: &mut usize,
        read: impl FnOnce(&mut Reader<'a>, &[Step], Listener<'_, 'a>) -> R,
    ) -> R {
        let Self { steps, evidence, reader, sources, .. } = self;
        read(reader, steps, &mut |reader, step, event| {
            if let Event::Lines(rows) = event {
                let visible = sources.partition_point(|source| source.step < step);
                *effort += 1 + rows.len().min(DRAFT_EFFORT);
                Rc::make_mut(&mut evidence[step]).see(reader, step, rows, &sources[..visible]);
            }
            Some(())
        })
    }

    /// The best choices of a shape for each step, with their full costs.
    pub(super) fn layouts(&self) -> Vec<(usize, Layout)> {
        let lines = self.reader.lines;
        let is_sentinel =
            self.steps.last() == Some(&Step::Line) && self.is_outside_cases(self.steps.len() - 1);
        let swallows = lines.is_zeros(lines.len() - 1)
            && self.steps.iter().any(|step| step.is_uncounted())
            && !is_sentinel;
        let mut choices =
            vec![(self.seams + SWALLOWED_SENTINEL * usize::from(swallows), Vec::<Shape>::new())];
        for (step, readings) in self.readings(u32::MAX).enumerate() {
            let extended = choices.iter().flat_map(|(cost, shapes)| {
                readings.iter().filter_map(move |&(more, shape)| {
                    let shapes = [shapes, &[shape][..]].concat();
                    Some((cost + more + self.cost_of_counts(step, &shapes)?, shapes))
                })
            });
            choices = extended.collect();
            choices.sort_by_key(|(cost, _)| *cost);
            choices.truncate(MOST_CHOICES_OF_SHAPES);
        }
        let layout = |shapes| Layout { steps: self.steps.clone(), shapes };
        choices.into_iter().map(|(cost, shapes)| (cost, layout(shapes))).collect()
    }

    fn is_outside_cases(&self, step: usize) -> bool {
        !(0..step).any(
            |outer| matches!(self.steps[outer], Step::Cases { steps, .. } if outer + steps >= step),
        )
    }

    /// Counts tend to be used once each, in the order of their line, and first as they are.
    /// `None` if `step` takes an item of a list for a count.
    fn cost_of_counts(&self, step: usize, shapes: &[Shape]) -> Option<usize> {
        let lengths =
            |step: usize| [self.steps[step].length(), shapes[step].length()].into_iter().flatten();
        let (mut used, mut cost) =
            (Vec::from_iter((0..step).flat_map(lengths).map(|length| length.source)), 0);
        for Length { source, measure } in lengths(step) {
            shapes[source.step].head().checked_sub(source.column + 1)?;
            cost += usize::from(measure != Measure::Plus(0) && !used.contains(&source));
            cost += usize::from(
                used.iter().any(|other| other.step == source.step && other.column >= source.column),
            );
            used.push(source);
        }
        Some(cost)
    }
}
