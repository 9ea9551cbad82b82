//! Brings answers into the corpus in the order of their inputs, however the runs overlap.

use std::collections::{HashMap, VecDeque};

use super::corpus::{Answer, Candidate, Corpus};
use crate::choice::weight::fingerprint;
use crate::spec::input::Input;

/// A variation does not rest on this many inputs before it, at first and at most, so that it
/// seldom has to wait.
const LAG: [u64; 2] = [12, 2_048];

enum Progress {
    Awaited,
    Refused,
    Answered(Answer),
}

#[derive(Default)]
pub(super) struct Feedback {
    pub corpus: Corpus,
    /// Inputs that are not in the corpus yet, each after the first place that may rest on it.
    pending: VecDeque<(u64, Candidate)>,
    /// For each of those, by its fingerprint.
    progress: HashMap<u64, Progress>,
}

impl Feedback {
    pub(super) fn new(corpus: Corpus) -> Self {
        Self { corpus, ..Self::default() }
    }

    /// The candidate will be run at this place.
    pub(super) fn expect(&mut self, index: u64, candidate: &Candidate) {
        let input = &candidate.input;
        if Corpus::would_take(input)
            && self.progress.insert(fingerprint(&input.text), Progress::Awaited).is_none()
        {
            self.pending.push_back((index + (index / 3).clamp(LAG[0], LAG[1]), candidate.clone()));
        }
    }

    /// `None` for an input that a validator refused.
    pub(super) fn hear(&mut self, input: &Input, answer: Option<Answer>) {
        if let Some(progress) = self.progress.get_mut(&fingerprint(&input.text)) {
            *progress = answer.map_or(Progress::Refused, Progress::Answered);
        }
    }

    /// Adds to the corpus all that this place may rest on. False if some of it has not run yet.
    pub(super) fn catch_up(&mut self, index: u64) -> bool {
        while let Some((_, first)) = self.pending.front().filter(|(due, _)| *due <= index) {
            let key = fingerprint(&first.input.text);
            if let Some(Progress::Awaited) = self.progress.get(&key) {
                return false;
            }
            if let (Some((_, candidate)), Some(Progress::Answered(answer))) =
                (self.pending.pop_front(), self.progress.remove(&key))
            {
                self.corpus.add(candidate, answer);
            }
        }
        true
    }
}
