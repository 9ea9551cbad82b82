//! Goes straight to the query or the case whose answer is the first wrong one.

use std::collections::BTreeMap;
use std::ops::Range;

use super::keys::unrelated_to_the_last;
use super::{Guess, Reducer};
use crate::choice::evaluator::{Halt, Mismatch, Position};
use crate::choice::structure::{AxisId, Document, Repair, Value};

/// The sets of tags that may answer are searched only up to this many tags.
const MOST_TAGS: usize = 8;

impl Reducer<'_> {
    pub(super) fn follow_clue(&mut self) -> Result<(), Halt> {
        let Some(mismatch) = self.mismatch.filter(|mismatch| mismatch.token.among > 1) else {
            return Ok(());
        };
        let mut axes = Vec::from_iter(self.overview().axes().iter().copied().take(4));
        // Queries come last.
        axes.sort_by(|first, second| second.cmp(first));
        let culprits =
            axes.iter().filter_map(|&axis| Some((axis, culprit(&self.document, axis, mismatch)?)));
        let mut cuts: Vec<(AxisId, Vec<Range<usize>>)> = culprits
            .take(2)
            .map(|(axis, at)| (axis, vec![at..at + 1, at.saturating_sub(1)..at + 1, 0..at + 1]))
            .collect();
        if let Some(&axis) = axes.first().filter(|_| cuts.is_empty()) {
            let Position { index, among } = mismatch.line;
            let estimate = (index + 1) * self.document.axis(axis).len as usize / among;
            cuts.push((axis, [estimate + 1, 2 * estimate + 8].map(|end| 0..end).into()));
        }
        for (axis, parts) in cuts {
            let keep = |document: &Document, part: &Range<usize>| {
                let items = document.axis(axis).items().enumerate();
                let dropped = items.filter(|(place, _)| !part.contains(place));
                document.without(dropped.map(|(_, item)| item), Repair::Prune)
            };
            let guess = Guess::Sample(Some(self.document.axis(axis).family));
            if self.first(guess, &parts, keep)?.is_some() {
                let unrelated = unrelated_to_the_last(&self.document, axis);
                let drop = |document: &Document, items: &Vec<_>| {
                    document.without(items.iter().copied(), Repair::Prune)
                };
                self.first(guess, &[unrelated], drop)?;
                break;
            }
        }
        Ok(())
    }
}

/// The place of the item that gives the wrong answer, if the answers match the items in number.
fn culprit(document: &Document, axis: AxisId, mismatch: Mismatch) -> Option<usize> {
    let items = document.axis(axis).items();
    let mut tagged = BTreeMap::<_, Vec<_>>::new();
    for cell in document.cells.iter().filter(|cell| items.contains(&cell.item)) {
        if let Value::Tag(span) = cell.value {
            tagged
                .entry(document.text_of(span))
                .or_default()
                .push((cell.item - items.start) as usize);
        }
    }
    let tagged = Vec::from_iter(tagged.into_values().take(MOST_TAGS));
    let of_tags =
        |set: usize| tagged.iter().enumerate().filter(move |(tag, _)| set >> tag & 1 == 1);
    let answers = |&set: &usize| {
        of_tags(set).map(|(_, items)| items.len()).sum::<usize>() == mismatch.line.among
    };
    if let Some(set) = (1..1 << tagged.len()).rfind(answers) {
        let mut answering = Vec::from_iter(of_tags(set).flat_map(|(_, items)| items));
        answering.sort_unstable();
        return Some(*answering[mismatch.line.index]);
    }
    [mismatch.line, mismatch.token].into_iter().find_map(|Position { index, among }| {
        (items.len() > 1 && among.is_multiple_of(items.len()))
            .then(|| index / (among / items.len()))
    })
}
