//! Helpers for the passes: finds the numbers that may change, and edits many of them at once.

use crate::choice::structure::links::IndexRole;
use crate::choice::structure::{Document, FieldId, Value};

#[derive(Clone, Copy)]
pub(super) struct NumberCell {
    pub cell: usize,
    pub field: FieldId,
    /// The absolute value, in units of the last decimal place.
    pub size: u64,
    /// The `size` of 1: 100 for a number with two decimals.
    one: u64,
    /// The least `size` to try. Validators often accept 0 by mistake, so it is 0 only if the
    /// field's range includes 0.
    pub floor: u64,
}

/// Pairs of a cell and its new `size`.
pub(super) type Change = Vec<(usize, u64)>;

/// The plain numbers, and the bounds such as `k` in `k <= n`.
pub(super) fn lowerable(document: &Document) -> Vec<NumberCell> {
    let number = |cell: usize| match document.cells[cell].value {
        Value::Number { units, decimals, field } if document.field(field).null != Some(units) => {
            let (size, one) = (units.unsigned_abs(), 10u64.pow(decimals.into()));
            let has_zero =
                document.field(field).range.is_some_and(|(least, most)| least <= 0 && most >= 0);
            let floor = u64::from(!has_zero) * if size >= one { one } else { 1 };
            Some(NumberCell { cell, field, size, one, floor })
        }
        Value::Index { item, dim, field } if document.field(field).role == IndexRole::Bound => {
            let size = (item - document.items(dim).start).into();
            Some(NumberCell { cell, field, size, one: 1, floor: 0 })
        }
        _ => None,
    };
    (0..document.cells.len()).filter_map(number).collect()
}

/// Only the plain numbers.
pub(super) fn numbers(document: &Document) -> Vec<NumberCell> {
    let is_number =
        |number: &NumberCell| matches!(document.cells[number.cell].value, Value::Number { .. });
    lowerable(document).into_iter().filter(is_number).collect()
}

/// `None` if nothing changes.
pub(super) fn changed(document: &Document, change: &Change) -> Option<Document> {
    let mut copy = document.clone();
    for &(cell, size) in change {
        match &mut copy.cells[cell].value {
            Value::Number { units, .. } => {
                *units = i64::try_from(size).ok()? * if *units < 0 { -1 } else { 1 }
            }
            Value::Index { item, dim, .. } => *item = document.items(*dim).nth(size as usize)?,
            _ => {}
        }
    }
    let differs = |&(cell, _): &(usize, u64)| copy.cells[cell].value != document.cells[cell].value;
    change.iter().any(differs).then_some(copy)
}

/// Sets each number to `size(number)`, but never below its floor or above its current size.
pub(super) fn lowered(numbers: &[NumberCell], size: impl Fn(&NumberCell) -> u64) -> Change {
    let lower =
        |number: &NumberCell| (number.cell, size(number).max(number.floor).min(number.size));
    numbers.iter().map(lower).collect()
}

/// Replaces the numbers by ranks, squeezed into `levels(distinct values)` levels. Signs stay.
fn to_levels(numbers: &[NumberCell], levels: fn(usize) -> usize) -> Change {
    let key = |number: &NumberCell| (number.size / number.one, number.size % number.one);
    let mut keys = Vec::from_iter(numbers.iter().filter(|number| number.size > 0).map(key));
    keys.sort_unstable();
    keys.dedup();
    lowered(numbers, |number| {
        let rank = keys.partition_point(|other| *other <= key(number));
        number.one.saturating_mul((rank * levels(keys.len())).div_ceil(keys.len().max(1)) as u64)
    })
}

/// `70 5 900` becomes `2 1 3`.
pub(super) fn ranked(numbers: &[NumberCell]) -> Change {
    to_levels(numbers, |different| different)
}

/// Like `ranked`, but with fewer levels, which makes ties.
pub(super) fn with_ties(numbers: &[NumberCell]) -> Change {
    to_levels(numbers, |different| (2 * different).isqrt())
}
