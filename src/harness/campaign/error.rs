//! Why a campaign, or one step of it, has no result.

/// Why an audit has no verdict. None of these is the fault of the solver's answers.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum AuditError {
    /// A command does not start.
    #[error("{0}")]
    CannotRun(String),
    /// A given input file cannot be read, or is not valid.
    #[error("{0}")]
    BadInput(String),
    /// A generator, oracle, validator or checker failed.
    #[error("{0}")]
    Helper(String),
    /// The problem's own solver, oracle or generator is wrong.
    #[error("a bug in the harness, not in the audited solver: {0}")]
    OwnBug(String),
    /// Nothing was checked, which is not a pass.
    #[error("no case was checked, so there is no verdict")]
    NoCases,
    /// The audit was interrupted before it had checked anything.
    #[error("interrupted")]
    Interrupted,
    /// No fault was found, but something happened that rules out a pass.
    #[error("no verdict: {0}")]
    Inconclusive(String),
}

/// Why a step has no outcome.
#[derive(Debug)]
pub(crate) enum Stop {
    Cancelled,
    Error(AuditError),
}

impl From<AuditError> for Stop {
    fn from(error: AuditError) -> Self {
        Self::Error(error)
    }
}

impl From<Stop> for AuditError {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Cancelled => Self::Interrupted,
            Stop::Error(error) => error,
        }
    }
}
