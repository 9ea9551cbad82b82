//! A strict reader, a writer of lines and a seeded random stream.

use std::fmt::{Display, Write};
use std::ops::RangeInclusive;
use std::str::FromStr;

/// The limit on a count, where a problem names no other.
pub const MAX_COUNT: usize = 2_000_000;
pub const BILLION: usize = 1_000_000_000;

/// Turns a promise of the statement into something that `?` can check.
pub fn require(holds: bool) -> Option<()> {
    holds.then_some(())
}

/// An integer in its one canonical spelling: no plus sign, leading zero or negative zero.
pub fn integer<T: FromStr + PartialOrd>(token: &str, range: &RangeInclusive<T>) -> Option<T> {
    require(matches!(token.as_bytes(), [b'0'] | [b'1'..=b'9', ..] | [b'-', b'1'..=b'9', ..]))?;
    token.parse().ok().filter(|value| range.contains(value))
}

/// A word of lower-case letters.
pub fn word(token: &str, lengths: RangeInclusive<usize>) -> Option<&str> {
    let is_lower_case = token.bytes().all(|letter| letter.is_ascii_lowercase());
    (is_lower_case && lengths.contains(&token.len())).then_some(token)
}

/// Reads as testlib does: one space between tokens, and a line feed after every line.
pub struct Reader<'a> {
    rest: &'a str,
}

impl<'a> Reader<'a> {
    pub fn new(input: &'a str) -> Self {
        Self { rest: input }
    }

    pub fn line(&mut self) -> Option<&'a str> {
        let (line, rest) = self.rest.split_once('\n')?;
        self.rest = rest;
        Some(line)
    }

    /// A line of one integer for each range.
    pub fn integers<T, const N: usize>(&mut self, ranges: [RangeInclusive<T>; N]) -> Option<[T; N]>
    where
        T: FromStr + PartialOrd + Copy + Default,
    {
        let mut tokens = self.line()?.split(' ');
        let mut values = [T::default(); N];
        for (value, range) in values.iter_mut().zip(&ranges) {
            *value = integer(tokens.next()?, range)?;
        }
        tokens.next().is_none().then_some(values)
    }

    /// A line of one positive count.
    pub fn count(&mut self) -> Option<usize> {
        self.integers([1..=MAX_COUNT]).map(|[count]| count)
    }

    /// A line of any positive number of integers.
    pub fn list(&mut self, range: RangeInclusive<usize>) -> Option<Vec<usize>> {
        self.line()?.split(' ').map(|token| integer(token, &range)).collect()
    }

    /// A line of exactly `length` integers.
    pub fn row(&mut self, length: usize, range: RangeInclusive<usize>) -> Option<Vec<usize>> {
        self.list(range).filter(|values| values.len() == length)
    }

    pub fn is_at_end(&self) -> bool {
        self.rest.is_empty()
    }

    /// The output, provided that nothing is left to read.
    pub fn finish(self, output: String) -> Option<String> {
        self.is_at_end().then_some(output)
    }
}

/// Appends the items as one line.
pub fn put(text: &mut String, items: impl IntoIterator<Item: Display>) {
    let mut separator = "";
    for item in items {
        write!(text, "{separator}{item}").expect("a string takes any write");
        separator = " ";
    }
    text.push('\n');
}

pub fn line_of(items: impl IntoIterator<Item: Display>) -> String {
    let mut text = String::new();
    put(&mut text, items);
    text
}

/// The SplitMix64 stream.
pub struct Random {
    state: u64,
}

impl Random {
    pub fn new(seed: u64) -> Self {
        Self { state: seed }
    }

    pub fn within(&mut self, range: RangeInclusive<usize>) -> usize {
        self.state = self.state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mut bits = self.state;
        for (shift, factor) in [(30, 0xbf58_476d_1ce4_e5b9), (27, 0x94d0_49bb_1331_11eb)] {
            bits = (bits ^ (bits >> shift)).wrapping_mul(factor);
        }
        let width = (range.end() - range.start()) as u64 + 1;
        range.start() + ((bits ^ (bits >> 31)) % width) as usize
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.within(0..=bound - 1)
    }

    pub fn row(&mut self, length: usize, range: RangeInclusive<usize>) -> Vec<usize> {
        (0..length).map(|_| self.within(range.clone())).collect()
    }

    /// Two different numbers below `bound`, the smaller first.
    pub fn ordered_pair(&mut self, bound: usize) -> [usize; 2] {
        let first = self.below(bound);
        let second = (first + self.within(1..=bound - 1)) % bound;
        [first.min(second), first.max(second)]
    }

    /// A word over the alphabet's first `letters` letters.
    pub fn word(&mut self, lengths: RangeInclusive<usize>, letters: usize) -> String {
        (0..self.within(lengths)).map(|_| char::from(b'a' + self.below(letters) as u8)).collect()
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in 1..items.len() {
            items.swap(last, self.within(0..=last));
        }
    }

    /// A permutation of 1 to `length`.
    pub fn permutation(&mut self, length: usize) -> Vec<usize> {
        let mut values: Vec<usize> = (1..=length).collect();
        self.shuffle(&mut values);
        values
    }

    /// Sizes of test cases, each from 1 to `largest`, that add up to `total`.
    pub fn case_sizes(&mut self, mut total: usize, largest: usize) -> Vec<usize> {
        let mut sizes = Vec::new();
        while total > 0 {
            let size = self.within(1..=largest).min(total);
            sizes.push(size);
            total -= size;
        }
        sizes
    }
}
