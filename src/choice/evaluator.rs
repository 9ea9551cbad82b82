//! The shrinker's predicate: is a candidate valid, and does it still fail? The harness answers.

use crate::text::token_spans;

/// Builds a candidate on demand.
pub(crate) type LazyCandidate<'b, T> = &'b mut dyn FnMut() -> T;

/// Candidates, built on demand. `Err` holds the result for one that need not be run.
pub(crate) type Candidates<'c, T> = &'c mut dyn Iterator<Item = Result<T, Evaluation>>;

/// Shrinking must stop: the time budget has run out, or the user pressed Ctrl-C.
#[derive(Debug)]
pub(crate) struct Halt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Question {
    IsValid,
    /// The candidate is valid and fails in the same way.
    Fails,
    /// It is also smaller than the current input, and so replaces it.
    Improves,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Evaluation {
    Yes,
    /// The candidate is valid, but the subject no longer fails on it.
    NoFailure,
    Invalid,
    /// Not run: it could not be built, is no smaller, or was seen before.
    Skipped,
}

/// The line and the token of the expected output at which the subject's output first differs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Mismatch {
    pub line: Position,
    pub token: Position,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Position {
    pub index: usize,
    pub total: usize,
}

impl Mismatch {
    /// `right` is the expected output, whose first `agreed` bytes were matched.
    pub(crate) fn new(right: &[u8], agreed: usize) -> Option<Self> {
        let right = right.trim_ascii_end();
        let before = &right[..agreed.min(right.len())];
        let breaks = |text: &[u8]| text.iter().filter(|&&byte| byte == b'\n').count();
        let tokens = token_spans(right).count();
        let token = token_spans(before).count().min(tokens.checked_sub(1)?);
        Some(Self {
            line: Position { index: breaks(before), total: breaks(right) + 1 },
            token: Position { index: token, total: tokens },
        })
    }
}

pub(crate) trait Evaluator<T> {
    /// Submits a candidate without waiting for its result.
    fn offer(&mut self, build: LazyCandidate<'_, T>);

    /// Evaluates the candidates in order, up to the first `Yes`. Gives up early if the first
    /// `most_invalid` that are not skipped are all invalid.
    fn ask(
        &mut self,
        question: Question,
        candidates: Candidates<'_, T>,
        most_invalid: usize,
    ) -> Result<Vec<Evaluation>, Halt>;

    /// Where the output went wrong on the latest input that failed.
    fn mismatch(&self) -> Option<Mismatch> {
        None
    }

    fn within_budget(&mut self) -> Result<(), Halt> {
        Ok(())
    }
}

/// The index of the first candidate that evaluated to `Yes`.
pub(crate) fn first_yes(evaluations: &[Evaluation]) -> Option<usize> {
    evaluations.iter().position(|evaluation| *evaluation == Evaluation::Yes)
}

/// Whether [`Evaluator::ask`] stops after these results.
pub(crate) fn is_decided(evaluations: &[Evaluation], most_invalid: usize) -> bool {
    let mut asked = evaluations.iter().filter(|evaluation| **evaluation != Evaluation::Skipped);
    match evaluations.last() {
        Some(Evaluation::Yes) => true,
        Some(Evaluation::Invalid) => {
            (0..most_invalid).all(|_| asked.next() == Some(&Evaluation::Invalid))
        }
        _ => false,
    }
}

/// A closure only collects the candidates. Nothing is run, so none of them fails.
impl<T: Clone, F: FnMut(LazyCandidate<'_, T>)> Evaluator<T> for F {
    fn offer(&mut self, build: LazyCandidate<'_, T>) {
        self(build);
    }

    fn ask(
        &mut self,
        question: Question,
        candidates: Candidates<'_, T>,
        most_invalid: usize,
    ) -> Result<Vec<Evaluation>, Halt> {
        let mut evaluations = Vec::new();
        while !is_decided(&evaluations, most_invalid) {
            evaluations.push(match (candidates.next(), question) {
                (None, _) => break,
                (Some(Err(evaluation)), _) => evaluation,
                (Some(Ok(_)), Question::IsValid) => Evaluation::Yes,
                (Some(Ok(_)), Question::Fails) => Evaluation::NoFailure,
                (Some(Ok(candidate)), Question::Improves) => {
                    self(&mut || candidate.clone());
                    Evaluation::NoFailure
                }
            });
        }
        Ok(evaluations)
    }
}

/// Collects candidates from `offer`, but halts any shrinker that needs results from `ask`.
pub(crate) struct OffersOnly<F>(pub F);

impl<T, F: FnMut(LazyCandidate<'_, T>)> Evaluator<T> for OffersOnly<F> {
    fn offer(&mut self, build: LazyCandidate<'_, T>) {
        self.0(build);
    }

    fn ask(
        &mut self,
        _: Question,
        _: Candidates<'_, T>,
        _: usize,
    ) -> Result<Vec<Evaluation>, Halt> {
        Err(Halt)
    }

    fn within_budget(&mut self) -> Result<(), Halt> {
        Err(Halt)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mismatch_counts_lines_and_tokens_and_stays_inside_the_output() {
        let places = |right: &str, agreed| {
            let Mismatch { line, token } = Mismatch::new(right.as_bytes(), agreed)?;
            Some([line.index, line.total, token.index, token.total])
        };
        assert_eq!(places("1 2\n3 4\n5\n\n", 6), Some([1, 3, 3, 5]));
        assert_eq!(places("1 2\n3\n", 99), Some([1, 2, 2, 3]));
        assert_eq!(places(" \n", 0), None);
    }

    #[test]
    fn asking_gives_up_only_if_nothing_was_valid() {
        use Evaluation::*;
        assert!(is_decided(&[Invalid, Skipped, Invalid], 2) && is_decided(&[NoFailure, Yes], 2));
        assert!(
            !is_decided(&[Invalid, Skipped], 2) && !is_decided(&[NoFailure, Invalid, Invalid], 2)
        );
    }
}
