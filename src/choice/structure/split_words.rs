//! Splits words into lists of letters, so that cuts can shorten them.

use std::collections::HashMap;

use super::{Cell, DimKind, Document, Field, ROOT, Span, Value};

impl Document {
    /// Splits the chosen words. Words of one length share a dimension, so equal words stay equal.
    /// Alphabetic words get their own, so that a name can get shorter beside a time like `05:30`.
    pub(crate) fn split_words(&mut self, is_chosen: impl Fn(Field, Span) -> bool) {
        let (source, mut dims) = (self.source.clone(), HashMap::new());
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
            let dim =
                *dims.entry((length, word.chars().all(char::is_alphabetic))).or_insert_with(|| {
                    self.add_dim(field, DimKind::Plain, std::iter::repeat_n(ROOT, length))
                });
            let Some(dim) = dim else {
                self.cells.push(cell);
                continue;
            };
            self.cells.reserve(length + 2);
            for (letter, column) in word.chars().zip(self.items(dim)) {
                self.push(Value::Letter { letter, field }, (cell.item, column));
            }
            self.cells.push(Cell { value: Value::ListEnd, ..cell });
        }
    }
}
