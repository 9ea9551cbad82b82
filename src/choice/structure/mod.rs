//! A parsed input that knows its lists, counts and indices, so that a cut keeps it consistent.
//!
//! A *dimension* ([`Dim`]) is the set of *items* behind one count, such as the `n` days of a
//! problem. All lists with `n` entries share it. Dropping an item drops its *cells* (tokens or
//! letters) in every list, lowers the count, and renumbers the indices that point into the
//! dimension. The structure may come from a spec or from inference. Nothing here runs a program.

mod cut;
pub(crate) mod cut_plan;
pub(crate) mod index_roles;
pub(crate) mod links;
mod print;
mod spanning_forest;
mod split_words;

use std::ops::Range;
use std::sync::Arc;

pub(crate) use self::cut::Repair;
use self::links::{IndexRole, PairGroup};

/// An item's number. Those of a dimension are consecutive, and an owner precedes what it owns.
pub(crate) type Item = u32;
pub(crate) type DimId = u32;
pub(crate) type FieldId = u16;

/// The item that owns the whole input. It is in no dimension.
pub(crate) const ROOT: Item = 0;

#[derive(Clone)]
pub(crate) struct Document {
    /// The original text, which each `Span` points into.
    source: Arc<str>,
    pub cells: Vec<Cell>,
    pub dims: Vec<Dim>,
    pub fields: Vec<Field>,
    pub groups: Vec<PairGroup>,
    /// For each item, its owner: dropping a test case drops the rows that it owns.
    owners: Vec<Item>,
    /// For each item, an id that cuts do not change. The ids ascend.
    ids: Vec<u32>,
}

/// A token, letter or line break. It is dropped with `item`, or with `column` (in a matrix).
#[derive(Clone, Copy)]
pub(crate) struct Cell {
    pub value: Value,
    pub item: Item,
    pub column: Item,
}

