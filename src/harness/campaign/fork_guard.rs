//! Keeps a program from being blamed for what it does only in a forked interpreter.

use std::sync::OnceLock;

use super::batch::Examined;
use super::failure::Found;
use super::repeat::REPEATS;
use super::settings::Settings;
use super::trial::{Outcome, Phase, RunOptions, Tally, Trial};
use crate::process::{Cancelled, Start};

#[derive(Default)]
pub(super) struct ForkGuard {
    /// The first failure that forks showed every time, and fresh interpreters never.
    artefact: OnceLock<String>,
}

impl ForkGuard {
    pub(super) fn start(&self) -> Start {
        if self.artefact.get().is_some() { Start::Fresh } else { Start::Forked }
    }

    /// Tries a fork's failure in fresh interpreters. If only forks show it, the input has passed.
    pub(super) fn confirm<T: Trial>(
        &self,
        trial: &T,
        found: Found<T::Dataset>,
        settings: &Settings,
        cancelled: Cancelled<'_>,
    ) -> Examined<T::Dataset> {
        let phase = Phase::Confirm(found.failure.verdict);
        let fresh = RunOptions::new(phase, settings.time_for(found.file.len()), cancelled);
        let mut tally = Tally::default();
        for _ in 0..REPEATS {
            match trial.examine(&found.file, fresh)? {
                Outcome::Failed(failure) => return Ok(Err(Found { failure, ..found })),
                Outcome::Passed(passed) => tally = passed,
            }
        }
        for _ in 0..REPEATS {
            // Started in one and the same way, the program both fails and passes: it is flaky.
            if let Outcome::Passed(_) =
                trial.examine(&found.file, RunOptions { start: Start::Forked, ..fresh })?
            {
                return Ok(Err(found));
            }
        }
        self.artefact.get_or_init(|| found.failure.reason);
        Ok(Ok(tally))
    }

    pub(super) fn warning(&self) -> Option<String> {
        Some(format!(
            "the program failed in a forked Python interpreter and passed in fresh ones, so only \
             those were used from then on. It may depend on the order of a set of strings. The \
             failure: {}",
            self.artefact.get()?
        ))
    }
}
