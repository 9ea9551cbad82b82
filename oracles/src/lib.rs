//! Exhaustive oracles and plain reference algorithms for gainsay's problems.
//!
//! The optimised solvers are held against this package, so it shares no code with them. Each
//! problem has two functions, which work by different methods:
//!
//! - `exhaustive` tries every plan, straight from the rules. It takes a budget in steps of roughly
//!   5 to 10 ns and returns [`TooLarge`] rather than exceed it. Steps are counted, not timed, so
//!   the outcome is the same on every machine.
//! - `reference` is a textbook algorithm that reaches the full limits.
//!
//! Both expect an instance within the limits given on its fields, and do not check them. Where
//! several plans are optimal, the two may return different ones.
//!
//! ```
//! use gainsay_oracles::{TooLarge, exams};
//!
//! let exams = exams::Exams {
//!     hours: 7,
//!     courses: vec![[10, 9, 8, 7, 6, 5, 4, 3, 2, 1]],
//! };
//! assert_eq!(exams::reference(&exams).value, 30);
//! assert_eq!(exams::exhaustive(&exams, 1_000)?.plan, [7]);
//! assert_eq!(exams::exhaustive(&exams, 1), Err(TooLarge));
//! # Ok::<(), TooLarge>(())
//! ```

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod budget;
pub mod exams;
pub mod fund;
mod knapsack;
pub mod robbery;

pub use budget::TooLarge;

/// An optimum and one plan that reaches it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Best<Plan> {
    /// The optimum, in the unit that the problem's module names.
    pub value: u64,
    /// A legal plan worth exactly `value`.
    pub plan: Plan,
}
