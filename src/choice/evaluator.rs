//! What a shrinker may ask about its candidates. Whoever answers runs the programs.

use crate::text::token_spans;

/// Builds one proposal.
pub(crate) type LazyCandidate<'b, T> = &'b mut dyn FnMut() -> T;

/// Each is built only when it is needed. An error is the evaluation on one that need not be tried.
pub(crate) type Candidates<'c, T> = &'c mut dyn Iterator<Item = Result<T, Evaluation>>;

/// The budget has run out, or the user has had enough.
#[derive(Debug)]
pub(crate) struct Halt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Question {
    IsValid,
    /// It is valid and fails in the same way.
    Fails,
    /// It is also smaller than the input, whose place it then takes.
    Improves,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Evaluation {
    Yes,
    /// It is valid, and the fault is gone.
    Passes,
    Invalid,
    /// It could not be made, is no smaller, or was seen before, so nothing was run.
    Skipped,
}

/// Where in the right output a wrong one first differs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Mismatch {
    pub line: Position,
    pub token: Position,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Position {
    pub index: usize,
    pub among: usize,
}

impl Mismatch {
    /// For a difference after `agreed` bytes of the right output.
    pub(crate) fn new(right: &[u8], agreed: usize) -> Option<Self> {
        let right = right.trim_ascii_end();
        let before = &right[..agreed.min(right.len())];
        let breaks = |text: &[u8]| text.iter().filter(|&&byte| byte == b'\n').count();
        let tokens = token_spans(right).count();
        let token = token_spans(before).count().min(tokens.checked_sub(1)?);
        Some(Self {
            line: Position { index: breaks(before), among: breaks(right) + 1 },
            token: Position { index: token, among: tokens },
        })
    }
}

pub(crate) trait Evaluator<T> {
    /// Takes a proposal whose fate the shrinker need not know.
    fn offer(&mut self, build: LazyCandidate<'_, T>);

    /// Rules on the candidates in order, up to the first yes. It also stops if the first
    /// `patience` that it has to ask about are all invalid.
    fn ask(
        &mut self,
        question: Question,
        candidates: Candidates<'_, T>,
        patience: usize,
    ) -> Result<Vec<Evaluation>, Halt>;

    /// From the latest input that failed.
    fn mismatch(&self) -> Option<Mismatch> {
        None
    }

    fn within_budget(&mut self) -> Result<(), Halt> {
        Ok(())
    }
}

/// The index of the candidate that got a yes.
pub(crate) fn first_yes(evaluations: &[Evaluation]) -> Option<usize> {
    evaluations.iter().position(|evaluation| *evaluation == Evaluation::Yes)
}

/// Whether an `ask` that has made these evaluations is over.
pub(crate) fn is_decided(evaluations: &[Evaluation], patience: usize) -> bool {
    let mut asked = evaluations.iter().filter(|evaluation| **evaluation != Evaluation::Skipped);
    match evaluations.last() {
        Some(Evaluation::Yes) => true,
        Some(Evaluation::Invalid) => {
            (0..patience).all(|_| asked.next() == Some(&Evaluation::Invalid))
        }
        _ => false,
    }
}

/// A closure only lists the proposals, so none of them fails.
impl<T: Clone, F: FnMut(LazyCandidate<'_, T>)> Evaluator<T> for F {
    fn offer(&mut self, build: LazyCandidate<'_, T>) {
        self(build);
    }

    fn ask(
        &mut self,
        question: Question,
        candidates: Candidates<'_, T>,
        patience: usize,
    ) -> Result<Vec<Evaluation>, Halt> {
        let mut evaluations = Vec::new();
        while !is_decided(&evaluations, patience) {
            evaluations.push(match (candidates.next(), question) {
                (None, _) => break,
                (Some(Err(evaluation)), _) => evaluation,
                (Some(Ok(_)), Question::IsValid) => Evaluation::Yes,
                (Some(Ok(_)), Question::Fails) => Evaluation::Passes,
                (Some(Ok(candidate)), Question::Improves) => {
                    self(&mut || candidate.clone());
                    Evaluation::Passes
                }
            });
        }
        Ok(evaluations)
    }
}

/// Lists the proposals that are offered, and has no time for a search by questions.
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
    fn a_clue_counts_lines_and_tokens_and_stays_inside_the_output() {
        let places = |right: &str, agreed| {
            let Mismatch { line, token } = Mismatch::new(right.as_bytes(), agreed)?;
            Some([line.index, line.among, token.index, token.among])
        };
        assert_eq!(places("1 2\n3 4\n5\n\n", 6), Some([1, 3, 3, 5]));
        assert_eq!(places("1 2\n3\n", 99), Some([1, 2, 2, 3]));
        assert_eq!(places(" \n", 0), None);
    }

    #[test]
    fn patience_ends_only_a_series_in_which_nothing_was_valid() {
        use Evaluation::*;
        assert!(is_decided(&[Invalid, Skipped, Invalid], 2) && is_decided(&[Passes, Yes], 2));
        assert!(!is_decided(&[Invalid, Skipped], 2) && !is_decided(&[Passes, Invalid, Invalid], 2));
    }
}
