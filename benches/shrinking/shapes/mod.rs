//! Contest problems of sixteen input shapes, each with one planted fault.
//!
//! Every problem has a `draw` (a setter's random generator), a `solve` and a `WITNESS`.

mod balances;
mod common;
mod convex_hull;
mod graphs;
mod increasing_subsequence;
mod lowest_ancestor;
mod maze;
mod meetings;
mod nearest_value;
mod occurrences;
mod prerequisites;
mod range_sums;
mod sorting_swaps;
mod squares_of_ones;
mod weighted_jobs;
mod word_bag;

use common::Random;
use graphs::{shortest_paths, tree_diameter};

pub struct Shape {
    /// kebab-case
    pub name: &'static str,
    /// A valid input of at least `tokens` white-space-separated tokens, and at most about twice
    /// that, on which the fault shows.
    pub generate: fn(seed: u64, tokens: usize) -> String,
    /// The output, or `None` if the input is invalid. This is also the validator.
    pub solve: fn(input: &str, is_faulty: bool) -> Option<String>,
    /// A valid input with the fewest tokens on which the two outputs differ.
    pub witness: &'static str,
}

macro_rules! shapes {
    ($($name:literal => $problem:ident,)*) => {
        &[$(Shape {
            name: $name,
            generate: |seed, tokens| first_failing(seed, tokens, $problem::draw, $problem::solve),
            solve: $problem::solve,
            witness: $problem::WITNESS,
        }),*]
    };
}

pub const SHAPES: &[Shape] = shapes![
    "increasing-subsequence" => increasing_subsequence,
    "weighted-jobs" => weighted_jobs,
    "nearest-value" => nearest_value,
    "range-sums" => range_sums,
    "word-bag" => word_bag,
    "squares-of-ones" => squares_of_ones,
    "maze" => maze,
    "shortest-paths" => shortest_paths,
    "tree-diameter" => tree_diameter,
    "lowest-ancestor" => lowest_ancestor,
    "prerequisites" => prerequisites,
    "sorting-swaps" => sorting_swaps,
    "occurrences" => occurrences,
    "meetings" => meetings,
    "balances" => balances,
    "convex-hull" => convex_hull,
];

/// Draws until the fault shows, as a stress test does, so that no generator has to plant it.
/// The problems' limits and generators are set for 2,000 to 2,000,000 tokens.
fn first_failing(
    seed: u64,
    tokens: usize,
    draw: fn(&mut Random, usize) -> String,
    solve: fn(&str, bool) -> Option<String>,
) -> String {
    const MOST_DRAWS: usize = 200;
    let mut random = Random::new(seed);
    std::iter::repeat_with(|| draw(&mut random, tokens))
        .take(MOST_DRAWS)
        .find(|input| solve(input, false) != solve(input, true))
        .unwrap_or_else(|| panic!("no valid input of {tokens} tokens shows the fault"))
}
