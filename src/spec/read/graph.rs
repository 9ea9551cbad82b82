//! Checks that a list of edges is the kind of graph that the spec asks for.

use rustc_hash::{FxHashMap, FxHashSet};

use super::constraints::CheckError;
use crate::choice::structure::links::{UnionFind, unordered};
use crate::spec::model::values::{Cursor, Values};
use crate::spec::model::{Graph, GraphTraits};

pub(super) fn check(
    cursor: &mut Cursor<'_>,
    values: &Values,
    graph: &Graph,
) -> Result<(), CheckError> {
    let turns =
        cursor.run(values, cursor.model.names[graph.ends[0]].axis).unwrap_or_default().turns();
    let [Some(least), Some(most)] = graph.vertices.each_ref().map(|end| cursor.small(values, end))
    else {
        return Err((None, "the vertices have no range".to_owned()));
    };
    let [firsts, seconds] = graph.ends.map(|name| &values.columns[name][turns.clone()]);
    // The rules for the endpoints' bounds report this.
    if firsts.iter().chain(seconds).any(|end| !(least..=most).contains(end)) {
        return Ok(());
    }
    let all = most.saturating_sub(least).saturating_add(1).max(0);
    let (is_sparse, mut numbers) = (all > 4 * turns.len() as i128, FxHashMap::default());
    let mut number = |vertex: i128| {
        let next = numbers.len() as u32;
        if is_sparse { *numbers.entry(vertex).or_insert(next) } else { (vertex - least) as u32 }
    };
    let edges = Vec::from_iter(
        firsts.iter().zip(seconds).map(|(&first, &second)| [number(first), number(second)]),
    );
    let vertices = if is_sparse { numbers.len() } else { all as usize };

    let at = |edge: usize| Some((graph.ends[0], turns.start + edge));
    let components = components(&edges, vertices, graph.traits).map_err(|(edge, what)| {
        let (first, second) = (firsts[edge], seconds[edge]);
        (at(edge), format!("the edge {first} {second} {what}"))
    })?;
    match all - vertices as i128 + components as i128 {
        parts @ 2.. if graph.traits.is_connected => {
            Err((edges.len().checked_sub(1).and_then(at), format!("the graph is in {parts} parts")))
        }
        _ => Ok(()),
    }
}

/// Counts the connected components, or returns an edge that breaks `traits` and the reason.
fn components(
    edges: &[[u32; 2]],
    vertices: usize,
    traits: GraphTraits,
) -> Result<usize, (usize, &'static str)> {
    let (mut joined, mut count) = (UnionFind::new(vertices), vertices);
    // For the bipartite check, vertex `v` is `2v` in one colour and `2v + 1` in the other.
    let mut sides = UnionFind::new(if traits.is_bipartite { 2 * vertices } else { 0 });
    let (has_set, mut seen) = (traits.is_simple && !traits.is_forest(), FxHashSet::default());
    seen.reserve(if has_set { edges.len() } else { 0 });
    for (index, &ends @ [first, second]) in edges.iter().enumerate() {
        let is_bridge = joined.join(ends);
        count -= usize::from(is_bridge);
        if traits.is_bipartite {
            sides.join([2 * first, 2 * second + 1]);
            sides.join([2 * first + 1, 2 * second]);
        }
        let key = || packed(if traits.is_directed { ends } else { unordered(ends) });
        let reason = match () {
            () if first == second && !traits.allows_loops() => "is a loop",
            () if has_set && !seen.insert(key()) => "is there twice",
            () if traits.is_forest() && !is_bridge => "closes a cycle",
            () if traits.is_bipartite && sides.are_joined([2 * first, 2 * first + 1]) => {
                "closes a cycle of odd length"
            }
            () => continue,
        };
        return Err((index, reason));
    }
    let is_dag = traits.is_directed && traits.is_acyclic;
    match is_dag.then(|| edge_on_a_cycle(edges, vertices)).flatten() {
        Some(edge) => Err((edge, "is on a cycle")),
        None => Ok(count),
    }
}

fn packed([first, second]: [u32; 2]) -> u64 {
    u64::from(first) << 32 | u64::from(second)
}

/// Finds an edge on a directed cycle, by an iterative depth-first search.
fn edge_on_a_cycle(edges: &[[u32; 2]], vertices: usize) -> Option<usize> {
    // Linked adjacency lists: each vertex's next unvisited edge, and each edge's successor.
    let (mut heads, mut links) = (vec![None; vertices], Vec::with_capacity(edges.len()));
    for (edge, [from, _]) in edges.iter().enumerate() {
        links.push(heads[*from as usize].replace(edge));
    }
    let (mut is_open, mut stack) = (vec![false; vertices], Vec::new());
    for start in 0..vertices {
        stack.push(start);
        while let Some(&vertex) = stack.last() {
            is_open[vertex] = heads[vertex].is_some();
            let Some(edge) = heads[vertex] else {
                stack.pop();
                continue;
            };
            heads[vertex] = links[edge];
            let next = edges[edge][1] as usize;
            if is_open[next] {
                return Some(edge);
            }
            stack.push(next);
        }
    }
    None
}
