//! A fourth problem, from gainsay's public interface alone: the largest sum of a non-empty run
//! of an array. The solver has a planted bug, which the audit finds and shrinks.
//!
//!     cargo run --example max_subarray
//!     cargo run --example max_subarray -- python3 examples/scripts/solution.py

use std::io::Write;

use gainsay::{Audit, Draw, Problem, Program, ReadError, Size, Tokens, Unstructured};

const MOST_ITEMS: usize = 200;
const MOST_VALUE: i64 = 1_000_000_000;

struct MaxSubarray;

impl Problem for MaxSubarray {
    const NAME: &'static str = "max-subarray";

    type Instance = Vec<i64>;
    type Answer = i64;

    fn generate(choices: &mut Unstructured<'_>, size: Size) -> Vec<i64> {
        let length = match size {
            Size::Tiny => choices.range(1..=6),
            Size::Medium => choices.edgy(1..=MOST_ITEMS),
            Size::Max => MOST_ITEMS,
        };
        // A range for each instance, so that some are all small, all huge or all negative.
        let (low, high) = (-choices.edgy(0..=MOST_VALUE), choices.edgy(0..=MOST_VALUE));
        (0..length).map(|_| choices.range(low..=high)).collect()
    }

    fn read(tokens: &mut Tokens<'_>) -> Result<Vec<i64>, ReadError> {
        let length = tokens.integer("the length", 1..=MOST_ITEMS)?;
        (0..length).map(|_| tokens.integer("a value", -MOST_VALUE..=MOST_VALUE)).collect()
    }

    fn write(array: &Vec<i64>, out: &mut String) {
        let values: Vec<_> = array.iter().map(i64::to_string).collect();
        *out += &format!("{}\n{}\n", array.len(), values.join(" "));
    }

    fn write_answer(_: &Vec<i64>, sum: &i64, _dataset: usize, out: &mut String) {
        *out += &format!("{sum}\n");
    }

    /// Every run. That is quick enough at any size, so the budget is not needed.
    fn oracle(array: &Vec<i64>, _budget: u64) -> Option<i64> {
        (1..=array.len()).flat_map(|length| array.windows(length)).map(|run| run.iter().sum()).max()
    }
}

/// Kadane's algorithm. Starting `best` at 0 would allow the empty run.
fn kadane(array: &[i64], mut best: i64) -> i64 {
    let mut ending_here = 0;
    for &value in array {
        ending_here = value.max(ending_here + value);
        best = best.max(ending_here);
    }
    best
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let command: Vec<_> = std::env::args_os().skip(1).collect();
    let report = if command.is_empty() {
        Audit::new().solver::<MaxSubarray>(|array| kadane(array, 0))?
    } else {
        Audit::new().program::<MaxSubarray>(&Program::new(command)?)?
    };
    Ok(write!(std::io::stdout(), "{report}")?)
}

#[test]
fn the_right_solver_passes_the_property() {
    gainsay::Property::<MaxSubarray>::new().solver(|array| kadane(array, i64::MIN)).unwrap();
}

#[test]
fn the_planted_bug_is_found_and_shrunk() {
    let falsified = gainsay::Property::<MaxSubarray>::new().solver(|array| kadane(array, 0));
    assert_eq!(falsified.unwrap_err().input, "1\n-1\n");
}

#[test]
fn the_shrink_loop_works_on_its_own() {
    let smallest = gainsay::shrink::<MaxSubarray>(&vec![7, -90, 512, 3], |array| {
        array.iter().any(|&value| value > 99)
    });
    assert_eq!(smallest, [100]);
}
