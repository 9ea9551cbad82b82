//! Drops items, and repairs what depended on them.

mod pairs;
mod pointers;
mod renumber;

use super::forest::Forest;
use super::links::Link;
use super::{Axis, AxisKind, Cell, Document, Item, ROOT, Value};

/// What becomes of an index whose item is dropped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Repair {
    /// An edge goes with its end, unless the graph needs it to stay connected. Labels keep only
    /// their order.
    Prune,
    /// It passes to a neighbour in the graph, so that paths and cycles get shorter.
    Contract,
    /// It passes to the next item, so that a range closes in and vertices merge.
    Merge,
    /// The same with no care for loops, repeats, connection or empty rows.
    Loose,
}

struct Cut<'a> {
    before: &'a Document,
    repair: Repair,
    /// By its own merit. To survive, it also needs its owner.
    is_kept: Vec<bool>,
    cells: Vec<Cell>,
    owners: Vec<Item>,
}

impl Document {
    /// `None` if nothing is dropped, or if what is left cannot be repaired.
    pub(crate) fn without(
        &self,
        dropped: impl IntoIterator<Item = Item>,
        repair: Repair,
    ) -> Option<Self> {
        let mut dropped = dropped.into_iter().peekable();
        dropped.peek()?;
        let mut is_kept = vec![true; self.owners.len()];
        dropped.for_each(|item| is_kept[item as usize] = false);
        let (cells, owners) = (self.cells.clone(), self.owners.clone());
        let mut cut = Cut { before: self, repair, is_kept, cells, owners };
        let links = self.links();
        cut.keep_an_entry_in_each_row();
        cut.splice_children(&links);
        let mut heirs = cut.heirs(&links);
        // Edges come first, since a query may name one.
        for are_edges in [true, false] {
            let is_due = |link: &&Link| {
                self.relation_of(link).is_some_and(|pairs| pairs.are_edges == are_edges)
            };
            if links.iter().any(|link| is_due(&link)) {
                cut.settle_pairs(links.iter().filter(is_due), &heirs)?;
                let nearest = cut.nearest(&cut.survivors());
                heirs.iter_mut().for_each(|heir| *heir = nearest[*heir as usize]);
            }
        }
        cut.follow_successors(&links);
        cut.renumbered(&heirs, &links)
    }
}

impl Cut<'_> {
    fn survivors(&self) -> Vec<bool> {
        let mut survives = self.is_kept.clone();
        for axis in self.before.axes.iter().filter(|axis| axis.len > 0) {
            let mut surplus = 0;
            if let AxisKind::Copy { skipped, within } = axis.kind {
                let first = self.owners[axis.start as usize];
                surplus = (first - skipped..first).filter(|&item| !survives[item as usize]).count();
                surplus = if survives[within as usize] { surplus } else { usize::MAX };
            }
            for item in axis.items().map(|item| item as usize) {
                survives[item] &= survives[self.owners[item] as usize];
                if survives[item] && surplus > 0 {
                    (survives[item], surplus) = (false, surplus - 1);
                }
            }
        }
        survives
    }

    fn keep_an_entry_in_each_row(&mut self) {
        let is_full =
            |axis: &&Axis| matches!(axis.kind, AxisKind::Entries { rows_may_be_empty: false, .. });
        let axes = self.before.axes.iter().filter(is_full);
        for axis in axes.filter(|_| self.repair != Repair::Loose) {
            let mut entries = Vec::from_iter(axis.items().map(|item| item as usize));
            entries.sort_by_key(|&entry| self.owners[entry]);
            for row in entries.chunk_by(|&one, &other| self.owners[one] == self.owners[other]) {
                self.is_kept[row[0]] |= !row.iter().any(|&entry| self.is_kept[entry]);
            }
        }
    }

    /// Changes the index in a cell. `ROOT` stands for nobody.
    fn point(&mut self, cell: usize, target: Item) {
        let value = &mut self.cells[cell].value;
        let Value::Index { axis, field, .. } = *value else { return };
        match self.before.field(field).nobody {
            _ if target != ROOT => *value = Value::Index { item: target, axis, field },
            Some(units) => *value = Value::Number { units, decimals: 0, field },
            None => {}
        }
    }

    /// For each item, the next survivor on its axis, or else the last. `ROOT` if there is none.
    fn nearest(&self, survives: &[bool]) -> Vec<Item> {
        let mut nearest = vec![ROOT; survives.len()];
        for axis in &self.before.axes {
            let mut next = axis.items().rfind(|&item| survives[item as usize]).unwrap_or(ROOT);
            for item in axis.items().rev() {
                next = if survives[item as usize] { item } else { next };
                nearest[item as usize] = next;
            }
        }
        nearest
    }

    /// Whether the link's ends pass to their ancestors, and not to the next item.
    fn follows_the_graph(&self, link: &Link) -> bool {
        let relation = self.before.relation_of(link);
        match self.repair {
            Repair::Prune | Repair::Contract => relation.is_none_or(|pairs| pairs.are_edges),
            Repair::Merge => relation.is_none_or(|pairs| pairs.is_tree),
            Repair::Loose => false,
        }
    }

    /// For each item, the survivor that takes its place. `ROOT` if its whole axis is gone.
    fn heirs(&self, links: &[Link]) -> Vec<Item> {
        let survives = self.survivors();
        let nearest = self.nearest(&survives);
        let links = links.iter().filter(|link| self.follows_the_graph(link));
        if links.clone().next().is_none() {
            return nearest;
        }
        let heirs = Forest::spanning(self.before, links).heirs(&survives).into_iter();
        heirs
            .zip(nearest)
            .map(|(heir, nearest)| if heir == ROOT { nearest } else { heir })
            .collect()
    }
}
