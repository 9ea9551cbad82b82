//! Restores the subscripts that a layout writes without an underscore or without a comma.

use std::collections::{HashMap, HashSet};

use super::{ItemKind, LayoutItem, walk, walk_mut};
use crate::spec::model::expr::Operator;
use crate::spec::parse::ast::{Term, TermKind};

pub(super) fn repair(items: &mut [LayoutItem]) {
    if walk(items).any(|item| item.kind == ItemKind::Dots) {
        restore_underscores(items);
    }
    restore_commas(items);
}

fn change_cells(items: &mut [LayoutItem], mut change: impl FnMut(&Term) -> Option<Term>) {
    walk_mut(items, &mut |item| {
        if let ItemKind::Cell(cell) = &mut item.kind
            && let Some(changed) = change(cell)
        {
            *cell = changed;
        }
    });
}

/// Reads `a1 a2 ... aN-1`, as a browser copies it, as `a_1 a_2 ... a_{N-1}`.
fn restore_underscores(items: &mut [LayoutItem]) {
    let numbered = |word: &str| {
        let base = word.trim_end_matches(|it: char| it.is_ascii_digit());
        Some((base.to_owned(), word[base.len()..].parse::<i128>().ok()?))
    };
    let words = walk(items).filter_map(|item| match &item.kind {
        ItemKind::Cell(cell) => cell.split().0?.word(),
        _ => None,
    });
    let words: HashSet<_> = words.map(str::to_owned).collect();
    let mut bases = Vec::from_iter(words.iter().filter_map(|word| Some(numbered(word)?.0)));
    // `a` counts as a row only if there is also a word such as `aN`, with `N` a name.
    let length_in = |word: &str, base: &str| {
        word.strip_prefix(base).filter(|rest| words.contains(*rest)).map(str::to_owned)
    };
    bases.retain(|base| words.iter().any(|word| length_in(word, base).is_some()));
    bases.sort_unstable();
    change_cells(items, |cell| {
        let (core, offset) = cell.split();
        let word = core?.word()?;
        let (base, subscript) = match numbered(word).filter(|(base, _)| bases.contains(base)) {
            Some((base, number)) => (base, cell.number(number)),
            None => bases.iter().find_map(|base| {
                Some((base.clone(), cell.with(TermKind::Name(length_in(word, base)?, Vec::new()))))
            })?,
        };
        Some(cell.with(TermKind::Name(base, vec![subscript.plus(offset)])))
    });
}

/// `a_{11} ... a_{1W}`: a name that starts at `11` or `00` has two subscripts.
fn restore_commas(items: &mut [LayoutItem]) {
    let mut is_matrix = HashMap::new();
    for item in walk(items) {
        if let Some((base, subscripts)) = item.cell() {
            let starts =
                matches!(subscripts, [only] if ["11", "00"].contains(&written(item, only)));
            is_matrix.entry(base.to_owned()).or_insert(starts);
        }
    }
    walk_mut(items, &mut |item| {
        if let Some((base, [only])) = item.cell()
            && is_matrix[base]
            && let Some(pair) = split_subscript(only, written(item, only))
        {
            item.kind = ItemKind::Cell(only.with(TermKind::Name(base.to_owned(), pair.into())));
        }
    });
}

fn written<'s>(item: &'s LayoutItem, term: &Term) -> &'s str {
    item.source.text[term.span.clone()].trim_matches(['{', '}'])
}

/// Splits a subscript such as `12`, `1W`, `H1`, `HW` or `1K_1` into two.
pub(in crate::spec) fn split_subscript(subscript: &Term, written: &str) -> Option<[Term; 2]> {
    let atom = |text: &str, own: &[Term]| {
        subscript.with(
            text.parse().map_or(TermKind::Name(text.to_owned(), own.to_vec()), |it| {
                TermKind::Number(it, 0)
            }),
        )
    };
    let (text, own) = match &subscript.kind {
        TermKind::Binary(Operator::Multiply, sides) => return sides.clone().try_into().ok(),
        TermKind::Name(text, own) => (&text[..], &own[..]),
        TermKind::Number(..) => (written, &[][..]),
        _ => return None,
    };
    let (first, second) = text.split_at_checked(1).filter(|(_, second)| !second.is_empty())?;
    Some([atom(first, &[]), atom(second, own)])
}
