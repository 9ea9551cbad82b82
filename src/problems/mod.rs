//! The built-in problems. Each has an instance type, an optimised `solve` and a `replay`.

pub mod exams;
pub mod fund;
pub mod robbery;
#[cfg(test)]
mod schedule_tests;
mod vectors;
