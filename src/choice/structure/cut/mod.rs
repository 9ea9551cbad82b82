//! A cut drops items from a document, then repairs the counts and indices that depended on them.

mod graphs_and_ranges;
mod pointers;
mod renumber;

use super::links::IndexLink;
use super::spanning_forest::Forest;
use super::{Cell, Dim, DimKind, Document, Item, ROOT, Value};

/// How to repair an index that points at a dropped item. The item is often a vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Repair {
    /// Drop the vertex's edges, except those that keep the graph connected. Labels, such as a
    /// permutation's values, keep only their relative order.
    Prune,
    /// Point it at a neighbour in the graph, so that paths and cycles get shorter.
    Contract,
    /// Point it at the next item, so that ranges get narrower and vertices merge.
    Merge,
    /// Like `Merge`, but allow self-loops, repeated edges, a disconnected graph and empty rows.
    Loose,
}

struct Cut<'a> {
    before: &'a Document,
    repair: Repair,
    /// For each item: it is not dropped itself. It survives only if its owner does too.
    is_kept: Vec<bool>,
    cells: Vec<Cell>,
    owners: Vec<Item>,
}

impl Document {
    /// A copy without these items. `None` if there are none, or if the rest cannot be repaired.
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
        let mut redirects = cut.redirects(&links);
        // Edges are repaired first, since a query may refer to an edge.
        for are_edges in [true, false] {
            let is_due = |link: &&IndexLink| {
                self.group_of(link).is_some_and(|pairs| pairs.are_edges == are_edges)
            };
            if links.iter().any(|link| is_due(&link)) {
                cut.repair_pairs(links.iter().filter(is_due), &redirects)?;
                let nearest = cut.nearest(&cut.survivors());
                redirects.iter_mut().for_each(|redirect| *redirect = nearest[*redirect as usize]);
            }
        }
        cut.follow_successors(&links);
        cut.renumbered(&redirects, &links)
    }
}

impl Cut<'_> {
    fn survivors(&self) -> Vec<bool> {
        let mut survives = self.is_kept.clone();
        for dim in self.before.dims.iter().filter(|dim| dim.len > 0) {
            let mut surplus = 0;
            if let DimKind::Copy { skipped, within } = dim.kind {
                let first = self.owners[dim.start as usize];
                surplus = (first - skipped..first).filter(|&item| !survives[item as usize]).count();
                surplus = if survives[within as usize] { surplus } else { usize::MAX };
            }
            for item in dim.items().map(|item| item as usize) {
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
            |dim: &&Dim| matches!(dim.kind, DimKind::Entries { rows_may_be_empty: false, .. });
        let dims = self.before.dims.iter().filter(is_full);
        for dim in dims.filter(|_| self.repair != Repair::Loose) {
            let mut entries = Vec::from_iter(dim.items().map(|item| item as usize));
            entries.sort_by_key(|&entry| self.owners[entry]);
            for row in entries.chunk_by(|&one, &other| self.owners[one] == self.owners[other]) {
                self.is_kept[row[0]] |= !row.iter().any(|&entry| self.is_kept[entry]);
            }
        }
    }

    /// Points the index in `cell` at `target`. `ROOT` writes the field's null value, such as -1.
    fn point(&mut self, cell: usize, target: Item) {
        let value = &mut self.cells[cell].value;
        let Value::Index { dim, field, .. } = *value else { return };
        match self.before.field(field).null {
            _ if target != ROOT => *value = Value::Index { item: target, dim, field },
            Some(units) => *value = Value::Number { units, decimals: 0, field },
            None => {}
        }
    }

    /// For each item, the next survivor in its dimension, or else the last, or else `ROOT`.
    fn nearest(&self, survives: &[bool]) -> Vec<Item> {
        let mut nearest = vec![ROOT; survives.len()];
        for dim in &self.before.dims {
            let mut next = dim.items().rfind(|&item| survives[item as usize]).unwrap_or(ROOT);
            for item in dim.items().rev() {
                next = if survives[item as usize] { item } else { next };
                nearest[item as usize] = next;
            }
        }
        nearest
    }

    /// Whether the link's dropped ends are redirected to an ancestor, rather than to the next item.
    fn follows_the_graph(&self, link: &IndexLink) -> bool {
        let group = self.before.group_of(link);
        match self.repair {
            Repair::Prune | Repair::Contract => group.is_none_or(|pairs| pairs.are_edges),
            Repair::Merge => group.is_none_or(|pairs| pairs.is_tree),
            Repair::Loose => false,
        }
    }

    /// For each item, the survivor that indices to it now point at. `ROOT` if none is left.
    fn redirects(&self, links: &[IndexLink]) -> Vec<Item> {
        let survives = self.survivors();
        let nearest = self.nearest(&survives);
        let links = links.iter().filter(|link| self.follows_the_graph(link));
        if links.clone().next().is_none() {
            return nearest;
        }
        let in_graph = Forest::spanning(self.before, links).redirects(&survives);
        let or_nearest = |(redirect, nearest)| if redirect == ROOT { nearest } else { redirect };
        in_graph.into_iter().zip(nearest).map(or_nearest).collect()
    }
}
