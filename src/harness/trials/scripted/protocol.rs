//! The two conventions for validators and checkers.

pub(crate) const ICPC_YES: u8 = 42;
pub(crate) const ICPC_NO: u8 = 43;
pub(crate) const JUDGE_MESSAGE: &str = "judgemessage.txt";

/// How validators and checkers are called, and how they answer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Protocol {
    #[default]
    Testlib,
    Icpc,
}
