//! Finds the layouts that read a text, the most plausible first, by a best-first search.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};

use super::draft::Draft;
use super::layout::{Layout, Shape, Step, Times};
use super::lines::Lines;
use crate::choice::evaluator::Halt;

/// Drafts that are continued from one line. Inside test cases more are, since the first case
/// may be too small to tell them apart.
const BEAM: usize = 8;
const MOST_LAYOUTS: usize = 6;
/// A layout may cost this much more than the best.
const SLACK: usize = 7;
/// The search reads this many lines for each line of the text,
const EFFORT_PER_LINE: usize = 24;
/// and this many more.
const BASE_EFFORT: usize = 1_500_000;

/// Each with its cost.
pub(super) fn layouts(
    lines: &Lines<'_>,
    within_budget: &mut dyn FnMut() -> Result<(), Halt>,
) -> Result<Vec<(usize, Layout)>, Halt> {
    let mut queue = BTreeMap::from([((0, Reverse(0), 0), Draft::new(lines))]);
    let (mut found, mut visits) = (Vec::<(usize, Layout)>::new(), HashMap::<_, usize>::new());
    let (mut effort, mut most_effort) = (0, EFFORT_PER_LINE * lines.len() + BASE_EFFORT);
    let (mut drafts, mut highest_cost) = (0, usize::MAX);
    while let Some(((cost, ..), draft)) = queue.pop_first()
        && effort < most_effort
        && cost <= highest_cost
    {
        within_budget()?;
        let visits = visits.entry(draft.situation()).or_default();
        *visits += 1;
        if *visits > BEAM * (1 + 2 * draft.depth()) {
            continue;
        }
        for next in draft.successors(&mut effort) {
            let cost = next.cost();
            if next.is_complete() {
                found.extend(next.layouts());
                found.sort_by_key(|(cost, _)| *cost);
                found.truncate(MOST_LAYOUTS);
                let best = found.first().map_or(highest_cost, |(best, _)| best + SLACK);
                highest_cost = highest_cost.min(best).min(cost + 4 * SLACK);
                // One that leaves little unexplained will hardly be beaten.
                if best <= cost + 2 * SLACK {
                    most_effort = most_effort.min(2 * effort + BASE_EFFORT / 16);
                }
            } else if cost <= highest_cost {
                drafts += 1;
                queue.insert((cost, Reverse(next.line()), drafts), next);
            }
        }
    }
    let most = found.first().map_or(0, |(best, _)| best + SLACK);
    found.retain(|(cost, _)| *cost <= most);
    let any_text =
        Layout { steps: vec![Step::Table(Times::UntilEnd)], shapes: vec![Shape::Ragged] };
    found.push((most + 1, any_text));
    Ok(found)
}
