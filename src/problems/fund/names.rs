//! Generates stock names that trip up parsers, and makes names unique.

use std::collections::HashSet;

use arbitrary::Unstructured;

use super::Stock;
use super::instance::LONGEST_NAME;
use crate::choice::draw::Draw;

pub(super) const KEYWORDS: [&str; 3] = ["BUY", "SELL", "HOLD"];
/// Words that a number reader, or a loop that looks for the end, may take for something else.
const LOOKALIKES: [&str; 8] = ["E", "INF", "NAN", "EOF", "END", "NULL", "ZZZZZ", "AAAAA"];

/// A, B, ..., Z, AA, AB, ...
pub(super) fn nth(index: usize) -> String {
    let letter = char::from(b'A' + (index % 26) as u8);
    match index / 26 {
        0 => letter.to_string(),
        rest => format!("{}{letter}", nth(rest - 1)),
    }
}

pub(super) fn draw(choices: &mut Unstructured<'_>, count: usize) -> Vec<String> {
    let word = |choices: &mut Unstructured<'_>, length: usize, last: u8| -> String {
        (0..length).map(|_| char::from(choices.range(b'A'..=last))).collect()
    };
    let style = choices.range(0..=7);
    let stem =
        if matches!(style, 2 | 3) { word(choices, LONGEST_NAME, b'Z') } else { String::new() };
    let name = |index| {
        let length = choices.range(1..=LONGEST_NAME);
        match style {
            0 => nth(index),
            1 if choices.chance(1, 4) => choices.pick(&LOOKALIKES).to_owned(),
            1 => choices.pick(&KEYWORDS).to_owned(),
            // One name begins another, or they differ only in the last letter.
            2 => stem[..length].to_owned(),
            3 => stem[1..].to_owned() + &word(choices, 1, b'Z'),
            // Few letters give anagrams, and collisions in a careless hash.
            4 => word(choices, length, b'B'),
            _ => word(choices, length, b'Z'),
        }
    };
    (0..count).map(name).collect()
}

pub(super) fn distinguish(stocks: &mut [Stock], taken: &mut HashSet<String>) {
    for stock in stocks {
        let mut spare = taken.len();
        while !taken.insert(stock.name.clone()) {
            stock.name = nth(spare);
            spare += 1;
        }
    }
}
