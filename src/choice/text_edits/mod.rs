//! Simpler versions of a text whose format only the validator knows.

mod graph;
mod sheet;

use std::collections::BTreeSet;
use std::ops::Range;

use self::graph::Graph;
use self::sheet::{Cell, Dimension, Sheet};
use super::edits::{Edits, halvings};

/// With more tokens than this, they are simplified only in runs.
const FEW_TOKENS: usize = 60;

type Removal<'a> = (usize, Box<dyn Fn(&mut Sheet, Range<usize>) + 'a>);

pub(crate) fn simplify(text: &str, edits: &mut Edits<'_, String>) {
    let sheet = Sheet::of(text);
    let mut propose = |edit: &dyn Fn(&mut Sheet)| edits.edit(|text| *text = edited(&sheet, edit));
    let counted = sheet.dimensions();
    let graphs = Graph::all(&sheet, &counted);
    let uncounted = uncounted_lists(&sheet, &counted, &graphs);

    let mut removals: Vec<Removal<'_>> = Vec::new();
    for dimension in counted.iter().chain(&uncounted) {
        removals.push((dimension.items, Box::new(|sheet, run| sheet.remove(dimension, run))));
    }
    let is_count = |cell: &Cell| counted.iter().any(|dimension| dimension.count == Some(*cell));
    // A number beside a count is often bounded by it, as in "n k" with k up to n.
    for (dimension, count) in
        counted.iter().filter_map(|dimension| Some((dimension, dimension.count?)))
    {
        let is_bounded = |cell: &Cell| match sheet.number(*cell).zip(sheet.number(count)) {
            Some((value, most)) => value == most || ((2..most).contains(&value) && !is_count(cell)),
            None => false,
        };
        let beside = (0..sheet.lines[count.0].len()).map(|place| (count.0, place));
        let bounded: Vec<_> = beside.filter(|cell| *cell != count && is_bounded(cell)).collect();
        if !bounded.is_empty() && !dimension.columns.contains(&count.0) {
            let remove = move |sheet: &mut Sheet, run| {
                sheet.remove(dimension, run);
                for &cell in &bounded {
                    sheet.set(cell, sheet.number(cell).min(sheet.number(count)).unwrap_or(0));
                }
            };
            removals.push((dimension.items, Box::new(remove)));
        }
    }
    for graph in &graphs {
        let used: BTreeSet<_> =
            graph.edges.clone().flat_map(|line| graph.ends(&sheet, line)).collect();
        propose(&|sheet| graph.remove(sheet, |vertex| used.contains(&vertex).then_some(vertex)));
        let without = |sheet: &mut Sheet, run: Range<usize>| {
            graph.remove(sheet, |vertex| Some(vertex).filter(|vertex| !run.contains(vertex)));
        };
        let contracted = |sheet: &mut Sheet, run: Range<usize>| {
            graph.contract(sheet, graph.edges.start + run.start..graph.edges.start + run.end);
        };
        removals.push((graph.vertices.items, Box::new(without)));
        removals.push((graph.edges.len(), Box::new(contracted)));
    }
    // All guesses try halves before any tries quarters, so a wrong guess wastes few calls.
    let mut levels: Vec<_> =
        removals.iter().map(|(items, remove)| (halvings(*items), remove)).collect();
    while !levels.is_empty() {
        levels.retain_mut(|(halvings, remove)| {
            halvings
                .next()
                .map(|level| level.for_each(|run| propose(&|sheet| remove(sheet, run.clone()))))
                .is_some()
        });
    }
    // A list may be empty.
    for dimension in
        counted.iter().filter(|dimension| dimension.items == 1 && !dimension.rows.is_empty())
    {
        propose(&|sheet| sheet.remove(dimension, 0..1));
    }

    simplify_tokens(
        &sheet,
        &sheet.cells().filter(|cell| !is_count(cell)).collect::<Vec<_>>(),
        edits,
    );
}

fn edited(sheet: &Sheet, edit: impl FnOnce(&mut Sheet)) -> String {
    let mut sheet = sheet.clone();
    edit(&mut sheet);
    sheet.to_string()
}

