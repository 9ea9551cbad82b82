//! Repairs edges, ranges and queries after a cut, so that a connected or simple graph stays so.

use std::collections::HashSet;

use super::{Cut, Repair};
use crate::choice::structure::links::{IndexLink, PairGroup, unordered};
use crate::choice::structure::{Item, ROOT};

impl Cut<'_> {
    /// Redirects each pair's ends, and drops unwanted pairs. `None` if a scalar pair must go.
    pub(super) fn repair_pairs<'l>(
        &mut self,
        links: impl Iterator<Item = &'l IndexLink> + Clone,
        redirects: &[Item],
    ) -> Option<()> {
        let (document, survives) = (self.before, self.survivors());
        let is_strict = self.repair != Repair::Loose;
        let pairs = links.filter(|link| redirects[link.ends[0] as usize] != ROOT);
        let pairs = pairs.filter_map(|link| Some((link, document.group_of(link)?)));
        // An edge that is listed in both directions is dropped in both.
        let unwanted = pairs
            .clone()
            .filter(|(link, pairs)| pairs.is_symmetric && !self.is_kept[link.record as usize]);
        let unwanted: HashSet<_> = unwanted.map(|(link, _)| unordered(link.ends)).collect();
        let (wanted, optional): (Vec<_>, Vec<_>) = pairs.partition(|(link, group)| {
            let is_whole = link.ends.iter().all(|&end| survives[end as usize]);
            let is_wanted = self.is_kept[link.record as usize]
                && (link.cells.0.is_none() || survives[link.record as usize])
                && !(group.is_symmetric && unwanted.contains(&unordered(link.ends)));
            is_wanted && (is_whole || self.repair != Repair::Prune || !group.are_edges)
        });
        let previous = (0..).zip(&survives).scan(ROOT, |last, (item, &survives)| {
            *last = if survives { item } else { *last };
            Some(*last)
        });
        let previous = Vec::from_iter(previous);
        let moved = |cut: &Self, link: &IndexLink, group: PairGroup| {
            let [first, second] = link.ends.map(|end| redirects[end as usize]);
            match group.is_ordered {
                false => [first, second],
                true if cut.follows_the_graph(link) || second == link.ends[1] => {
                    unordered([first, second])
                }
                // A range shrinks inwards from both ends.
                true => [first, previous[link.ends[1] as usize].max(first)],
            }
        };

        let (mut components, mut seen) = (document.components(), HashSet::new());
        for (link, group) in wanted {
            let ends = moved(self, link, group);
            let key = (link.role.group(), if group.is_symmetric { ends } else { unordered(ends) });
            let breaks_a_rule = (ends[0] == ends[1] && !group.has_loops)
                || (!group.has_repeats && !seen.insert(key));
            match is_strict && breaks_a_rule {
                true if group.is_scalar => return None,
                true => self.is_kept[link.record as usize] = false,
                false => self.place(link, ends),
            }
            if group.is_connected {
                components.join(ends);
            }
        }
        // A pair that was to be dropped stays after all if the graph would fall apart without it.
        let mut bridges = HashSet::new();
        for (link, group) in optional.into_iter().filter(|(_, group)| !group.is_scalar) {
            let (ends, original) = (moved(self, link, group), unordered(link.ends));
            let is_bridge = is_strict && group.is_connected && components.join(ends);
            let stays = is_bridge || bridges.remove(&original);
            bridges.extend((is_bridge && group.is_symmetric).then_some(original));
            self.is_kept[link.record as usize] = stays;
            if stays {
                self.place(link, ends);
            }
        }
        Some(())
    }

    fn place(&mut self, link: &IndexLink, ends: [Item; 2]) {
        match link.cells.0 {
            Some(cell) => self.point(cell, ends[0]),
            None => self.owners[link.record as usize] = ends[0],
        }
        self.point(link.cells.1, ends[1]);
    }
}
