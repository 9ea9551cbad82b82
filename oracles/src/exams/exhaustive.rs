//! Every choice of a target grade, or none, for each course.

use super::{Exams, points};
use crate::budget::Budget;
use crate::{Best, TooLarge};

/// Finds the optimum by giving each course, in every combination, no hours or exactly the hours
/// of one of its grades. The grade earned is then read from the hours, so it may beat the target.
///
/// # Errors
///
/// [`TooLarge`] if that takes more than `budget` steps, which is known before the search starts.
pub fn exhaustive(exams: &Exams, budget: u64) -> Result<Best<Vec<u32>>, TooLarge> {
    let targets: Vec<_> = exams.courses.iter().map(target_hours).collect();
    Budget(budget).spend(search_steps(&targets, exams.hours))?;

    let no_study = vec![0; exams.courses.len()];
    let mut search = Search {
        exams,
        targets: &targets,
        plan: no_study.clone(),
        best: Best {
            value: exams.courses.iter().map(|course| points(course, 0)).sum(),
            plan: no_study,
        },
    };
    search.try_course(0, exams.hours, 0);
    Ok(search.best)
}

/// The hours of each target, without repeats: grades that need the same hours are the same plan.
fn target_hours(course: &[u32; 10]) -> Vec<u32> {
    let mut hours = [&course[..], &[0]].concat();
    hours.dedup();
    hours
}

struct Search<'a> {
    exams: &'a Exams,
    targets: &'a [Vec<u32>],
    plan: Vec<u32>,
    best: Best<Vec<u32>>,
}

impl Search<'_> {
    fn try_course(&mut self, i: usize, hours_left: u32, total: u64) {
        let Some(course) = self.exams.courses.get(i) else {
            if total > self.best.value {
                self.best.value = total;
                self.best.plan.copy_from_slice(&self.plan);
            }
            return;
        };
        for &hours in &self.targets[i] {
            if hours <= hours_left {
                self.plan[i] = hours;
                self.try_course(i + 1, hours_left - hours, total + points(course, hours));
            }
        }
    }
}

/// The size of the search tree, at a step a node.
fn search_steps(targets: &[Vec<u32>], hours: u32) -> u64 {
    // nodes[left] is the size of the tree for the later courses with `left` hours to give.
    let mut nodes = vec![1u64; hours as usize + 1];
    for course in targets {
        for left in (0..=hours).rev() {
            nodes[left as usize] = course
                .iter()
                .filter_map(|&given| left.checked_sub(given))
                .fold(1, |sum, rest| nodes[rest as usize].saturating_add(sum));
        }
    }
    nodes[hours as usize]
}
