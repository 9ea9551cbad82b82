//! An input as a document: its counts, the lists that they count, and the indices into those.

use std::collections::HashMap;
use std::iter::repeat_n;
use std::ops::Range;

use super::uses::{Use, measured, uses};
use crate::choice::structure::roles::{self, Origin};
use crate::choice::structure::{
    self as cut, AxisKind, Cell, Document, Field, FieldId, Item, Span, Value,
};
use crate::spec::model::expr::Expr;
use crate::spec::model::values::{ABSENT, Cursor, Values};
use crate::spec::model::{AxisId, Kind, Model, NameId, Node, ROOT, letter_of};
use crate::text::token_spans;

/// More strings than this stay whole until there are fewer.
const FEW_STRINGS: usize = 64;

/// The items with which a cell goes.
type Place = (Item, Item);

struct Builder<'a, S> {
    model: &'a Model,
    values: &'a Values,
    cursor: Cursor<'a>,
    spans: S,
    document: Document,
    uses: Vec<Use>,
    origins: Vec<Origin<'a>>,
    /// For each name, its field on each line of a `one of:`.
    fields: HashMap<(NameId, Option<&'a str>), FieldId>,
    tag: Option<&'a str>,
    /// For each count, the axis that it has opened last.
    axes: Vec<Option<cut::AxisId>>,
    /// For each axis of rows with their own lengths, the items that are left.
    entries: HashMap<AxisId, Range<Item>>,
    /// For each axis, the axis that was made for its run with this start.
    made: HashMap<AxisId, (usize, cut::AxisId)>,
}

/// `text` is the values as they are printed. `None` if they are too many.
pub(super) fn build(model: &Model, values: &Values, text: &str) -> Option<Document> {
    u32::try_from(text.len()).ok()?;
    let spans = token_spans(text.as_bytes())
        .map(|span| Span { start: span.start as u32, end: span.end as u32 });
    let document = Document::new(text.into());
    let (origins, fields, tag, entries, made) = Default::default();
    let (cursor, uses, axes) = (
        Cursor::new(model),
        uses(model, values, document.most_items()),
        vec![None; model.names.len()],
    );
    let mut builder = Builder {
        model,
        values,
        cursor,
        spans,
        document,
        uses,
        origins,
        fields,
        tag,
        axes,
        entries,
        made,
    };
    builder.nodes(&model.layout, (cut::ROOT, cut::ROOT))?;
    roles::assign(&mut builder.document, &builder.origins);
    Some(builder.document)
}

impl<'a, S: Iterator<Item = Span>> Builder<'a, S> {
    fn push(&mut self, value: Value, (item, column): Place) {
        self.document.cells.push(Cell { value, item, column });
    }

    fn push_tag(&mut self, place: Place) -> Option<()> {
        self.spans.next().map(|span| self.push(Value::Tag(span), place))
    }

    fn nodes(&mut self, nodes: &'a [Node], place: Place) -> Option<()> {
        for node in nodes {
            match node {
                Node::Value(name) => self.value(*name, place)?,
                Node::Literal(_) => self.push_tag(place)?,
                Node::LineEnd => self.push(Value::LineBreak, place),
                Node::Loop(axis, body) => self.list(*axis, body, place)?,
                Node::Until { axis, count, last_line, body } => {
                    self.count(*count, place)?;
                    self.list(*axis, body, place)?;
                    last_line.iter().try_for_each(|_| self.push_tag(place))?;
                    last_line.first().into_iter().for_each(|_| self.push(Value::LineBreak, place));
                }
                Node::Choice { tag, lines } => {
                    let (word, nodes) = &lines[self.cursor.value(self.values, *tag)? as usize];
                    self.push_tag(place)?;
                    self.tag = Some(word);
                    self.nodes(nodes, place)?;
                    self.tag = None;
                }
            }
        }
        Some(())
    }

