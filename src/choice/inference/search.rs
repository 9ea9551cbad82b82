//! Finds the layouts that read a text, the most plausible first.
//!
//! It is a best-first search over steps. A test case's steps are drafted on the first case, and
//! then held to all others.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};

use super::evidence::{Evidence, LONGEST_HEADER};
use super::layout::{Event, Layout, Length, Listener, Reader, Shape, Source, Step, Times};
use super::lines::Lines;
use crate::choice::structure::Measure;

const MOST_STEPS: usize = 16;
const MOST_NESTING: usize = 2;
/// Drafts that are continued from one line, inside the same test cases.
const BEAM: usize = 12;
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
    /// The counts that the next step can see.
    sources: Vec<Source>,
    /// The cost of breaks in the middle of equal lines.
    seams: usize,
}

pub(super) fn layouts(lines: &Lines<'_>) -> Vec<Layout> {
    let reader = Reader { lines, line: 0, last_read: vec![0; MOST_STEPS] };
    let (steps, evidence, open, sources, seams) = Default::default();
    let empty = Draft { steps, evidence, reader, open, sources, seams };
    let mut queue = BTreeMap::from([((0, Reverse(0), 0), empty)]);
    let (mut found, mut visits) = (Vec::<(usize, Layout)>::new(), HashMap::<_, usize>::new());
    let (mut effort, mut drafts) = (0, 0);
    while let Some(((cost, ..), draft)) = queue.pop_first()
        && effort < EFFORT.0 * lines.len() + EFFORT.1
        && found.first().is_none_or(|(best, _)| cost <= best + SLACK)
    {
        let open = Vec::from_iter(
            draft
                .open
                .iter()
                .map(|&step| (step, draft.steps[step].length().map(|length| length.source))),
        );
        let visits = visits.entry((draft.reader.line, open)).or_default();
        *visits += 1;
        for next in if *visits <= BEAM { draft.successors(&mut effort) } else { Vec::new() } {
            drafts += 1;
            if next.open.is_empty() && next.reader.line == lines.len() {
                found.extend(next.finished());
                found.sort_by_key(|(cost, _)| *cost);
                found.truncate(MOST_LAYOUTS);
            } else {
                queue.insert((next.cost(), Reverse(next.reader.line), drafts), next);
            }
        }
    }
    let most = found.first().map_or(0, |(best, _)| best + SLACK);
    found.into_iter().filter(|(cost, _)| *cost <= most).map(|(_, layout)| layout).collect()
}

impl<'a> Draft<'a> {
    fn readings(&self) -> impl Iterator<Item = Vec<(usize, Shape)>> {
        self.evidence
            .iter()
            .enumerate()
            .map(|(step, evidence)| evidence.readings(self.steps[step], step))
    }

    fn cost(&self) -> usize {
        let cheapest =
            self.readings().filter_map(|readings| readings.iter().map(|(cost, _)| *cost).min());
        self.seams + cheapest.sum::<usize>()
    }

    fn successors(&self, effort: &mut usize) -> Vec<Self> {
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
        next.read(effort, |reader, steps, listener| reader.read_cases(steps, step, 1, listener))?;
        next.sources.retain(|source| source.step < step);
        Some(next)
    }

    fn read(
        &mut self,
        effort: &mut usize,
        read: impl FnOnce(&mut Reader<'a>, &[Step], Listener<'_, 'a>) -> Option<()>,
    ) -> Option<()> {
        let Self { steps, evidence, reader, sources, .. } = self;
        read(reader, steps, &mut |reader, step, event| {
            let is_counted = steps[step] == Step::Line || steps[step].length().is_some();
            let items = match event {
                Event::Lines(rows) => {
                    let visible = sources.partition_point(|source| source.step < step);
                    *effort += 1 + rows.len().min(DRAFT_EFFORT);
                    evidence[step].see(reader, step, rows.clone(), &sources[..visible]);
                    rows.len()
                }
                Event::End(cases) => cases,
                Event::Turn => return Some(()),
            };
            if !is_counted {
                evidence[step].see_uncounted(items);
            }
            Some(())
        })
    }

    /// The best choices of a shape for each step.
    fn finished(&self) -> Vec<(usize, Layout)> {
        let mut choices = vec![(self.seams, Vec::<Shape>::new())];
        for (step, readings) in self.readings().enumerate() {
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

    /// Counts tend to be used once each, in the order of their line. `None` if `step` takes an
    /// item of a list for a count.
    fn cost_of_counts(&self, step: usize, shapes: &[Shape]) -> Option<usize> {
        let sources = |step: usize| {
            [self.steps[step].length(), shapes[step].length()]
                .into_iter()
                .flatten()
                .map(|length| length.source)
        };
        let (mut used, mut cost) = (Vec::from_iter((0..step).flat_map(sources)), 0);
        for source in sources(step) {
            shapes[source.step].head().checked_sub(source.column + 1)?;
            cost += usize::from(
                used.iter().any(|other| other.step == source.step && other.column >= source.column),
            );
            used.push(source);
        }
        Some(cost)
    }
}
