//! The library's ways in: [`test`], [`audit`], [`property`], [`fuzz_case`] and [`fuzz_target`].
//! Nothing here names a built-in problem.

pub(crate) mod audit;
pub(crate) mod campaign;
pub(crate) mod fuzz_case;
pub(crate) mod fuzz_target;
pub(crate) mod problem;
pub(crate) mod property;
pub(crate) mod report;
mod seed;
mod single_check;
pub(crate) mod test;
pub(crate) mod trials;