    fn field(&mut self, name: NameId) -> Option<FieldId> {
        if let Some(&field) = self.fields.get(&(name, self.tag)) {
            return Some(field);
        }
        let (field, own) = (FieldId::try_from(self.origins.len()).ok()?, &self.model.names[name]);
        let axis = self.model.token_axis(name);
        let has_lists =
            |axis: AxisId| self.model.axes[1..].iter().any(|inner| inner.parent == axis);
        let is_single = axis == ROOT
            || (self.model.axes[axis].is_block && has_lists(axis) && own.presence.is_none());
        // The spec says where a number may go, so 0 is tried whatever the values are.
        let [_, bounds] = self.model.bounds(name, ROOT);
        let seen = self.values.columns[name].iter().copied().filter(|&value| value != ABSENT);
        let most = bounds
            .iter()
            .filter_map(|bound| Cursor::new(self.model).small(self.values, bound))
            .min()
            .or(seen.clone().max());
        let range = [seen.min().unwrap_or(0).min(0), most.unwrap_or(0)]
            .map(|end| end.clamp(-i128::from(i64::MAX), i64::MAX.into()) as i64);
        let base = self.uses[name].target.map_or(0, |(_, base)| base);
        self.document.fields.push(Field {
            is_single,
            range: Some((range[0], range[1].max(0))),
            base,
            ..Field::default()
        });
        self.origins.push(Origin { step: own.source.line, tag: self.tag, column: name });
        self.fields.insert((name, self.tag), field);
        Some(field)
    }

    /// Opens the axis that the name counts, if it counts one.
    pub(super) fn count(&mut self, name: NameId, (item, column): Place) -> Option<Option<Value>> {
        let (field, value) = (self.field(name)?, self.cursor.value(self.values, name)?);
        self.axes[name] = None;
        let Some(measure) = self.uses[name].measure.filter(|_| column == cut::ROOT) else {
            return Some(None);
        };
        let Some(items) = usize::try_from(value).ok().and_then(|value| measure.items(value)) else {
            return Some(None);
        };
        let axis = self.document.add_axis(field, AxisKind::Plain, repeat_n(item, items))?;
        self.axes[name] = Some(axis);
        Some(Some(Value::Count { axis, measure, field }))
    }

    fn value(&mut self, id: NameId, place: Place) -> Option<()> {
        let (name, own) = (&self.model.names[id], self.uses[id]);
        if let Kind::Letter { length, .. } = name.kind {
            return self.letters(id, length, place);
        }
        let (span, field, value) =
            (self.spans.next()?, self.field(id)?, self.cursor.value(self.values, id)?);
        let index = own.target.and_then(|(count, base)| {
            let axis = self.axes[count]?;
            let item = self
                .document
                .axis(axis)
                .items()
                .nth(usize::try_from(value - i128::from(base)).ok()?)?;
            Some(Value::Index { item, axis, field })
        });
        let count = match (own.row, own.measure) {
            (Some(row), Some(measure)) if self.entries.contains_key(&row) => {
                Some(Value::RowLength(measure))
            }
            (None, Some(_)) => self.count(id, place)?,
            _ => None,
        };
        let cell = count.or(index).unwrap_or(match (name.kind, i64::try_from(value)) {
            (Kind::Number { decimals, .. }, Ok(units @ -9_223_372_036_854_775_807..))
                if name.listed.is_none() =>
            {
                Value::Number { units, decimals: decimals as u8, field }
            }
            (Kind::Number { .. }, _) if name.listed.is_none() => Value::Word { span, field },
            _ => Value::Tag(span),
        });
        self.push(cell, place);
        Some(())
    }

    fn letters(&mut self, id: NameId, length: Option<NameId>, place: Place) -> Option<()> {
        let axis = self.model.names[id].axis;
        let (run, field) = (self.cursor.run(self.values, axis)?, self.field(id)?);
        let span = if run.len > 0 { Some(self.spans.next()?) } else { None };
        let has_own_length = measured(&self.model.axes[axis].count).is_some_and(|(count, _)| {
            self.model.names[count].kind == Kind::Unprinted
                && self.values.columns[count].len() > FEW_STRINGS
        });
        if has_own_length {
            span.into_iter().for_each(|span| self.push(Value::Word { span, field }, place));
            return Some(());
        }
        length.into_iter().try_for_each(|length| self.count(length, place).map(drop))?;
        for (turn, place) in run.turns().zip(self.places(axis, place, true)?) {
            self.push(
                Value::Letter { letter: letter_of(self.values.columns[id][turn]), field },
                place,
            );
        }
        self.push(Value::Gap, place);
        Some(())
    }

