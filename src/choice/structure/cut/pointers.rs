//! What a cut does to items that name their children or their successor.

use std::collections::BTreeMap;

use super::{Cut, Repair};
use crate::choice::structure::forest::{Forest, Lists};
use crate::choice::structure::links::{Link, Role};
use crate::choice::structure::{Item, ROOT};

impl Cut<'_> {
    /// A dropped child's place goes to one of its descendants, and the others are dropped too.
    pub(super) fn splice_children(&mut self, links: &[Link]) {
        let links = links.iter().filter(|link| link.role == Role::Child);
        if links.clone().next().is_none() {
            return;
        }
        let pairs = links.clone().map(|link| (link.ends[0], (link.ends[1], link.cells.1)));
        let children = Lists::new(self.owners.len(), pairs);
        let mut is_root = vec![false; self.owners.len()];
        links.clone().for_each(|link| is_root[link.ends[0] as usize] = true);
        links.clone().for_each(|link| is_root[link.ends[1] as usize] = false);
        let (mut stack, mut claims) = (Vec::<(Item, usize)>::new(), vec![ROOT; self.cells.len()]);
        for root in (0..is_root.len()).filter(|&item| is_root[item]) {
            self.is_kept[root] = true;
            stack.extend(children.of(root as Item));
        }
        while let Some((vertex, cell)) = stack.pop() {
            let is_kept = &mut self.is_kept[vertex as usize];
            *is_kept &= claims[cell] == ROOT;
            claims[cell] = if *is_kept { vertex } else { claims[cell] };
            let place = |&(child, own): &(Item, usize)| (child, if *is_kept { own } else { cell });
            stack.extend(children.of(vertex).iter().map(place));
        }
        links.for_each(|link| self.point(link.cells.1, claims[link.cells.1]));
    }

    /// Under `Merge`, a label that names a dropped item passes to that item's own label, which
    /// keeps the cycles of a permutation.
    pub(super) fn follow_successors(&mut self, links: &[Link]) {
        let mut by_field = BTreeMap::<_, Vec<_>>::new();
        for link in links.iter().filter(|_| self.repair == Repair::Merge) {
            if link.role == (Role::Label { may_be_successor: true }) {
                by_field.entry(link.field).or_default().push(link);
            }
        }
        for links in by_field.values() {
            let successors = Forest::new(self.owners.len(), links.iter().map(|link| link.ends));
            let heirs = successors.heirs(&self.survivors());
            links.iter().for_each(|link| self.point(link.cells.1, heirs[link.ends[1] as usize]));
        }
    }
}
