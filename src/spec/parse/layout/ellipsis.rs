//! Turns `...` in the Input section into a loop, within a line or over several lines.
//!
//! In `x_1 y_1 ... x_N y_N`, the groups on the two sides of the dots differ only in subscripts.
//! Putting an index there gives the body `x_i y_i`, for `i` from 1 to `N`. Neighbours that fit the
//! body, such as a written `x_2 y_2`, are then absorbed into the loop.

use std::collections::HashSet;

use super::{ItemKind, LayoutItem, Loop, RepeatCount, walk, walk_mut};
use crate::spec::error::SpecError;
use crate::spec::model::expr::Operator;
use crate::spec::parse::ast::{Term, TermKind};

const MAX_GROUP_LEN: usize = 32;
/// Without dots, this many numbered names make a row: `x_1 x_2 x_3` does, and `x_1 x_2` does not.
const MIN_ROW_LEN: usize = 3;

pub(super) fn fold(items: &mut Vec<LayoutItem>) -> Result<(), SpecError> {
    change_lines(items, fold_dots);
    complete_rows(items);
    let counts = counts(items);
    change_lines(items, |cells| fold_numbered(cells, &counts));
    let fold_block = |lines: &mut Vec<LayoutItem>| {
        fold_dots(lines);
        fold_numbered(lines, &counts);
    };
    walk_mut(items, &mut |item| {
        if let ItemKind::Repeat(_, lines) = &mut item.kind {
            fold_block(lines);
        }
    });
    fold_block(items);
    match walk(items).find(|item| item.kind == ItemKind::Dots) {
        Some(dots) => Err(dots.source.error("what stands before these dots is not like what follows them").help(
            "write the first and the last, alike but for a subscript: `A_1 ... A_N`, or the lines \
             `u_1 v_1`, `...` and `u_M v_M`. For a block of lines, write `repeat T:` and indent them",
        )),
        None => Ok(()),
    }
}

