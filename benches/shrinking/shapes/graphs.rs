//! Problems on undirected graphs that are given as lists of edges between 1-based vertices.

use super::common::Random;

/// Adjacency lists in one array, for 1-based vertices.
struct Graph {
    starts: Vec<u32>,
    /// The far end and the edge's index.
    arcs: Vec<(u32, u32)>,
}

impl Graph {
    fn new(vertices: usize, edges: &[[usize; 2]]) -> Self {
        let mut starts = vec![0; vertices + 2];
        for &end in edges.as_flattened() {
            starts[end] += 1;
        }
        for vertex in 1..starts.len() {
            starts[vertex] += starts[vertex - 1];
        }
        let mut arcs = vec![(0, 0); 2 * edges.len()];
        // Lists fill from the back, so going backwards leaves them in the input's order.
        for (index, &[u, v]) in edges.iter().enumerate().rev() {
            for (near, far) in [(u, v), (v, u)] {
                starts[near] -= 1;
                arcs[starts[near] as usize] = (far as u32, index as u32);
            }
        }
        Self { starts, arcs }
    }

    fn arcs_from(&self, vertex: usize) -> impl Iterator<Item = (usize, usize)> {
        let span = self.starts[vertex] as usize..self.starts[vertex + 1] as usize;
        self.arcs[span].iter().map(|&(far, edge)| (far as usize, edge as usize))
    }
}

/// Joins each vertex to a random earlier one, then hides that order.
fn random_tree(random: &mut Random, vertices: usize) -> Vec<[usize; 2]> {
    let labels = random.permutation(vertices);
    let mut edges: Vec<_> =
        (1..vertices).map(|new| [labels[new], labels[random.below(new)]]).collect();
    random.shuffle(&mut edges);
    edges.iter_mut().for_each(|edge| random.shuffle(edge));
    edges
}

/// Format: `n m`, then m lines `u v w` with weights from 1 to 10^9. The graph is connected and has
/// no loops or repeated edges.
/// Question: the distance from vertex 1 to each vertex.
/// Fault: Dijkstra's algorithm closes a vertex when it is pushed, not when it is popped.
pub mod shortest_paths {
    use std::cmp::Reverse;
    use std::collections::{BinaryHeap, HashSet};

    use super::super::common::{BILLION, MAX_COUNT, Random, Reader, line_of, put, require};
    use super::{Graph, random_tree};

    /// Some vertex must have two routes, and the smallest cycle is a triangle.
    pub const WITNESS: &str = "3 3\n1 2 1\n2 3 1\n1 3 3\n";

    const UNREACHED: u64 = u64::MAX;

    fn undirected([u, v]: [usize; 2]) -> (usize, usize) {
        (u.min(v), u.max(v))
    }

    pub fn draw(random: &mut Random, tokens: usize) -> String {
        let edge_count = tokens.div_ceil(3);
        let vertices = (edge_count / 2).max(edge_count.isqrt() * 2);
        let mut edges = random_tree(random, vertices);
        let mut taken: HashSet<_> = edges.iter().copied().map(undirected).collect();
        while edges.len() < edge_count {
            let edge = [(); 2].map(|()| random.within(1..=vertices));
            if edge[0] != edge[1] && taken.insert(undirected(edge)) {
                edges.push(edge);
            }
        }
        random.shuffle(&mut edges);
        let mut text = line_of([vertices, edges.len()]);
        for [u, v] in edges {
            put(&mut text, [u, v, random.within(1..=BILLION)]);
        }
        text
    }

    pub fn solve(input: &str, is_faulty: bool) -> Option<String> {
        let mut reader = Reader::new(input);
        let [vertices, edge_count] = reader.integers([1..=MAX_COUNT, 0..=MAX_COUNT])?;
        let (mut edges, mut weights) = (Vec::new(), Vec::new());
        for _ in 0..edge_count {
            let [u, v, weight] = reader.integers([1..=vertices, 1..=vertices, 1..=BILLION])?;
            require(u != v)?;
            edges.push([u, v]);
            weights.push(weight as u64);
        }
        let mut pairs: Vec<_> = edges.iter().copied().map(undirected).collect();
        pairs.sort_unstable();
        require(vertices <= edge_count + 1 && pairs.is_sorted_by(|left, right| left < right))?;

        let graph = Graph::new(vertices, &edges);
        let mut distances = vec![UNREACHED; vertices + 1];
        distances[1] = 0;
        let mut heap = BinaryHeap::from([Reverse((0, 1))]);
        while let Some(Reverse((distance, vertex))) = heap.pop() {
            if distance > distances[vertex] {
                continue;
            }
            for (far, edge) in graph.arcs_from(vertex) {
                let is_closed = is_faulty && distances[far] != UNREACHED;
                if !is_closed && distance + weights[edge] < distances[far] {
                    distances[far] = distance + weights[edge];
                    heap.push(Reverse((distances[far], far)));
                }
            }
        }
        require(!distances[1..].contains(&UNREACHED))?;
        reader.finish(line_of(&distances[1..]))
    }
}

/// Format: `n`, then n - 1 lines `u v` that form a tree.
/// Question: the number of edges on the longest path.
/// Fault: a vertex's new deepest branch overwrites the old one, which should become its second.
pub mod tree_diameter {
    use super::super::common::{Random, Reader, line_of, put, require};
    use super::{Graph, random_tree};

    /// A vertex needs two branches of different depths, which takes three edges.
    pub const WITNESS: &str = "4\n1 2\n2 3\n1 4\n";

    pub fn draw(random: &mut Random, tokens: usize) -> String {
        let vertices = tokens / 2 + 1;
        let mut text = line_of([vertices]);
        random_tree(random, vertices).into_iter().for_each(|edge| put(&mut text, edge));
        text
    }

    /// Each vertex with its parent, breadth first from vertex 1, or `None` if any is out of reach.
    fn descend(graph: &Graph, vertices: usize) -> Option<Vec<(usize, usize)>> {
        let mut is_seen = vec![false; vertices + 1];
        is_seen[1] = true;
        let mut order = vec![(1, 0)];
        for next in 0..vertices {
            let &(vertex, _) = order.get(next)?;
            for (far, _) in graph.arcs_from(vertex) {
                if !std::mem::replace(&mut is_seen[far], true) {
                    order.push((far, vertex));
                }
            }
        }
        Some(order)
    }

    pub fn solve(input: &str, is_faulty: bool) -> Option<String> {
        let mut reader = Reader::new(input);
        let vertices = reader.count()?;
        let edges = (1..vertices).map(|_| reader.integers([1..=vertices, 1..=vertices]));
        let edges: Vec<_> = edges.collect::<Option<_>>()?;
        require(reader.is_at_end())?;
        let order = descend(&Graph::new(vertices, &edges), vertices)?;
        let mut branches = vec![(0_u32, 0_u32); vertices + 1];
        for &(vertex, parent) in order[1..].iter().rev() {
            let depth = branches[vertex].0 + 1;
            let (deepest, second) = branches[parent];
            branches[parent] = if depth > deepest {
                (depth, if is_faulty { second } else { deepest })
            } else {
                (deepest, second.max(depth))
            };
        }
        Some(line_of(branches.iter().map(|(deepest, second)| deepest + second).max()))
    }
}
