//! Restores the subscripts that a layout writes without an underscore or without a comma.

use std::collections::{HashMap, HashSet};

use super::shape::{Shape, ShapeForm, all_in, change_all};
use super::term::{Form, Term};
use crate::spec::model::expr::Operator;

pub(super) fn regularise(shapes: &mut [Shape]) {
    if all_in(shapes).any(|shape| shape.form == ShapeForm::Dots) {
        restore_underscores(shapes);
    }
    restore_commas(shapes);
}

fn change_cells(shapes: &mut [Shape], mut change: impl FnMut(&Term) -> Option<Term>) {
    change_all(shapes, &mut |shape| {
        if let ShapeForm::Cell(cell) = &mut shape.form
            && let Some(changed) = change(cell)
        {
            *cell = changed;
        }
    });
}

/// `a1 a2 ... aN-1`, as a page's text is copied.
fn restore_underscores(shapes: &mut [Shape]) {
    let numbered = |word: &str| {
        let base = word.trim_end_matches(|it: char| it.is_ascii_digit());
        Some((base.to_owned(), word[base.len()..].parse::<i128>().ok()?))
    };
    let words = all_in(shapes).filter_map(|shape| match &shape.form {
        ShapeForm::Cell(cell) => cell.split().0?.word(),
        _ => None,
    });
    let words: HashSet<_> = words.map(str::to_owned).collect();
    let mut bases = Vec::from_iter(words.iter().filter_map(|word| Some(numbered(word)?.0)));
    // Only a row's name, which some word has with its length after it.
    let length_in = |word: &str, base: &str| {
        word.strip_prefix(base).filter(|rest| words.contains(*rest)).map(str::to_owned)
    };
    bases.retain(|base| words.iter().any(|word| length_in(word, base).is_some()));
    bases.sort_unstable();
    change_cells(shapes, |cell| {
        let (core, offset) = cell.split();
        let word = core?.word()?;
        let (base, subscript) = match numbered(word).filter(|(base, _)| bases.contains(base)) {
            Some((base, number)) => (base, cell.number(number)),
            None => bases.iter().find_map(|base| {
                Some((base.clone(), cell.with(Form::Name(length_in(word, base)?, Vec::new()))))
            })?,
        };
        Some(cell.with(Form::Name(base, vec![subscript.plus(offset)])))
    });
}

/// `a_{11} ... a_{1W}`: a name that starts at `11` or `00` has two subscripts.
fn restore_commas(shapes: &mut [Shape]) {
    let mut is_matrix = HashMap::new();
    for shape in all_in(shapes) {
        if let Some((base, subscripts)) = shape.cell() {
            let starts =
                matches!(subscripts, [only] if ["11", "00"].contains(&written(shape, only)));
            is_matrix.entry(base.to_owned()).or_insert(starts);
        }
    }
    change_all(shapes, &mut |shape| {
        if let Some((base, [only])) = shape.cell()
            && is_matrix[base]
            && let Some(pair) = apart(only, written(shape, only))
        {
            shape.form = ShapeForm::Cell(only.with(Form::Name(base.to_owned(), pair.into())));
        }
    });
}

fn written<'s>(shape: &'s Shape, term: &Term) -> &'s str {
    shape.source.text[term.span.clone()].trim_matches(['{', '}'])
}

/// The two subscripts in `12`, `1W`, `H1`, `HW` or `1K_1`.
pub(super) fn apart(subscript: &Term, written: &str) -> Option<[Term; 2]> {
    let atom = |text: &str, own: &[Term]| {
        subscript.with(
            text.parse()
                .map_or(Form::Name(text.to_owned(), own.to_vec()), |it| Form::Number(it, 0)),
        )
    };
    let (text, own) = match &subscript.form {
        Form::Binary(Operator::Multiply, sides) => return sides.clone().try_into().ok(),
        Form::Name(text, own) => (&text[..], &own[..]),
        Form::Number(..) => (written, &[][..]),
        _ => return None,
    };
    let (first, second) = text.split_at_checked(1).filter(|(_, second)| !second.is_empty())?;
    Some([atom(first, &[]), atom(second, own)])
}
