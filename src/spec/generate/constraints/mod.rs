//! Constraint propagation on integer intervals ([`range`]).
//!
//! Once for each spec, [`network`] turns the rules into propagators, and adds what [`implied`] and
//! [`monotone`] derive. In each draft, a [`solver`] runs them ([`propagate`]) as values are chosen.

mod implied;
mod monotone;
mod network;
mod propagate;
mod range;
mod solver;

pub(super) use self::monotone::Monotone;
pub(super) use self::network::{Distinct, Network};
pub(super) use self::propagate::contribution;
pub(super) use self::range::{ANY, Range};
pub(super) use self::solver::{AxisState, Conflict, RangeSolver};
