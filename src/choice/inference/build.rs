//! Reads a text by a layout into a document, in which no number is an index yet.

use std::collections::{HashMap, HashSet};
use std::iter::repeat_n;
use std::ops::Range;
use std::sync::Arc;

use super::evidence::LONGEST_HEADER;
use super::layout::{Event, Layout, Length, Reader, Shape, Source, Step};
use super::lines::{Lines, number};
use crate::choice::structure::links::Components;
use crate::choice::structure::{
    AxisId, AxisKind, Cell, Document, Field, FieldId, Item, Measure, ROOT, Span, Value,
};

const MOST_TAGS: usize = 8;
/// A word that stands alone is a list from the start if it has more letters than this.
const SHORT_WORD: u32 = 12;

/// Where a field stands in the layout.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Origin<'a> {
    pub step: usize,
    pub tag: Option<&'a str>,
    pub column: usize,
}

struct Builder<'a> {
    layout: &'a Layout,
    reader: Reader<'a>,
    document: Document,
    origins: Vec<Origin<'a>>,
    fields: HashMap<Origin<'a>, FieldId>,
    /// For each count that gives a length, the measure of its longest list, or its own.
    measures: HashMap<Source, Measure>,
    /// The axis that each count has opened last.
    axes: HashMap<Source, AxisId>,
    is_tagged: Vec<bool>,
}

/// The document, and the origin of each of its fields.
pub(super) fn build<'a>(
    source: Arc<str>,
    lines: &'a Lines<'a>,
    layout: &'a Layout,
) -> Option<(Document, Vec<Origin<'a>>)> {
    let reader = Reader { lines, line: 0, last_read: vec![0; layout.steps.len()] };
    let mut events = Vec::new();
    reader.clone().read(&layout.steps, 0..layout.steps.len(), &mut |_, step, event| {
        events.push((step, event));
        Some(())
    })?;
    let mut measures = HashMap::new();
    for (step, shape) in layout.steps.iter().zip(&layout.shapes) {
        for Length { source, measure } in step.length().into_iter().chain(shape.length()) {
            let longest = measures.entry(source).or_insert(Measure::Plus(0));
            *longest = if measure.items(9) > longest.items(9) { measure } else { *longest };
        }
    }
    let is_tagged =
        (0..layout.steps.len()).map(|step| has_tags(lines, layout, &events, step)).collect();
    let (origins, fields, axes) = Default::default();
    let mut builder = Builder {
        layout,
        reader,
        document: Document::new(source),
        origins,
        fields,
        measures,
        axes,
        is_tagged,
    };
    builder.add(&events)?;
    let Builder { mut document, origins, .. } = builder;
    document.spell_out(|field, span| field.is_single && span.end - span.start > SHORT_WORD);
    Some((document, origins))
}

/// Whether a step's first column names kinds of lines, as in `1 p x` and `2 l r`.
fn has_tags(lines: &Lines<'_>, layout: &Layout, events: &[(usize, Event)], step: usize) -> bool {
    let Shape::Fixed(2..=LONGEST_HEADER) = layout.shapes[step] else {
        return layout.shapes[step] == Shape::Tagged;
    };
    let rows = events.iter().filter_map(|(own, event)| match event {
        Event::Lines(rows) if *own == step && layout.steps[step] != Step::Line => {
            Some(rows.clone())
        }
        _ => None,
    });
    let (mut tags, mut count, mut largest) = (HashSet::new(), 0, 0);
    for line in rows.flatten() {
        tags.extend(lines.token(line, 0));
        (count, largest) = (count + 1, largest.max(lines.count(line, 1).unwrap_or(usize::MAX)));
        if tags.len() > MOST_TAGS {
            return false;
        }
    }
    let is_tag =
        |tag: &&str| number(tag).is_none_or(|(units, _)| (0..=tags.len() as i64).contains(&units));
    tags.len() > 1 && count >= 4 * tags.len() && largest > 2 * tags.len() && tags.iter().all(is_tag)
}

