//! Format: `t`, then t cases of three lines: `n m` with m <= n <= 100, a text of n lower-case
//! letters and a pattern of m.
//! Question: for each case, at how many positions the pattern occurs.
//! Fault: after a match the search starts afresh, and so misses overlapping occurrences.

use super::common::{Random, Reader, line_of, put, require, word};

const MAX_LENGTH: usize = 100;

/// No valid input has fewer tokens than one case.
pub const WITNESS: &str = "1\n3 2\naaa\naa\n";

pub fn draw(random: &mut Random, tokens: usize) -> String {
    let cases = tokens.div_ceil(4);
    let mut input = line_of([cases]);
    for _ in 0..cases {
        let text = random.word(1..=30, 3);
        let pattern = random.word(1..=text.len().min(8), 3);
        put(&mut input, [text.len(), pattern.len()]);
        put(&mut input, [text]);
        put(&mut input, [pattern]);
    }
    input
}

/// Knuth, Morris and Pratt's search.
fn count_matches(text: &[u8], pattern: &[u8], is_faulty: bool) -> usize {
    let advance = |borders: &[usize], mut matched: usize, letter: u8| {
        while matched > 0 && pattern[matched] != letter {
            matched = borders[matched - 1];
        }
        matched + usize::from(pattern[matched] == letter)
    };
    let mut borders = vec![0; pattern.len()];
    for end in 1..pattern.len() {
        borders[end] = advance(&borders, borders[end - 1], pattern[end]);
    }
    let (mut matched, mut matches) = (0, 0);
    for &letter in text {
        matched = advance(&borders, matched, letter);
        if matched == pattern.len() {
            matches += 1;
            matched = if is_faulty { 0 } else { borders[matched - 1] };
        }
    }
    matches
}

pub fn solve(input: &str, is_faulty: bool) -> Option<String> {
    let mut reader = Reader::new(input);
    let mut output = String::new();
    for _ in 0..reader.count()? {
        let lengths = reader.integers([1..=MAX_LENGTH, 1..=MAX_LENGTH])?;
        require(lengths[1] <= lengths[0])?;
        let [text, pattern] = lengths.map(|length| word(reader.line()?, length..=length));
        put(&mut output, [count_matches(text?.as_bytes(), pattern?.as_bytes(), is_faulty)]);
    }
    reader.finish(output)
}
