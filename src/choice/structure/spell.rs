//! Turns words into lists of letters, so that cuts reach inside them.

use std::collections::HashMap;

use super::{AxisKind, Cell, Document, Field, ROOT, Span, Value};

impl Document {
    /// Spells out the words of the chosen fields. Words of one length share an axis, so those
    /// that are equal, or must be equally long, stay so. A name shares none with a time or a date.
    pub(crate) fn spell_out(&mut self, is_chosen: impl Fn(Field, Span) -> bool) {
        let (source, mut axes) = (self.source.clone(), HashMap::new());
        for cell in std::mem::take(&mut self.cells) {
            let (word, field) = match cell.value {
                Value::Word { span, field }
                    if cell.column == ROOT && is_chosen(self.field(field), span) =>
                {
                    (&source[span.start as usize..span.end as usize], field)
                }
                _ => {
                    self.cells.push(cell);
                    continue;
                }
            };
            let length = word.chars().count();
            let axis =
                *axes.entry((length, word.chars().all(char::is_alphabetic))).or_insert_with(|| {
                    self.add_axis(field, AxisKind::Plain, std::iter::repeat_n(ROOT, length))
                });
            let Some(axis) = axis else {
                self.cells.push(cell);
                continue;
            };
            self.cells.reserve(length + 2);
            for (letter, column) in word.chars().zip(self.axis(axis).items()) {
                self.cells.push(Cell { value: Value::Letter { letter, field }, column, ..cell });
            }
            self.cells.push(Cell { value: Value::Gap, ..cell });
        }
    }
}
