//! Format: `n q`, a line of n values in non-decreasing order, then q lines of one value each. All
//! values are from 1 to 10^9.
//! Question: for each query the nearest value of the array, the smaller one on a tie.
//! Fault: a tie goes to the larger value.

use super::common::{BILLION, MAX_COUNT, Random, Reader, line_of, put, require};

/// A tie needs two values and a query.
pub const WITNESS: &str = "2 1\n1 3\n2\n";

pub fn draw(random: &mut Random, tokens: usize) -> String {
    let (count, largest) = (tokens.div_ceil(2), 100 * tokens);
    let mut values = random.row(count, 1..=largest);
    values.sort_unstable();
    let mut text = line_of([count, count]) + &line_of(values);
    for query in random.row(count, 1..=largest) {
        put(&mut text, [query]);
    }
    text
}

pub fn solve(input: &str, is_faulty: bool) -> Option<String> {
    let mut reader = Reader::new(input);
    let [length, queries] = reader.integers([1..=MAX_COUNT, 1..=MAX_COUNT])?;
    let values = reader.row(length, 1..=BILLION)?;
    require(values.is_sorted())?;
    let mut output = String::new();
    for _ in 0..queries {
        let [query] = reader.integers([1..=BILLION])?;
        let place = values.partition_point(|&value| value < query);
        let (lower, upper) = (values[place.saturating_sub(1)], values[place.min(length - 1)]);
        let choices = if is_faulty { [upper, lower] } else { [lower, upper] };
        put(&mut output, choices.into_iter().min_by_key(|value| value.abs_diff(query)));
    }
    reader.finish(output)
}
