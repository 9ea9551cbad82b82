//! Closes the gaps that a cut leaves.

use std::collections::BTreeMap;

use super::{Cut, Repair};
use crate::choice::structure::links::{Link, Role};
use crate::choice::structure::{Axis, AxisKind, Cell, Document, Item, ROOT, Value};

impl Cut<'_> {
    pub(super) fn renumbered(mut self, heirs: &[Item], links: &[Link]) -> Option<Document> {
        let (before, survives) = (self.before, self.survivors());
        self.cells.retain(|cell| survives[cell.item as usize] && survives[cell.column as usize]);
        self.move_entries();
        self.cells.shrink_to_fit();

        // For each item, the number of survivors before it.
        let mut numbers = vec![0; survives.len() + 1];
        (0..survives.len())
            .for_each(|item| numbers[item + 1] = numbers[item] + Item::from(survives[item]));
        let mut axes = before.axes.clone();
        for axis in &mut axes {
            let items = axis.items();
            axis.start = numbers[items.start as usize];
            axis.len = numbers[items.end as usize] - axis.start;
            if let AxisKind::Copy { within, .. } = &mut axis.kind {
                *within = numbers[*within as usize];
            }
            let is_emptied =
                axis.len == 0 && !items.is_empty() && survives[before.owner(items.start) as usize];
            // A graph often may have no edges. Other empty lists are a common hole in validators.
            let is_edge = |link: &Link| {
                items.contains(&link.record)
                    && before.relation_of(link).is_some_and(|pairs| pairs.are_edges)
            };
            if is_emptied
                && matches!(axis.kind, AxisKind::Plain | AxisKind::Cases)
                && !(self.repair == Repair::Loose && links.iter().any(is_edge))
            {
                return None;
            }
        }
        self.renumber_indices(&axes, heirs, &numbers)?;
        for cell in &mut self.cells {
            (cell.item, cell.column) = (numbers[cell.item as usize], numbers[cell.column as usize]);
        }

        let items = || (0..survives.len()).filter(|&item| survives[item]);
        Some(Document {
            source: before.source.clone(),
            cells: self.cells,
            axes,
            fields: before.fields.clone(),
            relations: before.relations.clone(),
            owners: items().map(|item| numbers[self.owners[item] as usize]).collect(),
            names: items().map(|item| before.names[item]).collect(),
        })
    }

    /// Puts each entry that has a new owner at the end of that owner's row.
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
            if cell.value == Value::Gap {
                self.cells.extend(moved.remove(&cell.item).into_iter().flatten());
            }
            self.cells.push(cell);
        }
    }

    /// `None` if one points into an empty list.
    fn renumber_indices(&mut self, axes: &[Axis], heirs: &[Item], numbers: &[Item]) -> Option<()> {
        let (before, mut labels) = (self.before, BTreeMap::<_, Vec<_>>::new());
        for place in 0..self.cells.len() {
            let Cell { value: Value::Index { item, axis, field }, item: record, .. } =
                self.cells[place]
            else {
                continue;
            };
            let (left, heir) = (axes[axis as usize], heirs[item as usize]);
            let (position, last) = (item - before.axis(axis).start, left.len.checked_sub(1)?);
            let target = match (before.field(field).role, self.repair) {
                (Role::Bound, Repair::Prune) => left.start + position.min(last),
                (Role::Label { .. }, Repair::Prune | Repair::Contract) => {
                    labels.entry((axis, field)).or_default().push((position, place));
                    continue;
                }
                (Role::Parent, _) if heir == record && before.field(field).nobody.is_some() => ROOT,
                _ => numbers[heir as usize].max(left.start),
            };
            self.point(place, target);
        }
        // Labels stay as they are if they still fit, and otherwise keep their order.
        for ((axis, _), mut labels) in labels {
            let left = axes[axis as usize];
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
