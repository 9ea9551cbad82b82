//! Guesses which numbers are indices, into what, and from which base.

use std::collections::HashMap;
use std::iter::repeat_n;

use crate::choice::structure::roles::Origin;
use crate::choice::structure::{AxisId, AxisKind, Cell, Document, FieldId, Measure, ROOT, Value};

/// Only the first sizes of a format are considered.
const MOST_SIZES: usize = 32;

/// A number that indices may be bounded by: the length of a list, or a number that stands alone.
#[derive(Clone, Copy)]
struct Size {
    /// The count, or the word whose length it is.
    field: FieldId,
    value: i64,
    /// `None` if no list has that length, as for the vertices of a graph.
    axis: Option<AxisId>,
    cell: usize,
}

/// How the numbers of a field compare with one size. Each is a set of sizes.
#[derive(Clone, Copy)]
struct Tally {
    within: u32,
    reaches: u32,
    /// Some value is over half of it.
    nears: u32,
    /// It is the length of the field's own list.
    own: u32,
    has_zero: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Target {
    pub size: FieldId,
    pub base: u8,
}

/// Which numbers are taken for indices.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Eagerness {
    Never,
    /// Those that come near a size that bounds them.
    Likely,
    /// All that a size bounds.
    Possible,
}
use Eagerness::{Likely, Never, Possible};

/// For each field, what it points into.
pub(super) type Targets = Vec<Option<Target>>;

