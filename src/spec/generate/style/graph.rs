//! Random graphs. Edges are proposed, and kept only if the graph stays simple, acyclic and so on.

use rustc_hash::FxHashSet;

use super::shape::Shape;
use crate::choice::draw::Draw;
use crate::choice::structure::links::{UnionFind, unordered};
use crate::spec::generate::choices::Choices;
use crate::spec::generate::constraints::Range;
use crate::spec::model::GraphTraits;

/// How many pairs `add_remaining` may reject, on top of a few for each edge.
const SPARE_REJECTIONS: usize = 100_000;

type Edge = [u32; 2];

pub(crate) struct EdgeRequest {
    pub edges: usize,
    pub vertices: Range,
    /// The ranges of `u` and `v` in an edge `u v`.
    pub ends: [Range; 2],
    pub traits: GraphTraits,
    /// Whether `u < v`, `u = v` and `u > v` are allowed.
    pub may_compare: [bool; 3],
    pub is_distinct: bool,
    pub shape: Option<Shape>,
}

#[derive(Clone, Copy)]
pub(super) enum Tree {
    Path,
    /// Two paths from the root, one much the longer.
    Fork,
    Random,
    Star,
    Caterpillar,
    Binary,
    Deep,
    Broom,
}

impl Tree {
    fn any(choices: &mut Choices<'_, '_>) -> Self {
        use Tree::*;
        choices.pick(&[Path, Path, Random, Random, Random, Star, Caterpillar, Binary, Deep, Broom])
    }

    pub(super) fn is_path_like(self) -> bool {
        matches!(self, Self::Path | Self::Fork)
    }

    fn parent(self, vertex: usize, vertices: usize, choices: &mut Choices<'_, '_>) -> usize {
        match self {
            Self::Path => vertex - 1,
            Self::Fork if vertex == vertices - vertices / 8 => 0,
            Self::Fork => vertex - 1,
            Self::Random => choices.below(vertex),
            Self::Star => 0,
            Self::Caterpillar => (vertex - 1) / 2 * 2,
            Self::Binary => (vertex - 1) / 2,
            Self::Deep => vertex - 1 - choices.below(vertex.min(3)),
            Self::Broom => (vertex - 1).min(vertices / 2),
        }
    }
}

/// Numbers the vertices from 0, with a tree's parents and a directed acyclic graph's sources
/// first. `labels` maps these numbers to the printed ones, which may be shuffled.
struct GraphBuilder<'o> {
    request: &'o EdgeRequest,
    labels: Vec<i128>,
    /// Each vertex's side, if the graph is bipartite.
    sides: Vec<bool>,
    edges: Vec<Edge>,
    /// If no edge may repeat: each vertex's edge to its parent, and the set of all other edges.
    seen: Option<(Vec<Edge>, FxHashSet<Edge>)>,
    is_in_tree: bool,
    joined: UnionFind,
    components: usize,
}

