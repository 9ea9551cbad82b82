//! The numbers of a document that are free to change, and ways to change many at once.

use crate::choice::structure::links::Role;
use crate::choice::structure::{Document, FieldId, Value};

#[derive(Clone, Copy)]
pub(super) struct Amount {
    pub cell: usize,
    pub field: FieldId,
    /// Without its sign.
    pub size: u64,
    /// The size of the whole number 1.
    one: u64,
    /// The size that it is lowered to at most. Zero is a common hole in validators, so only a
    /// field that has reached it goes there.
    pub floor: u64,
}

/// New sizes for some cells.
pub(super) type Change = Vec<(usize, u64)>;

pub(super) fn amounts(document: &Document) -> Vec<Amount> {
    let amount = |cell: usize| match document.cells[cell].value {
        Value::Number { units, decimals, field } if document.field(field).nobody != Some(units) => {
            let (size, one) = (units.unsigned_abs(), 10u64.pow(decimals.into()));
            let has_zero =
                document.field(field).range.is_some_and(|(least, most)| least <= 0 && most >= 0);
            let floor = u64::from(!has_zero) * if size >= one { one } else { 1 };
            Some(Amount { cell, field, size, one, floor })
        }
        Value::Index { item, axis, field } if document.field(field).role == Role::Bound => {
            let size = (item - document.axis(axis).items().start).into();
            Some(Amount { cell, field, size, one: 1, floor: 0 })
        }
        _ => None,
    };
    (0..document.cells.len()).filter_map(amount).collect()
}

/// Without the bounds, which a list's length limits.
pub(super) fn numbers(document: &Document) -> Vec<Amount> {
    let is_number =
        |amount: &Amount| matches!(document.cells[amount.cell].value, Value::Number { .. });
    amounts(document).into_iter().filter(is_number).collect()
}

/// `None` if nothing changes.
pub(super) fn changed(document: &Document, change: &Change) -> Option<Document> {
    let mut copy = document.clone();
    for &(cell, size) in change {
        match &mut copy.cells[cell].value {
            Value::Number { units, .. } => {
                *units = i64::try_from(size).ok()? * if *units < 0 { -1 } else { 1 }
            }
            Value::Index { item, axis, .. } => {
                *item = document.axis(*axis).items().nth(size as usize)?
            }
            _ => {}
        }
    }
    change
        .iter()
        .any(|&(cell, _)| copy.cells[cell].value != document.cells[cell].value)
        .then_some(copy)
}

/// Lowers each amount to this size, within its bounds.
pub(super) fn lowered(amounts: &[Amount], size: impl Fn(&Amount) -> u64) -> Change {
    amounts
        .iter()
        .map(|amount| (amount.cell, size(amount).max(amount.floor).min(amount.size)))
        .collect()
}

/// Keeps only the signs and the order of the numbers, on at most `levels(different ones)` levels.
fn levelled(amounts: &[Amount], levels: fn(usize) -> usize) -> Change {
    let key = |amount: &Amount| (amount.size / amount.one, amount.size % amount.one);
    let mut keys = Vec::from_iter(amounts.iter().filter(|amount| amount.size > 0).map(key));
    keys.sort_unstable();
    keys.dedup();
    lowered(amounts, |amount| {
        let rank = keys.partition_point(|other| *other <= key(amount));
        amount.one.saturating_mul((rank * levels(keys.len())).div_ceil(keys.len().max(1)) as u64)
    })
}

pub(super) fn ranked(amounts: &[Amount]) -> Change {
    levelled(amounts, |different| different)
}

pub(super) fn coarsened(amounts: &[Amount]) -> Change {
    levelled(amounts, |different| (2 * different).isqrt())
}
