//! gainsay tries to prove a solver wrong. When it can, it returns the smallest valid input that
//! shows it.
//!
//! Implement [`Problem`], or take one of the built-in [`problems`]. Then:
//!
//! | To get | Write |
//! |---|---|
//! | a quickcheck property | [`Property::solver`] |
//! | a fuzz target | [`Tiny::assert_solved_by`] |
//! | an audit of a solver, a function or a program | [`Audit`] |
//! | the shrink loop | [`shrink`] |
//!
//! ```
//! use gainsay::problems::fund::{self, Fund};
//!
//! // A solver that forgets the last stock.
//! let careless = |instance: &fund::Instance| {
//!     let mut instance = instance.clone();
//!     instance.stocks.truncate(instance.stocks.len().max(2) - 1);
//!     fund::solve(&instance)
//! };
//! let report = gainsay::Audit::new().seed(1).cases(50).solver::<Fund>(careless)?;
//! let smallest = &gainsay::parse::<Fund>(report.counterexample.unwrap().input)?[0];
//! assert_eq!((smallest.stocks.len(), smallest.days()), (2, 2));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![warn(missing_docs)]
// The parts of the harness that only the command line calls.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod harness;
pub mod problems;
mod process;
mod text;

/// The choices that a generator draws from.
pub use arbitrary::Unstructured;
pub use harness::{
    Audit, AuditError, Counterexample, Coverage, Draw, Edits, Evidence, Falsified, Fault, Framing,
    Integer, Large, OutputError, Problem, Progress, Property, Reach, Rejection, Relation, Report,
    Rung, Situation, Size, Tiny, Verdict, check, check_output, instances, is_valid, parse, print,
    shrink, smaller,
};
pub use process::{Program, ProgramError};
pub use text::{Layout, ReadError, Tokens};
