//! Holds the answers that came in files beside samples and given inputs.

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use super::Expected;
use crate::choice::weight::fingerprint;
use crate::harness::campaign::error::AuditError;
use crate::harness::trials::text::judge::compare::Comparator;
use crate::spec::input::Input;

/// By the fingerprint of the input. An answer is pinned once it has stood in for the oracle's,
/// so that every later run on that input is held to the same one.
#[derive(Default)]
pub(super) struct StoredAnswers(HashMap<u64, (Vec<u8>, AtomicBool)>);

impl StoredAnswers {
    /// An input keeps its first answer. Under a `comparator`, a later one must pass for it.
    pub(super) fn add(
        &mut self,
        input: &Input,
        answer: Vec<u8>,
        comparator: Option<&Comparator>,
    ) -> Result<(), AuditError> {
        let (first, _) = self
            .0
            .entry(fingerprint(&input.text))
            .or_insert_with(|| (answer.clone(), false.into()));
        let Some(difference) = comparator.and_then(|it| it.judge(&answer, first)) else {
            return Ok(());
        };
        let what = "an earlier file has the same input and another answer";
        Err(AuditError::BadInput(format!("{what}: {}", difference.reason)))
    }

    fn entry(&self, input: &Input) -> Option<&(Vec<u8>, AtomicBool)> {
        // Most audits have none, and a fingerprint reads the whole input.
        (!self.0.is_empty()).then(|| self.0.get(&fingerprint(&input.text)))?
    }

    pub(super) fn get(&self, input: &Input) -> Option<Expected> {
        Some(Expected { text: self.entry(input)?.0.clone(), is_stored: true, time: Duration::ZERO })
    }

    pub(super) fn pin(&self, input: &Input) -> Option<Expected> {
        self.entry(input)?.1.store(true, Relaxed);
        self.get(input)
    }

    pub(super) fn pinned(&self, input: &Input) -> Option<Expected> {
        self.entry(input)?.1.load(Relaxed).then(|| self.get(input))?
    }

    pub(super) fn warning(&self) -> Option<String> {
        let are_empty = self.0.values().all(|(answer, _)| answer.trim_ascii().is_empty());
        (self.0.len() > 1 && are_empty).then(|| "every answer file is empty".to_owned())
    }
}
