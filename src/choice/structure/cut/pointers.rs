//! Repairs child pointers (binary trees) and successor pointers (permutations) after a cut.

use std::collections::BTreeMap;

use super::{Cut, Repair};
use crate::choice::structure::links::{IndexLink, IndexRole};
use crate::choice::structure::spanning_forest::{Forest, Lists};
use crate::choice::structure::{Item, ROOT};

impl Cut<'_> {
    /// Replaces a dropped child with one surviving subtree below it, and drops the others there.
    pub(super) fn splice_children(&mut self, links: &[IndexLink]) {
        let links = links.iter().filter(|link| link.role == IndexRole::Child);
        if links.clone().next().is_none() {
            return;
        }
        let pairs = links.clone().map(|link| (link.ends[0], (link.ends[1], link.cells.1)));
        let children = Lists::new(self.owners.len(), pairs);
        let mut is_root = vec![false; self.owners.len()];
        links.clone().for_each(|link| is_root[link.ends[0] as usize] = true);
        links.clone().for_each(|link| is_root[link.ends[1] as usize] = false);
        let (mut stack, mut new_children) =
            (Vec::<(Item, usize)>::new(), vec![ROOT; self.cells.len()]);
        for root in (0..is_root.len()).filter(|&item| is_root[item]) {
            self.is_kept[root] = true;
            stack.extend(children.of(root as Item));
        }
        while let Some((vertex, cell)) = stack.pop() {
            let is_kept = &mut self.is_kept[vertex as usize];
            *is_kept &= new_children[cell] == ROOT;
            new_children[cell] = if *is_kept { vertex } else { new_children[cell] };
            let place = |&(child, own): &(Item, usize)| (child, if *is_kept { own } else { cell });
            stack.extend(children.of(vertex).iter().map(place));
        }
        links.for_each(|link| self.point(link.cells.1, new_children[link.cells.1]));
    }

    /// Under `Merge`, skips dropped items in a permutation's cycles: without `b`, the cycle `a -> b
    /// -> c` becomes `a -> c`.
    pub(super) fn follow_successors(&mut self, links: &[IndexLink]) {
        let mut by_field = BTreeMap::<_, Vec<_>>::new();
        for link in links.iter().filter(|_| self.repair == Repair::Merge) {
            if link.role == (IndexRole::Label { may_be_successor: true }) {
                by_field.entry(link.field).or_default().push(link);
            }
        }
        for links in by_field.values() {
            let successors = Forest::new(self.owners.len(), links.iter().map(|link| link.ends));
            let redirects = successors.redirects(&self.survivors());
            for link in links {
                self.point(link.cells.1, redirects[link.ends[1] as usize]);
            }
        }
    }
}
