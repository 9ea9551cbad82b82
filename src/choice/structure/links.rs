//! What indices stand for: positions, labels, parents, ranges and edges.

use super::{AxisId, Document, FieldId, Item, Value};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Role {
    /// A number that the count only limits, as `k <= n`.
    #[default]
    Bound,
    /// A value that each item of the axis has, as in a permutation. It may name a successor.
    Label {
        may_be_successor: bool,
    },
    Parent,
    /// One of a fixed number, as in a binary tree.
    Child,
    /// Names one item, as a query does. It is a pair with equal ends, in the relation with this
    /// index.
    Position {
        relation: usize,
    },
    /// One of a pair.
    End {
        relation: usize,
        is_second: bool,
    },
    /// An entry of a vertex's own row.
    Neighbour {
        relation: usize,
    },
}

impl Role {
    pub(crate) fn relation(self) -> Option<usize> {
        match self {
            Self::Position { relation }
            | Self::End { relation, .. }
            | Self::Neighbour { relation } => Some(relation),
            Self::Bound | Self::Label { .. } | Self::Parent | Self::Child => None,
        }
    }
}

/// What holds for all pairs of indices in one place of the format. A careful cut keeps it so.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Relation {
    /// They may be the edges of a graph, which go with their ends.
    pub are_edges: bool,
    /// The pair stands alone, so it cannot be dropped.
    pub is_single: bool,
    pub is_connected: bool,
    pub is_tree: bool,
    /// The first end is never after the second.
    pub is_ordered: bool,
    /// Each pair is listed both ways.
    pub is_symmetric: bool,
    pub has_loops: bool,
    pub has_repeats: bool,
}

impl Relation {
    pub(crate) fn may_be_ranges(self) -> bool {
        self.is_ordered && !self.is_connected
    }
}

/// Two items of one axis that some cells tie together.
#[derive(Clone, Copy)]
pub(crate) struct Link {
    pub role: Role,
    pub field: FieldId,
    pub axis: AxisId,
    /// The item that holds the cells.
    pub record: Item,
    pub ends: [Item; 2],
    /// An end has none if it is the item whose row this is.
    pub cells: (Option<usize>, usize),
}

/// Equal for a pair and its mirror image.
pub(crate) fn unordered([first, second]: [Item; 2]) -> [Item; 2] {
    [first.min(second), first.max(second)]
}

impl Document {
    pub(crate) fn links(&self) -> Vec<Link> {
        let mut links = Vec::new();
        // For each relation and record, the cell of a first end that waits for the second.
        let mut waiting = vec![Vec::new(); self.relations.len()];
        for (place, cell) in self.cells.iter().enumerate() {
            let Value::Index { item, axis, field } = cell.value else { continue };
            let (role, record) = (self.field(field).role, cell.item);
            let first = match role {
                Role::Bound => None,
                Role::Position { .. } => Some((item, Some(place))),
                Role::End { relation, is_second: false } => {
                    waiting[relation].resize(self.owners.len(), None);
                    waiting[relation][record as usize] = Some((item, place as u32));
                    None
                }
                Role::End { relation, is_second: true } => {
                    let first = waiting[relation].get_mut(record as usize).and_then(Option::take);
                    first.map(|(end, place)| (end, Some(place as usize)))
                }
                Role::Label { .. } | Role::Parent | Role::Child | Role::Neighbour { .. } => {
                    self.on_axis(record, axis).map(|vertex| (vertex, None))
                }
            };
            let first = first.filter(|(end, _)| self.axis(axis).items().contains(end));
            links.extend(first.map(|(end, first)| Link {
                role,
                field,
                axis,
                record,
                ends: [end, item],
                cells: (first, place),
            }));
        }
        links
    }

    pub(crate) fn relation_of(&self, link: &Link) -> Option<Relation> {
        link.role.relation().map(|relation| self.relations[relation])
    }

    pub(crate) fn components(&self) -> Components {
        Components::new(self.owners.len())
    }
}

/// Disjoint sets.
pub(crate) struct Components(Vec<Item>);

impl Components {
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

    /// Whether the two were apart.
    #[inline]
    pub(crate) fn join(&mut self, ends: [Item; 2]) -> bool {
        let [first, second] = unordered([self.find(ends[0]), self.find(ends[1])]);
        self.0[second as usize] = first;
        first != second
    }
}
