//! The limit on an exhaustive search's work.

use std::{error::Error, fmt};

/// Trying every plan would take more steps than the budget allows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooLarge;

impl fmt::Display for TooLarge {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("too large for the exhaustive oracle's budget")
    }
}

impl Error for TooLarge {}

/// The steps that are left.
pub(crate) struct Budget(pub(crate) u64);

impl Budget {
    /// Pays for work about to be done. Counts saturate, so `u64::MAX` is never affordable.
    pub(crate) fn spend(&mut self, steps: u64) -> Result<(), TooLarge> {
        if steps == u64::MAX || steps > self.0 {
            return Err(TooLarge);
        }
        self.0 -= steps;
        Ok(())
    }
}
