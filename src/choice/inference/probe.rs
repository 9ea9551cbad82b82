//! Questions about a reading that the validator alone answers, each on a tiny input.

use std::collections::BTreeMap;

use crate::choice::evaluator::{Evaluation, Evaluator, Halt, Question};
use crate::choice::structure::links::Role;
use crate::choice::structure::overview::Overview;
use crate::choice::structure::{AxisId, Document, FieldId, Repair, Value};

const LARGEST_SAMPLE: usize = 1_000;

fn is_valid(
    document: Option<&Document>,
    evaluator: &mut dyn Evaluator<String>,
) -> Result<bool, Halt> {
    let text = document.and_then(Document::print).ok_or(Evaluation::Skipped);
    Ok(evaluator.ask(Question::IsValid, &mut [text].into_iter(), 1)? == [Evaluation::Yes])
}

/// A small cut of the document that is valid. Its lists differ in length, so a reading that
/// confuses two counts has none.
pub(super) fn valid_sample(
    document: &Document,
    evaluator: &mut dyn Evaluator<String>,
) -> Result<Option<Document>, Halt> {
    evaluator.within_budget()?;
    let overview = Overview::of(document);
    let mut families =
        Vec::from_iter(overview.axes().iter().copied().map(|axis| document.axis(axis).family));
    families.sort_unstable();
    families.dedup();
    let longest = document.axes.iter().map(|axis| axis.len as usize).max().unwrap_or(0);
    let size_of = |axis| {
        let rank = families.partition_point(|&family| family < document.axis(axis).family);
        // Many indices into few items reach both ends, which shows a wrong base.
        let wanted = if overview.summary(axis).holds_indices { 30 } else { 8 };
        let wanted = wanted - 2 * (rank % 3);
        let length = document.axis(axis).len as usize;
        // Short lists are cut only if there are no others, and then as little as will do.
        match longest {
            31.. => wanted,
            _ => wanted
                .min(length.saturating_sub(1 + rank % 2))
                .max(longest.saturating_sub(1).clamp(1, 3)),
        }
    };
    let mut refused = Vec::new();
    for repair in overview.repairs().iter().map(Some).chain([None]) {
        evaluator.within_budget()?;
        let sample = match repair {
            Some(&repair) => overview.sample(document, size_of, repair),
            None => few_queries(document, &overview, size_of),
        };
        // One that leaves most of a large text as it is proves little.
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

/// A sample that keeps what its few queries name, in case there is a promise about that.
fn few_queries(
    document: &Document,
    overview: &Overview,
    size_of: impl Fn(AxisId) -> usize,
) -> Option<Document> {
    let is_queries = |axis: &AxisId| overview.summary(*axis).holds_queries;
    let queries = overview.axes().iter().copied().filter(is_queries);
    let few = document
        .without(queries.flat_map(|axis| document.axis(axis).items().skip(2)), Repair::Merge)?;
    Overview::of(&few).sample(&few, |axis| size_of(axis) / 2, overview.repairs()[0])
}

/// The fields that only seemed to be indices: they may stay large when their list is short.
/// Edges and ranges are taken on trust, since a hasty validator does not check them.
pub(super) fn unbounded_fields(
    sample: &Document,
    evaluator: &mut dyn Evaluator<String>,
) -> Result<Vec<FieldId>, Halt> {
    let mut doubtful = BTreeMap::new();
    for (place, cell) in sample.cells.iter().enumerate() {
        let Value::Index { axis, field, .. } = cell.value else { continue };
        let is_edge = sample
            .field(field)
            .role
            .relation()
            .is_some_and(|relation| sample.relations[relation].are_edges);
        let is_trusted = is_edge || matches!(sample.field(field).role, Role::Parent | Role::Child);
        let most = sample.field(field).range.map_or(0, |(_, most)| most);
        if !is_trusted && most > sample.axis(axis).len.into() {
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

/// The fields of edges that happened to connect their graph, and need not.
pub(super) fn needless_connections(
    sample: &Document,
    evaluator: &mut dyn Evaluator<String>,
) -> Result<Vec<FieldId>, Halt> {
    let (links, mut needless) = (sample.links(), Vec::new());
    for relation in
        (0..sample.relations.len()).filter(|&relation| sample.relations[relation].is_connected)
    {
        let edges =
            Vec::from_iter(links.iter().filter(|link| link.role.relation() == Some(relation)));
        let Some(first) = edges.first().filter(|edge| sample.axis(edge.axis).len > 2) else {
            continue;
        };
        let probe = sample.without(edges[1..].iter().map(|edge| edge.record), Repair::Loose);
        needless.extend(is_valid(probe.as_ref(), evaluator)?.then_some(first.field));
    }
    Ok(needless)
}
