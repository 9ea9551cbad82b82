//! A spec, a solver, its replay and a brute force: one line makes a test of them.
//!
//!     cargo test --example fair_split
//!     cargo run --example fair_split      # what a greedy solver gets to hear
//!
//! The problem: split the stones into two heaps whose weights differ the least.

use gainsay::Test;
use serde::Deserialize;

const SPEC: &str = "
Input
N
W_1 W_2 ... W_N

Constraints
1 <= N <= 100
1 <= W_i <= 1000
";

#[derive(Deserialize)]
struct Input {
    n: usize,
    w: Vec<i64>,
}

/// For each stone, whether it goes on the left heap.
type Plan = Vec<bool>;

/// Finds the heaviest left heap of at most half the weight, as a subset sum.
#[cfg(test)]
fn solve(input: &Input) -> Plan {
    let half = input.w.iter().sum::<i64>() as usize / 2;
    // For each weight, the stone that first completed it.
    let mut last_stone = vec![None; half + 1];
    for (stone, &weight) in input.w.iter().enumerate() {
        for rest in (0..(half + 1).saturating_sub(weight as usize)).rev() {
            if rest == 0 || last_stone[rest].is_some() {
                last_stone[rest + weight as usize].get_or_insert(stone);
            }
        }
    }
    let mut plan = vec![false; input.n];
    let mut left = last_stone.iter().rposition(Option::is_some).unwrap_or(0);
    while let Some(stone) = last_stone[left] {
        plan[stone] = true;
        left -= input.w[stone] as usize;
    }
    plan
}

/// The planted bug: the heaviest stone goes to the lighter heap.
fn greedy(input: &Input) -> Plan {
    let mut stones = Vec::from_iter(0..input.n);
    stones.sort_by_key(|&stone| -input.w[stone]);
    let (mut plan, mut lead) = (vec![false; input.n], 0);
    for stone in stones {
        plan[stone] = lead <= 0;
        lead += if plan[stone] { input.w[stone] } else { -input.w[stone] };
    }
    plan
}

/// The difference that the plan really leaves.
fn replay(input: &Input, plan: &Plan) -> Result<i64, String> {
    if plan.len() != input.n {
        return Err(format!("it places {} stones", plan.len()));
    }
    let signed =
        input.w.iter().zip(plan).map(|(weight, &left)| if left { *weight } else { -weight });
    Ok(signed.sum::<i64>().abs())
}

/// Tries every split, so it cannot reach the limits.
fn brute(input: &Input) -> i64 {
    fn least(difference: i64, weights: &[i64]) -> i64 {
        weights.split_first().map_or(difference.abs(), |(first, rest)| {
            least(difference + first, rest).min(least(difference - first, rest))
        })
    }
    least(0, &input.w)
}

#[test]
fn splits_best() {
    Test::new(SPEC).solver(solve).replay(replay).oracle(brute).assert();
}

#[test]
fn the_greedy_split_fails_on_five_stones() {
    let report = Test::new(SPEC).solver(greedy).replay(replay).oracle(brute).report().unwrap();
    assert_eq!(report.counterexample.unwrap().tokens, 1 + 5);
}

fn main() {
    Test::new(SPEC).solver(greedy).replay(replay).oracle(brute).assert();
}