/// The `item` and the `column` of a cell.
pub(crate) type Owners = (Item, Item);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Value {
    LineBreak,
    /// Ends the letters of a word, or the entries of a row.
    ListEnd,
    /// A keyword, such as `add` in `add x`, or an end marker. It is never edited.
    Tag(Span),
    Word {
        span: Span,
        field: FieldId,
    },
    Letter {
        letter: char,
        field: FieldId,
    },
    /// A fixed-point number: `1.25` is 125 `units` with 2 `decimals`.
    Number {
        units: i64,
        decimals: u8,
        field: FieldId,
    },
    Count {
        dim: DimId,
        formula: Formula,
        field: FieldId,
    },
    /// The number of entries that follow on the same line.
    RowLength(Formula),
    Index {
        item: Item,
        dim: DimId,
        field: FieldId,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Span {
    pub start: u32,
    pub end: u32,
}

/// A list's length in terms of its count `n`: `n + k`, `k * n` or `2^n`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Formula {
    Plus(i8),
    /// Each item is this many tokens.
    Times(u8),
    PowerOfTwo,
}

impl Formula {
    pub(crate) fn items(self, count: usize) -> Option<usize> {
        match self {
            Self::Plus(offset) => count.checked_add_signed(offset.into()),
            Self::Times(_) => Some(count),
            Self::PowerOfTwo => 1usize.checked_shl(count.try_into().ok()?),
        }
    }

    fn count(self, items: usize) -> Option<usize> {
        match self {
            Self::Plus(offset) => items.checked_add_signed(-isize::from(offset)),
            Self::Times(_) => Some(items),
            Self::PowerOfTwo => items.is_power_of_two().then(|| items.ilog2() as usize),
        }
    }

    pub(crate) fn tokens_per_item(self) -> usize {
        if let Self::Times(tokens) = self { tokens.into() } else { 1 }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Dim {
    start: Item,
    pub len: u32,
    /// Equal for the dimensions that play the same part in different test cases.
    pub family: FieldId,
    pub kind: DimKind,
}

impl Dim {
    pub(crate) fn items(&self) -> Range<Item> {
        self.start..self.start + self.len
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DimKind {
    Plain,
    /// Test cases: each item is several lines.
    Cases,
    /// Mirrors another dimension but for its first `skipped` items, as `p_2 ... p_n` does. Its
    /// items are dropped with their originals, or with `within`, such as their layer of a cube.
    Copy {
        skipped: u32,
        within: Item,
    },
    /// The `n - 1` edges of a tree, whose number follows from that of the vertices.
    TreeEdges,
    /// The entries of all rows of a jagged table, such as adjacency lists.
    Entries {
        are_counted: bool,
        rows_may_be_empty: bool,
    },
}

/// One variable of the format, such as `n` or all the `a_i`.
#[derive(Clone, Copy, Default)]
pub(crate) struct Field {
    /// It is a single value, and not part of a row or a table.
    pub is_scalar: bool,
    /// The least and the greatest value seen, in the `units` of `Value::Number`.
    pub range: Option<(i64, i64)>,
    /// For an index: the number of the first item, such as 0 or 1.
    pub base: u8,
    /// For an index: the value that points at nothing, such as -1 for a root's parent.
    pub null: Option<i64>,
    /// For an index: what it means.
    pub role: IndexRole,
}

impl Document {
    pub(crate) fn new(source: Arc<str>) -> Self {
        let (cells, dims, fields, groups) = Default::default();
        Self { source, cells, dims, fields, groups, owners: vec![ROOT], ids: vec![0] }
    }

    pub(crate) fn push(&mut self, value: Value, (item, column): Owners) {
        self.cells.push(Cell { value, item, column });
    }

    pub(crate) fn text_of(&self, span: Span) -> &str {
        &self.source[span.start as usize..span.end as usize]
    }

    /// A cap on items, so that a huge count in a short text cannot exhaust memory.
    pub(crate) fn most_items(&self) -> usize {
        (2 * self.source.len() + 1024).min(Item::MAX as usize / 4)
    }

    /// Adds a dimension with one item for each of `owners`. `None` if that would be too many.
    pub(crate) fn add_dim(
        &mut self,
        family: FieldId,
        kind: DimKind,
        owners: impl ExactSizeIterator<Item = Item>,
    ) -> Option<DimId> {
        let total = self.owners.len().checked_add(owners.len())?;
        if total > self.most_items() {
            return None;
        }
        let (start, len) = (self.owners.len() as Item, owners.len() as u32);
        let next_id = self.ids.last()? + 1;
        self.owners.extend(owners);
        self.ids.extend(next_id..next_id + len);
        self.dims.push(Dim { start, len, family, kind });
        Some(self.dims.len() as DimId - 1)
    }

    /// Removes the dimensions of dropped test cases, which only cost time. This changes `DimId`s.
    pub(crate) fn forget_unused_dims(&mut self) {
        let mut is_used = Vec::from_iter(self.dims.iter().map(|dim| dim.len > 0));
        for cell in &self.cells {
            if let Value::Count { dim, .. } = cell.value {
                is_used[dim as usize] = true;
            }
        }
        let used =
            Vec::from_iter((0..).zip(is_used).filter_map(|(dim, is_used)| is_used.then_some(dim)));
        for cell in &mut self.cells {
            if let Value::Count { dim, .. } | Value::Index { dim, .. } = &mut cell.value {
                *dim = used.partition_point(|other: &DimId| other < dim) as DimId;
            }
        }
        self.dims = used.into_iter().map(|dim| self.dim(dim)).collect();
    }

    pub(crate) fn dim(&self, dim: DimId) -> Dim {
        self.dims[dim as usize]
    }

    pub(crate) fn items(&self, dim: DimId) -> Range<Item> {
        self.dims[dim as usize].items()
    }

    pub(crate) fn field(&self, field: FieldId) -> Field {
        self.fields[usize::from(field)]
    }

    pub(crate) fn owner(&self, item: Item) -> Item {
        self.owners[item as usize]
    }

    /// `None` for the root.
    pub(crate) fn dim_of(&self, item: Item) -> Option<DimId> {
        let dim = self.dims.partition_point(|dim| dim.items().end <= item);
        (item != ROOT).then_some(dim as DimId)
    }

    pub(crate) fn id(&self, item: Item) -> u32 {
        self.ids[item as usize]
    }

    pub(crate) fn item_with_id(&self, id: u32) -> Option<Item> {
        self.ids.binary_search(&id).ok().map(|item| item as Item)
    }

    /// The item and its owners, transitively. Dropping any of them drops the item.
    pub(crate) fn with_owners(&self, item: Item) -> Vec<Item> {
        let (mut items, mut next) = (vec![item], 0);
        while let Some(&item) = items.get(next) {
            let dim = self.dim_of(item).map(|dim| self.dim(dim));
            items.extend(dim.map(|_| self.owner(item)));
            if let Some(Dim { kind: DimKind::Copy { within, .. }, .. }) = dim {
                items.push(within);
            }
            next += 1;
        }
        items
    }

    /// The item itself or its owner, whichever is in `dim`.
    pub(crate) fn in_dim(&self, item: Item, dim: DimId) -> Option<Item> {
        let items = self.items(dim);
        [item, self.owner(item)].into_iter().find(|item| items.contains(item))
    }
}
