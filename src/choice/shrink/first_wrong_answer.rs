//! Cuts straight to the query or test case that has the first wrong answer.

use std::collections::BTreeMap;
use std::ops::Range;

use super::commands::unrelated_to_the_last;
use super::{EditKind, TextShrinker};
use crate::choice::evaluator::{Halt, Mismatch, Position};
use crate::choice::structure::{DimId, Document, Repair, Value};

/// Only this many kinds of command are considered, since every subset of them is tried.
const MAX_TAGS: usize = 8;

impl TextShrinker<'_> {
    pub(super) fn cut_to_mismatch(&mut self) -> Result<(), Halt> {
        let Some(mismatch) = self.mismatch.filter(|mismatch| mismatch.token.total > 1) else {
            return Ok(());
        };
        let mut dims = Vec::from_iter(self.plan().dims.iter().copied().take(4));
        // Later dimensions first, since queries come last in an input.
        dims.sort_by(|first, second| second.cmp(first));
        let culprits =
            dims.iter().filter_map(|&dim| Some((dim, culprit(&self.document, dim, mismatch)?)));
        let mut cuts: Vec<(DimId, Vec<Range<usize>>)> = culprits
            .take(2)
            .map(|(dim, at)| (dim, vec![at..at + 1, at.saturating_sub(1)..at + 1, 0..at + 1]))
            .collect();
        if let Some(&dim) = dims.first().filter(|_| cuts.is_empty()) {
            let Position { index, total } = mismatch.line;
            let estimate = (index + 1) * self.document.items(dim).len() / total;
            cuts.push((dim, [estimate + 1, 2 * estimate + 8].map(|end| 0..end).into()));
        }
        for (dim, parts) in cuts {
            let keep = |document: &Document, part: &Range<usize>| {
                let items = document.items(dim).enumerate();
                let dropped = items.filter(|(place, _)| !part.contains(place));
                document.without(dropped.map(|(_, item)| item), Repair::Prune)
            };
            let kind = EditKind::Sample(Some(self.document.dim(dim).family));
            if self.try_edits(kind, &parts, keep)?.is_some() {
                let unrelated = unrelated_to_the_last(&self.document, dim);
                self.try_edits(kind, &[unrelated], |document, items| {
                    document.without(items.iter().copied(), Repair::Prune)
                })?;
                break;
            }
        }
        Ok(())
    }
}

/// The position of the item behind the wrong answer, if the answers can be matched to the items.
fn culprit(document: &Document, dim: DimId, mismatch: Mismatch) -> Option<usize> {
    let items = document.items(dim);
    let mut tagged = BTreeMap::<_, Vec<_>>::new();
    for cell in document.cells.iter().filter(|cell| items.contains(&cell.item)) {
        if let Value::Tag(span) = cell.value {
            let place = (cell.item - items.start) as usize;
            tagged.entry(document.text_of(span)).or_default().push(place);
        }
    }
    let tagged = Vec::from_iter(tagged.into_values().take(MAX_TAGS));
    let of_tags =
        |set: usize| tagged.iter().enumerate().filter(move |(tag, _)| set >> tag & 1 == 1);
    let answers = |&set: &usize| {
        of_tags(set).map(|(_, items)| items.len()).sum::<usize>() == mismatch.line.total
    };
    if let Some(set) = (1..1 << tagged.len()).rfind(answers) {
        let mut answering = Vec::from_iter(of_tags(set).flat_map(|(_, items)| items));
        answering.sort_unstable();
        return Some(*answering[mismatch.line.index]);
    }
    [mismatch.line, mismatch.token].into_iter().find_map(|Position { index, total }| {
        (items.len() > 1 && total.is_multiple_of(items.len()))
            .then(|| index / (total / items.len()))
    })
}
