//! Escapes a local minimum: tries many random smaller variants of the last test case in one input.
//!
//! A fault that needs, say, a sum with a certain remainder survives no single cut. But a format
//! with test cases fits hundreds of tries in one run, and the output tells which one failed.

use std::collections::HashSet;
use std::ops::Range;

use super::{EditKind, TextShrinker};
use crate::choice::draw::Draw;
use crate::choice::evaluator::{Evaluation, Halt, Question};
use crate::choice::stream::Stream;
use crate::choice::structure::cut_plan::CutPlan;
use crate::choice::structure::{Cell, DimId, DimKind, Document, Value};

const MAX_VARIANTS: usize = 400;
/// The most items that a variant keeps of each list.
const LONGEST_VARIANT: usize = 6;
/// A case with more cells than this is left to the other passes.
const MAX_CELLS: usize = 500;
const FRUITLESS_ROUNDS: u32 = 5;

impl TextShrinker<'_> {
    pub(super) fn try_variants(&mut self) -> Result<(), Halt> {
        let cases = self.document.dims.iter().position(|dim| dim.kind == DimKind::Cases);
        let Some(cases) = cases.map(|dim| dim as DimId) else { return Ok(()) };
        let (mut stream, mut fruitless, mut redraws) = (Stream::new(0, self.version), 0, true);
        while fruitless < FRUITLESS_ROUNDS
            && self.document.dim(cases).len == 1
            && self.document.cells.len() <= MAX_CELLS
        {
            let (plan, wanted) = (self.plan(), self.most_cases.min(MAX_VARIANTS));
            let mut seen = HashSet::new();
            let variants = (0..4 * wanted)
                .filter_map(|_| variant(&self.document, &plan, cases, redraws, &mut stream));
            let variants = variants.filter(|variant| seen.insert(variant.print()));
            let mut variants = Vec::from_iter(variants.take(wanted));
            variants.sort_by_key(|variant| variant.cells.len());
            let Some(batch) = batch(&variants, cases) else { break };
            let evaluations =
                self.evaluator.ask(Question::Fails, &mut [Ok(batch)].into_iter(), 1)?;
            if evaluations == [Evaluation::Invalid] && !std::mem::take(&mut redraws) {
                break;
            }
            let mismatch = self.evaluator.mismatch().filter(|_| evaluations == [Evaluation::Yes]);
            let suspects = mismatch.map_or(0..0, |mismatch| {
                let estimate = mismatch.line.index * variants.len() / mismatch.line.total;
                let margin = usize::from(!mismatch.line.total.is_multiple_of(variants.len()));
                estimate.saturating_sub(margin)..variants.len().min(estimate + 1 + margin)
            });
            let taken = self.try_edits(EditKind::Other, &variants[suspects], |_, variant| {
                Some(variant.clone())
            })?;
            match taken {
                // There are no more variants to find.
                None if variants.len() < wanted => break,
                None => fruitless += 1,
                Some(_) => {}
            }
        }
        Ok(())
    }
}

/// A random subset of the test case, with one number redrawn if `redraws`.
fn variant(
    document: &Document,
    plan: &CutPlan,
    cases: DimId,
    redraws: bool,
    stream: &mut Stream,
) -> Option<Document> {
    let (case, mut dropped) = (document.items(cases).start, Vec::new());
    let is_inside = |&dim: &DimId| document.with_owners(document.items(dim).start).contains(&case);
    for dim in plan.dims.iter().copied().filter(is_inside) {
        let mut items = Vec::from_iter(document.items(dim));
        for _ in 0..stream.range(1..=items.len().min(LONGEST_VARIANT)) {
            items.swap_remove(stream.range(0..=items.len() - 1));
        }
        dropped.extend(items);
    }
    let mut variant = document.without(dropped, stream.pick(plan.repairs()))?;
    let numbers = variant.cells.iter_mut().filter_map(|cell| match &mut cell.value {
        Value::Number { units, field, .. } if redraws => {
            Some((units, document.field(*field).range?))
        }
        _ => None,
    });
    let mut numbers = Vec::from_iter(numbers);
    if let Some(last) = numbers.len().checked_sub(1) {
        let (units, (least, most)) = numbers.swap_remove(stream.range(0..=last));
        *units = stream.range(least..=most);
    }
    Some(variant)
}

/// The cells of the document's only test case.
fn case_of(document: &Document, cases: DimId) -> Option<Range<usize>> {
    let case = document.items(cases).start;
    let is_inside = |cell: &Cell| {
        [cell.item, cell.column].iter().any(|&item| document.with_owners(item).contains(&case))
    };
    let cells = &document.cells;
    Some(cells.iter().position(is_inside)?..cells.iter().rposition(is_inside)? + 1)
}

/// One input with each variant as a test case. `None` for fewer than two.
fn batch(variants: &[Document], cases: DimId) -> Option<String> {
    let mut frame = variants.first().filter(|_| variants.len() > 1)?.clone();
    let (inside, mut text) = (case_of(&frame, cases)?, String::new());
    frame.dims[cases as usize].len = variants.len() as u32;
    frame.print_cells(0..inside.start, &mut text)?;
    for variant in variants {
        variant.print_cells(case_of(variant, cases)?, &mut text)?;
    }
    frame.print_cells(inside.end..frame.cells.len(), &mut text)?;
    Some(text)
}