/// Calls `visit` for each number, with the sizes that its line can see. No size bounds a decimal.
fn with_sizes(
    document: &Document,
    mut visit: impl FnMut(usize, i64, FieldId, &[Size]),
) -> Vec<Size> {
    let (mut sizes, mut start) = (Vec::<Size>::new(), 0);
    for line in document.cells.split_inclusive(|cell| cell.value == Value::LineBreak) {
        let mut is_in_word = false;
        for (cell, &Cell { value, item, column }) in (start..).zip(line) {
            let of_axis = |axis| Size {
                field: document.axis(axis).family,
                value: document.axis(axis).len.into(),
                axis: Some(axis),
                cell,
            };
            let size = match value {
                Value::Count { axis, .. } => Some(of_axis(axis)),
                Value::Letter { field, .. } if !is_in_word && document.field(field).is_single => {
                    document.axis_of(item.max(column)).map(of_axis)
                }
                Value::Number { units, decimals: 0, field } if document.field(field).is_single => {
                    Some(Size { field, value: units, axis: None, cell })
                }
                _ => None,
            };
            is_in_word = matches!(value, Value::Letter { .. });
            let Some(size) = size else { continue };
            match sizes.iter().position(|known| known.field == size.field) {
                Some(place) => sizes[place] = size,
                None if sizes.len() < MOST_SIZES => sizes.push(size),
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

/// The different guesses, the likeliest first.
pub(super) fn guesses(document: &Document, origins: &[Origin<'_>]) -> Vec<Targets> {
    let blank = Tally { within: u32::MAX, reaches: 0, nears: 0, own: 0, has_zero: false };
    let mut tallies = vec![blank; document.fields.len()];
    let sizes = with_sizes(document, |cell, value, field, sizes| {
        let tally = &mut tallies[usize::from(field)];
        let set = |holds: &dyn Fn(&Size) -> bool| {
            sizes.iter().rev().fold(0, |set, size| set << 1 | u32::from(holds(size)))
        };
        if tally.within != 0 {
            tally.within &= set(&|size| (-1..=size.value).contains(&value) && size.field != field);
            tally.reaches |= set(&|size| value == size.value);
            tally.nears |= set(&|size| value >= size.value / 2);
            tally.own |= set(&|size| {
                size.axis
                    .is_some_and(|axis| document.on_axis(document.cells[cell].item, axis).is_some())
            });
            tally.has_zero |= value == 0;
        }
    });
    let survey = Survey { document, origins, tallies, sizes };
    let mut guesses = Vec::new();
    for (eagerness, base) in
        [(Likely, None), (Likely, Some(0)), (Likely, Some(1)), (Possible, None), (Never, None)]
    {
        let targets = survey.targets(eagerness, base);
        guesses.extend((!guesses.contains(&targets)).then_some(targets));
    }
    guesses
}

struct Survey<'a> {
    document: &'a Document,
    origins: &'a [Origin<'a>],
    tallies: Vec<Tally>,
    sizes: Vec<Size>,
}

impl Survey<'_> {
    /// `base` is for the fields that show none.
    fn targets(&self, eagerness: Eagerness, base: Option<u8>) -> Targets {
        let mut chosen = vec![None; self.tallies.len()];
        // Lists come first, since one number alone says little about what bounds it.
        for is_single in [false, true] {
            for field in (0..chosen.len())
                .filter(|&field| self.document.fields[field].is_single == is_single)
            {
                chosen[field] = self.size_for(field, eagerness, &chosen);
            }
        }
        // A count of vertices is no index itself.
        for size in Vec::from_iter(chosen.iter().flatten().copied()) {
            chosen[usize::from(self.sizes[size].field)] = None;
        }
        let shown_base = |field: usize| {
            let Tally { reaches, has_zero, .. } = self.tallies[field];
            if reaches >> chosen[field]? & 1 == 1 { Some(1) } else { has_zero.then_some(0) }
        };
        let target = |field: usize| {
            let alike = || (0..chosen.len()).filter(|&other| chosen[other] == chosen[field]);
            // Where a field has both 0 and the size, 0 stands for none.
            let has_none =
                |other: usize| shown_base(other) == Some(1) && self.tallies[other].has_zero;
            let base = match shown_base(field) {
                Some(0) if base == Some(1) || alike().any(has_none) => 1,
                // An item's own number may be no index at all, so others say nothing about it.
                None if self.tallies[field].own >> chosen[field]? & 1 == 1 => base.unwrap_or(1),
                shown => shown.or(base).or_else(|| alike().find_map(shown_base)).unwrap_or(1),
            };
            Some(Target { size: self.sizes[chosen[field]?].field, base })
        };
        (0..chosen.len()).map(target).collect()
    }

    fn size_for(
        &self,
        field: usize,
        eagerness: Eagerness,
        chosen: &[Option<usize>],
    ) -> Option<usize> {
        let (tally, origin) = (self.tallies[field], self.origins[field]);
        let is_single = self.document.fields[field].is_single;
        let beside = |other: &usize| {
            let Origin { step, tag, column } = self.origins[*other];
            (step, tag) == (origin.step, origin.tag) && column.abs_diff(origin.column) == 1
        };
        let neighbours = Vec::from_iter((0..chosen.len()).filter(beside));
        let is_possible = |&size: &usize| {
            let has = |set: u32| set >> size & 1 == 1;
            let is_paired = neighbours.iter().any(|&other| {
                has(self.tallies[other].within) && has(self.tallies[other].nears | tally.nears)
            });
            let is_likely = is_single || has(tally.nears) || is_paired;
            // Only edges make a number that counts no list the size of something.
            let is_size = match self.sizes[size] {
                Size { axis: Some(axis), .. } => {
                    !(has(tally.own) && self.document.axis(axis).kind == AxisKind::Cases)
                }
                Size { value, .. } if value as usize > self.document.most_items() / 2 => false,
                _ => chosen.contains(&Some(size)) || (is_paired && !is_single),
            };
            self.document.fields[field].range.is_some()
                && has(tally.within)
                && is_size
                && (eagerness == Possible || (eagerness == Likely && is_likely))
        };
        // What speaks against a size, the weightiest first.
        let rank = |&size: &usize| {
            let has = |set: u32| set >> size & 1 == 1;
            let points_elsewhere = |(other, chosen): (&Tally, &Option<usize>)| {
                has(other.own) && chosen.is_some_and(|target| target != size)
            };
            let counts_edges = self.tallies.iter().zip(chosen).any(points_elsewhere);
            let is_grid_side = self.is_grid_side(size);
            // Of the two sides of a square grid, `r c` takes one each.
            let is_taken =
                is_grid_side && neighbours.iter().any(|&other| chosen[other] == Some(size));
            let is_unused = !is_grid_side && !chosen.contains(&Some(size));
            // A list of single numbers tends to name its own items, and one of records another's.
            let is_own_record = has(tally.own) && !neighbours.is_empty();
            let is_foreign_list = !has(tally.own) && neighbours.is_empty() && !is_single;
            let slack = if is_single { 0 } else { self.sizes[size].value };
            (
                counts_edges,
                is_own_record,
                !has(tally.nears),
                is_taken,
                is_unused,
                is_foreign_list,
                slack,
            )
        };
        (0..self.sizes.len()).filter(is_possible).min_by_key(rank)
    }

    fn is_grid_side(&self, size: usize) -> bool {
        let Some(axis) = self.sizes[size].axis.map(|axis| self.document.axis(axis).items()) else {
            return false;
        };
        let cells = self.document.cells[self.sizes[size].cell..].iter().take(64);
        cells
            .filter(|cell| cell.column != ROOT)
            .any(|cell| axis.contains(&cell.item) || axis.contains(&cell.column))
    }
}

/// The document with these fields as indices. `None` if a size is out of all proportion.
pub(super) fn with_indices(plain: &Document, targets: &Targets) -> Option<Document> {
    let (mut document, mut new_axes, mut fits) = (plain.clone(), HashMap::new(), true);
    with_sizes(plain, |cell, value, field, sizes| {
        let Some(target) = targets[usize::from(field)] else { return };
        let Some(size) = sizes.iter().find(|size| size.field == target.size) else { return };
        let axis = size.axis.or_else(|| {
            *new_axes.entry(size.cell).or_insert_with(|| {
                let owners =
                    repeat_n(plain.cells[size.cell].item, usize::try_from(size.value).ok()?);
                let axis = document.add_axis(size.field, AxisKind::Plain, owners)?;
                document.cells[size.cell].value =
                    Value::Count { axis, measure: Measure::Plus(0), field: size.field };
                Some(axis)
            })
        });
        let Some(axis) = axis else { return fits = false };
        let position = usize::try_from(value - i64::from(target.base)).ok();
        document.fields[usize::from(field)].base = target.base;
        match position.and_then(|position| document.axis(axis).items().nth(position)) {
            Some(item) => document.cells[cell].value = Value::Index { item, axis, field },
            None => document.fields[usize::from(field)].nobody = Some(value),
        }
    });
    fits.then_some(document)
}
