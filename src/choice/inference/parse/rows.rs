//! Turns the lines of one part of the format into cells.

use std::iter::repeat_n;
use std::ops::Range;

use super::DocumentParser;
use super::tables::{has_terminator, is_tree};
use crate::choice::inference::format::{CountRef, Length, LineShape, Part};
use crate::choice::inference::line_shapes::LONGEST_HEADER;
use crate::choice::inference::lines::number;
use crate::choice::structure::index_roles::Origin;
use crate::choice::structure::{DimKind, FieldId, Formula, Item, Owners, ROOT, Span, Value};

/// The items that own the list at the end of each line.
enum Columns {
    Shared(Range<Item>),
    /// Jagged rows: the entries that earlier lines have not used.
    Own(Range<Item>),
    /// Each line has a prefix (if it `grows`) or a suffix of `all`.
    Triangle {
        all: Range<Item>,
        grows: bool,
    },
}

impl<'a> DocumentParser<'a> {
    pub(super) fn add_lines(
        &mut self,
        part: usize,
        rows: Range<usize>,
        record: Item,
    ) -> Option<()> {
        let (lines, shape) = (self.reader.lines, self.format.shapes[part]);
        self.reader.last_read[part] = rows.start;
        let is_table = self.format.parts[part] != Part::Line;
        let items =
            if is_table { self.row_items(part, rows.clone(), record)? } else { record..record + 1 };
        let head = match shape {
            LineShape::Fixed(width) if width > LONGEST_HEADER => 0,
            LineShape::Tagged => usize::MAX,
            _ => shape.head(),
        };
        let tail = usize::from(shape == LineShape::Ragged && has_terminator(lines, rows.clone()));
        let per_item = shape.length().map_or(1, |length| length.formula.tokens_per_item());
        let lengths = rows.clone().map(|line| match shape {
            LineShape::Words { head, .. } => lines.token(line, head).map_or(0, str::len),
            _ => (lines.width(line) - tail).saturating_sub(head) / per_item,
        });
        let lengths = Vec::from_iter(lengths);
        let mut columns = None;

        for (place, (line, row)) in rows.clone().zip(items.clone()).enumerate() {
            self.reader.fits(part, line, shape, (place, rows.len())).then_some(())?;
            let at = (row, ROOT);
            let (spans, terminator) = lines.spans(line).split_at(lines.width(line) - tail);
            let (scalars, list) = spans.split_at(head.min(spans.len()));
            self.add_scalars(part, scalars, row)?;
            // A line may hold the count of its own list, so its scalars must be added first.
            let columns = match &mut columns {
                Some(columns) => columns,
                none => none.insert(self.columns(part, &lengths, items.clone(), record)?),
            };
            let length = lengths[place] as u32;
            let places: Vec<_> = match columns {
                Columns::Shared(all) if is_table => {
                    all.clone().map(|column| (row, column)).collect()
                }
                Columns::Shared(all) => all.clone().map(|item| (item, ROOT)).collect(),
                Columns::Own(left) => {
                    left.take(length as usize).map(|entry| (entry, ROOT)).collect()
                }
                Columns::Triangle { all, grows: true } => {
                    all.clone().map(|column| (row, column)).take(length as usize).collect()
                }
                Columns::Triangle { all, grows: false } => (all.end - length..all.end)
                    .map(|column| (all.start + place as u32, column))
                    .collect(),
            };
            self.add_list(part, list, &places, at)?;
            if let Columns::Own(_) = columns {
                self.document.push(Value::ListEnd, at);
            }
            terminator.iter().for_each(|&span| self.document.push(Value::Tag(span), at));
            self.document.push(Value::LineBreak, at);
        }
        Some(())
    }

    fn row_items(&mut self, part: usize, rows: Range<usize>, record: Item) -> Option<Range<Item>> {
        let dim = match self.format.parts[part].length() {
            Some(Length { formula: Formula::Plus(-1), .. })
                if is_tree(self.reader.lines, rows.clone()) =>
            {
                self.uncounted(part, DimKind::TreeEdges, repeat_n(record, rows.len()))?
            }
            length => self.list(part, length, rows.len(), record)?,
        };
        Some(self.document.items(dim))
    }

