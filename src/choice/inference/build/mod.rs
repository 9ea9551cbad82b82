//! Reads a text by a layout into a document, in which no number is an index yet.

mod rows;
mod tables;

use std::collections::HashMap;
use std::iter::repeat_n;
use std::ops::Range;
use std::sync::Arc;

use self::tables::has_tags;
use super::layout::{Event, Layout, Length, Reader, Source};
use super::lines::Lines;
use crate::choice::structure::roles::Origin;
use crate::choice::structure::{AxisId, AxisKind, Document, Field, FieldId, Item, Measure, ROOT};

/// A word that stands alone is a list from the start if it has more letters than this.
const SHORT_WORD: u32 = 12;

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
        let skipped = longest.len().checked_sub(items)?;
        if skipped == 0 && (items == 0 || self.document.owner(longest.start) == record) {
            return Some(axis);
        }
        self.uncounted(
            step,
            AxisKind::Copy { skipped: skipped as u32, within: record },
            longest.skip(skipped),
        )
    }
}
