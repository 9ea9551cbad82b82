//! Turns `...` in the Input section into a loop, within a line or over several lines. So do rows
//! that are written out, such as `x_1 x_2 x_3`.

use std::collections::HashSet;
use std::ops::Range;

use super::{ItemKind, LayoutItem, Loop, RepeatCount, walk, walk_mut};
use crate::spec::error::{Source, SpecError};
use crate::spec::parse::ast::{Term, TermKind};
use crate::spec::parse::progression::{Generaliser, MAX_WIDTH, Member};

/// Without dots, this many numbered names make a row: `x_1 x_2 x_3` does, and `x_1 x_2` does not.
const MIN_ROW_LEN: usize = 3;

pub(super) fn fold(items: &mut Vec<LayoutItem>) -> Result<(), SpecError> {
    change_lists(items, true, &fold_dots)?;
    complete_rows(items)?;
    let counts = counts(items);
    change_lists(items, true, &|cells| fold_numbered(cells, &counts))?;
    change_lists(items, false, &|lines| fold_dots(lines).and(fold_numbered(lines, &counts)))?;
    match walk(items).find(|item| item.is_dots()) {
        Some(dots) => Err(dots
            .source
            .error("what stands before these dots is not like what follows them")
            .help(
                "write the first and the last, alike but for a subscript: `A_1 ... A_N`, or the \
             lines `u_1 v_1`, `...` and `u_M v_M`. For a block of lines, write `repeat T:` and \
             indent them",
            )),
        None => Ok(()),
    }
}

/// Changes the cells of each line, or else the lines of each block, innermost first.
fn change_lists(
    block: &mut Vec<LayoutItem>,
    in_lines: bool,
    change: &impl Fn(&mut Vec<LayoutItem>) -> Result<(), SpecError>,
) -> Result<(), SpecError> {
    for item in block.iter_mut() {
        match &mut item.kind {
            ItemKind::Line(cells) if in_lines => change(cells)?,
            ItemKind::Choice(lines) if in_lines => change_lists(lines, in_lines, change)?,
            ItemKind::Repeat(_, lines) => change_lists(lines, in_lines, change)?,
            ItemKind::Loop(row) => change_lists(&mut row.body, in_lines, change)?,
            _ => {}
        }
    }
    if in_lines { Ok(()) } else { change(block) }
}

/// The names used in a subscript or a loop's bound, such as `N`.
fn counts(items: &[LayoutItem]) -> HashSet<String> {
    let terms = walk(items).flat_map(|item| match &item.kind {
        ItemKind::Cell(cell) => cell.children(),
        ItemKind::Loop(row) => &row.ends,
        ItemKind::Repeat(RepeatCount::Count(count), _) => std::slice::from_ref(count),
        _ => &[],
    });
    terms.flat_map(Term::parts).filter_map(|part| Some(part.name()?.0.to_owned())).collect()
}

impl Member for LayoutItem {
    fn is_dots(&self) -> bool {
        self.kind == ItemKind::Dots
    }

    fn index_for(group: &[Self]) -> Term {
        let loops = walk(group).filter(|item| matches!(item.kind, ItemKind::Loop(_))).count();
        Term { kind: TermKind::Dots, span: 0..0 }.implicit_index(loops)
    }

    fn generalise(&self, other: &Self, generaliser: &mut Generaliser) -> Option<Self> {
        let kind = match (&self.kind, &other.kind) {
            (ItemKind::Literal(_), _) if self == other => self.kind.clone(),
            (ItemKind::Cell(one), ItemKind::Cell(other)) => {
                ItemKind::Cell(generaliser.inside(one, other)?)
            }
            (ItemKind::Line(one), ItemKind::Line(other)) => {
                ItemKind::Line(generaliser.group(one, other)?)
            }
            (ItemKind::Loop(one), ItemKind::Loop(other)) => {
                let body = generaliser.group(&one.body, &other.body)?;
                let [first, last] =
                    [0, 1].map(|at| generaliser.term(&one.ends[at], &other.ends[at]));
                ItemKind::Loop(
                    Loop { index: one.index.clone(), ends: [first?, last?], body }.into(),
                )
            }
            _ => return None,
        };
        // A triangle's row of one cell cannot show whether the rows have spaces.
        Some(Self { is_chars: self.is_chars || other.is_chars, ..self.with(kind) })
    }

    fn with_index(&self, index: &Term, value: &Term) -> Self {
        let mut copy = [self.clone()];
        walk_mut(&mut copy, &mut |item| match &mut item.kind {
            ItemKind::Cell(cell) => *cell = cell.replacing(index, value),
            ItemKind::Loop(row) => {
                row.ends = row.ends.each_ref().map(|it| it.replacing(index, value))
            }
            _ => {}
        });
        let [copy] = copy;
        copy
    }

