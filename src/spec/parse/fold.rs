//! Turns `x_1 y_1 ... x_N y_N` into a loop, within a line or over lines.
//!
//! The groups on the two sides of the dots are alike but for some subscripts. An index takes the
//! place of those, and the neighbours that fit the result are taken in.

use std::collections::HashSet;

use super::shape::{Loop, Shape, ShapeForm, Times, all_in, change_all};
use super::term::{Form, Term};
use crate::spec::error::SpecError;
use crate::spec::model::expr::Operator;

const LONGEST_GROUP: usize = 32;
/// Fewer numbered names than this stay single values.
const SHORTEST_RUN: usize = 3;

pub(super) fn fold(shapes: &mut Vec<Shape>) -> Result<(), SpecError> {
    change_lines(shapes, fold_dots);
    complete_rows(shapes);
    let counts = counts(shapes);
    change_lines(shapes, |cells| fold_runs(cells, &counts));
    let fold_block = |lines: &mut Vec<Shape>| {
        fold_dots(lines);
        fold_runs(lines, &counts);
    };
    change_all(shapes, &mut |shape| {
        if let ShapeForm::Repeat(_, lines) = &mut shape.form {
            fold_block(lines);
        }
    });
    fold_block(shapes);
    match all_in(shapes).find(|shape| shape.form == ShapeForm::Dots) {
        Some(dots) => Err(dots.source.error("what stands before these dots is not like what follows them").help(
            "write the first and the last, alike but for a subscript: `A_1 ... A_N`, or the lines \
             `u_1 v_1`, `...` and `u_M v_M`. For a block of lines, write `repeat T:` and indent them",
        )),
        None => Ok(()),
    }
}

fn change_lines(shapes: &mut [Shape], change: impl Fn(&mut Vec<Shape>)) {
    change_all(shapes, &mut |shape| {
        if let ShapeForm::Line(cells) = &mut shape.form {
            change(cells);
        }
    });
}

/// The names that give a length.
fn counts(shapes: &[Shape]) -> HashSet<String> {
    let terms = all_in(shapes).flat_map(|shape| match &shape.form {
        ShapeForm::Cell(cell) => cell.children(),
        ShapeForm::Loop(row) => &row.ends,
        ShapeForm::Repeat(Times::Count(count), _) => std::slice::from_ref(count),
        _ => &[],
    });
    terms.flat_map(Term::parts).filter_map(|part| Some(part.name()?.0.to_owned())).collect()
}

/// Finds what two groups have in common.
struct Generaliser {
    index: Term,
    /// What the index stands for in the one and in the other.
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
        // Rows that get shorter, from N-1 entries to 1.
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

    fn group(&mut self, one: &[Shape], other: &[Shape]) -> Option<Vec<Shape>> {
        (one.len() == other.len()).then_some(())?;
        one.iter().zip(other).map(|(one, other)| self.shape(one, other)).collect()
    }

    fn shape(&mut self, one: &Shape, other: &Shape) -> Option<Shape> {
        Some(one.with(match (&one.form, &other.form) {
            (ShapeForm::Literal(_), _) if one == other => one.form.clone(),
            (ShapeForm::Cell(one), ShapeForm::Cell(other)) => {
                ShapeForm::Cell(self.inside(one, other)?)
            }
            (ShapeForm::Line(one), ShapeForm::Line(other)) => {
                ShapeForm::Line(self.group(one, other)?)
            }
            (ShapeForm::Loop(one), ShapeForm::Loop(other)) => {
                let body = self.group(&one.body, &other.body)?;
                let ends = [
                    self.term(&one.ends[0], &other.ends[0])?,
                    self.term(&one.ends[1], &other.ends[1])?,
                ];
                let is_spelled = one.is_spelled || other.is_spelled;
                ShapeForm::Loop(Loop { index: one.index.clone(), ends, body, is_spelled }.into())
            }
            _ => return None,
        }))
    }
}

/// The loop from one group to the other.
fn between(one: &[Shape], other: &[Shape]) -> Option<Loop> {
    let depth = all_in(one).filter(|shape| matches!(shape.form, ShapeForm::Loop(_))).count();
    let index = Term { form: Form::Dots, span: 0..0 }.unwritten(depth);
    let mut generaliser = Generaliser { index, ends: None };
    let body = generaliser.group(one, other)?;
    Some(Loop { index: generaliser.index, ends: generaliser.ends?, body, is_spelled: false })
}

impl Loop {
    fn turn(&self, subscript: &Term) -> Vec<Shape> {
        let mut body = self.body.clone();
        change_all(&mut body, &mut |shape| match &mut shape.form {
            ShapeForm::Cell(cell) => *cell = cell.replacing(&self.index, subscript),
            ShapeForm::Loop(row) => {
                row.ends.iter_mut().for_each(|end| *end = end.replacing(&self.index, subscript))
            }
            _ => {}
        });
        body
    }

    fn has_turn(&self, subscript: &Term, group: Option<&[Shape]>) -> bool {
        let Some(group) = group else { return false };
        let mut both = [self.turn(subscript), group.to_vec()];
        both.iter_mut().for_each(|shapes| unspell(shapes));
        both[0] == both[1]
    }

