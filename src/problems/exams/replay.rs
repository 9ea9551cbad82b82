//! Checks a plan by recomputing the grades from its hours.
//!
//! This shows that a total can be reached, not that it is the best. The table of grades is
//! written here a second time, so that a slip in the solver's cannot pass.

use super::{Answer, Course, Instance, Tenths};

const GRADES: [(&str, u32); 10] = [
    ("A", 40),
    ("A-", 37),
    ("B+", 33),
    ("B", 30),
    ("B-", 27),
    ("C+", 23),
    ("C", 20),
    ("C-", 17),
    ("D+", 13),
    ("D", 10),
];

/// How a plan breaks the rules.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Violation {
    /// The plan does not have one entry for each course.
    #[error("the plan has {entries} entries for {courses} courses")]
    Length {
        /// The entries in the plan.
        entries: usize,
        /// The courses in the instance.
        courses: usize,
    },
    /// The hours run out.
    #[error("course {course} brings the hours to {used}, past H = {allowed}")]
    TooManyHours {
        /// The first course that goes past the limit, from 1.
        course: usize,
        /// The hours up to and with that course.
        used: u64,
        /// The limit.
        allowed: u32,
    },
    /// The plan is legal, and does not earn the total that is claimed.
    #[error("the grades are said to add up to {claimed}, but the hours earn {actual}")]
    WrongTotal {
        /// The answer's value.
        claimed: Tenths,
        /// What the plan earns.
        actual: Tenths,
    },
}

pub(super) fn grade(course: &Course, hours: u32) -> (&'static str, Tenths) {
    let reached = course.iter().zip(GRADES).find(|(needed, _)| hours >= **needed);
    reached.map_or(("F", Tenths(0)), |(_, (letter, points))| (letter, Tenths(points)))
}

/// The sum of grades of a plan that keeps the limit and reaches the claimed total.
pub fn replay(instance: &Instance, answer: &Answer) -> Result<Tenths, Violation> {
    if answer.hours.len() != instance.courses.len() {
        return Err(Violation::Length {
            entries: answer.hours.len(),
            courses: instance.courses.len(),
        });
    }
    let (mut used, mut actual) = (0, Tenths(0));
    for (number, (course, &hours)) in (1..).zip(instance.courses.iter().zip(&answer.hours)) {
        used += u64::from(hours);
        if used > instance.hours.into() {
            return Err(Violation::TooManyHours { course: number, used, allowed: instance.hours });
        }
        actual.0 += grade(course, hours).1.0;
    }
    if actual == answer.total {
        Ok(actual)
    } else {
        Err(Violation::WrongTotal { claimed: answer.total, actual })
    }
}
