//! gainsay tries to prove a solver wrong. When it can, it returns the smallest valid input that
//! shows it.
//!
//! Write a [`Spec`] of your problem's inputs. Then two functions from input text to output text,
//! a solution and a brute force, get a [`Property::spec`], a [`FuzzTarget`] and an [`Audit::spec`].
//!
//! For plans that are replayed, implement [`Problem`], or take one of the built-in [`problems`]:
//!
//! | To get | Write |
//! |---|---|
//! | a quickcheck property | [`Property::solver`] |
//! | a fuzz target | [`Tiny::assert_solved_by`] |
//! | an audit of a solver, a function or a program | [`Audit`] |
//! | all three for each code path of a tuned solver | [`Paths`] |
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

mod choice;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod harness;
pub mod problems;
mod process;
mod spec;
mod text;

/// The choices that a generator draws from.
pub use arbitrary::Unstructured;
pub use choice::draw::{Draw, Integer};
pub use choice::edits::Edits;
pub use choice::size::Size;
pub use harness::audit::Audit;
pub use harness::campaign::error::AuditError;
pub use harness::campaign::settings::Progress;
pub use harness::fuzz_case::{Large, Tiny};
pub use harness::fuzz_target::FuzzTarget;
pub use harness::problem::check::check;
pub use harness::problem::evidence::{Coverage, Evidence, PathEvidence};
pub use harness::problem::fault::Fault;
pub use harness::problem::file::{is_valid, parse, print};
pub use harness::problem::generate::instances;
pub use harness::problem::judge::{OutputError, Rejection, check_output};
pub use harness::problem::oracles::Rung;
pub use harness::problem::paths::Paths;
pub use harness::problem::simplify::smaller;
pub use harness::problem::{Framing, Problem, Relation, Situation};
pub use harness::property::{Falsified, Property, shrink};
pub use harness::report::extent::Extent;
pub use harness::report::{Counterexample, Reach, Report, Verdict};
pub use harness::test::fuzz::fuzz;
pub use harness::test::{NoSolver, Test};
pub use process::{Program, ProgramError};
pub use spec::Spec;
pub use spec::error::SpecError;
pub use spec::typed::decimal::Decimal;
pub use text::{Layout, ReadError, Tokens};