    /// Takes in the groups around `start..end` that go on with it, and replaces them all.
    fn replace(mut self, shapes: &mut Vec<Shape>, (mut start, mut end): (usize, usize)) {
        let width = self.body.len();
        while self.has_turn(
            &self.ends[0].plus(-1),
            start.checked_sub(width).map(|from| &shapes[from..start]),
        ) {
            (self.ends[0], start) = (self.ends[0].plus(-1), start - width);
        }
        loop {
            // As in `x_1 ... x_i ... x_N`.
            let after_dots = shapes
                .get(end + 1..end + 1 + width)
                .filter(|_| shapes[end].form == ShapeForm::Dots);
            let further = after_dots.and_then(|group| between(&self.turn(&self.ends[1]), group));
            if let Some(further) = further.filter(|further| further.body == self.body) {
                (self.ends[1], end) = (further.ends[1].clone(), end + 1 + width);
            } else if self.has_turn(&self.ends[1].plus(1), shapes.get(end..end + width)) {
                (self.ends[1], end) = (self.ends[1].plus(1), end + width);
            } else {
                break;
            }
        }
        let is_glued = |pair: &[Shape]| {
            pair[1].is_glued
                && (pair[0].is_glued || pair[0].cell().is_some() && pair[1].cell().is_some())
        };
        self.is_spelled = width == 1 && shapes[start..end].windows(2).any(is_glued);
        self.body[0].is_glued = false;
        // A length is what can be wrong with it, and that is in its last turn.
        let source = shapes[end - 1].source.clone();
        let folded = Shape { source, ..shapes[start].with(ShapeForm::Loop(self.into())) };
        shapes.splice(start..end, [folded]);
    }
}

/// The one cell of a triangle's first row does not show whether the rows have spaces.
fn unspell(shapes: &mut [Shape]) {
    change_all(shapes, &mut |shape| {
        if let ShapeForm::Loop(row) = &mut shape.form {
            row.is_spelled = false;
        }
    });
}

/// The shortest groups first, since they are the inner loops.
fn fold_dots(shapes: &mut Vec<Shape>) {
    shapes.dedup_by(|next, previous| next.form == ShapeForm::Dots && next == previous);
    let mut width = 1;
    while width <= LONGEST_GROUP {
        let dots = (width..shapes.len()).filter(|&at| shapes[at].form == ShapeForm::Dots);
        let mut loops = dots.filter_map(|at| {
            let row = between(&shapes[at - width..at], shapes.get(at + 1..at + 1 + width)?)?;
            let descends = row.ends[1]
                .minus(&row.ends[0])
                .map_or(row.ends[1].integer().is_some(), |step| step < 0);
            (!descends).then_some((row, at))
        });
        match loops.next() {
            Some((row, at)) => {
                row.replace(shapes, (at - width, at + 1 + width));
                width = 1;
            }
            None => width += 1,
        }
    }
}

/// Folds what is written out in full, as `x_1 y_1 x_2 y_2 x_3 y_3` is.
fn fold_runs(shapes: &mut Vec<Shape>, counts: &HashSet<String>) {
    for width in 1..=LONGEST_GROUP {
        for start in 0..shapes.len() {
            let group = |turn: usize| shapes.get(start + turn * width..start + (turn + 1) * width);
            let Some((first, second)) = group(0).zip(group(1)) else { break };
            let Some(row) = between(first, second) else { continue };
            let is_count =
                all_in(first).filter_map(Shape::cell).any(|(base, _)| counts.contains(base));
            let is_long = second[0].is_glued
                || all_in(first).any(|shape| matches!(shape.form, ShapeForm::Loop(_)))
                || row.has_turn(&row.ends[1].plus(1), group(SHORTEST_RUN - 1));
            if is_long && !is_count && row.ends[1].minus(&row.ends[0]) == Some(1) {
                row.replace(shapes, (start, start + 2 * width));
            }
        }
    }
}

/// Makes a loop of a row that is too short for dots, if other rows of its table have them.
fn complete_rows(shapes: &mut [Shape]) {
    let rows = all_in(shapes).filter_map(|shape| match &shape.form {
        ShapeForm::Loop(row) => {
            let (base, subscripts) =
                row.body[0].cell().filter(|(_, all)| all.len() > 1 && row.body.len() == 1)?;
            let at = subscripts.iter().position(|it| *it == row.index)?;
            Some((base.to_owned(), at, row.index.clone()))
        }
        _ => None,
    });
    let rows = Vec::from_iter(rows);
    change_lines(shapes, |cells| {
        for start in 0..cells.len() {
            let Some(Shape { form: ShapeForm::Cell(cell), .. }) = cells.get(start) else {
                continue;
            };
            let is_own = |(base, at, _): &&(String, usize, Term)| {
                cell.name().is_some_and(|(own, all)| own == base && all.len() > 1.max(*at))
            };
            let Some((_, at, index)) = rows.iter().find(is_own) else { continue };
            let mut subscripts = cell.children().to_vec();
            let first = std::mem::replace(&mut subscripts[*at], index.clone());
            let body = vec![cells[start].with(ShapeForm::Cell(cell.rebuilt(subscripts)))];
            let ends = [first.clone(), first];
            let row = Loop { index: index.clone(), ends, body, is_spelled: false };
            row.replace(cells, (start, start + 1));
        }
    });
}