impl GraphBuilder<'_> {
    fn is_done(&self) -> bool {
        self.edges.len() == self.request.edges
    }

    fn fits(&self, edge: Edge) -> bool {
        let (first, second) = (self.labels[edge[0] as usize], self.labels[edge[1] as usize]);
        let EdgeRequest { ends, may_compare, traits, .. } = self.request;
        // If the labels may go either way, cycles are avoided by pointing to higher numbers only.
        let is_ranked = traits.is_directed && traits.is_acyclic && may_compare[0] && may_compare[2];
        may_compare[(first.cmp(&second) as i8 + 1) as usize]
            && ends[0].contains(first)
            && ends[1].contains(second)
            && !(is_ranked && edge[0] > edge[1])
    }

    /// Records the edge. A tree's edges cannot repeat, so they skip the hash set.
    fn is_new(&mut self, edge: Edge) -> bool {
        let Some((to_parents, others)) = &mut self.seen else { return true };
        let to_parent = &mut to_parents[edge[0].max(edge[1]) as usize];
        if self.is_in_tree {
            *to_parent = edge;
        }
        self.is_in_tree || (*to_parent != edge && others.insert(edge))
    }

    /// Adds the edge, or else its reverse. False if neither is allowed.
    fn try_add(&mut self, from: usize, to: usize) -> bool {
        let (traits, edge) = (self.request.traits, [from as u32, to as u32]);
        let must_join = traits.is_forest()
            || (traits.is_connected && self.request.edges - self.edges.len() < self.components);
        let is_rejected = self.is_done()
            || (from == to && !traits.allows_loops())
            || (traits.is_bipartite && !traits.is_forest() && self.sides[from] == self.sides[to])
            || (must_join && self.joined.are_joined(edge));
        for edge in [edge, [edge[1], edge[0]]].into_iter().filter(|_| !is_rejected) {
            let key = if traits.is_simple && !traits.is_directed { unordered(edge) } else { edge };
            if self.fits(edge) && self.is_new(key) {
                self.components -= usize::from(self.joined.join(edge));
                self.edges.push(edge);
                return true;
            }
        }
        false
    }

    /// Adds a tree on each `block` vertices. An edge points to the parent with chance `flips` / 2.
    fn add_tree(&mut self, block: usize, flips: u32, choices: &mut Choices<'_, '_>) {
        let (vertices, tree) = (self.labels.len(), Tree::any(choices));
        let tree = self.request.shape.map_or(tree, |shape| shape.tree);
        // A dense bipartite graph needs sides of equal size.
        let is_even = self.request.edges >= vertices;
        self.is_in_tree = true;
        for vertex in (0..vertices).filter(|vertex| vertex % block > 0) {
            let root = vertex - vertex % block;
            let mut parent = root + tree.parent(vertex - root, block, choices);
            if self.request.traits.is_bipartite && is_even && (vertex - parent).is_multiple_of(2) {
                parent += 1;
            }
            self.sides[vertex] = if is_even { vertex % 2 == 1 } else { !self.sides[parent] };
            let is_flipped = flips > 0 && choices.chance(flips, 2);
            let [from, to] = if is_flipped { [vertex, parent] } else { [parent, vertex] };
            self.try_add(from, to);
        }
        self.is_in_tree = false;
    }

    fn add_random(&mut self, block: usize, choices: &mut Choices<'_, '_>) {
        let (vertices, max_distance) = (self.labels.len(), choices.pick(&[block, block, 4]));
        let is_path_like = self.request.shape.is_some_and(|shape| shape.tree.is_path_like());
        let max_distance = if is_path_like { 4 } else { max_distance };
        let repeats = choices.pick(&[0, 0, 1]);
        let mut rejections = 0;
        while !self.is_done() && rejections < 8 + 2 * self.request.edges {
            let from = choices.below(vertices);
            let (root, near) = (from - from % block, from % block + choices.below(max_distance));
            let [from, to] = match self.edges.last() {
                Some(&[from, to]) if repeats > 0 && choices.chance(1, 3) => {
                    [from as usize, choices.pick(&[from, to, to]) as usize]
                }
                _ => [from, (root + near % block).min(vertices - 1)],
            };
            rejections += usize::from(!self.try_add(from, to));
        }
    }

    /// Tries every pair in order. This makes a clique, and finds the last edges of a dense graph.
    fn add_remaining(&mut self) {
        let (vertices, mut tries_left) =
            (self.labels.len(), SPARE_REJECTIONS + 8 * self.request.edges);
        let is_joining = self.request.traits.is_forest()
            || self.components > 1 && self.request.traits.is_connected;
        for vertex in (1..vertices).filter(|_| is_joining) {
            let _ = self.try_add(vertex - 1, vertex) || self.try_add(0, vertex);
        }
        while !self.is_done() {
            let before = self.edges.len();
            for (from, to) in (0..vertices).flat_map(|to| (0..=to).map(move |from| (from, to))) {
                if self.is_done() || tries_left == 0 {
                    return;
                }
                tries_left -= usize::from(!self.try_add(from, to));
            }
            if self.edges.len() == before {
                return;
            }
        }
    }
}

/// The columns `u` and `v` of the edges. `None` if no such graph was found.
pub(crate) fn edges(
    request: &EdgeRequest,
    choices: &mut Choices<'_, '_>,
) -> Option<[Vec<i128>; 2]> {
    let (traits, all) = (request.traits, request.vertices.size());
    let vertices = all.min(2 * request.edges as i128 + 2) as usize;
    let is_shuffled = |choices: &mut Choices<'_, '_>| {
        request.shape.map_or_else(|| choices.chance(2, 3), |shape| !shape.is_in_order)
    };
    let (is_relabelled, stride) = (is_shuffled(choices), all.checked_div(vertices as i128)?);
    let label = |vertex: usize| match is_relabelled {
        true => request.vertices.least + vertex as i128 * stride + choices.range(0..=stride - 1),
        false if vertex + 1 == vertices => request.vertices.most,
        false => request.vertices.least + vertex as i128,
    };
    let mut labels = Vec::from_iter((0..vertices).map(label));
    if is_relabelled {
        choices.shuffle(&mut labels);
    }
    let has_no_repeats = request.is_distinct || (traits.is_simple && !traits.is_forest());
    let mut builder = GraphBuilder {
        request,
        labels,
        sides: (0..vertices).map(|vertex| vertex % 2 == 1).collect(),
        edges: Vec::with_capacity(request.edges),
        seen: has_no_repeats.then(|| (vec![[u32::MAX; 2]; vertices], FxHashSet::default())),
        is_in_tree: false,
        joined: UnionFind::new(vertices),
        components: vertices,
    };
    let block = if traits.is_connected || request.shape.is_some() || choices.chance(2, 3) {
        vertices
    } else {
        choices.magnitude(2..=vertices.max(2))
    };
    if request.shape.is_some() {
        builder.add_tree(block, 0, choices);
    } else if traits.is_connected || choices.chance(1, 2) {
        builder.add_tree(block, choices.range(0..=2), choices);
        if choices.chance(1, 2) {
            builder.try_add(block.min(vertices) - 1, 0);
        }
    }
    if !choices.chance(1, 6) {
        builder.add_random(block, choices);
    }
    builder.add_remaining();
    (builder.is_done() && (builder.components == 1 || !traits.is_connected)).then_some(())?;
    if is_shuffled(choices) {
        choices.shuffle(&mut builder.edges);
    }
    let label = |edge: &Edge, side: usize| builder.labels[edge[side] as usize];
    Some([0, 1].map(|side| builder.edges.iter().map(|edge| label(edge, side)).collect()))
}
