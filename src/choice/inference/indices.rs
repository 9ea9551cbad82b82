//! Guesses which numbers are indices, into what, and from which base.

use std::collections::HashMap;
use std::iter::repeat_n;

use crate::choice::structure::index_roles::Origin;
use crate::choice::structure::{Cell, DimId, DimKind, Document, FieldId, Formula, ROOT, Value};

/// Only this many sizes are considered, since a set of them is a `u32` mask.
const MAX_SIZES: usize = 32;

/// A possible upper bound for indices: the length of a list, or a scalar number.
#[derive(Clone, Copy)]
struct ListSize {
    /// The field of the count, or of the word whose length this is.
    field: FieldId,
    value: i64,
    /// `None` if no list has that length, as for the vertices of a graph.
    dim: Option<DimId>,
    cell: usize,
}

/// How a field's values compare with the sizes. Each `u32` is a set, with one bit for each size.
#[derive(Clone, Copy)]
struct FieldStats {
    /// The sizes that no value exceeds.
    within: u32,
    /// The sizes that some value equals.
    reaches: u32,
    /// The sizes that some value is at least half of.
    nears: u32,
    /// The sizes that are the length of the field's own list.
    own: u32,
    has_zero: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct IndexInto {
    pub size: FieldId,
    pub base: u8,
}

/// Which numbers a guess takes for indices.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Eagerness {
    Never,
    /// Those that come near a size that bounds them.
    Likely,
    /// All that a size bounds.
    Possible,
}
use Eagerness::{Likely, Never, Possible};

/// For each field, what it is an index into, if anything.
pub(super) type IndexGuess = Vec<Option<IndexInto>>;

/// Calls `visit` for each number with the sizes in scope. A decimal is passed as `i64::MIN`.
fn with_sizes(
    document: &Document,
    mut visit: impl FnMut(usize, i64, FieldId, &[ListSize]),
) -> Vec<ListSize> {
    let (mut sizes, mut start) = (Vec::<ListSize>::new(), 0);
    for line in document.cells.split_inclusive(|cell| cell.value == Value::LineBreak) {
        let mut is_in_word = false;
        for (cell, &Cell { value, item, column }) in (start..).zip(line) {
            let of_dim = |dim| ListSize {
                field: document.dim(dim).family,
                value: document.dim(dim).len.into(),
                dim: Some(dim),
                cell,
            };
            let size = match value {
                Value::Count { dim, .. } => Some(of_dim(dim)),
                Value::Letter { field, .. } if !is_in_word && document.field(field).is_scalar => {
                    document.dim_of(item.max(column)).map(of_dim)
                }
                Value::Number { units, decimals: 0, field } if document.field(field).is_scalar => {
                    Some(ListSize { field, value: units, dim: None, cell })
                }
                _ => None,
            };
            is_in_word = matches!(value, Value::Letter { .. });
            let Some(size) = size else { continue };
            match sizes.iter().position(|known| known.field == size.field) {
                Some(place) => sizes[place] = size,
                None if sizes.len() < MAX_SIZES => sizes.push(size),
                None => {}
            }
        }
        for (cell, Cell { value, .. }) in (start..).zip(line) {
            if let &Value::Number { units, decimals, field } = value {
                visit(cell, if decimals == 0 { units } else { i64::MIN }, field, &sizes);
            }
        }
        start += line.len();
    }
    sizes
}

/// The distinct guesses at which fields are indices, the likeliest first.
pub(super) fn guesses(document: &Document, origins: &[Origin<'_>]) -> Vec<IndexGuess> {
    let blank = FieldStats { within: u32::MAX, reaches: 0, nears: 0, own: 0, has_zero: false };
    let mut stats = vec![blank; document.fields.len()];
    let sizes = with_sizes(document, |cell, value, field, sizes| {
        let stats = &mut stats[usize::from(field)];
        let set = |holds: &dyn Fn(&ListSize) -> bool| {
            sizes.iter().rev().fold(0, |set, size| set << 1 | u32::from(holds(size)))
        };
        if stats.within != 0 {
            stats.within &= set(&|size| (-1..=size.value).contains(&value) && size.field != field);
            stats.reaches |= set(&|size| value == size.value);
            stats.nears |= set(&|size| value >= size.value / 2);
            stats.own |= set(&|size| {
                size.dim
                    .is_some_and(|dim| document.in_dim(document.cells[cell].item, dim).is_some())
            });
            stats.has_zero |= value == 0;
        }
    });
    let guesser = IndexGuesser { document, origins, stats, sizes };
    let mut guesses = Vec::new();
    for (eagerness, base) in
        [(Likely, None), (Likely, Some(0)), (Likely, Some(1)), (Possible, None), (Never, None)]
    {
        let targets = guesser.targets(eagerness, base);
        guesses.extend((!guesses.contains(&targets)).then_some(targets));
    }
    guesses
}

struct IndexGuesser<'a> {
    document: &'a Document,
    origins: &'a [Origin<'a>],
    stats: Vec<FieldStats>,
    sizes: Vec<ListSize>,
}

