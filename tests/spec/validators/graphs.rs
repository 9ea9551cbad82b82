//! Statements about graphs and trees.

use std::collections::BTreeSet;

use super::scanner::{Scanner, require};

/// Disjoint sets over `0..count`.
struct Components {
    parent: Vec<usize>,
}

impl Components {
    fn new(count: usize) -> Self {
        Self { parent: (0..count).collect() }
    }

    fn root(&mut self, mut vertex: usize) -> usize {
        while self.parent[vertex] != vertex {
            // Halving the path keeps the amortised cost logarithmic.
            self.parent[vertex] = self.parent[self.parent[vertex]];
            vertex = self.parent[vertex];
        }
        vertex
    }

    /// Joins two sets, and tells whether they were apart.
    fn join(&mut self, a: usize, b: usize) -> bool {
        let (a, b) = (self.root(a), self.root(b));
        self.parent[a] = b;
        a != b
    }
}

/// Two vertices from 1 to `n`, renumbered from 0.
fn vertex_pair(input: &mut Scanner, n: usize) -> Option<(usize, usize)> {
    Some((input.size(1..=n)? - 1, input.size(1..=n)? - 1))
}

/// `N M`, then M lines `u v w`. 2 <= N <= 200000, N-1 <= M <= 200000, 1 <= u, v <= N,
/// 1 <= w <= 10^9. The undirected graph is connected, without loops or repeated edges.
pub fn roads(input: &mut Scanner) -> Option<()> {
    let n = input.size(2..=200_000)?;
    let m = input.size(n - 1..=200_000)?;
    input.end_line()?;
    let mut edges = BTreeSet::new();
    let mut components = Components::new(n);
    let mut joins = 0;
    for _ in 0..m {
        let (u, v) = vertex_pair(input, n)?;
        input.int(1..=1_000_000_000)?;
        input.end_line()?;
        require(u != v && edges.insert((u.min(v), u.max(v))))?;
        joins += usize::from(components.join(u, v));
    }
    require(joins == n - 1)
}

/// `N M`, M lines `a b`, then `s t`. 2 <= N <= 100000, 0 <= M <= min(N(N-1)/2, 200000),
/// 1 <= a, b, s, t <= N, s != t. The directed graph has no loops, repeated edges or cycles.
pub fn prerequisites(input: &mut Scanner) -> Option<()> {
    let n = input.size(2..=100_000)?;
    let m = input.size(0..=(n.saturating_mul(n - 1) / 2).min(200_000))?;
    input.end_line()?;
    let mut successors = vec![BTreeSet::new(); n];
    let mut incoming = vec![0_usize; n];
    for _ in 0..m {
        let (a, b) = vertex_pair(input, n)?;
        input.end_line()?;
        require(a != b && successors[a].insert(b))?;
        incoming[b] += 1;
    }
    let (s, t) = vertex_pair(input, n)?;
    input.end_line()?;
    require(s != t)?;

    // Removing sources one by one never frees a vertex on a cycle.
    let mut sources: Vec<usize> = (0..n).filter(|&vertex| incoming[vertex] == 0).collect();
    while let Some(source) = sources.pop() {
        for &next in &successors[source] {
            incoming[next] -= 1;
            if incoming[next] == 0 {
                sources.push(next);
            }
        }
    }
    require(incoming.iter().all(|&count| count == 0))
}

/// `n`, n-1 lines `u v c`, then a word of n characters 0 or 1. 1 <= n <= 200000,
/// 0 <= u < v <= n-1, the edges form a tree, and c is `red`, `green` or `blue`.
pub fn coloured_tree(input: &mut Scanner) -> Option<()> {
    let n = input.size(1..=200_000)?;
    input.end_line()?;
    let mut components = Components::new(n);
    for _ in 1..n {
        let u = input.size(0..=n - 1)?;
        let v = input.size(u + 1..=n - 1)?;
        input.keyword(&["red", "green", "blue"])?;
        input.end_line()?;
        // With n-1 edges, having no cycle is enough to be a tree.
        require(components.join(u, v))?;
    }
    input.word(n..=n, |byte| b"01".contains(byte))?;
    input.end_line()
}

/// `G`, then G groups: `BEGIN id`, `N M`, M lines `a b`, `END`. 1 <= G <= 20, the ids are
/// different and from 1 to 20, 1 <= N <= 100, 0 <= M <= 300, 1 <= a, b <= N. Each undirected graph
/// is bipartite; edges may repeat.
pub fn matchmaking(input: &mut Scanner) -> Option<()> {
    let groups = input.size(1..=20)?;
    input.end_line()?;
    let mut ids = BTreeSet::new();
    for _ in 0..groups {
        input.keyword(&["BEGIN"])?;
        require(ids.insert(input.int(1..=20)?))?;
        input.end_line()?;
        let n = input.size(1..=100)?;
        let m = input.size(0..=300)?;
        input.end_line()?;
        // v + n stands for the side opposite v, so an odd cycle joins the two.
        let mut sides = Components::new(2 * n);
        for _ in 0..m {
            let (a, b) = vertex_pair(input, n)?;
            input.end_line()?;
            sides.join(a, b + n);
            sides.join(b, a + n);
            require(sides.root(a) != sides.root(a + n))?;
        }
        input.keyword(&["END"])?;
        input.end_line()?;
    }
    Some(())
}
