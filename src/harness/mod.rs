//! The ways in: an audit, a quickcheck property and a fuzz case. It names no built-in problem.

pub(crate) mod audit;
pub(crate) mod campaign;
pub(crate) mod cases;
pub(crate) mod problem;
pub(crate) mod property;
pub(crate) mod report;
pub(crate) mod spec_cases;
pub(crate) mod trials;
