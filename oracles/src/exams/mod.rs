//! Final Exams: split the hours of study among the courses for the best grades.
//!
//! The value is the sum of the grade points in tenths (an A is 40), not their mean. A plan is the
//! hours given to each course.

mod exhaustive;
mod reference;

pub use exhaustive::exhaustive;
pub use reference::reference;

/// An instance.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Exams {
    /// The most hours to give out, 0 to 100.
    pub hours: u32,
    /// For each of 1 to 10 courses, the hours needed for A, A-, B+, B, B-, C+, C, C-, D+ and D:
    /// non-increasing, and each 0 to 10^9.
    pub courses: Vec<[u32; 10]>,
}

/// Grade points in tenths, from A down to D.
const POINTS: [u64; 10] = [40, 37, 33, 30, 27, 23, 20, 17, 13, 10];

/// The points of the best grade whose hours were reached, or 0 for an F.
fn points(course: &[u32; 10], hours: u32) -> u64 {
    let grade = course.iter().position(|&needed| hours >= needed);
    grade.map_or(0, |grade| POINTS[grade])
}
