//! A spec, a greedy solution and a brute force: a property and an audit in a line each.
//!
//! The problem: split the stones into two heaps whose weights differ the least.

use gainsay::{Audit, Spec};

const SPEC: &str = "
Input
N
W_1 W_2 ... W_N

Constraints
1 <= N <= 100
1 <= W_i <= 1000
";

fn weights(input: &str) -> Vec<i64> {
    input.split_whitespace().skip(1).map(|weight| weight.parse().unwrap()).collect()
}

/// Tries every split, so it cannot reach the limits.
fn brute(input: &str) -> String {
    fn least(difference: i64, weights: &[i64]) -> i64 {
        weights.split_first().map_or(difference.abs(), |(first, rest)| {
            least(difference + first, rest).min(least(difference - first, rest))
        })
    }
    least(0, &weights(input)).to_string()
}

/// The planted bug: the heaviest stone goes to the lighter heap.
fn greedy(input: &str) -> String {
    let mut weights = weights(input);
    weights.sort_unstable();
    weights.iter().rfold(0, |difference: i64, weight| (difference - weight).abs()).to_string()
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let spec: Spec = SPEC.parse()?;
    print!("{}", Audit::new().seed(1).spec(&spec, greedy, brute)?);
    Ok(())
}

#[test]
fn the_greedy_split_fails_on_five_stones() {
    let falsified =
        gainsay::Property::new().spec(&SPEC.parse().unwrap(), greedy, brute).unwrap_err();
    assert_eq!(weights(&falsified.input).len(), 5, "{falsified}");
}
