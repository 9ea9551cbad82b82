//! Format: `n q`, a line of n values from 0 to 10^9, then q operations on 0-based positions:
//! `0 p x` sets position p to x, and `1 l r` asks about the half-open range, with l < r <= n.
//! Question: the sum of each range asked about.
//! Fault: setting updates the Fenwick tree but not the array from which differences are taken.

use super::common::{BILLION, MAX_COUNT, Random, Reader, line_of, put, require};

/// One position must be set twice and then summed: three operations on an array of one.
pub const WITNESS: &str = "1 3\n0\n0 0 1\n0 0 1\n1 0 1\n";

pub fn draw(random: &mut Random, tokens: usize) -> String {
    let count = tokens.div_ceil(4);
    let mut text = line_of([count, count]) + &line_of(random.row(count, 0..=BILLION));
    for kind in random.row(count, 0..=1) {
        let [first, second] = match kind {
            0 => [random.below(count), random.within(0..=BILLION)],
            _ => random.ordered_pair(count + 1),
        };
        put(&mut text, [kind, first, second]);
    }
    text
}

struct Fenwick(Vec<i64>);

impl Fenwick {
    fn add(&mut self, mut position: usize, amount: i64) {
        while let Some(sum) = self.0.get_mut(position) {
            *sum += amount;
            position |= position + 1;
        }
    }

    fn sum_before(&self, mut end: usize) -> i64 {
        let mut sum = 0;
        while end > 0 {
            sum += self.0[end - 1];
            end &= end - 1;
        }
        sum
    }
}

pub fn solve(input: &str, is_faulty: bool) -> Option<String> {
    let mut reader = Reader::new(input);
    let [length, operations] = reader.integers([1..=MAX_COUNT, 1..=MAX_COUNT])?;
    let mut values = reader.row(length, 0..=BILLION)?;
    let mut tree = Fenwick(vec![0; length]);
    for (position, &value) in values.iter().enumerate() {
        tree.add(position, value as i64);
    }
    let mut output = String::new();
    for _ in 0..operations {
        match reader.integers([0..=1, 0..=length - 1, 0..=BILLION])? {
            [0, position, value] => {
                tree.add(position, value as i64 - values[position] as i64);
                if !is_faulty {
                    values[position] = value;
                }
            }
            [_, start, end] => {
                require(start < end && end <= length)?;
                put(&mut output, [tree.sum_before(end) - tree.sum_before(start)]);
            }
        }
    }
    reader.finish(output)
}
