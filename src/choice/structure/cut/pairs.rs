//! What a cut does to edges, ranges and queries.

use std::collections::HashSet;

use super::{Cut, Repair};
use crate::choice::structure::links::{Link, Relation, unordered};
use crate::choice::structure::{Item, ROOT};

impl Cut<'_> {
    /// Moves the ends of each pair, and drops those that must go. `None` if one cannot.
    pub(super) fn settle_pairs<'l>(
        &mut self,
        links: impl Iterator<Item = &'l Link> + Clone,
        heirs: &[Item],
    ) -> Option<()> {
        let (document, survives) = (self.before, self.survivors());
        let is_careful = self.repair != Repair::Loose;
        let pairs = links.filter(|link| heirs[link.ends[0] as usize] != ROOT);
        let pairs = pairs.filter_map(|link| Some((link, document.relation_of(link)?)));
        // A pair that is listed both ways goes both ways.
        let unwanted = pairs
            .clone()
            .filter(|(link, pairs)| pairs.is_symmetric && !self.is_kept[link.record as usize]);
        let unwanted: HashSet<_> = unwanted.map(|(link, _)| unordered(link.ends)).collect();
        let (firm, spare): (Vec<_>, Vec<_>) = pairs.partition(|(link, relation)| {
            let is_whole = link.ends.iter().all(|&end| survives[end as usize]);
            let is_wanted = self.is_kept[link.record as usize]
                && (link.cells.0.is_none() || survives[link.record as usize])
                && !(relation.is_symmetric && unwanted.contains(&unordered(link.ends)));
            is_wanted && (is_whole || self.repair != Repair::Prune || !relation.are_edges)
        });
        let previous = (0..).zip(&survives).scan(ROOT, |last, (item, &survives)| {
            *last = if survives { item } else { *last };
            Some(*last)
        });
        let previous = Vec::from_iter(previous);
        let moved = |cut: &Self, link: &Link, relation: Relation| {
            let [first, second] = link.ends.map(|end| heirs[end as usize]);
            match relation.is_ordered {
                false => [first, second],
                true if cut.follows_the_graph(link) || second == link.ends[1] => {
                    unordered([first, second])
                }
                // A range closes in from both sides.
                true => [first, previous[link.ends[1] as usize].max(first)],
            }
        };

        let (mut components, mut seen) = (document.components(), HashSet::new());
        for (link, relation) in firm {
            let ends = moved(self, link, relation);
            let key =
                (link.role.relation(), if relation.is_symmetric { ends } else { unordered(ends) });
            let is_odd = (ends[0] == ends[1] && !relation.has_loops)
                || (!relation.has_repeats && !seen.insert(key));
            match is_careful && is_odd {
                true if relation.is_single => return None,
                true => self.is_kept[link.record as usize] = false,
                false => self.place(link, ends),
            }
            if relation.is_connected {
                components.join(ends);
            }
        }
        // A spare pair stays only if it joins what the others leave apart.
        let mut bridges = HashSet::new();
        for (link, relation) in spare.into_iter().filter(|(_, relation)| !relation.is_single) {
            let (ends, original) = (moved(self, link, relation), unordered(link.ends));
            let is_bridge = is_careful && relation.is_connected && components.join(ends);
            let stays = is_bridge || bridges.remove(&original);
            bridges.extend((is_bridge && relation.is_symmetric).then_some(original));
            self.is_kept[link.record as usize] = stays;
            if stays {
                self.place(link, ends);
            }
        }
        Some(())
    }

    fn place(&mut self, link: &Link, ends: [Item; 2]) {
        match link.cells.0 {
            Some(cell) => self.point(cell, ends[0]),
            None => self.owners[link.record as usize] = ends[0],
        }
        self.point(link.cells.1, ends[1]);
    }
}
