//! Plans cuts: which dimensions are worth cutting, in what order, and with which repair.

use std::cell::OnceCell;
use std::cmp::Reverse;

use super::links::{IndexRole, PairGroup};
use super::spanning_forest::Forest;
use super::{DimId, DimKind, Document, Item, ROOT, Repair, Value};

/// Items that queries point at are spared by a cut if there are at most this many.
const FEW_QUERIED: usize = 8;

/// Computed for one document. Its methods must be passed that same document.
pub(crate) struct CutPlan {
    dim_stats: Vec<DimStats>,
    /// The dimensions that can be cut, those with the most cells first.
    pub dims: Vec<DimId>,
    /// For each item: an index points at it; a query does, or it holds a unique letter.
    is_referenced: Vec<bool>,
    is_queried: Vec<bool>,
    preorder: OnceCell<Vec<u32>>,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct DimStats {
    /// The number of cells that depend on the dimension.
    pub weight: usize,
    /// Indices point into it.
    pub is_target: bool,
    /// Its items hold indices into another dimension.
    pub holds_indices: bool,
    pub holds_queries: bool,
    pub is_edges: bool,
    /// Its items are the vertices of a graph, and not mere positions.
    is_vertices: bool,
    has_positions: bool,
}

impl DimStats {
    /// The repairs for a cut down to a few items, the more promising one first.
    pub(crate) fn sample_repairs(&self) -> &'static [Repair] {
        match (self.is_target, self.has_positions && !self.is_vertices) {
            (false, _) => &[Repair::Prune],
            (true, false) => &[Repair::Prune, Repair::Merge],
            (true, true) => &[Repair::Merge, Repair::Prune],
        }
    }

    /// The repairs for a smaller cut, which should keep most of the input's meaning.
    pub(crate) fn repairs(&self) -> &'static [Repair] {
        if self.is_vertices { &[Repair::Prune, Repair::Contract] } else { self.sample_repairs() }
    }
}

impl CutPlan {
    pub(crate) fn of(document: &Document) -> Self {
        let items = document.owners.len();
        let mut dim_stats = vec![DimStats::default(); document.dims.len()];
        let (mut weights, mut is_referenced) = (vec![0; items], vec![false; items]);
        let (mut holds, mut is_queried) = (vec![[false; 3]; items], vec![false; items]);
        for cell in &document.cells {
            weights[cell.item as usize] += 1;
            weights[cell.column as usize] += 1;
            let Value::Index { item, dim, field } = cell.value else { continue };
            let (stats, role) = (&mut dim_stats[dim as usize], document.field(field).role);
            let group = role.group().map(|group| document.groups[group]);
            let is_edge = group.is_some_and(|pairs| pairs.are_edges);
            let may_be_range = group.is_some_and(PairGroup::may_be_ranges);
            is_referenced[item as usize] |= role != IndexRole::Bound;
            let is_query = group.is_some() && (!is_edge || may_be_range);
            is_queried[item as usize] |= is_query;
            stats.is_target = true;
            stats.weight += usize::from(is_edge);
            stats.is_vertices |= (is_edge && !may_be_range) || role.is_tree();
            stats.has_positions |= group.is_some() || role == IndexRole::Bound;
            if document.in_dim(cell.item, dim) != Some(cell.item) {
                holds[cell.item as usize] = [true, is_query, is_edge];
            }
        }
        for (dim, stats) in
            document.dims.iter().zip(&mut dim_stats).rev().filter(|(dim, _)| dim.len > 0)
        {
            for item in dim.items() {
                let (weight, [holds_indices, holds_queries, is_edge]) =
                    (weights[item as usize], holds[item as usize]);
                weights[document.owner(item) as usize] += weight;
                stats.weight += weight;
                stats.holds_indices |= holds_indices;
                stats.holds_queries |= holds_queries;
                stats.is_edges |= is_edge;
            }
            if let DimKind::Copy { within, .. } = dim.kind {
                weights[within as usize] += stats.weight;
            }
        }
        unique_letters(document).for_each(|item| is_queried[item as usize] = true);
        let can_be_cut = |&id: &DimId| {
            let (dim, stats) = (document.dim(id), dim_stats[id as usize]);
            let is_derived = matches!(dim.kind, DimKind::Copy { .. } | DimKind::TreeEdges);
            dim.len > 0 && !is_derived && (stats.weight > 0 || stats.is_target)
        };
        let mut dims = Vec::from_iter((0..dim_stats.len() as DimId).filter(can_be_cut));
        dims.sort_by_key(|&dim| Reverse(dim_stats[dim as usize].weight));
        Self { dim_stats, dims, is_referenced, is_queried, preorder: OnceCell::new() }
    }

