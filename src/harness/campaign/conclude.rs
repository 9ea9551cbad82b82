//! What follows the first failure: keep it, reduce it, and have the result confirmed.

use std::path::PathBuf;

use super::error::AuditError;
use super::failure::{Failure, Found};
use super::reduction::{Reduction, Repeat};
use super::settings::{Progress, Settings};
use super::trial::Trial;
use crate::choice::weight::Weight;
use crate::harness::report::{Counterexample, Report, Verdict};

const UNCONFIRMED: &str = "the audit had not ended when this was saved, so it is not confirmed";

/// Turns the first failure into the smallest one that repeats and is confirmed. `draft` is the
/// report without its counterexample.
pub(super) fn conclude<T: Trial>(
    trial: &T,
    found: Found<T::Dataset>,
    settings: &Settings,
    draft: &Report,
    given_file: Option<PathBuf>,
) -> Result<(Verdict, Counterexample), AuditError> {
    let original = trial.weigh(&found.file);
    let blank =
        Counterexample { original_input: original.text.clone(), given_file, ..Default::default() };
    let keep = |found: &Found<T::Dataset>, weight: &Weight| {
        if let Some(keeper) = &settings.keeper {
            let example = Counterexample { notes: vec![UNCONFIRMED.to_owned()], ..blank.clone() };
            let counterexample = Some(showing(example, weight.clone(), found.failure.clone()));
            keeper(Report { verdict: found.failure.verdict, counterexample, ..draft.clone() });
        }
    };
    keep(&found, &original);
    (settings.observer)(Progress::Shrinking { tokens: original.tokens });
    let mut example = blank.clone();
    let (Found { file, failure }, repeated) =
        Reduction { trial, settings, keep: &keep, example: &mut example }.run(found)?;

    let confirmed = trial.confirm(&file, &failure)?;
    let mut verdict = failure.verdict;
    let mut example = showing(example, trial.weigh(&file), failure);
    match repeated {
        Repeat::Failed(()) => {}
        Repeat::Interrupted => {
            example.notes.push("the audit was interrupted before this input was run again".into())
        }
        Repeat::Passed => {
            example.reason =
                format!("the same input also passed, after this {verdict}: {}", example.reason);
            verdict = Verdict::Flaky;
        }
    }
    example.can_shrink_further =
        !(example.shrink_finished || confirmed.is_fixed || verdict == Verdict::Flaky);
    example.notes.extend(confirmed.notes);
    example.notes.extend(confirmed.caveat.filter(|_| example.input != example.original_input));
    example.agreed = confirmed.agreed;
    (example.confirmed_by, example.contrast, example.readings) =
        (confirmed.by, confirmed.contrast, confirmed.readings);
    Ok((verdict, example))
}

fn showing(example: Counterexample, input: Weight, failure: Failure) -> Counterexample {
    let Failure {
        reason, output, expected, errors: stderr, lacks_answer, paths: failed_paths, ..
    } = failure;
    let (tokens, input) = (input.tokens, input.text);
    Counterexample {
        input,
        tokens,
        reason,
        output,
        expected,
        stderr,
        lacks_answer,
        failed_paths,
        ..example
    }
}
