//! The library's ways in: [`audit`], [`property`], [`fuzz_case`] and [`fuzz_target`]. Nothing here
//! names a built-in problem.

pub(crate) mod audit;
pub(crate) mod campaign;
mod function_pair;
pub(crate) mod fuzz_case;
pub(crate) mod fuzz_target;
pub(crate) mod problem;
pub(crate) mod property;
pub(crate) mod report;
pub(crate) mod trials;
