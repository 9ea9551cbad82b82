//! Format: `q`, then q commands `add w`, `remove w` or `count w`, where w has 1 to 10 lower-case
//! letters. `remove` takes out one copy, and is only given a word that is in the bag.
//! Question: for each `count`, how many copies of the word the bag holds.
//! Fault: `remove` takes out every copy, as a C++ multiset's `erase(value)` does.

use std::collections::HashMap;

use super::common::{Random, Reader, line_of, put, word};

/// A word must be added twice, removed and counted.
pub const WITNESS: &str = "4\nadd a\nadd a\nremove a\ncount a\n";

pub fn draw(random: &mut Random, tokens: usize) -> String {
    let commands = tokens.div_ceil(2);
    let vocabulary: Vec<String> = (0..=commands / 8).map(|_| random.word(3..=10, 26)).collect();
    let mut bag = Vec::new();
    let mut text = line_of([commands]);
    for _ in 0..commands {
        let chosen = vocabulary[random.below(vocabulary.len())].as_str();
        let command = match random.below(4) {
            0 => ["count", chosen],
            1 if !bag.is_empty() => ["remove", bag.swap_remove(random.below(bag.len()))],
            _ => {
                bag.push(chosen);
                ["add", chosen]
            }
        };
        put(&mut text, command);
    }
    text
}

pub fn solve(input: &str, is_faulty: bool) -> Option<String> {
    let mut reader = Reader::new(input);
    // The promise is checked against the true count, whatever the solution believes.
    let mut copies: HashMap<&str, (u32, u32)> = HashMap::new();
    let mut output = String::new();
    for _ in 0..reader.count()? {
        let (command, argument) = reader.line()?.split_once(' ')?;
        let (held, believed) = copies.entry(word(argument, 1..=10)?).or_default();
        match command {
            "add" => (*held, *believed) = (*held + 1, *believed + 1),
            "remove" => {
                *held = held.checked_sub(1)?;
                *believed = if is_faulty { 0 } else { *held };
            }
            "count" => put(&mut output, [believed]),
            _ => return None,
        }
    }
    reader.finish(output)
}