fn change_lines(items: &mut [LayoutItem], change: impl Fn(&mut Vec<LayoutItem>)) {
    walk_mut(items, &mut |item| {
        if let ItemKind::Line(cells) = &mut item.kind {
            change(cells);
        }
    });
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

/// Finds a loop body of which two groups are instances (anti-unification).
struct Generaliser {
    index: Term,
    /// The index's value in the first group and in the second, once a difference has shown them.
    ends: Option<[Term; 2]>,
}

impl Generaliser {
    fn term(&mut self, one: &Term, other: &Term) -> Option<Term> {
        if one == other {
            return Some(one.clone());
        }
        let [first, last] = self.ends.get_or_insert_with(|| [one.clone(), other.clone()]);
        if let Some(offset) = one.minus(first).filter(|&offset| other.minus(last) == Some(offset)) {
            return Some(self.index.plus(offset));
        }
        // A subscript that counts down, as in a triangle whose rows go from N-1 entries to 1.
        if let Some(offset) = one.minus(last).filter(|&offset| other.minus(first) == Some(offset))
            && let Some(start) = first.integer()
        {
            return Some(one.plus(start).join(Operator::Subtract, self.index.clone()))
                .filter(|_| offset.abs() <= 2);
        }
        self.inside(one, other)
    }

    fn inside(&mut self, one: &Term, other: &Term) -> Option<Term> {
        let (own, others) = (one.children(), other.children());
        (own.len() == others.len() && !own.is_empty() && one.rebuilt(others.to_vec()) == *other)
            .then_some(())?;
        let children = own.iter().zip(others).map(|(one, other)| self.term(one, other));
        Some(one.rebuilt(children.collect::<Option<_>>()?))
    }

    fn group(&mut self, one: &[LayoutItem], other: &[LayoutItem]) -> Option<Vec<LayoutItem>> {
        (one.len() == other.len()).then_some(())?;
        one.iter().zip(other).map(|(one, other)| self.item(one, other)).collect()
    }

    fn item(&mut self, one: &LayoutItem, other: &LayoutItem) -> Option<LayoutItem> {
        Some(one.with(match (&one.kind, &other.kind) {
            (ItemKind::Literal(_), _) if one == other => one.kind.clone(),
            (ItemKind::Cell(one), ItemKind::Cell(other)) => {
                ItemKind::Cell(self.inside(one, other)?)
            }
            (ItemKind::Line(one), ItemKind::Line(other)) => ItemKind::Line(self.group(one, other)?),
            (ItemKind::Loop(one), ItemKind::Loop(other)) => {
                let body = self.group(&one.body, &other.body)?;
                let ends = [
                    self.term(&one.ends[0], &other.ends[0])?,
                    self.term(&one.ends[1], &other.ends[1])?,
                ];
                let is_chars = one.is_chars || other.is_chars;
                ItemKind::Loop(Loop { index: one.index.clone(), ends, body, is_chars }.into())
            }
            _ => return None,
        }))
    }
}

/// The loop whose first turn is `one` and whose last is `other`, if there is one.
fn infer_loop(one: &[LayoutItem], other: &[LayoutItem]) -> Option<Loop> {
    let depth = walk(one).filter(|item| matches!(item.kind, ItemKind::Loop(_))).count();
    let index = Term { kind: TermKind::Dots, span: 0..0 }.implicit_index(depth);
    let mut generaliser = Generaliser { index, ends: None };
    let body = generaliser.group(one, other)?;
    Some(Loop { index: generaliser.index, ends: generaliser.ends?, body, is_chars: false })
}

impl Loop {
    /// The body with `subscript` in place of the index.
    fn turn(&self, subscript: &Term) -> Vec<LayoutItem> {
        let mut body = self.body.clone();
        walk_mut(&mut body, &mut |item| match &mut item.kind {
            ItemKind::Cell(cell) => *cell = cell.replacing(&self.index, subscript),
            ItemKind::Loop(row) => {
                row.ends.iter_mut().for_each(|end| *end = end.replacing(&self.index, subscript))
            }
            _ => {}
        });
        body
    }

    fn has_turn(&self, subscript: &Term, group: Option<&[LayoutItem]>) -> bool {
        let Some(group) = group else { return false };
        let mut both = [self.turn(subscript), group.to_vec()];
        both.iter_mut().for_each(|items| ignore_spacing(items));
        both[0] == both[1]
    }

    /// Replaces `items[start..end]` with this loop, and absorbs the neighbours that continue it.
    fn replace(mut self, items: &mut Vec<LayoutItem>, (mut start, mut end): (usize, usize)) {
        let width = self.body.len();
        while self.has_turn(
            &self.ends[0].plus(-1),
            start.checked_sub(width).map(|from| &items[from..start]),
        ) {
            (self.ends[0], start) = (self.ends[0].plus(-1), start - width);
        }
        loop {
            // A second ellipsis may continue the loop, as in `x_1 ... x_i ... x_N`.
            let after_dots =
                items.get(end + 1..end + 1 + width).filter(|_| items[end].kind == ItemKind::Dots);
            let further = after_dots.and_then(|group| infer_loop(&self.turn(&self.ends[1]), group));
            if let Some(further) = further.filter(|further| further.body == self.body) {
                (self.ends[1], end) = (further.ends[1].clone(), end + 1 + width);
            } else if self.has_turn(&self.ends[1].plus(1), items.get(end..end + width)) {
                (self.ends[1], end) = (self.ends[1].plus(1), end + width);
            } else {
                break;
            }
        }
        let is_glued = |pair: &[LayoutItem]| {
            pair[1].is_glued
                && (pair[0].is_glued || pair[0].cell().is_some() && pair[1].cell().is_some())
        };
        self.is_chars = width == 1 && items[start..end].windows(2).any(is_glued);
        self.body[0].is_glued = false;
        // Errors about a loop concern its length, so point at the last item, which has the `N`.
        let source = items[end - 1].source.clone();
        let folded = LayoutItem { source, ..items[start].with(ItemKind::Loop(self.into())) };
        items.splice(start..end, [folded]);
    }
}

/// Clears `is_chars` before a comparison: a triangle's row of one cell cannot show whether the rows
/// have spaces.
fn ignore_spacing(items: &mut [LayoutItem]) {
    walk_mut(items, &mut |item| {
        if let ItemKind::Loop(row) = &mut item.kind {
            row.is_chars = false;
        }
    });
}

/// Folds each `...` that it can. Short groups are tried first, since they are the inner loops.
fn fold_dots(items: &mut Vec<LayoutItem>) {
    items.dedup_by(|next, previous| next.kind == ItemKind::Dots && next == previous);
    let mut width = 1;
    while width <= MAX_GROUP_LEN {
        let dots = (width..items.len()).filter(|&at| items[at].kind == ItemKind::Dots);
        let mut loops = dots.filter_map(|at| {
            let row = infer_loop(&items[at - width..at], items.get(at + 1..at + 1 + width)?)?;
            let descends = row.ends[1]
                .minus(&row.ends[0])
                .map_or(row.ends[1].integer().is_some(), |step| step < 0);
            (!descends).then_some((row, at))
        });
        match loops.next() {
            Some((row, at)) => {
                row.replace(items, (at - width, at + 1 + width));
                width = 1;
            }
            None => width += 1,
        }
    }
}

/// Folds a row that is written out without dots, such as `x_1 y_1 x_2 y_2 x_3 y_3`.
fn fold_numbered(items: &mut Vec<LayoutItem>, counts: &HashSet<String>) {
    for width in 1..=MAX_GROUP_LEN {
        for start in 0..items.len() {
            let group = |turn: usize| items.get(start + turn * width..start + (turn + 1) * width);
            let Some((first, second)) = group(0).zip(group(1)) else { break };
            let Some(row) = infer_loop(first, second) else { continue };
            let is_count =
                walk(first).filter_map(LayoutItem::cell).any(|(base, _)| counts.contains(base));
            let is_long = second[0].is_glued
                || walk(first).any(|item| matches!(item.kind, ItemKind::Loop(_)))
                || row.has_turn(&row.ends[1].plus(1), group(MIN_ROW_LEN - 1));
            if is_long && !is_count && row.ends[1].minus(&row.ends[0]) == Some(1) {
                row.replace(items, (start, start + 2 * width));
            }
        }
    }
}

/// Makes a loop of a row without dots, such as a triangle's `A_{1,1}`, if other rows have them.
fn complete_rows(items: &mut [LayoutItem]) {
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
    change_lines(items, |cells| {
        for start in 0..cells.len() {
            let Some(LayoutItem { kind: ItemKind::Cell(cell), .. }) = cells.get(start) else {
                continue;
            };
            let is_own = |(base, at, _): &&(String, usize, Term)| {
                cell.name().is_some_and(|(own, all)| own == base && all.len() > 1.max(*at))
            };
            let Some((_, at, index)) = rows.iter().find(is_own) else { continue };
            let mut subscripts = cell.children().to_vec();
            let first = std::mem::replace(&mut subscripts[*at], index.clone());
            let body = vec![cells[start].with(ItemKind::Cell(cell.rebuilt(subscripts)))];
            let ends = [first.clone(), first];
            let row = Loop { index: index.clone(), ends, body, is_chars: false };
            row.replace(cells, (start, start + 1));
        }
    });
}
