//! The values that distinct names have used, and the next one that is free.
//!
//! A tuple or a string is a path in a trie. A value is taken after a start if it ends a tuple, or
//! if all tuples through it are taken. So a full range needs no luck.

use rustc_hash::FxHashMap;

use crate::choice::stream::mix;

#[derive(Clone, Default)]
pub(super) struct Taken {
    /// For a start and a taken value, a greater value up to which all are taken.
    skips: FxHashMap<(u64, i128), i128>,
    /// A hash of the current tuple's values so far.
    start: u64,
    /// The last of those, with the start before it.
    last: Option<(u64, i128)>,
}

impl Taken {
    pub(super) fn begin_tuple(&mut self) {
        (self.start, self.last) = (0, None);
    }

    pub(super) fn extend(&mut self, value: i128) {
        self.last = Some((self.start, value));
        self.start = mix(self.start ^ (value >> 64) as u64, value as u64);
    }

    /// No other tuple may start as this one does. False if it has no value yet.
    pub(super) fn close(&mut self) -> bool {
        self.last
            .take()
            .map(|(start, value)| self.skips.entry((start, value)).or_insert(value + 1))
            .is_some()
    }

    /// Takes a value of a name that is distinct on its own.
    pub(super) fn reserve(&mut self, value: i128) {
        self.skips.insert((0, value), value + 1);
    }

    pub(super) fn next_free(&mut self, from: i128) -> i128 {
        let mut free = from;
        while let Some(&next) = self.skips.get(&(self.start, free)) {
            free = next;
        }
        let mut at = from;
        while at != free {
            at = self.skips.insert((self.start, at), free).unwrap_or(free);
        }
        free
    }
}
