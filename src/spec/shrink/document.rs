//! Converts an input to a `Document`, with the counts, lists and indices that its spec declares.
//!
//! An *axis* is a loop of the spec, and a *dimension* is the document's list for one run of it.

use std::collections::HashMap;
use std::iter::repeat_n;
use std::ops::Range;

use super::counts_and_indices::{NameUse, count_formula, uses};
use crate::choice::structure::index_roles::{self, Origin};
use crate::choice::structure::{
    DimId, DimKind, Document, Field, FieldId, Item, Owners, ROOT as ROOT_ITEM, Span, Value,
};
use crate::spec::model::expr::Expr;
use crate::spec::model::values::{ABSENT, Cursor, Values};
use crate::spec::model::{AxisId, Kind, Model, NameId, Node, ROOT, letter_of};
use crate::text::token_spans;

/// Above this many strings, they are not split into letters.
const FEW_STRINGS: usize = 64;

struct DocumentBuilder<'a, S> {
    model: &'a Model,
    values: &'a Values,
    cursor: Cursor<'a>,
    spans: S,
    document: Document,
    uses: Vec<NameUse>,
    origins: Vec<Origin<'a>>,
    /// The field of each name, separately for each keyword of a `one of:`.
    fields: HashMap<(NameId, Option<&'a str>), FieldId>,
    tag: Option<&'a str>,
    /// For each count, the dimension that it created most recently.
    dims: Vec<Option<DimId>>,
    /// For each axis of jagged rows, the entries that earlier rows have not used.
    entries: HashMap<AxisId, Range<Item>>,
    /// For each axis: the start of its latest run, and the dimension made for that.
    made: HashMap<AxisId, (usize, DimId)>,
}

/// `text` is the printed `values`. `None` if the input is too large.
pub(super) fn build(model: &Model, values: &Values, text: &str) -> Option<Document> {
    u32::try_from(text.len()).ok()?;
    let spans = token_spans(text.as_bytes())
        .map(|span| Span { start: span.start as u32, end: span.end as u32 });
    let document = Document::new(text.into());
    let (origins, fields, tag, entries, made) = Default::default();
    let (cursor, dims) = (Cursor::new(model), vec![None; model.names.len()]);
    let uses = uses(model, values, document.most_items());
    let mut builder = DocumentBuilder {
        model,
        values,
        cursor,
        spans,
        document,
        uses,
        origins,
        fields,
        tag,
        dims,
        entries,
        made,
    };
    builder.nodes(&model.layout, (ROOT_ITEM, ROOT_ITEM))?;
    index_roles::assign(&mut builder.document, &builder.origins);
    Some(builder.document)
}

impl<'a, S: Iterator<Item = Span>> DocumentBuilder<'a, S> {
    fn push_tag(&mut self, owners: Owners) -> Option<()> {
        self.spans.next().map(|span| self.document.push(Value::Tag(span), owners))
    }

    fn nodes(&mut self, nodes: &'a [Node], owners: Owners) -> Option<()> {
        for node in nodes {
            match node {
                Node::Value(name) => self.value(*name, owners)?,
                Node::Literal(_) => self.push_tag(owners)?,
                Node::LineEnd => self.document.push(Value::LineBreak, owners),
                Node::Loop(axis, body) => self.list(*axis, body, owners)?,
                Node::Until { axis, count, last_line, body } => {
                    self.count(*count, owners)?;
                    self.list(*axis, body, owners)?;
                    last_line.iter().try_for_each(|_| self.push_tag(owners))?;
                    if !last_line.is_empty() {
                        self.document.push(Value::LineBreak, owners);
                    }
                }
                Node::Choice { tag, lines } => {
                    let (word, nodes) = &lines[self.cursor.value(self.values, *tag)? as usize];
                    self.push_tag(owners)?;
                    self.tag = Some(word);
                    self.nodes(nodes, owners)?;
                    self.tag = None;
                }
            }
        }
        Some(())
    }

    fn has_inner_loops(&self, axis: AxisId) -> bool {
        self.model.axes[1..].iter().any(|inner| inner.parent == axis)
    }

    fn field(&mut self, name: NameId) -> Option<FieldId> {
        if let Some(&field) = self.fields.get(&(name, self.tag)) {
            return Some(field);
        }
        let (field, own) = (FieldId::try_from(self.origins.len()).ok()?, &self.model.names[name]);
        let axis = self.model.token_axis(name);
        let is_case = self.model.axes[axis].is_block && self.has_inner_loops(axis);
        let is_scalar = axis == ROOT || (is_case && own.presence.is_none());
        // The spec decides what is valid, so the range always includes 0, which lets it be tried.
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
        let range = Some((range[0], range[1].max(0)));
        self.document.fields.push(Field { is_scalar, range, base, ..Field::default() });
        self.origins.push(Origin { part: own.source.line, tag: self.tag, column: name });
        self.fields.insert((name, self.tag), field);
        Some(field)
    }

    /// If the name is a list's count, adds that list's dimension and returns the count's cell.
    fn count(&mut self, name: NameId, (item, column): Owners) -> Option<Option<Value>> {
        let (field, value) = (self.field(name)?, self.cursor.value(self.values, name)?);
        self.dims[name] = None;
        let formula = self.uses[name].formula.filter(|_| column == ROOT_ITEM);
        let items = formula.and_then(|formula| formula.items(usize::try_from(value).ok()?));
        let Some((formula, items)) = formula.zip(items) else { return Some(None) };
        let dim = self.document.add_dim(field, DimKind::Plain, repeat_n(item, items))?;
        self.dims[name] = Some(dim);
        Some(Some(Value::Count { dim, formula, field }))
    }