    fn list(&mut self, axis: AxisId, body: &'a [Node], place: Place) -> Option<()> {
        let is_flat = self.model.axes[1..].iter().all(|inner| inner.parent != axis)
            && body.iter().all(|node| matches!(node, Node::Value(_)));
        let (run, places) =
            (self.cursor.run(self.values, axis)?, self.places(axis, place, is_flat)?);
        self.share_entries(axis, run.turns(), &places)?;
        let has_entries = self.entries.contains_key(&axis);
        for (turn, place) in run.turns().zip(places) {
            self.cursor.turns[axis] = turn;
            self.nodes(body, place)?;
        }
        if has_entries {
            self.push(Value::Gap, place);
        }
        Some(())
    }

    /// One axis for the entries of all rows that have their own lengths.
    fn share_entries(
        &mut self,
        table: AxisId,
        turns: Range<usize>,
        places: &[Place],
    ) -> Option<()> {
        let mut rows = (0..self.uses.len())
            .filter(|&name| self.model.names[name].axis == table)
            .filter_map(|name| Some((name, self.uses[name].row?)));
        let Some((count, row)) = rows.next() else { return Some(()) };
        let lengths = self.values.runs[row][turns].iter().map(|run| run.len);
        let rows_may_be_empty = self.model.bounds(count, ROOT)[0]
            .iter()
            .all(|bound| !matches!(bound, Expr::Constant(1..)));
        let owners = Vec::from_iter(
            places.iter().zip(lengths).flat_map(|(&(item, _), length)| repeat_n(item, length)),
        );
        let (field, kind) =
            (self.field(count)?, AxisKind::Entries { are_counted: true, rows_may_be_empty });
        let axis = self.document.add_axis(field, kind, owners.into_iter())?;
        self.entries.insert(row, self.document.axis(axis).items());
        Some(())
    }

    /// For each turn of the axis, the items with which it goes.
    fn places(
        &mut self,
        id: AxisId,
        place @ (record, column): Place,
        is_flat: bool,
    ) -> Option<Vec<Place>> {
        let (axis, run) = (&self.model.axes[id], self.cursor.run(self.values, id)?);
        if let Some(entries) = self.entries.get_mut(&id) {
            return Some(entries.take(run.len).map(|entry| (entry, cut::ROOT)).collect());
        }
        let counted =
            measured(&axis.count).and_then(|(count, measure)| Some((self.axes[count]?, measure)));
        let Some((counted, measure)) = counted.filter(|_| run.len > 0 && column == cut::ROOT)
        else {
            return Some(vec![place; run.len]);
        };
        let (all, each) = (self.document.axis(counted), measure.tokens_per_item());
        let skipped = (all.len as usize).checked_sub(run.len / each)?;
        let is_own = self.document.owner(all.items().start) == record;
        let is_tree = self
            .model
            .graphs()
            .any(|graph| self.model.names[graph.ends[0]].axis == id && graph.traits.is_connected);
        let own = match self.made.get(&id) {
            _ if skipped == 0 && (is_own || is_flat) => counted,
            Some(&(start, made)) if start == run.start => made,
            _ if is_tree && skipped == 1 => self.document.add_axis(
                all.family,
                AxisKind::TreeEdges,
                repeat_n(record, run.len),
            )?,
            _ => {
                let kind = AxisKind::Copy { skipped: skipped as u32, within: record };
                self.document.add_axis(all.family, kind, all.items().skip(skipped))?
            }
        };
        self.made.insert(id, (run.start, own));
        if axis.is_block
            && own == counted
            && self.model.datasets() == Some(id)
            && self.model.axes[1..].iter().any(|inner| inner.parent == id)
        {
            self.document.axes[own as usize].kind = AxisKind::Cases;
        }
        let items = self.document.axis(own).items().flat_map(|item| repeat_n(item, each));
        Some(
            items
                .map(
                    |item| {
                        if own == counted && !is_own { (record, item) } else { (item, cut::ROOT) }
                    },
                )
                .collect(),
        )
    }
}
