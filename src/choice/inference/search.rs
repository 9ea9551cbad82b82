//! Best-first search for the formats that fit a text, the most plausible first.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};

use super::format::{Format, LineShape, Part, Until};
use super::lines::TokenLines;
use super::partial_format::PartialFormat;
use crate::choice::evaluator::Halt;

/// The beam width: how many nodes are expanded at one line. It is larger inside test cases, since
/// the first case may be too small to tell the nodes apart.
const BEAM: usize = 8;
const MAX_FORMATS: usize = 6;
/// A format is kept if it costs at most this much more than the best.
const SLACK: usize = 7;
/// The search's budget: it may read this many lines for each line of the text,
const EFFORT_PER_LINE: usize = 24;
/// and this many more.
const BASE_EFFORT: usize = 1_500_000;

/// The best formats with their costs, and last a fallback that fits any text.
pub(super) fn formats(
    lines: &TokenLines<'_>,
    within_budget: &mut dyn FnMut() -> Result<(), Halt>,
) -> Result<Vec<(usize, Format)>, Halt> {
    let mut queue = BTreeMap::from([((0, Reverse(0), 0), PartialFormat::new(lines))]);
    let (mut found, mut visits) = (Vec::<(usize, Format)>::new(), HashMap::<_, usize>::new());
    let (mut effort, mut most_effort) = (0, EFFORT_PER_LINE * lines.len() + BASE_EFFORT);
    let (mut nodes, mut highest_cost) = (0, usize::MAX);
    while let Some(((cost, ..), node)) = queue.pop_first()
        && effort < most_effort
        && cost <= highest_cost
    {
        within_budget()?;
        let visits = visits.entry(node.beam_key()).or_default();
        *visits += 1;
        if *visits > BEAM * (1 + 2 * node.depth()) {
            continue;
        }
        for next in node.successors(&mut effort) {
            let cost = next.cost();
            if next.is_complete() {
                found.extend(next.formats());
                found.sort_by_key(|(cost, _)| *cost);
                found.truncate(MAX_FORMATS);
                let best = found.first().map_or(highest_cost, |(best, _)| best + SLACK);
                highest_cost = highest_cost.min(best).min(cost + 4 * SLACK);
                // A format that explains nearly everything is hard to beat, so stop sooner.
                if best <= cost + 2 * SLACK {
                    most_effort = most_effort.min(2 * effort + BASE_EFFORT / 16);
                }
            } else if cost <= highest_cost {
                nodes += 1;
                queue.insert((cost, Reverse(next.line()), nodes), next);
            }
        }
    }
    let most = found.first().map_or(0, |(best, _)| best + SLACK);
    found.retain(|(cost, _)| *cost <= most);
    let any_text = Format { parts: vec![Part::Table(Until::End)], shapes: vec![LineShape::Ragged] };
    found.push((most + 1, any_text));
    Ok(found)
}
