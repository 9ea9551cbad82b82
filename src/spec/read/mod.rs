//! Reads and validates an input. [`scanner`] splits it into tokens, [`layout`] stores them as
//! values, [`constraints`] and [`graph`] check the rules, and [`constraint_errors`] words a
//! failure.

mod constraint_errors;
mod constraints;
mod graph;
mod layout;
mod scanner;

use self::layout::{InputReader, ValuePos};
use self::scanner::Scanner;
use super::model::Model;
use super::model::values::Values;
use crate::text::{Layout, ReadError, decoded};

pub(super) struct Valid {
    pub values: Values,
    /// For each rule, whether its two sides were ever equal: for a bound, that it was reached.
    pub reached: Vec<bool>,
}

pub(super) struct Invalid {
    pub error: ReadError,
    /// The index of the broken rule, or `None` if the text does not fit the layout.
    pub rule: Option<usize>,
}

/// A rule that does not hold.
struct RuleError {
    rule: usize,
    /// The last value involved, at which the error points.
    pos: Option<ValuePos>,
    message: String,
}

/// Reads a text that fits the layout, without checking the rules.
pub(super) fn values_of(model: &Model, text: &str) -> Option<Values> {
    let mut reader = InputReader::new(model, Scanner::new(text.as_bytes(), false), &[]);
    reader.read().ok().map(|()| reader.values)
}

pub(super) fn read(model: &Model, text: &[u8], layout: Layout) -> Result<Valid, Invalid> {
    read_into(Values::new(model), model, text, layout)
}

/// Like [`read`], but reuses the allocations of `spare`.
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
    let mut reader = InputReader::new(model, Scanner::new(text, is_strict), &[]);
    reader.values = spare.emptied();
    let (error, values) = (reader.read().err(), reader.values);

    // Check the rules even after a layout error: "N is too large" explains more than the early end
    // of the file that it causes.
    let (reached, mut broken) = constraints::check(model, &values, error.is_none());
    let (offset, message, rule) = match error {
        None if broken.is_empty() => return Ok(Valid { values, reached }),
        Some((offset, message)) if broken.is_empty() => (offset, message, None),
        _ => {
            drop(values);
            let positions =
                Vec::from_iter(broken.iter().map(|it| it.pos.unwrap_or((usize::MAX, 0))));
            let stop =
                InputReader::new(model, Scanner::new(text, is_strict), &positions).read().err();
            let first = stop.and_then(|(offset, index)| Some((offset, index.parse().ok()?)));
            let (offset, index) = first.unwrap_or((text.len(), 0));
            let RuleError { rule, message, .. } = broken.swap_remove(index);
            (offset, message, Some(rule))
        }
    };
    Err(Invalid { error: ReadError::in_text(text, offset, message), rule })
}
