//! Statements about words and grids of characters.

use std::collections::BTreeSet;

use super::scanner::{Scanner, require};

/// `H W`, then H words of W characters from `.#SG`. 1 <= H, W <= 1000, 2 <= H*W <= 100000. The
/// grid has exactly one S and exactly one G.
pub fn maze(input: &mut Scanner) -> Option<()> {
    let height = input.size(1..=1000)?;
    let width = input.size(1..=1000)?;
    input.end_line()?;
    require((2..=100_000).contains(&(height * width)))?;
    let (mut starts, mut goals) = (0, 0);
    for _ in 0..height {
        for &cell in input.word(width..=width, |byte| b".#SG".contains(byte))? {
            starts += usize::from(cell == b'S');
            goals += usize::from(cell == b'G');
        }
        input.end_line()?;
    }
    require(starts == 1 && goals == 1)
}

/// `N`, N lines of one word, then a word T. 1 <= N <= 1000. The N words are different, with 1 to
/// 20 letters a-z each and at most 3000 in all. T has 1 to 100 characters from a-z, A-Z and 0-9.
pub fn dictionary(input: &mut Scanner) -> Option<()> {
    let n = input.size(1..=1000)?;
    input.end_line()?;
    let mut words = BTreeSet::new();
    for _ in 0..n {
        require(words.insert(input.word(1..=20, u8::is_ascii_lowercase)?))?;
        input.end_line()?;
    }
    require(words.iter().map(|word| word.len()).sum::<usize>() <= 3000)?;
    input.word(1..=100, u8::is_ascii_alphanumeric)?;
    input.end_line()
}
