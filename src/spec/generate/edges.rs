//! The edges of a graph: a shape proposes them, and only those that keep every promise are taken.

use rustc_hash::FxHashSet;

use super::dice::Dice;
use super::range::Range;
use super::shape::Shape;
use crate::choice::draw::Draw;
use crate::choice::structure::links::{Components, unordered};
use crate::spec::model::Traits;

/// Pairs that may be refused beyond a few for each edge.
const PATIENCE: usize = 100_000;

type Edge = [u32; 2];

pub(super) struct Request {
    pub edges: usize,
    pub vertices: Range,
    /// Of the first end and of the second.
    pub ends: [Range; 2],
    pub traits: Traits,
    /// Whether the first end may be below the second, equal to it, and above it.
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
    pub(super) fn is_deep(self) -> bool {
        matches!(self, Self::Path | Self::Fork)
    }

    fn parent(self, vertex: usize, vertices: usize, dice: &mut Dice<'_, '_>) -> usize {
        match self {
            Self::Path => vertex - 1,
            Self::Fork if vertex == vertices - vertices / 8 => 0,
            Self::Fork => vertex - 1,
            Self::Random => dice.below(vertex),
            Self::Star => 0,
            Self::Caterpillar => (vertex - 1) / 2 * 2,
            Self::Binary => (vertex - 1) / 2,
            Self::Deep => vertex - 1 - dice.below(vertex.min(3)),
            Self::Broom => (vertex - 1).min(vertices / 2),
        }
    }
}

/// Its vertices are numbered so that a tree's parents, and a directed acyclic graph's sources,
/// come first. Labels then hide that.
struct Growth<'o> {
    request: &'o Request,
    labels: Vec<i128>,
    /// For a bipartite graph.
    sides: Vec<bool>,
    edges: Vec<Edge>,
    /// If no edge may repeat: for each vertex the one to its parent, and all others.
    seen: Option<(Vec<Edge>, FxHashSet<Edge>)>,
    is_planting: bool,
    joined: Components,
    components: usize,
}

impl Growth<'_> {
    fn is_done(&self) -> bool {
        self.edges.len() == self.request.edges
    }

    fn fits(&self, edge: Edge) -> bool {
        let (first, second) = (self.labels[edge[0] as usize], self.labels[edge[1] as usize]);
        let Request { ends, may_compare, traits, .. } = self.request;
        // Edges that all go one way have no cycle, whatever the numbers are.
        let is_ranked = traits.is_directed && traits.is_acyclic && may_compare[0] && may_compare[2];
        may_compare[(first.cmp(&second) as i8 + 1) as usize]
            && ends[0].contains(first)
            && ends[1].contains(second)
            && !(is_ranked && edge[0] > edge[1])
    }

    /// A tree's edges differ by their shape, so they need no table.
    fn is_new(&mut self, edge: Edge) -> bool {
        let Some((to_parents, others)) = &mut self.seen else { return true };
        let to_parent = &mut to_parents[edge[0].max(edge[1]) as usize];
        if self.is_planting {
            *to_parent = edge;
        }
        self.is_planting || (*to_parent != edge && others.insert(edge))
    }

    /// Takes the edge, or else its mirror image, if it can.
    fn offer(&mut self, from: usize, to: usize) -> bool {
        let (traits, edge) = (self.request.traits, [from as u32, to as u32]);
        let must_join = traits.is_forest()
            || (traits.is_connected && self.request.edges - self.edges.len() < self.components);
        let is_refused = self.is_done()
            || (from == to && !traits.allows_loops())
            || (traits.is_bipartite && !traits.is_forest() && self.sides[from] == self.sides[to])
            || (must_join && self.joined.are_joined(edge));
        for edge in [edge, [edge[1], edge[0]]].into_iter().filter(|_| !is_refused) {
            let key = if traits.is_simple && !traits.is_directed { unordered(edge) } else { edge };
            if self.fits(edge) && self.is_new(key) {
                self.components -= usize::from(self.joined.join(edge));
                self.edges.push(edge);
                return true;
            }
        }
        false
    }

    /// A tree, or one for each block of vertices.
    fn plant(&mut self, block: usize, flips: u32, dice: &mut Dice<'_, '_>) {
        use Tree::*;
        let (vertices, tree) = (
            self.labels.len(),
            dice.pick(&[
                Path,
                Path,
                Random,
                Random,
                Random,
                Star,
                Caterpillar,
                Binary,
                Deep,
                Broom,
            ]),
        );
        let tree = self.request.shape.map_or(tree, |shape| shape.tree);
        // Only sides of one size have room for the most edges.
        let is_even = self.request.edges >= vertices;
        self.is_planting = true;
        for vertex in (0..vertices).filter(|vertex| vertex % block > 0) {
            let root = vertex - vertex % block;
            let mut parent = root + tree.parent(vertex - root, block, dice);
            if self.request.traits.is_bipartite && is_even && (vertex - parent).is_multiple_of(2) {
                parent += 1;
            }
            self.sides[vertex] = if is_even { vertex % 2 == 1 } else { !self.sides[parent] };
            let [from, to] = if flips > 0 && dice.chance(flips, 2) {
                [vertex, parent]
            } else {
                [parent, vertex]
            };
            self.offer(from, to);
        }
        self.is_planting = false;
    }

    fn scatter(&mut self, block: usize, dice: &mut Dice<'_, '_>) {
        let (vertices, reach) = (self.labels.len(), dice.pick(&[block, block, 4]));
        let reach =
            if self.request.shape.is_some_and(|shape| shape.tree.is_deep()) { 4 } else { reach };
        let repeats = dice.pick(&[0, 0, 1]);
        let mut refusals = 0;
        while !self.is_done() && refusals < 8 + 2 * self.request.edges {
            let from = dice.below(vertices);
            let (root, near) = (from - from % block, from % block + dice.below(reach));
            let [from, to] = match self.edges.last() {
                Some(&[from, to]) if repeats > 0 && dice.chance(1, 3) => {
                    [from as usize, dice.pick(&[from, to, to]) as usize]
                }
                _ => [from, (root + near % block).min(vertices - 1)],
            };
            refusals += usize::from(!self.offer(from, to));
        }
    }

    /// Every pair in turn, which makes a clique, and finds the last free ones.
    fn fill(&mut self) {
        let (vertices, mut patience) = (self.labels.len(), PATIENCE + 8 * self.request.edges);
        let is_joining = self.request.traits.is_forest()
            || self.components > 1 && self.request.traits.is_connected;
        for vertex in (1..vertices).filter(|_| is_joining) {
            let _ = self.offer(vertex - 1, vertex) || self.offer(0, vertex);
        }
        while !self.is_done() {
            let before = self.edges.len();
            for (from, to) in (0..vertices).flat_map(|to| (0..=to).map(move |from| (from, to))) {
                if self.is_done() || patience == 0 {
                    return;
                }
                patience -= usize::from(!self.offer(from, to));
            }
            if self.edges.len() == before {
                return;
            }
        }
    }
}

