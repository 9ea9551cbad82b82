//! The built-in problems. Each has an instance type, an optimised `solve`, the `paths` of that
//! solver, and a `replay`.

pub mod exams;
pub mod fund;
mod optimum;
pub mod robbery;
#[cfg(test)]
mod schedule_tests;
mod vectors;
