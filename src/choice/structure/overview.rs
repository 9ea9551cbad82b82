//! Which axes of a document are worth cutting, and how each is best cut.

use std::cell::OnceCell;
use std::cmp::Reverse;

use super::forest::Forest;
use super::links::{Relation, Role};
use super::{AxisId, AxisKind, Document, Item, ROOT, Repair, Value};

/// Up to this many items that queries name are kept while the others are cut.
const FEW_NAMED: usize = 8;

/// It holds for one document, which its methods must be given.
pub(crate) struct Overview {
    summaries: Vec<Summary>,
    /// The axes that can be cut, the heaviest first.
    axes: Vec<AxisId>,
    /// For each item, whether an index names it, and whether a query does or it has a landmark.
    is_named: Vec<bool>,
    is_queried: Vec<bool>,
    preorder: OnceCell<Vec<u32>>,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Summary {
    /// The cells that depend on it.
    pub weight: usize,
    /// Indices point into it.
    pub is_target: bool,
    /// Its items hold indices into another axis.
    pub holds_indices: bool,
    pub holds_queries: bool,
    pub is_edges: bool,
    /// Its items are vertices, or else only positions.
    is_vertices: bool,
    has_positions: bool,
}

impl Summary {
    /// For a sample, the more promising one first.
    pub(crate) fn bold_repairs(&self) -> &'static [Repair] {
        match (self.is_target, self.has_positions && !self.is_vertices) {
            (false, _) => &[Repair::Prune],
            (true, false) => &[Repair::Prune, Repair::Merge],
            (true, true) => &[Repair::Merge, Repair::Prune],
        }
    }

    /// For a cut that should keep most of what the input means.
    pub(crate) fn repairs(&self) -> &'static [Repair] {
        if self.is_vertices { &[Repair::Prune, Repair::Contract] } else { self.bold_repairs() }
    }
}

impl Overview {
    pub(crate) fn of(document: &Document) -> Self {
        let items = document.owners.len();
        let mut summaries = vec![Summary::default(); document.axes.len()];
        let (mut weights, mut is_named) = (vec![0; items], vec![false; items]);
        let (mut holds, mut is_queried) = (vec![[false; 3]; items], vec![false; items]);
        for cell in &document.cells {
            weights[cell.item as usize] += 1;
            weights[cell.column as usize] += 1;
            let Value::Index { item, axis, field } = cell.value else { continue };
            let (summary, role) = (&mut summaries[axis as usize], document.field(field).role);
            let relation = role.relation().map(|relation| document.relations[relation]);
            let is_edge = relation.is_some_and(|pairs| pairs.are_edges);
            let may_be_range = relation.is_some_and(Relation::may_be_ranges);
            is_named[item as usize] |= role != Role::Bound;
            let is_query = relation.is_some() && (!is_edge || may_be_range);
            is_queried[item as usize] |= is_query;
            summary.is_target = true;
            summary.weight += usize::from(is_edge);
            summary.is_vertices |=
                (is_edge && !may_be_range) || matches!(role, Role::Parent | Role::Child);
            summary.has_positions |= relation.is_some() || role == Role::Bound;
            if document.on_axis(cell.item, axis) != Some(cell.item) {
                holds[cell.item as usize] = [true, is_query, is_edge];
            }
        }
        for (axis, summary) in
            document.axes.iter().zip(&mut summaries).rev().filter(|(axis, _)| axis.len > 0)
        {
            for item in axis.items() {
                let (weight, [holds_indices, holds_queries, is_edge]) =
                    (weights[item as usize], holds[item as usize]);
                weights[document.owner(item) as usize] += weight;
                summary.weight += weight;
                summary.holds_indices |= holds_indices;
                summary.holds_queries |= holds_queries;
                summary.is_edges |= is_edge;
            }
            if let AxisKind::Copy { within, .. } = axis.kind {
                weights[within as usize] += summary.weight;
            }
        }
        landmarks(document).for_each(|item| is_queried[item as usize] = true);
        let can_be_cut = |&id: &AxisId| {
            let (axis, summary) = (document.axis(id), summaries[id as usize]);
            let is_derived = matches!(axis.kind, AxisKind::Copy { .. } | AxisKind::TreeEdges);
            axis.len > 0 && !is_derived && (summary.weight > 0 || summary.is_target)
        };
        let mut axes = Vec::from_iter((0..summaries.len() as AxisId).filter(can_be_cut));
        axes.sort_by_key(|&axis| Reverse(summaries[axis as usize].weight));
        Self { summaries, axes, is_named, is_queried, preorder: OnceCell::new() }
    }

