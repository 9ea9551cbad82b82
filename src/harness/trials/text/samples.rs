//! The statement's samples, which test the spec and the oracle before they test the program.

use std::path::PathBuf;

use super::TextTrial;
use super::judge::Outputs;
use crate::harness::campaign::error::AuditError;
use crate::harness::campaign::input_files::{GivenInput, load};
use crate::harness::campaign::settings::Settings;
use crate::harness::campaign::trial::{Phase, RunOptions};
use crate::text::shell_line;

pub(super) fn add(
    trial: &mut TextTrial<'_>,
    paths: &[PathBuf],
    settings: &Settings,
) -> Result<(), AuditError> {
    let cancelled = || settings.interrupted();
    let options = RunOptions::new(Phase::Search, settings.timeout, &cancelled);
    let settings = Settings { inputs: paths.to_vec(), ..settings.clone() };
    for GivenInput { path, mut file } in load(trial, &settings)? {
        let (sample, path) = (file.remove(0), shell_line([path]));
        // A sample may be too large for a brute force, but an answer that it gives must be right.
        if let Some(stored) = trial.oracle.fall_back(&sample)
            && let Some(solved) = trial.oracle.solve(&sample, options)?
        {
            let outputs =
                Outputs { input: &sample.text, output: &solved.text, answer: &stored.text };
            if let Some(miss) = trial.judge.verdict(outputs, options)? {
                let why = format!("the oracle misses the answer to {path}: {}", miss.reason);
                return Err(AuditError::Helper(why));
            }
        }
        trial.inputs.add_sample(sample, &path);
    }
    Ok(())
}