    fn columns(
        &mut self,
        part: usize,
        lengths: &[usize],
        rows: Range<Item>,
        record: Item,
    ) -> Option<Columns> {
        let (kind, shape) = (self.format.parts[part], self.format.shapes[part]);
        let is_own = shape == LineShape::Ragged
            || shape.length().is_some_and(|length| length.count.part == part);
        Some(match (shape, lengths.first()) {
            (LineShape::Triangle { grows }, _) => {
                let all = self.document.dim(*self.dims.get(&kind.length()?.count)?).items();
                Columns::Triangle { all, grows }
            }
            _ if is_own && kind != Part::Line => {
                let owners = rows.zip(lengths).flat_map(|(row, &length)| repeat_n(row, length));
                let kind = DimKind::Entries {
                    are_counted: shape != LineShape::Ragged,
                    rows_may_be_empty: lengths.contains(&0),
                };
                let dim = self.uncounted(part, kind, Vec::from_iter(owners).into_iter())?;
                Columns::Own(self.document.items(dim))
            }
            (_, None | Some(0)) => Columns::Shared(0..0),
            (_, Some(&length)) => {
                let dim = self.list(part, shape.length(), length, record)?;
                Columns::Shared(self.document.items(dim))
            }
        })
    }

    fn add_scalars(&mut self, part: usize, spans: &[Span], row: Item) -> Option<()> {
        let is_table = self.format.parts[part] != Part::Line;
        let (lines, at) = (self.reader.lines, (row, ROOT));
        let tag = spans.first().filter(|_| self.is_tagged[part]).map(|&span| lines.text_of(span));
        let is_sentinel = !is_table && part > 0 && row == ROOT && self.is_sentinel(part);
        for (column, &span) in spans.iter().enumerate() {
            let count = CountRef { part, column };
            let field = self.field(Origin { part, tag, column }, !is_table)?;
            let value = match self.formulas.get(&count) {
                _ if is_sentinel || (tag.is_some() && column == 0) => Value::Tag(span),
                None => self.token(span, field),
                Some(_) if is_table => Value::RowLength(self.format.shapes[part].length()?.formula),
                Some(&formula) => {
                    let owners = repeat_n(row, self.reader.items(Length { count, formula })?);
                    let dim = self.document.add_dim(field, DimKind::Plain, owners)?;
                    self.dims.insert(count, dim);
                    Value::Count { dim, formula, field }
                }
            };
            self.document.push(value, at);
        }
        Some(())
    }

    /// Whether `part` has read the text's last line, and that is an end marker such as `0 0`.
    fn is_sentinel(&self, part: usize) -> bool {
        let (lines, line) = (self.reader.lines, self.reader.last_read[part]);
        let has_open_list = self.format.parts.iter().any(|part| part.is_uncounted());
        has_open_list && line + 1 == lines.len() && lines.next_sentinel(line) == line
    }

    /// Adds the list at the end of a line. `places` has the owners of each of its items.
    fn add_list(
        &mut self,
        part: usize,
        spans: &[Span],
        places: &[Owners],
        at: Owners,
    ) -> Option<()> {
        let shape = self.format.shapes[part];
        let origin = |offset: usize| Origin { part, tag: None, column: shape.head() + offset };
        if let LineShape::Words { .. } = shape {
            for (word, &span) in spans.iter().enumerate() {
                let (text, field) =
                    (self.reader.lines.text_of(span), self.field(origin(word), false)?);
                for (letter, &place) in text.is_ascii().then_some(text)?.chars().zip(places) {
                    self.document.push(Value::Letter { letter, field }, place);
                }
                self.document.push(Value::ListEnd, at);
            }
        } else if !spans.is_empty() {
            let per_item = spans.len().checked_div(places.len())?;
            let fields: Vec<_> = (0..per_item)
                .map(|offset| self.field(origin(offset), false))
                .collect::<Option<_>>()?;
            for (item, &place) in spans.chunks(per_item).zip(places) {
                for (&span, &field) in item.iter().zip(&fields) {
                    let value = self.token(span, field);
                    self.document.push(value, place);
                }
            }
        }
        Some(())
    }

    /// The token as a word or a number. A number also widens the range of its field.
    fn token(&mut self, span: Span, field: FieldId) -> Value {
        let Some((units, decimals)) = number(self.reader.lines.text_of(span)) else {
            return Value::Word { span, field };
        };
        let range = &mut self.document.fields[usize::from(field)].range;
        let (least, most) = range.unwrap_or((units, units));
        *range = Some((least.min(units), most.max(units)));
        Value::Number { units, decimals, field }
    }
}