    pub(crate) fn summary(&self, axis: AxisId) -> Summary {
        self.summaries[axis as usize]
    }

    /// The axes that can be cut, the heaviest first.
    pub(crate) fn axes(&self) -> &[AxisId] {
        &self.axes
    }

    /// The repairs for a cut of all axes, the more promising one first.
    pub(crate) fn repairs(&self) -> &'static [Repair] {
        let target = self.axes.iter().map(|&axis| self.summary(axis)).find(|axis| axis.is_target);
        target.unwrap_or_default().bold_repairs()
    }

    /// The items that no index names.
    pub(crate) fn unnamed(&self, document: &Document, axis: AxisId) -> Vec<Item> {
        document.axis(axis).items().filter(|&item| !self.is_named[item as usize]).collect()
    }

    /// The items, with those that belong together side by side.
    pub(crate) fn order(&self, document: &Document, axis: AxisId, repair: Repair) -> Vec<Item> {
        let mut items = Vec::from_iter(document.axis(axis).items());
        if repair != Repair::Merge && self.summary(axis).is_target {
            let walk = || Forest::spanning(document, document.links().iter()).preorder();
            let preorder = self.preorder.get_or_init(walk);
            items.sort_by_key(|&item| preorder[item as usize]);
        }
        items
    }

    /// The same without the few that queries name.
    pub(crate) fn droppable(&self, document: &Document, axis: AxisId, repair: Repair) -> Vec<Item> {
        let mut items = self.order(document, axis, repair);
        let queried = items.iter().filter(|&&item| self.is_queried[item as usize]).count();
        if queried <= FEW_NAMED.min(items.len() / 2) {
            items.retain(|&item| !self.is_queried[item as usize]);
        }
        items
    }

    /// What to drop so that about `size` items stay, in each row if the axis has rows. They are
    /// the first, unless indices merge: then they are spread evenly, and the indices scale.
    pub(crate) fn beyond(
        &self,
        document: &Document,
        axis: AxisId,
        size: usize,
        repair: Repair,
    ) -> Vec<Item> {
        let mut items = self.droppable(document, axis, repair);
        if let AxisKind::Entries { .. } = document.axis(axis).kind {
            let rows = items.chunk_by(|&one, &other| document.owner(one) == document.owner(other));
            return rows.flat_map(|row| row.iter().skip(size).copied()).collect();
        }
        if repair == Repair::Prune || !self.summary(axis).is_target {
            return items.split_off(size.min(items.len()));
        }
        let (length, mut places) = (items.len(), 0..);
        items.retain(|_| {
            places.next().is_some_and(|place| place * size / length == (place + 1) * size / length)
        });
        items
    }

    /// A small input of the same kind: every axis cut to the size that `size_of` gives it.
    pub(crate) fn sample(
        &self,
        document: &Document,
        size_of: impl Fn(AxisId) -> usize,
        repair: Repair,
    ) -> Option<Document> {
        // Pruning leaves few edges anyway, and might leave none of the first.
        let is_cut = |&&axis: &&AxisId| {
            let is_free_text =
                matches!(document.axis(axis).kind, AxisKind::Entries { are_counted: false, .. });
            !(is_free_text || (repair == Repair::Prune && self.summary(axis).is_edges))
        };
        let axes = self.axes.iter().filter(is_cut);
        document.without(
            axes.flat_map(|&axis| self.beyond(document, axis, size_of(axis), repair)),
            repair,
        )
    }
}

/// The items with a letter that occurs once among many, as a maze's start does.
fn landmarks(document: &Document) -> impl Iterator<Item = Item> {
    let mut letters = [(0usize, [ROOT; 2]); 128];
    for cell in &document.cells {
        if let Value::Letter { letter, .. } = cell.value
            && let Some((count, items)) = letters.get_mut(letter as usize)
        {
            (*count, *items) = (*count + 1, [cell.item, cell.column]);
        }
    }
    let counts = letters.iter().map(|(count, _)| *count).filter(|count| *count > 0);
    let are_many = counts.clone().count() <= FEW_NAMED && counts.sum::<usize>() > FEW_NAMED;
    let items = letters
        .into_iter()
        .filter(move |(count, _)| are_many && *count == 1)
        .flat_map(|(_, items)| items);
    items.flat_map(|item| document.with_owners(item))
}
