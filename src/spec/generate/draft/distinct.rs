//! Tracks the values that `is distinct` rules have used up, and finds the next free one.
//!
//! A tuple or a string is a path in a trie. After a prefix, a value is used up if it ends a tuple,
//! or if all tuples through it are used. So even the last free tuple is found without guessing.

use rustc_hash::FxHashMap;

use crate::choice::stream::mix;
use crate::spec::generate::constraints::{Distinct, Network};
use crate::spec::model::{AxisId, NameId};

pub(super) struct UsedValues<'a> {
    network: &'a Network,
    /// One for each rule in `network.distincts`.
    tries: Vec<Trie>,
    /// Values that are held back for the one turn that must have them, as under `P_N = 1`.
    reserved: Vec<(NameId, i128)>,
}

impl<'a> UsedValues<'a> {
    pub(super) fn new(network: &'a Network) -> Self {
        Self { network, tries: vec![Trie::default(); network.distincts.len()], reserved: vec![] }
    }

    #[inline]
    fn tries(&mut self, is_wanted: impl Fn(&Distinct) -> bool) -> impl Iterator<Item = &mut Trie> {
        let all = self.tries.iter_mut().zip(&self.network.distincts);
        all.filter_map(move |(trie, rule)| is_wanted(rule).then_some(trie))
    }

    pub(super) fn begin_run(&mut self, axis: AxisId) {
        self.tries(|rule| rule.span[0] == axis).for_each(|trie| *trie = Trie::default());
        self.reserved.retain(|&(name, _)| self.network.model.names[name].axis != axis);
    }

    pub(super) fn begin_turn(&mut self, axis: AxisId) {
        for trie in self.tries(|rule| rule.span.last() == Some(&axis)) {
            (trie.prefix, trie.last) = (0, None);
        }
    }

    pub(super) fn end_turn(&mut self, axis: AxisId) {
        for trie in self.tries(|rule| rule.span.last() == Some(&axis)) {
            trie.close();
        }
    }

    /// Appends the name's value to the current tuples.
    #[inline]
    pub(super) fn push(&mut self, name: NameId, value: i128) {
        for &id in &self.network.distincts_of[name] {
            let trie = &mut self.tries[id];
            trie.last = Some((trie.prefix, value));
            trie.prefix = mix(trie.prefix ^ (value >> 64) as u64, value as u64);
        }
    }

    /// Uses up the prefix after which the name has no value left. Returns the axis to retry.
    pub(super) fn exhaust(&mut self, name: NameId) -> Option<AxisId> {
        let id = self.network.distincts_of[name].iter().find(|&&id| self.tries[id].close())?;
        self.network.distincts[*id].span.last().copied()
    }

    /// Holds a value back, if the name is distinct on its own.
    pub(super) fn reserve(&mut self, axis: AxisId, name: NameId, value: i128) {
        let rules = self.tries.iter_mut().zip(&self.network.distincts);
        for (trie, _) in rules.filter(|(_, rule)| rule.names == [name] && rule.span == [axis]) {
            trie.skips.insert((0, value), value + 1);
            self.reserved.push((name, value));
        }
    }

    /// Releases a value. False if it was not reserved.
    pub(super) fn claim(&mut self, name: NameId, value: i128) -> bool {
        self.reserved.extract_if(.., |it| *it == (name, value)).count() > 0
    }

    /// `from` if it is free. Otherwise a greater value, before which none is free.
    #[inline]
    pub(super) fn skip_used(&mut self, name: NameId, from: i128) -> i128 {
        let rules = self.network.distincts_of[name].iter();
        rules.fold(from, |free, &id| self.tries[id].next_free(free))
    }
}

#[derive(Clone, Default)]
struct Trie {
    /// For a prefix and a used value, a greater value up to which all are used.
    skips: FxHashMap<(u64, i128), i128>,
    /// A hash of the current tuple's values so far.
    prefix: u64,
    /// The last of those values, with the prefix before it.
    last: Option<(u64, i128)>,
}

impl Trie {
    /// Forbids all further tuples with the current prefix. False if the prefix is empty.
    fn close(&mut self) -> bool {
        self.last.take().map(|last| self.skips.entry(last).or_insert(last.1 + 1)).is_some()
    }

    fn next_free(&mut self, from: i128) -> i128 {
        let mut free = from;
        while let Some(&next) = self.skips.get(&(self.prefix, free)) {
            free = next;
        }
        let mut at = from;
        while at != free {
            at = self.skips.insert((self.prefix, at), free).unwrap_or(free);
        }
        free
    }
}
