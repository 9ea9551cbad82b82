//! Finds the layouts that read a text, the most plausible first.
//!
//! It is a best-first search over steps. A test case's steps are drafted on the first case, and
//! then held to all others.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

use super::evidence::{Evidence, LONGEST_HEADER};
use super::layout::{Event, Layout, Length, Listener, Reader, Shape, Source, Step, Times};
use super::lines::Lines;
use crate::choice::structure::Measure;

const MOST_STEPS: usize = 16;
const MOST_NESTING: usize = 2;
/// Drafts that are continued from one line, inside the same test cases.
const BEAM: usize = 24;
/// A test case's steps are held to this many cases, and to the rest only if they still lead.
const FIRST_CASES: usize = 32;
const MOST_LAYOUTS: usize = 6;
/// A layout may cost this much more than the best.
const SLACK: usize = 7;
/// The search reads this many lines for each line of the text, and this many more.
const EFFORT: (usize, usize) = (24, 400_000);
/// What making a draft counts for, in lines.
const DRAFT_EFFORT: usize = 16;

#[derive(Clone)]
struct Draft<'a> {
    steps: Vec<Step>,
    evidence: Vec<Evidence<'a>>,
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

pub(super) fn layouts(lines: &Lines<'_>) -> Vec<Layout> {
    let reader = Reader { lines, line: 0, last_read: vec![0; MOST_STEPS] };
    let (steps, evidence, open, unfinished, sources, seams) = Default::default();
    let empty = Draft { steps, evidence, reader, open, unfinished, sources, seams };
    let mut queue = BTreeMap::from([((0, Reverse(0), 0), empty)]);
    let (mut found, mut visits) = (Vec::<(usize, Layout)>::new(), HashMap::<_, usize>::new());
    let (mut effort, mut drafts, mut highest_cost) = (0, 0, usize::MAX);
    while let Some(((cost, ..), draft)) = queue.pop_first()
        && effort < EFFORT.0 * lines.len() + EFFORT.1
        && cost <= highest_cost
    {
        let open = Vec::from_iter(
            draft
                .open
                .iter()
                .map(|&step| (step, draft.steps[step].length().map(|length| length.source))),
        );
        let visits = visits.entry((draft.reader.line, open, draft.unfinished)).or_default();
        *visits += 1;
        for next in if *visits <= BEAM { draft.successors(&mut effort) } else { Vec::new() } {
            drafts += 1;
            if next.open.is_empty() && next.unfinished.is_none() && next.reader.line == lines.len()
            {
                found.extend(next.finished());
                found.sort_by_key(|(cost, _)| *cost);
                found.truncate(MOST_LAYOUTS);
                let best = found.first().map_or(highest_cost, |(best, _)| best + SLACK);
                highest_cost = highest_cost.min(best).min(next.cost() + 4 * SLACK);
            } else {
                queue.insert((next.cost(), Reverse(next.reader.line), drafts), next);
            }
        }
    }
    let most = found.first().map_or(0, |(best, _)| best + SLACK);
    let found = found.into_iter().filter(|(cost, _)| *cost <= most).map(|(_, layout)| layout);
    // This one reads any text.
    found
        .chain([Layout { steps: vec![Step::Table(Times::UntilEnd)], shapes: vec![Shape::Ragged] }])
        .collect()
}

impl<'a> Draft<'a> {
    fn readings(&self, most_bits: u32) -> impl Iterator<Item = Vec<(usize, Shape)>> {
        self.evidence
            .iter()
            .enumerate()
            .map(move |(step, evidence)| evidence.readings(self.steps[step], step, most_bits))
    }

    /// A draft that has come far must not wait for all that have not, so size counts for little.
    fn cost(&self) -> usize {
        let cheapest =
            self.readings(2).filter_map(|readings| readings.iter().map(|(cost, _)| *cost).min());
        self.seams + cheapest.sum::<usize>()
    }

