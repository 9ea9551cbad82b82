//! Which of two inputs is the smaller, and whether one was seen before.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use crate::text::count_tokens;

/// The shrink order: fewer tokens, then fewer assumptions about an unclear statement
/// (`Problem::readings`), then fewer bytes, then alphabetical. It is well-founded, so shrinking
/// ends whatever the candidates are.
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

/// A hash of an input, for recognising duplicates.
pub(crate) fn fingerprint(text: &str) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(text)
}