/// Lines, tokens and characters that no count seems to govern.
fn uncounted_lists(sheet: &Sheet, counted: &[Dimension], graphs: &[Graph]) -> Vec<Dimension> {
    let mut is_governed = vec![false; sheet.lines.len()];
    for dimension in counted {
        let lines =
            dimension.rows.iter().cloned().flatten().chain(dimension.columns.iter().copied());
        let lines = lines.chain(dimension.words.iter().chain(&dimension.count).map(|cell| cell.0));
        lines.for_each(|line| is_governed[line] = true);
    }
    graphs.iter().flat_map(|graph| graph.edges.clone()).for_each(|line| is_governed[line] = true);
    let free: Vec<_> = (0..sheet.lines.len()).filter(|&line| !is_governed[line]).collect();

    let mut lists = Vec::new();
    for lines in free.chunk_by(|above, below| above + 1 == *below) {
        let rows = lines.iter().map(|&line| line..line + 1).collect();
        lists.push(Dimension { items: lines.len(), rows, ..Dimension::default() });
    }
    for lines in
        free.chunk_by(|&above, &below| sheet.lines[above].len() == sheet.lines[below].len())
    {
        lists.push(Dimension {
            items: sheet.lines[lines[0]].len(),
            columns: lines.to_vec(),
            ..Dimension::default()
        });
    }
    let is_word = |&(line, place): &Cell| {
        let token = &sheet.lines[line][place];
        token.is_ascii()
            && sheet.number((line, place)).is_none()
            && !counted.iter().any(|list| list.words.contains(&(line, place)))
    };
    for (line, place) in sheet.cells().take(FEW_TOKENS).filter(is_word) {
        lists.push(Dimension {
            items: sheet.lines[line][place].len(),
            words: vec![(line, place)],
            ..Dimension::default()
        });
    }
    lists
}

fn simplify_tokens(sheet: &Sheet, cells: &[Cell], edits: &mut Edits<'_, String>) {
    let numbers: Vec<_> =
        cells.iter().filter_map(|&cell| Some((cell, sheet.number(cell)?))).collect();
    let set_all = |cells: &mut dyn Iterator<Item = (Cell, i64)>| {
        edited(sheet, |sheet| cells.for_each(|(cell, value)| sheet.set(cell, value)))
    };
    // Only the order and the signs of the numbers are kept.
    let sizes = Vec::from_iter(
        numbers.iter().map(|(_, value)| value.unsigned_abs()).collect::<BTreeSet<_>>(),
    );
    let rank = |value: i64| {
        value.signum() * sizes.partition_point(|&size| size <= value.unsigned_abs()) as i64
    };
    edits.edit(|text| {
        *text = set_all(&mut numbers.iter().map(|&(cell, value)| (cell, rank(value))))
    });
    edits.edit(|text| {
        *text = set_all(&mut numbers.iter().map(|&(cell, value)| (cell, value - value / 2)))
    });
    if cells.len() > FEW_TOKENS {
        for simplest in [0, 1] {
            edits.runs(numbers.len(), |text, run| {
                *text = set_all(&mut numbers[run].iter().map(|&(cell, _)| (cell, simplest)))
            });
        }
        return;
    }
    for &(cell, value) in &numbers {
        // Equal numbers may have to stay equal.
        let equal =
            || numbers.iter().filter(move |(_, other)| *other == value).map(|(cell, _)| *cell);
        if equal().next() == Some(cell) && equal().count() > 1 {
            edits.lower(value, 0, |text, lowered| {
                *text = set_all(&mut equal().map(|cell| (cell, lowered)))
            });
        }
        edits.lower(value, 0, |text, lowered| *text = set_all(&mut [(cell, lowered)].into_iter()));
    }

    let words = || cells.iter().filter(|&&cell| sheet.number(cell).is_none());
    let Some(least) = words().flat_map(|&(line, place)| sheet.lines[line][place].chars()).min()
    else {
        return;
    };
    for &(line, place) in words() {
        for (start, character) in sheet.lines[line][place].char_indices().take(FEW_TOKENS) {
            let span = start..start + character.len_utf8();
            edits.edit(|text| {
                *text = edited(sheet, |sheet| {
                    sheet.lines[line][place].replace_range(span.clone(), &least.to_string())
                })
            });
        }
    }
}
