//! Shrink candidates for a set of exams.

use super::instance::{GRADES, MAX_HOURS};
use super::{Instance, optimum};
use crate::choice::edits::Edits;

pub(super) fn simplify(exams: &Instance, edits: &mut Edits<'_, Instance>) {
    let count = exams.courses.len();
    let plan = optimum(exams).hours;
    // Keeps or drops courses, both with `H` unchanged and with `H` adjusted by the best plan.
    for (&course, &hours) in exams.courses.iter().zip(&plan) {
        edits.edit(|exams| exams.courses = vec![course]);
        edits.edit(|exams| *exams = Instance { hours, courses: vec![course] });
    }
    edits.runs(count, |exams, run| drop(exams.courses.drain(run)));
    edits.runs(count, |exams, run| {
        exams.hours -= plan[run.clone()].iter().sum::<u32>();
        exams.courses.drain(run);
    });

    // These try to avoid what the statement leaves unclear: zeros, and thresholds above `H`.
    edits.edit(|exams| exams.change_thresholds(|threshold| threshold.max(1)));
    edits.edit(|exams| {
        exams.hours += count as u32;
        exams.change_thresholds(|threshold| threshold + 1);
    });
    for ceiling in [exams.hours, exams.hours + 1, MAX_HOURS + 1] {
        edits.edit(|exams| exams.change_thresholds(|threshold| threshold.min(ceiling)));
    }

    let hours = exams.hours;
    edits.lower(hours, 0, |exams, lowered| {
        exams.hours = lowered;
        exams.change_thresholds(|threshold| {
            (u64::from(threshold) * u64::from(lowered)).div_ceil(hours.into()) as u32
        });
    });
    edits.lower(hours, 0, |exams, lowered| exams.hours = lowered);
    edits.lower(hours, 0, |exams, lowered| {
        exams.hours = lowered;
        exams.change_thresholds(|threshold| threshold.min(lowered + u32::from(threshold > hours)));
    });
    for (index, course) in exams.courses.iter().enumerate() {
        for level in [1, plan[index], course[GRADES - 1]] {
            edits.edit(|exams| exams.courses[index].fill(level));
        }
        // The course and the hours come down together, which keeps an exact fit exact.
        edits.lower(plan[index], plan[index].min(1), |exams, lowered| {
            let saved = plan[index] - lowered;
            exams.hours -= saved;
            exams.courses[index] = course.map(|threshold| threshold.saturating_sub(saved).max(1));
        });
        for (grade, &threshold) in course.iter().enumerate() {
            edits.lower(threshold, 0, |exams, lowered| {
                for easier in &mut exams.courses[index][grade..] {
                    *easier = lowered.min(*easier);
                }
            });
        }
    }
}