impl IndexGuesser<'_> {
    /// `base` is the default for fields whose values do not reveal whether they count from 0 or 1.
    fn targets(&self, eagerness: Eagerness, base: Option<u8>) -> IndexGuess {
        let mut chosen = vec![None; self.stats.len()];
        // Lists are decided first, since a scalar alone says little about what bounds it.
        for is_scalar in [false, true] {
            let is_due = |&field: &usize| self.document.fields[field].is_scalar == is_scalar;
            for field in (0..chosen.len()).filter(is_due) {
                chosen[field] = self.size_for(field, eagerness, &chosen);
            }
        }
        // A number that bounds indices, such as a count of vertices, is no index itself.
        for size in Vec::from_iter(chosen.iter().flatten().copied()) {
            chosen[usize::from(self.sizes[size].field)] = None;
        }
        let shown_base = |field: usize| {
            let FieldStats { reaches, has_zero, .. } = self.stats[field];
            if reaches >> chosen[field]? & 1 == 1 { Some(1) } else { has_zero.then_some(0) }
        };
        let target = |field: usize| {
            let alike = || (0..chosen.len()).filter(|&other| chosen[other] == chosen[field]);
            // A field that has both 0 and `n` counts from 1, and 0 is its null.
            let has_null =
                |other: usize| shown_base(other) == Some(1) && self.stats[other].has_zero;
            let base = match shown_base(field) {
                Some(0) if base == Some(1) || alike().any(has_null) => 1,
                // Values in the list's own range may be no indices, so other fields are no guide.
                None if self.stats[field].own >> chosen[field]? & 1 == 1 => base.unwrap_or(1),
                shown => shown.or(base).or_else(|| alike().find_map(shown_base)).unwrap_or(1),
            };
            Some(IndexInto { size: self.sizes[chosen[field]?].field, base })
        };
        (0..chosen.len()).map(target).collect()
    }

    fn size_for(
        &self,
        field: usize,
        eagerness: Eagerness,
        chosen: &[Option<usize>],
    ) -> Option<usize> {
        let (stats, origin) = (self.stats[field], self.origins[field]);
        let is_scalar = self.document.fields[field].is_scalar;
        let beside = |other: &usize| {
            let Origin { part, tag, column } = self.origins[*other];
            (part, tag) == (origin.part, origin.tag) && column.abs_diff(origin.column) == 1
        };
        let neighbours = Vec::from_iter((0..chosen.len()).filter(beside));
        let is_possible = |&size: &usize| {
            let has = |set: u32| set >> size & 1 == 1;
            let is_paired = neighbours.iter().any(|&other| {
                has(self.stats[other].within) && has(self.stats[other].nears | stats.nears)
            });
            let is_likely = is_scalar || has(stats.nears) || is_paired;
            // A number that counts no list is a size only if pairs, such as edges, point into it.
            let is_size = match self.sizes[size] {
                ListSize { dim: Some(dim), .. } => {
                    !(has(stats.own) && self.document.dim(dim).kind == DimKind::Cases)
                }
                ListSize { value, .. } if value as usize > self.document.most_items() / 2 => false,
                _ => chosen.contains(&Some(size)) || (is_paired && !is_scalar),
            };
            self.document.fields[field].range.is_some()
                && has(stats.within)
                && is_size
                && (eagerness == Possible || (eagerness == Likely && is_likely))
        };
        // The reasons against a size, the strongest first.
        let rank = |&size: &usize| {
            let has = |set: u32| set >> size & 1 == 1;
            let points_elsewhere = |(other, chosen): (&FieldStats, &Option<usize>)| {
                has(other.own) && chosen.is_some_and(|target| target != size)
            };
            let counts_edges = self.stats.iter().zip(chosen).any(points_elsewhere);
            let is_grid_side = self.is_grid_side(size);
            // In a square grid, `r` and `c` should get different sides.
            let is_taken =
                is_grid_side && neighbours.iter().any(|&other| chosen[other] == Some(size));
            let is_unused = !is_grid_side && !chosen.contains(&Some(size));
            // A one-column list tends to point into itself, and a wider table into another list.
            let is_own_record = has(stats.own) && !neighbours.is_empty();
            let is_foreign_list = !has(stats.own) && neighbours.is_empty() && !is_scalar;
            let is_far = !has(stats.nears);
            let slack = if is_scalar { 0 } else { self.sizes[size].value };
            (counts_edges, is_own_record, is_far, is_taken, is_unused, is_foreign_list, slack)
        };
        (0..self.sizes.len()).filter(is_possible).min_by_key(rank)
    }

    fn is_grid_side(&self, size: usize) -> bool {
        let Some(dim) = self.sizes[size].dim else { return false };
        let items = self.document.items(dim);
        let cells = self.document.cells[self.sizes[size].cell..].iter().take(64);
        cells
            .filter(|cell| cell.column != ROOT)
            .any(|cell| items.contains(&cell.item) || items.contains(&cell.column))
    }
}

/// The document with these fields made indices. `None` if a size is too large to make items for.
pub(super) fn with_indices(plain: &Document, targets: &IndexGuess) -> Option<Document> {
    let (mut document, mut new_dims, mut fits) = (plain.clone(), HashMap::new(), true);
    with_sizes(plain, |cell, value, field, sizes| {
        let Some(target) = targets[usize::from(field)] else { return };
        let Some(size) = sizes.iter().find(|size| size.field == target.size) else { return };
        let dim = size.dim.or_else(|| {
            *new_dims.entry(size.cell).or_insert_with(|| {
                let owners =
                    repeat_n(plain.cells[size.cell].item, usize::try_from(size.value).ok()?);
                let dim = document.add_dim(size.field, DimKind::Plain, owners)?;
                document.cells[size.cell].value =
                    Value::Count { dim, formula: Formula::Plus(0), field: size.field };
                Some(dim)
            })
        });
        let Some(dim) = dim else { return fits = false };
        let position = usize::try_from(value - i64::from(target.base)).ok();
        document.fields[usize::from(field)].base = target.base;
        match position.and_then(|position| document.items(dim).nth(position)) {
            Some(item) => document.cells[cell].value = Value::Index { item, dim, field },
            None => document.fields[usize::from(field)].null = Some(value),
        }
    });
    fits.then_some(document)
}
