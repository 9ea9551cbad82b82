//! Parses a text in a given format into a `Document`. Indices are still plain numbers.

mod rows;
mod tables;

use std::collections::HashMap;
use std::iter::repeat_n;
use std::ops::Range;
use std::sync::Arc;

use self::tables::has_tags;
use super::format::{CountRef, Event, Format, Length, LineReader};
use super::lines::TokenLines;
use crate::choice::structure::index_roles::Origin;
use crate::choice::structure::{DimId, DimKind, Document, Field, FieldId, Formula, Item, ROOT};

/// A scalar word with more letters than this is split into a list of letters right away.
const SHORT_WORD: u32 = 12;

struct DocumentParser<'a> {
    format: &'a Format,
    reader: LineReader<'a>,
    document: Document,
    origins: Vec<Origin<'a>>,
    fields: HashMap<Origin<'a>, FieldId>,
    /// For each count, the formula of its longest list. It is at least `n` itself.
    formulas: HashMap<CountRef, Formula>,
    /// The dimension that each count created most recently.
    dims: HashMap<CountRef, DimId>,
    is_tagged: Vec<bool>,
}

/// The document, and where in the format each of its fields is.
pub(super) fn parse<'a>(
    text: Arc<str>,
    lines: &'a TokenLines<'a>,
    format: &'a Format,
) -> Option<(Document, Vec<Origin<'a>>)> {
    let reader = LineReader::new(lines, format.parts.len());
    let mut events = Vec::new();
    reader.clone().read(&format.parts, 0..format.parts.len(), &mut |_, part, event| {
        events.push((part, event));
        Some(())
    })?;
    let mut formulas = HashMap::new();
    for (part, shape) in format.parts.iter().zip(&format.shapes) {
        for Length { count, formula } in part.length().into_iter().chain(shape.length()) {
            let longest = formulas.entry(count).or_insert(Formula::Plus(0));
            *longest = if formula.items(9) > longest.items(9) { formula } else { *longest };
        }
    }
    let is_tagged =
        (0..format.parts.len()).map(|part| has_tags(lines, format, &events, part)).collect();
    let (origins, fields, dims) = Default::default();
    let document = Document::new(text);
    let mut parser =
        DocumentParser { format, reader, document, origins, fields, formulas, dims, is_tagged };
    parser.add(&events)?;
    let DocumentParser { mut document, origins, .. } = parser;
    document.split_words(|field, span| field.is_scalar && span.end - span.start > SHORT_WORD);
    Some((document, origins))
}

impl<'a> DocumentParser<'a> {
    fn add(&mut self, events: &[(usize, Event)]) -> Option<()> {
        // For each enclosing `Cases` part: its index, its remaining items, and the current one.
        let mut open = Vec::<(usize, Range<Item>, Item)>::new();
        for (place, (part, event)) in events.iter().enumerate() {
            let (part, record) = (*part, open.last().map_or(ROOT, |(.., item)| *item));
            let is_open = open.last().is_some_and(|(own, ..)| *own == part);
            match event {
                Event::Rows(rows) => self.add_lines(part, rows.clone(), record)?,
                Event::Case if is_open => open
                    .last_mut()
                    .and_then(|(_, items, item)| items.next().map(|next| *item = next))?,
                Event::Case => {
                    let cases = events[place..].iter().find_map(|(own, event)| match event {
                        Event::End(cases) if *own == part => Some(*cases),
                        _ => None,
                    });
                    let dim = self.list(part, self.format.parts[part].length(), cases?, record)?;
                    if self.document.dim(dim).kind == DimKind::Plain {
                        self.document.dims[dim as usize].kind = DimKind::Cases;
                    }
                    let mut items = self.document.items(dim);
                    let first = items.next()?;
                    open.push((part, items, first));
                }
                Event::End(_) => drop(open.pop_if(|_| is_open)),
            }
        }
        Some(())
    }

    fn field(&mut self, origin: Origin<'a>, is_scalar: bool) -> Option<FieldId> {
        let next = FieldId::try_from(self.origins.len()).ok()?;
        let field = *self.fields.entry(origin).or_insert(next);
        if field == next {
            self.origins.push(origin);
            self.document.fields.push(Field { is_scalar, ..Field::default() });
        }
        Some(field)
    }

    /// Adds a dimension that has no count of its own in the text.
    fn uncounted(
        &mut self,
        part: usize,
        kind: DimKind,
        owners: impl ExactSizeIterator<Item = Item>,
    ) -> Option<DimId> {
        let column = usize::MAX - usize::from(matches!(kind, DimKind::Entries { .. }));
        let family = self.field(Origin { part, tag: None, column }, false)?;
        self.document.add_dim(family, kind, owners)
    }

    /// The dimension for a list of `items`: its count's, a mirror of that, or a new one.
    fn list(
        &mut self,
        part: usize,
        length: Option<Length>,
        items: usize,
        record: Item,
    ) -> Option<DimId> {
        let Some(length) = length else {
            return self.uncounted(part, DimKind::Plain, repeat_n(record, items));
        };
        let dim = *self.dims.get(&length.count)?;
        let longest = self.document.items(dim);
        let skipped = longest.len().checked_sub(items)?;
        if skipped == 0 && (items == 0 || self.document.owner(longest.start) == record) {
            return Some(dim);
        }
        let kind = DimKind::Copy { skipped: skipped as u32, within: record };
        self.uncounted(part, kind, longest.skip(skipped))
    }
}
