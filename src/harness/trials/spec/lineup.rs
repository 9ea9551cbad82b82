//! The subject of a spec's trial, and whoever judges it.

use crate::harness::campaign::error::{AuditError, Stop};
use crate::harness::campaign::failure::Failure;
use crate::harness::campaign::trial::{Review, RunOptions};
use crate::harness::trials::scripted::checker::Exhibit;
use crate::process::Run;
use std::time::Duration;

pub(crate) trait Lineup: Sync {
    fn has_oracle(&self) -> bool;

    /// The subject's run, and its failure if it did not end well.
    fn run(&self, input: &str, options: RunOptions<'_>) -> Result<(Run, Option<Failure>), Stop>;

    /// The oracle's output and time. If it fails, that is an `AuditError::Helper`.
    fn answer(&self, input: &str, options: RunOptions<'_>) -> Result<(Vec<u8>, Duration), Stop>;

    fn judge(&self, exhibit: Exhibit<'_>, options: RunOptions<'_>)
    -> Result<Option<Failure>, Stop>;

    /// The bytes of an output and of the right one before they first differ.
    fn agreed(&self, failure: &Failure) -> [usize; 2];

    /// What a checked build of the oracle finds wrong on this input.
    fn flaw_of_the_oracle(
        &self,
        _input: &str,
        _options: RunOptions<'_>,
    ) -> Result<Option<String>, Stop> {
        Ok(None)
    }

    /// Why a validator refuses the input, if one does.
    fn refusal(&self, _input: &str, _options: RunOptions<'_>) -> Result<Option<String>, Stop> {
        Ok(None)
    }

    /// The input of the user's own generators, if there are any.
    fn generated(&self, _index: u64, _options: RunOptions<'_>) -> Result<Option<String>, Stop> {
        Ok(None)
    }

    /// Whether the oracle has only printed nothing, or has not read its input.
    fn doubts_the_oracle(&self) -> bool;

    /// Makes sure of the right output, if the oracle gave it, and advises on the failure.
    fn confirm(
        &self,
        input: &str,
        failure: &Failure,
        is_the_oracles: bool,
    ) -> Result<Vec<String>, Stop>;

    fn review(&self, passed: bool) -> Result<Review, AuditError>;
}
