//! Format: `n q` with n >= 2, a line with the parents of vertices 1 to n - 1 (each less than its
//! child; 0 is the root), then q lines `u v` with u < v < n.
//! Question: the lowest common ancestor of each pair.
//! Fault: after levelling the two vertices it does not check whether they have already met.

use super::common::{MAX_COUNT, Random, Reader, line_of, put, require};

/// The ancestor must not be the root, which is its own parent, so two vertices are too few.
pub const WITNESS: &str = "3 1\n0 1\n1 2\n";

pub fn draw(random: &mut Random, tokens: usize) -> String {
    let (vertices, queries) = (tokens.div_ceil(2), tokens.div_ceil(4));
    let mut text = line_of([vertices, queries]);
    put(&mut text, (1..vertices).map(|child| random.below(child)));
    (0..queries).for_each(|_| put(&mut text, random.ordered_pair(vertices)));
    text
}

/// One skew-binary jump for each vertex reaches any ancestor in logarithmically many steps.
#[derive(Clone, Copy, Default)]
struct Vertex {
    parent: u32,
    jump: u32,
    depth: u32,
}

struct Tree(Vec<Vertex>);

impl Tree {
    fn at(&self, vertex: u32) -> Vertex {
        self.0[vertex as usize]
    }

    fn add_child(&mut self, parent: u32) {
        let near = self.at(parent);
        let middle = self.at(near.jump);
        let are_even = near.depth - middle.depth == middle.depth - self.at(middle.jump).depth;
        let jump = if are_even { middle.jump } else { parent };
        self.0.push(Vertex { parent, jump, depth: near.depth + 1 });
    }

    fn lift(&self, mut vertex: u32, depth: u32) -> u32 {
        while self.at(vertex).depth > depth {
            let Vertex { parent, jump, .. } = self.at(vertex);
            vertex = if self.at(jump).depth < depth { parent } else { jump };
        }
        vertex
    }

    fn lowest_ancestor(&self, pair: [u32; 2], is_faulty: bool) -> u32 {
        let depth = self.at(pair[0]).depth.min(self.at(pair[1]).depth);
        let level = pair.map(|vertex| self.lift(vertex, depth));
        if level[0] == level[1] && !is_faulty {
            return level[0];
        }
        let [mut u, mut v] = level.map(|vertex| self.at(vertex));
        while u.parent != v.parent {
            let next = if u.jump == v.jump { [u.parent, v.parent] } else { [u.jump, v.jump] };
            [u, v] = next.map(|vertex| self.at(vertex));
        }
        u.parent
    }
}

pub fn solve(input: &str, is_faulty: bool) -> Option<String> {
    let mut reader = Reader::new(input);
    let [vertices, queries] = reader.integers([2..=MAX_COUNT, 1..=MAX_COUNT])?;
    let mut tree = Tree(vec![Vertex::default()]);
    for parent in reader.row(vertices - 1, 0..=vertices)? {
        require(parent < tree.0.len())?;
        tree.add_child(parent as u32);
    }
    let last = vertices as u32 - 1;
    let mut output = String::new();
    for _ in 0..queries {
        let pair = reader.integers([0..=last, 0..=last]).filter(|[u, v]| u < v)?;
        put(&mut output, [tree.lowest_ancestor(pair, is_faulty)]);
    }
    reader.finish(output)
}
