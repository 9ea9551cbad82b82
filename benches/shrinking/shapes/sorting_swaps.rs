//! Format: `t`, then t cases of two lines: `n` and a permutation of 1 to n. The sum of n is at most
//! 2,000,000.
//! Question: for each case, the fewest swaps of any two elements that sort it.
//! Fault: the marks of visited positions are not cleared between cases.

use super::common::{MAX_COUNT, Random, Reader, line_of, put, require};

/// The fault needs two cases, and these are the smallest.
pub const WITNESS: &str = "2\n1\n1\n1\n1\n";

pub fn draw(random: &mut Random, tokens: usize) -> String {
    let sizes = random.case_sizes(tokens, 4 * tokens.isqrt());
    let cases = sizes.iter().map(|&size| line_of([size]) + &line_of(random.permutation(size)));
    line_of([sizes.len()]) + &cases.collect::<String>()
}

pub fn solve(input: &str, is_faulty: bool) -> Option<String> {
    let mut reader = Reader::new(input);
    let (mut output, mut is_visited, mut allowance) = (String::new(), Vec::new(), MAX_COUNT);
    for _ in 0..reader.count()? {
        let [length] = reader.integers([1..=allowance])?;
        allowance -= length;
        let targets = reader.row(length, 1..=length)?;
        let mut is_used = vec![false; length + 1];
        require(targets.iter().all(|&target| !std::mem::replace(&mut is_used[target], true)))?;
        if !is_faulty {
            is_visited.clear();
        }
        is_visited.resize(is_visited.len().max(length), false);
        let mut cycles = 0;
        for mut position in 0..length {
            cycles += usize::from(!is_visited[position]);
            while !std::mem::replace(&mut is_visited[position], true) {
                position = targets[position] - 1;
            }
        }
        put(&mut output, [length - cycles]);
    }
    reader.finish(output)
}
