//! A knapsack with one group of items for each course.
//!
//! Hours past a threshold earn nothing until the next, so each course gets exactly one of its
//! thresholds or no hours. `best[i][h]` is the best total of the first `i` courses within `h`
//! hours. A grade shifts a whole row and adds its points, which is a few vector instructions.

use super::instance::{GRADES, MAX_COURSES};
use super::{Answer, Exams, Instance, Tenths};
use crate::harness::problem::paths::Paths;
use crate::problems::vectors::{Vectors, on_every_instruction_set};

const POINTS: [i16; GRADES] = [40, 37, 33, 30, 27, 23, 20, 17, 13, 10];
/// The hours from 0 to 100, rounded up to whole vectors.
const WIDTH: usize = 112;
/// Below zero even with an A on top.
const OVERDRAWN: i16 = -64;

/// A row of the table, preceded by padding for negative hours so that shifts need no bounds test.
#[derive(Clone, Copy)]
#[repr(align(32))]
struct PaddedRow([[i16; WIDTH]; 2]);

impl PaddedRow {
    /// The row as it is after spending `hours`.
    #[inline(always)]
    fn shifted(&self, hours: u32) -> &[i16] {
        &self.0.as_flattened()[WIDTH - WIDTH.min(hours as usize)..][..WIDTH]
    }
}

/// The optimum and a plan that reaches it, for an instance within the limits.
pub fn solve(instance: &Instance) -> Answer {
    solve_with(instance, Vectors::best())
}

/// Every code path of [`solve`] that this processor can run, and then `solve` itself.
pub fn paths() -> Paths<Exams> {
    on_every_instruction_set(solve_with).path("solve", solve)
}

fn solve_with(instance: &Instance, vectors: Vectors) -> Answer {
    let mut best = [PaddedRow([[OVERDRAWN; WIDTH], [0; WIDTH]]); MAX_COURSES];
    let courses = &instance.courses;
    // The last course needs no row of its own: only its entry for all the hours is asked for.
    vectors.run(
        #[inline(always)]
        || {
            for (index, course) in courses[..courses.len() - 1].iter().enumerate() {
                let mut row = best[index].0[1];
                for (&needed, points) in course.iter().zip(POINTS) {
                    for (entry, rest) in row.iter_mut().zip(best[index].shifted(needed)) {
                        *entry = (*entry).max(rest + points);
                    }
                }
                best[index + 1].0[1] = row;
            }
        },
    );

    let mut answer = Answer { total: Tenths(0), hours: vec![0; courses.len()] };
    let mut left = instance.hours as usize;
    for ((course, before), given) in courses.iter().zip(&best).zip(&mut answer.hours).rev() {
        // The total, with the hours in its low bits so that one `max` also records the choice.
        let option = |needed: u32, points: i16| {
            i32::from(before.shifted(needed)[left] + points) << 8 | needed.min(0xFF) as i32
        };
        let chosen = course
            .iter()
            .zip(POINTS)
            .fold(option(0, 0), |best, (&needed, points)| best.max(option(needed, points)));
        *given = chosen as u32 & 0xFF;
        left -= *given as usize;
        answer.total = answer.total.max(Tenths(chosen as u32 >> 8));
    }
    answer
}
