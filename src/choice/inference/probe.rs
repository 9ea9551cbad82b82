//! Tests a guess at the format by running only the validator, on tiny inputs.

use std::collections::BTreeMap;

use crate::choice::evaluator::{Evaluation, Evaluator, Halt, Question};
use crate::choice::structure::cut_plan::CutPlan;
use crate::choice::structure::{DimId, Document, Field, FieldId, Repair, Value};

const LARGEST_SAMPLE: usize = 1_000;

fn is_valid(
    document: Option<&Document>,
    evaluator: &mut dyn Evaluator<String>,
) -> Result<bool, Halt> {
    let text = document.and_then(Document::print).ok_or(Evaluation::Skipped);
    Ok(evaluator.ask(Question::IsValid, &mut [text].into_iter(), 1)? == [Evaluation::Yes])
}

/// A small cut of the document that the validator accepts. Its lists get different lengths, so
/// there is none for a guess that confuses two counts.
pub(super) fn valid_sample(
    document: &Document,
    evaluator: &mut dyn Evaluator<String>,
) -> Result<Option<Document>, Halt> {
    evaluator.within_budget()?;
    let plan = CutPlan::of(document);
    let mut families =
        Vec::from_iter(plan.dims.iter().copied().map(|dim| document.dim(dim).family));
    families.sort_unstable();
    families.dedup();
    let longest = document.dims.iter().map(|dim| dim.len as usize).max().unwrap_or(0);
    let size_of = |dim| {
        let rank = families.partition_point(|&family| family < document.dim(dim).family);
        // Many indices into few items reach both ends of the range, which exposes a wrong base.
        let wanted = if plan.stats(dim).holds_indices { 30 } else { 8 };
        let wanted = wanted - 2 * (rank % 3);
        let length = document.items(dim).len();
        // If all lists are short, they are cut as little as possible.
        match longest {
            31.. => wanted,
            _ => wanted
                .min(length.saturating_sub(1 + rank % 2))
                .max(longest.saturating_sub(1).clamp(1, 3)),
        }
    };
    let mut refused = Vec::new();
    for repair in plan.repairs().iter().map(Some).chain([None]) {
        evaluator.within_budget()?;
        let sample = match repair {
            Some(&repair) => plan.sample(document, size_of, repair),
            None => few_queries(document, &plan, size_of),
        };
        // A sample that leaves most of a large text unchanged proves little.
        let sample = sample
            .filter(|sample| sample.cells.len() <= (document.cells.len() / 2).max(LARGEST_SAMPLE));
        let text = sample.as_ref().and_then(Document::print);
        if !refused.contains(&text) && is_valid(sample.as_ref(), evaluator)? {
            return Ok(sample);
        }
        refused.push(text);
    }
    Ok(None)
}

/// A sample with two queries and the items that they point at, in case validity depends on those.
fn few_queries(
    document: &Document,
    plan: &CutPlan,
    size_of: impl Fn(DimId) -> usize,
) -> Option<Document> {
    let is_queries = |dim: &DimId| plan.stats(*dim).holds_queries;
    let queries = plan.dims.iter().copied().filter(is_queries);
    let few =
        document.without(queries.flat_map(|dim| document.items(dim).skip(2)), Repair::Merge)?;
    CutPlan::of(&few).sample(&few, |dim| size_of(dim) / 2, plan.repairs()[0])
}

/// The fields that only looked like indices: the validator lets them exceed their list's length.
/// Edges and ranges are not probed, since a lax validator may not check them.
pub(super) fn unbounded_fields(
    sample: &Document,
    evaluator: &mut dyn Evaluator<String>,
) -> Result<Vec<FieldId>, Halt> {
    let mut doubtful = BTreeMap::new();
    for (place, cell) in sample.cells.iter().enumerate() {
        let Value::Index { dim, field, .. } = cell.value else { continue };
        let Field { role, range, .. } = sample.field(field);
        let is_edge = role.group().is_some_and(|group| sample.groups[group].are_edges);
        let is_trusted = is_edge || role.is_tree();
        let most = range.map_or(0, |(_, most)| most);
        if !is_trusted && most > sample.dim(dim).len.into() {
            doubtful.insert(field, (place, most));
        }
    }
    let mut unbounded = Vec::new();
    for (field, (place, units)) in doubtful {
        let mut probe = sample.clone();
        probe.cells[place].value = Value::Number { units, decimals: 0, field };
        unbounded.extend(is_valid(Some(&probe), evaluator)?.then_some(field));
    }
    Ok(unbounded)
}

/// The edge fields whose graph is connected only by chance: the validator accepts it disconnected.
pub(super) fn needless_connections(
    sample: &Document,
    evaluator: &mut dyn Evaluator<String>,
) -> Result<Vec<FieldId>, Halt> {
    let (links, mut needless) = (sample.links(), Vec::new());
    for group in (0..sample.groups.len()).filter(|&group| sample.groups[group].is_connected) {
        let edges = Vec::from_iter(links.iter().filter(|link| link.role.group() == Some(group)));
        let Some(first) = edges.first().filter(|edge| sample.dim(edge.dim).len > 2) else {
            continue;
        };
        let probe = sample.without(edges[1..].iter().map(|edge| edge.record), Repair::Loose);
        needless.extend(is_valid(probe.as_ref(), evaluator)?.then_some(first.field));
    }
    Ok(needless)
}
