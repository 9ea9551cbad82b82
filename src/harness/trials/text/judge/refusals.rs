//! Remembers refused outputs. If one passes later, the oracle or the checker is blamed, and the
//! program is not called flaky.

use std::collections::HashMap;
use std::sync::Arc;

use super::Outputs;
use crate::choice::weight::fingerprint;

/// Past this many bytes only the search's refusals are kept, of which there is one for each job.
const MAX_KEPT: usize = 64 << 20;

pub(super) struct Refusal {
    pub output: Vec<u8>,
    pub answer: Vec<u8>,
}

/// The first refusal on each input.
#[derive(Default)]
pub(super) struct Refusals {
    by_input: HashMap<u64, Arc<Refusal>>,
    bytes: usize,
}

impl Refusals {
    pub(super) fn on(&self, input: &str) -> Option<Arc<Refusal>> {
        self.by_input.get(&fingerprint(input)).cloned()
    }

    pub(super) fn note(&mut self, Outputs { input, output, answer }: Outputs<'_>, is_search: bool) {
        if is_search || self.bytes < MAX_KEPT {
            self.by_input.entry(fingerprint(input)).or_insert_with(|| {
                self.bytes += output.len() + answer.len();
                Arc::new(Refusal { output: output.to_vec(), answer: answer.to_vec() })
            });
        }
    }
}
