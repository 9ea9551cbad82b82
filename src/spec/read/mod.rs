//! The reader, which is the validator: first the layout, then the rules.

mod constraint_errors;
mod graph;
mod layout;
mod rules;
mod scanner;

use self::layout::{Reader, Spot};
use self::scanner::Scanner;
use super::model::Model;
use super::model::values::Values;
use crate::text::{Layout, ReadError, decoded};

pub(super) struct Valid {
    pub values: Values,
    /// For each rule, whether the two sides of its comparison met.
    pub reached: Vec<bool>,
}

pub(super) struct Invalid {
    pub error: ReadError,
    /// The index of the rule that is broken, if the layout is right.
    pub rule: Option<usize>,
}

/// A rule that does not hold.
struct Breach {
    rule: usize,
    /// The last value that has a part in it.
    spot: Option<Spot>,
    message: String,
}

/// The values of a text that has the layout, whatever the rules say.
pub(super) fn values_of(model: &Model, text: &str) -> Option<Values> {
    let mut reader = Reader::new(model, Scanner::new(text.as_bytes(), false), &[]);
    reader.read().ok().map(|()| reader.values)
}

pub(super) fn read(model: &Model, text: &[u8], layout: Layout) -> Result<Valid, Invalid> {
    read_into(Values::new(model), model, text, layout)
}

/// The same in the memory of other values.
pub(super) fn read_into(
    spare: Values,
    model: &Model,
    text: &[u8],
    layout: Layout,
) -> Result<Valid, Invalid> {
    let is_strict = layout == Layout::Strict;
    let is_plain =
        || text.iter().fold(true, |so_far, byte| so_far & matches!(byte, b' '..=b'~' | b'\n'));
    let text = if is_strict || is_plain() { text } else { &decoded(text) };
    let mut reader = Reader::new(model, Scanner::new(text, is_strict), &[]);
    reader.values = spare.emptied();
    let (fault, values) = (reader.read().err(), reader.values);

    // A count that is out of bounds explains more than the early end that follows from it.
    let (reached, mut breaches) = rules::check(model, &values, fault.is_none());
    let (offset, message, rule) = match fault {
        None if breaches.is_empty() => return Ok(Valid { values, reached }),
        Some((offset, message)) if breaches.is_empty() => (offset, message, None),
        _ => {
            drop(values);
            let spots =
                Vec::from_iter(breaches.iter().map(|it| it.spot.unwrap_or((usize::MAX, 0))));
            let stop = Reader::new(model, Scanner::new(text, is_strict), &spots).read().err();
            let first = stop.and_then(|(offset, index)| Some((offset, index.parse().ok()?)));
            let (offset, index) = first.unwrap_or((text.len(), 0));
            let Breach { rule, message, .. } = breaches.swap_remove(index);
            (offset, message, Some(rule))
        }
    };
    Err(Invalid { error: ReadError::in_text(text, offset, message), rule })
}
