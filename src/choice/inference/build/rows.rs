//! Turns the lines of one step into cells.

use std::iter::repeat_n;
use std::ops::Range;

use super::Builder;
use super::tables::{has_terminator, is_tree};
use crate::choice::inference::evidence::LONGEST_HEADER;
use crate::choice::inference::layout::{Length, Shape, Source, Step};
use crate::choice::inference::lines::number;
use crate::choice::structure::roles::Origin;
use crate::choice::structure::{AxisKind, Cell, FieldId, Item, Measure, ROOT, Span, Value};

/// The items of the lists that end the lines.
enum Columns {
    Shared(Range<Item>),
    /// Those that are left, when each line takes its own.
    Own(Range<Item>),
    /// Each line has a start or an end of them.
    Triangle {
        all: Range<Item>,
        grows: bool,
    },
}

impl<'a> Builder<'a> {
    pub(super) fn add_lines(
        &mut self,
        step: usize,
        rows: Range<usize>,
        record: Item,
    ) -> Option<()> {
        let (lines, shape) = (self.reader.lines, self.layout.shapes[step]);
        self.reader.last_read[step] = rows.start;
        let is_table = self.layout.steps[step] != Step::Line;
        let items =
            if is_table { self.row_items(step, rows.clone(), record)? } else { record..record + 1 };
        let head = match shape {
            Shape::Fixed(width) if width > LONGEST_HEADER => 0,
            Shape::Tagged => usize::MAX,
            _ => shape.head(),
        };
        let tail = usize::from(shape == Shape::Ragged && has_terminator(lines, rows.clone()));
        let per_item = shape.length().map_or(1, |length| length.measure.tokens_per_item());
        let lengths = rows.clone().map(|line| match shape {
            Shape::Spelled { head, .. } => lines.token(line, head).map_or(0, str::len),
            _ => (lines.width(line) - tail).saturating_sub(head) / per_item,
        });
        let lengths = Vec::from_iter(lengths);
        let mut columns = None;

        for (place, (line, row)) in rows.clone().zip(items.clone()).enumerate() {
            self.reader.fits(step, line, shape, (place, rows.len())).then_some(())?;
            let at = (row, ROOT);
            let (spans, terminator) = lines.spans(line).split_at(lines.width(line) - tail);
            let (singles, list) = spans.split_at(head.min(spans.len()));
            self.add_singles(step, singles, row, is_table)?;
            // A line may hold the count of its own list, so this comes after its singles.
            let columns = match &mut columns {
                Some(columns) => columns,
                none => none.insert(self.columns(step, &lengths, items.clone(), record)?),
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
            self.add_list(step, list, &places, at)?;
            if let Columns::Own(_) = columns {
                self.push(Value::Gap, at);
            }
            terminator.iter().for_each(|&span| self.push(Value::Tag(span), at));
            self.push(Value::LineBreak, at);
        }
        Some(())
    }

    fn row_items(&mut self, step: usize, rows: Range<usize>, record: Item) -> Option<Range<Item>> {
        let axis = match self.layout.steps[step].length() {
            Some(Length { measure: Measure::Plus(-1), .. })
                if is_tree(self.reader.lines, rows.clone()) =>
            {
                self.uncounted(step, AxisKind::TreeEdges, repeat_n(record, rows.len()))?
            }
            length => self.list(step, length, rows.len(), record)?,
        };
        Some(self.document.axis(axis).items())
    }

    fn columns(
        &mut self,
        step: usize,
        lengths: &[usize],
        rows: Range<Item>,
        record: Item,
    ) -> Option<Columns> {
        let (kind, shape) = (self.layout.steps[step], self.layout.shapes[step]);
        let is_own = shape == Shape::Ragged
            || shape.length().is_some_and(|length| length.source.step == step);
        Some(match (shape, lengths.first()) {
            (Shape::Triangle { grows }, _) => {
                let all = self.document.axis(*self.axes.get(&kind.length()?.source)?).items();
                Columns::Triangle { all, grows }
            }
            _ if is_own && kind != Step::Line => {
                let owners = rows.zip(lengths).flat_map(|(row, &length)| repeat_n(row, length));
                let kind = AxisKind::Entries {
                    are_counted: shape != Shape::Ragged,
                    rows_may_be_empty: lengths.contains(&0),
                };
                let axis = self.uncounted(step, kind, Vec::from_iter(owners).into_iter())?;
                Columns::Own(self.document.axis(axis).items())
            }
            (_, None | Some(0)) => Columns::Shared(0..0),
            (_, Some(&length)) => {
                let axis = self.list(step, shape.length(), length, record)?;
                Columns::Shared(self.document.axis(axis).items())
            }
        })
    }

    fn add_singles(
        &mut self,
        step: usize,
        spans: &[Span],
        row: Item,
        is_table: bool,
    ) -> Option<()> {
        let (lines, at) = (self.reader.lines, (row, ROOT));
        let tag = spans.first().filter(|_| self.is_tagged[step]).map(|&span| lines.text_of(span));
        let is_sentinel = !is_table && step > 0 && row == ROOT && self.is_sentinel(step);
        for (column, &span) in spans.iter().enumerate() {
            let (source, field) =
                (Source { step, column }, self.field(Origin { step, tag, column }, !is_table)?);
            match self.measures.get(&source) {
                _ if is_sentinel || (tag.is_some() && column == 0) => {
                    self.push(Value::Tag(span), at)
                }
                None => self.push_token(span, field, at),
                Some(_) if is_table => {
                    self.push(Value::RowLength(self.layout.shapes[step].length()?.measure), at)
                }
                Some(&measure) => {
                    let items = self.reader.items(Length { source, measure })?;
                    let axis =
                        self.document.add_axis(field, AxisKind::Plain, repeat_n(row, items))?;
                    self.axes.insert(source, axis);
                    self.push(Value::Count { axis, measure, field }, at);
                }
            }
        }
        Some(())
    }

    /// Whether the step reads the last line, which ends a list.
    fn is_sentinel(&self, step: usize) -> bool {
        let (lines, line) = (self.reader.lines, self.reader.last_read[step]);
        let has_open_list = self.layout.steps.iter().any(|step| step.is_uncounted());
        has_open_list && line + 1 == lines.len() && lines.next_sentinel(line) == line
    }

    /// The end of a line, with the place of each of its items.
    fn add_list(
        &mut self,
        step: usize,
        spans: &[Span],
        places: &[(Item, Item)],
        at: (Item, Item),
    ) -> Option<()> {
        let shape = self.layout.shapes[step];
        let origin = |offset: usize| Origin { step, tag: None, column: shape.head() + offset };
        if let Shape::Spelled { .. } = shape {
            for (word, &span) in spans.iter().enumerate() {
                let (text, field) =
                    (self.reader.lines.text_of(span), self.field(origin(word), false)?);
                for (letter, &place) in text.is_ascii().then_some(text)?.chars().zip(places) {
                    self.push(Value::Letter { letter, field }, place);
                }
                self.push(Value::Gap, at);
            }
        } else if !spans.is_empty() {
            let per_item = spans.len().checked_div(places.len())?;
            let fields: Vec<_> = (0..per_item)
                .map(|offset| self.field(origin(offset), false))
                .collect::<Option<_>>()?;
            for (item, &place) in spans.chunks(per_item).zip(places) {
                item.iter()
                    .zip(&fields)
                    .for_each(|(&span, &field)| self.push_token(span, field, place));
            }
        }
        Some(())
    }

    fn push(&mut self, value: Value, (item, column): (Item, Item)) {
        self.document.cells.push(Cell { value, item, column });
    }

    fn push_token(&mut self, span: Span, field: FieldId, at: (Item, Item)) {
        let Some((units, decimals)) = number(self.reader.lines.text_of(span)) else {
            return self.push(Value::Word { span, field }, at);
        };
        let range = &mut self.document.fields[usize::from(field)].range;
        *range =
            Some(range.map_or((units, units), |(least, most)| (least.min(units), most.max(units))));
        self.push(Value::Number { units, decimals, field }, at);
    }
}
