//! The last step of a cut: removes the dropped cells, and renumbers items and indices.

use std::collections::BTreeMap;

use super::{Cut, Repair};
use crate::choice::structure::links::{IndexLink, IndexRole};
use crate::choice::structure::{Cell, Dim, DimKind, Document, Item, ROOT, Value};

impl Cut<'_> {
    pub(super) fn renumbered(
        mut self,
        redirects: &[Item],
        links: &[IndexLink],
    ) -> Option<Document> {
        let (before, survives) = (self.before, self.survivors());
        self.cells.retain(|cell| survives[cell.item as usize] && survives[cell.column as usize]);
        self.move_entries();
        self.cells.shrink_to_fit();

        // For each item, the number of survivors before it.
        let mut numbers = vec![0; survives.len() + 1];
        (0..survives.len())
            .for_each(|item| numbers[item + 1] = numbers[item] + Item::from(survives[item]));
        let mut dims = before.dims.clone();
        for dim in &mut dims {
            let items = dim.items();
            dim.start = numbers[items.start as usize];
            dim.len = numbers[items.end as usize] - dim.start;
            if let DimKind::Copy { within, .. } = &mut dim.kind {
                *within = numbers[*within as usize];
            }
            let is_emptied =
                dim.len == 0 && !items.is_empty() && survives[before.owner(items.start) as usize];
            // Only an edge list may become empty. Validators often wrongly accept empty lists.
            let is_edge = |link: &IndexLink| items.contains(&link.record) && before.is_edge(link);
            if is_emptied
                && matches!(dim.kind, DimKind::Plain | DimKind::Cases)
                && !(self.repair == Repair::Loose && links.iter().any(is_edge))
            {
                return None;
            }
        }
        self.renumber_indices(&dims, redirects, &numbers)?;
        for cell in &mut self.cells {
            (cell.item, cell.column) = (numbers[cell.item as usize], numbers[cell.column as usize]);
        }

        let items = || (0..survives.len()).filter(|&item| survives[item]);
        Some(Document {
            source: before.source.clone(),
            cells: self.cells,
            dims,
            fields: before.fields.clone(),
            groups: before.groups.clone(),
            owners: items().map(|item| numbers[self.owners[item] as usize]).collect(),
            ids: items().map(|item| before.ids[item]).collect(),
        })
    }

    /// Moves each adjacency-list entry whose vertex was merged to the end of its new vertex's row.
    fn move_entries(&mut self) {
        let has_moved = |item: Item| self.owners[item as usize] != self.before.owner(item);
        let mut moved = BTreeMap::<_, Vec<_>>::new();
        for cell in self.cells.extract_if(.., |cell| has_moved(cell.item)) {
            moved.entry(self.owners[cell.item as usize]).or_default().push(cell);
        }
        if moved.is_empty() {
            return;
        }
        for cell in std::mem::take(&mut self.cells) {
            if cell.value == Value::ListEnd {
                self.cells.extend(moved.remove(&cell.item).into_iter().flatten());
            }
            self.cells.push(cell);
        }
    }

    /// `None` if an index would point into an empty list.
    fn renumber_indices(
        &mut self,
        dims: &[Dim],
        redirects: &[Item],
        numbers: &[Item],
    ) -> Option<()> {
        let (before, mut labels) = (self.before, BTreeMap::<_, Vec<_>>::new());
        for place in 0..self.cells.len() {
            let Cell { value: Value::Index { item, dim, field }, item: record, .. } =
                self.cells[place]
            else {
                continue;
            };
            let (left, redirect) = (dims[dim as usize], redirects[item as usize]);
            let (position, last) = (item - before.dim(dim).start, left.len.checked_sub(1)?);
            let target = match (before.field(field).role, self.repair) {
                (IndexRole::Bound, Repair::Prune) => left.start + position.min(last),
                (IndexRole::Label { .. }, Repair::Prune | Repair::Contract) => {
                    labels.entry((dim, field)).or_default().push((position, place));
                    continue;
                }
                (IndexRole::Parent, _)
                    if redirect == record && before.field(field).null.is_some() =>
                {
                    ROOT
                }
                _ => numbers[redirect as usize].max(left.start),
            };
            self.point(place, target);
        }
        // Labels keep their values if all are still in range, and are otherwise replaced by ranks.
        for ((dim, _), mut labels) in labels {
            let left = dims[dim as usize];
            labels.sort_unstable();
            let fit = labels.iter().all(|&(position, _)| position < left.len);
            for (rank, equal) in (0..).zip(labels.chunk_by(|one, other| one.0 == other.0)) {
                let position = if fit { equal[0].0 } else { (left.len - 1).min(rank) };
                equal.iter().for_each(|&(_, place)| self.point(place, left.start + position));
            }
        }
        Some(())
    }
}
