//! Holds the answers that came in files beside samples and given inputs.

use std::collections::{HashMap, HashSet};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use super::Expected;
use crate::choice::weight::fingerprint;
use crate::spec::input::Input;
use crate::text::counted;

#[derive(Default)]
pub(super) struct StoredAnswers {
    /// By the fingerprint of the input. An answer is pinned once it has stood in for the oracle's,
    /// so that every later run on that input is held to the same one.
    answers: HashMap<u64, (Vec<u8>, AtomicBool)>,
    /// Inputs whose files contradict each other, so that none of them counts.
    disputed: HashSet<u64>,
}

impl StoredAnswers {
    pub(super) fn add(&mut self, input: &Input, answer: Vec<u8>) {
        let key = fingerprint(&input.text);
        if !self.disputed.contains(&key) {
            self.answers.entry(key).or_insert((answer, false.into()));
        }
    }

    pub(super) fn dispute(&mut self, input: &Input) {
        let key = fingerprint(&input.text);
        self.answers.remove(&key);
        self.disputed.insert(key);
    }

    fn entry(&self, input: &Input) -> Option<&(Vec<u8>, AtomicBool)> {
        // Most audits have none, and a fingerprint reads the whole input.
        (!self.answers.is_empty()).then(|| self.answers.get(&fingerprint(&input.text)))?
    }

    pub(super) fn get(&self, input: &Input) -> Option<Expected> {
        let text = self.entry(input)?.0.clone();
        Some(Expected { text, is_stored: true, time: Duration::ZERO, caught: None })
    }

    pub(super) fn pin(&self, input: &Input) -> Option<Expected> {
        self.entry(input)?.1.store(true, Relaxed);
        self.get(input)
    }

    pub(super) fn pinned(&self, input: &Input) -> Option<Expected> {
        self.entry(input)?.1.load(Relaxed).then(|| self.get(input))?
    }

    /// A checker may need no answers.
    pub(super) fn warning(&self, has_checker: bool) -> Option<String> {
        if !self.disputed.is_empty() {
            let inputs = counted(self.disputed.len(), "input");
            return Some(format!(
                "the answer files differ for {inputs}, so only the oracle was heard"
            ));
        }
        let are_empty = self.answers.values().all(|(answer, _)| answer.trim_ascii().is_empty());
        (self.answers.len() > 1 && are_empty && !has_checker)
            .then(|| "every answer file is empty".to_owned())
    }
}
