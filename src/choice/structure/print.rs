//! A document as text, with one space between tokens.

use std::ops::Range;

use super::{Document, Value};
use crate::text::push_decimal;

impl Document {
    /// `None` if no count gives a list's length, as with 6 items where the format has `2^n`.
    pub(crate) fn print(&self) -> Option<String> {
        let mut text = String::new();
        self.print_cells(0..self.cells.len(), &mut text)?;
        Some(text)
    }

    pub(crate) fn print_cells(&self, cells: Range<usize>, text: &mut String) -> Option<()> {
        let (mut is_in_word, mut digits) = (false, itoa::Buffer::new());
        for place in cells {
            let value = self.cells[place].value;
            let is_letter = matches!(value, Value::Letter { .. });
            let is_glued =
                matches!(value, Value::LineBreak | Value::ListEnd) || (is_letter && is_in_word);
            if !(is_glued || text.is_empty() || text.ends_with('\n')) {
                text.push(' ');
            }
            is_in_word = is_letter;
            match value {
                Value::LineBreak => text.push('\n'),
                Value::ListEnd => {}
                Value::Tag(span) | Value::Word { span, .. } => text.push_str(self.text_of(span)),
                Value::Letter { letter, .. } => text.push(letter),
                Value::Number { units, decimals, .. } => {
                    push_decimal(text, units.into(), decimals.into())
                }
                Value::Count { dim, formula, .. } => {
                    text.push_str(digits.format(formula.count(self.items(dim).len())?));
                }
                Value::RowLength(formula) => {
                    let row = self.cells[place].item;
                    let line = self.cells[place..].iter();
                    let line = line.take_while(|cell| cell.value != Value::LineBreak);
                    let tokens = line.filter(|cell| cell.item != row).count();
                    let count = formula.count(tokens / formula.tokens_per_item())?;
                    text.push_str(digits.format(count));
                }
                Value::Index { item, dim, field } => {
                    let position = item - self.dim(dim).start;
                    text.push_str(digits.format(position + u32::from(self.field(field).base)));
                }
            }
        }
        Some(())
    }
}
