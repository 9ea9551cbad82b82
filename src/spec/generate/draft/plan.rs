//! Values that are drawn for a whole run before its first turn: sorted sequences and graph edges.

use crate::spec::generate::constraints::{Conflict, Monotone, Range, RangeSolver};
use crate::spec::generate::style::{EdgeRequest, Shape, ValueSampler, edges};
use crate::spec::model::{AxisId, Graph, LARGEST, NameId};

/// Writes the planned values for `count` turns of the axis into `plans`, which is indexed by name.
pub(super) fn plan_run(
    solver: &mut RangeSolver<'_>,
    sampler: &mut ValueSampler<'_, '_>,
    plans: &mut [Vec<i128>],
    axis: AxisId,
    count: usize,
) -> Result<(), Conflict> {
    let (network, model) = (solver.network, solver.model);
    let is_own = |name: NameId| model.names[name].axis == axis;
    for monotone in network.monotones.iter().filter(|it| it.axis == axis && is_own(it.steps[0].0)) {
        let Some(values) = sorted_values(solver, sampler, monotone, count) else { continue };
        monotone.steps.iter().for_each(|&(name, _)| plans[name].clear());
        let mut shift = -monotone.steps[0].1;
        for (value, &(name, gap)) in values.into_iter().zip(monotone.steps.iter().cycle()) {
            shift += gap;
            plans[name].push((value + shift) * monotone.direction);
        }
    }
    for graph in model.graphs().filter(|graph| is_own(graph.ends[0])) {
        let request = edge_request(solver, graph, count, sampler.target.shape);
        let columns = request.and_then(|request| edges(&request, &mut sampler.choices));
        [plans[graph.ends[0]], plans[graph.ends[1]]] = columns.ok_or(Conflict)?;
    }
    Ok(())
}

/// Rising values, from a range that leaves room to add the sequence's gaps afterwards.
fn sorted_values(
    solver: &RangeSolver<'_>,
    sampler: &mut ValueSampler<'_, '_>,
    monotone: &Monotone,
    count: usize,
) -> Option<Vec<i128>> {
    let (first, gap) = monotone.steps[0];
    let [low, high] = [first, monotone.last()].map(|name| monotone.oriented(solver.ranges[name]));
    let gaps = monotone.stride().saturating_mul(count as i128).saturating_sub(gap).min(LARGEST);
    let range = Range::new(low.least, high.most - gaps);
    (!range.is_empty() && range.is_finite()).then_some(())?;
    let (all, range) = (count * monotone.steps.len(), monotone.oriented(range));
    let draw = |place| sampler.draw(solver, first, range, (place, all), false) * monotone.direction;
    let mut values = Vec::from_iter((0..all).map(draw));
    values.sort_unstable();
    Some(values)
}

fn edge_request(
    solver: &mut RangeSolver<'_>,
    graph: &Graph,
    edges: usize,
    shape: Option<Shape>,
) -> Option<EdgeRequest> {
    let [least, most] = graph.vertices.each_ref().map(|end| solver.range(end).value());
    let vertices = Range::new(least?, most?);
    let ends @ [first, second] = graph.ends.map(|end| solver.ranges[end]);
    let shared = first.meet(second);
    let mut allows = |pair: [i128; 2]| {
        solver.allows(|solver| (0..2).try_for_each(|end| solver.assign(graph.ends[end], pair[end])))
    };
    let may_fall = first.most > second.least && allows([first.most, second.least]);
    let may_loop = !shared.is_empty() && allows([shared.least; 2]);
    let may_rise = first.least < second.most && (!may_fall || allows([first.least, second.most]));
    let (traits, may_compare) = (solver.model.traits_of(graph), [may_rise, may_loop, may_fall]);
    let mut distincts = solver.network.distincts.iter();
    let is_distinct = distincts.any(|it| it.names.iter().all(|name| graph.ends.contains(name)));
    Some(EdgeRequest { edges, vertices, ends, traits, may_compare, is_distinct, shape })
}