    fn successors(&self, effort: &mut usize) -> Vec<Self> {
        if let Some(step) = self.unfinished {
            return Vec::from_iter(self.clone().with_cases(step, FIRST_CASES..usize::MAX, effort));
        }
        let mut next = Vec::from_iter(self.closed(effort));
        let left = self.reader.lines.len() - self.reader.line;
        if self.steps.len() == MOST_STEPS {
            return next;
        }
        let mut steps = vec![Step::Line];
        let lengths = self.sources.iter().flat_map(|&source| {
            [0, -1, 1].map(|offset| Length { source, measure: Measure::Plus(offset) })
        });
        let counted =
            lengths.filter(|&length| self.reader.items(length).is_some_and(|items| items <= left));
        for times in
            counted.map(Times::Counted).chain([Times::UntilSentinel, Times::UntilEnd, Times::Run])
        {
            steps.push(Step::Table(times));
            let may_be_cases = match times {
                Times::Counted(length) => {
                    length.measure == Measure::Plus(0)
                        && self
                            .reader
                            .items(length)
                            .is_some_and(|cases| cases > 0 && 2 * cases <= left)
                }
                Times::UntilSentinel | Times::UntilEnd => self.open.is_empty() && left > 2,
                Times::Run => false,
            };
            steps.extend(
                (may_be_cases && self.open.len() < MOST_NESTING)
                    .then_some(Step::Cases { times, steps: 0 }),
            );
        }
        *effort += DRAFT_EFFORT * steps.len();
        next.extend(steps.into_iter().filter_map(|step| self.with(step, effort)));
        next
    }

    fn with(&self, step: Step, effort: &mut usize) -> Option<Self> {
        let (mut next, index, start) = (self.clone(), self.steps.len(), self.reader.line);
        next.steps.push(step);
        next.evidence.push(Evidence::default());
        if let Step::Cases { .. } = step {
            next.open.push(index);
            return Some(next);
        }
        next.read(effort, |reader, steps, listener| {
            reader.read(steps, index..index + 1, listener)
        })?;
        let (lines, end) = (next.reader.lines, next.reader.line);
        // Only a later test case can show what an empty table is for.
        if end == start && (self.open.is_empty() || step.length().is_none()) {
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
                evidence[step].see(reader, step, rows, &sources[..visible]);
            }
            Some(())
        })
    }

    /// The best choices of a shape for each step.
    fn finished(&self) -> Vec<(usize, Layout)> {
        // A last line of zeros is more likely a sentinel than the last item of a list.
        let (lines, is_open) =
            (self.reader.lines, |step: &Step| *step != Step::Line && step.length().is_none());
        let is_sentinel =
            self.steps.last() == Some(&Step::Line) && self.is_outside_cases(self.steps.len() - 1);
        let swallows =
            lines.is_zeros(lines.len() - 1) && self.steps.iter().any(is_open) && !is_sentinel;
        let mut choices = vec![(self.seams + SLACK * usize::from(swallows), Vec::<Shape>::new())];
        for (step, readings) in self.readings(u32::MAX).enumerate() {
            let extended = choices.iter().flat_map(|(cost, shapes)| {
                readings.iter().filter_map(move |&(more, shape)| {
                    let shapes = [shapes, &[shape][..]].concat();
                    Some((cost + more + self.cost_of_counts(step, &shapes)?, shapes))
                })
            });
            choices = extended.collect();
            choices.sort_by_key(|(cost, _)| *cost);
            choices.truncate(4 * MOST_LAYOUTS);
        }
        let layout = |shapes| Layout { steps: self.steps.clone(), shapes };
        choices.into_iter().map(|(cost, shapes)| (cost, layout(shapes))).collect()
    }

    fn is_outside_cases(&self, step: usize) -> bool {
        !(0..step).any(
            |outer| matches!(self.steps[outer], Step::Cases { steps, .. } if outer + steps >= step),
        )
    }

    /// Counts tend to be used once each, in the order of their line, and first as they are. `None` if `step` takes an
    /// item of a list for a count.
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