impl<'a> Builder<'a> {
    fn add(&mut self, events: &[(usize, Event)]) -> Option<()> {
        // For each step of test cases that is open: its items to come, and the current one.
        let mut open = Vec::<(usize, Range<Item>, Item)>::new();
        for (place, (step, event)) in events.iter().enumerate() {
            let (step, record) = (*step, open.last().map_or(ROOT, |(.., item)| *item));
            let is_open = open.last().is_some_and(|(own, ..)| *own == step);
            match event {
                Event::Lines(rows) => self.add_lines(step, rows.clone(), record)?,
                Event::Turn if is_open => open
                    .last_mut()
                    .and_then(|(_, items, item)| items.next().map(|next| *item = next))?,
                Event::Turn => {
                    let cases = events[place..].iter().find_map(|(own, event)| match event {
                        Event::End(cases) if *own == step => Some(*cases),
                        _ => None,
                    });
                    let axis = self.list(step, self.layout.steps[step].length(), cases?, record)?;
                    if self.document.axis(axis).kind == AxisKind::Plain {
                        self.document.axes[axis as usize].kind = AxisKind::Cases;
                    }
                    let mut items = self.document.axis(axis).items();
                    let first = items.next()?;
                    open.push((step, items, first));
                }
                Event::End(_) => drop(open.pop_if(|_| is_open)),
            }
        }
        Some(())
    }

    fn field(&mut self, origin: Origin<'a>, is_single: bool) -> Option<FieldId> {
        let next = FieldId::try_from(self.origins.len()).ok()?;
        let field = *self.fields.entry(origin).or_insert(next);
        if field == next {
            self.origins.push(origin);
            self.document.fields.push(Field { is_single, ..Field::default() });
        }
        Some(field)
    }

    /// A new axis that no count speaks of.
    fn uncounted(
        &mut self,
        step: usize,
        kind: AxisKind,
        owners: impl ExactSizeIterator<Item = Item>,
    ) -> Option<AxisId> {
        let column = usize::MAX - usize::from(matches!(kind, AxisKind::Entries { .. }));
        let family = self.field(Origin { step, tag: None, column }, false)?;
        self.document.add_axis(family, kind, owners)
    }

    /// The axis for a list of `items`.
    fn list(
        &mut self,
        step: usize,
        length: Option<Length>,
        items: usize,
        record: Item,
    ) -> Option<AxisId> {
        let Some(length) = length else {
            return self.uncounted(step, AxisKind::Plain, repeat_n(record, items));
        };
        let axis = *self.axes.get(&length.source)?;
        let longest = self.document.axis(axis).items();
        match longest.len().checked_sub(items)? {
            0 => Some(axis),
            skipped @ (1 | 2) => self.uncounted(
                step,
                AxisKind::Trailing { skipped: skipped as u32 },
                longest.skip(skipped),
            ),
            _ => None,
        }
    }

