//! Format: `n`, a line of n durations and a line of n weights, all from 1 to 1000.
//! Question: the least sum of weight times finishing time, when the jobs run one after another.
//! Fault: the sum is kept in a signed 32-bit integer.

use super::common::{Random, Reader, line_of};

const MAX_VALUE: usize = 1000;

macro_rules! twice {
    ($text:expr) => {
        concat!($text, $text)
    };
}

/// n jobs cost at most 10^6 n (n + 1) / 2, which first reaches 2^31 at n = 66.
pub const WITNESS: &str = concat!(
    "66\n",
    twice!(concat!(
        twice!(twice!(twice!("1000 1000 1000 1000 1000 1000 1000 1000 "))),
        "1000 1000\n"
    ))
);

pub fn draw(random: &mut Random, tokens: usize) -> String {
    let count = tokens.div_ceil(2);
    let [durations, weights] = [(); 2].map(|()| line_of(random.row(count, 1..=MAX_VALUE)));
    line_of([count]) + &durations + &weights
}

pub fn solve(input: &str, is_faulty: bool) -> Option<String> {
    let mut reader = Reader::new(input);
    let count = reader.count()?;
    let durations = reader.row(count, 1..=MAX_VALUE)?;
    let weights = reader.row(count, 1..=MAX_VALUE)?;
    let mut jobs: Vec<(usize, usize)> = durations.into_iter().zip(weights).collect();
    // By duration over weight, cross-multiplied to stay exact.
    jobs.sort_unstable_by(|left, right| (left.0 * right.1).cmp(&(right.0 * left.1)));
    let (mut clock, mut cost) = (0, 0);
    for (duration, weight) in jobs {
        clock += duration as i64;
        cost += clock * weight as i64;
    }
    reader.finish(line_of([if is_faulty { i64::from(cost as i32) } else { cost }]))
}