/// The first ends and the second ends. `None` if there is no room for so many.
pub(super) fn edges(request: &Request, dice: &mut Dice<'_, '_>) -> Option<[Vec<i128>; 2]> {
    let (traits, all) = (request.traits, request.vertices.size());
    let vertices = all.min(2 * request.edges as i128 + 2) as usize;
    let is_mixed = |dice: &mut Dice<'_, '_>| {
        request.shape.map_or_else(|| dice.chance(2, 3), |shape| !shape.is_in_order)
    };
    let (is_relabelled, stride) = (is_mixed(dice), all.checked_div(vertices as i128)?);
    let label = |vertex: usize| match is_relabelled {
        true => request.vertices.least + vertex as i128 * stride + dice.range(0..=stride - 1),
        false if vertex + 1 == vertices => request.vertices.most,
        false => request.vertices.least + vertex as i128,
    };
    let mut labels = Vec::from_iter((0..vertices).map(label));
    if is_relabelled {
        dice.shuffle(&mut labels);
    }
    let has_no_repeats = request.is_distinct || (traits.is_simple && !traits.is_forest());
    let mut growth = Growth {
        request,
        labels,
        sides: (0..vertices).map(|vertex| vertex % 2 == 1).collect(),
        edges: Vec::with_capacity(request.edges),
        seen: has_no_repeats.then(|| (vec![[u32::MAX; 2]; vertices], FxHashSet::default())),
        is_planting: false,
        joined: Components::new(vertices),
        components: vertices,
    };
    let block = if traits.is_connected || request.shape.is_some() || dice.chance(2, 3) {
        vertices
    } else {
        dice.magnitude(2..=vertices.max(2))
    };
    if request.shape.is_some() {
        growth.plant(block, 0, dice);
    } else if traits.is_connected || dice.chance(1, 2) {
        growth.plant(block, dice.range(0..=2), dice);
        if dice.chance(1, 2) {
            growth.offer(block.min(vertices) - 1, 0);
        }
    }
    if !dice.chance(1, 6) {
        growth.scatter(block, dice);
    }
    growth.fill();
    (growth.is_done() && (growth.components == 1 || !traits.is_connected)).then_some(())?;
    if is_mixed(dice) {
        dice.shuffle(&mut growth.edges);
    }
    Some(
        [0, 1].map(|side| {
            growth.edges.iter().map(|edge| growth.labels[edge[side] as usize]).collect()
        }),
    )
}
