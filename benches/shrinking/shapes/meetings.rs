//! Format: one or more cases, ended by a line `0`. A case is `n`, then n lines `start end` with
//! 0 <= start < end <= 10^6.
//! Question: for each case, the most meetings that one room holds. One may start as another ends.
//! Fault: the greedy choice takes the meeting that starts first, not the one that ends first.

use super::common::{MAX_COUNT, Random, Reader, put, require};

const LAST_TIME: usize = 1_000_000;

/// Of two meetings either order takes both if they are disjoint and else one, so three are needed.
pub const WITNESS: &str = "3\n0 3\n1 2\n2 3\n0\n";

pub fn draw(random: &mut Random, tokens: usize) -> String {
    let mut text = String::new();
    for size in random.case_sizes(tokens.div_ceil(2), tokens / 10 + 1) {
        put(&mut text, [size]);
        (0..size).for_each(|_| put(&mut text, random.ordered_pair(LAST_TIME + 1)));
    }
    text + "0\n"
}

fn most_held(mut meetings: Vec<[usize; 2]>, is_faulty: bool) -> usize {
    meetings
        .sort_unstable_by_key(|&[start, end]| if is_faulty { (start, end) } else { (end, start) });
    let (mut free_from, mut held) = (0, 0);
    for [start, end] in meetings {
        if start >= free_from {
            (free_from, held) = (end, held + 1);
        }
    }
    held
}

pub fn solve(input: &str, is_faulty: bool) -> Option<String> {
    let mut reader = Reader::new(input);
    let mut output = String::new();
    for case in 1.. {
        let [count] = reader.integers([0..=MAX_COUNT])?;
        if count == 0 {
            require(case > 1)?;
            break;
        }
        let meetings = (0..count).map(|_| {
            reader.integers([0..=LAST_TIME, 0..=LAST_TIME]).filter(|[start, end]| start < end)
        });
        output +=
            &format!("Case {case}: {}\n", most_held(meetings.collect::<Option<_>>()?, is_faulty));
    }
    reader.finish(output)
}
