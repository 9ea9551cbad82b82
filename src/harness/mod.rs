//! The ways in: an audit, a quickcheck property and a fuzz case. It names no built-in problem.

pub(crate) mod audit;
pub(crate) mod campaign;
pub(crate) mod fuzz_case;
pub(crate) mod fuzz_target;
pub(crate) mod problem;
pub(crate) mod property;
pub(crate) mod report;
mod spec_check;
pub(crate) mod trials;
