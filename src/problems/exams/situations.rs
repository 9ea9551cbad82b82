//! The edge cases that generated exams should reach. "Needed": the optimum falls without it.

use super::instance::{GRADES, MAX_COURSES, MAX_HOURS, MAX_THRESHOLD};
use super::replay::grade;
use super::{Answer, Exams, Instance, Tenths, optimum};

type Situation = crate::harness::problem::Situation<Exams>;

const TOP_GRADE: u32 = 40;

pub(super) const ALL: &[Situation] = &[
    Situation::new("every-course-failed", |_, best| best.total == Tenths(0)),
    Situation::new("every-course-an-a", straight_a),
    Situation::new("a-passable-course-is-given-up", |exams, best| {
        let mut plan = exams.courses.iter().zip(&best.hours);
        plan.any(|(course, &hours)| course[GRADES - 1] > hours && course[GRADES - 1] <= exams.hours)
    }),
    Situation::new("four-early-courses-are-given-up", |exams, best| {
        let early = exams.courses.iter().take(4);
        exams.courses.len() > 4
            && early.clone().map(|course| u64::from(course[0])).sum::<u64>() <= exams.hours.into()
            && early.zip(&best.hours).all(|(course, &hours)| hours < course[GRADES - 1])
    }),
    Situation::new("lowest-grade-earned", |exams, best| {
        exams.courses.iter().zip(&best.hours).any(|(course, &hours)| grade(course, hours).0 == "D")
    }),
    Situation::new("last-hour-needed", last_hour_needed),
    Situation::new("one-hour-short", |exams, best| {
        exams.hours < MAX_HOURS && after(exams, |exams| exams.hours += 1) > best.total
    }),
    Situation::new("hours-left-over", |exams, best| {
        best.total.0 > 0 && best.hours.iter().sum::<u32>() < exams.hours
    }),
    Situation::new("one-course-takes-every-hour", |exams, best| {
        exams.courses.len() > 1
            && best.hours.contains(&exams.hours)
            && last_hour_needed(exams, best)
    }),
    Situation::new("last-course-needed", last_course_needed),
    Situation::new("equal-thresholds-decide", |exams, best| {
        let mut plan = exams.courses.iter().zip(&best.hours);
        plan.any(|(course, hours)| {
            course.iter().filter(|&threshold| threshold == hours).count() > 1
        })
    }),
    Situation::new("plans-tie", |exams, best| {
        let reversed =
            Instance { courses: exams.courses.iter().rev().copied().collect(), ..*exams };
        !optimum(&reversed).hours.iter().rev().eq(&best.hours)
    }),
    Situation::new("free-grade-needed", |exams, best| {
        after(exams, |exams| exams.change_thresholds(|threshold| threshold.max(1))) < best.total
    }),
    Situation::new("no-hours-yet-a-grade", |exams, best| exams.hours == 0 && best.total.0 > 0),
    Situation::new("threshold-past-the-hours", |exams, _| {
        exams.thresholds().any(|threshold| threshold > exams.hours)
    }),
    Situation::new("threshold-at-bound", |exams, _| {
        exams.thresholds().any(|threshold| threshold == MAX_THRESHOLD)
    }),
    Situation::new("threshold-small-in-16-bits", |exams, best| {
        after(exams, |exams| exams.change_thresholds(|threshold| threshold & 0xFFFF)) > best.total
    }),
    Situation::new("mean-is-rounded-up", |exams, best| {
        let (mean, is_tie) = exams.mean(best.total);
        !is_tie && mean * exams.courses.len() as u64 > 10 * u64::from(best.total.0)
    }),
    Situation::new("mean-ends-in-a-half", |exams, best| exams.mean(best.total).1),
    Situation::new("hour-100-needed", |exams, best| {
        exams.hours == MAX_HOURS && last_hour_needed(exams, best)
    }),
    Situation::new("threshold-of-100-needed", |exams, best| {
        best.hours.contains(&MAX_HOURS) && last_hour_needed(exams, best)
    }),
    Situation::new("course-10-needed", |exams, best| {
        exams.courses.len() == MAX_COURSES && last_course_needed(exams, best)
    }),
    Situation::new("ten-courses-all-a", |exams, best| {
        exams.courses.len() == MAX_COURSES && straight_a(exams, best)
    }),
    Situation::new("every-limit-needed", |exams, best| {
        (exams.courses.len(), exams.hours) == (MAX_COURSES, MAX_HOURS)
            && last_hour_needed(exams, best)
            && last_course_needed(exams, best)
    }),
];

/// The optimum after a change.
fn after(exams: &Instance, change: impl FnOnce(&mut Instance)) -> Tenths {
    let mut changed = exams.clone();
    change(&mut changed);
    optimum(&changed).total
}

fn straight_a(exams: &Instance, best: &Answer) -> bool {
    best.total.0 == TOP_GRADE * exams.courses.len() as u32
}

fn last_hour_needed(exams: &Instance, best: &Answer) -> bool {
    exams.hours > 0 && after(exams, |exams| exams.hours -= 1) < best.total
}

fn last_course_needed(exams: &Instance, best: &Answer) -> bool {
    exams.courses.len() > 1
        && after(exams, |exams| exams.courses.truncate(exams.courses.len() - 1)) < best.total
}