    fn value(&mut self, id: NameId, owners: Owners) -> Option<()> {
        let (name, own) = (&self.model.names[id], self.uses[id]);
        if let Kind::Letter { length, .. } = name.kind {
            return self.letters(id, length, owners);
        }
        let (span, field, value) =
            (self.spans.next()?, self.field(id)?, self.cursor.value(self.values, id)?);
        let index = own.target.and_then(|(count, base)| {
            let dim = self.dims[count]?;
            let position = usize::try_from(value - i128::from(base)).ok()?;
            Some(Value::Index { item: self.document.items(dim).nth(position)?, dim, field })
        });
        let count = match (own.row, own.formula) {
            (Some(row), Some(formula)) if self.entries.contains_key(&row) => {
                Some(Value::RowLength(formula))
            }
            (None, Some(_)) => self.count(id, owners)?,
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
        self.document.push(cell, owners);
        Some(())
    }

    fn letters(&mut self, id: NameId, length: Option<NameId>, owners: Owners) -> Option<()> {
        let axis = self.model.names[id].axis;
        let (run, field) = (self.cursor.run(self.values, axis)?, self.field(id)?);
        let span = if run.len > 0 { Some(self.spans.next()?) } else { None };
        let has_own_length =
            count_formula(&self.model.axes[axis].count).is_some_and(|(count, _)| {
                self.model.names[count].kind == Kind::Hidden
                    && self.values.columns[count].len() > FEW_STRINGS
            });
        if has_own_length {
            span.into_iter()
                .for_each(|span| self.document.push(Value::Word { span, field }, owners));
            return Some(());
        }
        length.into_iter().try_for_each(|length| self.count(length, owners).map(drop))?;
        for (turn, owners) in run.turns().zip(self.places(axis, owners, true)?) {
            let letter = letter_of(self.values.columns[id][turn]);
            self.document.push(Value::Letter { letter, field }, owners);
        }
        self.document.push(Value::ListEnd, owners);
        Some(())
    }

    fn list(&mut self, axis: AxisId, body: &'a [Node], owners: Owners) -> Option<()> {
        let is_flat =
            !self.has_inner_loops(axis) && body.iter().all(|node| matches!(node, Node::Value(_)));
        let (run, places) =
            (self.cursor.run(self.values, axis)?, self.places(axis, owners, is_flat)?);
        self.add_jagged_rows(axis, run.turns(), &places)?;
        let has_entries = self.entries.contains_key(&axis);
        for (turn, owners) in run.turns().zip(places) {
            self.cursor.turns[axis] = turn;
            self.nodes(body, owners)?;
        }
        if has_entries {
            self.document.push(Value::ListEnd, owners);
        }
        Some(())
    }

    /// If the table is jagged, adds one dimension for the entries of all its rows.
    fn add_jagged_rows(
        &mut self,
        table: AxisId,
        turns: Range<usize>,
        places: &[Owners],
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
            (self.field(count)?, DimKind::Entries { are_counted: true, rows_may_be_empty });
        let dim = self.document.add_dim(field, kind, owners.into_iter())?;
        self.entries.insert(row, self.document.items(dim));
        Some(())
    }

    /// For each iteration of the loop, the items that own its cells.
    fn places(
        &mut self,
        id: AxisId,
        owners @ (record, column): Owners,
        is_flat: bool,
    ) -> Option<Vec<Owners>> {
        let (axis, run) = (&self.model.axes[id], self.cursor.run(self.values, id)?);
        if let Some(entries) = self.entries.get_mut(&id) {
            return Some(entries.take(run.len).map(|entry| (entry, ROOT_ITEM)).collect());
        }
        let counted = count_formula(&axis.count)
            .and_then(|(count, formula)| Some((self.dims[count]?, formula)));
        let Some((counted, formula)) = counted.filter(|_| run.len > 0 && column == ROOT_ITEM)
        else {
            return Some(vec![owners; run.len]);
        };
        let (all, each) = (self.document.dim(counted), formula.tokens_per_item());
        let skipped = (all.len as usize).checked_sub(run.len / each)?;
        let is_own = self.document.owner(all.items().start) == record;
        let is_tree = self
            .model
            .graphs()
            .any(|graph| self.model.names[graph.ends[0]].axis == id && graph.traits.is_connected);
        let own = match self.made.get(&id) {
            _ if skipped == 0 && (is_own || is_flat) => counted,
            Some(&(start, made)) if start == run.start => made,
            _ if is_tree && skipped == 1 => {
                self.document.add_dim(all.family, DimKind::TreeEdges, repeat_n(record, run.len))?
            }
            _ => {
                let kind = DimKind::Copy { skipped: skipped as u32, within: record };
                self.document.add_dim(all.family, kind, all.items().skip(skipped))?
            }
        };
        self.made.insert(id, (run.start, own));
        let holds_cases = axis.is_block && self.model.datasets() == Some(id);
        if holds_cases && own == counted && self.has_inner_loops(id) {
            self.document.dims[own as usize].kind = DimKind::Cases;
        }
        let items = self.document.items(own).flat_map(|item| repeat_n(item, each));
        let is_column = own == counted && !is_own;
        Some(items.map(|item| if is_column { (record, item) } else { (item, ROOT_ITEM) }).collect())
    }
}