    fn source(&self, _: &Source) -> Source {
        self.source.clone()
    }
}

/// Replaces `items[place]`, and the neighbours that continue it, with the loop.
fn replace(
    items: &mut Vec<LayoutItem>,
    (mut row, place): (Loop, Range<usize>),
) -> Result<(), SpecError> {
    let place = row.absorb(items, place, &items[0].source)?;
    let is_glued = |pair: &[LayoutItem]| {
        pair[1].is_glued
            && (pair[0].is_glued || pair[0].cell().is_some() && pair[1].cell().is_some())
    };
    let is_chars = row.body.len() == 1 && items[place.clone()].windows(2).any(is_glued);
    row.body[0].is_glued = false;
    // Errors about a loop concern its length, so point at the last item, which has the `N`.
    let source = items[place.end - 1].source.clone();
    let folded = items[place.start].with(ItemKind::Loop(row.into()));
    items.splice(place, [LayoutItem { source, is_chars, ..folded }]);
    Ok(())
}

fn fold_dots(items: &mut Vec<LayoutItem>) -> Result<(), SpecError> {
    items.dedup_by(|next, previous| next.is_dots() && previous.is_dots());
    while let Some(found) = Loop::find(items).or_else(|| row_of_one(items)) {
        replace(items, found)?;
    }
    Ok(())
}

/// As in `A_{N,1} ... A_{N,1}`, the last row of a triangle.
fn row_of_one(items: &[LayoutItem]) -> Option<(Loop, Range<usize>)> {
    let at = items.windows(3).position(|it| it[1].is_dots() && it[0] == it[2])?;
    let last = items[at].cell()?.1.len().checked_sub(1)?;
    let index = LayoutItem::index_for(&items[at..=at]);
    Some((loop_of_one(&items[at], last, index)?, at..at + 3))
}

/// A loop of one turn, with the index in place of the cell's subscript at this place.
fn loop_of_one(item: &LayoutItem, place: usize, index: Term) -> Option<Loop> {
    let ItemKind::Cell(cell) = &item.kind else { return None };
    let mut subscripts = cell.children().to_vec();
    let only = std::mem::replace(subscripts.get_mut(place)?, index.clone());
    let body = vec![item.with(ItemKind::Cell(cell.rebuilt(subscripts)))];
    Some(Loop { index, ends: [only.clone(), only], body })
}

/// Folds a row that is written out without dots, such as `x_1 y_1 x_2 y_2 x_3 y_3`.
fn fold_numbered(items: &mut Vec<LayoutItem>, counts: &HashSet<String>) -> Result<(), SpecError> {
    for width in 1..=MAX_WIDTH {
        for start in 0..items.len() {
            let group = |turn: usize| items.get(start + turn * width..start + (turn + 1) * width);
            let Some((first, second)) = group(0).zip(group(1)) else { break };
            let Some(row) = Loop::between(first, second) else { continue };
            let is_count =
                walk(first).filter_map(LayoutItem::cell).any(|(base, _)| counts.contains(base));
            let is_long = second[0].is_glued
                || walk(first).any(|item| matches!(item.kind, ItemKind::Loop(_)))
                || group(MIN_ROW_LEN - 1).is_some_and(|next| row.distance(1, next) == Some(1));
            if is_long && !is_count && row.ends[1].minus(&row.ends[0]) == Some(1) {
                replace(items, (row, start..start + 2 * width))?;
            }
        }
    }
    Ok(())
}

/// Makes a loop of a row without dots, such as a triangle's `A_{1,1}`, if other rows have them.
fn complete_rows(items: &mut Vec<LayoutItem>) -> Result<(), SpecError> {
    let rows = walk(items).filter_map(|item| match &item.kind {
        ItemKind::Loop(row) => {
            let (base, subscripts) =
                row.body[0].cell().filter(|(_, all)| all.len() > 1 && row.body.len() == 1)?;
            let at = subscripts.iter().position(|it| *it == row.index)?;
            Some((base.to_owned(), at, row.index.clone()))
        }
        _ => None,
    });
    let rows = Vec::from_iter(rows);
    change_lists(items, true, &|cells| {
        for start in 0..cells.len() {
            let Some(item) = cells.get(start) else { break };
            let is_own = |(base, ..): &&(String, _, _)| {
                item.cell().is_some_and(|(own, all)| own == base && all.len() > 1)
            };
            let row = rows
                .iter()
                .filter(is_own)
                .find_map(|(_, at, index)| loop_of_one(item, *at, index.clone()));
            row.map(|row| replace(cells, (row, start..start + 1))).transpose()?;
        }
        Ok(())
    })
}
