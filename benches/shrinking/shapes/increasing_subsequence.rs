//! Format: `n`, then a line of n values from 1 to 10^9.
//! Question: the length of the longest strictly increasing subsequence.
//! Fault: an upper bound in place of a lower bound, so equal values extend a subsequence.

use super::common::{BILLION, Random, Reader, line_of};

/// The fault needs two equal values.
pub const WITNESS: &str = "2\n1 1\n";

pub fn draw(random: &mut Random, tokens: usize) -> String {
    line_of([tokens]) + &line_of(random.row(tokens, 1..=tokens))
}

pub fn solve(input: &str, is_faulty: bool) -> Option<String> {
    let mut reader = Reader::new(input);
    let length = reader.count()?;
    let mut least_ends = Vec::new();
    for value in reader.row(length, 1..=BILLION)? {
        let place = least_ends.partition_point(|&end| end < value || (is_faulty && end == value));
        match least_ends.get_mut(place) {
            Some(end) => *end = value,
            None => least_ends.push(value),
        }
    }
    reader.finish(line_of([least_ends.len()]))
}
