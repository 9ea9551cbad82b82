//! What indices mean (positions, labels, parents, ranges, edges), and the items that they link.

use super::{DimId, Document, FieldId, Item, Value};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum IndexRole {
    /// A number that the count merely limits, such as `k` in `k <= n`.
    #[default]
    Bound,
    /// One value for each item, as in a permutation. It may point at the item's successor.
    Label {
        may_be_successor: bool,
    },
    Parent,
    /// One of a fixed number of child pointers, as in a binary tree.
    Child,
    /// Points at one item, as a query does. It is treated as a pair with equal ends. Here and
    /// below, `group` is an index into `Document::groups`.
    Position {
        group: usize,
    },
    /// One end of an edge or a range.
    End {
        group: usize,
        is_second: bool,
    },
    /// An entry in a vertex's adjacency list.
    Neighbour {
        group: usize,
    },
}

impl IndexRole {
    pub(crate) fn is_tree(self) -> bool {
        matches!(self, Self::Parent | Self::Child)
    }

    pub(crate) fn group(self) -> Option<usize> {
        match self {
            Self::Position { group } | Self::End { group, .. } | Self::Neighbour { group } => {
                Some(group)
            }
            Self::Bound | Self::Label { .. } | Self::Parent | Self::Child => None,
        }
    }
}

/// The invariants of a group of index pairs, such as an edge list. `Repair::Loose` may break them.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct PairGroup {
    /// The pairs may be the edges of a graph, which are dropped with their vertices.
    pub are_edges: bool,
    /// The pair is in no list, like `s t` in a header, so it cannot be dropped.
    pub is_scalar: bool,
    pub is_connected: bool,
    pub is_tree: bool,
    /// The first end is never after the second.
    pub is_ordered: bool,
    /// Each pair is listed both ways.
    pub is_symmetric: bool,
    pub has_loops: bool,
    pub has_repeats: bool,
}

impl PairGroup {
    pub(crate) fn may_be_ranges(self) -> bool {
        self.is_ordered && !self.is_connected
    }
}

/// Two items of one dimension that indices connect: an edge, a range, or a child and its parent.
#[derive(Clone, Copy)]
pub(crate) struct IndexLink {
    pub role: IndexRole,
    pub field: FieldId,
    pub dim: DimId,
    /// The item that holds the indices, such as a row of the edge list.
    pub record: Item,
    pub ends: [Item; 2],
    /// The cells of the two ends. The first has none if it is implicit, like `i` for `parent[i]`.
    pub cells: (Option<usize>, usize),
}

/// The pair in ascending order, so that `u v` equals `v u`.
pub(crate) fn unordered([first, second]: [Item; 2]) -> [Item; 2] {
    [first.min(second), first.max(second)]
}

impl Document {
    pub(crate) fn links(&self) -> Vec<IndexLink> {
        let mut links = Vec::new();
        // For each group and record, the cell of a first end that waits for the second.
        let mut waiting = vec![Vec::new(); self.groups.len()];
        for (place, cell) in self.cells.iter().enumerate() {
            let Value::Index { item, dim, field } = cell.value else { continue };
            let (role, record) = (self.field(field).role, cell.item);
            let first = match role {
                IndexRole::Bound => None,
                IndexRole::Position { .. } => Some((item, Some(place))),
                IndexRole::End { group, is_second: false } => {
                    waiting[group].resize(self.owners.len(), None);
                    waiting[group][record as usize] = Some((item, place as u32));
                    None
                }
                IndexRole::End { group, is_second: true } => {
                    let first = waiting[group].get_mut(record as usize).and_then(Option::take);
                    first.map(|(end, place)| (end, Some(place as usize)))
                }
                IndexRole::Label { .. }
                | IndexRole::Parent
                | IndexRole::Child
                | IndexRole::Neighbour { .. } => {
                    self.in_dim(record, dim).map(|vertex| (vertex, None))
                }
            };
            let first = first.filter(|(end, _)| self.items(dim).contains(end));
            links.extend(first.map(|(end, first)| IndexLink {
                role,
                field,
                dim,
                record,
                ends: [end, item],
                cells: (first, place),
            }));
        }
        links
    }

    pub(crate) fn group_of(&self, link: &IndexLink) -> Option<PairGroup> {
        link.role.group().map(|group| self.groups[group])
    }

    pub(crate) fn is_edge(&self, link: &IndexLink) -> bool {
        self.group_of(link).is_some_and(|pairs| pairs.are_edges)
    }

    pub(crate) fn components(&self) -> UnionFind {
        UnionFind::new(self.owners.len())
    }
}

/// Union-find.
pub(crate) struct UnionFind(Vec<Item>);

impl UnionFind {
    pub(crate) fn new(items: usize) -> Self {
        Self((0..items as Item).collect())
    }

    #[inline]
    fn find(&mut self, mut item: Item) -> Item {
        while self.0[item as usize] != item {
            let above = self.0[self.0[item as usize] as usize];
            self.0[item as usize] = above;
            item = above;
        }
        item
    }

    pub(crate) fn are_joined(&mut self, [first, second]: [Item; 2]) -> bool {
        self.find(first) == self.find(second)
    }

    /// Unites the two sets, and returns whether they were separate.
    #[inline]
    pub(crate) fn join(&mut self, ends: [Item; 2]) -> bool {
        let [first, second] = unordered([self.find(ends[0]), self.find(ends[1])]);
        self.0[second as usize] = first;
        first != second
    }
}
