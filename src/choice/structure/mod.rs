//! An input as values and the lists that they belong to, so that a cut keeps it consistent.
//!
//! An *axis* is a set of items that go together, such as the `n` days of a problem. A row and a
//! table that both have `n` entries share one. Dropping an item drops its cells in every list,
//! lowers the count, and renumbers the indices that point into the axis. Nothing here knows
//! where the structure came from, or runs anything.

mod cut;
mod forest;
pub(crate) mod links;
pub(crate) mod overview;
mod print;
pub(crate) mod roles;
mod spell;

use std::ops::Range;
use std::sync::Arc;

pub(crate) use self::cut::Repair;
use self::links::{Relation, Role};

/// An item's number. An axis has consecutive ones, and an owner comes before what it owns.
pub(crate) type Item = u32;
pub(crate) type AxisId = u32;
pub(crate) type FieldId = u16;

/// The item that owns the whole input. It is on no axis.
pub(crate) const ROOT: Item = 0;

#[derive(Clone)]
pub(crate) struct Document {
    /// Words are spans of this.
    source: Arc<str>,
    pub cells: Vec<Cell>,
    pub axes: Vec<Axis>,
    pub fields: Vec<Field>,
    pub relations: Vec<Relation>,
    /// For each item, the one that takes it along when it is dropped.
    owners: Vec<Item>,
    /// For each item, a number that no cut changes. They ascend.
    names: Vec<u32>,
}

/// A cell goes when either of its items does.
#[derive(Clone, Copy)]
pub(crate) struct Cell {
    pub value: Value,
    pub item: Item,
    pub column: Item,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Value {
    LineBreak,
    /// Ends the letters of a word, or the entries of a row.
    Gap,
    /// Names the kind of its line, or ends a list. It is never edited.
    Tag(Span),
    Word {
        span: Span,
        field: FieldId,
    },
    Letter {
        letter: char,
        field: FieldId,
    },
    /// `units` in the last of its decimal places.
    Number {
        units: i64,
        decimals: u8,
        field: FieldId,
    },
    Count {
        axis: AxisId,
        measure: Measure,
        field: FieldId,
    },
    /// Counts the entries that follow on its line.
    RowLength(Measure),
    Index {
        item: Item,
        axis: AxisId,
        field: FieldId,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Span {
    pub start: u32,
    pub end: u32,
}

/// How the length of a list follows from its count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Measure {
    Plus(i8),
    /// Each item is this many tokens.
    Times(u8),
    PowerOfTwo,
}

impl Measure {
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
pub(crate) struct Axis {
    start: Item,
    pub len: u32,
    /// The same for the axes that stand in one place of each test case.
    pub family: FieldId,
    pub kind: AxisKind,
}

impl Axis {
    pub(crate) fn items(&self) -> Range<Item> {
        self.start..self.start + self.len
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum AxisKind {
    Plain,
    /// Each item is several lines.
    Cases,
    /// Its items are owned by those of another axis, but for the first few, as in `p_2 ... p_n`.
    /// They also go with `within`, as the rows of one layer of a cube do.
    Copy {
        skipped: u32,
        within: Item,
    },
    /// Their number follows from that of the vertices.
    TreeEdges,
    /// The entries of all rows of a table whose rows have their own lengths.
    Entries {
        are_counted: bool,
        rows_may_be_empty: bool,
    },
}

/// The values that stand in one place of the format.
#[derive(Clone, Copy, Default)]
pub(crate) struct Field {
    /// It stands alone, and not in a row or a table.
    pub is_single: bool,
    /// The least and the greatest that its numbers have been, in units.
    pub range: Option<(i64, i64)>,
    /// As an index: the number of the first item,
    pub base: u8,
    /// the number that points at none,
    pub nobody: Option<i64>,
    /// and what it stands for.
    pub role: Role,
}

impl Document {
    pub(crate) fn new(source: Arc<str>) -> Self {
        let (cells, axes, fields, relations) = Default::default();
        Self { source, cells, axes, fields, relations, owners: vec![ROOT], names: vec![0] }
    }

    pub(crate) fn text_of(&self, span: Span) -> &str {
        &self.source[span.start as usize..span.end as usize]
    }

    /// So that memory follows the length of the text, and not a number in it.
    pub(crate) fn most_items(&self) -> usize {
        (2 * self.source.len() + 1024).min(Item::MAX as usize / 4)
    }

    /// An axis with one item for each owner. `None` if that would be too many.
    pub(crate) fn add_axis(
        &mut self,
        family: FieldId,
        kind: AxisKind,
        owners: impl ExactSizeIterator<Item = Item>,
    ) -> Option<AxisId> {
        let total = self.owners.len().checked_add(owners.len())?;
        if total > self.most_items() {
            return None;
        }
        let (start, len) = (self.owners.len() as Item, owners.len() as u32);
        let next_name = self.names.last()? + 1;
        self.owners.extend(owners);
        self.names.extend(next_name..next_name + len);
        self.axes.push(Axis { start, len, family, kind });
        Some(self.axes.len() as AxisId - 1)
    }

    /// Gives the other axes new ids, so that those of dropped test cases cost nothing any more.
    pub(crate) fn forget_unused_axes(&mut self) {
        let mut is_used = Vec::from_iter(self.axes.iter().map(|axis| axis.len > 0));
        for cell in &self.cells {
            if let Value::Count { axis, .. } = cell.value {
                is_used[axis as usize] = true;
            }
        }
        let used = Vec::from_iter(
            (0..).zip(is_used).filter_map(|(axis, is_used)| is_used.then_some(axis)),
        );
        for cell in &mut self.cells {
            if let Value::Count { axis, .. } | Value::Index { axis, .. } = &mut cell.value {
                *axis = used.partition_point(|other: &AxisId| other < axis) as AxisId;
            }
        }
        self.axes = used.into_iter().map(|axis| self.axis(axis)).collect();
    }

    pub(crate) fn axis(&self, axis: AxisId) -> Axis {
        self.axes[axis as usize]
    }

    pub(crate) fn field(&self, field: FieldId) -> Field {
        self.fields[usize::from(field)]
    }

    pub(crate) fn owner(&self, item: Item) -> Item {
        self.owners[item as usize]
    }

    /// `None` for the root.
    pub(crate) fn axis_of(&self, item: Item) -> Option<AxisId> {
        let axis = self.axes.partition_point(|axis| axis.items().end <= item);
        (item != ROOT).then_some(axis as AxisId)
    }

    pub(crate) fn name(&self, item: Item) -> u32 {
        self.names[item as usize]
    }

    pub(crate) fn named(&self, name: u32) -> Option<Item> {
        self.names.binary_search(&name).ok().map(|item| item as Item)
    }

    /// The item, and all that take it along when they are dropped.
    pub(crate) fn with_owners(&self, item: Item) -> Vec<Item> {
        let (mut items, mut next) = (vec![item], 0);
        while let Some(&item) = items.get(next) {
            let axis = self.axis_of(item).map(|axis| self.axis(axis));
            items.extend(axis.map(|_| self.owner(item)));
            if let Some(Axis { kind: AxisKind::Copy { within, .. }, .. }) = axis {
                items.push(within);
            }
            next += 1;
        }
        items
    }

    /// The item of `axis` that this one is, or is owned by.
    pub(crate) fn on_axis(&self, item: Item, axis: AxisId) -> Option<Item> {
        let items = self.axis(axis).items();
        [item, self.owner(item)].into_iter().find(|item| items.contains(item))
    }
}
