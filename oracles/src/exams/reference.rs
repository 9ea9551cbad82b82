//! A knapsack over whole hours.

use super::{Exams, points};
use crate::{Best, knapsack};

/// Finds the optimum by dynamic programming over the courses and the hours left.
///
/// It weighs every number of hours for every course, and so does not rely on the exhaustive
/// oracle's idea that only the hours of a grade are worth giving.
pub fn reference(exams: &Exams) -> Best<Vec<u32>> {
    let gains: Vec<Vec<u64>> = exams
        .courses
        .iter()
        .map(|course| (0..=exams.hours).map(|h| points(course, h)).collect())
        .collect();
    let Best { value, plan } = knapsack::best_split(&gains, exams.hours as usize);
    let plan = plan.into_iter().map(|hours| hours as u32).collect();
    Best { value, plan }
}
