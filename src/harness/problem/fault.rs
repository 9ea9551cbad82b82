//! The ways in which a solver fails the differential check.

use super::oracles::Rung;
use crate::text::escape;

/// How a solver failed [`check`](crate::check).
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    /// The solver panicked with this message.
    #[error("the solver panicked: {0}")]
    Panic(String),
    /// The plan breaks a rule, or does not reach the claimed value.
    #[error("the solver's plan does not replay: {0}")]
    IllegalPlan(String),
    /// The value is not the one that this rung finds.
    #[error("the solver's value differs from that of {0}")]
    WrongValue(Rung),
    /// The solver passes on the instance, and fails on a changed one. The text shows that one.
    #[error("the solver breaks a relation: {0}")]
    BrokenRelation(String),
    /// The problem's own oracles are at fault, not the solver.
    #[error("the oracles cannot be trusted here: {0}")]
    Oracles(String),
    /// A solver that lists its [`Paths`](crate::Paths) fails on some.
    #[error("{}", blame(paths, fault))]
    #[non_exhaustive]
    OnPaths {
        /// The paths that fail, in the order of the list.
        paths: Vec<String>,
        /// How the first of them fails.
        fault: Box<Fault>,
    },
    /// The value is not that of this other path. No oracle or reference tells which is right.
    #[error("the solver's value differs from that on `{}`, and no oracle or reference tells which is right", escape(.0.as_bytes()))]
    PathsDisagree(String),
}

pub(crate) fn blame(paths: &[String], fault: &impl std::fmt::Display) -> String {
    let names = Vec::from_iter(paths.iter().map(|name| format!("`{}`", escape(name.as_bytes()))));
    match &names[..] {
        [] => fault.to_string(),
        [only] => format!("on the code path {only}, {fault}"),
        [first, others @ ..] => {
            format!("on the code path {first}, {fault}\nFailing too: {}", others.join(", "))
        }
    }
}