    pub(crate) fn stats(&self, dim: DimId) -> DimStats {
        self.dim_stats[dim as usize]
    }

    /// The repairs for cutting all dimensions at once, the more promising one first.
    pub(crate) fn repairs(&self) -> &'static [Repair] {
        let target = self.dims.iter().map(|&dim| self.stats(dim)).find(|dim| dim.is_target);
        target.unwrap_or_default().sample_repairs()
    }

    /// The items that no index points at.
    pub(crate) fn unreferenced(&self, document: &Document, dim: DimId) -> Vec<Item> {
        document.items(dim).filter(|&item| !self.is_referenced[item as usize]).collect()
    }

    /// The items, ordered so that each subtree is contiguous.
    pub(crate) fn order(&self, document: &Document, dim: DimId, repair: Repair) -> Vec<Item> {
        let mut items = Vec::from_iter(document.items(dim));
        if repair != Repair::Merge && self.stats(dim).is_target {
            let walk = || Forest::spanning(document, document.links().iter()).preorder();
            let preorder = self.preorder.get_or_init(walk);
            items.sort_by_key(|&item| preorder[item as usize]);
        }
        items
    }

    /// Like `order`, but without the items that queries point at, if those are few.
    pub(crate) fn droppable(&self, document: &Document, dim: DimId, repair: Repair) -> Vec<Item> {
        let mut items = self.order(document, dim, repair);
        let queried = items.iter().filter(|&&item| self.is_queried[item as usize]).count();
        if queried <= FEW_QUERIED.min(items.len() / 2) {
            items.retain(|&item| !self.is_queried[item as usize]);
        }
        items
    }

    /// The items to drop so that about `size` stay (in each row, if it is jagged). The first ones
    /// stay, unless indices are merged: then evenly spaced ones do, so that the indices scale.
    pub(crate) fn excess(
        &self,
        document: &Document,
        dim: DimId,
        size: usize,
        repair: Repair,
    ) -> Vec<Item> {
        let mut items = self.droppable(document, dim, repair);
        if let DimKind::Entries { .. } = document.dim(dim).kind {
            let rows = items.chunk_by(|&one, &other| document.owner(one) == document.owner(other));
            return rows.flat_map(|row| row.iter().skip(size).copied()).collect();
        }
        if repair == Repair::Prune || !self.stats(dim).is_target {
            return items.split_off(size.min(items.len()));
        }
        let (length, mut places) = (items.len(), 0..);
        items.retain(|_| {
            places.next().is_some_and(|place| place * size / length == (place + 1) * size / length)
        });
        items
    }

    /// A small input of the same format, with each dimension cut to `size_of(dim)` items.
    pub(crate) fn sample(
        &self,
        document: &Document,
        size_of: impl Fn(DimId) -> usize,
        repair: Repair,
    ) -> Option<Document> {
        // Pruning vertices leaves few edges anyway, and cutting the edges too might leave none.
        let is_cut = |&&dim: &&DimId| {
            let is_free_text =
                matches!(document.dim(dim).kind, DimKind::Entries { are_counted: false, .. });
            !(is_free_text || (repair == Repair::Prune && self.stats(dim).is_edges))
        };
        let dims = self.dims.iter().filter(is_cut);
        document
            .without(dims.flat_map(|&dim| self.excess(document, dim, size_of(dim), repair)), repair)
    }
}

/// The items with a letter that occurs only once among many, such as the `S` in a maze.
fn unique_letters(document: &Document) -> impl Iterator<Item = Item> {
    let mut letters = [(0usize, [ROOT; 2]); 128];
    for cell in &document.cells {
        if let Value::Letter { letter, .. } = cell.value
            && let Some((count, items)) = letters.get_mut(letter as usize)
        {
            (*count, *items) = (*count + 1, [cell.item, cell.column]);
        }
    }
    let counts = letters.iter().map(|(count, _)| *count).filter(|count| *count > 0);
    let are_many = counts.clone().count() <= FEW_QUERIED && counts.sum::<usize>() > FEW_QUERIED;
    let items = letters
        .into_iter()
        .filter(move |(count, _)| are_many && *count == 1)
        .flat_map(|(_, items)| items);
    items.flat_map(|item| document.with_owners(item))
}
