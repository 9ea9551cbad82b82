//! gainsay tries to prove a solver wrong. When it can, it returns the smallest valid input that
//! shows it.
//!
//! Write a [`Spec`] of your problem's inputs, and a [`Test`] holds your solver to a brute force:
//!
//! ```
//! // Choose the stones that weigh the most together, and no more than C.
//! const SPEC: &str = "
//!     Input
//!     N C
//!     W_1 ... W_N
//!     Constraints
//!     1 <= N <= 100
//!     1 <= C, W_i <= 1000";
//!
//! #[derive(serde::Deserialize)]
//! struct Input { c: i64, w: Vec<i64> }
//!
//! // A mistake: it takes each stone that still fits.
//! fn solve(input: &Input) -> Vec<bool> {
//!     let mut room = input.c;
//!     input.w.iter().map(|&w| (w <= room).then(|| room -= w).is_some()).collect()
//! }
//!
//! // The value that the plan really has.
//! fn replay(input: &Input, plan: &Vec<bool>) -> Result<i64, String> {
//!     let weight = input.w.iter().zip(plan).map(|(w, &taken)| w * i64::from(taken)).sum();
//!     if weight <= input.c { Ok(weight) } else { Err(format!("{weight} is too heavy")) }
//! }
//!
//! fn brute(input: &Input) -> i64 {
//!     let with = |sums: Vec<i64>, w: &i64| sums.iter().flat_map(|sum| [*sum, sum + w]).collect();
//!     input.w.iter().fold(vec![0], with).into_iter().filter(|sum| *sum <= input.c).max().unwrap()
//! }
//!
//! let test = gainsay::Test::new(SPEC).solver(solve).replay(replay).oracle(brute);
//! // In a `#[test]`, `test.assert()` would panic with this input.
//! assert_eq!(test.report()?.counterexample.unwrap().input, "2 2\n1 2\n");
//! # Ok::<(), gainsay::AuditError>(())
//! ```
//!
//! [`fuzz`] runs the same definition under cargo-fuzz. Functions from text to text get a
//! [`Property::spec`], a [`FuzzTarget`] and an [`Audit::spec`].
//!
//! For generators of your own, implement [`Problem`], or take one of the built-in [`problems`]:
//!
//! | To get | Write |
//! |---|---|
//! | a quickcheck property | [`Property::solver`] |
//! | a fuzz target | [`Tiny::assert_solved_by`] |
//! | an audit of a solver, a function or a program | [`Audit`] |
//! | all three for each code path of a tuned solver | [`Paths`] |
//! | the shrink loop | [`shrink`] |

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
