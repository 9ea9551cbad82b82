//! A spanning forest of the document's graphs, which tells a cut where to reattach edges.

use std::collections::VecDeque;

use super::links::{IndexLink, IndexRole};
use super::{Document, Item, ROOT};

/// For each item its parent, or `ROOT` if it has none. Parents may form cycles.
pub(super) struct Forest(Vec<Item>);

/// For each item a list of values, all stored in one vector.
pub(super) struct Lists<T> {
    starts: Vec<u32>,
    values: Vec<T>,
}

impl<T: Copy + Default> Lists<T> {
    pub(super) fn new(items: usize, pairs: impl Iterator<Item = (Item, T)> + Clone) -> Self {
        let mut starts = vec![0; items + 2];
        pairs.clone().for_each(|(item, _)| starts[item as usize + 2] += 1);
        (2..starts.len()).for_each(|place| starts[place] += starts[place - 1]);
        let mut values = vec![T::default(); starts[items + 1] as usize];
        for (item, value) in pairs {
            let next = &mut starts[item as usize + 1];
            values[*next as usize] = value;
            *next += 1;
        }
        Self { starts, values }
    }

    pub(super) fn of(&self, item: Item) -> &[T] {
        &self.values[self.starts[item as usize] as usize..self.starts[item as usize + 1] as usize]
    }
}

impl Forest {
    /// From pairs of an item and its parent.
    pub(super) fn new(items: usize, pairs: impl Iterator<Item = [Item; 2]>) -> Self {
        let mut parents = vec![ROOT; items];
        for [item, parent] in pairs.filter(|[item, parent]| item != parent) {
            parents[item as usize] = parent;
        }
        Self(parents)
    }

    /// Takes parent and child pointers as they are, and spans each edge list breadth-first.
    pub(super) fn spanning<'l>(
        document: &Document,
        links: impl Iterator<Item = &'l IndexLink> + Clone,
    ) -> Self {
        let items = document.owners.len();
        let given =
            links.clone().filter_map(|&IndexLink { role, ends: [vertex, other], .. }| match role {
                IndexRole::Parent => Some([vertex, other]),
                IndexRole::Child => Some([other, vertex]),
                _ => None,
            });
        let Self(mut parents) = Self::new(items, given);
        let edges = links.filter(|link| document.is_edge(link)).map(|link| link.ends);
        if edges.clone().next().is_none() {
            return Self(parents);
        }

        let both_ways =
            edges.clone().flat_map(|[first, second]| [(first, second), (second, first)]);
        let neighbours = Lists::new(items, both_ways);
        let mut is_on_side = vec![[false; 2]; items];
        edges.for_each(|ends| (0..2).for_each(|side| is_on_side[ends[side] as usize][side] = true));
        let (mut is_seen, mut queue) = (vec![false; items], VecDeque::new());
        for dim in &document.dims {
            // If all edges point one way, only the root is missing from one side.
            let root = [1, 0].into_iter().find_map(|side| {
                let mut missing = dim.items().filter(|&item| !is_on_side[item as usize][side]);
                missing.next().filter(|_| missing.next().is_none())
            });
            for root in root.into_iter().chain(dim.items()) {
                queue.extend((!is_seen[root as usize]).then_some(root));
                is_seen[root as usize] = true;
                while let Some(vertex) = queue.pop_front() {
                    for &next in neighbours.of(vertex) {
                        if !std::mem::replace(&mut is_seen[next as usize], true) {
                            parents[next as usize] = vertex;
                            queue.push_back(next);
                        }
                    }
                }
            }
        }
        Self(parents)
    }

    /// For each item, the kept one that replaces it: the nearest kept ancestor, or else one of the
    /// topmost kept descendants. `ROOT` if its whole tree is dropped.
    pub(super) fn redirects(&self, is_kept: &[bool]) -> Vec<Item> {
        let Self(parents) = self;
        let (mut tops, mut path) = (vec![ROOT; parents.len()], Vec::new());
        for start in 1..parents.len() {
            let mut at = start;
            while tops[at] == ROOT {
                tops[at] = at as Item;
                path.push(at);
                if !is_kept[at] && parents[at] != ROOT {
                    at = parents[at] as usize;
                }
            }
            let top = tops[at];
            path.drain(..).for_each(|item| tops[item] = top);
        }
        let mut stand_ins: Vec<_> =
            (0..).zip(is_kept).map(|(item, &is_kept)| if is_kept { item } else { ROOT }).collect();
        for item in (1..parents.len()).filter(|&item| is_kept[item] && parents[item] != ROOT) {
            let stand_in = &mut stand_ins[tops[parents[item] as usize] as usize];
            if *stand_in == ROOT {
                *stand_in = item as Item;
            }
        }
        tops.into_iter().map(|top| stand_ins[top as usize]).collect()
    }

    /// Each item's position in a depth-first walk, where a range is mostly whole subtrees. Items in
    /// no tree come last.
    pub(super) fn preorder(&self) -> Vec<u32> {
        let Self(parents) = self;
        let pairs = (0..).zip(parents).skip(1).map(|(item, &parent)| (parent, item));
        let children = Lists::<Item>::new(parents.len(), pairs);
        let roots = children.of(ROOT).iter().rev().filter(|&&root| !children.of(root).is_empty());
        let (mut stack, mut places) = (Vec::from_iter(roots), vec![u32::MAX; parents.len()]);
        for place in 0.. {
            let Some(&item) = stack.pop() else { break };
            places[item as usize] = place;
            stack.extend(children.of(item).iter().rev());
        }
        places
    }
}
