//! Which of two inputs is the smaller, and whether one was seen before.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use crate::text::count_tokens;

/// The order in which inputs shrink: fewer tokens, then fewer doubtful readings of the statement,
/// then fewer bytes, then earlier in the alphabet. It has no endless descent, so shrinking ends
/// whatever is proposed.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Weight {
    pub tokens: usize,
    readings: usize,
    bytes: usize,
    pub text: String,
}

impl Weight {
    pub(crate) fn of_text(text: String) -> Self {
        Self { tokens: count_tokens(&text), readings: 0, bytes: text.len(), text }
    }

    pub(crate) fn with_readings(self, readings: usize) -> Self {
        Self { readings, ..self }
    }
}

/// Stands for an input among those that were already seen.
pub(crate) fn fingerprint(text: &str) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(text)
}
