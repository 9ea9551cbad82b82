//! The statement's samples, which test the spec and the oracle before they test the program.

use std::path::PathBuf;

use super::TextTrial;
use super::judge::Outputs;
use crate::harness::campaign::error::AuditError;
use crate::harness::campaign::input_files::{GivenInput, load};
use crate::harness::campaign::settings::Settings;
use crate::harness::campaign::trial::{Phase, RunOptions};
use crate::spec::Spec;
use crate::spec::input::Input;
use crate::text::{count_tokens, shell_line};

pub(super) fn add(
    trial: &mut TextTrial<'_>,
    paths: &[PathBuf],
    settings: &Settings,
) -> Result<(), AuditError> {
    let cancelled = || settings.interrupted();
    let options = RunOptions::new(Phase::Search, settings.timeout, &cancelled);
    let settings = Settings { inputs: paths.to_vec(), ..settings.clone() };
    let mut warning = None;
    for GivenInput { path, mut file } in load(trial, &settings)? {
        let (sample, path) = (file.remove(0), shell_line([path]));
        // A sample may be too large for a brute force, but an answer that it gives must be right.
        if let Some(stored) = trial.oracle.pin_answer_file(&sample)
            && let Some(solved) = trial.oracle.solve(&sample, options)?
        {
            let outputs =
                Outputs { input: &sample.text, output: &solved.text, answer: &stored.text };
            if let Some(miss) = trial.judge.verdict(outputs, options)? {
                let why = format!("the oracle misses the answer to {path}: {}", miss.reason);
                return Err(AuditError::Helper(why));
            }
        }
        warning = warning.or_else(|| other_layout(trial.inputs.spec.as_ref()?, &sample, &path));
        trial.inputs.add_sample(sample);
    }
    trial.inputs.warnings.extend(warning);
    Ok(())
}

/// A spec reads any white space, but a program that reads by lines needs the sample's.
fn other_layout(spec: &Spec, sample: &Input, path: &str) -> Option<String> {
    let widths = |text: &str| {
        Vec::from_iter((1..).zip(text.lines().map(count_tokens)).filter(|(_, width)| *width > 0))
    };
    let (own, due) = (widths(&sample.text), widths(&spec.laid_out(sample)?));
    let ((line, width), (_, due)) = own.into_iter().zip(due).find(|(own, due)| own.1 != due.1)?;
    Some(format!(
        "the spec breaks its lines otherwise than {path}: line {line} has {width} of the tokens \
         there, and {due} in generated inputs"
    ))
}
