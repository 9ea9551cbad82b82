//! The machinery that all problems share. It names none of them.

mod audit;
mod batch;
mod campaign;
mod cases;
mod check;
mod draw;
mod edits;
#[cfg(feature = "cli")]
pub(crate) mod export;
#[cfg(test)]
mod fake;
pub(crate) mod file;
mod input_files;
pub(crate) mod judge;
mod panics;
mod problem;
mod problem_trial;
mod property;
mod render;
mod report;
mod restart;
mod save;
mod schedule;
#[cfg(feature = "cli")]
pub(crate) mod scripted;
mod search;
mod shrink;
#[cfg(feature = "cli")]
pub(crate) mod solve;
mod trial;

#[cfg(feature = "cli")]
pub(crate) use audit::random_seed;
pub use audit::{Audit, AuditError, Progress};
pub use cases::{Large, Tiny};
pub use check::{Coverage, Evidence, Fault, Rung, check};
pub use draw::{Draw, Integer, instances};
pub use edits::{Edits, smaller};
pub use file::{is_valid, parse, print};
pub use judge::{OutputError, Rejection, check_output};
pub use problem::{Framing, Problem, Relation, Situation, Size};
pub use property::{Falsified, Property, shrink};
pub use report::{Counterexample, Reach, Report, Verdict};
