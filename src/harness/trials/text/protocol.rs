//! The two conventions for validators and checkers.

use crate::process::Ending;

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

impl Protocol {
    /// For a helper that ended as if it followed the other convention.
    pub(super) fn advice(self, ending: Ending) -> &'static str {
        match (self, ending) {
            (Self::Testlib, Ending::Exited(code))
                if [ICPC_YES, ICPC_NO].map(i32::from).contains(&code) =>
            {
                "; that is an answer under --protocol icpc"
            }
            (Self::Icpc, Ending::Exited(0)) => "; under --protocol icpc, only 42 accepts",
            _ => "",
        }
    }
}