    /// The two items of a cell that stands at `item` of a list inside `record`.
    fn inside(&self, record: Item, item: Item) -> (Item, Item) {
        let owner = self.document.owner(item);
        let is_owned = owner == record || self.document.owner(owner) == record;
        (item, if is_owned { ROOT } else { record })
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

    fn add_lines(&mut self, step: usize, rows: Range<usize>, record: Item) -> Option<()> {
        let (lines, shape) = (self.reader.lines, self.layout.shapes[step]);
        self.reader.last_read[step] = rows.start;
        let is_table = self.layout.steps[step] != Step::Line;
        let items = match self.layout.steps[step].length() {
            _ if !is_table => record..record + 1,
            Some(Length { measure: Measure::Plus(-1), .. }) if is_tree(lines, rows.clone()) => {
                let axis =
                    self.uncounted(step, AxisKind::TreeEdges, repeat_n(record, rows.len()))?;
                self.document.axis(axis).items()
            }
            length => {
                let axis = self.list(step, length, rows.len(), record)?;
                self.document.axis(axis).items()
            }
        };
        let is_own = shape.length().is_some_and(|length| length.source.step == step);
        let per_item = shape.length().map_or(1, |length| length.measure.tokens_per_item());
        let head = match shape {
            Shape::Fixed(width) if width > LONGEST_HEADER => 0,
            Shape::Tagged => usize::MAX,
            _ => shape.head(),
        };
        // The items of the lists that end the lines: the same for each line, or one run after another.
        let has_own_entries = is_table && (is_own || shape == Shape::Ragged);
        let entries_of = |line: usize| match shape {
            Shape::Spelled { head, .. } => lines.token(line, head).map_or(0, str::len),
            _ => lines.width(line).saturating_sub(head) / per_item,
        };
        let mut columns = None;
        if has_own_entries {
            let owners = rows
                .clone()
                .zip(items.clone())
                .flat_map(|(line, row)| repeat_n(row, entries_of(line)));
            let kind = AxisKind::Entries {
                rows_may_be_empty: rows.clone().any(|line| entries_of(line) == 0),
            };
            let axis = self.uncounted(step, kind, Vec::from_iter(owners).into_iter())?;
            columns = Some(self.document.axis(axis).items());
        }

        for (place, (line, row)) in rows.clone().zip(items).enumerate() {
            if !self.reader.fits(step, line, shape, (place, rows.len())) {
                return None;
            }
            let at = if is_table { self.inside(record, row) } else { (record, ROOT) };
            let (singles, rest) = lines.spans(line).split_at(head.min(lines.width(line)));
            self.add_singles(step, singles, at, is_table)?;
            let (mut row, mut entries) = (row, 0..0);
            if let Shape::Triangle { grows } = shape {
                let all = self
                    .document
                    .axis(*self.axes.get(&self.layout.steps[step].length()?.source)?)
                    .items();
                let count = rest.len() as u32;
                entries =
                    if grows { all.start..all.start + count } else { all.end - count..all.end };
                row = if grows { row } else { all.start + place as u32 };
            } else if let Some(columns) = columns.as_mut().filter(|_| has_own_entries) {
                entries = columns.start..columns.start + entries_of(line) as u32;
                columns.start = entries.end;
            } else if !rest.is_empty() {
                if columns.is_none() {
                    let axis = self.list(step, shape.length(), entries_of(line), record)?;
                    columns = Some(self.document.axis(axis).items());
                }
                entries = columns.clone()?;
            }
            let places = entries.map(|entry| match (is_table, has_own_entries) {
                (false, _) => self.inside(record, entry),
                (true, true) => (entry, at.1),
                (true, false) => (row, entry),
            });
            self.add_list(step, rest, &Vec::from_iter(places), at)?;
            self.push(Value::LineBreak, at);
        }
        Some(())
    }

    fn add_singles(
        &mut self,
        step: usize,
        spans: &[Span],
        at: (Item, Item),
        is_table: bool,
    ) -> Option<()> {
        let lines = self.reader.lines;
        let tag = spans.first().filter(|_| self.is_tagged[step]).map(|&span| lines.text_of(span));
        let is_sentinel = !is_table && step > 0 && at.0 == ROOT && self.is_sentinel(step);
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
                        self.document.add_axis(field, AxisKind::Plain, repeat_n(at.0, items))?;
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
        let has_open_list =
            self.layout.steps.iter().any(|step| *step != Step::Line && step.length().is_none());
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
}

/// Whether the lines start with the edges of a tree, with its vertices numbered from 0 or 1.
fn is_tree(lines: &Lines<'_>, mut rows: Range<usize>) -> bool {
    let vertices = rows.len() + 1;
    let (mut components, mut has_extreme) = (Components::new(vertices + 1), [false; 2]);
    let is_forest = rows.all(|line| {
        let ends = [0, 1].map(|column| lines.count(line, column).filter(|end| *end <= vertices));
        has_extreme = [0, 1].map(|side| has_extreme[side] || ends.contains(&Some(side * vertices)));
        ends[0]
            .zip(ends[1])
            .is_some_and(|(first, second)| components.join([first as Item, second as Item]))
    });
    is_forest && has_extreme != [true; 2]
}
