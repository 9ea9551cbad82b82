//! Judges a program's output against the right answers.

use super::Problem;
use super::file::Datasets;
use super::oracles::confirm;
use crate::text::{Layout, ReadError, Tokens, quoted};

/// Why the output for a dataset is not accepted.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Rejection {
    /// It is not in the format of the judge's output.
    #[error(transparent)]
    Malformed(#[from] ReadError),
    /// It is well formed and wrong.
    #[error("{0}")]
    Wrong(String),
    /// It holds a legal plan that is better than the expected one: the harness is wrong.
    #[error("{0}")]
    BeatsOptimum(String),
}

/// Holds `output` to the tokens of `right`, and under a strict layout to its lines.
pub(super) fn same_tokens(right: &str, output: &mut Tokens<'_>) -> Result<(), Rejection> {
    for line in right.lines() {
        for token in line.split_ascii_whitespace() {
            let expected = quoted(token.as_bytes());
            let found =
                output.parse(&expected, token.len() + 64, |found| Some(found.to_owned()))?;
            if found != token {
                let (line, found) = (output.line(), quoted(found.as_bytes()));
                return Err(Rejection::Wrong(format!(
                    "line {line}: expected {expected}, found {found}"
                )));
            }
        }
        output.end_line();
    }
    Ok(())
}

/// A rejection and its dataset, counted from 1.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("dataset {dataset}: {rejection}")]
pub(crate) struct Rejected {
    pub dataset: usize,
    pub rejection: Rejection,
}

/// Judges the output for the first datasets of a file, leaving `output` just after them.
pub(crate) fn judge_datasets<P: Problem>(
    file: &[P::Instance],
    answers: &[P::Answer],
    output: &mut Tokens<'_>,
) -> Result<(), Rejected> {
    (1..).zip(file.iter().zip(answers)).try_for_each(|(dataset, (instance, answer))| {
        P::judge(instance, answer, dataset, output)
            .map_err(|rejection| Rejected { dataset, rejection })
    })
}

pub(crate) fn judge_end(datasets: usize, output: &mut Tokens<'_>) -> Result<(), Rejected> {
    output.finish().map_err(|error| Rejected { dataset: datasets, rejection: error.into() })
}

/// Why [`check_output`] does not accept an output.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum OutputError {
    /// The output is well formed and wrong.
    #[error("wrong answer: {0}")]
    Wrong(String),
    /// The output is not in the judge's format.
    #[error("malformed output: {0}")]
    Malformed(String),
    /// The input is not valid, so the output was not judged.
    #[error("invalid input: {0}")]
    BadInput(ReadError),
    /// The jury's answer is not right, so the output was not judged.
    #[error("bad answer file: {0}")]
    BadAnswer(String),
    /// The harness could not judge, or is itself wrong.
    #[error("cannot judge: {0}")]
    CannotJudge(String),
}

impl From<Rejected> for OutputError {
    fn from(rejected: Rejected) -> Self {
        let message = rejected.to_string();
        match rejected.rejection {
            Rejection::Malformed(error) if error.is_io() => Self::CannotJudge(message),
            Rejection::Malformed(_) => Self::Malformed(message),
            Rejection::Wrong(_) => Self::Wrong(message),
            Rejection::BeatsOptimum(_) => Self::CannotJudge(format!("a bug in gainsay: {message}")),
        }
    }
}

/// Replays and judges a whole output file, and returns the number of datasets.
pub fn check_output<P: Problem>(
    input: impl AsRef<[u8]>,
    output: impl AsRef<[u8]>,
    layout: Layout,
) -> Result<usize, OutputError> {
    check_streams::<P>(Tokens::of(&input, Layout::Lenient), Tokens::of(&output, layout), None)
}

/// The input and the jury's answer are read to their end even after a rejection, because a
/// fault in either of them voids it.
pub(crate) fn check_streams<P: Problem>(
    input: Tokens<'_>,
    mut output: Tokens<'_>,
    mut jury: Option<Tokens<'_>>,
) -> Result<usize, OutputError> {
    let bad_answer = |rejected: Rejected| OutputError::BadAnswer(rejected.to_string());
    let mut outcome = Ok(());
    let mut dataset = 0;
    for located in Datasets::<P>::new(input) {
        let located = located.map_err(OutputError::BadInput)?;
        let instance = &located.instance;
        dataset = located.number;
        let cannot_judge =
            |why: &str| OutputError::CannotJudge(format!("dataset {dataset}: {why}"));
        let expected =
            P::expected(instance).ok_or_else(|| cannot_judge("too large for the oracle"))?;
        located.keep_promises::<P>(Some(&expected)).map_err(OutputError::BadInput)?;
        let judge = |tokens: &mut Tokens<'_>| {
            P::judge(instance, &expected, dataset, tokens)
                .map_err(|rejection| Rejected { dataset, rejection })
        };
        if let Some(jury) = &mut jury {
            judge(jury).map_err(bad_answer)?;
        }
        if outcome.is_ok() {
            outcome = judge(&mut output);
            if let Err(Rejected { rejection: Rejection::Wrong(_), .. }) = outcome {
                confirm::<P>(instance, &expected).map_err(|why| cannot_judge(&why))?;
            }
        }
    }
    if let Some(jury) = &mut jury {
        judge_end(dataset, jury).map_err(bad_answer)?;
    }
    outcome.and_then(|()| judge_end(dataset, &mut output))?;
    Ok(dataset)
}
